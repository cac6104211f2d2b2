//! The allocator, and what happens when the system refuses it memory.
//!
//! `ulimit -v` and `ulimit -d` count what is reserved, not what is used, so no measure of the heap
//! can tell when they will strike. Instead a part of the limit is held back. The first refusal frees
//! it and stops the search, which leaves room to write what was found. The second ends the process.

use std::alloc::{GlobalAlloc, Layout};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};

use mimalloc::MiMalloc;
use pspan::{Control, Limit};

use crate::shutdown;

/// `mi_option_arena_reserve`, in KiB, which the bindings do not name.
const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;

/// `mi_option_purge_delay`, in milliseconds.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

/// The least and the usual address space that mimalloc takes at a time.
const SMALLEST_ARENA: usize = 64 << 20;
const USUAL_ARENA: usize = 1 << 30;

/// For the threads that are still at work, and for writing the result.
static FOR_RESULT: Reserve = Reserve::empty();
/// For removing unfinished files, and for the run record.
static FOR_SHUTDOWN: Reserve = Reserve::empty();

static LIMITED: OnceLock<Control> = OnceLock::new();
static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

pub struct Allocator;

// SAFETY: every call is passed to mimalloc as it came, and one that fails changes nothing.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that mimalloc asks for.
        insist(move || unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        insist(move || unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        insist(move || unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn insist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() { after_refusal(allocate) } else { block }
}

#[cold]
#[inline(never)]
fn after_refusal(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    WAS_REFUSED.store(true, SeqCst);
    if let Some(control) = LIMITED.get() {
        control.stop_at(Limit::Memory);
    }
    FOR_RESULT.release();
    // Other threads let go of their memory as they stop.
    for _ in 0..20 {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    shutdown::out_of_memory(|| FOR_SHUTDOWN.release())
}

/// Makes a refusal of memory count as the memory limit of `control`.
pub fn stop_on_refusal(control: &Control) {
    LIMITED.get_or_init(|| control.clone());
}

/// Whether the system has refused memory at any time.
pub fn was_refused() -> bool {
    WAS_REFUSED.load(SeqCst)
}

/// Hands what this thread has freed back to the system.
pub fn release_memory() {
    // SAFETY: it takes no pointer, and touches no block that is in use.
    unsafe { libmimalloc_sys::mi_collect(true) };
}

/// Gives up huge pages and returns freed memory sooner. Otherwise each thread holds some 20 MB that it hardly uses.
/// To be called before the threads have work.
pub fn save_memory() {
    // SAFETY: the option is a plain number, and no other thread is at work yet.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 10) };
    #[cfg(target_os = "linux")]
    // SAFETY: it takes no pointer, and only changes how the kernel backs this process's memory.
    unsafe {
        libc::prctl(
            libc::PR_SET_THP_DISABLE,
            1 as libc::c_ulong,
            0 as libc::c_ulong,
            0 as libc::c_ulong,
            0 as libc::c_ulong,
        )
    };
}

/// The lesser of `ulimit -v` and `ulimit -d`, in bytes. It allocates nothing.
pub fn address_space() -> Option<usize> {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is there to be written.
        let is_set = unsafe { libc::getrlimit(resource, &mut limit) } == 0 && limit.rlim_cur != libc::RLIM_INFINITY;
        usize::try_from(limit.rlim_cur).ok().filter(|_| is_set)
    });
    limits.into_iter().flatten().min()
}

/// Rust allocates before `main`, and mimalloc then reserves its first arena.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = fit_into_address_space;

extern "C" fn fit_into_address_space() {
    let Some(limit) = address_space() else { return };
    // Without arenas, pages come straight from the system and go back to it: slower, but none lies idle.
    let arena = if limit < 4 * SMALLEST_ARENA { 0 } else { (limit / 32).clamp(SMALLEST_ARENA, USUAL_ARENA) };
    // SAFETY: no other thread runs yet.
    unsafe { libmimalloc_sys::mi_option_set_default(ARENA_RESERVE, (arena >> 10) as _) };
    // The C library would reserve 64 MiB for each thread, for the little that it allocates itself.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: as above.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
    FOR_SHUTDOWN.hold(4 << 20);
    FOR_RESULT.hold((limit / 5).min(1 << 30));
}

/// Pages that count towards the limits, and cost nothing as they are never touched.
struct Reserve {
    start: AtomicPtr<libc::c_void>,
    bytes: AtomicUsize,
}

impl Reserve {
    const fn empty() -> Self {
        Self { start: AtomicPtr::new(ptr::null_mut()), bytes: AtomicUsize::new(0) }
    }

    fn hold(&self, bytes: usize) {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: a new anonymous map overlaps nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0) };
        if start != libc::MAP_FAILED {
            self.bytes.store(bytes, SeqCst);
            self.start.store(start, SeqCst);
        }
    }

    fn release(&self) {
        let start = self.start.swap(ptr::null_mut(), SeqCst);
        if !start.is_null() {
            // SAFETY: this is the map of `hold`. Nothing points into it, and only one thread gets here.
            unsafe { libc::munmap(start, self.bytes.load(SeqCst)) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_option_that_is_set_is_the_size_of_an_arena() {
        // SAFETY: reading an option changes nothing.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(ARENA_RESERVE) } as usize, USUAL_ARENA >> 10);
    }

    #[test]
    fn the_option_that_is_set_for_many_threads_is_the_delay_of_a_second() {
        // SAFETY: reading an option changes nothing.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(PURGE_DELAY) }, 1000);
    }
}
