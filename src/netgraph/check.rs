//! Tells a well-formed record from any other.
//!
//! Every stored net passes through here once, so the loops work on whole vectors of words and
//! none branches on a word's value.

use super::{NetGraph, Word};

const LANES: usize = 16;

/// The lengths of the tables that a record refers to.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub labels: usize,
    pub colours: usize,
    pub roles: usize,
}

impl<W: Word> NetGraph<'_, W> {
    /// Whether every position is in range, the degrees add up, and each transition's places rise.
    #[inline]
    pub fn is_well_formed(self, bounds: Bounds) -> bool {
        (self.places.len() == self.roles.len())
            & all_below(self.colours, bounds.colours)
            & all_below(self.labels, bounds.labels)
            & all_below(self.places, self.colours.len())
            & all_below(self.roles, bounds.roles)
            & self.places_rise_by_transition()
    }

    /// Holds if the places fall only where a transition begins, which two counts can tell.
    #[inline]
    fn places_rise_by_transition(self) -> bool {
        let (mut start, mut falls_at_starts) = (0usize, 0);
        for degree in self.degrees {
            if let (Some(before), Some(first)) = (self.places.get(start.wrapping_sub(1)), self.places.get(start)) {
                falls_at_starts += usize::from((before >= first) & (degree.index() > 0));
            }
            start = start.saturating_add(degree.index());
        }
        (start == self.places.len()) & (falls_at_starts == falls(self.places))
    }
}

#[inline]
fn all_below<W: Word>(words: &[W], bound: usize) -> bool {
    let Some(&last) = words.last_chunk::<LANES>() else {
        return words.iter().fold(true, |below, word| below & (word.index() < bound));
    };
    // The last chunk overlaps the one before it, which spares a scalar tail.
    let mut peaks = last;
    for chunk in words.as_chunks::<LANES>().0 {
        peaks = std::array::from_fn(|lane| peaks[lane].max(chunk[lane]));
    }
    peaks.into_iter().fold(W::zeroed(), W::max).index() < bound
}

/// The number of words that are no greater than the word before.
#[inline]
fn falls<W: Word>(words: &[W]) -> usize {
    words.iter().zip(words.iter().skip(1)).map(|(before, word)| usize::from(before >= word)).sum()
}
