//! The result of a search, before its occurrences have names.

use rayon::prelude::*;

use super::Searched;
use super::located::Located;
use super::namer::Namer;
use crate::Limit;
use crate::collection::Directory;
use crate::pattern::Pattern;

/// Like [`Searched`], but its occurrences are positions in the collection, which take a few bytes each.
#[derive(Default)]
pub struct SearchResults {
    pub(super) patterns: Vec<Pattern>,
    /// Where each pattern lies, if that was asked for.
    pub(super) located: Option<(Vec<Located>, Directory)>,
    /// The number of patterns that are left out.
    pub unfinished: u64,
    /// The limit that stopped the search, if any is left out.
    pub stopped_at: Option<Limit>,
}

impl SearchResults {
    /// The patterns whose figures are final, in the order given, without their occurrences.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    pub(crate) fn located(&self) -> Option<(&[Located], Namer<'_>)> {
        self.located.as_ref().map(|(located, directory)| (located.as_slice(), Namer::new(directory)))
    }

    pub(super) fn into_named(self) -> Searched {
        let Self { mut patterns, located, unfinished, stopped_at } = self;
        if let Some((located, directory)) = located {
            let namer = Namer::new(&directory);
            let name = |(pattern, located): (&mut Pattern, _)| pattern.occurrences = Some(namer.occurrences(&located));
            patterns.par_iter_mut().zip(located).for_each(name);
        }
        Searched { patterns, unfinished, stopped_at }
    }
}
