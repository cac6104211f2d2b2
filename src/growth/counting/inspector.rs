//! Finding out what one net holds of each branch: by a walk, from residuals that are known, or else by the matcher.

use super::counter::Counter;
use super::legs::{Leg, Legs};
use super::lineup::Lineup;
use super::marks::Marks;
use super::masked::{EdgeNumbers, Mask, MaskedNet};
use super::residuals::{Account, Residuals};
use super::steps::Steps;
use super::walker::{Trail, Walker};
use crate::code::{Code, GraphBuilder, TypeId};
use crate::filter::SelectedNet;
use crate::growth::CountingTuning;
use crate::matcher::{Budget, Matcher};
use crate::util::per_thread::lock;
use crate::{Fallback, Result};

/// What a net may take beyond the steps for each pattern, counted in patterns.
const SPARE_PATTERNS: u64 = 16;
/// The matcher's steps that take as long as one embedding of a walk.
const STEPS_AN_EMBEDDING: u64 = 8;
/// A smaller net is walked as quickly as it is cut, and its paths would only double what is learnt.
const FEWEST_CUT: usize = 4;

/// What a net holds of one branch.
pub(super) struct Finding<'a> {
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
struct Sized<const W: usize> {
    masked: MaskedNet<W>,
    trail: Trail<W>,
}

/// One thread's scratch space, and all that it has learnt.
#[derive(Default)]
pub(super) struct Inspector {
    sized: (Sized<1>, Sized<4>, Box<Sized<32>>),
    common: Common,
}

#[derive(Default)]
struct Common {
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
        &mut self.common.residuals
    }

    /// Forgets the steps if they take too much memory, or if there are none yet.
    pub fn prepare(&mut self, counter: &Counter<'_>) {
        let Common { edges, memories, marks, .. } = &mut self.common;
        let taken = memories.iter().map(|memory| memory.steps.bytes()).sum::<usize>();
        let is_full = taken > counter.learnt_bytes || edges.is_crowded();
        if is_full {
            counter.control.fall_back(Fallback::LearntIsForgotten);
        }
        if memories.is_empty() || is_full {
            *edges = EdgeNumbers::new(&counter.tree.alphabet);
            *memories = counter.tree.branches.iter().map(|_| Memory::default()).collect();
        }
        marks.iter_mut().for_each(|marks| marks.make_room(1));
    }

    /// Shows `take` each branch that is `wanted` and whose root the net has. None of them is before `first`.
    #[inline]
    pub fn inspect(
        &mut self,
        counter: &Counter<'_>,
        net: &SelectedNet,
        (first, wanted): (TypeId, &[bool]),
        take: &mut impl FnMut(Finding<'_>, &mut Residuals),
    ) -> Result<()> {
        let (Self { sized, common }, [narrow, wide, widest]) = (self, counter.tuning.mask_nodes);
        common.has_graph = false;
        let arranged = common.lineup.arrange(net, first, counter.most_twins);
        let is_walked = match arranged.map_or(usize::MAX, |()| common.lineup.nodes.len()) {
            0 => true,
            nodes if nodes <= narrow.min(64) => common.walk(&mut sized.0, counter, net, wanted, take)?,
            nodes if nodes <= wide.min(4 * 64) => common.walk(&mut sized.1, counter, net, wanted, take)?,
            nodes if nodes <= widest.min(32 * 64) => common.walk(&mut sized.2, counter, net, wanted, take)?,
            _ => false,
        };
        if !is_walked {
            counter.control.fall_back(Fallback::NetIsTooLarge);
            let mut branches: Vec<_> = net.types.iter().map(|ty| ty.index()).filter(|&ty| wanted[ty]).collect();
            branches.sort_unstable();
            branches.dedup();
            for branch in branches {
                common.marks[0].restart();
                common.match_rest(counter, net, branch, Walked::NOTHING, take)?;
            }
        }
        Ok(())
    }
}

