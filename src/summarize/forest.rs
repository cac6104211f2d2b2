//! The pieces of one net while they merge, and the pairs of them that are neighbours.

use super::blocks::{BlockStructure, RegionId, TrafficTally};
use super::pieces::{Piece, Use, list_members};
use super::shape::{self, BorderPlace, ShapeHasher, mix};
use crate::code::{Alphabet, Graph};
use crate::net::{PlaceId, TransitionId};
use crate::util::prefetch::prefetch_start;
use crate::util::push_if;

/// No piece grows larger, which bounds the work for its hash and its canonical form.
const MOST_TRANSITIONS: u32 = 1000;
/// Ends the rounds of merging in which a few pieces take in their neighbours one by one.
pub(super) const MOST_ROUNDS: usize = 400;
/// At a place of more pieces, each is paired only with the next in order of shape.
const MOST_PIECES_PAIRED: usize = 16;

/// Two pieces that share a place, by their positions.
#[derive(Clone, Copy)]
pub(super) struct Neighbours {
    pub parts: [u32; 2],
    pub joint: u64,
}

#[derive(Default)]
pub(super) struct ForestScratch {
    hasher: ShapeHasher,
    members: Vec<TransitionId>,
    places: Vec<PlaceId>,
    /// By place, whether it is among `places`. It is all false between calls.
    is_listed: Vec<bool>,
    at_place: Vec<(RegionId, u64, u32)>,
    tally: TrafficTally,
    /// Pairs of pieces, the lesser in the high half.
    found: Vec<u64>,
}

pub(super) struct Forest<'a> {
    alphabet: &'a Alphabet,
    graph: &'a Graph,
    /// If only blocks are wanted.
    blocks: Option<&'a BlockStructure<'a>>,
    /// Then, for each piece, the region within which it may merge.
    regions: Vec<Option<RegionId>>,
    /// The transitions first. Parts come before their whole.
    pieces: Vec<Piece>,
    /// For each transition, the largest piece that holds it.
    tops: Vec<u32>,
    is_part: Vec<bool>,
    borders: Vec<BorderPlace>,
    /// Where each piece's border begins, and one more.
    border_starts: Vec<usize>,
    /// The pieces from here on have not been paired yet.
    first_new: u32,
}

