//! The pool of threads, within what `ulimit` allows.

use std::io;
use std::num::NonZero;

use crate::{allocator, terminal};

/// Pages of a stack cost nothing until they are used, except under `ulimit`.
const STACK_BYTES: usize = 16 << 20;

/// What systems usually allow the main thread.
const MAIN_STACK_BYTES: usize = 8 << 20;

/// Stacks get one part in so many of a limit. Each thread also keeps pages of the heap to itself.
const STACK_SHARE: usize = 6;

/// From this many threads on, what the allocator keeps for each outweighs the data.
const MANY: usize = 8;

/// Starts the `wanted` threads, or one for each core, but no more than fit.
pub fn start(wanted: Option<usize>) -> io::Result<()> {
    // The pool would obey this by itself, but past the cap and the allocator's settings.
    let wanted =
        wanted.or_else(|| Some(std::env::var("RAYON_NUM_THREADS").ok()?.parse::<NonZero<usize>>().ok()?.get()));
    let for_stacks = allocator::address_space().map_or(usize::MAX, |limit| limit / STACK_SHARE);
    let most = (for_stacks / STACK_BYTES).max(1);
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let fewer = (wanted.unwrap_or_else(cores) > most).then_some(most);
    if let Some((wanted, most)) = wanted.zip(fewer) {
        terminal::say(format_args!("warning: ulimit leaves room for only {most} of the {wanted} threads"));
    }
    if fewer.or(wanted).unwrap_or_else(cores) >= MANY {
        allocator::save_memory();
    }
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(fewer.or(wanted).unwrap_or(0));
    // Under so tight a limit even one more stack may not fit, and the main thread has a larger one already.
    if for_stacks < MAIN_STACK_BYTES {
        pool = pool.use_current_thread();
    }
    pool.stack_size(STACK_BYTES.min(for_stacks)).build_global().map_err(io::Error::other)
}
