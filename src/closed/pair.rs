//! One graph and another group: which sets of its transitions occur there, and what has been learnt of that.

use super::conflicts::Conflicts;
use super::family::{Family, NodeSet};
use super::source::{Flood, Source};
use crate::code::{Code, Graph, Join, TypeId, Unit, Walk};
use crate::matcher::{Budget, Exhausted, Matcher};
use crate::net::TransitionId;

/// A transition with no more possible images in each graph is *rare*: it is quick to place without a neighbour.
const FEW_IMAGES: usize = 3;

/// The graphs of one group.
pub(super) struct Target<'a> {
    pub graphs: Vec<&'a Graph>,
    /// All transitions, sorted by type and then by graph.
    images: Vec<(TypeId, u32, TransitionId)>,
}

impl<'a> Target<'a> {
    pub fn new(graphs: Vec<&'a Graph>) -> Self {
        let of_graph = |(at, &graph): (u32, &&'a Graph)| graph.nodes().map(move |node| (graph.ty(node), at, node));
        let mut images: Vec<_> = (0..).zip(&graphs).flat_map(of_graph).collect();
        images.sort_unstable();
        Self { graphs, images }
    }

    fn images(&self, ty: TypeId) -> &[(TypeId, u32, TransitionId)] {
        let rest = &self.images[self.images.partition_point(|image| image.0 < ty)..];
        &rest[..rest.partition_point(|image| image.0 == ty)]
    }
}

/// What is known of the source's sets in one target.
pub(super) struct Findings {
    /// The transitions whose type the target has, the rare ones among them, and those with one image alone.
    pub possible: NodeSet,
    pub rare: NodeSet,
    pub pinned: NodeSet,
    pub occurring: Family,
    pub conflicts: Conflicts,
    /// The target's graph that held the last set.
    last_hit: usize,
}

impl Findings {
    pub fn new(source: &Source<'_>, target: &Target<'_>) -> Self {
        let [mut possible, mut rare, mut pinned] = [(); 3].map(|()| source.set_of([]));
        for node in source.graph.nodes() {
            let images = target.images(source.graph.ty(node)).len();
            possible.set(node.index(), images > 0);
            rare.set(node.index(), images > 0 && images <= FEW_IMAGES * target.graphs.len());
            pinned.set(node.index(), images == 1);
        }
        Self { possible, rare, pinned, occurring: Family::default(), conflicts: Conflicts::default(), last_hit: 0 }
    }
}

/// Scratch space for comparing.
#[derive(Default)]
pub(super) struct Scratch {
    pub matcher: Matcher,
    /// Of the transitions that were spelt last. The first walk has entered them.
    pub code: Code,
    walks: [Walk; 2],
    joins: [Vec<Join>; 2],
    /// Their images, which the second walk has entered, and the target's graph that has those.
    taken: NodeSet,
    graph: usize,
}

pub(super) struct Pair<'a, 'b> {
    pub source: &'a Source<'a>,
    pub target: &'a Target<'a>,
    pub findings: &'a mut Findings,
    pub scratch: &'a mut Scratch,
    pub budget: &'a mut Budget<'b>,
}

impl Pair<'_, '_> {
    /// Whether a connected set occurs.
    pub fn occurs(&mut self, set: &NodeSet) -> Result<bool, Exhausted> {
        let Findings { possible, occurring, conflicts, .. } = &*self.findings;
        self.budget.spend(4 + occurring.steps() + conflicts.steps())?;
        if !set.is_subset(possible) || conflicts.within(set).next().is_some() {
            return Ok(false);
        }
        if occurring.covers(set) {
            return Ok(true);
        }
        let order = self.source.rarest_first(set);
        self.spell(&order)?;
        let mut stuck_at = 0;
        for at in self.likeliest_graphs() {
            let Scratch { matcher, code, .. } = self.scratch;
            if matcher.find_quickly(code, self.target.graphs[at], self.budget)? == Some(true) {
                self.findings.last_hit = at;
                self.findings.occurring.insert(set.clone());
                return Ok(true);
            }
            stuck_at = stuck_at.max(matcher.stuck_at());
        }
        Ok(!self.learn_conflict(set, order[stuck_at])?)
    }

