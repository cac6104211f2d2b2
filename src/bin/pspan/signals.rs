//! Stops a run within a second of a signal, wherever it is.

use std::io;
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use libc::c_int;
use pspan::Control;
use signal_hook::consts::{SIGBUS, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use crate::ending::Ending;
use crate::interruption::{self, Interruption};
use crate::shutdown;

/// How long a cancelled run has to return by itself. It cannot if it is blocked on a pipe.
const GRACE: Duration = Duration::from_millis(300);

static CONTROL: OnceLock<Control> = OnceLock::new();

/// Cancels `control` on SIGINT, SIGTERM or SIGHUP, and ends the process if that does not.
pub fn watch(control: &Control) -> io::Result<()> {
    // SAFETY: ignoring a signal installs no code. A write past `ulimit -f` now fails like any other.
    unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
    // SAFETY: as above. Rust's own handler would run first, and let the next thread's fault end the process.
    unsafe { libc::signal(SIGBUS, libc::SIG_DFL) };

    let stoppers: Vec<_> = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)).collect();
    CONTROL.get_or_init(|| control.clone());
    stoppers.iter().try_for_each(|&signal| handle(signal))?;
    // This keeps the handler above, and calls it first.
    let mut signals = Signals::new(stoppers.into_iter().chain([SIGBUS]))?;
    // SAFETY: the handler calls only `sleep` and `_exit`, which are async-signal-safe.
    unsafe { low_level::register(SIGBUS, await_the_end) }?;
    let stop = move || {
        // A page of a map that is no longer there can only be reported by this signal.
        if signals.forever().next() == Some(SIGBUS) {
            shutdown::end(&Ending::Failed(
                "a file was cut short, or its disk failed, while pspan was reading it".into(),
            ));
        }
        thread::sleep(GRACE);
        if let Some(interruption) = interruption::received() {
            shutdown::end(&Ending::Interrupted(interruption));
        }
    };
    thread::Builder::new().name("pspan-signals".into()).stack_size(128 << 10).spawn(stop).map(drop)
}

/// Cancels at once, and not on the thread that waits: the same signal may end the program that
/// feeds pspan, and the input that it cuts short must not be committed.
fn handle(signal: c_int) -> io::Result<()> {
    extern "C" fn cancel(signal: c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: with `SA_SIGINFO`, `info` is valid during the call.
        Interruption { signal, typed: signal == SIGINT && is_from_kernel(unsafe { &*info }) }.announce();
        CONTROL.get().into_iter().for_each(Control::cancel);
    }
    // SAFETY: all zeros are a valid `sigaction`, and the handler uses only atomics.
    let result = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = cancel as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(signal, &action, std::ptr::null_mut())
    };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// The terminal's signals come from the kernel, and name no process as their sender.
fn is_from_kernel(info: &libc::siginfo_t) -> bool {
    #[cfg(target_os = "linux")]
    return info.si_code == libc::SI_KERNEL;
    #[cfg(not(target_os = "linux"))]
    // SAFETY: outside Linux, the sender is a plain field.
    return unsafe { info.si_pid() } == 0;
}

/// As `nohup` arranges, and a script for its background jobs.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and a null new action only queries the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// The thread cannot go on, as it would meet the same fault again.
fn await_the_end() {
    // SAFETY: `sleep` touches no memory.
    unsafe { libc::sleep(shutdown::AFTER_FAILURE.as_secs() as _) };
    low_level::exit(1);
}
