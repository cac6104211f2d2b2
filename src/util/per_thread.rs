//! State that each thread of the current pool keeps to itself.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crossbeam::utils::CachePadded;

/// Locks a mutex. A poisoned one means that a panic is already on its way to the caller.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One `T` a thread, made on first use. Unlike `rayon`'s `fold`, it lasts across jobs.
pub(crate) struct PerThread<T>(Vec<CachePadded<Mutex<Option<T>>>>);

impl<T: Default> PerThread<T> {
    pub fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| CachePadded::default()).collect())
    }

    /// Runs `work` on this thread's value. `work` must not wait for other `rayon` jobs.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let slot = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
        work(lock(slot).get_or_insert_with(T::default))
    }

    /// Drops the value of each thread.
    pub fn clear(&self) {
        self.0.iter().for_each(|slot| *lock(slot) = None);
    }

    pub fn into_values(self) -> Vec<T> {
        self.0.iter().filter_map(|slot| lock(slot).take()).collect()
    }
}

/// As [`lock`], beside other readers.
pub(crate) fn read<T>(shared: &RwLock<T>) -> RwLockReadGuard<'_, T> {
    shared.read().unwrap_or_else(PoisonError::into_inner)
}

/// As [`lock`].
pub(crate) fn write<T>(shared: &RwLock<T>) -> RwLockWriteGuard<'_, T> {
    shared.write().unwrap_or_else(PoisonError::into_inner)
}
