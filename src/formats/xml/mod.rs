//! The XML layer of the PNML, BPMN and SBML readers.

mod cursor;
mod entities;
mod namespace;

pub(super) use cursor::{Tag, XmlCursor, part_of};
pub(super) use namespace::NamespaceCursor;
