//! The occurrences that are listed for one item, or a stretch of them.

use std::ops::Range;

use crate::mine::{Entry, Located, Namer};
use crate::pattern::Occurrence;

#[derive(Clone, Copy)]
enum Source<'a> {
    Named(&'a [Occurrence]),
    Located(&'a Located, &'a Namer<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    source: Source<'a>,
    start: usize,
    end: usize,
}

impl<'a> Entries<'a> {
    pub const NONE: Self = Self::named(&[]);

    pub const fn named(occurrences: &'a [Occurrence]) -> Self {
        Self { source: Source::Named(occurrences), start: 0, end: occurrences.len() }
    }

    pub fn located(located: &'a Located, namer: &'a Namer<'a>) -> Self {
        Self { source: Source::Located(located, namer), start: 0, end: located.len() }
    }

    /// The length of the whole list.
    pub fn total(self) -> usize {
        match self.source {
            Source::Named(occurrences) => occurrences.len(),
            Source::Located(located, _) => located.len(),
        }
    }

    /// The positions of this stretch in the whole list.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether what precedes the list is written with this stretch.
    pub fn opens(self) -> bool {
        self.start == 0
    }

    /// Whether what follows the list is.
    pub fn closes(self) -> bool {
        self.end == self.total()
    }

    pub fn first(self, count: usize) -> Self {
        Self { end: self.end.min(self.start + count), ..self }
    }

    /// In stretches of at most `count`. An empty list is one stretch.
    pub fn stretches(self, count: usize) -> impl Iterator<Item = Self> {
        (self.start..self.end.max(1)).step_by(count).map(move |start| Self { start, ..self }.first(count))
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(&Entry<'_>)) {
        match self.source {
            Source::Located(located, namer) => namer.for_each(located, self.range(), visit),
            Source::Named(occurrences) => occurrences[self.range()].iter().for_each(|one| visit(&one.into())),
        }
    }

    /// Once `visit` has failed, it is shown no further entry.
    pub fn try_for_each<E>(self, mut visit: impl FnMut(&Entry<'_>) -> Result<(), E>) -> Result<(), E> {
        let mut outcome = Ok(());
        self.for_each(|entry| {
            if outcome.is_ok() {
                outcome = visit(entry);
            }
        });
        outcome
    }

    pub fn to_vec(self) -> Vec<Occurrence> {
        let mut occurrences = Vec::with_capacity(self.range().len());
        self.for_each(|entry| occurrences.push(entry.into()));
        occurrences
    }
}
