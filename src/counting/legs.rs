//! What each way of extending a pattern means for one branch. It is worked out on first use, once for all threads.
//!
//! A predicted branch holds every subpattern of its patterns that has its root type. If a frequent pattern is missing
//! from it, so is a least one, all of whose subpatterns are there, and it is enough to count those. So a candidate, or
//! a path from the root, is *live* only while the pattern that it makes is in the branch. In a branch of given patterns,
//! which has no border, it is live while it leads to one of them.

use std::sync::{Arc, RwLock};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::tree::{Branch, Tree};
use crate::code::{
    Alphabet, Code, Decoder, Graph, Join, MinimalityTest, PlaceClass, Ties, Traversal, TypeId, Unit, Walk,
};
use crate::net::TransitionId;
use crate::util::per_thread::{read, write};
use crate::util::slice_set::SliceSet;
use crate::{Control, Result};

/// A leg or a path: its number in the branch, and what to do with it. The tree's patterns have the first numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct LegId(pub u32);

impl LegId {
    /// Its candidates are passed on. For a path: its end belongs to the residual.
    pub const LIVE: u32 = 1;
    /// It is a pattern of the tree or of the border.
    pub const COUNTED: u32 = 2;
    /// The walk goes on from it.
    pub const EXTENDED: u32 = 4;
    /// Only embeddings with some pairs of positions in rising order need be extended.
    pub const ORDERED: u32 = 8;
    const FLAG_BITS: u32 = 4;
    /// Those that a step has room for.
    pub const BITS: u32 = 26;
    pub const MOST_NUMBERS: u32 = (1 << (Self::BITS - Self::FLAG_BITS)) - 1;
    pub const DEAD: Self = Self(0);

    pub fn new(number: u32, flags: u32) -> Self {
        Self(number << Self::FLAG_BITS | flags)
    }

    /// Stands in for the leg of a transition that was no candidate so far, or that is next on a path. No live leg is alike.
    #[inline(always)]
    pub fn unseen(ty: TypeId, is_on_path: bool) -> Self {
        Self::new(ty.0, if is_on_path { Self::EXTENDED } else { 0 })
    }

    #[inline(always)]
    pub fn number(self) -> u32 {
        self.0 >> Self::FLAG_BITS
    }

    #[inline(always)]
    pub fn is(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    /// What meeting it counts for. The root, which the net holds in any case, stands for nothing.
    pub fn mark(self) -> u32 {
        if self.is(Self::COUNTED) { self.number() } else { 0 }
    }
}

/// A pattern just outside the tree.
#[derive(Clone, Copy)]
struct BorderPattern {
    /// The number of its key.
    key: u32,
    /// Whether it is a chordless path from a root. Cutting a residual meets every one of those.
    is_path: bool,
}

/// Among many types there is a leg for nearly each net, so each takes few bytes.
#[derive(Default)]
pub(super) struct KnownLegs {
    /// For each leg, its pattern and its unit as [`Tree::pack_unit`] writes them.
    keys: SliceSet<u8>,
    legs: Vec<LegId>,
    paths: HashMap<Code, LegId>,
    /// For each number after the tree's own.
    border: Vec<Option<BorderPattern>>,
}

impl KnownLegs {
    /// Those after the tree's own.
    pub fn numbers(&self) -> usize {
        self.border.len()
    }

    /// The key of the border's pattern that has this number, counted from the end of the tree's own.
    pub fn border_key(&self, at: usize) -> &[u8] {
        self.keys.get(self.border[at].expect("only what is counted is marked").key)
    }

    fn leg(&self, key: &[u8]) -> Option<LegId> {
        self.keys.find(key).map(|number| self.legs[number as usize])
    }

    /// Returns the leg, which another thread may have added first. `is_path` is given for a pattern of the border.
    fn add_leg(&mut self, branch: &Branch, key: &[u8], flags: u32, is_path: Option<bool>) -> LegId {
        let (key, is_new) = self.keys.insert(key);
        if is_new {
            let leg = self.number(branch, flags, is_path.map(|is_path| BorderPattern { key, is_path }));
            self.legs.push(leg);
        }
        self.legs[key as usize]
    }

