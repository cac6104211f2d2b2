//! From the extensions of a leg to the embeddings and legs of the child pattern.

use super::general::{GeneralFinder, GeneralScratch};
use super::masked::{MaskedFinder, RecentSteps};
use super::rules::Rules;
use super::states::States;
use super::sweep::{Cursor, Keep, Sweep};
use crate::Result;
use crate::code::{Code, Join, Unit};
use crate::database::GraphId;
use crate::database::support::{Group, Tally};
use crate::growth::embedding::block::{INFREQUENT, RawBlock};
use crate::growth::embedding::parent::{Child, Legs, Parent, Segment};
use crate::growth::judge::{Judge, Verdict};
use crate::growth::run::{Found, Growth, Selection};
use crate::net::TransitionId;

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
    nodes: Vec<TransitionId>,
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
        let database = child.database();
        let Self { raw, states, successors, recent_steps, general, nodes, .. } = self;
        let rules = Rules::of(child, growth.alphabet, states, successors);
        raw.embeddings.clear();
        general.prefix.forget();
        recent_steps.begin_pattern();
        self.best_support = 0;
        let required = child.required();
        let control = growth.control;
        let mut sweep = Sweep { child, database, rules, keep, required, states, raw, end: 0, nodes, control };
        let slack = child.support().saturating_sub(min_support);
        let mut seen = Tally::default();
        let mut best = 0;
        for &segment in segments {
            let mut cursor = Cursor::new(child, segment);
            while let Some(graph) = cursor.graph() {
                let group = database.group(graph);
                // No leg can gain more than the groups to come, and this one.
                let is_hopeless = |best| seen.support() > best + slack + group.weight;
                if is_hopeless(best) {
                    best = sweep.states.best_support();
                    if is_hopeless(best) {
                        return Ok(seen.support());
                    }
                }
                seen.add(group);
                match database.contact_table(graph).filter(|_| sweep.rules.can_use_contacts) {
                    Some(table) => {
                        sweep.through(graph, group, &mut cursor, MaskedFinder { table, steps: recent_steps })?
                    }
                    None => sweep_without_table(&mut sweep, graph, group, &mut cursor, general)?,
                }
            }
        }
        self.best_support = states.best_support();
        if self.best_support >= min_support {
            raw.check_room_for_copy(growth.control)?;
        }
        Ok(seen.support())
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
        let mut has_child = false;
        for (state, _) in (0..).zip(&states.tallies).filter(|(_, (tally, _))| tally.support() >= min_support) {
            let unit = states.spell(state, child, joins);
            let mut verdict = None;
            if growth.selection == Selection::All {
                verdict = Some(judge.judge(child.stem(), unit, growth.control)?);
            }
            has_child |= matches!(verdict, None | Some(Verdict::Minimal(_)));
            if !matches!(verdict, Some(Verdict::NeverMinimal)) {
                frequent.push(FrequentState { state, unit: units.len(), verdict });
                units.push(unit);
            }
        }
        if !has_child {
            return Ok(None);
        }
        frequent.sort_unstable_by_key(|one| units.unit(one.unit));
        ranks.clear();
        ranks.resize(states.tallies.len(), (INFREQUENT, 0));
        let mut legs = Legs::with_room_for(units);
        let mut end = 0;
        for (rank, FrequentState { state, unit, verdict }) in frequent.drain(..).enumerate() {
            let (tally, count) = states.tallies[state as usize];
            ranks[state as usize] = (rank as u32, end);
            legs.push(units.unit(unit), tally.support(), [Segment { block: 0, start: end, end: end + count }]);
            legs.list[rank].verdict = verdict;
            end += count;
        }
        Ok(Some(child.to_parent(legs, [raw.compact(ranks, end as usize)].into())))
    }
}

/// A call of its own leaves the registers to the loop over tables.
#[inline(never)]
fn sweep_without_table(
    sweep: &mut Sweep<'_>,
    graph: GraphId,
    group: Group,
    cursor: &mut Cursor<'_>,
    scratch: &mut GeneralScratch,
) -> Result<()> {
    let finder = GeneralFinder::new(sweep.database.graph(graph), sweep.database.symmetry(graph), scratch);
    sweep.through(graph, group, cursor, finder)
}
