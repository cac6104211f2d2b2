//! Tells the reservoirs among some inputs from the text.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::shard_file::nets_in;
use super::{ShardFile, folder, overlap};
use crate::input::{self, Inventory, KnownNets, Listing, Nets, ReadOptions, ReadReport};
use crate::shard::stream_nets;
use crate::{Control, Error, Phase, Result};

/// Holding a reservoir's shards against writers takes a descriptor, of which a process has few.
const MOST_HELD: usize = 64;

/// Inputs in the order that their nets come in.
///
/// All text is read in one go, where the first text input stands, so that a file reached twice counts once.
#[derive(Default)]
pub(crate) struct Sources {
    pub before: Vec<ShardFile>,
    pub text: Vec<PathBuf>,
    pub after: Vec<ShardFile>,
    /// Each reservoir, with the positions of its shards in `before` and `after` together.
    reservoirs: Vec<(PathBuf, Range<usize>)>,
}

impl Sources {
    pub fn of(inputs: &[PathBuf]) -> Result<Self> {
        let mut sources = Self::default();
        let mut seen = HashSet::new();
        for path in inputs {
            match folder::manifest_of(path)? {
                None => sources.text.push(path.clone()),
                Some((manifest, _)) if manifest.nets() == 0 => return Err(Error::NoNets { path: path.clone() }),
                Some((manifest, hold)) => {
                    if seen.insert(path.canonicalize().map_err(Error::io(path))?) {
                        let first = sources.before.len() + sources.after.len();
                        sources.reservoirs.push((path.clone(), first..first + manifest.shards.len()));
                        let files = if sources.text.is_empty() { &mut sources.before } else { &mut sources.after };
                        files.extend(ShardFile::all(path, &manifest, (seen.len() <= MOST_HELD).then_some(hold)));
                    }
                }
            }
        }
        Ok(sources)
    }

    /// Lets go of the reservoirs.
    pub(super) fn into_text(self) -> Vec<PathBuf> {
        self.text
    }

    /// The files of the text.
    pub fn list(&self, options: &ReadOptions, control: &Control, known: KnownNets<'_>) -> Result<Listing> {
        input::list(&self.text, &options.leave_out, control, known)
    }

    /// Like [`input::stream`], on the text alone. The report counts the nets of the reservoirs too.
    pub fn stream_text<T: Send>(
        &self,
        listing: Listing,
        options: &ReadOptions,
        control: &Control,
        prepare: impl Fn(Nets<'_>) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<(ReadReport, Inventory)> {
        let (mut report, mut inventory) = match self.text[..] {
            [] => Default::default(),
            _ => input::stream(&self.text, listing, options, control, prepare, consume)?,
        };
        report.nets += nets_in(&self.before) + nets_in(&self.after);
        let first_nets = std::mem::take(&mut inventory.first_nets);
        report.warnings.extend(overlap::warnings(&self.shards_by_reservoir(), first_nets, control)?);
        Ok((report, inventory))
    }

    fn shards_by_reservoir(&self) -> Vec<(&Path, &[ShardFile])> {
        let shards = |range: &Range<usize>| match range.start.checked_sub(self.before.len()) {
            None => &self.before[range.clone()],
            Some(first) => &self.after[first..][..range.len()],
        };
        self.reservoirs.iter().map(|(path, range)| (path.as_path(), shards(range))).collect()
    }

    /// Like [`input::stream`], on all inputs.
    pub fn stream<T: Send>(
        &self,
        listing: Listing,
        options: &ReadOptions,
        control: &Control,
        prepare: impl Fn(Nets<'_>) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<(ReadReport, Inventory)> {
        let stream_files = |files: &[ShardFile], consume: &mut (dyn FnMut(T) -> Result<()> + Send)| {
            if !files.is_empty() {
                control.begin(Phase::Scanning, Some(nets_in(files)));
            }
            stream_nets(files.iter().map(ShardFile::load), control, |_, nets| prepare(&mut nets.into_iter()), consume)
        };
        stream_files(&self.before, &mut consume)?;
        let read = self.stream_text(listing, options, control, &prepare, &mut consume)?;
        stream_files(&self.after, &mut consume)?;
        Ok(read)
    }
}
