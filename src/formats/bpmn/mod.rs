//! BPMN 2.0: `xml` reads a file into a `diagram`, and `translate` makes a net of that.

pub(super) mod diagram;
mod translate;
mod xml;

pub(super) use self::translate::to_net;
pub(super) use self::xml::{node_kind, read};
