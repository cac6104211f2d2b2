//! The warning for an append that looks like a second try.

use std::path::Path;

use foldhash::HashSet;
use rayon::prelude::*;

use super::ShardFile;
use crate::net::Text;
use crate::{Control, Result};

/// Keeps the memory bounded, and the names within a core's cache.
const MOST_NAMES: usize = 1 << 14;

/// The first names that an append adds.
#[derive(Default)]
pub(super) struct AddedNames(HashSet<Box<[u8]>>);

impl AddedNames {
    pub fn extend(&mut self, names: &[Text]) {
        self.0.extend(names.iter().take(MOST_NAMES - self.0.len()).map(|name| name.as_bytes().into()));
    }

    /// Reads only the names in `stored`. A shard that is damaged there is left for its readers to report.
    pub fn warning(&self, dir: &Path, stored: &[ShardFile], control: &Control) -> Result<Option<String>> {
        let repeats = |file: &ShardFile| {
            control.check()?;
            Ok(file.headings(|heading| self.0.get(heading.name)).unwrap_or_default().into_iter().collect())
        };
        let union = |mut all: HashSet<_>, more: HashSet<_>| {
            all.extend(more);
            Ok(all)
        };
        let repeated: HashSet<_> = stored.par_iter().map(repeats).try_reduce(HashSet::default, union)?;
        Ok(repeated.iter().min().map(|first| {
            let at_least = if self.0.len() == MOST_NAMES { "at least " } else { "" };
            format!(
                "{}: {at_least}{} of the added names stood in the reservoir already, such as {:?}; \
                 a net that is stored twice counts twice, which --skip-stored prevents",
                dir.display(),
                repeated.len(),
                String::from_utf8_lossy(first),
            )
        }))
    }
}
