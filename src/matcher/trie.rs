//! Finding many patterns in one small net at once, each from the match of its prefix.
//!
//! The embeddings of each prefix are met least first, so the first of a pattern is the one that
//! [`Matcher::find`](super::Matcher::find) gives. It does not depend on which other patterns are sought.

use foldhash::HashMap;

use crate::code::{Code, Join, Link, OwnedUnit, PlaceClass, Unit, Walk};
use crate::filter::SelectedNet;
use crate::net::TransitionId;
use crate::util::mask::Mask;

/// A set of a net's transitions.
type Nodes = Mask<2>;

/// Each place takes some scratch space, even if none of the transitions in question touches it.
const MOST_PLACES: usize = 1 << 16;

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
    /// For each prefix but the empty one, the prefix before its last unit.
    parents: Vec<PrefixId>,
    /// That unit. They lie apart, as a way up the trie waits for each parent.
    units: Vec<OwnedUnit>,
    /// For each code as given.
    pub ends: Vec<PrefixId>,
}

impl CodeTrie {
    pub fn of<'a>(codes: impl Iterator<Item = &'a Code>) -> Self {
        let mut parents = Vec::new();
        let mut units = Vec::new();
        let mut ids = HashMap::default();
        let mut extend = |prefix: PrefixId, unit: Unit<'_>| {
            *ids.entry((prefix, OwnedUnit::from(unit))).or_insert_with_key(|(_, unit)| {
                parents.push(prefix);
                units.push(unit.clone());
                PrefixId(units.len() as u32)
            })
        };
        let ends = codes.map(|code| code.units().fold(PrefixId::EMPTY, &mut extend)).collect();
        Self { parents, units, ends }
    }

    fn parent(&self, prefix: PrefixId) -> PrefixId {
        self.parents[prefix.index() - 1]
    }

    fn last_unit(&self, prefix: PrefixId) -> Unit<'_> {
        self.units[prefix.index() - 1].as_unit()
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

/// Scratch space. A search costs what the net and the wanted patterns do, however large the trie is.
#[derive(Default)]
pub(crate) struct TrieMatcher {
    search: u64,
    prefixes: Vec<Prefix>,
    embeddings: Vec<TransitionId>,
    /// For each type. All are empty between searches.
    of_type: Vec<Nodes>,
    /// For each place, its transitions.
    users: Vec<Nodes>,
    /// For each transition, those that share a place with it.
    neighbours: Vec<Nodes>,
    walk: Walk,
    image: Vec<TransitionId>,
    joins: Vec<Join>,
    tries_left: u32,
}

impl TrieMatcher {
    /// Looks for the `wanted` patterns. It leaves out those that prove hard, and all if the net is too large.
    pub fn search(&mut self, trie: &CodeTrie, wanted: impl Iterator<Item = PrefixId>, net: &SelectedNet) {
        self.search += 1;
        self.prefixes.resize(self.prefixes.len().max(trie.units.len() + 1), Prefix::default());
        self.embeddings.clear();
        if net.types.len() > Nodes::WIDTH || net.place_count > MOST_PLACES {
            return;
        }
        self.prefixes[PrefixId::EMPTY.index()] = Prefix { search: self.search, ..Prefix::default() };
        self.tries_left = 0;
        wanted.for_each(|pattern| self.want(trie, pattern));
        self.load(net);
        self.extend(trie, net, PrefixId::EMPTY, !Nodes::EMPTY);
        net.types.iter().for_each(|ty| self.of_type[ty.index()] = Nodes::EMPTY);
    }

    /// All that the last search has found, one after the other.
    pub fn embeddings(&self) -> &[TransitionId] {
        &self.embeddings
    }