impl<'a> Forest<'a> {
    pub fn new(alphabet: &'a Alphabet, graph: &'a Graph, blocks: Option<&'a BlockStructure<'a>>) -> Self {
        let room = 2 * graph.len();
        let mut forest = Self {
            alphabet,
            graph,
            blocks,
            regions: Vec::with_capacity(blocks.map_or(0, |_| room)),
            pieces: Vec::with_capacity(room),
            tops: (0..graph.len() as u32).collect(),
            is_part: Vec::with_capacity(room),
            borders: Vec::with_capacity(2 * graph.link_count()),
            border_starts: Vec::with_capacity(room),
            first_new: 0,
        };
        forest.border_starts.push(0);
        for transition in graph.nodes() {
            let shape = shape::of_transition(alphabet, graph, transition);
            let links = graph.links(transition);
            forest.borders.extend(links.map(|link| BorderPlace::of_transition(shape, link.place, link.port)));
            forest.push(Piece::single(transition, shape));
        }
        forest
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// Whether some pieces have not been paired yet.
    pub fn is_new(&self) -> bool {
        (self.first_new as usize) < self.pieces.len()
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        self.pieces
    }

    /// Fetches what merging reads. A large batch has pushed it out of the cache since the last round.
    pub fn prefetch(&self) {
        prefetch_start(&self.is_part);
        prefetch_start(&self.pieces);
        prefetch_start(self.graph.words());
        prefetch_start(&self.tops);
        prefetch_start(&self.regions);
        prefetch_start(&self.border_starts);
        prefetch_start(&self.borders);
    }

    pub fn can_merge(&self, parts: [u32; 2]) -> bool {
        !self.is_part[parts[0] as usize] && !self.is_part[parts[1] as usize]
    }

    pub fn merge(&mut self, neighbours: Neighbours, scratch: &mut ForestScratch) {
        let shape = self.shape_of(neighbours.parts, scratch);
        scratch.hasher.list_border(self.graph, &mut self.borders);
        let piece = self.merged(neighbours, shape, scratch);
        self.push_top(piece, scratch);
    }

    /// Makes a piece of a known `shape` that will not merge again. It gets no border, and so needs no hashing.
    pub fn merge_for_good(&mut self, neighbours: Neighbours, shape: u64, scratch: &mut ForestScratch) {
        self.list_members(neighbours.parts, scratch);
        let piece = self.merged(neighbours, shape, scratch);
        self.push_top(piece, scratch);
    }

    /// The piece whose members were listed last.
    fn merged(&self, Neighbours { parts, joint }: Neighbours, shape: u64, scratch: &mut ForestScratch) -> Piece {
        let ForestScratch { members, tally, .. } = scratch;
        let is_usable = self.blocks.is_none_or(|blocks| blocks.flow.is_block(members.iter().copied(), tally));
        Piece { shape, joint, size: members.len() as u32, parts, is_usable }
    }

    /// Repeats the merges that formed a use.
    pub fn restore(&mut self, kept: &Use, scratch: &mut ForestScratch) {
        let mut positions = Vec::with_capacity(kept.pieces().len());
        for piece in kept.pieces() {
            let piece = piece.moved(|part| positions[part as usize]);
            positions.push(if piece.is_single() { piece.parts[0] } else { self.pieces.len() as u32 });
            if piece.size == kept.top().size {
                self.shape_of(piece.parts, scratch);
                scratch.hasher.list_border(self.graph, &mut self.borders);
                self.push_top(piece, scratch);
            } else if !piece.is_single() {
                self.push(piece);
            }
        }
    }

    /// Passes on the neighbours of the pieces that have formed since the last call, if their shapes `may_merge`.
    pub fn pair_new_pieces(
        &mut self,
        scratch: &mut ForestScratch,
        may_merge: impl Fn(u64, u64) -> bool,
        mut found: impl FnMut(Neighbours),
    ) {
        let first_new = std::mem::replace(&mut self.first_new, self.pieces.len() as u32);
        self.find_neighbours(first_new, scratch);
        let parts_of = |pair: u64| [(pair >> 32) as u32, pair as u32];
        // Which pairs stay is too random to branch on.
        let mut kept = 0;
        for at in 0..scratch.found.len() {
            let [one, other] = parts_of(scratch.found[at]).map(|part| self.pieces[part as usize].shape);
            scratch.found[kept] = scratch.found[at];
            kept += usize::from(may_merge(one, other));
        }
        scratch.found.truncate(kept);
        scratch.found.sort_unstable();
        scratch.found.dedup();
        for parts in scratch.found.iter().copied().map(parts_of) {
            if parts.iter().map(|&part| self.pieces[part as usize].size).sum::<u32>() <= MOST_TRANSITIONS {
                found(Neighbours { parts, joint: self.joint(parts) });
            }
        }
    }

    /// Leaves them in `scratch`, in no order and some more than once.
    fn find_neighbours(&self, first_new: u32, scratch: &mut ForestScratch) {
        let ForestScratch { places, is_listed, at_place, found, .. } = scratch;
        places.clear();
        found.clear();
        if first_new == 0 {
            places.extend(self.graph.places());
        } else {
            is_listed.resize(is_listed.len().max(self.graph.place_count()), false);
            for border in &self.borders[self.border_starts[first_new as usize]..] {
                push_if(places, border.place, !std::mem::replace(&mut is_listed[border.place.index()], true));
            }
            places.iter().for_each(|place| is_listed[place.index()] = false);
        }
        let pair = |one: u32, other: u32| u64::from(one.min(other)) << 32 | u64::from(one.max(other));
        let are_paired = |one: u32, other: u32| {
            let region = self.region(one);
            (one != other) & (one.max(other) >= first_new) & region.is_some() & (region == self.region(other))
        };
        for &place in places.iter() {
            let tops = self.graph.touches(place).map(|touch| self.tops[touch.node.index()]);
            if tops.len() <= MOST_PIECES_PAIRED {
                // All are paired, so their order does not matter.
                let mut distinct = [0; MOST_PIECES_PAIRED];
                let mut count = 0;
                for top in tops {
                    let mut is_known = false;
                    for &other in &distinct[..count] {
                        push_if(found, pair(top, other), are_paired(top, other));
                        is_known |= other == top;
                    }
                    distinct[count] = top;
                    count += usize::from(!is_known);
                }
                continue;
            }
            at_place.clear();
            at_place.extend(tops.filter_map(|top| Some((self.region(top)?, self.pieces[top as usize].shape, top))));
            at_place.sort_unstable();
            at_place.dedup();
            for pieces in at_place.chunk_by(|a, b| a.0 == b.0) {
                let reach = if pieces.len() > MOST_PIECES_PAIRED { 1 } else { MOST_PIECES_PAIRED };
                for (at, &(.., one)) in pieces.iter().enumerate() {
                    let others = pieces[at + 1..].iter().take(reach).map(|&(.., other)| other);
                    found.extend(others.filter(|&other| other.max(one) >= first_new).map(|other| pair(one, other)));
                }
            }
        }
    }

    /// Where any piece will do, the whole net is one region.
    fn region(&self, piece: u32) -> Option<RegionId> {
        if self.blocks.is_some() { self.regions[piece as usize] } else { Some(RegionId::default()) }
    }

    /// Leaves the members and their border in `scratch`.
    fn shape_of(&self, parts: [u32; 2], scratch: &mut ForestScratch) -> u64 {
        self.list_members(parts, scratch);
        scratch.hasher.shape(self.alphabet, self.graph, &scratch.members)
    }

    fn list_members(&self, parts: [u32; 2], scratch: &mut ForestScratch) {
        scratch.members.clear();
        parts.into_iter().for_each(|part| list_members(&self.pieces, part, &mut scratch.members));
    }

    /// The same whichever part comes first.
    #[inline]
    fn joint(&self, parts: [u32; 2]) -> u64 {
        let mut sides = parts.map(|part| {
            let border = &self.borders[self.border_starts[part as usize]..self.border_starts[part as usize + 1]];
            (self.pieces[part as usize].shape, border)
        });
        if sides[0].1.len() > sides[1].1.len() {
            sides.swap(0, 1);
        }
        let [(mut one, short), (mut other, long)] = sides;
        for near in short {
            if let Ok(at) = long.binary_search_by_key(&near.place, |border| border.place) {
                let (near, far) = (near.hash.into(), long[at].hash.into());
                (one, other) = (one.wrapping_add(mix(near, far)), other.wrapping_add(mix(far, near)));
            }
        }
        mix(one.min(other), one.max(other))
    }

    /// Adds the piece whose members were listed last, as the largest around its transitions.
    fn push_top(&mut self, piece: Piece, scratch: &ForestScratch) {
        scratch.members.iter().for_each(|member| self.tops[member.index()] = self.pieces.len() as u32);
        self.push(piece);
    }

    fn push(&mut self, piece: Piece) {
        if !piece.is_single() {
            piece.parts.into_iter().for_each(|part| self.is_part[part as usize] = true);
        }
        if let Some(BlockStructure { regions, .. }) = self.blocks {
            self.regions.push(if piece.is_single() {
                regions.around(TransitionId(piece.parts[0]))
            } else {
                self.region(piece.parts[0]).and_then(|region| regions.around_merged(region, piece.size))
            });
        }
        self.pieces.push(piece);
        self.is_part.push(false);
        self.border_starts.push(self.borders.len());
    }
}
