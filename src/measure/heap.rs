//! Counts the heap bytes that one call holds at its peak.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

/// The system allocator, with the counting behind the `peak_bytes` column.
///
/// Without it that column stays empty. Outside the one untimed call in which it counts, it costs
/// a thread-local test for each allocation.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: sccbench::CountingAllocator = sccbench::CountingAllocator;
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct CountingAllocator;

#[derive(Clone, Copy, Default)]
struct Usage {
    held: isize,
    peak: isize,
}

thread_local! {
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

#[inline]
fn count(change: isize) {
    if let Some(Usage { held, peak }) = USAGE.get() {
        let held = held.saturating_add(change);
        USAGE.set(Some(Usage { held, peak: peak.max(held) }));
    }
}

#[inline]
fn counted(block: *mut u8, change: isize) -> *mut u8 {
    if !block.is_null() {
        count(change);
    }
    block
}

// SAFETY: each call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { System.alloc(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { System.alloc_zeroed(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(
            unsafe { System.realloc(block, layout, size) },
            size as isize - layout.size() as isize,
        )
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Calls `work`, and returns the most heap that it held on this thread, its result included.
/// `None` if the program does not use [`CountingAllocator`].
pub(crate) fn peak_heap<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    let (_, probe) = count_during(|| black_box(Box::new(0u8)));
    let (result, peak) = count_during(work);
    (result, (probe > 0).then_some(peak))
}

fn count_during<T>(work: impl FnOnce() -> T) -> (T, u64) {
    /// Stops the counting after a panic too, so that it burdens no timed call.
    struct Stop;
    impl Drop for Stop {
        fn drop(&mut self) {
            USAGE.set(None);
        }
    }
    USAGE.set(Some(Usage::default()));
    let _stop = Stop;
    let result = work();
    (result, USAGE.get().map_or(0, |usage| usage.peak as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[global_allocator]
    static ALLOCATOR: CountingAllocator = CountingAllocator;

    #[test]
    fn the_peak_counts_what_is_held_at_once() {
        let (_, peak) = peak_heap(|| {
            drop(black_box(vec![1u8; 700]));
            let mut grown = black_box(vec![0u8; 100]);
            grown.reserve_exact(400);
            (grown, black_box(vec![1u8; 300]))
        });
        assert_eq!(peak, Some(800));
    }
}
