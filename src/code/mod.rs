//! Step 2: traversal. DFS codes, and the search for the minimal one.
//!
//! A code lists a subnet's transitions in some connected order, one [`Unit`] each: the
//! transition's type, and which of the places seen so far it joins. Places are never
//! numbered. They are named by their [`PlaceClass`], so twins cost nothing.

mod alphabet;
mod anchor;
mod automorphisms;
mod consulted;
mod contact;
mod contact_table;
mod decode;
mod graph;
mod minimal;
mod minimality;
mod refinement;
mod subnet;
mod symmetry;
mod unit;
mod walk;

pub(crate) use alphabet::{Alphabet, NodeType, Port, PortId, TypeId};
pub(crate) use anchor::Anchor;
pub(crate) use automorphisms::Automorphisms;
pub(crate) use contact::{Contact, Kind, LongContact, ShortContact};
pub(crate) use contact_table::ContactTable;
pub(crate) use decode::Decoder;
pub(crate) use graph::{Graph, GraphBuilder, Link, SmallGraph, Touch, Vertex};
pub(crate) use minimal::Traversal;
pub(crate) use minimality::{Minimality, MinimalityTest, Ties};
pub(crate) use refinement::{refine_until_stable, refined_colour};
pub(crate) use symmetry::{SwapSet, Symmetry, SymmetryFinder};
pub(crate) use unit::{Code, Join, OwnedUnit, PlaceClass, Unit};
pub(crate) use walk::Walk;
