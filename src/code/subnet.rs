//! A subnet by itself, with the classes that its places have as its transitions are entered and left in some order.
//!
//! Unlike a [`Graph`], it has no transitions beside its own, and is built in one pass: links are chained, not sorted.

use super::decode::PlaceNamer;
use super::{Code, Graph, Join, Link, PlaceClass, PortId, TypeId, Unit};
use crate::net::TransitionId;
use crate::util::push_if;

/// Ends a chain of links, and marks a place of the graph that has no number here.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Member {
    ty: TypeId,
    first_link: u32,
    /// The number of links that the subnet had without it.
    links_before: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub class: PlaceClass,
    first_link: u32,
    /// The first member that had it when it was loaded.
    pub owner: u32,
}

struct ChainedLink {
    member: u32,
    place: u32,
    port: PortId,
    next_of_member: u32,
    next_at_place: u32,
    /// While the member is entered: the class that the place had before.
    class_before: PlaceClass,
}

/// A *member* is one of its transitions, by its position in the order that they were loaded in.
#[derive(Default)]
pub(super) struct Subnet {
    members: Vec<Member>,
    places: Vec<Place>,
    links: Vec<ChainedLink>,
    /// The members that are entered, in order.
    pub path: Vec<u32>,
    /// For each member, whether it is on the path.
    pub taken: Vec<bool>,
    /// While a graph is loaded, the number that each of its places has here.
    numbers: Vec<u32>,
    /// The code that it was loaded from, if any.
    code: Code,
    namer: PlaceNamer,
}

impl Subnet {
    /// Becomes `nodes` of a graph, with each type as `rank` gives it.
    pub fn load(&mut self, graph: &Graph, nodes: &[TransitionId], rank: impl Fn(TypeId) -> TypeId) {
        self.clear();
        self.numbers.resize(graph.place_count().max(self.numbers.len()), NONE);
        for (member, &node) in nodes.iter().enumerate() {
            self.push_member(rank(graph.ty(node)));
            for Link { place, port } in graph.links(node) {
                let number = &mut self.numbers[place.index()];
                *number = (*number).min(self.places.len() as u32);
                let number = *number;
                self.link(member, number, port);
            }
        }
        for link in nodes.iter().flat_map(|&node| graph.links(node)) {
            self.numbers[link.place.index()] = NONE;
        }
        self.leave_all();
    }

    /// Becomes the pattern that `code` spells, in that order. It keeps what that shares with the last code.
    pub fn load_code(&mut self, code: &Code) {
        let mut namer = std::mem::take(&mut self.namer);
        let kept = self.code.common_prefix(code);
        if kept == 0 {
            self.clear();
            namer.clear();
        }
        for position in (kept..self.code.len()).rev() {
            namer.pop(self.code.unit(position));
            self.pop_member();
        }
        self.code.truncate(kept);
        for position in kept..code.len() {
            let unit = code.unit(position);
            self.code.push(unit);
            self.push_member(unit.ty);
            namer.push(None, unit, |member, link| self.link(member, link.place.0, link.port));
        }
        self.namer = namer;
        self.leave_all();
    }

    fn clear(&mut self) {
        self.members.clear();
        self.places.clear();
        self.links.clear();
        self.code.clear();
    }

    fn leave_all(&mut self) {
        self.places.iter_mut().for_each(|place| place.class = PlaceClass::NONE);
        self.path.clear();
        self.taken.clear();
        self.taken.resize(self.members.len(), false);
    }

    #[inline]
    fn push_member(&mut self, ty: TypeId) {
        self.members.push(Member { ty, first_link: NONE, links_before: self.links.len() as u32 });
    }

    /// Takes back the last member, with all links and places that came after it.
    #[inline]
    fn pop_member(&mut self) {
        let links_before = self.members[self.len() - 1].links_before;
        for link in self.links.drain(links_before as usize..).rev() {
            self.members[link.member as usize].first_link = link.next_of_member;
            self.places[link.place as usize].first_link = link.next_at_place;
            if link.next_at_place == NONE {
                self.places.pop();
            }
        }
        self.members.pop();
    }

