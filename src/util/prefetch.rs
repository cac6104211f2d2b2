//! A hint to the processor's cache.

/// Starts to load `value`, for a use that is soon but not yet.
#[inline]
pub(crate) fn prefetch<T>(value: &T) {
    prefetch_item(std::slice::from_ref(value), 0);
}

/// As [`prefetch`], for an item that need not exist.
#[inline(always)]
pub(crate) fn prefetch_item<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes what a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// As [`prefetch`], for the first few kilobytes of `values`. The processor follows a longer run by itself.
#[inline]
pub(crate) fn prefetch_start<T>(values: &[T]) {
    const LINE_BYTES: usize = 64;
    const MOST_LINES: usize = 64;
    values.iter().step_by((LINE_BYTES / size_of::<T>()).max(1)).take(MOST_LINES).for_each(prefetch);
}
