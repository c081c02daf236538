//! The whole sccbench command line, with one more algorithm.
//!
//! ```sh
//! cargo run --release --example custom_algorithm -- run instances
//! ```

use std::process::ExitCode;

use sccbench::graph::Graph;
use sccbench::scc::{Algorithm, Components, Order, Registry};

/// Fills the `peak_bytes` column. Without it, everything else still works.
#[global_allocator]
static ALLOCATOR: sccbench::CountingAllocator = sccbench::CountingAllocator;

fn main() -> ExitCode {
    sccbench::cli::main(&Registry::builtin().with(ForwardBackward))
}

/// A pivot's component is what it reaches both forward and backward. Every other component lies
/// wholly in what it reaches only forward, only backward or not at all, so each of these becomes
/// a region of its own.
struct ForwardBackward;

impl Algorithm for ForwardBackward {
    fn name(&self) -> &str {
        "forward-backward"
    }

    fn components(&self, graph: &Graph) -> Components {
        const DONE: u32 = u32::MAX;
        let transpose = graph.transpose();
        let mut region = vec![0; graph.node_count()];
        let mut ids = vec![0; graph.node_count()];
        let mut count = 0;

        // Pivots in a scrambled order keep a long chain from taking quadratic time.
        let mut pivots: Vec<u32> = graph.nodes().collect();
        pivots.sort_unstable_by_key(|node| node.wrapping_mul(0x9e37_79b9));
        for pivot in pivots {
            let (own, ahead, behind) = (region[pivot as usize], 2 * count + 1, 2 * count + 2);
            if own == DONE {
                continue;
            }
            flood(graph, pivot, &mut region, |_, was| (was == own).then_some(ahead));
            flood(&transpose, pivot, &mut region, |node, was| {
                if was == ahead {
                    ids[node as usize] = count;
                    return Some(DONE);
                }
                (was == own).then_some(behind)
            });
            count += 1;
        }
        // The numbers follow no order, so the harness finds one, outside the timer.
        Components::new(ids, count as usize, Order::Unordered)
    }
}

/// Spreads from `start` over each node to which `step` gives a new region.
fn flood(
    graph: &Graph,
    start: u32,
    region: &mut [u32],
    mut step: impl FnMut(u32, u32) -> Option<u32>,
) {
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        if let Some(new) = step(node, region[node as usize]) {
            region[node as usize] = new;
            pending.extend(graph.successors(node));
        }
    }
}
