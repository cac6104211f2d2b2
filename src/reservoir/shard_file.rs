//! A shard of a reservoir, as its readers see it.

use std::fs::{File, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use super::manifest::{Manifest, ManifestEntry};
use super::snapshot::Hold;
use crate::shard::{self, Bytes, Check, Excerpt, NetHeading, Shard, ShardFault, checksums_agree};
use crate::{Error, Result};

/// Some nets of a shard on disk, at first those that are alive. It has no descriptor or map of its own, so there may
/// be any number.
#[derive(Clone)]
pub(crate) struct ShardFile {
    file: Arc<ListedFile>,
    nets: Excerpt,
}

struct ListedFile {
    dir: Arc<Path>,
    listing: ManifestEntry,
    /// When the file had last been modified as it passed the full check.
    checked: OnceLock<SystemTime>,
    /// Keeps writers from removing it.
    _hold: Option<Arc<Hold>>,
}

impl ShardFile {
    pub(super) fn all(dir: &Path, manifest: &Manifest, hold: Option<Hold>) -> impl Iterator<Item = Self> {
        let dir = Arc::<Path>::from(dir);
        let hold = hold.map(Arc::new);
        manifest.shards.iter().map(move |listing| {
            let file = ListedFile {
                dir: dir.clone(),
                listing: listing.clone(),
                checked: OnceLock::new(),
                _hold: hold.clone(),
            };
            Self { file: Arc::new(file), nets: listing.nets.clone() }
        })
    }

    pub fn nets(&self) -> &Excerpt {
        &self.nets
    }

    /// The same file with other nets of it.
    pub fn showing(&self, nets: Excerpt) -> Self {
        Self { nets, ..self.clone() }
    }

    pub fn listing(&self) -> &ManifestEntry {
        &self.file.listing
    }

    /// Fails unless the file is there and has the right length.
    pub fn probe(&self) -> Result<()> {
        self.open(&self.path()).map(drop)
    }

    /// Maps the shard. It is checked in full the first time, and again if it has been modified since.
    pub fn load(&self) -> Result<Shard> {
        let path = self.path();
        let (file, metadata) = self.open(&path)?;
        let modified = metadata.modified().map_err(Error::io(&path))?;
        let check = if self.file.checked.get() == Some(&modified) { Check::Header } else { Check::Everything };
        let bytes = Bytes::map(&file, 0, metadata.len() as usize).map_err(Error::io(&path))?;
        let shard = Shard::load(bytes, check).map_err(|fault| fault.at(&path))?;
        self.confirm(shard.checksum(), shard.len())?;
        self.file.checked.get_or_init(|| modified);
        Ok(shard.showing(&self.nets))
    }

    /// Finds any damage by accident, sooner than [`Self::load`].
    pub fn check_checksums(&self) -> Result<()> {
        let path = self.path();
        let (file, metadata) = self.open(&path)?;
        let bytes = Bytes::map(&file, 0, metadata.len() as usize).map_err(Error::io(&path))?;
        let checksum = shard::check_checksums(&bytes).map_err(|fault| fault.at(&path))?;
        self.confirm(checksum, self.nets.stored())
    }

    /// What `pick` makes of the headings of the nets. They are not checked against a checksum.
    pub fn headings<T>(&self, pick: impl FnMut(NetHeading) -> Option<T>) -> Result<Vec<T>> {
        let path = self.path();
        let bytes = Bytes::map_lazily(&self.open(&path)?.0).map_err(Error::io(&path))?;
        let (checksum, headings) = shard::headings(&bytes).map_err(|fault| fault.at(&path))?;
        self.confirm(checksum, headings.len())?;
        let shown = headings.enumerate().filter(|&(position, _)| self.nets.contains(position));
        Ok(shown.map(|(_, heading)| heading).filter_map(pick).collect())
    }

    fn confirm(&self, checksum: u64, nets: usize) -> Result<()> {
        if checksums_agree(checksum, self.nets.checksum()) && nets == self.nets.stored() {
            return Ok(());
        }
        Err(ShardFault::Damaged("it is not the shard that the manifest lists").at(&self.path()))
    }

    fn path(&self) -> PathBuf {
        self.file.dir.join(self.listing().file_name())
    }

    fn open(&self, path: &Path) -> Result<(File, Metadata)> {
        let file = File::open(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound if self.is_delisted() => {
                Error::refused(&*self.file.dir, "the reservoir was replaced while it was being read")
            }
            ErrorKind::NotFound => ShardFault::Damaged("it is missing").at(path),
            _ => Error::io(path)(error),
        })?;
        let metadata = file.metadata().map_err(Error::io(path))?;
        if metadata.len() != self.listing().bytes {
            let cause = format!("it has {} bytes where the manifest lists {}", metadata.len(), self.listing().bytes);
            return Err(Error::Damaged { path: path.into(), cause });
        }
        Ok((file, metadata))
    }

    fn is_delisted(&self) -> bool {
        let own = self.listing().file_name();
        matches!(Manifest::read(&self.file.dir), Ok(Some(now)) if now.shard_names().all(|name| name != own))
    }
}

pub(super) fn nets_in(files: &[ShardFile]) -> u64 {
    files.iter().map(|file| file.nets.len() as u64).sum()
}

/// The distance at which a sample takes no more than `most` of `all`.
pub(super) fn sample_step(all: u64, most: u64) -> usize {
    all.div_ceil(most).max(1) as usize
}

/// What `pick` makes of up to `most` nets at even distances, each given by its shard and its position there.
pub(super) fn sample<T>(files: &[ShardFile], most: u64, pick: impl Fn(&Shard, usize) -> T) -> Result<Vec<T>> {
    let step = sample_step(nets_in(files), most);
    let mut sample = Vec::new();
    let mut next = 0;
    for file in files {
        let len = file.nets.len();
        if next < len {
            let shard = file.load()?;
            while next < len {
                sample.push(pick(&shard, next));
                next += step;
            }
        }
        next -= len;
    }
    Ok(sample)
}
