//! Finding many patterns in one small graph at once, each from the match of its prefix.
//!
//! The embeddings of each prefix are met least first, so the first of a pattern is the one that
//! [`Matcher::find`](super::Matcher::find) gives. It does not depend on which other patterns are sought.

use foldhash::HashMap;

use crate::code::{Code, Graph, Join, OwnedUnit, PlaceClass, Unit, Walk};
use crate::net::TransitionId;

/// A set of a graph's transitions.
type Mask = u128;

/// A search gives up after so many tries for each prefix that it wants. Plain backtracking is then no good.
const TRIES_A_PREFIX: u32 = 64;

/// The position of a prefix in a [`CodeTrie`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct PrefixId(u32);

impl PrefixId {
    /// The empty prefix. It is nobody's child, and so it also ends a list of children.
    const EMPTY: Self = Self(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// The codes of connected patterns, with each common prefix held once.
pub(crate) struct CodeTrie {
    /// For each prefix but the empty one, the prefix before its last unit, and that unit.
    steps: Vec<(PrefixId, OwnedUnit)>,
    /// For each code as given.
    pub ends: Vec<PrefixId>,
}

impl CodeTrie {
    pub fn of<'a>(codes: impl Iterator<Item = &'a Code>) -> Self {
        let mut steps = Vec::new();
        let mut ids = HashMap::default();
        let mut extend = |prefix: PrefixId, unit: Unit<'_>| {
            *ids.entry((prefix, OwnedUnit::from(unit))).or_insert_with_key(|step| {
                steps.push(step.clone());
                PrefixId(steps.len() as u32)
            })
        };
        let ends = codes.map(|code| code.units().fold(PrefixId::EMPTY, &mut extend)).collect();
        Self { steps, ends }
    }

    fn step(&self, prefix: PrefixId) -> &(PrefixId, OwnedUnit) {
        &self.steps[prefix.index() - 1]
    }
}

/// What one search knows of a prefix.
#[derive(Clone, Copy, Default)]
struct Prefix {
    /// The last search that wanted it or a longer one. The other fields hold only for that search.
    search: u64,
    /// The children below which a pattern is still missing, as a linked list.
    first_child: PrefixId,
    next_sibling: PrefixId,
    /// Whether it is a pattern that is wanted and not yet found.
    is_missing: bool,
    /// Where its embedding begins in [`TrieMatcher::embeddings`].
    found_at: u32,
}

/// Scratch space. A search costs what the graph and the wanted patterns do, however large the trie is.
#[derive(Default)]
pub(crate) struct TrieMatcher {
    search: u64,
    prefixes: Vec<Prefix>,
    embeddings: Vec<TransitionId>,
    /// For each type. All are empty between searches.
    of_type: Vec<Mask>,
    /// For each transition, those that share a place with it.
    neighbours: Vec<Mask>,
    walk: Walk,
    image: Vec<TransitionId>,
    joins: Vec<Join>,
    tries_left: u32,
}

impl TrieMatcher {
    /// Looks for the `wanted` patterns. It leaves out those that prove hard, and all if the graph is too large.
    pub fn search(&mut self, trie: &CodeTrie, wanted: impl Iterator<Item = PrefixId>, graph: &Graph) {
        self.search += 1;
        self.prefixes.resize(self.prefixes.len().max(trie.steps.len() + 1), Prefix::default());
        if graph.len() > Mask::BITS as usize {
            return;
        }
        self.prefixes[PrefixId::EMPTY.index()] = Prefix { search: self.search, ..Prefix::default() };
        self.tries_left = 0;
        wanted.for_each(|pattern| self.want(trie, pattern));
        self.load(graph);
        self.extend(trie, graph, PrefixId::EMPTY, Mask::MAX);
        graph.nodes().for_each(|node| self.of_type[graph.ty(node).index()] = 0);
    }

    /// The least embedding of a pattern of `size` transitions that the last search wanted, unless it was left out.
    #[inline]
    pub fn embedding(&self, pattern: PrefixId, size: usize) -> Option<&[TransitionId]> {
        let Prefix { search, is_missing, found_at, .. } = self.prefixes[pattern.index()];
        (search == self.search && !is_missing).then(|| &self.embeddings[found_at as usize..][..size])
    }

