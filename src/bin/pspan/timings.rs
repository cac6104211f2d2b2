//! `--timings`: where a run's time went, and how finely it was cut into parallel tasks.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pspan::{Phase, Progress};

use crate::terminal;

struct PhaseTimes {
    phase: Phase,
    began: Instant,
    tasks: u64,
    in_tasks: Duration,
    longest_task: Duration,
    longest_chain: Duration,
}

#[derive(Default)]
pub struct Timings(Mutex<Vec<PhaseTimes>>);

impl Timings {
    fn rows(&self) -> MutexGuard<'_, Vec<PhaseTimes>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn print(&self) {
        let rows = self.rows();
        terminal::say("phase         seconds      tasks   in tasks    longest      chain");
        let ends = rows.iter().skip(1).map(|row| row.began).chain([Instant::now()]);
        for (row, end) in rows.iter().zip(ends) {
            let [all, in_tasks, task, chain] =
                [end - row.began, row.in_tasks, row.longest_task, row.longest_chain].map(|time| time.as_secs_f64());
            let name = terminal::describe(row.phase).0;
            let tasks = row.tasks;
            terminal::say(format_args!(
                "{name:<10} {all:>10.4} {tasks:>10} {in_tasks:>10.4} {task:>10.4} {chain:>10.4}"
            ));
        }
    }
}

impl Progress for Timings {
    fn begin(&self, phase: Phase, _: Option<u64>) {
        let [in_tasks, longest_task, longest_chain] = [Duration::ZERO; 3];
        self.rows().push(PhaseTimes { phase, began: Instant::now(), tasks: 0, in_tasks, longest_task, longest_chain });
    }

    fn advance(&self, _: u64) {}

    fn times_tasks(&self) -> bool {
        true
    }

    fn task_done(&self, took: Duration, chain: Duration) {
        if let Some(row) = self.rows().last_mut() {
            row.tasks += 1;
            row.in_tasks += took;
            row.longest_task = row.longest_task.max(took);
            row.longest_chain = row.longest_chain.max(chain);
        }
    }
}
