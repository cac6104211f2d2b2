//! Ends a run that cannot return by itself, and leaves no unfinished file.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use pspan::Limit;

use crate::ending::Ending;
use crate::limit_args::REFUSAL_REMEDY;
use crate::{destination, terminal};

/// How long cleaning up may take after a signal. The next writer clears the rest.
const AFTER_SIGNAL: Duration = Duration::from_millis(500);

/// How long it may take otherwise, with a record to be synced to disk.
pub const AFTER_FAILURE: Duration = Duration::from_secs(5);

/// How long the other threads get to stop, so that they leave the last of the memory alone.
const SETTLING: Duration = Duration::from_millis(200);

type LastAction = Box<dyn Fn(&Ending) + Send + Sync>;

static LAST_ACTION: OnceLock<LastAction> = OnceLock::new();

/// Has `action` called if the process is ended from here.
pub fn before_the_end(action: impl Fn(&Ending) + Send + Sync + 'static) {
    LAST_ACTION.get_or_init(|| Box::new(action));
}

/// Cleans up on a thread of its own, as the disk, the terminal or a lock may block.
pub fn end(ending: &Ending) -> ! {
    let own = ending.clone();
    let _ = thread::Builder::new().stack_size(256 << 10).spawn(move || {
        destination::abandon_all();
        pspan::reservoir::abandon_writers();
        if let Ending::Stopped(_) = own {
            terminal::say(format_args!(
                "warning: the system refused more memory, so the result was not written; {REFUSAL_REMEDY}"
            ));
        }
        own.report();
        LAST_ACTION.get().into_iter().for_each(|action| action(&own));
        own.end_process()
    });
    thread::sleep(if let Ending::Interrupted(_) = ending { AFTER_SIGNAL } else { AFTER_FAILURE });
    ending.end_process()
}

/// For any thread whose allocation has failed. The first calls `make_room`.
pub fn out_of_memory(make_room: impl FnOnce()) -> ! {
    static BEGUN: AtomicBool = AtomicBool::new(false);
    let ending = Ending::Stopped(Limit::Memory);
    if BEGUN.swap(true, Ordering::SeqCst) {
        thread::sleep(SETTLING + AFTER_FAILURE);
        ending.end_process();
    }
    thread::sleep(SETTLING);
    make_room();
    end(&ending)
}
