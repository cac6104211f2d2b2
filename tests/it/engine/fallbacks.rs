//! Every way in which the engine gives up one method for another is taken, and changes no result.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use pspan::collection::Collection;
use pspan::generate::ProcessGenerator;
use pspan::mine::{Options, SearchOptions, Selection, Tuning, mine, search};
use pspan::net::{LabelMode, Labels};
use pspan::pattern::Pattern;
use pspan::{Control, Fallback, Phase, Progress};
use strum::IntoEnumIterator;

use super::brute::assert_exact;
use super::nets::for_seeds;
use super::{at_least, counting_tuning, drifting, in_small_shards};

/// Watches which ways some runs take.
#[derive(Default)]
pub struct Witness {
    fallbacks: Mutex<BTreeSet<Fallback>>,
    last_method: Mutex<Option<Phase>>,
}

impl Witness {
    pub fn control(self: &Arc<Self>, tuning: &'static Tuning) -> Control {
        Control::default().with_tuning(tuning).with_progress(self.clone())
    }

    pub fn mine(self: &Arc<Self>, nets: &Collection, options: &Options, tuning: &'static Tuning) -> Vec<Pattern> {
        mine(nets, options, &self.control(tuning)).unwrap().to_vec().unwrap()
    }

    pub fn fallbacks(&self) -> BTreeSet<Fallback> {
        self.fallbacks.lock().unwrap().clone()
    }

    /// Whether the last result came from counting.
    pub fn has_counted(&self) -> bool {
        *self.last_method.lock().unwrap() == Some(Phase::Counting)
    }
}

impl Progress for Witness {
    fn begin(&self, phase: Phase, _: Option<u64>) {
        if matches!(phase, Phase::Counting | Phase::Growing) {
            *self.last_method.lock().unwrap() = Some(phase);
        }
    }

    fn advance(&self, _: u64) {}

    fn fell_back(&self, fallback: Fallback) {
        self.fallbacks.lock().unwrap().insert(fallback);
    }
}

#[test]
fn every_fallback_is_taken_and_gives_the_exact_result() {
    let witness = Arc::new(Witness::default());
    for_seeds(40, |dice| {
        let nets = drifting(dice, 7);
        let collection = in_small_shards(&nets);
        let mut options = at_least(dice.pick(&[2, 3, 4, 6]));
        options.labels = dice.labels();
        options.selection = dice.pick(&[Selection::All, Selection::Closed]);
        let patterns = witness.mine(&collection, &options, &Tuning::EAGER);
        assert_exact(&nets, &options, &patterns);

        let mut tuning = *counting_tuning(dice);
        tuning.counting.most_rounds = dice.pick(&[1, 12]);
        tuning.counting.most_patterns = dice.pick(&[[3, 3], [3, 2000], [2000; 2], [2000; 2]]);
        tuning.counting.least_lone_share = dice.pick(&[0.0, 0.0, 0.0, 2.0]);
        tuning.counting.learnt_bytes = dice.pick(&[64, 1 << 20]);
        let tuning = Box::leak(Box::new(tuning));
        assert_eq!(witness.mine(&collection, &options, tuning), patterns);

        let given: Vec<_> = patterns.iter().map(|pattern| pattern.net.clone()).collect();
        let mut settings = SearchOptions::default();
        settings.labels = options.labels.clone();
        for tuning in [&Tuning::EAGER, tuning] {
            let found = search(&collection, &given, &settings, &witness.control(tuning)).unwrap();
            assert!(found.iter().map(|one| one.support).eq(patterns.iter().map(|one| one.support)));
        }
    });
    // Projection is tried only on many embeddings, and declined where they all stay different.
    let generator = ProcessGenerator::new(1);
    let collection = Collection::from_nets(&Vec::from_iter((0..300).map(|index| generator.net(index)))).unwrap();
    let mut options = at_least(100);
    options.labels = Labels::new(LabelMode::None);
    options.max_size = Some(5);
    let patterns = witness.mine(&collection, &options, &Tuning::FITTED);
    assert!(patterns == witness.mine(&collection, &options, &Tuning::EAGER));
    assert_eq!(witness.fallbacks(), Fallback::iter().collect());
}

#[test]
fn the_commonest_types_are_counted_beside_growth_and_change_no_result() {
    let times_taken = AtomicUsize::new(0);
    for_seeds(60, |dice| {
        let nets = drifting(dice, 7);
        let collection = in_small_shards(&nets);
        let mut options = at_least(dice.pick(&[2, 3]));
        options.labels = dice.labels();
        options.selection = dice.pick(&[Selection::All, Selection::Closed, Selection::Maximal]);
        options.max_size = dice.pick(&[None, None, Some(3)]);
        options.occurrences = dice.below(2) == 0;
        options.examples = dice.pick(&[None, Some(2)]);
        let mut tuning = dice.pick(&[Tuning::FITTED, Tuning::EAGER]);
        tuning.counting = counting_tuning(dice).counting;
        tuning.counting.most_patterns = [0, dice.pick(&[5, 20, 2000])];
        tuning.counting.common_share = dice.pick(&[0.3, 0.5]);
        let witness = Arc::new(Witness::default());
        let patterns = witness.mine(&collection, &options, Box::leak(Box::new(tuning)));
        assert_exact(&nets, &options, &patterns);
        assert_eq!(patterns, witness.mine(&collection, &options, &Tuning::FITTED));
        times_taken.fetch_add(witness.fallbacks().contains(&Fallback::CommonestAreCounted).into(), Relaxed);
    });
    assert!(times_taken.into_inner() >= 10);
}
