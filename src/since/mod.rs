//! The patterns whose support has changed since an earlier run.
//!
//! ```
//! use pspan::collection::Collection;
//! use pspan::mine::Options;
//! use pspan::since::{self, EarlierList};
//! use pspan::{Control, MinSupport};
//!
//! # let scratch = tempfile::NamedTempFile::new()?;
//! # let yesterday = scratch.path();
//! let (options, control) = (Options::new(MinSupport::nets(2)), Control::default());
//! let collection = Collection::from_nets(&["a(-p)".parse()?, "a(-p)".parse()?])?;
//! let earlier = EarlierList::read(yesterday, &control)?;
//! let (changes, _) = since::mine(earlier, &collection, &options, &control)?;
//! assert_eq!((changes[0].before, changes[0].now), (None, Some(2)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod earlier;

use std::cmp::Reverse;
use std::sync::Arc;

use foldhash::HashMap;

pub use earlier::EarlierList;

use crate::collection::Collection;
use crate::mine::{self, MineSummary, Mined, Options, SearchOptions, Selection};
use crate::net::Net;
use crate::pattern::Pattern;
use crate::{Control, Error, Result};

/// A pattern of either list whose supports differ.
///
/// In a list that lacks it, it has the greatest support of the patterns that contain it. So a pattern that has only
/// become closed, or ceased to be, is no change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// With the later support that is known, and its occurrences now.
    pub pattern: Pattern,
    /// Its earlier support, unless that was below the threshold.
    pub before: Option<u64>,
    /// Its support now, likewise.
    pub now: Option<u64>,
}

impl Change {
    /// How far the support has risen or fallen. One that is not known counts as 0.
    pub fn difference(&self) -> u64 {
        self.before.unwrap_or(0).abs_diff(self.now.unwrap_or(0))
    }
}

/// Fails if a pattern may leave the list of such a run while its support stays.
#[doc(hidden)]
pub fn validate(options: &Options) -> Result<()> {
    if options.selection == Selection::Maximal || options.top.is_some() {
        return Err(Error::Settings(
            "--since takes neither --maximal nor --top, as they hide patterns whose support it needs: use --closed"
                .into(),
        ));
    }
    Ok(())
}

/// Mines with the `options` of the earlier run, and gives the changes by falling difference, then falling size, then id.
///
/// The summary is that of the whole list. After a limit, only the changes that are certain are given.
pub fn mine(
    earlier: EarlierList,
    collection: &Collection,
    options: &Options,
    control: &Control,
) -> Result<(Vec<Change>, MineSummary)> {
    mine_with(|options| mine::mine(collection, options, control), earlier, collection, options, control)
}

/// As [`mine()`], where `miner` does the mining, as a cluster can.
#[doc(hidden)]
pub fn mine_with<'a>(
    miner: impl FnOnce(&Options) -> Result<Mined<'a>>,
    earlier: EarlierList,
    collection: &Collection,
    options: &Options,
    control: &Control,
) -> Result<(Vec<Change>, MineSummary)> {
    validate(options)?;
    // Few patterns change, so only those are located.
    let mut bare = options.clone();
    bare.occurrences = false;
    bare.examples = None;
    let mined = miner(&bare)?;
    let summary = mined.summary().clone();
    let control = &control.without_limits();
    let mut changes = differences(earlier.patterns, mined.to_vec()?, &summary, control)?;
    changes.sort_unstable_by_key(|change| (Reverse((change.difference(), change.pattern.size())), change.pattern.id));
    if options.occurrences || options.examples.is_some() {
        locate(&mut changes, collection, options, control)?;
    }
    Ok((changes, summary))
}

fn differences(
    earlier: Vec<Pattern>,
    present: Vec<Pattern>,
    summary: &MineSummary,
    control: &Control,
) -> Result<Vec<Change>> {
    let supports_before = supports_in(&earlier, &present, control)?;
    let supports_now = supports_in(&present, &earlier, control)?;
    let listed: foldhash::HashSet<_> = present.iter().map(|pattern| pattern.id).collect();
    // A partial list may lack the pattern, or the one that has its support.
    let is_certain =
        |now: Option<u64>| summary.stopped_at.is_none() || summary.complete_to.is_some_and(|to| now >= Some(to));

    let of_present = present.into_iter().zip(supports_before);
    let of_present = of_present.map(|(pattern, before)| Change { before, now: Some(pattern.support), pattern });
    let unlisted = earlier
        .into_iter()
        .zip(supports_now)
        .filter(|(pattern, now)| !listed.contains(&pattern.id) && is_certain(*now));
    let of_earlier = unlisted.map(|(pattern, now)| Change {
        before: Some(pattern.support),
        now,
        pattern: Pattern { support: now.unwrap_or(pattern.support), ..pattern },
    });
    Ok(of_present.chain(of_earlier).filter(|change| change.before != change.now).collect())
}

/// For each of `patterns`, its support in `list`, or else the greatest of those there that contain it.
fn supports_in(list: &[Pattern], patterns: &[Pattern], control: &Control) -> Result<Vec<Option<u64>>> {
    let by_id: HashMap<_, _> = list.iter().map(|pattern| (pattern.id, pattern.support)).collect();
    let mut supports: Vec<_> = patterns.iter().map(|pattern| by_id.get(&pattern.id).copied()).collect();
    let lacking: Vec<_> = (0..patterns.len()).filter(|&at| supports[at].is_none()).collect();
    let Some(least_size) = lacking.iter().map(|&at| patterns[at].size()).min() else { return Ok(supports) };
    let larger: Vec<_> = list.iter().filter(|pattern| pattern.size() > least_size).collect();
    if larger.is_empty() {
        return Ok(supports);
    }
    let hosts = Collection::from_nets(&Vec::from_iter(larger.iter().map(|pattern| pattern.net.clone())))?;
    let sought: Vec<_> = lacking.iter().map(|&at| patterns[at].net.clone()).collect();
    let mut larger = larger.into_iter();
    mine::search_rows(&hosts, &sought, &SearchOptions::default(), control, |rows| {
        for (row, host) in rows.iter().zip(&mut larger) {
            for &(held, _) in &row.patterns {
                let support = &mut supports[lacking[held as usize]];
                *support = Some(host.support).max(*support);
            }
        }
        Ok(())
    })?;
    Ok(supports)
}

fn locate(changes: &mut [Change], collection: &Collection, options: &Options, control: &Control) -> Result<()> {
    if changes.is_empty() {
        return Ok(());
    }
    // With label options of its own, a pattern is not rewritten a second time.
    let as_mined = |change: &Change| Net { label_options: Some(Arc::default()), ..change.pattern.net.clone() };
    let nets: Vec<_> = changes.iter().map(as_mined).collect();
    let search = SearchOptions {
        labels: options.labels.clone(),
        occurrences: true,
        examples: options.examples,
        count_occurrences: false,
    };
    for (change, found) in changes.iter_mut().zip(mine::search(collection, &nets, &search, control)?) {
        change.pattern.occurrences = found.occurrences;
    }
    Ok(())
}
