//! Mines down to the threshold, tests what lies above it, and lists the findings.

use std::cmp::Reverse;
use std::f64::consts::LN_10;

use rayon::prelude::*;

use super::tarone::{Spectrum, Tarone};
use super::{CompareOptions, Contrast, Finding, Groups, Side, Verdict, first_that, fisher};
use crate::collection::Collection;
use crate::mine::{Mined, Score, mine};
use crate::net::Labels;
use crate::pattern::Pattern;
use crate::run::descent::{Descent, descend};
use crate::{Control, Error, MinSupport, Result};

/// Finds the closed patterns that are significantly more common in one of two groups.
///
/// A run that reaches one of `control`'s limits uses the lowest threshold that it has completed, and says so in its
/// [`Verdict`].
pub fn compare<'a>(
    collection: &'a Collection,
    groups: &'a Groups,
    options: &CompareOptions,
    control: &Control,
) -> Result<Comparison<'a>> {
    options.validate()?;
    if groups.universe() != collection.len() {
        let grouped = groups.universe();
        let nets = collection.len();
        return Err(Error::Settings(format!("the groups are for a collection of {grouped} nets, and this has {nets}")));
    }
    let sizes = groups.both().each_ref().map(|group| group.nets);
    let tarone = Tarone { sizes, alpha: options.alpha, floor: options.min_support.of_groups(sizes) };

    let mut known = tarone.nothing_known();
    let mut mined = None;
    let mut scores = Vec::new();
    let mut limit = None;
    let mut next = tarone.next_pass(&known);
    descend(tarone.floor..=sizes[0] + sizes[1], next.map_or(0, |pass| pass.min_support), |threshold| {
        let Some(pass) = next else { return Ok(Descent::Ends) };
        let mut mining = options.for_mining(MinSupport::nets(threshold));
        mining.subset = groups.subset();
        mining.second_group = Some(groups.second().clone());
        mining.max_size = if pass.single_transitions { Some(1) } else { options.max_size };
        let result = mine(collection, &mining, control)?;
        limit = result.summary().stopped_at;
        if let Some(complete_to) = result.summary().complete_to.filter(|&support| support < known.complete_to) {
            scores = result.scores(complete_to)?;
            known = Spectrum::of(scores.iter().map(|score| score.support), complete_to);
            mined = Some(result);
        }
        next = tarone.next_pass(&known).filter(|_| limit.is_none());
        Ok(next.map_or(Descent::Ends, |pass| Descent::GoesOnTo(pass.min_support)))
    })?;
    // A pass may be stopped below the threshold, and then nothing is lost.
    let stopped_at = limit.filter(|_| tarone.next_pass(&known).is_some());
    let threshold = tarone.threshold(&known);
    let tested = &scores[..known.at_least(threshold) as usize];

    let mut listed = significant(tested, &tarone);
    let significant = listed.len() as u64;
    listed.retain(|&(position, _)| tested[position].size >= options.min_size);
    listed.truncate(options.top.map_or(usize::MAX, |top| top as usize));
    let verdict = Verdict {
        groups: groups.both().clone(),
        alpha: options.alpha,
        min_support: (mined.is_some() || stopped_at.is_none()).then_some(threshold),
        tested: tested.len() as u64,
        significant,
        listed: Side::BOTH.map(|side| listed.iter().filter(|(_, contrast)| contrast.side == side).count() as u64),
        is_too_small: significant == 0 && stopped_at.is_none() && !tarone.leaves_a_chance(threshold, tested.len()),
        least_detectable: Side::BOTH.map(|side| least_detectable(side, threshold, tested.len(), &tarone)),
        max_size: options.max_size,
        stopped_at,
    };
    Ok(Comparison { verdict, options: options.clone(), collection, groups, mined, listed, control: control.clone() })
}

/// The fewest nets of one group that a pattern which the other group lacks needs, to be tested and significant.
fn least_detectable(side: Side, threshold: u64, tested: usize, tarone: &Tarone) -> Option<u64> {
    let own = tarone.sizes[side.index()];
    let other = tarone.sizes[1 - side.index()];
    let is_significant = |ln_p| tarone.is_significant(ln_p, tested.max(1) as f64);
    // The table's own chance falls steadily and bounds p, which does not quite.
    let bound = first_that(threshold..own + 1, |nets| is_significant(fisher::ln_chance([own, other], [nets, 0])));
    (bound..=own).find(|&nets| is_significant(fisher::ln_p([own, other], [nets, 0])))
}

