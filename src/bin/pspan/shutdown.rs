//! Ends a run that cannot return by itself, and leaves no partial file.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use pspan::{Error, Limit};
use signal_hook::low_level;

use crate::interruption::Interruption;
use crate::{destination, status, terminal};

/// How long removing unfinished files may take. The next writer clears the rest.
const CLEANUP: Duration = Duration::from_millis(500);

/// How long the other threads get to stop, so that they leave the last of the memory alone.
const SETTLING: Duration = Duration::from_millis(200);

static ON_OUT_OF_MEMORY: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

pub fn interrupted(interruption: Interruption) -> ! {
    clean_up(CLEANUP, move || {
        terminal::say(Error::Cancelled);
        interruption.end_process()
    });
    interruption.end_process()
}

/// Has `action` called if the process ends for lack of memory.
pub fn on_out_of_memory(action: impl Fn() + Send + Sync + 'static) {
    ON_OUT_OF_MEMORY.get_or_init(|| Box::new(action));
}

/// For any thread whose allocation has failed. The first calls `make_room`.
pub fn out_of_memory(make_room: impl FnOnce()) -> ! {
    static BEGUN: AtomicBool = AtomicBool::new(false);
    // The record is synced to disk, and nobody is waiting at a keyboard.
    let patience = 10 * CLEANUP;
    if BEGUN.swap(true, Ordering::SeqCst) {
        thread::sleep(SETTLING + patience);
    } else {
        thread::sleep(SETTLING);
        make_room();
        clean_up(patience, || {
            terminal::say("warning: the system refused more memory, so the result was not written; raise its limit");
            terminal::say(format_args!("error: {}", Error::Limit(Limit::Memory)));
            ON_OUT_OF_MEMORY.get().into_iter().for_each(|action| action());
            low_level::exit(status::PARTIAL.into())
        });
    }
    low_level::exit(status::PARTIAL.into())
}

/// Works on a thread of its own, as the disk, the terminal or a lock may block. Returns after `patience`.
fn clean_up(patience: Duration, then: impl FnOnce() + Send + 'static) {
    let _ = thread::Builder::new().stack_size(256 << 10).spawn(move || {
        destination::abandon_all();
        pspan::reservoir::abandon_writers();
        then();
    });
    thread::sleep(patience);
}
