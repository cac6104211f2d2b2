//! BPMN 2.0: `diagram` reads the nodes and sequence flows of all processes, and `translate` makes a net of them.

mod diagram;
mod translate;

use super::fault::{Fault, Parsed};
use super::outcome::PassageOutcome;
use super::passage::Passage;
use crate::net::Net;

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Parsed<Net> {
    let diagram = diagram::read(passage, outcome)?;
    let net = translate::to_net(&diagram, passage)?;
    if net.transitions.is_empty() {
        return Err(Fault::new(diagram.offset, "the BPMN diagram has no process with an activity or event"));
    }
    Ok(net)
}
