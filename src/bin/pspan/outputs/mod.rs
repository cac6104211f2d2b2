//! What a run is about to write, checked against what it reads before any work.
//!
//! It goes by the parsed arguments, so it covers every command: each path that is not an output is protected.

mod extensions;
mod models;

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use pspan::output::Format;
use pspan::{Error, Result, reservoir};
use serde::de::IgnoredAny;

use crate::destination::{holds_bytes, landing_place, partial_path};

/// The id and the flag of each argument that names an output.
const OUTPUTS: [(&str, &str); 4] =
    [("stats", "--stats"), ("changes", "--changes"), ("truth", "--truth"), ("output", "-o")];

/// The outputs of `command`. It is wrong usage if one would replace another, an input, a model among the
/// inputs or a part of a reservoir.
pub fn checked(command: &str, arguments: &ArgMatches) -> Result<Vec<PathBuf>> {
    let paths = |id: &str| paths(id, arguments);
    let mut outputs: Vec<_> = OUTPUTS.iter().flat_map(|&(id, flag)| paths(id).map(move |path| (flag, path))).collect();
    outputs.retain(|(_, path)| *path != Path::new("-"));
    let result = outputs.iter().find(|&&(flag, _)| flag == "-o").map(|&(_, path)| path);
    let may_be_partial = matches!(arguments.try_get_one("complete_only"), Ok(Some(false)));
    let partial = result.filter(|path| may_be_partial && holds_bytes(path)).map(|path| partial_path(path));
    outputs.extend(partial.iter().map(|path| ("the partial result", path)));
    let read = arguments.ids().map(clap::Id::as_str).filter(|id| OUTPUTS.iter().all(|(output, _)| output != id));
    let inputs: Vec<_> = read.flat_map(|id| paths(id).map(move |path| (id, path))).collect();

    for (position, &(flag, output)) in outputs.iter().enumerate() {
        let refuse = |victim: String| {
            Err(Error::Settings(format!("{flag} {} would replace {victim}: choose another path", output.display())))
        };
        if let Some(place) = landing_place(output) {
            let lands_there = |(_, other): &&(_, &PathBuf)| landing_place(other).as_ref() == Some(&place);
            if let Some((other, _)) = outputs[..position].iter().find(lands_there) {
                return Err(Error::Settings(format!("{other} and {flag} name the same file")));
            }
            if reservoir::is_part(&place) {
                return refuse("a part of a reservoir".into());
            }
        }
        let Some(target) = identity(output) else { continue };
        for &(id, input) in &inputs {
            let path = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
            if reservoir_parts(path).any(|part| identity(&part) == Some(target)) {
                return refuse(format!("a part of the reservoir {}", input.display()));
            }
            let is_at_risk = identity(path) == Some(target)
                && match (command, id) {
                    // They change a reservoir only if a flag says how.
                    ("pack" | "plant", _) if flag == "-o" && path.is_dir() => false,
                    ("convert", "inputs") if writes_json_lines(arguments, output) && holds_json_lines(output) => false,
                    _ => path.is_file() || reservoir_parts(path).next().is_some(),
                };
            if is_at_risk {
                return refuse(format!("{}, which the run reads", path.display()));
            }
        }
        // Given as an input too, it has passed the checks above.
        if inputs.iter().all(|(_, input)| identity(input) != Some(target))
            && let Some(model) = models::at_risk(output, arguments)
        {
            return refuse(model);
        }
    }
    result.map_or(Ok(()), |path| extensions::check(command, arguments, path))?;
    Ok(outputs.into_iter().map(|(_, path)| path.clone()).collect())
}

/// The values of the argument `id`, if the command has it and they are paths.
fn paths<'a>(id: &str, arguments: &'a ArgMatches) -> impl Iterator<Item = &'a PathBuf> + use<'a> {
    arguments.try_get_many(id).ok().flatten().into_iter().flatten()
}

/// Equal for all spellings of a path, and all links to it.
fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

/// They may be links, to files of any name.
fn reservoir_parts(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| reservoir::is_part(path))
}

fn writes_json_lines(arguments: &ArgMatches, output: &Path) -> bool {
    let format = arguments.get_one("format").copied().or_else(|| Format::of_path(output));
    format.is_none_or(|format| format == Format::Jsonl)
}

/// The extension cannot tell: a diagram in Signavio's JSON has the same one.
fn holds_json_lines(path: &Path) -> bool {
    const LONGEST_LINE: u64 = 1 << 28;
    let Some(file) = path.is_file().then(|| File::open(path).ok()).flatten() else { return false };
    let mut lines = BufReader::new(file.take(LONGEST_LINE)).lines().map_while(Result::ok);
    lines.find(|line| !line.trim().is_empty()).is_some_and(|line| {
        let fields = serde_json::from_str::<HashMap<String, IgnoredAny>>(line.trim_start_matches('\u{feff}'));
        fields.is_ok_and(|fields| fields.contains_key("transitions") || fields.contains_key("places"))
    })
}
