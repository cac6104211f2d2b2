//! Work stealing: each thread goes depth first through its own tasks, and takes others' oldest.
//!
//! Two things depart from that. *Heavy* tasks, which are cut into parts, wait on one stack and start only a
//! few at a time, so that memory does not grow with the threads. And a thread that has been at one branch
//! for long *parks* its tasks, so that cheap branches and those of high support do not starve behind it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use crossbeam::deque::{Stealer, Worker};
use crossbeam::utils::Backoff;

use crate::run::shares::Share;
use crate::util::per_thread::lock;
use crate::{Control, Error, Result};

/// The memory that parked tasks may keep alive, and what each is taken to hold at least.
const PARKED_BYTES: u64 = 1 << 25;
const TASK_BYTES: usize = 1 << 9;
/// Each thread keeps a branch of its own alive, so a tight memory limit leaves some of them idle.
const BYTES_A_THREAD: u64 = 32 << 20;
/// A further heavy task starts only while those under way have fewer parts than this for each thread.
const PARTS_A_THREAD: usize = 2;

pub(super) trait Schedulable: Send {
    /// The greatest support that can come of it.
    fn support(&self) -> u64;
    /// About how many parts it will be cut into. 0 unless it is heavy.
    fn parts(&self) -> usize;
    /// The memory that it keeps alive.
    fn bytes(&self) -> usize;
}

/// The tasks that follow from one task. In both lists, the last runs first.
pub(super) struct Next<T> {
    pub children: Vec<T>,
    /// Parts of this task. Idle threads join in on these before they begin anything else.
    pub parts: Vec<T>,
    /// The work of the task itself. It is counted and not timed, so that one thread always takes the same way.
    pub work: u64,
}

/// Why a run ended early, and the greatest support among the tasks that were left.
pub(super) struct Stop {
    pub error: Error,
    pub support: u64,
}

struct Scheduled<T> {
    task: T,
    /// The time of the tasks that led to it.
    chain: Duration,
    /// How often it, or one of those, was parked.
    turns: u32,
    /// Shared by all parts of a heavy task.
    ticket: Option<Arc<Ticket>>,
}

/// Counts a heavy task's parts as under way until it is dropped.
struct Ticket(Arc<AtomicUsize>, usize);

impl Drop for Ticket {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Ordering::SeqCst);
    }
}

/// By turns, then by falling support, then as they came.
type ParkingOrder = (u32, Reverse<u64>, u64);

/// The jobs that belong to no thread.
struct Waiting<T> {
    parts: Vec<Scheduled<T>>,
    heavy: Vec<Scheduled<T>>,
    /// Each with its share of `parked_bytes`.
    parked: BTreeMap<ParkingOrder, (Scheduled<T>, usize)>,
    parked_bytes: usize,
    arrivals: u64,
}

impl<T: Schedulable> Waiting<T> {
    fn park(&mut self, job: Scheduled<T>, bytes: usize) {
        self.arrivals += 1;
        self.parked_bytes += bytes;
        self.parked.insert((job.turns, Reverse(job.task.support()), self.arrivals), (job, bytes));
    }

    fn unpark(&mut self, most_turns: u32) -> Option<Scheduled<T>> {
        let (job, bytes) = self.parked.first_entry().filter(|first| first.key().0 <= most_turns)?.remove();
        self.parked_bytes -= bytes;
        Some(job)
    }
}

struct Pool<T> {
    waiting: Mutex<Waiting<T>>,
    stealers: Vec<Stealer<Scheduled<T>>>,
    parts_under_way: Arc<AtomicUsize>,
    most_parked_bytes: usize,
    /// The work for which a thread stays at one branch.
    turn: u64,
    /// Threads that hold a task or may be about to. When none does, all work is done.
    busy: AtomicUsize,
    stopped: AtomicBool,
    error: OnceLock<Error>,
    unfinished_support: AtomicU64,
    /// The tasks that were made, less those that ran. Each thread adds its own when it leaves.
    owed: AtomicI64,
}