    fn likeliest_graphs(&self) -> impl Iterator<Item = usize> + use<> {
        (self.findings.last_hit..self.target.graphs.len()).chain(0..self.findings.last_hit)
    }

    /// The length of a prefix of `order` that does not occur, unless all of it does.
    pub fn absent_prefix(&mut self, order: &[TransitionId]) -> Result<Option<usize>, Exhausted> {
        self.spell(order)?;
        let mut absent = 0;
        for at in self.likeliest_graphs() {
            let Scratch { matcher, code, .. } = self.scratch;
            if matcher.find(code, self.target.graphs[at], self.budget)? {
                self.findings.last_hit = at;
                return Ok(None);
            }
            absent = absent.max(matcher.absent_prefix());
        }
        Ok(Some(absent))
    }

    pub fn spell(&mut self, order: &[TransitionId]) -> Result<(), Exhausted> {
        let Scratch { walks: [walk, _], joins: [joins, _], code, .. } = &mut *self.scratch;
        let graph = self.source.graph;
        code.clear();
        walk.start(graph);
        order.iter().for_each(|&node| walk.spell(graph, node, joins, code));
        self.budget.spend(8 + 6 * order.len())
    }

    /// Takes up an embedding of what was spelt last, in the target's graph number `at`.
    pub fn embed(&mut self, at: usize, embedding: &[TransitionId]) {
        let Scratch { walks: [_, walk], code, taken, graph, .. } = &mut *self.scratch;
        let theirs = self.target.graphs[at];
        walk.replay(theirs, embedding, code.units());
        *graph = at;
        taken.clear();
        taken.grow(theirs.len());
        taken.extend(embedding.iter().map(|node| node.index()));
    }

    /// An image for one more transition, which the embedding in hand allows.
    pub fn image_of(&mut self, node: TransitionId) -> Result<Option<TransitionId>, Exhausted> {
        let Scratch { walks: [our_walk, their_walk], joins: [ours, theirs], taken, graph, .. } = &mut *self.scratch;
        let images = self.target.images(self.source.graph.ty(node));
        self.budget.spend(8 + images.len())?;
        our_walk.joins(self.source.graph, node, ours);
        let mut free = images.iter().filter(|&&(_, at, image)| at as usize == *graph && !taken.contains(image.index()));
        let fitting = free.find(|&&(.., image)| {
            their_walk.joins(self.target.graphs[*graph], image, theirs);
            ours == theirs
        });
        Ok(fitting.map(|&(.., image)| image))
    }

    /// Extends a connected set that occurs within `allowed`, as far as one of its embeddings goes.
    pub fn extend(&mut self, set: &NodeSet, allowed: &NodeSet) -> Result<NodeSet, Exhausted> {
        let graph = self.source.graph;
        let mut larger = set.clone();
        let absent = self.absent_prefix(&self.source.rarest_first(set))?;
        assert!(absent.is_none(), "only a set that occurs is extended");
        let embedding = self.scratch.matcher.embedding().to_vec();
        self.embed(self.findings.last_hit, &embedding);

        let mut queue = self.source.neighbours(set, allowed);
        let mut untried = allowed.clone();
        untried.difference_with(set);
        queue.iter().for_each(|node| untried.remove(node.index()));
        let mut flood = Flood::new(graph, &untried);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            let Some(image) = self.image_of(node)? else { continue };
            let Scratch { walks: [our_walk, their_walk], joins: [joins, _], taken, graph: at, .. } = &mut *self.scratch;
            let unit = Unit { ty: graph.ty(node), joins };
            our_walk.enter(graph, node, unit);
            their_walk.enter(self.target.graphs[*at], image, unit);
            taken.insert(image.index());
            larger.insert(node.index());
            flood.step(node, |other| queue.push(other));
        }
        if !self.findings.occurring.covers(&larger) {
            self.findings.occurring.insert(larger.clone());
        }
        Ok(larger)
    }
}