    /// `place` is known, or else has the next number.
    #[inline(always)]
    fn link(&mut self, member: usize, place: u32, port: PortId) {
        if place as usize == self.places.len() {
            self.places.push(Place { class: PlaceClass::NONE, first_link: NONE, owner: member as u32 });
        }
        let link = self.links.len() as u32;
        self.links.push(ChainedLink {
            member: member as u32,
            place,
            port,
            next_of_member: std::mem::replace(&mut self.members[member].first_link, link),
            next_at_place: std::mem::replace(&mut self.places[place as usize].first_link, link),
            class_before: PlaceClass::NONE,
        });
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn ty(&self, member: u32) -> TypeId {
        self.members[member as usize].ty
    }

    /// Of each place, in a fixed order.
    pub fn classes(&self) -> impl Iterator<Item = PlaceClass> {
        self.places.iter().map(|place| place.class)
    }

    /// Enters a member, whose unit must be the next of `code`.
    #[inline(always)]
    pub fn enter(&mut self, member: u32, code: &Code) {
        let position = self.path.len();
        let unit = code.unit(position);
        let mut next = self.members[member as usize].first_link;
        while let Some(link) = self.links.get_mut(next as usize) {
            let place = &mut self.places[link.place as usize];
            link.class_before = place.class;
            place.class = unit.class_after(position, place.class, link.port);
            next = link.next_of_member;
        }
        self.taken[member as usize] = true;
        self.path.push(member);
    }

    /// Goes on along the members' own order, which `code` spells, until so many are entered.
    pub fn enter_until(&mut self, length: u32, code: &Code) {
        for member in self.path.len() as u32..length {
            self.enter(member, code);
        }
    }

    #[inline(always)]
    pub fn leave_until(&mut self, length: u32) {
        while self.path.len() > length as usize
            && let Some(member) = self.path.pop()
        {
            self.taken[member as usize] = false;
            let mut next = self.members[member as usize].first_link;
            while let Some(link) = self.links.get(next as usize) {
                self.places[link.place as usize].class = link.class_before;
                next = link.next_of_member;
            }
        }
    }

    /// The shared places whose class was given at `position` and is `least` or greater.
    #[inline(always)]
    pub fn places_given_at(&self, position: usize, least: PlaceClass) -> impl Iterator<Item = Place> {
        let first = self.members[self.path[position] as usize].first_link;
        let places = self.chain(first, |link| link.next_of_member).map(|link| self.places[link.place as usize]);
        places.filter(move |place| (place.class >= least) & (place.class.position() == position))
    }

    /// The members that could come next at a place.
    #[inline(always)]
    pub fn waiting_at(&self, place: Place) -> impl Iterator<Item = u32> {
        let members = self.chain(place.first_link, |link| link.next_at_place).map(|link| link.member);
        members.filter(|&member| !self.taken[member as usize])
    }

    #[inline(always)]
    fn chain(&self, mut at: u32, next: impl Fn(&ChainedLink) -> u32) -> impl Iterator<Item = &ChainedLink> {
        std::iter::from_fn(move || self.links.get(at as usize).inspect(|link| at = next(link)))
    }

    /// The unit that a member would have if it came next.
    #[inline(always)]
    pub fn unit<'a>(&self, member: u32, joins: &'a mut Vec<Join>) -> Unit<'a> {
        let Member { ty, first_link, .. } = self.members[member as usize];
        joins.clear();
        let mut next = first_link;
        while let Some(link) = self.links.get(next as usize) {
            let class = self.places[link.place as usize].class;
            push_if(joins, Join { class, port: link.port }, class != PlaceClass::NONE);
            next = link.next_of_member;
        }
        Join::sort(joins);
        Unit { ty, joins }
    }

    /// The port of a member's one old place. None if it has several.
    #[inline(always)]
    pub fn only_join(&self, member: u32) -> Option<PortId> {
        let mut joins = 0;
        let mut port = PortId(0);
        let mut next = self.members[member as usize].first_link;
        while let Some(link) = self.links.get(next as usize) {
            let is_old = self.places[link.place as usize].class != PlaceClass::NONE;
            joins += u32::from(is_old);
            port = std::hint::select_unpredictable(is_old, link.port, port);
            next = link.next_of_member;
        }
        (joins == 1).then_some(port)
    }

    /// Once all are entered, numbers the members as they stand on the path. `numbers` gets the new number of each.
    pub fn renumber(&mut self, numbers: &mut Vec<u32>) {
        let count = self.len();
        numbers.resize(count, 0);
        for (position, member) in (0..).zip(&mut self.path) {
            self.members.push(self.members[*member as usize]);
            numbers[*member as usize] = position;
            *member = position;
        }
        self.members.drain(..count);
        self.links.iter_mut().for_each(|link| link.member = numbers[link.member as usize]);
    }
}
