//! Counting a predicted tree, on samples that mislead.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pspan::collection::Collection;
use pspan::mine::{Options, SearchOptions, Selection, Tuning, search, search_rows};
use pspan::net::Net;
use pspan::pattern::Pattern;
use pspan::{Control, Phase, Progress};

use super::brute::{assert_exact, assert_occurrences, count_occurrences};
use super::nets::for_seeds;
use super::{at_least, counting_tuning, drifting, in_small_shards, parse};

/// The rounds of counting, and whether one of them was the last word.
#[derive(Default)]
struct Rounds {
    begun: AtomicU64,
    since_growth: AtomicU64,
}

impl Progress for Rounds {
    fn begin(&self, phase: Phase, _: Option<u64>) {
        self.begun.fetch_add(u64::from(phase == Phase::Counting), Relaxed);
        match phase {
            Phase::Counting => self.since_growth.store(1, Relaxed),
            Phase::Growing => self.since_growth.store(0, Relaxed),
            _ => {}
        }
    }

    fn advance(&self, _: u64) {}
}

/// The patterns, and the rounds that it took to count them. None if they were grown after all.
fn count(nets: &[Net], options: &Options, tuning: &'static Tuning) -> (Vec<Pattern>, Option<u64>) {
    let (collection, rounds) = (in_small_shards(nets), Arc::new(Rounds::default()));
    let control = Control::default().with_tuning(tuning).with_progress(rounds.clone());
    let patterns = pspan::mine::mine(&collection, options, &control).unwrap().to_vec().unwrap();
    (patterns, (rounds.since_growth.load(Relaxed) == 1).then(|| rounds.begun.load(Relaxed)))
}

#[test]
fn a_bad_sample_costs_rounds_and_never_a_pattern() {
    let by_rounds = [(); 4].map(|()| AtomicU64::new(0));
    for_seeds(80, |dice| {
        let nets = drifting(dice, 6);
        let mut options = at_least(dice.pick(&[2, 3, 3, 4, 6]));
        options.labels = dice.labels();
        options.selection = dice.pick(&[Selection::All, Selection::All, Selection::Closed, Selection::Maximal]);
        options.max_size = dice.pick(&[None, None, Some(2), Some(4)]);
        let (patterns, rounds) = count(&nets, &options, counting_tuning(dice));
        assert_exact(&nets, &options, &patterns);
        by_rounds[rounds.unwrap_or(0).min(3) as usize].fetch_add(1, Relaxed);
    });
    let by_rounds = by_rounds.map(AtomicU64::into_inner);
    assert!(by_rounds.iter().all(|&cases| cases > 0), "given up, and 1, 2 or more rounds: {by_rounds:?}");
}

#[test]
fn counted_patterns_name_the_nets_that_grown_ones_do() {
    for_seeds(25, |dice| {
        let mut nets = drifting(dice, 6);
        // So many that the first few by name are worth a look of their own.
        nets.extend(parse(&["lonely()"; 200]));
        let copies: Vec<_> = nets[..dice.pick(&[0, 5])].iter().cycle().take(200).cloned().collect();
        nets.extend(copies);
        let mut options = at_least(dice.pick(&[3, 40]));
        (options.occurrences, options.examples) = (true, dice.pick(&[None, Some(1), Some(2)]));
        options.top = dice.pick(&[None, Some(7)]);
        assert_eq!(count(&nets, &options, counting_tuning(dice)).0, count(&nets, &options, &Tuning::FITTED).0);
    });
}

#[test]
fn one_huge_net_among_small_ones_is_matched_and_the_rest_are_walked() {
    let hub: String = (0..3000).map(|branch| format!("a(-hub,+#{branch}) b(-#{branch}) ")).collect();
    let mut nets = parse(&["a(-hub,+#1) a(-hub,+#2) b(-#1) b(-#2)"; 40]);
    nets.insert(17, hub.parse().unwrap());
    nets[17].name = "huge".into();
    let mut tuning = Tuning::CHUNKED;
    tuning.counting.chunk_nets = 100;
    let mut options = at_least(30);
    options.occurrences = true;
    let (patterns, rounds) = count(&nets, &options, Box::leak(Box::new(tuning)));
    assert_eq!(patterns.iter().map(|pattern| pattern.support).collect::<Vec<_>>(), [41; 6]);
    assert!(rounds.is_some());
    assert_occurrences(&nets, &options, &patterns[0]);
}

#[test]
fn rows_and_supports_of_given_patterns_are_those_of_plain_enumeration() {
    for_seeds(30, |dice| {
        let nets = drifting(dice, 6);
        let all = count(&nets[..3], &at_least(1), &Tuning::FITTED).0;
        let given: Vec<_> = (0..6).map(|_| dice.pick(&all).net).collect();
        let (collection, mut options) = (Collection::from_nets(&nets).unwrap(), SearchOptions::default());
        let control = Control::default().with_tuning(counting_tuning(dice));
        let supports: Vec<_> =
            search(&collection, &given, &options, &control).unwrap().iter().map(|one| one.support).collect();
        options.count_occurrences = dice.below(2) == 0;
        let mut rows = Vec::new();
        search_rows(&collection, &given, &options, &control, |some| {
            rows.extend(some.iter().map(|row| row.patterns.clone()));
            Ok(())
        })
        .unwrap();

        let most = if options.count_occurrences { u64::MAX } else { 1 };
        let row = |net| (0..).zip(&given).map(move |(at, one)| (at, count_occurrences(net, one).min(most)));
        let expected: Vec<Vec<_>> = nets.iter().map(|net| row(net).filter(|&(_, count)| count > 0).collect()).collect();
        assert_eq!(rows, expected);
        let holders = |at| expected.iter().filter(|row| row.iter().any(|&(pattern, _)| pattern == at)).count() as u64;
        assert_eq!(supports, (0..6).map(holders).collect::<Vec<_>>());
    });
}
