//! What a reader hands back: nets, faults and caveats.

use super::caveat::Caveat;
use super::fault::{Fault, Parsed};
use super::limits;
use crate::net::Net;

/// What reading a passage gave. A fault costs one net in JSON, CSV and gSpan, and the whole file elsewhere.
#[derive(Default)]
pub(crate) struct PassageOutcome {
    pub nets: Vec<Net>,
    pub faults: Vec<Fault>,
    /// Each with how often it applies, and its first case.
    pub caveats: Vec<(Caveat, u64, Fault)>,
    /// Why the file, which is sound, gives no net.
    pub no_net: Option<(Caveat, Fault)>,
}

/// Why a model gives no net.
pub(super) enum NoNet {
    Broken(Fault),
    /// It is sound, but empty or of another kind.
    PassedOver(Caveat, Fault),
}

impl From<Fault> for NoNet {
    fn from(fault: Fault) -> Self {
        Self::Broken(fault)
    }
}

impl PassageOutcome {
    /// Whether there are more faults than a run may skip.
    pub(super) fn is_hopeless(&self) -> bool {
        self.faults.len() > limits::SKIPPED
    }

    pub(super) fn add(&mut self, net: Parsed<Net>) {
        match net {
            Ok(net) => self.nets.push(net),
            Err(fault) => self.faults.push(fault),
        }
    }

    /// The outcome of reading one model. What `read` had to say of its net counts only if there is one.
    pub(super) fn of_model<E: Into<NoNet>>(read: impl FnOnce(&mut Self) -> Result<Net, E>) -> Self {
        let mut outcome = Self::default();
        match read(&mut outcome).map_err(Into::into) {
            Ok(net) => Self { nets: vec![net], ..outcome },
            Err(NoNet::Broken(fault)) => Self { faults: vec![fault], ..Self::default() },
            Err(NoNet::PassedOver(caveat, case)) => Self { no_net: Some((caveat, case)), ..Self::default() },
        }
    }

    pub(super) fn note(&mut self, caveat: Caveat, case: impl FnOnce() -> Fault) {
        self.note_many(caveat, 1, case);
    }

    pub(super) fn note_many(&mut self, caveat: Caveat, cases: u64, first: impl FnOnce() -> Fault) {
        match self.caveats.iter_mut().find(|(known, ..)| *known == caveat) {
            Some((_, count, _)) => *count += cases,
            None => self.caveats.push((caveat, cases, first())),
        }
    }
}
