//! Names for inputs, by which the Python package passes the keys of a dict.

use std::collections::HashMap;
use std::ops::Range;

use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::{Control, Result};

use crate::options::SourceArgs;

#[derive(clap::Args)]
pub struct InputNames {
    /// Name the nets of the input at this position, counted from 0, by NAME in place of its path
    #[arg(long, hide = true, value_name = "POSITION=NAME", value_parser = position_and_name)]
    input_name: Vec<(usize, String)>,
}

fn position_and_name(text: &str) -> Result<(usize, String), &'static str> {
    let parsed = text.split_once('=').and_then(|(position, name)| Some((position.parse().ok()?, name.into())));
    parsed.ok_or("give POSITION=NAME")
}

impl SourceArgs {
    /// Opens the inputs at these positions.
    pub fn open(&self, positions: Range<usize>, options: &ReadOptions, control: &Control) -> Result<Collection> {
        let names: HashMap<_, _> = self.names.input_name.iter().map(|(at, name)| (*at, name.as_str())).collect();
        if !names.keys().any(|at| positions.contains(at)) {
            return Collection::open(&self.inputs[positions], options, control).map_err(|error| self.advise(error));
        }
        let named: Vec<_> = positions.map(|at| (self.inputs[at].clone(), names.get(&at).copied())).collect();
        Collection::open_named(&named, options, control).map_err(|error| self.advise(error))
    }
}
