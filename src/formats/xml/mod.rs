//! The XML layer of the PNML, BPMN and SBML readers.

mod cursor;
mod entities;
mod namespace;

pub(super) use cursor::{Tag, XmlCursor};
pub(super) use namespace::NamespaceCursor;