/// Runs `tasks` and all that follow from them on the current pool, until the first error.
pub(super) fn run<T: Schedulable, S>(
    tasks: Vec<T>,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T, &mut Next<T>) -> Result<()> + Sync,
    control: &Control,
) -> Result<(), Stop> {
    let affordable = control.memory_limit().map_or(u64::MAX, |limit| (limit / BYTES_A_THREAD).max(2));
    let queues: Vec<_> = (0..affordable.min(rayon::current_num_threads() as u64)).map(|_| Worker::new_lifo()).collect();
    let owed = AtomicI64::new(tasks.len() as i64);
    let mut waiting =
        Waiting { parts: Vec::new(), heavy: Vec::new(), parked: BTreeMap::new(), parked_bytes: 0, arrivals: 0 };
    for job in tasks.into_iter().map(|task| Scheduled { task, chain: Duration::ZERO, turns: 0, ticket: None }) {
        if job.task.parts() > 0 { waiting.heavy.push(job) } else { waiting.park(job, 0) }
    }
    let pool = Pool {
        waiting: Mutex::new(waiting),
        stealers: queues.iter().map(Worker::stealer).collect(),
        parts_under_way: Arc::default(),
        most_parked_bytes: control.memory_share(Share::Parked).min(PARKED_BYTES) as usize,
        turn: control.tuning().growth.turn,
        busy: 0.into(),
        stopped: false.into(),
        error: OnceLock::new(),
        unfinished_support: 0.into(),
        owed,
    };
    rayon::scope(|scope| {
        for (index, queue) in queues.into_iter().enumerate() {
            let pool = &pool;
            let state = &state;
            let work = &work;
            scope.spawn(move |_| {
                let mut state = state();
                pool.serve(index, &queue, control, |task, next| work(&mut state, task, next));
            });
        }
    });
    let waiting = lock(&pool.waiting);
    let left = waiting.parts.iter().chain(&waiting.heavy).chain(waiting.parked.values().map(|(job, _)| job));
    let support = left.map(|job| job.task.support()).fold(pool.unfinished_support.into_inner(), u64::max);
    let lost = (pool.owed.into_inner() != 0).then(|| Error::Internal("growth has ended with tasks left".into()));
    pool.error.into_inner().or(lost).map_or(Ok(()), |error| Err(Stop { error, support }))
}

impl<T: Schedulable> Pool<T> {
    /// All that one thread does.
    fn serve(
        &self,
        index: usize,
        queue: &Worker<Scheduled<T>>,
        control: &Control,
        mut work: impl FnMut(T, &mut Next<T>) -> Result<()>,
    ) {
        let _stop_on_panic = StopOnPanic(&self.stopped);
        let mut next = Next { children: Vec::new(), parts: Vec::new(), work: 0 };
        let mut work_in_turn = 0;
        let mut owed = 0;
        self.busy.fetch_add(1, Ordering::SeqCst);
        while !self.stopped.load(Ordering::Relaxed) {
            let mut has_parked = false;
            if work_in_turn > self.turn {
                has_parked = self.park(queue);
                work_in_turn = 0;
            }
            let waited = || self.wait_for_job(index, has_parked).inspect(|_| work_in_turn = 0);
            let Some(Scheduled { task, mut chain, turns, ticket }) = queue.pop().or_else(waited) else { break };
            let support = task.support();
            let done = control.task(&mut chain, || work(task, &mut next));
            let length = queue.len() + next.children.len();
            let fits = |()| control.check_growth::<Scheduled<T>>(length, queue.len().next_power_of_two());
            if let Err(error) = done.and_then(fits) {
                // The task's support stands for its children's.
                next.children.clear();
                let _ = self.error.set(error);
                self.unfinished_support.fetch_max(support, Ordering::Relaxed);
                self.stopped.store(true, Ordering::Relaxed);
            }
            work_in_turn += std::mem::take(&mut next.work);
            owed += (next.children.len() + next.parts.len()) as i64 - 1;
            let mut heavy = Vec::new();
            for job in next.children.drain(..).map(|task| Scheduled { task, chain, turns, ticket: None }) {
                if job.task.parts() > 0 { heavy.push(job) } else { queue.push(job) }
            }
            if !heavy.is_empty() {
                // The first child has the most descendants. It waits for the others, and so is the last to need its parent.
                lock(&self.waiting).heavy.extend(heavy.into_iter().rev());
            }
            if !next.parts.is_empty() {
                let parts = next.parts.drain(..).map(|task| Scheduled { task, chain, turns, ticket: ticket.clone() });
                lock(&self.waiting).parts.extend(parts);
            }
        }
        self.owed.fetch_add(owed, Ordering::Relaxed);
        let left = std::iter::from_fn(|| queue.pop()).map(|job| job.task.support());
        self.unfinished_support.fetch_max(left.max().unwrap_or(0), Ordering::Relaxed);
    }

