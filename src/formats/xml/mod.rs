//! The XML layer of the PNML, BPMN and SBML readers.

mod cursor;
mod entities;
mod vocabulary;

pub(super) use cursor::{Tag, Xml};
pub(super) use vocabulary::Vocabulary;
