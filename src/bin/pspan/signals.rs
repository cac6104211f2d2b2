//! Stops a run within a second of a signal, wherever it is.

use std::io;
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread;
use std::time::Duration;

use libc::c_int;
use pspan::Control;
use signal_hook::consts::{SIGBUS, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use crate::{destination, terminal};

/// How long a cancelled run has to return by itself. It cannot if it is blocked on a pipe.
const GRACE: Duration = Duration::from_millis(300);

/// How long removing unfinished files may take after that. The next writer clears the rest.
const CLEANUP: Duration = Duration::from_millis(500);

/// 0 until a signal comes.
static STATUS: AtomicU8 = AtomicU8::new(0);

/// 128 plus the signal, once one has asked the run to stop.
pub fn exit_status() -> Option<u8> {
    Some(STATUS.load(Ordering::SeqCst)).filter(|&status| status != 0)
}

/// Cancels `control` on SIGINT, SIGTERM or SIGHUP, and ends the process if that does not.
pub fn watch(control: &Control) -> io::Result<()> {
    // SAFETY: ignoring a signal installs no code. A write past `ulimit -f` now fails like any other.
    unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
    // SAFETY: the handler calls only `write` and `_exit`, which are async-signal-safe.
    unsafe { low_level::register(SIGBUS, report_lost_map) }?;

    let stoppers = if is_ignored(SIGHUP) { &[SIGINT, SIGTERM][..] } else { &[SIGINT, SIGTERM, SIGHUP] };
    let mut signals = Signals::new(stoppers)?;
    for &signal in stoppers {
        // At once, and not on the thread below: the same signal may end the program that feeds
        // pspan, and the input that it cuts short must not be committed.
        let control = control.clone();
        let cancel = move || {
            STATUS.store(128 + signal as u8, Ordering::SeqCst);
            control.cancel();
        };
        // SAFETY: the handler only stores to two atomics.
        unsafe { low_level::register(signal, cancel) }?;
    }
    let stop = move || {
        let Some(signal) = signals.forever().next() else { return };
        thread::sleep(GRACE);
        abort(128 + signal);
    };
    thread::Builder::new().name("pspan-signals".into()).spawn(stop).map(drop)
}

fn abort(status: c_int) -> ! {
    // On a thread of its own, as the disk or the terminal may block.
    let _ = thread::Builder::new().spawn(move || {
        destination::abandon_all();
        pspan::reservoir::abandon_writers();
        terminal::say(pspan::Error::Cancelled);
        low_level::exit(status);
    });
    thread::sleep(CLEANUP);
    low_level::exit(status)
}

/// As `nohup` arranges.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and a null new action only queries the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// A page of a map that is no longer there can only be reported by this signal.
fn report_lost_map() {
    let message = b"error: a file was cut short, or its disk failed, while pspan was reading it\n";
    // SAFETY: the pointer and the length are those of `message`.
    unsafe { libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len()) };
    low_level::exit(1);
}
