//! Keeps a sync from taking a fault, such as a missing mount or an overwritten file, for a removal.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::index::FileIndex;
use crate::input::{path_key, plain_name};
use crate::reservoir::ShardFile;
use crate::{Control, Error, Result};

const BARREN: &str = "it is still there, but no longer gives the nets that are stored for it, so nothing was changed: \
                      restore or remove it, or give --skip-invalid to drop them";

/// Fails if one of the `barren` files, members and links gave nets by the `old` index, and does not by the `new`.
pub(super) fn refuse_barren(barren: &[String], old: &FileIndex, new: &FileIndex) -> Result<()> {
    let keys: HashSet<_> = barren.iter().map(|path| path_key(path)).collect();
    let mut lost: HashSet<_> = old.paths_with_nets().filter(|key| keys.contains(key)).collect();
    // A zip may have two members of one name.
    new.containers.iter().for_each(|container| _ = lost.remove(&container.path));
    let culprit = barren.iter().find(|path| lost.contains(&path_key(path)));
    culprit.map_or(Ok(()), |path| Err(Error::refused(Path::new(path), BARREN)))
}

/// The names that a reservoir has before a sync and not after it.
pub(super) struct Losses {
    /// Their hashes, sorted.
    gone: Vec<u64>,
    stored_names: usize,
}

impl Losses {
    pub fn of(kept: &[ShardFile], dropped: &[ShardFile], added: &[ShardFile], control: &Control) -> Result<Self> {
        let kept = name_hashes(kept, control)?;
        let added = name_hashes(added, control)?;
        let mut gone = name_hashes(dropped, control)?;
        gone.retain(|name| kept.binary_search(name).is_err());
        let stored_names = kept.len() + gone.len();
        gone.retain(|name| added.binary_search(name).is_err());
        Ok(Self { gone, stored_names })
    }

    /// Stands in for [`refuse_barren`] where `dropped` nets were not stored by a sync, or their index is damaged.
    ///
    /// Most names lead to their file. One that leads to none of the `inputs` is a JSON net's own, and any JSON file
    /// may have held it.
    pub fn refuse_unindexed(&self, dropped: &[ShardFile], barren: &[String], inputs: &[PathBuf]) -> Result<()> {
        let by_name: HashMap<_, _> = barren.iter().map(|path| (plain_name(path.as_bytes()), path)).collect();
        if let Some(path) = self.find(dropped, |name| paths_in(name).find_map(|path| by_name.get(path)))? {
            return Err(Error::refused(Path::new(path), BARREN));
        }
        let Some(suspect) = barren.iter().map(Path::new).find(|path| may_have_held_json(path)) else { return Ok(()) };
        let inputs = inputs.iter().map(|input| input.components().as_path().as_os_str().as_encoded_bytes());
        let inputs: HashSet<_> = inputs.map(plain_name).collect();
        let untraced = |name: &[u8]| {
            paths_in(name).all(|path| !inputs.contains(path)).then(|| String::from_utf8_lossy(name).into_owned())
        };
        let Some(name) = self.find(dropped, untraced)? else { return Ok(()) };
        let cause = format!(
            "it gives no net, and may have held {name:?}, which is stored and which the inputs lack, so nothing was \
             changed: restore it or move it away, or give --skip-invalid to drop the net"
        );
        Err(Error::refused(suspect, &cause))
    }

    /// Fails if they are more than half of the names in `dir`.
    pub fn refuse_most(&self, dropped: &[ShardFile], dir: &Path) -> Result<()> {
        if self.gone.len() * 2 <= self.stored_names {
            return Ok(());
        }
        let example = self.find(dropped, |name| Some(String::from_utf8_lossy(name).into_owned()))?.unwrap_or_default();
        let cause = format!(
            "the inputs lack {} of its {} names, such as {example:?}, so nothing was changed: \
             check that each INPUT is whole and spelt as before, or give --force to drop them",
            self.gone.len(),
            self.stored_names,
        );
        Err(Error::refused(dir, &cause))
    }

    /// The first thing that `pick` makes of one of them in `files`.
    fn find<T>(&self, files: &[ShardFile], pick: impl Fn(&[u8]) -> Option<T>) -> Result<Option<T>> {
        for file in files {
            let is_gone = |name: &&[u8]| self.gone.binary_search(&xxh3_64(name)).is_ok();
            let picked = file.headings(|heading| Some(plain_name(heading.name)).filter(is_gone).and_then(&pick))?;
            if let Some(first) = picked.into_iter().next() {
                return Ok(Some(first));
            }
        }
        Ok(None)
    }
}

/// Each beginning of a name that may be the path of a folder, an archive or a file.
fn paths_in(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr3_iter(b'/', b'#', b':', name).chain([name.len()]).map(|end| &name[..end])
}

/// A compressed file has the extension before its last, and a link may have led to anything.
fn may_have_held_json(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    name.split('.').skip(1).any(|extension| ["json", "jsonl", "ndjson"].contains(&extension)) || path.is_symlink()
}

/// Sorted, and each once.
fn name_hashes(files: &[ShardFile], control: &Control) -> Result<Vec<u64>> {
    let of_shard = |file: &ShardFile| {
        control.check()?;
        file.headings(|heading| Some(xxh3_64(plain_name(heading.name))))
    };
    let mut hashes = files.par_iter().map(of_shard).collect::<Result<Vec<_>>>()?.concat();
    hashes.par_sort_unstable();
    hashes.dedup();
    Ok(hashes)
}
