//! The end of a pass that has a list of all frequent patterns, as counting and the baselines do.

use std::cmp::Reverse;
use std::time::Duration;

use rayon::prelude::*;

use super::condense::condense;
use super::screen::Screen;
use super::standalone::Standalone;
use super::{Engine, Top};
use crate::code::Alphabet;
use crate::growth::PatternSink;
use crate::mine::results::Collector;
use crate::mine::results::cutoff::Cutoff;
use crate::mine::results::listing::Ranking;
use crate::mine::search::holders::Sought;
use crate::{Control, Result};

impl Engine<'_> {
    /// Picks the wanted patterns and adds them to the results. Unless the list `is_whole`, it may lack any.
    /// The search is over, so this goes on into the overtime.
    pub(super) fn pick(
        &self,
        mut patterns: Vec<Standalone>,
        is_whole: bool,
        alphabet: &Alphabet,
        cutoff: &Cutoff,
    ) -> Result<Top> {
        let control = &self.control.in_overtime();
        let cutoff = &cutoff.with_ties();
        if let Some(screen) = Screen::of(self.options) {
            let screened = screen.before(cutoff, alphabet);
            patterns.retain(|one| screened.shows(&one.code));
        }
        condense(&mut patterns, self.options.selection, control)?;
        let bounds = cutoff.fresh();
        patterns.retain(|one| bounds.offer(one.support, one.code.len()));
        patterns.retain(|one| one.support >= bounds.min_support() && one.code.len() >= bounds.min_size(one.support));
        patterns.par_sort_unstable_by_key(|one| Reverse(one.support));

        let storage = self.passes.storage.as_ref();
        let collector = Collector::new(cutoff, alphabet, storage, Ranking::default(), self.control);
        // Nets are listed under the run's own memory limit for as long as that is not reached.
        let listing_control = if self.control.is_stopped() { control } else { self.control };
        let outcome = self.waves(&mut patterns).try_for_each(|wave| {
            if is_whole {
                collector.stopped(wave[0].support);
            }
            self.list_holders(wave, alphabet, listing_control)?;
            let accepted =
                wave.par_iter().try_for_each(|one| control.task(&mut Duration::default(), || collector.accept(one)));
            wave.iter_mut().for_each(|one| one.nets = Vec::new());
            accepted
        });
        self.passes.add(collector.finish(is_whole && outcome.is_ok()));
        outcome.map(|()| Top { last_support: cutoff.last_support(), has_ties: true })
    }

    /// The lists of nets take memory, so only so many patterns have theirs at one time.
    pub(super) fn waves<'p>(&self, mut patterns: &'p mut [Standalone]) -> impl Iterator<Item = &'p mut [Standalone]> {
        std::iter::from_fn(move || {
            let supports = patterns.iter().map(|one| one.support);
            let count = self.passes.listing().map_or(patterns.len(), |listing| listing.wave(supports, self.control));
            patterns.split_off_mut(..count).filter(|wave| !wave.is_empty())
        })
    }

    /// Gives the patterns their nets, if those are listed.
    pub(super) fn list_holders(&self, wave: &mut [Standalone], alphabet: &Alphabet, control: &Control) -> Result<()> {
        let Some(listing) = self.passes.listing() else { return Ok(()) };
        let codes = wave.iter().map(|one| one.code.clone()).collect();
        let supports: Vec<_> = wave.iter().map(|one| one.support).collect();
        let holders = Sought::new(self.scope, alphabet, codes, control).first_holders(&supports, listing)?;
        wave.iter_mut().zip(holders).for_each(|(one, nets)| one.nets = nets);
        Ok(())
    }
}
