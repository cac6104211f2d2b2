//! Holding out what one net holds of each branch: by a walk, from residuals that are known, or else by the matcher.

use super::legs::LegId;
use super::lineup::Lineup;
use super::marks::Marks;
use super::masked::{EdgeNumbers, MaskedNet};
use super::plan::Plan;
use super::residuals::{Account, Residuals};
use super::steps::Steps;
use super::walker::{Trail, Walker};
use crate::code::{Code, GraphBuilder, TypeId};
use crate::filter::SelectedNet;
use crate::matcher::{Budget, Matcher};
use crate::run::tuning::CountingTuning;
use crate::util::mask::Mask;
use crate::{Fallback, Result};

/// What a net may take beyond the steps for each pattern, counted in patterns.
const SPARE_PATTERNS: u64 = 16;
/// The matcher's steps that take as long as one embedding of a walk.
const MATCHER_STEPS_AN_EMBEDDING: u64 = 8;
/// A smaller net is walked as quickly as it is cut, and its paths would only double what is learnt.
const FEWEST_CUT: usize = 4;

/// What a net holds of one branch.
pub(super) struct Holding<'a> {
    pub branch: usize,
    /// Numbers in the branch, each once.
    pub marks: &'a [u32],
    /// With its marks, which are none of those.
    pub residual: Option<u32>,
    /// If the matcher has had to step in, which does not see the border: what the net has cost, in embeddings.
    pub hard_work: Option<u64>,
    /// The patterns that the matcher has put off.
    pub undecided: &'a [u32],
}

/// How far a walk has come when the matcher takes over.
struct Walked {
    /// Patterns up to this size are absent unless they are marked.
    size: usize,
    work: u64,
}

impl Walked {
    const NOTHING: Self = Self { size: 1, work: 0 };
}

#[derive(Default)]
struct Memory {
    steps: Steps,
    account: Account,
    backoff: Backoff,
}

/// Where the matcher serves as well, it takes ever more nets after each walk that is given up.
#[derive(Default)]
struct Backoff {
    nets_left: u32,
    failures: u32,
}

impl Backoff {
    #[inline]
    fn allows_walk(&mut self) -> bool {
        let allows = self.nets_left == 0;
        self.nets_left = self.nets_left.saturating_sub(1);
        allows
    }

    #[inline]
    fn note(&mut self, has_failed: bool) {
        self.failures = if has_failed { (self.failures + 1).min(10) } else { self.failures.saturating_sub(1) };
        self.nets_left = if has_failed { (1 << self.failures) - 1 } else { 0 };
    }
}

/// Scratch space that depends on the size of the net.
#[derive(Default)]
struct OfSize<const W: usize> {
    masked: MaskedNet<W>,
    trail: Trail<W>,
}

/// One thread's scratch space, and all that it has learnt.
#[derive(Default)]
pub(super) struct Inspector {
    of_size: (OfSize<1>, OfSize<2>, OfSize<4>, Box<OfSize<32>>),
    any_size: AnySize,
}

#[derive(Default)]
struct AnySize {
    lineup: Lineup,
    edges: EdgeNumbers,
    /// For each branch.
    memories: Vec<Memory>,
    residuals: Residuals,
    /// Of the net, and of one residual.
    marks: [Marks; 2],
    matcher: Matcher,
    builder: GraphBuilder,
    /// Whether that has the graph of the net in hand.
    has_graph: bool,
    code: Code,
    undecided: Vec<u32>,
}

impl Inspector {
    pub fn residuals(&mut self) -> &mut Residuals {
        &mut self.any_size.residuals
    }

    /// Forgets the steps if they take too much memory, or if there are none yet.
    pub fn prepare(&mut self, plan: &Plan<'_>) {
        let AnySize { edges, memories, marks, .. } = &mut self.any_size;
        let taken = memories.iter().map(|memory| memory.steps.bytes()).sum::<usize>();
        let is_full = taken > plan.learnt_bytes || edges.is_crowded();
        if is_full {
            plan.control.fall_back(Fallback::LearntIsForgotten);
        }
        if memories.is_empty() || is_full {
            *edges = EdgeNumbers::new(&plan.tree.alphabet);
            *memories = plan.tree.branches.iter().map(|_| Memory::default()).collect();
        }
        marks.iter_mut().for_each(|marks| marks.make_room(1));
    }

