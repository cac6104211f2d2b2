//! What holds of every summary.

use std::sync::Arc;
use std::time::Duration;

use pspan::collection::Collection;
use pspan::mine::{SearchOptions, search};
use pspan::{Control, Error, Limit, Limits, Phase, Progress};

use super::{checked, sequence, summarize, with_uses};
use crate::engine::nets::for_seeds;

#[test]
fn every_use_is_an_occurrence_no_two_overlap_and_ids_are_those_of_mining() {
    let found = std::cell::Cell::new(0);
    for_seeds(40, |dice| {
        let nets = dice.collection(12);
        let mut options = with_uses();
        (options.labels, options.min_size) = (dice.labels(), dice.pick(&[0, 0, 3, 5]));
        let (fragments, _) = checked(&nets, &options, &Control::default());
        found.set(found.get() + fragments.len());

        let wanted: Vec<_> = fragments.iter().map(|fragment| fragment.net.clone()).collect();
        let mut same_labels = SearchOptions::default();
        same_labels.labels = options.labels;
        let patterns = search(&Collection::from_nets(&nets).unwrap(), &wanted, &same_labels, &Control::default());
        for (fragment, pattern) in fragments.iter().zip(patterns.unwrap()) {
            assert!(pattern.id == fragment.id && pattern.support >= fragment.used_in);
        }
    });
    assert!(found.get() >= 30);
}

#[test]
fn top_and_examples_only_cut_the_lists() {
    let nets = [sequence("x", &["a b c"; 12].join(" ")), sequence("w", "a b c a b c z d e f y d e f")];
    let mut options = with_uses();
    let (mut fragments, coverage) = checked(&nets, &options, &Control::default());
    (options.top, options.examples) = (Some(1), Some(3));
    let cut = summarize(&nets, &options, &Control::default());
    assert!(fragments.len() > 1 && fragments[0].uses > 3);
    fragments[0].occurrences.as_mut().unwrap().truncate(3);
    assert_eq!((&cut.to_vec()[..], cut.coverage()), (&fragments[..1], &coverage));
}

#[test]
fn a_limit_leaves_a_valid_summary() {
    let nets: Vec<_> =
        (0..300).map(|at| sequence(&format!("n{at}"), &format!("a b c{} d e{}", at % 7, at % 11))).collect();
    for milliseconds in [0, 30] {
        let mut limits = Limits::default();
        limits.time = Some(Duration::from_millis(milliseconds));
        let control = Control::default().with_limits(limits);
        // However far the first run got, a later one meets the limit.
        while checked(&nets, &with_uses(), &control).1.stopped_at != Some(Limit::Time) {}
    }
}

#[test]
fn a_cancelled_run_has_no_result() {
    struct CancelsAtOnce(Control);
    impl Progress for CancelsAtOnce {
        fn begin(&self, _: Phase, _: Option<u64>) {
            self.0.cancel();
        }
        fn advance(&self, _: u64) {}
    }
    let control = Control::default();
    let control = control.clone().with_progress(Arc::new(CancelsAtOnce(control)));
    let collection = Collection::from_nets(&[sequence("n", "a b a b a b")]).unwrap();
    assert!(matches!(pspan::summarize::summarize(&collection, &with_uses(), &control), Err(Error::Cancelled)));
}