    /// Where the least embedding of a pattern that was wanted begins among them, unless it was left out.
    #[inline]
    pub fn found_at(&self, pattern: PrefixId) -> Option<usize> {
        let Prefix { search, is_missing, found_at, .. } = self.prefixes[pattern.index()];
        (search == self.search && !is_missing).then_some(found_at as usize)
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
            prefix = trie.parent(prefix);
        }
        if child != PrefixId::EMPTY {
            let sibling = std::mem::replace(&mut self.prefixes[prefix.index()].first_child, child);
            self.prefixes[child.index()].next_sibling = sibling;
        }
        self.prefixes[pattern.index()].is_missing = true;
    }

    fn load(&mut self, net: &SelectedNet) {
        self.walk.start_among(net.place_count);
        self.users.clear();
        self.users.resize(net.place_count, Nodes::EMPTY);
        let types = net.types.iter().map(|ty| ty.index() + 1).max().unwrap_or(0);
        self.of_type.resize(self.of_type.len().max(types), Nodes::EMPTY);
        for (node, ty) in net.types.iter().enumerate() {
            self.of_type[ty.index()].insert_if(node, true);
            net.links(node).iter().for_each(|link| self.users[link.place.index()].insert_if(node, true));
        }
        let links = (0..net.types.len()).map(|node| net.links(node));
        let around = |links: &[Link]| links.iter().fold(Nodes::EMPTY, |all, link| all | self.users[link.place.index()]);
        self.neighbours.clear();
        self.neighbours.extend(links.map(around));
    }

    /// Extends the image, which embeds `prefix`, by `free` transitions. Unlinks each child that has no more to find.
    fn extend(&mut self, trie: &CodeTrie, net: &SelectedNet, prefix: PrefixId, free: Nodes) {
        let mut child = std::mem::take(&mut self.prefixes[prefix.index()].first_child);
        while child != PrefixId::EMPTY {
            let next = self.prefixes[child.index()].next_sibling;
            if !self.try_candidates(trie, net, child, free) {
                let sibling = std::mem::replace(&mut self.prefixes[prefix.index()].first_child, child);
                self.prefixes[child.index()].next_sibling = sibling;
            }
            child = next;
        }
    }

    /// Whether a transition with these links joins the image as `unit` does.
    #[inline(always)]
    fn fits(&mut self, links: &[Link], unit: Unit<'_>) -> bool {
        let &[only] = unit.joins else {
            self.walk.joins_by(links.iter().copied(), &mut self.joins);
            return self.joins == unit.joins;
        };
        // Most units join one place, which needs no list and no branch.
        let mut joins = 0;
        let mut has_it = false;
        for link in links {
            let class = self.walk.class(link.place);
            joins += u32::from(class != PlaceClass::NONE);
            has_it |= (class == only.class) & (link.port == only.port);
        }
        has_it & (joins == 1)
    }

    /// Gives the last unit of `prefix` each image in turn. Returns whether nothing is missing below it any more.
    #[inline(always)]
    fn try_candidates(&mut self, trie: &CodeTrie, net: &SelectedNet, prefix: PrefixId, free: Nodes) -> bool {
        let unit = trie.last_unit(prefix);
        let mut candidates = self.of_type.get(unit.ty.index()).map_or(Nodes::EMPTY, |&of_type| of_type & free);
        for join in unit.joins {
            candidates = candidates & self.neighbours[self.image[join.class.position()].index()];
        }
        while self.tries_left > 0
            && let Some((node, taken)) = candidates.split_first()
        {
            let links = net.links(node);
            self.tries_left -= 1;
            if !self.fits(links, unit) {
                continue;
            }
            self.image.push(TransitionId(node as u32));
            let own = &mut self.prefixes[prefix.index()];
            if std::mem::take(&mut own.is_missing) {
                own.found_at = self.embeddings.len() as u32;
                self.embeddings.extend_from_slice(&self.image);
            }
            if own.first_child != PrefixId::EMPTY {
                self.walk.enter_by(links.iter().copied(), unit);
                self.extend(trie, net, prefix, free & !taken);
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
