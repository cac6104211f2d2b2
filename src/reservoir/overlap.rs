//! Notices a reservoir that repeats nets of the other inputs. Samples decide, so that little more than names is read.
//!
//! A shard that turns out damaged is left for its readers to report.

use std::path::Path;

use rayon::prelude::*;

use super::ShardFile;
use super::shard_file::{sample, sample_step};
use crate::input::repeats::NetHash;
use crate::net::{Net, Text};
use crate::shard::Shard;
use crate::{Control, Result};

/// So many nets of a reservoir are looked for in later ones, and so many namesakes in a shard are decoded.
const SAMPLED_NETS: u64 = 64;

/// Loading a shard checks all of it, so only so many of a reservoir are loaded.
const SAMPLED_SHARDS: usize = 2;

/// One for each reservoir that holds a net of an earlier one, or one of the `known` nets.
pub(super) fn warnings(
    reservoirs: &[(&Path, &[ShardFile])],
    mut known: Vec<NetHash>,
    control: &Control,
) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (position, &(path, files)) in reservoirs.iter().enumerate() {
        known.par_sort_unstable();
        if let Some(name) = find_known(files, &known, control)? {
            warnings.push(format!(
                "{}: it repeats nets of other inputs, such as {name:?}, by file name and content; they count twice",
                path.display()
            ));
        }
        if position + 1 < reservoirs.len() {
            for file in files.iter().step_by(sample_step(files.len() as u64, SAMPLED_SHARDS as u64)) {
                let hash = |shard: &Shard, position| NetHash::of(&shard.net(position));
                known.extend(sample(std::slice::from_ref(file), SAMPLED_NETS, hash).unwrap_or_default());
            }
        }
    }
    Ok(warnings)
}

/// `known` is sorted.
fn find_known(files: &[ShardFile], known: &[NetHash], control: &Control) -> Result<Option<Text>> {
    if known.is_empty() {
        return Ok(None);
    }
    let namesakes_in = |file: &ShardFile| {
        control.check()?;
        let mut positions = 0..;
        let namesakes = file.headings(|heading| {
            let hash = NetHash::of_heading(&heading);
            positions.next().filter(|_| known.binary_search_by_key(&hash, |net| net.heading).is_ok())
        });
        Ok(namesakes.unwrap_or_default())
    };
    let namesakes = files.par_iter().map(namesakes_in).collect::<Result<Vec<Vec<usize>>>>()?;
    let mut candidates =
        files.iter().zip(namesakes).filter(|(_, positions)| !positions.is_empty()).take(SAMPLED_SHARDS);
    let repeat_in = |(file, positions): (&ShardFile, Vec<usize>)| -> Option<Net> {
        let shard = file.load().ok()?;
        let sampled = positions.iter().step_by(sample_step(positions.len() as u64, SAMPLED_NETS));
        sampled.map(|&position| shard.net(position)).find(|net| known.binary_search(&NetHash::of(net)).is_ok())
    };
    Ok(candidates.find_map(repeat_in).map(|net| net.name))
}
