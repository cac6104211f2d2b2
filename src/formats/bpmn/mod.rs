//! BPMN 2.0: `diagram` reads the nodes and sequence flows of all processes, and `translate` makes a net of them.

mod diagram;
mod translate;

use super::caveat::Caveat;
use super::fault::Fault;
use super::outcome::{NoNet, PassageOutcome};
use super::passage::Passage;
use crate::net::Net;

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Result<Net, NoNet> {
    let diagram = diagram::read(passage, outcome)?;
    let net = translate::to_net(&diagram, passage)?;
    if net.transitions.is_empty() {
        return Err(NoNet::PassedOver(
            Caveat::NoTransition,
            Fault::new(diagram.offset, "the BPMN diagram has no process with an activity or event"),
        ));
    }
    Ok(net)
}
