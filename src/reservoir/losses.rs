//! Keeps a sync from taking a fault, such as a missing mount or an overwritten file, for a removal.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::ShardFile;
use super::digest::plain_name;
use crate::{Control, Error, Result};

/// The names that a reservoir has before a sync and not after it.
pub(super) struct Losses<'a> {
    /// The shards that have them.
    released: Vec<&'a ShardFile>,
    /// Their hashes, sorted.
    gone: Vec<u64>,
    stored_names: usize,
}

impl<'a> Losses<'a> {
    /// The shards at the rising positions `released` leave `stored`, and `added` joins it.
    pub fn of(stored: &'a [ShardFile], released: &[usize], added: &[ShardFile], control: &Control) -> Result<Self> {
        let kept = stored.iter().enumerate().filter(|(position, _)| released.binary_search(position).is_err());
        let kept = name_hashes(kept.map(|(_, file)| file).collect(), control)?;
        let added = name_hashes(added.iter().collect(), control)?;
        let released: Vec<_> = released.iter().map(|&position| &stored[position]).collect();
        let mut gone = name_hashes(released.clone(), control)?;
        gone.retain(|name| kept.binary_search(name).is_err());
        let stored_names = kept.len() + gone.len();
        gone.retain(|name| added.binary_search(name).is_err());
        Ok(Self { released, gone, stored_names })
    }

    /// Fails if a name leads to one of the files or links that gave no net.
    pub fn refuse_barren(&self, barren: &[String]) -> Result<()> {
        if barren.is_empty() {
            return Ok(());
        }
        let barren: HashMap<_, _> = barren.iter().map(|path| (plain_name(path.as_bytes()), path)).collect();
        match self.find(|name| paths_in(name).find_map(|path| barren.get(path)))? {
            None => Ok(()),
            Some(path) => Err(Error::refused(
                Path::new(path),
                "it is still there, but no longer gives the nets that are stored for it, so nothing was changed: \
                 restore or remove it, or give --skip-invalid to drop them",
            )),
        }
    }

    /// Fails if a name leads to none of the `inputs`, as a JSON net's own does, and one of the `barren` may have held it.
    pub fn refuse_untraced(&self, barren: &[String], inputs: &[PathBuf]) -> Result<()> {
        let Some(suspect) = barren.iter().map(Path::new).find(|path| may_have_held_json(path)) else { return Ok(()) };
        let inputs = inputs.iter().map(|input| input.components().as_path().as_os_str().as_encoded_bytes());
        let inputs: HashSet<_> = inputs.map(plain_name).collect();
        let untraced = |name: &[u8]| {
            paths_in(name).all(|path| !inputs.contains(path)).then(|| String::from_utf8_lossy(name).into_owned())
        };
        let Some(name) = self.find(untraced)? else { return Ok(()) };
        let cause = format!(
            "it gives no net, and may have held {name:?}, which is stored and which the inputs lack, so nothing was \
             changed: restore it or move it away, or give --skip-invalid to drop the net"
        );
        Err(Error::refused(suspect, &cause))
    }

    /// Fails if they are more than half of the names in `dir`.
    pub fn refuse_most(&self, dir: &Path) -> Result<()> {
        if self.gone.len() * 2 <= self.stored_names {
            return Ok(());
        }
        let example = self.find(|name| Some(String::from_utf8_lossy(name).into_owned()))?.unwrap_or_default();
        let cause = format!(
            "the inputs lack {} of its {} names, such as {example:?}, so nothing was changed: \
             check that each INPUT is whole and spelt as before, or give --force to drop them",
            self.gone.len(),
            self.stored_names,
        );
        Err(Error::refused(dir, &cause))
    }

    /// The first thing that `pick` makes of a name.
    fn find<T>(&self, pick: impl Fn(&[u8]) -> Option<T>) -> Result<Option<T>> {
        for file in &self.released {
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
fn name_hashes(files: Vec<&ShardFile>, control: &Control) -> Result<Vec<u64>> {
    let of_shard = |file: &ShardFile| {
        control.check()?;
        file.headings(|heading| Some(xxh3_64(plain_name(heading.name))))
    };
    let mut hashes = files.into_par_iter().map(of_shard).collect::<Result<Vec<_>>>()?.concat();
    hashes.par_sort_unstable();
    hashes.dedup();
    Ok(hashes)
}
