//! The options that say how labels are compared.

use pspan::Result;
use pspan::net::{LabelMode, Labels};

use crate::options::one_of;

#[derive(clap::Args)]
pub struct LabelArgs {
    /// The nodes whose labels count
    #[arg(long = "labels", value_name = "MODE", default_value_t, help_heading = "Labels")]
    #[arg(value_parser = one_of::<LabelMode>(&["all", "transitions", "places", "none"]))]
    pub mode: LabelMode,
    /// Replace every match of REGEX in every label by TEXT, where $1 is a group; may be repeated
    #[arg(long, num_args = 2, value_names = ["REGEX", "TEXT"], allow_hyphen_values = true, help_heading = "Labels")]
    pub relabel: Vec<String>,
    /// Lower-case all labels, after --relabel
    #[arg(long, help_heading = "Labels")]
    pub ignore_case: bool,
}

impl LabelArgs {
    pub fn labels(&self) -> Result<Labels> {
        let labels = Labels::new(self.mode).ignore_case(self.ignore_case);
        self.relabel.as_chunks().0.iter().try_fold(labels, |labels, [regex, text]| labels.relabel(regex, text))
    }

    /// Whether labels are to be taken as they are stored.
    pub fn are_default(&self) -> bool {
        self.mode == LabelMode::All && self.relabel.is_empty() && !self.ignore_case
    }
}
