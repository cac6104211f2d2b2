//! The order of taggings.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::net::{ArcKind, Net, PlaceId};
use crate::paper::tagged::{TaggedPlace, Triple};

/// A label in the paper's order, where `c6` comes before `c10`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NaturalName<'a>(pub &'a str);

impl NaturalName<'_> {
    /// A number sorts where its first digit would, then by length and digits.
    fn pieces(&self, start: usize) -> impl Iterator<Item = (u8, usize, &[u8])> {
        self.0.as_bytes()[start..].chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|piece| {
            let digits = &piece[piece.iter().take_while(|&&byte| byte == b'0').count()..];
            (if piece[0].is_ascii_digit() { b'0' } else { piece[0] }, digits.len(), digits)
        })
    }
}

impl Ord for NaturalName<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.0 == other.0 {
            return Ordering::Equal;
        }
        // What both begin with decides nothing, unless it ends within a number.
        let common = self.0.bytes().zip(other.0.bytes()).take_while(|(ours, theirs)| ours == theirs).count();
        let start = self.0.as_bytes()[..common].iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |at| at + 1);
        self.pieces(start).cmp(other.pieces(start)).then_with(|| self.0.cmp(other.0))
    }
}

impl PartialOrd for NaturalName<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// An arc in a node's tagging: sign, place and weight.
pub(super) type TaggedArc = (ArcKind, u32, u64);

/// A triple in an edge's tagging: sign, place and sign, then the weights of the two signs.
pub(super) type TaggedTriple = (ArcKind, u32, ArcKind, u64, u64);

/// The sorted tagging of a node, with places as `key` ranks them.
pub(super) fn entries(links: &[TaggedPlace], key: impl Fn(PlaceId) -> u32) -> Vec<TaggedArc> {
    let mut entries = Vec::with_capacity(links.len());
    for link in links {
        entries.extend(link.role.arcs().map(|(kind, weight)| (kind, key(link.place), weight)));
    }
    entries.sort_unstable();
    entries
}

/// The sorted tagging of an edge. A place with several arcs to one end gives a triple for each.
pub(super) fn joints(
    triples: &[Triple<'_>],
    reversed: bool,
    key: impl Fn(PlaceId) -> u32,
) -> SmallVec<[TaggedTriple; 2]> {
    let mut joints = SmallVec::new();
    for &Triple { front, rear } in triples {
        let (front, rear) = if reversed { (rear, front) } else { (front, rear) };
        for (sign, weight) in front.role.arcs() {
            rear.role.arcs().for_each(|(other, by)| joints.push((sign, key(front.place), other, weight, by)));
        }
    }
    joints.sort_unstable();
    joints
}

/// For each place, the rank of its label and capacity.
pub(super) fn colours(net: &Net) -> Vec<u32> {
    ranks(&net.places.iter().map(|place| (NaturalName(&place.label), place.capacity)).collect::<Vec<_>>())
}

/// For each value, the number of distinct values below it.
pub(super) fn ranks<T: Ord>(values: &[T]) -> Vec<u32> {
    let mut sorted: Vec<_> = (0..values.len()).collect();
    sorted.sort_unstable_by_key(|&index| &values[index]);
    let mut ranks = vec![0; values.len()];
    for (equals, rank) in sorted.chunk_by(|&a, &b| values[a] == values[b]).zip(0..) {
        equals.iter().for_each(|&index| ranks[index] = rank);
    }
    ranks
}
