//! Gives each term of one reading a partner among as many terms of another.

use smallvec::{SmallVec, smallvec};

use super::reading::{MOST_TOKENS, Term};

/// `cannot` is one piece and two terms.
const _: () = assert!(2 * MOST_TOKENS < u128::BITS as usize);

pub(super) struct Pairing<'a> {
    terms: [&'a [Term]; 2],
    /// For each side, a bit for each term that has no partner yet.
    single: [u128; 2],
    partners: SmallVec<[usize; 32]>,
}

impl<'a> Pairing<'a> {
    pub fn new(first: &'a [Term], second: &'a [Term]) -> Self {
        Self { terms: [first, second], single: [(1 << first.len()) - 1; 2], partners: smallvec![0; first.len()] }
    }

    /// Pairs up to `most` single terms, each with the first of its scope that `fits`. Returns their number.
    pub fn pair_up(&mut self, most: usize, fits: impl Fn(usize, usize) -> bool) -> usize {
        let ([first, second], mut paired) = (self.terms, 0);
        for at in ones(self.single[0]) {
            if paired < most
                && let Some(to) = ones(self.single[1]).find(|&to| fits(at, to) && first[at].scope == second[to].scope)
            {
                self.partners[at] = to;
                self.single[0] ^= 1 << at;
                self.single[1] ^= 1 << to;
                paired += 1;
            }
        }
        paired
    }

    /// The partner of each term of the first reading, if all have one.
    pub fn partners(&self) -> Option<&[usize]> {
        (self.single[0] == 0).then_some(&self.partners)
    }
}

fn ones(bits: u128) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