    /// Links `pattern` to the longest of its prefixes that is wanted already.
    #[inline]
    fn want(&mut self, trie: &CodeTrie, pattern: PrefixId) {
        let mut child = PrefixId::EMPTY;
        let mut prefix = pattern;
        while self.prefixes[prefix.index()].search != self.search {
            self.prefixes[prefix.index()] = Prefix { search: self.search, first_child: child, ..Prefix::default() };
            self.tries_left = self.tries_left.saturating_add(TRIES_A_PREFIX);
            child = prefix;
            prefix = trie.step(prefix).0;
        }
        if child != PrefixId::EMPTY {
            let sibling = std::mem::replace(&mut self.prefixes[prefix.index()].first_child, child);
            self.prefixes[child.index()].next_sibling = sibling;
        }
        self.prefixes[pattern.index()].is_missing = true;
    }

    fn load(&mut self, graph: &Graph) {
        self.walk.start(graph);
        self.embeddings.clear();
        for node in graph.nodes() {
            let ty = graph.ty(node).index();
            self.of_type.resize(self.of_type.len().max(ty + 1), 0);
            self.of_type[ty] |= 1 << node.0;
        }
        self.neighbours.clear();
        self.neighbours.resize(graph.len(), 0);
        for place in graph.places() {
            let at_place = graph.touches(place).fold(0, |mask: Mask, touch| mask | 1 << touch.node.0);
            graph.touches(place).for_each(|touch| self.neighbours[touch.node.index()] |= at_place);
        }
    }

    /// Extends the image, which embeds `prefix`, by `free` transitions. Unlinks each child that has no more to find.
    fn extend(&mut self, trie: &CodeTrie, graph: &Graph, prefix: PrefixId, free: Mask) {
        let mut child = std::mem::take(&mut self.prefixes[prefix.index()].first_child);
        while child != PrefixId::EMPTY {
            let next = self.prefixes[child.index()].next_sibling;
            if !self.try_candidates(trie, graph, child, free) {
                let sibling = std::mem::replace(&mut self.prefixes[prefix.index()].first_child, child);
                self.prefixes[child.index()].next_sibling = sibling;
            }
            child = next;
        }
    }

    /// Whether `node` joins the image as `unit` does.
    #[inline(always)]
    fn fits(&mut self, graph: &Graph, node: TransitionId, unit: Unit<'_>) -> bool {
        let &[only] = unit.joins else {
            self.walk.joins(graph, node, &mut self.joins);
            return self.joins == unit.joins;
        };
        // Most units join one place, which needs no list and no branch.
        let mut joins = 0;
        let mut has_it = false;
        for link in graph.links(node) {
            let class = self.walk.class(link.place);
            joins += u32::from(class != PlaceClass::NONE);
            has_it |= (class == only.class) & (link.port == only.port);
        }
        has_it & (joins == 1)
    }

    /// Gives the last unit of `prefix` each image in turn. Returns whether nothing is missing below it any more.
    #[inline(always)]
    fn try_candidates(&mut self, trie: &CodeTrie, graph: &Graph, prefix: PrefixId, free: Mask) -> bool {
        let unit = trie.step(prefix).1.as_unit();
        let mut candidates = self.of_type.get(unit.ty.index()).map_or(0, |of_type| of_type & free);
        for join in unit.joins {
            candidates &= self.neighbours[self.image[join.class.position()].index()];
        }
        while candidates != 0 && self.tries_left > 0 {
            let node = TransitionId(candidates.trailing_zeros());
            candidates &= candidates - 1;
            self.tries_left -= 1;
            if !self.fits(graph, node, unit) {
                continue;
            }
            self.image.push(node);
            let own = &mut self.prefixes[prefix.index()];
            if std::mem::take(&mut own.is_missing) {
                own.found_at = self.embeddings.len() as u32;
                self.embeddings.extend_from_slice(&self.image);
            }
            if own.first_child != PrefixId::EMPTY {
                self.walk.enter(graph, node, unit);
                self.extend(trie, graph, prefix, free & !(1 << node.0));
                self.walk.leave();
            }
            self.image.pop();
            if self.prefixes[prefix.index()].first_child == PrefixId::EMPTY {
                return true;
            }
        }
        false
    }
}
