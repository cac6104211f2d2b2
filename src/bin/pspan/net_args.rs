//! The options that choose nets by name.

use std::path::PathBuf;

use clap::ValueHint;
use pspan::collection::{Collection, NetNames};
use pspan::{Control, Result};

use crate::context::Context;

#[derive(clap::Args)]
pub struct NetArgs {
    /// Keep only the nets whose name, or its end after a /, matches; * also matches /. May be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    nets: Vec<String>,
    /// Keep only the nets that this file names: one a line, or in the CSV column `net`, as --where writes it
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Input")]
    nets_from: Option<PathBuf>,
}

impl NetArgs {
    /// Has `open` read the inputs, once the names are known to be good. Gives the positions of the chosen nets too,
    /// unless all are kept.
    pub fn choose(
        &self,
        open: impl FnOnce() -> Result<Collection>,
        control: &Control,
        context: &Context,
    ) -> Result<(Collection, Option<Vec<u64>>)> {
        let mut names = NetNames::default();
        self.nets.iter().try_for_each(|glob| names.add_glob(glob))?;
        self.nets_from.iter().try_for_each(|path| names.add_file(path, control))?;
        let collection = open()?;
        context.warn_of(collection.report());
        if self.nets.is_empty() && self.nets_from.is_none() {
            return Ok((collection, None));
        }
        let (positions, warning) = names.find(&collection, control)?;
        warning.iter().for_each(|warning| context.warn(warning));
        Ok((collection.only(&positions), Some(positions)))
    }
}
