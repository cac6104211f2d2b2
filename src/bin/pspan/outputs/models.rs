//! Models that an output would replace although the run is not given them by name.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use pspan::input::holds_nets;

use super::{identity, paths};
use crate::destination::landing_place;

/// Says which model `output` is, if it is one that the user meant to have read.
pub fn at_risk(output: &Path, arguments: &ArgMatches) -> Option<String> {
    let setting = match input_folder_of(output, arguments) {
        Some(folder) => format!("in the input folder {}", folder.display()),
        None if is_first_of_wildcard(output, arguments) => {
            "that seems to be the first of a wildcard (if it is not, put -o last)".into()
        }
        None => return None,
    };
    holds_nets(output).then(|| format!("a net {setting}"))
}

fn input_folder_of<'a>(output: &Path, arguments: &'a ArgMatches) -> Option<&'a PathBuf> {
    // A folder leads to what its links lead to, so the way that the path takes counts as well as where it ends.
    let ways = [landing_place(output), std::path::absolute(output).ok()];
    let folders = ways.iter().flatten().flat_map(|way| way.ancestors().skip(1).take_while(|up| !up.ends_with("..")));
    let folders: Vec<_> = folders.filter_map(identity).collect();
    let mut inputs = paths("inputs", arguments).chain(paths("patterns", arguments));
    inputs.find(|input| identity(input).is_some_and(|input| folders.contains(&input)))
}

/// The shell turns `-o m/*.pnml` into one output and further inputs, which follow it in the order of their names.
fn is_first_of_wildcard(output: &Path, arguments: &ArgMatches) -> bool {
    let placed = |id| {
        // Asking for the positions of an argument that the command lacks is a fault.
        let indices = paths(id, arguments).next().and_then(|_| arguments.indices_of(id));
        indices.into_iter().flatten().zip(paths(id, arguments))
    };
    let Some((index, _)) = placed("output").find(|&(_, path)| path == output) else { return false };
    let next = ["patterns", "inputs"].into_iter().find_map(|id| placed(id).find(|&(at, _)| at > index));
    next.is_some_and(|(at, next)| {
        let folded = |path: &Path| path.as_os_str().to_ascii_lowercase();
        let sorts_later = next.as_os_str() > output.as_os_str() || folded(next) > folded(output);
        at == index + 1 && sorts_later && next.parent() == output.parent() && next.extension() == output.extension()
    })
}
