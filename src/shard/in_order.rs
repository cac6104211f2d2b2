//! Parallel work whose results are used in order.

use std::collections::VecDeque;
use std::sync::Mutex;

use rayon::ScopeFifo;

use crate::per_thread::lock;
use crate::{Error, Result};

/// Jobs under way or waiting to be consumed, for each thread.
const JOBS_PER_THREAD: usize = 3;

/// Runs `work` on the pool and passes the results to `consume` in the order of `jobs`, up to the first error.
///
/// No thread ever waits for another: whoever finishes the oldest job consumes what is ready and
/// starts as many new jobs. So `work` and `consume` may use the pool themselves, whatever its size.
pub(crate) fn in_order<J: Send, T: Send>(
    mut jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let first: Vec<_> = jobs.by_ref().take(JOBS_PER_THREAD * rayon::current_num_threads()).collect();
    let turn = Turn { jobs: &mut jobs, consume: &mut consume, started: first.len() };
    let state = Mutex::new(State { turn: Some(turn), oldest: 0, results: VecDeque::new(), error: None });
    let line = Line { work: &work, state };
    rayon::scope_fifo(|scope| first.into_iter().enumerate().for_each(|(number, job)| line.start(scope, number, job)));
    lock(&line.state).error.take().map_or(Ok(()), Err)
}

/// What one thread at a time may do.
struct Turn<'a, J, T> {
    jobs: &'a mut (dyn Iterator<Item = J> + Send),
    consume: &'a mut (dyn FnMut(T) -> Result<()> + Send),
    started: usize,
}

struct State<'a, J, T> {
    /// Absent while a thread is consuming, and for good after an error.
    turn: Option<Turn<'a, J, T>>,
    /// The number of the job at the front of `results`.
    oldest: usize,
    results: VecDeque<Option<Result<T>>>,
    error: Option<Error>,
}

struct Line<'a, J, T> {
    work: &'a (dyn Fn(J) -> Result<T> + Sync),
    state: Mutex<State<'a, J, T>>,
}

impl<J: Send, T: Send> Line<'_, J, T> {
    fn start<'s>(&'s self, scope: &ScopeFifo<'s>, number: usize, job: J) {
        scope.spawn_fifo(move |scope| self.finish(scope, number, (self.work)(job)));
    }

    fn finish<'s>(&'s self, scope: &ScopeFifo<'s>, number: usize, result: Result<T>) {
        let mut state = lock(&self.state);
        let slot = number - state.oldest;
        if state.results.len() <= slot {
            state.results.resize_with(slot + 1, || None);
        }
        state.results[slot] = Some(result);
        let Some(mut turn) = state.turn.take() else { return };
        while let Some(result) = state.results.pop_front_if(|result| result.is_some()).flatten() {
            state.oldest += 1;
            drop(state);
            if let Err(error) = result.and_then(&mut *turn.consume) {
                lock(&self.state).error = Some(error);
                return;
            }
            if let Some(job) = turn.jobs.next() {
                self.start(scope, turn.started, job);
                turn.started += 1;
            }
            state = lock(&self.state);
        }
        state.turn = Some(turn);
    }
}
