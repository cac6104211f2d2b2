//! What a reader hands back: nets, faults and warnings.

use super::fault::{Fault, Parsed};
use super::limits;
use crate::net::Net;

/// What reading a passage gave. A fault costs one net in JSON and gSpan, and the whole file elsewhere.
#[derive(Default)]
pub(crate) struct PassageOutcome {
    pub nets: Vec<Net>,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
    /// Each with how often it applies, and its first case.
    pub caveats: Vec<(Caveat, u64, Fault)>,
    /// Whether the fault is that well-formed XML holds something else than Petri nets.
    pub is_other_xml: bool,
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

    /// Takes the one net that `read` makes of a file. What it had to say of a net counts only if there is one.
    pub(super) fn add_file(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Net>) {
        let net = read(self);
        if net.is_err() {
            *self = Self::default();
        }
        self.add(net);
    }

    pub(super) fn note(&mut self, caveat: Caveat, case: impl FnOnce() -> Fault) {
        match self.caveats.iter_mut().find(|(known, ..)| *known == caveat) {
            Some((_, count, _)) => *count += 1,
            None => self.caveats.push((caveat, 1, case())),
        }
    }
}

/// A loss that is so common that a run gives one warning for all its cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caveat {
    DanglingFlow,
    Stoichiometry,
    SbmlPackage(&'static str),
    /// A net in the format of this name.
    UnreadFormat(&'static str),
    /// A member of a zip that cannot be opened.
    UnreadMember,
}

impl Caveat {
    /// What happened in `count` cases.
    pub fn describe(self, count: u64) -> String {
        let counted = |one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        let files = counted("file", "files");
        match self {
            Self::DanglingFlow => {
                format!("left out {} with an absent or unknown end", counted("sequence flow", "sequence flows"))
            }
            Self::Stoichiometry => {
                let stoichiometries = counted("stoichiometry that is", "stoichiometries that are");
                format!("took weight 1 for {stoichiometries} fractional, negative or computed")
            }
            Self::SbmlPackage(name) => format!("left out what the SBML package `{name}` holds in {files}"),
            Self::UnreadFormat(name) => format!("passed over {files} in the {name} format, which pspan does not read"),
            Self::UnreadMember => format!("passed over {files} in zip archives that pspan cannot unpack"),
        }
    }
}
