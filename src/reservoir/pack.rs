//! From inputs to a reservoir.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::stored_nets::StoredNets;
use super::{Batch, IfExists, PackOptions, ReservoirSummary, ReservoirWriter, Sources, repeats, sync};
use crate::input::{Nets, ReadReport, is_clutter};
use crate::{Control, Error, Result};

const REPEATED: &str = "most of these nets are stored already, and would count twice, so nothing was changed: \
                        --skip-stored adds only the others, and --force adds all";

/// Stores the nets of `inputs` (files, folders, archives, reservoirs or `-`) in the reservoir `dir`.
///
/// On any error, `dir` stays as it was. Memory grows by some bytes for each file, and under
/// [`PackOptions::skip_stored`] and [`IfExists::Sync`] for each stored net.
pub fn pack(
    inputs: &[PathBuf],
    dir: impl AsRef<Path>,
    options: &PackOptions,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    write(inputs, dir.as_ref(), options.clone(), None, control)
}

/// As [`pack`] under [`IfExists::Sync`], and writes the nets that it adds, edits and removes to `changes`.
///
/// That is CSV with the columns `net` and `change`. It is flushed before the reservoir changes, and is void after an error.
pub fn sync_with_changes(
    inputs: &[PathBuf],
    dir: impl AsRef<Path>,
    options: &PackOptions,
    changes: &mut dyn Write,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    write(inputs, dir.as_ref(), PackOptions { if_exists: IfExists::Sync, ..options.clone() }, Some(changes), control)
}

fn write(
    inputs: &[PathBuf],
    dir: &Path,
    mut options: PackOptions,
    changes: Option<&mut dyn Write>,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    let is_top_up = options.skip_stored && options.if_exists == IfExists::Append;
    let inputs: Vec<_> = inputs.iter().filter(|input| !(is_top_up && holds_nothing(input, dir))).cloned().collect();
    let sources = Sources::of(&inputs)?;
    options.read.leave_out.push(dir.into());
    let writer = ReservoirWriter::open(dir, options.if_exists, options.shard_size)?;
    match options.if_exists {
        IfExists::Sync => sync::sync(sources, dir, writer, &options, changes, control),
        _ => add(sources, dir, writer, &options, control),
    }
}

fn add(
    sources: Sources,
    dir: &Path,
    mut writer: ReservoirWriter,
    options: &PackOptions,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    let stored = writer.stored();
    let index = options.skip_stored.then(|| StoredNets::index(&stored, control)).transpose()?;
    let prepare = |nets: Nets<'_>| {
        let Some(index) = &index else { return Batch::of(nets) };
        let mut nets = nets.collect();
        index.remove_from(&mut nets, control)?;
        Batch::new(&nets)
    };
    let listing = sources.list(&options.read, control, &mut |_| None)?;
    let (mut report, inventory) =
        sources.stream(listing, &options.read, control, prepare, |batch| writer.write(batch))?;
    // The reservoir may be one of them, and would keep its old shards for this reader.
    drop(sources);
    let staged = writer.finish(control)?;

    let added = staged.new_shards();
    if !stored.is_empty() && !added.is_empty() {
        let of_names = if options.skip_stored { None } else { repeats::of_names(&stored, &added, control)? };
        // Headings are quick to compare, so most appends get no further.
        let is_suspect = of_names.as_ref().is_some_and(|names| names.may_be_most);
        if is_suspect && !options.force && repeats::are_mostly_stored(&stored, &added, control)? {
            return Err(Error::refused(dir, REPEATED));
        }
        let warning = match of_names {
            None => repeats::of_contents(&stored, &added, control)?,
            Some(names) => Some(names.warning),
        };
        report.warnings.extend(warning.map(|warning| format!("{}: {warning}", dir.display())));
    }
    let summary = staged.commit(control)?;
    let files_read = inventory.opened.len() as u64;
    Ok((ReservoirSummary { already_stored: report.nets - summary.added, files_read, ..summary }, report))
}

/// Whether `path` is a folder with no more than `reservoir`, what is never opened, and folders like itself.
fn holds_nothing(path: &Path, reservoir: &Path) -> bool {
    let is_nothing = |entry: fs::DirEntry| {
        let Ok(kind) = entry.file_type() else { return false };
        is_clutter(&entry.file_name().to_string_lossy(), kind.is_dir())
            || kind.is_dir()
                && (same_file::is_same_file(entry.path(), reservoir).unwrap_or(false)
                    || holds_nothing(&entry.path(), reservoir))
    };
    path != Path::new("-")
        && fs::read_dir(path).is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(is_nothing)))
}