    fn number(&mut self, branch: &Branch, flags: u32, border: Option<BorderPattern>) -> LegId {
        if flags == 0 {
            return LegId::DEAD;
        }
        self.border.push(border);
        LegId::new(branch.len() + self.border.len() as u32 - 1, flags)
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    decoder: Decoder,
    traversal: Traversal,
    nodes: Vec<TransitionId>,
    minimal: Code,
    key: Vec<u8>,
}

/// The legs and paths of one branch.
pub(super) struct BranchLegs<'a> {
    tree: &'a Tree,
    pub branch: &'a Branch,
    pub has_border: bool,
    /// The size of the largest pattern that is walked.
    pub depth: usize,
    /// Whether there are larger ones, which are left to the matcher. Their legs would cost the square of their size.
    pub has_longer: bool,
    pub control: &'a Control,
    /// For each pattern, see [`LegId::ORDERED`].
    pub ordered_pairs: Vec<SmallVec<[(u32, u32); 1]>>,
    /// Threads mostly read it, and hold it alone only to add one leg.
    pub learnt: RwLock<KnownLegs>,
}

impl<'a> BranchLegs<'a> {
    /// It takes time in proportion to the sizes of the patterns that are walked.
    pub fn new(tree: &'a Tree, branch: &'a Branch, has_border: bool, control: &'a Control) -> Result<Self> {
        let greatest_size = (0..branch.len()).map(|pattern| branch.size(pattern)).max().unwrap_or(1);
        // The border of a pattern can only be seen by a walk.
        let depth = if has_border { greatest_size } else { greatest_size.min(control.tuning().counting.longest_walk) };
        let mut legs = Self {
            tree,
            branch,
            has_border,
            depth,
            has_longer: depth < greatest_size,
            control,
            ordered_pairs: vec![SmallVec::new(); branch.len() as usize],
            learnt: RwLock::default(),
        };
        let mut code = Code::default();
        let mut decoder = Decoder::default();
        let mut minimality = MinimalityTest::default();
        let mut ties = vec![Arc::<Ties>::default()];
        let mut walk = Walk::default();
        for pattern in (0..branch.len()).filter(|&pattern| branch.size(pattern) <= depth) {
            control.check()?;
            code.truncate(branch.size(pattern) - 1);
            code.push(branch.unit(pattern));
            ties.truncate(code.len());
            let before = &ties[code.len() - 1];
            let own = minimality.run(&code, before, control)?.ties();
            ties.push(own.expect("a tree has minimal codes"));
            legs.ordered_pairs[pattern as usize] = minimality.interchangeable_from(1).collect();
            if !has_border {
                legs.need_legs(pattern, &code);
                legs.need_path(decoder.graph(&code), &mut walk);
            }
        }
        Ok(legs)
    }

    /// Works back through the units that the last transition had as a candidate of each prefix.
    fn need_legs(&self, mut pattern: u32, code: &Code) {
        let last = code.unit(code.len() - 1);
        let mut joins = last.joins.to_vec();
        let mut key = Vec::new();
        let mut learnt = write(&self.learnt);
        while !joins.is_empty() {
            pattern = self.branch.parent(pattern);
            key.clear();
            self.tree.pack_unit(pattern, Unit { joins: &joins, ..last }, &mut key);
            if learnt.leg(&key).is_some() {
                return;
            }
            learnt.add_leg(self.branch, &key, LegId::LIVE, None);
            let position = self.branch.size(pattern) - 1;
            for join in joins.iter_mut().take_while(|join| join.class.position() == position) {
                join.class = code.unit(position).class_before(join.class.local());
            }
            joins.retain(|join| join.class != PlaceClass::NONE);
            Join::sort(&mut joins);
        }
    }

    /// Takes a shortest path from the first transition to the last, which has no chord.
    fn need_path(&self, graph: &Graph, walk: &mut Walk) {
        let last = TransitionId(graph.len() as u32 - 1);
        let mut towards_last = vec![None; graph.len()];
        let mut reached = vec![last];
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            for other in neighbours(graph, node) {
                if other != last && towards_last[other.index()].is_none() {
                    towards_last[other.index()] = Some(node);
                    reached.push(other);
                }
            }
            next += 1;
        }
        let mut path = Code::default();
        let mut joins = Vec::new();
        walk.start(graph);
        for node in std::iter::successors(Some(TransitionId(0)), |node| towards_last[node.index()]) {
            walk.spell(graph, node, &mut joins, &mut path);
        }
        let mut learnt = write(&self.learnt);
        while path.len() > 1 && !learnt.paths.contains_key(&path) {
            let leg = learnt.number(self.branch, LegId::LIVE | LegId::EXTENDED, None);
            learnt.paths.insert(path.clone(), leg);
            path.truncate(path.len() - 1);
        }
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.tree.alphabet
    }

