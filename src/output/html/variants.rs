//! Hundreds of findings are often variants of a few: they contain a better finding, and add little to it.

use super::card::Card;
use crate::collection::Collection;
use crate::mine::{SearchOptions, search};
use crate::net::Net;
use crate::{Control, Result};

/// Findings are looked for this many at a time. Those that fold meanwhile need not be looked for at all.
const FINDINGS_AT_ONCE: usize = 32;

/// Makes each finding a variant of the best one of its side that it contains. The best `cards` come first.
pub(super) fn fold(cards: &mut [&mut Card], control: &Control) -> Result<()> {
    let mut open: Vec<_> = (0..cards.len()).filter(|&at| cards[at].side().is_some()).collect();
    let options = SearchOptions { occurrences: true, ..SearchOptions::default() };
    while !open.is_empty() {
        let named = |&at: &usize| Net { name: at.to_string().into(), ..cards[at].net.clone() };
        let nets: Vec<_> = open.iter().map(named).collect();
        let wanted = &nets[..nets.len().min(FINDINGS_AT_ONCE)];
        let found = search(&Collection::from_nets(&nets)?, wanted, &options, control)?;
        for (better, pattern) in open.drain(..wanted.len()).zip(found) {
            let holders = pattern.occurrences.into_iter().flatten().filter_map(|holder| holder.name.parse().ok());
            for worse in holders.filter(|&holder: &usize| holder > better) {
                if cards[worse].variant_of.is_none() && cards[worse].side() == cards[better].side() {
                    cards[worse].variant_of = Some(cards[better].number);
                }
            }
        }
        open.retain(|&at| cards[at].variant_of.is_none());
    }
    Ok(())
}
