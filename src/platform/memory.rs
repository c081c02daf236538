//! Hints that make large arrays quicker to reach. None of them changes a result.

/// Starts loading `slice[index]` into the cache. An index out of bounds is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and reads nothing that the program can see.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults and reads nothing that the program can see.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// An empty vector with room for `capacity` items, on huge pages where the system has them.
pub(crate) fn huge_vec<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::with_capacity(capacity);
    advise_huge_pages(&vector);
    vector
}

/// `len` zeros, on huge pages where the system has them.
pub(crate) fn huge_zeros<T: Clone + Default>(len: usize) -> Vec<T> {
    let vector = vec![T::default(); len];
    advise_huge_pages(&vector);
    vector
}

/// Asks for huge pages behind a vector's capacity. It helps only before the memory is touched.
#[cfg(target_os = "linux")]
pub(crate) fn advise_huge_pages<T>(vector: &Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let address = vector.as_ptr() as usize;
    let start = address.next_multiple_of(HUGE_PAGE);
    let end = (address + vector.capacity() * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        // SAFETY: the range lies inside the vector's allocation, and this advice keeps its content.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn advise_huge_pages<T>(_vector: &Vec<T>) {}