    pub fn is_border_path(&self, number: u32) -> bool {
        let is_path = |at: u32| read(&self.learnt).border[at as usize].is_some_and(|one| one.is_path);
        number.checked_sub(self.branch.len()).is_some_and(is_path)
    }

    /// Whether the walk goes on from a pattern of the tree.
    pub fn is_extended(&self, pattern: u32) -> bool {
        let size = self.branch.size(pattern);
        if self.has_border {
            size < self.tree.max_size
        } else {
            size < self.depth && !self.branch.descendants(pattern).is_empty()
        }
    }

    /// The leg of `pattern` that `code` ends with.
    pub fn leg(&self, pattern: u32, code: &Code, scratch: &mut Scratch) -> Result<LegId> {
        let unit = code.unit(code.len() - 1);
        if let Some(child) = self.branch.child(pattern, unit) {
            let extended = if self.is_extended(child) { LegId::EXTENDED } else { 0 };
            let ordered = if self.ordered_pairs[child as usize].is_empty() { 0 } else { LegId::ORDERED };
            return Ok(LegId::new(child, LegId::LIVE | LegId::COUNTED | extended | ordered));
        }
        let Scratch { decoder, traversal, nodes, minimal, key } = scratch;
        key.clear();
        self.tree.pack_unit(pattern, unit, key);
        if let Some(known) = read(&self.learnt).leg(key) {
            return Ok(known);
        }
        if !self.has_border {
            return Ok(LegId::DEAD);
        }
        let graph = decoder.embedding(code, nodes);
        traversal.minimise(graph, nodes, |ty| ty, minimal, self.control)?;
        let (flags, is_path) = if minimal == code {
            (LegId::COUNTED, Some(is_path_from_root(graph, code)))
        } else {
            (if self.branch.find(minimal, minimal.len()).is_some() { LegId::LIVE } else { 0 }, None)
        };
        Ok(write(&self.learnt).add_leg(self.branch, key, flags, is_path))
    }

    /// The path that `code` spells from the root outwards.
    pub fn path(&self, code: &Code, scratch: &mut Scratch) -> Result<LegId> {
        if let Some(&known) = read(&self.learnt).paths.get(code) {
            return Ok(known);
        }
        if !self.has_border {
            return Ok(LegId::DEAD);
        }
        let Scratch { decoder, traversal, nodes, .. } = &mut *scratch;
        let mut minimal = Code::default();
        traversal.minimise(decoder.embedding(code, nodes), nodes, |ty| ty, &mut minimal, self.control)?;
        let prefix = self.branch.find(&minimal, minimal.len() - 1);
        let leg = prefix.map_or(Ok(LegId::DEAD), |prefix| self.leg(prefix, &minimal, scratch))?;
        let flags = LegId::LIVE | if code.len() < self.tree.max_size { LegId::EXTENDED } else { 0 };
        let mut learnt = write(&self.learnt);
        if let Some(&known) = learnt.paths.get(code) {
            return Ok(known);
        }
        let path = if leg.is(LegId::LIVE) { learnt.number(self.branch, flags, None) } else { leg };
        learnt.paths.insert(code.clone(), path);
        Ok(path)
    }
}

fn neighbours(graph: &Graph, node: TransitionId) -> impl Iterator<Item = TransitionId> {
    let touches = graph.links(node).flat_map(|link| graph.touches(link.place));
    touches.map(|touch| touch.node).filter(move |&other| other != node)
}

/// For a pattern of two transitions or more.
fn is_path_from_root(graph: &Graph, code: &Code) -> bool {
    let degree = |node| {
        let mut around: SmallVec<[_; 8]> = neighbours(graph, node).collect();
        around.sort_unstable();
        around.dedup();
        around.len()
    };
    graph.nodes().all(|node| degree(node) <= 2)
        && graph.nodes().any(|node| graph.ty(node) == code.unit(0).ty && degree(node) == 1)
}
