//! Branches of one net that can be swapped, so that growth need enter only the first.
//!
//! If an automorphism of the net moves nothing of an occurrence and takes a transition to a
//! lesser one, extending by that transition finds nothing new. Any set of automorphisms is
//! safe to use, so the search here is greedy and bounded, and checks what it finds.

use super::alphabet::PortId;
use super::graph::{Graph, Vertex};
use super::refinement::{refine_until_stable, refined_colour};
use crate::net::{PlaceId, TransitionId};
use crate::util::hash::mix;

/// Rounds of colour refinement. Colours only suggest swaps, so they need not be stable.
const ROUNDS: usize = 12;
/// Steps allowed for each link of a graph, and for each graph.
const STEPS_A_LINK: usize = 64;
const STEPS_A_GRAPH: usize = 1 << 18;

/// The swaps known in one graph.
#[derive(Default)]
pub(crate) struct Symmetry(Option<Box<Swaps>>);

#[derive(Default)]
struct Swaps {
    /// For each transition, where its entries in `swaps` begin.
    first: Vec<u32>,
    /// Each swap that takes the transition to a lesser one: its range of `moved`, and their bits.
    swaps: Vec<(u32, u32, u64)>,
    /// Sorted within each swap.
    moved: Vec<TransitionId>,
    /// For each entry of `moved`, where its swap takes it.
    images: Vec<TransitionId>,
    /// For each transition, the swaps that move it and those that lower it.
    sets: Vec<[SwapSet; 2]>,
}

impl Swaps {
    /// Those that lower a transition.
    #[inline]
    fn of(&self, node: TransitionId) -> &[(u32, u32, u64)] {
        &self.swaps[self.first[node.index()] as usize..self.first[node.index() + 1] as usize]
    }

    /// Fills `sets`. Swaps of just two transitions come last, as they are quick to test without a bit.
    fn give_bits(&mut self) {
        let mut sets = vec![[SwapSet::default(); 2]; self.first.len() - 1];
        let mut next = 0;
        for are_pairs in [false, true] {
            for node in (0..sets.len() as u32).map(TransitionId) {
                for &(start, end, _) in self.of(node).iter().filter(|(start, end, _)| (end - start == 2) == are_pairs) {
                    self.moved[start as usize..end as usize]
                        .iter()
                        .for_each(|moved| sets[moved.index()][0].insert(next));
                    sets[node.index()][1].insert(next);
                    next += 1;
                }
            }
        }
        self.sets = sets;
    }
}

/// Swaps of one graph, each as a bit. The last bit stands for all that have none of their own.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct SwapSet(u32);

impl SwapSet {
    const FURTHER: u32 = 1 << 31;

    /// Adds the swaps that move a further transition, given with those that lower it. Says whether that extension
    /// [mirrors](Symmetry::mirrors) another, if the bits tell.
    #[inline]
    pub fn add(&mut self, [Self(moves), Self(lowers)]: [Self; 2]) -> Option<bool> {
        let mirrors = lowers & !self.0 != 0;
        self.0 |= moves;
        (mirrors || lowers & Self::FURTHER == 0).then_some(mirrors)
    }

    fn insert(&mut self, swap: usize) {
        self.0 |= 1 << swap.min(31);
    }
}

impl Symmetry {
    pub const NONE: &Self = &Self(None);

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The swaps that move a transition, and those that lower it.
    #[inline]
    pub fn swap_sets(&self, node: TransitionId) -> [SwapSet; 2] {
        self.0.as_ref().map_or_else(Default::default, |known| known.sets[node.index()])
    }

    /// Each swap, as the transitions that it moves and their images.
    pub fn swaps(&self) -> impl Iterator<Item = impl Iterator<Item = (TransitionId, TransitionId)> + Clone> {
        self.0.iter().flat_map(|known| {
            let pairs = |range: std::ops::Range<usize>| range.map(|at| (known.moved[at], known.images[at]));
            known.swaps.iter().map(move |&(start, end, _)| pairs(start as usize..end as usize))
        })
    }

    /// The one transition that `node` can change places with, if no other swap lowers it.
    #[inline]
    pub fn only_lesser_twin(&self, node: TransitionId) -> Option<TransitionId> {
        let known = self.0.as_ref()?;
        let &[(start, end, _)] = known.of(node) else { return None };
        (end - start == 2).then(|| known.moved[start as usize])
    }

