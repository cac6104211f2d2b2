//! The classes of a graph's places, as transitions are entered and left in some order.

use super::anchor::Anchor;
use super::graph::{Graph, Link};
use super::unit::{Code, Join, PlaceClass, Unit};
use crate::net::{PlaceId, TransitionId};

/// A place of a transition that was entered, with the class to go back to.
#[derive(Clone, Copy)]
struct Touched {
    place: PlaceId,
    before: PlaceClass,
}

/// Scratch space for following a code through a graph.
#[derive(Default)]
pub(crate) struct Walk {
    classes: Vec<PlaceClass>,
    trail: Vec<Touched>,
    /// For each transition entered, the length of the trail before it.
    marks: Vec<usize>,
    /// The position of the first transition entered.
    first: usize,
}

impl Walk {
    /// Begins anew, in `graph`.
    pub fn start(&mut self, graph: &Graph) {
        self.start_among(graph.place_count());
    }

    /// Begins anew, among so many places.
    pub fn start_among(&mut self, places: usize) {
        for touched in self.trail.drain(..) {
            self.classes[touched.place.index()] = PlaceClass::NONE;
        }
        self.marks.clear();
        self.first = 0;
        if self.classes.len() < places {
            self.classes.resize(places, PlaceClass::NONE);
        }
    }

    /// Begins anew in a residual, and enters its first transition, which stands for all of `anchor`.
    pub fn start_at_anchor(&mut self, graph: &Graph, anchor: &Anchor) {
        self.start(graph);
        self.first = anchor.size - 1;
        self.marks.push(0);
        for link in graph.links(Anchor::NODE) {
            let class = anchor.class(link.port);
            self.classes[link.place.index()] = class;
            self.trail.push(Touched { place: link.place, before: PlaceClass::NONE });
        }
    }

    /// Begins anew, and enters an occurrence of a code.
    pub fn replay<'a>(&mut self, graph: &Graph, nodes: &[TransitionId], units: impl Iterator<Item = Unit<'a>>) {
        self.start(graph);
        for (&node, unit) in nodes.iter().zip(units) {
            self.enter(graph, node, unit);
        }
    }

    /// Enters `node`, and appends its unit to `code`.
    #[inline]
    pub fn spell(&mut self, graph: &Graph, node: TransitionId, joins: &mut Vec<Join>, code: &mut Code) {
        self.joins(graph, node, joins);
        let unit = Unit { ty: graph.ty(node), joins };
        self.enter(graph, node, unit);
        code.push(unit);
    }

    /// Enters `node`, whose unit must be `unit`.
    #[inline]
    pub fn enter(&mut self, graph: &Graph, node: TransitionId, unit: Unit<'_>) {
        self.enter_by(graph.links(node), unit);
    }

    /// Enters the transition that has these links.
    #[inline(always)]
    pub fn enter_by(&mut self, links: impl Iterator<Item = Link>, unit: Unit<'_>) {
        let position = self.first + self.marks.len();
        self.marks.push(self.trail.len());
        for link in links {
            let class = &mut self.classes[link.place.index()];
            let before = *class;
            *class = unit.class_after(position, before, link.port);
            self.trail.push(Touched { place: link.place, before });
        }
    }

    /// Leaves the transition that was entered last.
    #[inline]
    pub fn leave(&mut self) {
        let mark = self.marks.pop().unwrap_or(0);
        for touched in &self.trail[mark..] {
            self.classes[touched.place.index()] = touched.before;
        }
        self.trail.truncate(mark);
    }

    #[inline]
    pub fn class(&self, place: PlaceId) -> PlaceClass {
        self.classes[place.index()]
    }

    /// Whether `node` shares a place with a transition that was entered.
    #[inline]
    pub fn reaches(&self, graph: &Graph, node: TransitionId) -> bool {
        graph.links(node).any(|link| self.class(link.place) != PlaceClass::NONE)
    }

    /// The joins that `node` would have if it came next.
    #[inline]
    pub fn joins(&self, graph: &Graph, node: TransitionId, joins: &mut Vec<Join>) {
        self.joins_by(graph.links(node), joins);
    }

    /// The same for the transition that has these links.
    #[inline(always)]
    pub fn joins_by(&self, links: impl Iterator<Item = Link>, joins: &mut Vec<Join>) {
        joins.clear();
        for link in links {
            let class = self.class(link.place);
            if class != PlaceClass::NONE {
                joins.push(Join { class, port: link.port });
            }
        }
        Join::sort(joins);
    }

    /// The places of the transitions entered, some of them more than once.
    #[inline]
    pub fn places(&self) -> impl Iterator<Item = PlaceId> {
        self.trail.iter().map(|touched| touched.place)
    }
}
