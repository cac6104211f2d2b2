//! Chooses what a report of bounded size holds: the first patterns, and the largest of the rest.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::net::Net;
use crate::output::Item;
use crate::pattern::{Occurrence, Pattern};

/// Patterns, and their nodes and arcs.
const FIRST: Budget = Budget { patterns: 4000, parts: 160_000 };
const LARGEST: Budget = Budget { patterns: 1000, parts: 60_000 };

/// The names and ids that all lists of containing nets may hold together, roughly.
const OCCURRENCE_WORDS: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
struct Budget {
    patterns: usize,
    parts: usize,
}

impl Budget {
    fn add(&mut self, item: Item<'_>) {
        *self = Self { patterns: self.patterns + 1, parts: self.parts + item.parts() };
    }

    fn remove(&mut self, item: Item<'_>) {
        *self = Self { patterns: self.patterns - 1, parts: self.parts - item.parts() };
    }

    /// A single pattern always fits.
    fn exceeds(self, limit: Self) -> bool {
        self.patterns > limit.patterns || (self.patterns > 1 && self.parts > limit.parts)
    }
}

/// An item that the report holds.
pub(super) struct Entry {
    number: u64,
    subject: Subject,
    /// As many of its containing nets as there is room for.
    pub occurrences: Option<Vec<Occurrence>>,
}

enum Subject {
    Net(Net),
    Pattern(Pattern),
}

impl Entry {
    fn of(item: Item<'_>, expected: u64) -> Self {
        let peers = expected.max(item.number).min((FIRST.patterns + LARGEST.patterns) as u64) as usize;
        let room = (OCCURRENCE_WORDS / peers / (item.net.transitions.len() + 1)).clamp(20, 2000);
        let occurrences = item.pattern.and_then(|pattern| pattern.occurrences.as_ref());
        let net = item.net.clone();
        Self {
            number: item.number,
            subject: match item.pattern {
                Some(&Pattern { id, support, .. }) => Subject::Pattern(Pattern { id, support, net, occurrences: None }),
                None => Subject::Net(net),
            },
            occurrences: occurrences.map(|all| all.iter().take(room).cloned().collect()),
        }
    }

    pub fn item(&self) -> Item<'_> {
        match &self.subject {
            Subject::Net(net) => Item { number: self.number, net, pattern: None },
            Subject::Pattern(pattern) => Item { number: self.number, net: &pattern.net, pattern: Some(pattern) },
        }
    }
}

/// Size, and then earliness: the least goes first.
type Worth = (usize, Reverse<u64>);

#[derive(Default)]
pub(super) struct Selection {
    pub first: Vec<Entry>,
    offered: Budget,
    largest: BTreeMap<Worth, Entry>,
    in_largest: Budget,
    /// The best that was dropped. Nothing below it may take its room.
    dropped: Option<Worth>,
}

impl Selection {
    /// `expected` is the number of items to come in all, or 0 if that is not known.
    pub fn offer(&mut self, item: Item<'_>, expected: u64) {
        self.offered.add(item);
        if !self.offered.exceeds(FIRST) {
            return self.first.push(Entry::of(item, expected));
        }
        let worth = (item.net.transitions.len(), Reverse(item.number));
        if Some(worth) < self.dropped {
            return;
        }
        self.largest.insert(worth, Entry::of(item, expected));
        self.in_largest.add(item);
        while self.in_largest.exceeds(LARGEST)
            && let Some((worth, entry)) = self.largest.pop_first()
        {
            self.in_largest.remove(entry.item());
            self.dropped = Some(worth);
        }
    }

    /// In the order in which they were offered.
    pub fn into_entries(self) -> Vec<Entry> {
        let mut entries = self.first;
        entries.extend(self.largest.into_values());
        entries.sort_by_key(|entry| entry.number);
        entries
    }
}
