//! The signal that has asked the run to stop.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

use libc::c_int;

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
}