impl Common {
    /// Returns false if the net has too many edges.
    #[inline]
    fn walk<const W: usize>(
        &mut self,
        Sized { masked, trail }: &mut Sized<W>,
        counter: &Counter<'_>,
        net: &SelectedNet,
        wanted: &[bool],
        take: &mut impl FnMut(Finding<'_>, &mut Residuals),
    ) -> Result<bool> {
        let budget = |patterns: usize| counter.tuning.steps_a_pattern * (patterns as u64 + SPARE_PATTERNS);
        if masked.load(net, &self.lineup.nodes, &mut self.edges, budget(counter.patterns)).is_none() {
            return Ok(false);
        }
        let can_cut = masked.nodes.len() >= FEWEST_CUT && Residuals::can_hold(wanted.len(), net);
        let mut end = 0;
        for of_type in masked.nodes.chunk_by(|a, b| a.ty == b.ty) {
            let (branch, roots) = (of_type[0].ty.index(), end..end + of_type.len());
            end = roots.end;
            if !wanted[branch] {
                continue;
            }
            let legs = counter.legs(branch);
            let Self { memories, residuals, marks: [marks, own_marks], .. } = self;
            let (Memory { steps, account, backoff }, within) = (&mut memories[branch], !Mask::below(roots.start));
            marks.restart();
            let budget = if legs.branch.len().max(wanted.len() as u32) < Leg::MOST_NUMBERS && backoff.allows_walk() {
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
                    residual = walker.recall(root, within, residuals, own_marks, account, &counter.tuning);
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
                counter.control.fall_back(Fallback::WalkIsGivenUp);
                let walked = Walked { work: budget.max(0) as u64 * W as u64, ..Walked::NOTHING };
                self.match_rest(counter, net, branch, walked, take)?;
            } else if legs.has_longer {
                counter.control.fall_back(Fallback::PatternIsTooLong);
                self.match_rest(counter, net, branch, Walked { size: legs.depth, work: 0 }, take)?;
            } else {
                let marks = walker.marks.list();
                take(Finding { branch, marks, residual, hard_work: None, undecided: &[] }, residuals);
            }
        }
        Ok(true)
    }

    /// Decides the patterns of a branch that are not marked yet.
    #[cold]
    fn match_rest(
        &mut self,
        counter: &Counter<'_>,
        net: &SelectedNet,
        branch: usize,
        walked: Walked,
        take: &mut impl FnMut(Finding<'_>, &mut Residuals),
    ) -> Result<()> {
        let Self { marks: [marks, _], matcher, builder, has_graph, code, undecided, residuals, .. } = self;
        let patterns = &counter.tree.branches[branch];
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
            if marks.has(pattern) || !counter.is_asked_for(branch, pattern) {
                pattern += 1;
                continue;
            }
            patterns.spell(pattern, code);
            let found = Budget::unbounded(counter.control, |budget| {
                let found = match counter.puts_off() {
                    true => matcher.find_quickly(code, graph, budget),
                    false => matcher.find(code, graph, budget).map(Some),
                };
                work += budget.spent() / STEPS_AN_EMBEDDING;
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
        take(Finding { branch, marks: marks.list(), residual: None, hard_work: Some(work), undecided }, residuals);
        counter.control.check()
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
        let (before, numbers) = (self.budget, self.legs.count());
        own.make_room(numbers);
        own.restart();
        std::mem::swap(self.marks, own);
        self.walk(root, reached);
        std::mem::swap(self.marks, own);
        self.marks.make_room(self.legs.count());
        (self.budget >= 0).then(|| {
            residuals.remember(off_paths(self.legs, &own.list()[1..]).into_iter(), (before - self.budget) as u64)
        })
    }
}

/// Leaves out the paths of the border, which cutting marks anyway.
fn off_paths(legs: &Legs<'_>, marks: &[u32]) -> Vec<u32> {
    let learnt = lock(&legs.learnt);
    let border = |number: u32| learnt.border[number.checked_sub(legs.branch.len())? as usize].as_ref();
    marks.iter().copied().filter(|&number| !border(number).is_some_and(|pattern| pattern.is_path)).collect()
}
