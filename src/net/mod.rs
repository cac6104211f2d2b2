//! The net model: what every reader produces and every writer takes.

mod class;
mod graph;
pub(crate) mod label_options;
mod labels;
mod notation;
mod role;
mod structure;

pub use class::Class;
pub use graph::GraphKind;
pub use label_options::LabelMode;
pub use labels::Labels;
pub(crate) use labels::{tidy, tidy_if_needed};
pub(crate) use role::{Role, Traits};
pub(crate) use structure::Structure;

use crate::{Error, Result};
use label_options::LabelOptions;

/// A short string that needs no allocation up to 24 bytes.
pub type Text = compact_str::CompactString;

/// The position of a place in [`Net::places`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlaceId(pub u32);

/// The position of a transition in [`Net::transitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TransitionId(pub u32);

impl PlaceId {
    /// The position, for indexing.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl TransitionId {
    /// The position, for indexing.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Unique among the net's nodes. It plays no part in matching.
    pub id: Text,
    /// May be empty, and may repeat.
    pub label: Text,
    /// The most tokens that it holds: 1 or more, or unbounded.
    pub capacity: Option<u64>,
}

/// A transition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// Unique among the net's nodes. It plays no part in matching.
    pub id: Text,
    /// Empty for a silent transition. May repeat.
    pub label: Text,
}

/// The kind of an arc, with its direction. All but `Output` run from place to transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ArcKind {
    /// A normal arc from the place to the transition.
    Input,
    /// A normal arc from the transition to the place.
    Output,
    /// An inhibitor arc.
    Inhibitor,
    /// A reset arc.
    Reset,
    /// A read (test) arc.
    Read,
}

impl ArcKind {
    /// The weight of the one arc that two parallel arcs of this kind amount to.
    fn merge_weights(self, first: u64, second: u64) -> u64 {
        match self {
            Self::Input | Self::Output => first.saturating_add(second),
            // Both are conditions on the same tokens, so the stricter one decides.
            Self::Inhibitor => first.min(second),
            Self::Reset | Self::Read => first.max(second),
        }
    }
}

/// An arc between a place and a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Arc {
    /// Its transition.
    pub transition: TransitionId,
    /// Its place.
    pub place: PlaceId,
    /// Its kind and direction.
    pub kind: ArcKind,
    /// 1 or more.
    pub weight: u64,
}

/// A Petri net without its marking.
///
/// Arcs may come in any order. Parallel arcs of one kind count as one arc: normal arcs with the sum of
/// their weights, inhibitor arcs with the least, and read or reset arcs with the greatest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Net {
    /// Leads to the file that the net came from.
    pub name: Text,
    /// Its places.
    pub places: Vec<Place>,
    /// Its transitions.
    pub transitions: Vec<Transition>,
    /// Its arcs.
    pub arcs: Vec<Arc>,
    /// For a result that was read back, the options that its labels have been through. A collection keeps none.
    pub label_options: Option<std::sync::Arc<LabelOptions>>,
}

impl Net {
    /// A net without nodes.
    pub fn new(name: impl Into<Text>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a place.
    #[inline(always)]
    pub fn add_place(&mut self, id: impl Into<Text>, label: impl Into<Text>, capacity: Option<u64>) -> PlaceId {
        self.places.push(Place { id: id.into(), label: label.into(), capacity });
        PlaceId(self.places.len() as u32 - 1)
    }

    /// Adds a transition.
    #[inline(always)]
    pub fn add_transition(&mut self, id: impl Into<Text>, label: impl Into<Text>) -> TransitionId {
        self.transitions.push(Transition { id: id.into(), label: label.into() });
        TransitionId(self.transitions.len() as u32 - 1)
    }

    /// Adds an arc.
    #[inline(always)]
    pub fn add_arc(&mut self, transition: TransitionId, place: PlaceId, kind: ArcKind, weight: u64) {
        self.arcs.push(Arc { transition, place, kind, weight });
    }

    /// Sorts the arcs by transition, place and kind, and joins parallel ones.
    pub fn merge_parallel_arcs(&mut self) {
        // Most files list the arcs transition by transition, and few belong to each.
        self.arcs.sort_unstable_by_key(|arc| arc.transition);
        for arcs in self.arcs.chunk_by_mut(|a, b| a.transition == b.transition) {
            let key = |arc: &Arc| u64::from(arc.place.0) << 8 | arc.kind as u64;
            if let [first, second] = *arcs {
                // Most transitions have two, in an order that is too random to branch on.
                let least = usize::from(key(&second) < key(&first));
                arcs.swap(0, least);
            } else {
                arcs.sort_unstable_by_key(key);
            }
        }
        self.arcs.dedup_by(|next, kept| {
            let parallel = (next.transition, next.place, next.kind) == (kept.transition, kept.place, kept.kind);
            if parallel {
                kept.weight = kept.kind.merge_weights(kept.weight, next.weight);
            }
            parallel
        });
    }

    /// Fails if an arc leads to no node, or a weight or capacity is 0. Only a net built by hand can.
    pub(crate) fn validate(&self) -> Result<()> {
        let invalid = |cause| Err(Error::Invalid { file: format!("net {:?}", self.name), line: None, cause });
        if let Some(place) = self.places.iter().find(|place| place.capacity == Some(0)) {
            return invalid(format!("place {:?} has a capacity of 0", place.id));
        }
        for arc in &self.arcs {
            if arc.transition.index() >= self.transitions.len() || arc.place.index() >= self.places.len() {
                return invalid("an arc leads to a node that the net does not have".into());
            }
            if arc.weight == 0 {
                let transition = &self.transitions[arc.transition.index()].id;
                return invalid(format!("an arc of transition {transition:?} has a weight of 0"));
            }
        }
        Ok(())
    }
}