    /// Shows `take` each branch that is `wanted` and whose root the net has. None of them is before `first`.
    #[inline]
    pub fn inspect(
        &mut self,
        plan: &Plan<'_>,
        net: &SelectedNet,
        (first, wanted): (TypeId, &[bool]),
        take: &mut impl FnMut(Holding<'_>, &mut Residuals),
    ) -> Result<()> {
        let Self { of_size, any_size } = self;
        let [narrowest, narrow, wide, widest] = plan.tuning.mask_nodes;
        any_size.has_graph = false;
        let arranged = any_size.lineup.arrange(net, first, plan.tuning.fewest_alike, plan.most_twins);
        let is_walked = match arranged.map_or(usize::MAX, |()| any_size.lineup.nodes.len()) {
            0 => true,
            nodes if nodes <= narrowest.min(64) => any_size.walk(&mut of_size.0, plan, net, wanted, take)?,
            nodes if nodes <= narrow.min(2 * 64) => any_size.walk(&mut of_size.1, plan, net, wanted, take)?,
            nodes if nodes <= wide.min(4 * 64) => any_size.walk(&mut of_size.2, plan, net, wanted, take)?,
            nodes if nodes <= widest.min(32 * 64) => any_size.walk(&mut of_size.3, plan, net, wanted, take)?,
            _ => false,
        };
        if !is_walked {
            plan.control.fall_back(Fallback::NetIsTooLarge);
            let mut branches: Vec<_> = net.types.iter().map(|ty| ty.index()).filter(|&ty| wanted[ty]).collect();
            branches.sort_unstable();
            branches.dedup();
            for branch in branches {
                any_size.marks[0].restart();
                any_size.match_rest(plan, net, branch, Walked::NOTHING, take)?;
            }
        }
        Ok(())
    }
}

impl AnySize {
    /// Returns false if the net has too many edges.
    #[inline]
    fn walk<const W: usize>(
        &mut self,
        OfSize { masked, trail }: &mut OfSize<W>,
        plan: &Plan<'_>,
        net: &SelectedNet,
        wanted: &[bool],
        take: &mut impl FnMut(Holding<'_>, &mut Residuals),
    ) -> Result<bool> {
        let budget = |patterns: usize| plan.tuning.steps_a_pattern * (patterns as u64 + SPARE_PATTERNS);
        if masked.load(net, &self.lineup.nodes, &mut self.edges, budget(plan.patterns)).is_none() {
            return Ok(false);
        }
        let can_cut = masked.nodes.len() >= FEWEST_CUT && Residuals::can_hold(wanted.len(), net);
        let mut end = 0;
        for of_type in masked.nodes.chunk_by(|a, b| a.ty == b.ty) {
            let branch = of_type[0].ty.index();
            let roots = end..end + of_type.len();
            end = roots.end;
            if !wanted[branch] {
                continue;
            }
            let legs = plan.legs(branch);
            let Self { memories, residuals, marks: [marks, own_marks], .. } = self;
            let Memory { steps, account, backoff } = &mut memories[branch];
            let within = !Mask::below(roots.start);
            marks.restart();
            let budget = if legs.branch.len().max(wanted.len() as u32) < LegId::MOST_NUMBERS && backoff.allows_walk() {
                budget(legs.branch.len() as usize) as i64
            } else {
                -1
            };
            let mut walker = Walker { net, masked, legs, steps, marks, trail, budget };
            let mut residual = None;
            let roots = if budget >= 0 && legs.is_extended(0) { roots } else { 0..0 };
            let roots = roots.filter(|&root| !masked.twins.has(root));
            let is_lone = roots.clone().nth(1).is_none();
            if can_cut && !legs.has_longer && account.cuts() {
                for root in roots {
                    residual = walker.recall(root, within, residuals, own_marks, account, &plan.tuning);
                    if let Some(one) = residual.take_if(|_| !is_lone) {
                        let mut marker = walker.marks.marker();
                        residuals.marks(one).iter().for_each(|&number| marker.mark(number));
                    }
                }
            } else {
                roots.for_each(|root| walker.walk(root, within));
            }
            if budget >= 0 && !legs.has_border {
                backoff.note(walker.budget < 0);
            }
            if walker.budget < 0 {
                plan.control.fall_back(Fallback::WalkIsGivenUp);
                let walked = Walked { work: budget.max(0) as u64 * W as u64, ..Walked::NOTHING };
                self.match_rest(plan, net, branch, walked, take)?;
            } else if legs.has_longer {
                plan.control.fall_back(Fallback::PatternIsTooLong);
                self.match_rest(plan, net, branch, Walked { size: legs.depth, work: 0 }, take)?;
            } else {
                let marks = walker.marks.list();
                take(Holding { branch, marks, residual, hard_work: None, undecided: &[] }, residuals);
            }
        }
        Ok(true)
    }

    /// Decides the patterns of a branch that are not marked yet.
    #[cold]
    fn match_rest(
        &mut self,
        plan: &Plan<'_>,
        net: &SelectedNet,
        branch: usize,
        walked: Walked,
        take: &mut impl FnMut(Holding<'_>, &mut Residuals),
    ) -> Result<()> {
        let Self { marks: [marks, _], matcher, builder, has_graph, code, undecided, residuals, .. } = self;
        let patterns = &plan.tree.branches[branch];
        if !std::mem::replace(has_graph, true) {
            net.graph(builder)?;
        }
        let graph = builder.built();
        marks.make_room(patterns.len() as usize);
        undecided.clear();
        let mut work = walked.work;
        let mut pattern = 1;
        while pattern < patterns.len() {
            if !marks.has(pattern) && patterns.size(pattern) <= walked.size {
                pattern = patterns.descendants(pattern).end;
                continue;
            }
            if marks.has(pattern) || !plan.is_asked_for(branch, pattern) {
                pattern += 1;
                continue;
            }
            patterns.spell(pattern, code);
            let found = Budget::unbounded(plan.control, |budget| {
                let found = match plan.puts_off() {
                    true => matcher.find_quickly(code, graph, budget),
                    false => matcher.find(code, graph, budget).map(Some),
                };
                work += budget.spent() / MATCHER_STEPS_AN_EMBEDDING;
                found
            })?;
            match found {
                Some(true) => marks.mark(pattern),
                Some(false) => {
                    pattern = patterns.descendants(patterns.prefix(pattern, matcher.absent_prefix())).end - 1
                }
                None => undecided.push(pattern),
            }
            pattern += 1;
        }
        take(Holding { branch, marks: marks.list(), residual: None, hard_work: Some(work), undecided }, residuals);
        plan.control.check()
    }
}

impl<const W: usize> Walker<'_, W> {
    /// Cuts the residual of `root`, and walks it unless it is known. None if it is empty, or if the budget runs out.
    #[inline]
    fn recall(
        &mut self,
        root: usize,
        within: Mask<W>,
        residuals: &mut Residuals,
        own_marks: &mut Marks,
        account: &mut Account,
        tuning: &CountingTuning,
    ) -> Option<u32> {
        let before = self.budget;
        let reached = self.cut(root, within);
        if reached == Mask::EMPTY || self.budget < 0 {
            return None;
        }
        let known = residuals.find(self.net, self.masked, root, reached);
        account.note((before - self.budget) as u64, known.map_or(0, |known| residuals.embeddings(known)), tuning);
        known.or_else(|| self.walk_residual(root, reached, residuals, own_marks))
    }

    #[inline(never)]
    fn walk_residual(
        &mut self,
        root: usize,
        reached: Mask<W>,
        residuals: &mut Residuals,
        own: &mut Marks,
    ) -> Option<u32> {
        let before = self.budget;
        own.make_room(self.marks.room());
        own.restart();
        std::mem::swap(self.marks, own);
        self.walk(root, reached);
        std::mem::swap(self.marks, own);
        self.marks.make_room(own.room());
        // Cutting marks the paths of the border anyway.
        let off_paths = own.list()[1..].iter().copied().filter(|&number| !self.steps.is_border_path(number));
        (self.budget >= 0).then(|| residuals.remember(off_paths, (before - self.budget) as u64))
    }
}
