//! Comparing whole nets while growth goes on, for the roots that growth does not get done with.
//!
//! Growth cannot tell a vast subtree with few closed patterns from any other, and comparing cannot tell beforehand what
//! it will cost. So they share the work, which is counted and not timed, so that a run's cost repeats.
//! One net after another is compared with all others, which gives every closed
//! pattern in it. A type is *settled* once too few of its nets are left, and growth then skips all that has it.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::compare::{Common, Comparer, Learnt};
use crate::code::{Code, TypeId};
use crate::database::{Database, GraphId};
use crate::filter::Filtered;
use crate::growth::Growth;
use crate::matcher::Budget;
use crate::util::per_thread::lock;

/// A net that has been compared to the end shows that comparing gets somewhere, and costs it only this share.
const SUCCESS_CHARGED: f64 = 0.125;

pub(super) struct Race {
    database: Arc<Database>,
    /// For each type, the nets that have it.
    supports: Vec<u64>,
    transitions: usize,
    starts_at_once: bool,
    /// For each type, the graphs that have it.
    holders: OnceLock<Vec<Vec<GraphId>>>,
    settled: Vec<AtomicBool>,
    standing: Mutex<Standing>,
}

#[derive(Default)]
struct Standing {
    /// For each root, the work that growth has spent on it, in extensions of one embedding.
    grown: Vec<f64>,
    /// The work that comparing may do. A search starts while this is positive, and pays afterwards.
    balance: f64,
    /// The steps of a search that has not been tried yet. Nets are often alike in what they need.
    first_steps: u64,
    /// The graphs whose turn has come, in that order. A pattern is found in the first that holds it.
    sources: Vec<Turn>,
    /// For each graph, its position there.
    turns: foldhash::HashMap<GraphId, usize>,
}

struct Turn {
    graph: GraphId,
    attempt: Attempt,
}

enum Attempt {
    /// With the steps for the next try.
    Waiting(Learnt, u64),
    Running,
    Done,
}

impl Race {
    pub fn new(filtered: &Filtered, growth: &Growth<'_>) -> Self {
        let types = growth.alphabet.types().len();
        let transitions = filtered.runs.iter().map(|run| run.pairs.len()).sum();
        let starts_at_once = growth.control.tuning().chooses_by_chance && usize::is_multiple_of(transitions, 3);
        let balance = if starts_at_once { 0.0 } else { -growth.control.tuning().closed.patience };
        let mut supports = vec![0; types];
        filtered.runs.iter().for_each(|run| supports[run.ty.index()] += run.support);
        Self {
            database: Arc::clone(&filtered.database),
            supports,
            transitions,
            starts_at_once,
            holders: OnceLock::new(),
            settled: (0..types).map(|_| false.into()).collect(),
            standing: Mutex::new(Standing { grown: vec![0.0; types], balance, ..Standing::default() }),
        }
    }

    /// Whether every wanted pattern that contains this one has been passed on.
    pub fn has_settled(&self, code: &Code) -> bool {
        self.holders.get().is_some() && code.units().any(|unit| self.settled[unit.ty.index()].load(Ordering::Relaxed))
    }