/// Their positions, by rising p, then falling size, then id.
fn significant(tested: &[Score], tarone: &Tarone) -> Vec<(usize, Contrast)> {
    let found = tested.par_iter().enumerate().filter_map(|(position, score)| {
        let supports = [score.support - score.second_support, score.second_support];
        Some((position, test(supports, tested.len() as f64, tarone)?))
    });
    let mut found: Vec<_> = found.collect();
    let tiebreak = |position: usize| (Reverse(tested[position].size), tested[position].id);
    found.par_sort_unstable_by(|a, b| {
        a.1.log10_p.total_cmp(&b.1.log10_p).then_with(|| tiebreak(a.0).cmp(&tiebreak(b.0)))
    });
    found
}

fn test(supports: [u64; 2], tested: f64, tarone: &Tarone) -> Option<Contrast> {
    let sizes = tarone.sizes;
    // One table's chance is quick to find, and rules most patterns out.
    if !tarone.is_significant(fisher::ln_chance(sizes, supports), tested) {
        return None;
    }
    let ln_p = Some(fisher::ln_p(sizes, supports)).filter(|&ln_p| tarone.is_significant(ln_p, tested))?;
    // Rounding lets equal fractions tie, and keeps the last bits of a platform's logarithm out of the output.
    let log10_p = (ln_p / LN_10 * 1e10).round() / 1e10 + 0.0;
    let adjusted_p = format!("{:.8e}", 10_f64.powf(log10_p + tested.log10())).parse().unwrap_or(0.0);
    let [first, second] = [0, 1].map(|side| u128::from(supports[side]) * u128::from(sizes[1 - side]));
    let side = if first >= second { Side::First } else { Side::Second };
    Some(Contrast { supports, side, log10_p, adjusted_p: tarone.alpha.min(adjusted_p) })
}

/// The findings of a comparison, held compactly. They come by rising p, then falling size, then id.
pub struct Comparison<'a> {
    verdict: Verdict,
    options: CompareOptions,
    collection: &'a Collection,
    groups: &'a Groups,
    /// None if no pass was needed, or none got anywhere.
    mined: Option<Mined<'a>>,
    /// With their positions in `mined`.
    listed: Vec<(usize, Contrast)>,
    control: Control,
}

impl Comparison<'_> {
    /// The figures of the run.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// All findings at once.
    pub fn to_vec(&self) -> Result<Vec<Finding>> {
        let mut findings = Vec::new();
        self.for_each_batch(|batch| {
            findings.extend_from_slice(batch);
            Ok(())
        })?;
        Ok(findings)
    }

    /// Passes all findings to `consume` in order, a few at a time.
    pub fn for_each_batch(&self, consume: impl FnMut(&[Finding]) -> Result<()> + Send) -> Result<()> {
        self.for_each_batch_of((0..self.listed.len()).collect(), consume)
    }

    /// The same for the `most` best findings of one side.
    pub(crate) fn for_best_of(
        &self,
        side: Side,
        most: u64,
        consume: impl FnMut(&[Finding]) -> Result<()> + Send,
    ) -> Result<()> {
        let of_side = (0..self.listed.len()).filter(|&at| self.listed[at].1.side == side);
        self.for_each_batch_of(of_side.take(most as usize).collect(), consume)
    }

    pub(crate) fn options(&self) -> &CompareOptions {
        &self.options
    }

    /// What it takes to draw the nets that the findings lie in.
    pub(crate) fn source(&self) -> (&Collection, &Labels, &Control) {
        (self.collection, &self.options.labels, &self.control)
    }

    fn for_each_batch_of(
        &self,
        chosen: Vec<usize>,
        mut consume: impl FnMut(&[Finding]) -> Result<()> + Send,
    ) -> Result<()> {
        let Some(mined) = &self.mined else { return Ok(()) };
        let positions: Vec<_> = chosen.iter().map(|&at| self.listed[at].0).collect();
        let mut chosen = chosen.into_iter();
        mined.for_each_batch_of(&positions, |patterns, nets| {
            let finding = |((pattern, nets), at): ((&Pattern, &Vec<u64>), usize)| Finding {
                rank: at as u64 + 1,
                pattern: pattern.clone(),
                contrast: self.listed[at].1,
                sides: nets.iter().map(|&net| self.groups.side_of_member(net)).collect(),
            };
            consume(&patterns.iter().zip(nets).zip(&mut chosen).map(finding).collect::<Vec<_>>())
        })
    }
}
