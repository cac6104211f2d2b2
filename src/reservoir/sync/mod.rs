//! Makes a reservoir hold exactly the nets of its inputs, at the cost of what has changed.
//!
//! The [index](index) tells which files are as they were, and their nets stay unread. The nets of the other files
//! [claim](claims) the rest. What nobody claims is marked dead, and its shard stays until it is [compacted](compaction).

mod changes;
mod claims;
mod compaction;
mod index;
mod losses;
mod survey;

use std::io::Write;
use std::path::Path;

use fixedbitset::FixedBitSet;

pub(super) use index::FileIndex;

use super::manifest::{Manifest, index_name};
use super::shard_file::nets_in;
use super::staged::Staged;
use super::{PackOptions, ReservoirSummary, ReservoirWriter, ShardFile, Sources};
use crate::input::{Inventory, Nets, ReadReport};
use crate::{Control, Error, Result};
use claims::{Claims, DigestIndex, Offer};
use compaction::Compaction;
use index::{FileNumber, NO_FILE};
use losses::Losses;
use survey::Survey;

pub(super) fn sync(
    sources: Sources,
    dir: &Path,
    mut writer: ReservoirWriter,
    options: &PackOptions,
    changes: Option<&mut dyn Write>,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    let before = writer.stored();
    let old = FileIndex::read(dir, writer.manifest());
    let damaged_index = writer.manifest().index.filter(|_| old.is_none());
    let old = old.unwrap_or_default();
    let mut reading = InputsRead::of(&sources, &old, &before, &mut writer, options, control)?;
    // The reservoir may be one of them, and would keep its old shards for this reader.
    let inputs = sources.into_text();
    let mut staged = writer.finish(control)?;
    control.release_freed_memory();

    let after = showing(&before, |net| reading.stays[net]);
    let dropped = with_nets(showing(&before, |net| !reading.stays[net]));
    let added = staged.new_shards();
    if !dropped.is_empty() {
        let losses = Losses::of(&after, &dropped, &added, control)?;
        if !options.read.skip_invalid {
            let barren = &reading.inventory.barren_files;
            losses::refuse_barren(barren, &old, &reading.index)?;
            let unindexed = with_nets(showing(&before, |net| !reading.stays[net] && old.owner(net) == NO_FILE));
            losses.refuse_unindexed(&unindexed, barren, &inputs)?;
        }
        if !options.force {
            losses.refuse_most(&dropped, dir)?;
        }
    }
    drop(old);
    if let Some(out) = changes {
        changes::write(&dropped, &added, out)?;
    }
    if !dropped.is_empty() || !added.is_empty() {
        let compaction = Compaction { before: &before, after: &after, shard_size: options.shard_size };
        compact(&compaction, &mut staged, &mut reading.index.owners, control)?;
    }
    let present = staged.manifest.index.filter(|_| damaged_index.is_none());
    staged.manifest.index = Some(reading.index.write(&staged.transaction, present)?);

    let mut summary = staged.commit(control)?;
    summary.already_stored = nets_in(&after);
    summary.dropped = nets_in(&dropped);
    summary.files_read = reading.inventory.opened.len() as u64;
    reading.report.warnings.extend(damaged_index.map(|checksum| {
        let path = dir.join(index_name(checksum));
        format!("{}: the index of files was missing or damaged, so all files were read", path.display())
    }));
    Ok((summary, reading.report))
}

/// What the inputs have turned out to hold.
struct InputsRead {
    report: ReadReport,
    inventory: Inventory,
    /// For each stored net, whether the inputs still have it.
    stays: FixedBitSet,
    /// For the nets that stay, and then the added ones.
    index: FileIndex,
}

impl InputsRead {
    /// Reads the files that `old` cannot vouch for, and gives `writer` their nets that are not `stored`.
    fn of(
        sources: &Sources,
        old: &FileIndex,
        stored: &[ShardFile],
        writer: &mut ReservoirWriter,
        options: &PackOptions,
        control: &Control,
    ) -> Result<Self> {
        let stored_nets = nets_in(stored) as usize;
        let mut survey = Survey::new(old, &options.read);
        // Each step needs blocks of other sizes than the last has freed.
        control.release_freed_memory();
        let listing = sources.list(&options.read, control, &mut |file| survey.meet(file))?;
        let mut next = survey.finish(stored_nets);
        control.release_freed_memory();
        let mut stays = FixedBitSet::with_capacity(stored_nets);
        stays.extend((0..stored_nets).filter(|&net| next.index.owners[net] != NO_FILE));

        let digests = DigestIndex::of(&with_nets(showing(stored, |net| !stays[net])), stays.zeroes(), control)?;
        let mut claims = Claims::new(&digests);
        let prepare = |nets: Nets<'_>| Offer::new(nets, &digests);
        let consume = |offer| writer.write(claims.settle(offer)?);
        let (report, inventory) = sources.stream(listing, &options.read, control, prepare, consume)?;
        // A missing mount must not empty the reservoir, not even where bad inputs are skipped.
        if let Some(path) = inventory.barren_inputs.first() {
            return Err(Error::NoNets { path: path.clone() });
        }

        let packed = |files| std::iter::repeat_n(NO_FILE, nets_in(files) as usize);
        let offered = packed(&sources.before).chain(next.learn(&inventory)).chain(packed(&sources.after));
        let mut index = next.index;
        let mut claimed = claims.made.into_iter().peekable();
        let mut added = Vec::new();
        for (position, file) in offered.enumerate() {
            match claimed.next_if(|&(claimant, _)| claimant == position) {
                Some((_, net)) => {
                    stays.insert(net);
                    index.owners[net] = file;
                }
                None => added.push(file),
            }
        }
        index.owners = stays.ones().map(|net| index.owners[net]).chain(added).collect();
        Ok(Self { report, inventory, stays, index })
    }
}

/// Puts the compacted shards in the place of the stored ones, and `owners` in the new order of the nets.
fn compact(
    compaction: &Compaction<'_>,
    staged: &mut Staged,
    owners: &mut Vec<FileNumber>,
    control: &Control,
) -> Result<()> {
    let compacted = compaction.run(staged.manifest.next_number(), &staged.transaction, control)?;
    let mut of_added = owners.as_slice();
    let take = |file: &ShardFile| of_added.split_off(..file.nets().len()).expect("each net has an owner");
    let of_shards: Vec<_> = compaction.after.iter().map(take).collect();
    let sources = compacted.iter().flat_map(|shard| &shard.sources);
    *owners = sources.map(|&at| of_shards[at]).chain([of_added]).collect::<Vec<_>>().concat();

    let Manifest { shards, .. } = &mut staged.manifest;
    let replaced = ..std::mem::replace(&mut staged.stored, compacted.len());
    shards.splice(replaced, compacted.into_iter().map(|shard| shard.listing));
    Ok(())
}

/// The same files, with only the nets whose numbers among all `keeps` accepts.
fn showing(files: &[ShardFile], keeps: impl Fn(usize) -> bool) -> Vec<ShardFile> {
    let mut first = 0;
    let narrow = |file: &ShardFile| {
        let nets = file.nets().filtered(|net| keeps(first + net));
        first += file.nets().len();
        file.showing(nets)
    };
    files.iter().map(narrow).collect()
}

fn with_nets(mut files: Vec<ShardFile>) -> Vec<ShardFile> {
    files.retain(|file| file.nets().len() > 0);
    files
}
