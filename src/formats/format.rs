//! The formats that are read, and the reader of each.

use super::gspan::{self, GraphHeader};
use super::outcome::PassageOutcome;
use super::passage::Passage;
use super::signavio::table::Columns;
use super::{apt, bpmn, json, lola, pnml, sbml, signavio, tina, woflan};
use crate::net::label_options::SbmlLabels;

/// A way of writing nets down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputFormat {
    Pnml,
    Bpmn,
    /// Signavio's JSON of one diagram.
    Signavio,
    /// CSV with such JSON in each row.
    SignavioTable(Columns),
    Sbml,
    Lola,
    Woflan,
    Tina,
    Apt,
    Gspan(GraphHeader),
    /// JSON objects one after another: one a line, or pretty-printed.
    JsonObjects,
    JsonArray,
}

/// The options that decide which net a text stands for.
#[derive(Clone, Copy)]
pub(crate) struct FormatOptions {
    pub sbml_labels: SbmlLabels,
    pub directed: bool,
}

impl InputFormat {
    /// Whether its files are models of another kind, which are translated to nets.
    pub fn is_translated(self) -> bool {
        self.is_diagram() || self == Self::Sbml
    }

    /// Whether its models are BPMN diagrams, which may have a layout.
    pub fn is_diagram(self) -> bool {
        matches!(self, Self::Bpmn | Self::Signavio | Self::SignavioTable(_))
    }

    /// Whether a file can be cut between its nets and read in parts.
    pub fn is_divisible(self) -> bool {
        matches!(self, Self::Gspan(_) | Self::SignavioTable(_) | Self::JsonObjects | Self::JsonArray)
    }

    /// The last offset above 0 at which a net starts, in bytes that start a file or a part of one.
    pub fn last_boundary(self, bytes: &[u8], starts_file: bool) -> Option<usize> {
        match self {
            Self::Gspan(header) => header.last_boundary(bytes),
            Self::JsonObjects => json::objects::last_boundary(bytes),
            Self::JsonArray => json::array::last_boundary(bytes, starts_file),
            Self::SignavioTable(columns) => columns.last_boundary(bytes),
            _ => None,
        }
    }

    pub fn read(self, passage: Passage, options: FormatOptions) -> PassageOutcome {
        let mut outcome = PassageOutcome::default();
        match self {
            Self::Gspan(header) => gspan::read(passage, header, options.directed, &mut outcome),
            Self::JsonObjects => json::objects::read(passage, &mut outcome),
            Self::JsonArray => json::array::read(passage, &mut outcome),
            Self::Pnml => pnml::read(passage, &mut outcome),
            Self::Bpmn => return PassageOutcome::of_model(|outcome| bpmn::read(passage, outcome)),
            Self::Signavio => return signavio::read(passage),
            Self::SignavioTable(columns) => signavio::read_table(passage, columns, &mut outcome),
            Self::Sbml => return PassageOutcome::of_model(|outcome| sbml::read(passage, options.sbml_labels, outcome)),
            Self::Lola => outcome.add(lola::read(passage)),
            Self::Woflan => outcome.add(woflan::read(passage)),
            Self::Tina => outcome.add(tina::read(passage)),
            Self::Apt => return PassageOutcome::of_model(|outcome| apt::read(passage, outcome)),
        }
        outcome
    }
}