    /// Growth has done more `work` at `root`. Gives comparing its turn, and `take` what that finds.
    pub fn catch_up(&self, root: TypeId, work: u64, growth: &Growth<'_>, take: impl Fn(&Common<'_>) -> bool) {
        {
            let mut standing = lock(&self.standing);
            standing.grown[root.index()] += work as f64;
            if standing.grown[root.index()] < self.head_start(root, growth) {
                return;
            }
            standing.balance += work as f64;
        }
        while growth.control.check().is_ok() && self.search_one(root, growth, &take).is_some() {}
    }

    /// The work for which growth has a root to itself.
    fn head_start(&self, root: TypeId, growth: &Growth<'_>) -> f64 {
        if self.starts_at_once {
            return 0.0;
        }
        let support = self.supports[root.index()].max(1);
        let groups = support.min(self.database.members.len() as u64);
        let needed = (growth.sink.min_support() as f64 * groups as f64 / support as f64).ceil() as u64;
        let chosen = needed.min(groups.saturating_sub(needed)).clamp(1, 16);
        let intersections: f64 = (0..chosen).map(|taken| (groups - taken) as f64 / (taken + 1) as f64).product();
        let [a_transition, an_intersection] = growth.control.tuning().closed.head_start;
        a_transition * self.transitions as f64 + an_intersection * intersections
    }

    fn holders(&self, ty: TypeId) -> &[GraphId] {
        let index = || {
            let mut holders = vec![Vec::new(); self.supports.len()];
            let mut ids: Vec<_> = self.database.ids().collect();
            // Heavy groups first settle types soonest, and small ones first leave the least to cut.
            ids.sort_by_key(|&id| (Reverse(self.database.group(id).weight), self.database.graph(id).len()));
            for id in ids {
                let graph = self.database.graph(id);
                for node in graph.nodes() {
                    let list = &mut holders[graph.ty(node).index()];
                    list.extend((list.last() != Some(&id)).then_some(id));
                }
            }
            holders
        };
        &self.holders.get_or_init(index)[ty.index()]
    }

    /// The graphs with a type, in the order of their turns, that are not done and may be the first to hold a frequent pattern.
    fn open_sources(&self, ty: TypeId, standing: &Standing, min_support: u64) -> Vec<GraphId> {
        let mut ids = self.holders(ty).to_vec();
        ids.sort_by_key(|id| standing.turns.get(id).copied().unwrap_or(usize::MAX));
        let mut left = self.supports[ty.index()];
        ids.retain(|id| {
            let is_done =
                standing.turns.get(id).is_some_and(|&turn| matches!(standing.sources[turn].attempt, Attempt::Done));
            let most_support = left;
            left -= self.database.group(*id).weight;
            most_support >= min_support && !is_done
        });
        ids
    }

    /// Tries one source that `root` waits for. None if there is none, or if comparing has had its share.
    fn search_one(&self, root: TypeId, growth: &Growth<'_>, take: impl Fn(&Common<'_>) -> bool) -> Option<()> {
        let mut standing = Some(lock(&self.standing)).filter(|standing| standing.balance >= 0.0)?;
        let (turn, mut learnt, steps) = self.claim(root, &mut standing, growth)?;
        let id = standing.sources[turn].graph;
        let graph = self.database.graph(id);
        let mut types: Vec<_> = graph.nodes().map(|node| graph.ty(node)).collect();
        types.sort_unstable();
        types.dedup();
        let mut others: Vec<_> = types.iter().flat_map(|&ty| self.holders(ty)).copied().collect();
        others.sort_unstable();
        others.dedup();
        others.sort_by_key(|id| standing.turns.get(id).copied().unwrap_or(usize::MAX));
        drop(standing);

        let members: Vec<_> = others.chunks(1).collect();
        let any = Code::default();
        let mut budget = Budget::new(steps, growth.control);
        let mut comparison = Comparer::new(&any, &self.database, &members, growth);
        let first = others.iter().position(|&other| other == id)?;
        let is_done =
            comparison.search(id, first, &mut learnt, &mut budget).is_ok() && comparison.found.iter().all(take);

        let mut standing = lock(&self.standing);
        let tuning = &growth.control.tuning().closed;
        let cost = (budget.spent() + others.len() as u64) as f64 / tuning.racing_steps_an_embedding;
        standing.balance -= if is_done { cost * SUCCESS_CHARGED } else { cost };
        standing.sources[turn].attempt =
            if is_done { Attempt::Done } else { Attempt::Waiting(learnt, steps.saturating_mul(3)) };
        if is_done {
            standing.first_steps = standing.first_steps.max(budget.spent().saturating_mul(4));
            for ty in types {
                let is_settled = self.open_sources(ty, &standing, growth.sink.min_support()).is_empty();
                self.settled[ty.index()].fetch_or(is_settled, Ordering::Relaxed);
            }
        }
        Some(())
    }

    /// Takes a source for this thread: its turn, what has been learnt of it, and the steps to try.
    fn claim(&self, root: TypeId, standing: &mut Standing, growth: &Growth<'_>) -> Option<(usize, Learnt, u64)> {
        let open = self.open_sources(root, standing, growth.sink.min_support());
        // A pattern of the greatest size is closed whatever extends it.
        if open.iter().any(|&id| self.database.graph(id).len() > growth.max_size) {
            return None;
        }
        open.into_iter().find_map(|id| {
            let turn = *standing.turns.entry(id).or_insert_with(|| {
                let attempt = Attempt::Waiting(Learnt::default(), growth.control.tuning().closed.first_steps_a_net);
                standing.sources.push(Turn { graph: id, attempt });
                standing.sources.len() - 1
            });
            match std::mem::replace(&mut standing.sources[turn].attempt, Attempt::Running) {
                Attempt::Waiting(learnt, steps) => Some((turn, learnt, steps.max(standing.first_steps))),
                Attempt::Running | Attempt::Done => None,
            }
        })
    }
}
