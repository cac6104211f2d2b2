//! Tells by their names the files that are copies or earlier versions of others. They are never opened.

use foldhash::{HashMap, HashSet};

/// Signavio keeps this file beside the revisions of a model.
const MODEL_DESCRIPTION: &str = "model_meta.json";

/// Whether a file or folder is hidden or a backup. Trash, snapshots, version control and unfinished copies all are.
pub(crate) fn is_clutter(name: &str, is_folder: bool) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_backup =
        name.ends_with('~') || extension.eq_ignore_ascii_case("bak") || extension.eq_ignore_ascii_case("orig");
    name.starts_with('.')
        || name.starts_with("~$")
        || name == "__MACOSX"
        || name.eq_ignore_ascii_case("$RECYCLE.BIN")
        || is_backup && !is_folder
}

/// The same for a member of an archive, with the folders that it lies in.
pub(super) fn is_in_clutter(path: &str) -> bool {
    let parts = path.rsplit('/').filter(|part| !matches!(*part, "." | ".."));
    parts.enumerate().any(|(level, part)| is_clutter(part, level > 0))
}

/// The highest revision in each folder that holds a model of Signavio.
pub(super) struct Revisions<'a>(HashMap<&'a str, u64>);

impl<'a> Revisions<'a> {
    /// Outside of Signavio's own archives, numbered files may be different models, unless its description is there.
    pub fn among(paths: impl Iterator<Item = &'a str>, is_signavio_archive: bool) -> Self {
        let mut highest = HashMap::default();
        let mut described = HashSet::default();
        for (folder, name) in paths.map(split_folder) {
            if name == MODEL_DESCRIPTION {
                described.insert(folder);
            } else if let Some(number) = revision(name) {
                highest.entry(folder).and_modify(|known: &mut u64| *known = number.max(*known)).or_insert(number);
            }
        }
        highest.retain(|folder, _| is_signavio_archive || described.contains(folder));
        Self(highest)
    }

    pub fn is_superseded(&self, path: &str) -> bool {
        let (folder, name) = split_folder(path);
        revision(name).is_some_and(|number| self.0.get(folder).is_some_and(|&highest| number < highest))
    }
}

fn split_folder(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn revision(name: &str) -> Option<u64> {
    name.strip_prefix("model_")?.strip_suffix("_.json")?.parse().ok()
}
