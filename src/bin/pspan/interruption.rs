//! The signal that has asked the run to stop, and how the process then ends.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

use libc::c_int;
use signal_hook::low_level;

/// 0 until a signal comes.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
static TYPED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Interruption {
    pub signal: c_int,
    /// Whether it is Ctrl-C at the terminal, and not a program's doing.
    pub typed: bool,
}

pub fn received() -> Option<Interruption> {
    let signal = SIGNAL.load(SeqCst);
    (signal != 0).then(|| Interruption { signal, typed: TYPED.load(SeqCst) })
}

impl Interruption {
    /// Safe in a signal handler. Ctrl-C stands, even if a program passes the signal on as well.
    pub fn announce(self) {
        if !TYPED.load(SeqCst) {
            TYPED.store(self.typed, SeqCst);
            SIGNAL.store(self.signal, SeqCst);
        }
    }

    pub fn status(self) -> u8 {
        128 + self.signal as u8
    }

    /// A shell goes on with its loop or script after Ctrl-C, unless the command has died by the signal.
    pub fn end_process(self) -> ! {
        if self.typed {
            let _ = low_level::emulate_default_handler(self.signal);
        }
        low_level::exit(self.status().into())
    }
}
