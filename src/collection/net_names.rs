//! Finding nets by their names.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use foldhash::{HashMap, HashSet};
use glob::Pattern;
use rayon::prelude::*;

use super::{Collection, Directory};
use crate::labels::Sheet;
use crate::net::{Text, tidy};
use crate::{Control, Error, Result};

/// Room for ten million long names.
pub(crate) const MOST_TABLE_BYTES: u64 = 1 << 30;

/// Names and globs. Each stands for the nets whose name, or its end after a `/`, it matches.
///
/// ```
/// use pspan::collection::{Collection, NetNames};
/// use pspan::{Control, net::Net};
///
/// let collection = Collection::from_nets(&["old/a", "new/a", "new/b"].map(Net::new))?;
/// let mut names = NetNames::default();
/// names.add_glob("new/*")?;
/// let (positions, _warning) = names.find(&collection, &Control::default())?;
/// assert_eq!(collection.only(&positions).len(), 2);
/// # Ok::<(), pspan::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct NetNames {
    /// All that was added, once and in order.
    given: Vec<Text>,
    /// The position there of each.
    by_name: HashMap<Text, usize>,
    globs: Vec<(Pattern, usize)>,
}

impl NetNames {
    /// Adds a name in which no character is special.
    pub fn add_name(&mut self, name: &str) {
        self.position(name);
    }

    /// Adds a glob with `*`, which also matches `/`, `?` and `[…]`. It matches its own text too.
    pub fn add_glob(&mut self, glob: &str) -> Result<()> {
        let position = self.position(glob);
        if glob.contains(['*', '?', '[']) {
            let refuse = |error: glob::PatternError| Error::Settings(format!("{glob:?} is no glob: {}", error.msg));
            self.globs.push((Pattern::new(&self.given[position]).map_err(refuse)?, position));
        }
        Ok(())
    }

    /// Adds the names in a file: one a line, or a CSV table with the column `net`. Fails if there is none.
    pub fn add_file(&mut self, path: &Path, control: &Control) -> Result<()> {
        let mut is_empty = true;
        Sheet::read_list(path, "net", MOST_TABLE_BYTES, control, |name| {
            self.add_name(name);
            is_empty = false;
        })?;
        if is_empty {
            let cause = "it names no net: give one name a line, or a CSV table with the column net".into();
            return Err(Error::Invalid { file: path.display().to_string(), line: None, cause });
        }
        Ok(())
    }

    fn position(&mut self, name: &str) -> usize {
        *self.by_name.entry(name_key(name)).or_insert_with_key(|name| {
            self.given.push(name.clone());
            self.given.len() - 1
        })
    }

    /// The rising positions of the nets that match, and a warning if a name or glob matches none. Fails if all do.
    pub fn find(&self, collection: &Collection, control: &Control) -> Result<(Vec<u64>, Option<String>)> {
        let has_net: Vec<_> = self.given.iter().map(|_| AtomicBool::new(false)).collect();
        let matches = |name: &str| {
            let mut is_match = false;
            for ending in endings(&tidy(name)) {
                let globs = self.globs.iter().filter(|(glob, _)| glob.matches(ending)).map(|(_, position)| position);
                for &position in self.by_name.get(ending).into_iter().chain(globs) {
                    has_net[position].store(true, Relaxed);
                    is_match = true;
                }
            }
            is_match
        };
        let mut positions = collection.positions_by_name(control, matches)?;
        let namesakes = self.namesakes(collection, control)?;
        let ranks = (0..namesakes.len()).filter(|&rank| matches(namesakes.name(rank)));
        positions.extend(ranks.map(|rank| namesakes.number(rank as u32)));
        positions.sort_unstable();
        positions.dedup();

        let idle: Vec<_> = self.given.iter().zip(has_net).filter(|(_, has_net)| !has_net.load(Relaxed)).collect();
        let complaint = match idle[..] {
            [] => None,
            [(only, _)] => Some(format!("no net matches {only:?}")),
            [(first, _), ..] => Some(format!("no net matches {first:?}, or {} more of the names", idle.len() - 1)),
        };
        if !positions.is_empty() {
            return Ok((positions, complaint));
        }
        let mut cause = complaint.unwrap_or_else(|| "no name is given".into());
        if !collection.is_empty() {
            cause += &format!("; nets have names such as {:?}", collection.name_of(0)?);
        }
        Err(Error::Invalid { file: "the choice of nets".into(), line: None, cause })
    }

    /// Results number the nets of one name, as in `a (2)`. These are the nets that such a name may mean.
    fn namesakes(&self, collection: &Collection, control: &Control) -> Result<Directory> {
        let stems: HashSet<_> =
            self.given.iter().filter_map(|name| Some(name.strip_suffix(')')?.rsplit_once(" (")?.0)).collect();
        if stems.is_empty() {
            return Ok(Directory::default());
        }
        let has_stem = |name: &str| endings(&tidy(name)).any(|ending| stems.contains(ending));
        let numbers: Vec<_> = collection.positions_by_name(control, has_stem)?.iter().map(|&net| net as u32).collect();
        Directory::holding(collection, &numbers, control)
    }
}

/// A given name as it is looked up.
pub(crate) fn name_key(given: &str) -> Text {
    tidy(given.trim_start_matches("./"))
}

/// The name, and what follows each `/` in it, the longest first.
pub(crate) fn endings(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |rest| Some(rest.split_once('/')?.1))
}

impl Collection {
    /// In the order of the collection.
    pub(crate) fn map_names<T: Send>(&self, control: &Control, map: impl Fn(&str) -> T + Sync) -> Result<Vec<T>> {
        let of_shard = |index| {
            control.check()?;
            let shard = self.shard(index)?;
            let names = shard.names();
            Ok((0..shard.len()).map(|net| map(names.net(net))).collect::<Vec<_>>())
        };
        let shards: Vec<_> = (0..self.shard_count()).into_par_iter().map(of_shard).collect::<Result<_>>()?;
        Ok(shards.into_iter().flatten().collect())
    }

    fn positions_by_name(&self, control: &Control, keeps: impl Fn(&str) -> bool + Sync) -> Result<Vec<u64>> {
        Ok((0..).zip(self.map_names(control, keeps)?).filter_map(|(net, is_kept)| is_kept.then_some(net)).collect())
    }

    pub(crate) fn name_of(&self, mut net: usize) -> Result<Text> {
        let mut shard = 0;
        while net >= self.shard_len(shard) {
            net -= self.shard_len(shard);
            shard += 1;
        }
        Ok(self.shard(shard)?.names().net(net).into())
    }
}
