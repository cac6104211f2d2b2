//! The kinds of warning that reading gives.

/// Something that was left out or assumed. A run gives one warning for all cases of a kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caveat {
    DanglingFlow,
    Choreography,
    /// A shape in Signavio's JSON that is no element of BPMN.
    UnknownStencil,
    Stoichiometry,
    SharedSpeciesLabel,
    SbmlPackage(&'static str),
    Probability,
    NoFlows,
    /// A graph that is read as undirected has an edge and its reverse.
    BothDirections,
    NoTransition,
    /// A model of Signavio that is not BPMN 2.0.
    OtherNotation,
    /// XML with an element `net` that is no Petri net.
    OtherXml,
    WebPage,
    /// A net in the format of this name.
    UnreadFormat(&'static str),
    /// A file that is compressed or archived by the method of this name.
    UnreadContainer(&'static str),
    /// A member of a zip that cannot be opened.
    UnreadMember,
    Reservoir,
    /// An earlier result.
    Patterns,
    DanglingLink,
}

impl Caveat {
    /// What happened in `count` cases.
    pub fn describe(self, count: u64) -> String {
        let counted = |one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        let (files, models) = (counted("file", "files"), counted("model", "models"));
        match self {
            Self::DanglingFlow => {
                format!("left out {} with an absent or unknown end", counted("sequence flow", "sequence flows"))
            }
            Self::Choreography => format!("left out {}", counted("choreography", "choreographies")),
            Self::UnknownStencil => format!("left out {} of an unknown kind", counted("shape", "shapes")),
            Self::Stoichiometry => {
                let stoichiometries = counted("stoichiometry that is", "stoichiometries that are");
                format!("took weight 1 for {stoichiometries} fractional, negative or computed")
            }
            Self::SharedSpeciesLabel => {
                format!("two species have one label (--sbml-labels compartments or ids tells them apart) in {models}")
            }
            Self::SbmlPackage(name) => format!("left out what the SBML package `{name}` holds in {files}"),
            Self::Probability => format!("took inscriptions between 0 and 1 for probabilities in {files}"),
            Self::NoFlows => format!("found no `.flows`, and so no arcs, in {files}"),
            Self::BothDirections => format!(
                "ignored directions (--directed keeps them) in {} with an edge in both directions",
                counted("graph", "graphs")
            ),
            Self::NoTransition => format!("passed over {models} with no transition"),
            Self::OtherNotation => format!("passed over {models} in another notation than BPMN 2.0"),
            Self::OtherXml => format!("passed over {files} of other XML than PNML"),
            Self::WebPage => format!("passed over {} named like a model", counted("HTML page", "HTML pages")),
            Self::UnreadFormat(name) => format!("passed over {files} in the {name} format, which pspan does not read"),
            Self::UnreadContainer(name) => format!("passed over {files} packed with {name}"),
            Self::UnreadMember => format!("passed over {files} in zip archives that pspan cannot unpack"),
            Self::Reservoir => format!("passed over {}", counted("reservoir", "reservoirs")),
            Self::Patterns => format!("passed over {files} of mined patterns"),
            Self::DanglingLink => format!("passed over {} to nowhere", counted("link", "links")),
        }
    }
}
