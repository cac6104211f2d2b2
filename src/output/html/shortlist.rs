//! Chooses what a report of bounded size holds: the first patterns, and the largest of the rest.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::card::Card;
use crate::output::Item;

/// Patterns, and their nodes and arcs.
const FIRST: PartQuota = PartQuota { patterns: 4000, parts: 160_000 };
const LARGEST: PartQuota = PartQuota { patterns: 1000, parts: 60_000 };

/// The names and ids that all lists of containing nets may hold together, roughly.
const OCCURRENCE_WORDS: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
struct PartQuota {
    patterns: usize,
    parts: usize,
}

impl PartQuota {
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

fn card(item: Item<'_>, expected: u64) -> Card {
    let peers = expected.max(item.number).min((FIRST.patterns + LARGEST.patterns) as u64) as usize;
    Card::of(item, (OCCURRENCE_WORDS / peers / (item.size() + 1)).clamp(20, 2000))
}

/// Size, and then earliness: the least goes first.
type Priority = (usize, Reverse<u64>);

#[derive(Default)]
pub(super) struct Shortlist {
    pub first: Vec<Card>,
    offered: PartQuota,
    largest: BTreeMap<Priority, Card>,
    in_largest: PartQuota,
    /// The best that was dropped. Nothing below it may take its room.
    dropped: Option<Priority>,
}

impl Shortlist {
    /// `expected` is the number of items to come in all, or 0 if that is not known.
    pub fn offer(&mut self, item: Item<'_>, expected: u64) {
        self.offered.add(item);
        if !self.offered.exceeds(FIRST) {
            return self.first.push(card(item, expected));
        }
        let priority = (item.size(), Reverse(item.number));
        if Some(priority) < self.dropped {
            return;
        }
        self.largest.insert(priority, card(item, expected));
        self.in_largest.add(item);
        while self.in_largest.exceeds(LARGEST)
            && let Some((priority, dropped)) = self.largest.pop_first()
        {
            self.in_largest.remove(dropped.item());
            self.dropped = Some(priority);
        }
    }

    /// In the order in which they were offered.
    pub fn cards(&self) -> Vec<&Card> {
        let mut cards: Vec<_> = self.first.iter().chain(self.largest.values()).collect();
        cards.sort_by_key(|card| card.number);
        cards
    }

    /// Likewise.
    pub fn cards_mut(&mut self) -> Vec<&mut Card> {
        let mut cards: Vec<_> = self.first.iter_mut().chain(self.largest.values_mut()).collect();
        cards.sort_by_key(|card| card.number);
        cards
    }
}