    /// Whether extending `occurrence` by `node` mirrors its extension by a lesser transition.
    #[inline]
    pub fn mirrors(&self, occurrence: &[TransitionId], node: TransitionId) -> bool {
        let Some(known) = &self.0 else { return false };
        known.of(node).iter().any(|&(start, end, mask)| {
            let moved = &known.moved[start as usize..end as usize];
            let hits = occurrence.iter().fold(0, |bits, &node| bits | bit(node)) & mask;
            let may_collide = known.first.len() > u64::BITS as usize + 1;
            hits == 0
                || may_collide
                    && occurrence.iter().all(|&node| hits & bit(node) == 0 || moved.binary_search(&node).is_err())
        })
    }
}

fn bit(node: TransitionId) -> u64 {
    1 << (node.0 % u64::BITS)
}

/// Scratch space for finding swaps.
#[derive(Default)]
pub(crate) struct SymmetryFinder {
    colours: Vec<u64>,
    /// Transitions that share their colour with another.
    alike: Vec<TransitionId>,
    /// Transitions under a key that those worth swapping have in common.
    keyed: Vec<(u64, TransitionId)>,
    pairs: Vec<(TransitionId, TransitionId)>,
    image: Vec<Vertex>,
    /// One vertex of each pair that `image` swaps.
    swapped: Vec<Vertex>,
    sides: [Vec<(PortId, u64, Vertex)>; 2],
    steps_left: usize,
}

impl SymmetryFinder {
    pub fn find(&mut self, graph: &Graph) -> Symmetry {
        if !self.refine(graph) {
            return Symmetry(None);
        }
        self.steps_left = STEPS_A_GRAPH + STEPS_A_LINK * graph.link_count();
        self.suggest_pairs(graph);
        self.image.clear();
        self.image.extend(0..self.colours.len() as Vertex);
        let mut known = Swaps::default();
        for pair in 0..self.pairs.len() {
            let (greater, lesser) = self.pairs[pair];
            if self.try_swap(graph, greater.0, lesser.0) {
                let start = known.moved.len();
                let transitions = self.swapped.iter().filter(|&&vertex| (vertex as usize) < graph.len());
                known.moved.extend(transitions.flat_map(|&node| [node, self.image[node as usize]]).map(TransitionId));
                known.moved[start..].sort_unstable();
                known.images.extend(known.moved[start..].iter().map(|node| TransitionId(self.image[node.index()])));
                known.first.resize(greater.index() + 1, known.swaps.len() as u32);
                let mask = known.moved[start..].iter().fold(0, |bits, &node| bits | bit(node));
                known.swaps.push((start as u32, known.moved.len() as u32, mask));
            }
            for vertex in self.swapped.drain(..) {
                let other = std::mem::replace(&mut self.image[vertex as usize], vertex);
                self.image[other as usize] = other;
            }
        }
        if known.swaps.is_empty() {
            return Symmetry(None);
        }
        known.first.resize(graph.len() + 1, known.swaps.len() as u32);
        known.give_bits();
        Symmetry(Some(Box::new(known)))
    }

    /// Colours each vertex by its surroundings. Returns false once no two transitions are alike.
    fn refine(&mut self, graph: &Graph) -> bool {
        let Self { colours, alike, keyed, .. } = self;
        let along = |colour: u64, value: u64| mix(colour.wrapping_add(value));
        colours.clear();
        colours.extend(graph.nodes().map(|node| mix(!u64::from(graph.ty(node).0))));
        colours.resize(graph.len() + graph.place_count(), 0);
        let (of_nodes, of_places) = colours.split_at_mut(graph.len());
        alike.clear();
        alike.extend(graph.nodes().filter(|&node| graph.links(node).len() > 0));
        // A transition that is alone in its class stays so, and needs no further colour.
        let linked = alike.len();
        let mut count_classes = |alike: &mut Vec<TransitionId>, of_nodes: &[u64]| {
            keyed.clear();
            keyed.extend(alike.drain(..).map(|node| (of_nodes[node.index()], node)));
            keyed.sort_unstable_by_key(|&(colour, _)| colour);
            let mut shared = 0;
            for class in keyed.chunk_by(|a, b| a.0 == b.0).filter(|class| class.len() > 1) {
                alike.extend(class.iter().map(|&(_, node)| node));
                shared += 1;
            }
            shared + linked - alike.len()
        };
        refine_until_stable(count_classes(alike, of_nodes), ROUNDS, || {
            if alike.is_empty() {
                return linked;
            }
            for (place, colour) in graph.places().zip(&mut *of_places) {
                let around = graph.touches(place).map(|touch| (of_nodes[touch.node.index()], touch.port.0));
                *colour = refined_colour(0, around, along);
            }
            for &node in alike.iter() {
                let around = graph.links(node).map(|link| (of_places[link.place.index()], link.port.0));
                of_nodes[node.index()] = refined_colour(of_nodes[node.index()], around, along);
            }
            count_classes(alike, of_nodes)
        });
        !alike.is_empty()
    }

