//! The names of nets and the ids of their transitions, read in place as a pattern's occurrences are written.

use std::ops::Range;

use rayon::prelude::*;

use super::located::{Located, read_position};
use crate::collection::Directory;
use crate::net::Text;
use crate::pattern::{Occurrence, OccurrenceCount};
use crate::shard::{Names, NetIds};

/// A shard with more different ids has few that its nets share, and gets no table of them.
const MOST_PLAIN_IDS: usize = 1 << 10;
/// So many entries are looked up before the first is shown, so that their misses of the cache overlap.
const ENTRIES_AT_ONCE: usize = 64;

/// An [`Occurrence`] that borrows its text.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub name: &'a str,
    pub transitions: Ids<'a>,
    pub count: Option<OccurrenceCount>,
}

impl<'a> From<&'a Occurrence> for Entry<'a> {
    fn from(Occurrence { name, transitions, count }: &'a Occurrence) -> Self {
        Self { name, transitions: Ids::Named(transitions), count: *count }
    }
}

impl From<&Entry<'_>> for Occurrence {
    fn from(&Entry { name, transitions, count }: &Entry<'_>) -> Self {
        Self { name: name.into(), transitions: transitions.iter().map(Text::from).collect(), count }
    }
}

/// The ids of an occurrence's transitions.
#[derive(Clone, Copy)]
pub(crate) enum Ids<'a> {
    Named(&'a [Text]),
    Stored {
        /// Their positions in the net, each in `width` bytes.
        row: &'a [u8],
        width: usize,
        of_net: NetIds<'a>,
        /// The dictionary of the net's shard, or none of it.
        plain: &'a [PlainId],
    },
}

impl<'a> Ids<'a> {
    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<&'a str> {
        match *self {
            Self::Named(ids) => ids.get(at).map(Text::as_str),
            Self::Stored { row, width, of_net, .. } => {
                Some(of_net.get(read_position(row.get(at * width..(at + 1) * width)?)))
            }
        }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &'a str> {
        (0..).map_while(|at| self.get(at))
    }

    /// Appends them between two `quote`s if they are known to be [`PlainId`]s, and says whether they are.
    #[inline(always)]
    pub fn join_plain(&self, quote: &[u8], separator: &[u8], out: &mut Vec<u8>) -> bool {
        let Self::Stored { mut row, width, of_net, plain: plain @ [_, ..] } = *self else { return false };
        out.extend_from_slice(quote);
        while let Some(position) = row.split_off(..width) {
            let id = &plain[of_net.in_dictionary(read_position(position))];
            let end = out.len() + usize::from(id.len);
            out.extend_from_slice(&id.padded);
            out.truncate(end);
            out.extend_from_slice(separator);
        }
        out.truncate(out.len() - separator.len());
        out.extend_from_slice(quote);
        true
    }
}

/// A short id that every format writes as it is. Its padding lets it be copied in one move.
pub(crate) struct PlainId {
    padded: [u8; 16],
    len: u8,
}

impl PlainId {
    fn of(id: &str) -> Option<Self> {
        let mut padded = [0; 16];
        padded.get_mut(..id.len())?.copy_from_slice(id.as_bytes());
        let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        let is_plain = is_letter(padded[0]) && id.bytes().all(|byte| is_letter(byte) || b"-.:".contains(&byte));
        is_plain.then_some(Self { padded, len: id.len() as u8 })
    }

    /// All ids of the transitions in a shard's dictionary, or none.
    fn table(names: &Names<'_>) -> Vec<Self> {
        let ids = Some(names.transition_dictionary()).filter(|ids| ids.len() <= MOST_PLAIN_IDS);
        ids.and_then(|ids| ids.map(Self::of).collect()).unwrap_or_default()
    }
}

/// Serves the nets of one directory.
pub(crate) struct Namer<'a> {
    directory: &'a Directory,
    /// For each of its shards.
    shards: Vec<(Names<'a>, Vec<PlainId>)>,
}

impl<'a> Namer<'a> {
    pub(in crate::mine) fn new(directory: &'a Directory) -> Self {
        let names = directory.shards().iter().map(|shard| shard.names());
        Self { directory, shards: names.map(|names| (names, PlainId::table(&names))).collect() }
    }

    /// Shows `visit` the entries of a finished pattern in this range.
    #[inline]
    pub fn for_each(&self, located: &Located, range: Range<usize>, mut visit: impl FnMut(&Entry<'_>)) {
        let row_bytes = located.row_bytes();
        let width = row_bytes / located.code.len();
        let entry = |at: usize| {
            let rank = located.nets[at] as usize;
            let (shard, net) = self.directory.position(rank);
            let (names, plain) = &self.shards[shard];
            let row = &located.rows[at * row_bytes..][..row_bytes];
            Entry {
                name: self.directory.name(rank),
                transitions: Ids::Stored { row, width, of_net: names.transitions_of(net), plain },
                count: located.counts.get(at).copied().flatten(),
            }
        };
        let mut entries = Vec::new();
        for start in range.clone().step_by(ENTRIES_AT_ONCE) {
            entries.clear();
            entries.extend((start..range.end.min(start + ENTRIES_AT_ONCE)).map(entry));
            entries.iter().for_each(&mut visit);
        }
    }

    pub(in crate::mine) fn occurrences(&self, located: &Located) -> Vec<Occurrence> {
        const ENTRIES_A_TASK: usize = 1 << 10;
        let named = |start: usize| {
            let range = start..located.len().min(start + ENTRIES_A_TASK);
            let mut occurrences = Vec::with_capacity(range.len());
            self.for_each(located, range, |entry| occurrences.push(entry.into()));
            occurrences
        };
        (0..located.len()).into_par_iter().step_by(ENTRIES_A_TASK).flat_map_iter(named).collect()
    }
}
