//! The `sccbench` command.

use sccbench::scc::Registry;

#[global_allocator]
static ALLOCATOR: sccbench::CountingAllocator = sccbench::CountingAllocator;

fn main() -> std::process::ExitCode {
    sccbench::cli::main(&Registry::builtin())
}