    /// Parks all of `queue` if there is room for what it keeps alive, and says whether it did.
    fn park(&self, queue: &Worker<Scheduled<T>>) -> bool {
        // Taking a vast queue out only to put it back would double it.
        if queue.len() * TASK_BYTES > self.most_parked_bytes {
            return false;
        }
        let jobs: Vec<_> = std::iter::from_fn(|| queue.pop()).collect();
        let Some(deepest) = jobs.iter().map(|job| job.task.bytes()).max() else { return false };
        let share = TASK_BYTES + deepest / jobs.len();
        let mut waiting = lock(&self.waiting);
        let has_room = waiting.parked_bytes + share * jobs.len() <= self.most_parked_bytes;
        if has_room {
            jobs.into_iter().for_each(|job| waiting.park(Scheduled { turns: job.turns + 1, ..job }, share));
        } else {
            jobs.into_iter().rev().for_each(|job| queue.push(job));
        }
        has_room
    }

    fn has_room_for_heavy(&self) -> bool {
        self.parts_under_way.load(Ordering::SeqCst) < PARTS_A_THREAD * self.stealers.len()
    }

    fn take(&self, thief: usize, has_parked: bool) -> Option<Scheduled<T>> {
        let (before, after) = self.stealers.split_at(thief);
        let steal = || after.iter().chain(before).find_map(|victim| victim.steal().success());
        let mut waiting = lock(&self.waiting);
        if let Some(job) = waiting.parts.pop().or_else(|| waiting.unpark(0)) {
            return Some(job);
        }
        if !waiting.heavy.is_empty() && self.has_room_for_heavy() {
            // Light tasks keep their heavy ancestors alive, and so go first.
            return (!has_parked).then(steal).flatten().or_else(|| {
                let job = waiting.heavy.pop()?;
                let parts = job.task.parts();
                self.parts_under_way.fetch_add(parts, Ordering::SeqCst);
                Some(Scheduled { ticket: Some(Arc::new(Ticket(Arc::clone(&self.parts_under_way), parts))), ..job })
            });
        }
        let parked = waiting.unpark(u32::MAX);
        drop(waiting);
        parked.or_else(steal)
    }

    fn has_jobs(&self) -> bool {
        !self.stealers.iter().all(Stealer::is_empty) || {
            let waiting = lock(&self.waiting);
            !waiting.parts.is_empty()
                || !waiting.parked.is_empty()
                || !waiting.heavy.is_empty() && self.has_room_for_heavy()
        }
    }

    /// Whoever queues a job or makes room for one looks for a job afterwards, so none is ever left behind.
    fn wait_for_job(&self, thief: usize, has_parked: bool) -> Option<Scheduled<T>> {
        let backoff = Backoff::new();
        loop {
            if let Some(job) = self.take(thief, has_parked) {
                return Some(job);
            }
            self.busy.fetch_sub(1, Ordering::SeqCst);
            while !self.has_jobs() {
                if self.stopped.load(Ordering::Relaxed) || self.busy.load(Ordering::SeqCst) == 0 {
                    return None;
                } else if backoff.is_completed() {
                    std::thread::sleep(Duration::from_micros(50));
                } else {
                    backoff.snooze();
                }
            }
            self.busy.fetch_add(1, Ordering::SeqCst);
        }
    }
}

/// Keeps the other threads from waiting for one that has died.
struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Ordering::Relaxed);
        }
    }
}