    /// Pairs each transition with the next lesser one of its colour: at the same place, beside
    /// the same transition, and anywhere. These are the ways in which growth can enter a branch.
    fn suggest_pairs(&mut self, graph: &Graph) {
        self.keyed.clear();
        for &node in &self.alike {
            let colour = self.colours[node.index()];
            self.keyed.push((colour, node));
            for (port, place) in graph.neighbours(node.0) {
                let beside = |vertex: Vertex| (colour ^ mix(!(u64::from(vertex) << 32 | u64::from(port.0))), node);
                self.keyed.push(beside(place));
                // A branch that is entered at a hub is covered by the hub's own key.
                let others = graph.touches(PlaceId(place - graph.len() as u32)).take(8);
                self.keyed.extend(others.filter(|touch| touch.node != node).map(|touch| beside(touch.node.0)));
            }
        }
        self.keyed.sort_unstable();
        self.keyed.dedup();
        self.pairs.clear();
        self.pairs.extend(self.keyed.windows(2).filter(|w| w[0].0 == w[1].0).map(|w| (w[1].1, w[0].1)));
        self.pairs.sort_unstable();
        self.pairs.dedup();
    }

    /// Swaps two transitions and whatever that forces, and says whether the result is an automorphism.
    fn try_swap(&mut self, graph: &Graph, a: Vertex, b: Vertex) -> bool {
        self.swap(a, b);
        let mut next = 0;
        while let Some(&vertex) = self.swapped.get(next) {
            if !self.match_neighbours(graph, vertex) {
                return false;
            }
            next += 1;
        }
        (0..self.swapped.len()).all(|pair| self.is_preserved(graph, self.swapped[pair]))
    }

    fn swap(&mut self, a: Vertex, b: Vertex) {
        self.image.swap(a as usize, b as usize);
        self.swapped.push(a);
    }

    /// Swaps the unmoved neighbours that only `vertex` has with those that only its image has.
    fn match_neighbours(&mut self, graph: &Graph, vertex: Vertex) -> bool {
        let Self { sides, image, colours, .. } = self;
        for (side, end) in sides.iter_mut().zip([vertex, image[vertex as usize]]) {
            side.clear();
            let unmoved = graph.neighbours(end).filter(|&(_, other)| image[other as usize] == other);
            side.extend(unmoved.map(|(port, other)| (port, colours[other as usize], other)));
            side.sort_unstable();
        }
        let Some(steps_left) = self.steps_left.checked_sub(1 + sides[0].len()) else { return false };
        self.steps_left = steps_left;
        let [ours, theirs] = &*sides;
        let only_ours = ours.iter().filter(|entry| theirs.binary_search(entry).is_err());
        let only_theirs = theirs.iter().filter(|entry| ours.binary_search(entry).is_err());
        ours.len() == theirs.len()
            && only_ours.zip(only_theirs).all(|(&(port, colour, a), &(other_port, other_colour, b))| {
                let alike = (port, colour) == (other_port, other_colour);
                let same_kind = ((a as usize) < graph.len()) == ((b as usize) < graph.len());
                if alike && same_kind && image[a as usize] == a && image[b as usize] == b {
                    image.swap(a as usize, b as usize);
                    self.swapped.push(a);
                }
                alike
            })
    }

    /// Whether `image` takes the type and links of `vertex` exactly to those of its image.
    fn is_preserved(&mut self, graph: &Graph, vertex: Vertex) -> bool {
        let Self { sides: [ours, theirs], image, .. } = self;
        let other = image[vertex as usize];
        ours.clear();
        ours.extend(graph.neighbours(vertex).map(|(port, end)| (port, 0, image[end as usize])));
        ours.sort_unstable();
        theirs.clear();
        theirs.extend(graph.neighbours(other).map(|(port, end)| (port, 0, end)));
        theirs.sort_unstable();
        let is_place = vertex as usize >= graph.len();
        ours == theirs && (is_place || graph.ty(TransitionId(vertex)) == graph.ty(TransitionId(other)))
    }
}
