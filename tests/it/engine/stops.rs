//! What is left when a run is stopped.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pspan::collection::Collection;
use pspan::mine::{Selection, Tuning, mine};
use pspan::{Control, Limit, Phase, Progress};

use super::nets::for_seeds;
use super::{at_least, counting_tuning, drifting};

/// Stops a run after so many tasks.
#[derive(Default)]
pub struct Fuse {
    tasks_left: AtomicI64,
    control: OnceLock<Control>,
}

impl Fuse {
    pub fn lit(tasks: i64, tuning: &'static Tuning) -> (Control, Arc<Self>) {
        let (fuse, control) = (Arc::new(Self { tasks_left: tasks.into(), ..Self::default() }), Control::default());
        fuse.control.get_or_init(|| control.clone());
        (control.with_tuning(tuning).with_progress(fuse.clone()), fuse)
    }
}

impl Progress for Fuse {
    fn begin(&self, _: Phase, _: Option<u64>) {}

    fn advance(&self, _: u64) {}

    fn times_tasks(&self) -> bool {
        true
    }

    fn task_done(&self, _: Duration, _: Duration) {
        if self.tasks_left.fetch_sub(1, Relaxed) == 0 {
            self.control.get().unwrap().stop_at(Limit::Time);
        }
    }
}

#[test]
fn a_stopped_run_has_every_pattern_from_complete_to_up_and_no_wrong_one() {
    let with_a_head = AtomicU64::new(0);
    for_seeds(60, |dice| {
        let collection = Collection::from_nets(&drifting(dice, 7)).unwrap();
        let mut options = at_least(dice.pick(&[1, 2, 3]));
        options.selection =
            dice.pick(&[Selection::All, Selection::All, Selection::Closed, Selection::Closed, Selection::Maximal]);
        let all = mine(&collection, &options, &Control::default()).unwrap().to_vec().unwrap();
        options.top = dice.pick(&[None, None, Some(3), Some(30)]);
        let top = options.top.map_or(usize::MAX, |top| top as usize);
        let tuning = [&Tuning::FITTED, &Tuning::EAGER, counting_tuning(dice)][dice.below(3)];
        let (control, fuse) = Fuse::lit(-1, tuning);
        mine(&collection, &options, &control).unwrap();
        let tasks = -fuse.tasks_left.load(Relaxed) as usize;

        for _ in 0..4 {
            let mined = mine(&collection, &options, &Fuse::lit(dice.below(tasks) as i64, tuning).0).unwrap();
            let (summary, patterns) = (mined.summary(), mined.to_vec().unwrap());
            let head = all
                .iter()
                .take(top)
                .take_while(|pattern| summary.complete_to.is_some_and(|least| pattern.support >= least));
            let head: Vec<_> = head.cloned().collect();
            assert!(patterns.starts_with(&head) && patterns.len() as u64 == summary.patterns, "{summary:?}");
            let mut rest = all.iter();
            assert!(patterns.iter().all(|pattern| rest.any(|known| known == pattern)), "{summary:?}");
            assert!(summary.stopped_at.is_some() || summary.complete_to == Some(summary.min_support));
            with_a_head.fetch_add(u64::from(summary.stopped_at.is_some() && !head.is_empty()), Relaxed);
        }
    });
    assert!(with_a_head.into_inner() > 0);
}
