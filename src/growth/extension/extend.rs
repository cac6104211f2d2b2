//! From the extensions of a leg to the embeddings and legs of the child pattern.

use super::cursor::Cursor;
use super::general::{GeneralFinder, GeneralScratch};
use super::masked::{MaskedFinder, RecentSteps};
use super::rules::Rules;
use super::states::States;
use super::sweep::{Keep, Sweep};
use crate::Result;
use crate::code::{Code, Join, LongContact, ShortContact, Unit};
use crate::database::support::Tally;
use crate::growth::embedding::block::{INFREQUENT, RawBlock};
use crate::growth::embedding::parent::{Child, Legs, Parent, Segment};
use crate::growth::judge::{Judge, Verdict};
use crate::growth::run::{Found, Growth, Selection};

/// A leg, before the legs are put in order.
struct FrequentState {
    state: u32,
    /// Its position in [`Extender::units`].
    unit: usize,
    verdict: Option<Verdict>,
}

/// Scratch space of one thread, and the result of its last call.
#[derive(Default)]
pub(crate) struct Extender {
    pub raw: RawBlock,
    states: States,
    best_support: u64,
    successors: Vec<u32>,
    general: GeneralScratch,
    recent_steps: RecentSteps,
    joins: Vec<Join>,
    units: Code,
    frequent: Vec<FrequentState>,
    ranks: Vec<(u32, u32)>,
}

impl Extender {
    /// Finds the candidates of every extension in `segments`, and counts their support.
    /// Gives up once none can reach `min_support`. Returns the nets that it has taken in until then.
    pub fn extend(
        &mut self,
        growth: &Growth<'_>,
        child: &Child,
        segments: &[Segment],
        min_support: u64,
    ) -> Result<u64> {
        let keep = match (child.code.len() + 1 < growth.max_size, growth.listed_nets, growth.selection) {
            (true, ..) => Keep::All,
            (false, 0, Selection::All) => Keep::Nothing,
            (false, ..) => Keep::OneInEachGroup,
        };
        let Self { raw, states, successors, recent_steps, general, .. } = self;
        let rules = Rules::of(child, growth.alphabet, states, successors);
        general.prefix.forget();
        recent_steps.begin_pattern();
        let sweep = Sweep::new(child, rules, keep, states, raw, growth.control);
        let sweep_all = if child.parent.has_seeds() { sweep_all::<true> } else { sweep_all::<false> };
        let nets = sweep_all(sweep, child, segments, min_support, recent_steps, general)?;
        self.best_support = states.best_support();
        if self.best_support >= min_support {
            raw.check_room_for_copy(growth.control)?;
        }
        Ok(nets)
    }

    pub fn state_count(&self) -> usize {
        self.states.tallies.len()
    }

    /// Shows `take` each state that the last call has met, with its unit, its support and its number of candidates.
    pub fn for_each_state(&mut self, child: &Child, mut take: impl FnMut(u32, Unit<'_>, Tally, u32)) {
        for (state, &(tally, count)) in (0..).zip(&self.states.tallies).filter(|(_, (tally, _))| tally.support() > 0) {
            take(state, self.states.spell(state, child, &mut self.joins), tally, count);
        }
    }

    /// What the last call has found, with the legs that are frequent. None if there is none to grow.
    ///
    /// Where all patterns are wanted, the legs are judged at once, so that those which are never minimal are not stored.
    /// Closed and maximal patterns need them for pruning, and leave many legs unjudged.
    pub fn parent(
        &mut self,
        growth: &Growth<'_>,
        child: &Child,
        min_support: u64,
        judge: &mut Judge,
    ) -> Result<Option<Parent>> {
        if self.best_support < min_support {
            return Ok(None);
        }
        let Self { raw, states, units, frequent, ranks, joins, .. } = self;
        units.clear();
        frequent.clear();
        for (state, _) in (0..).zip(&states.tallies).filter(|(_, (tally, _))| tally.support() >= min_support) {
            let unit = states.spell(state, child, joins);
            let mut verdict = None;
            if growth.selection == Selection::All {
                verdict = Some(judge.judge(child.stem(), unit, growth.control)?);
            }
            if !matches!(verdict, Some(Verdict::NeverMinimal)) {
                frequent.push(FrequentState { state, unit: units.len(), verdict });
                units.push(unit);
            }
        }
        frequent.sort_unstable_by_key(|one| units.unit(one.unit));
        // A child leaves the legs before its own behind, so nothing takes those before the first child.
        let may_be_child = |one: &FrequentState| !matches!(one.verdict, Some(Verdict::NotMinimal));
        let Some(first_child) = frequent.iter().position(may_be_child) else { return Ok(None) };
        ranks.clear();
        ranks.resize(states.tallies.len(), (INFREQUENT, 0));
        let mut legs = Legs::with_room_for(units);
        let mut end = 0;
        for (rank, FrequentState { state, unit, verdict }) in frequent.drain(first_child..).enumerate() {
            let (tally, count) = states.tallies[state as usize];
            ranks[state as usize] = (rank as u32, end);
            legs.push(units.unit(unit), tally.support(), [Segment { block: 0, start: end, end: end + count }]);
            legs.list[rank].verdict = verdict;
            end += count;
        }
        // SAFETY: the ranks come from the counts of the block's candidates.
        let block = unsafe { raw.compact(ranks, end as usize) };
        Ok(Some(child.to_parent(legs, [block].into())))
    }
}

/// Takes one graph after another, until no leg can reach `min_support`. Returns the nets that it has taken in.
#[inline(never)]
fn sweep_all<const SEEDS: bool>(
    mut sweep: Sweep<'_>,
    child: &Child,
    segments: &[Segment],
    min_support: u64,
    steps: &mut RecentSteps,
    general: &mut GeneralScratch,
) -> Result<u64> {
    let database = child.database();
    let slack = child.support().saturating_sub(min_support);
    let mut seen = Tally::default();
    let mut best = 0;
    for &segment in segments {
        let mut cursor = Cursor::<SEEDS>::new(child, segment);
        while let Some(graph) = cursor.graph() {
            let member = database.member(graph);
            // No leg can gain more than the groups to come, and this one.
            let is_hopeless = |best| seen.support() > best + slack + member.weight;
            if is_hopeless(best) {
                best = sweep.states.best_support();
                if is_hopeless(best) {
                    return Ok(seen.support());
                }
            }
            seen.add(member.group());
            // SAFETY: `member` has just found the graph.
            match unsafe { database.contact_table(graph) }.filter(|_| sweep.rules.can_use_contacts) {
                Some(table) if member.address.is_small() => {
                    sweep.through(graph, member, &mut cursor, MaskedFinder::<ShortContact>::new(table, steps))?
                }
                Some(table) => {
                    sweep.apart(graph, member, &mut cursor, MaskedFinder::<LongContact>::new(table, steps))?
                }
                None => {
                    let finder = GeneralFinder::new(database.graph(graph), database.symmetry(graph), general);
                    sweep.apart(graph, member, &mut cursor, finder)?
                }
            }
        }
    }
    Ok(seen.support())
}
