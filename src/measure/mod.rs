//! The clock, rounds of samples, and heap counting. Nothing here knows of files or printing.

mod batch;
mod heap;
mod rounds;

pub(crate) use batch::{batch_sizes, time_batch};
pub use heap::CountingAllocator;
pub(crate) use heap::peak_heap;
pub(crate) use rounds::{Plan, Sample, run_rounds};

/// The one function whose instructions Valgrind counts. Its name is part of the worker protocol.
#[unsafe(no_mangle)]
#[inline(never)]
pub(crate) fn sccbench_counted_call(call: &mut dyn FnMut()) {
    call();
    // Keeps this a call, not a jump, so that the function returns where Valgrind expects.
    std::hint::black_box(());
}
