//! From text to nets: one reader a format. Nothing here touches a file.

mod apt;
mod bpmn;
mod builder;
mod caveat;
mod detect;
mod fault;
mod format;
mod gspan;
mod ids;
mod json;
pub(crate) mod layout;
pub(crate) mod limits;
mod lola;
mod outcome;
mod passage;
mod pnml;
mod sbml;
mod scanner;
mod signavio;
mod tina;
mod values;
mod woflan;
mod xml;

pub(crate) use caveat::Caveat;
pub(crate) use detect::{
    Content, HEAD, WEB_PAGE, advice_for, by_extension, detect, extension, holds_patterns, suggested_by_name,
};
pub(crate) use fault::Fault;
pub(crate) use format::{FormatOptions, InputFormat};
pub(crate) use passage::{Lines, Passage, count_lines};
