//! Holds what a default run reports against the true time of a first call.
//!
//! The truth is the median time of calls on hundreds of different graphs of one family, each read
//! into cache and then decomposed once. Run it through `scripts/bench-first-calls.sh`.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use sccbench::benchmark::Benchmark;
use sccbench::formats::Instance;
use sccbench::generate::{Family, Recipe};
use sccbench::graph::{EdgeList, Graph};
use sccbench::scc::{Algorithm, Registry};
use statrs::statistics::{Data, Median};

#[global_allocator]
static ALLOCATOR: sccbench::CountingAllocator = sccbench::CountingAllocator;

const FAMILIES: [(&str, Family); 13] = [
    ("digraph", Family::Digraph { degree: 4.0 }),
    ("digraph --degree 1", Family::Digraph { degree: 1.0 }),
    ("rmat", Family::Rmat { degree: 8.0 }),
    ("lattice", Family::Lattice { probability: 0.5 }),
    ("knn", Family::Knn { neighbours: 5 }),
    ("layers --size 10", Family::Layers { size: 10, degree: 2.0 }),
    ("random --ratio 0.9", Family::Random { ratio: 0.9 }),
    ("random --ratio 2", Family::Random { ratio: 2.0 }),
    ("planted --ratio 2", Family::Planted { ratio: 2.0 }),
    ("contradiction --ratio 1", Family::Contradiction { ratio: 1.0 }),
    ("chain --shuffle", Family::Chain { shuffle: true }),
    ("cycle --shuffle", Family::Cycle { shuffle: true }),
    ("clusters --size 7", Family::Clusters { size: 7 }),
];

/// Gives a node's successors, from that node and the number of nodes.
type Shape = fn(u32, u32, &mut Pcg64) -> Vec<u32>;

/// Graphs with a pattern that `generate` does not make. Decoys must keep the pattern, and yet
/// teach nothing of the one graph.
const SHAPES: [(&str, Shape); 4] = [
    ("ring with chords", |node, nodes, rng| {
        let chords = (0..rng.random_range(0..5)).map(|_| rng.random_range(0..nodes));
        [(node + 1) % nodes].into_iter().chain(chords).collect()
    }),
    ("path with shortcuts", |node, nodes, rng| {
        let shortcuts = (0..rng.random_range(0..3)).map(|_| node + rng.random_range(2..8));
        [node + 1].into_iter().chain(shortcuts).filter(|&to| to < nodes).collect()
    }),
    ("grid with gaps", |node, nodes, rng| {
        let steps = [-(nodes.isqrt() as i32), -1, 1, nodes.isqrt() as i32];
        let neighbours = steps.into_iter().filter_map(|step| node.checked_add_signed(step));
        neighbours.filter(|&to| to < nodes && rng.random_bool(0.7)).collect()
    }),
    ("citations", |node, _, rng| {
        (0..rng.random_range(0..6).min(node)).map(|_| rng.random_range(0..node)).collect()
    }),
];

const NODES: [u32; 3] = [100, 1_000, 10_000];

/// Each has another instance, and the true time is taken before and after it, so that drift shows
/// in both. With a third as many, a shared machine moves a row by 20%.
const DEFAULT_RUNS: usize = 21;

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    Data::new(Vec::from_iter(values)).median()
}

fn generated(family: Family, nodes: u32, seed: u64) -> Instance {
    let size = if family.is_graph() { nodes } else { nodes / 2 };
    Recipe::new(family, size, seed).expect("a valid recipe").instance()
}

fn shaped(shape: Shape, nodes: u32, seed: u64) -> Instance {
    let mut rng = Pcg64::seed_from_u64(seed);
    let edges_of = |from| shape(from, nodes, &mut rng).into_iter().map(move |to| [from, to]);
    Instance::Graph(EdgeList::new(nodes as usize, (0..nodes).flat_map(edges_of).collect()))
}

fn true_ns(algorithm: &dyn Algorithm, graphs: &[Graph]) -> f64 {
    median(graphs.iter().map(|graph| {
        black_box(graph.offsets().iter().chain(graph.targets()).fold(0, |all, word| all ^ word));
        let start = Instant::now();
        let components = black_box(algorithm.components(graph));
        let ns = start.elapsed().as_nanos() as f64;
        drop(components);
        ns
    }))
}

/// Keeps the truth off the heap in which the graphs were made. The holes that earlier rows left
/// there slow some algorithms by 20%. The stack is large enough for the recursive ones.
fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work);
        thread.expect("no thread starts").join().expect("an algorithm fails")
    })
}

/// Each algorithm's first-call and repeated time on this instance, in a run with default settings.
fn reported_ns(registry: &Registry, names: &[&str], instance: &Instance) -> Vec<[f64; 2]> {
    let (benchmark, graph) = (Benchmark::new(registry).jobs(1), instance.to_graph());
    let benchmark = match instance {
        Instance::Formula(formula) => benchmark.formula("one", formula),
        _ => benchmark.graph("one", &graph),
    };
    let run = benchmark.run(|_| {}).expect("the run fails");
    let times = |name: &&str| {
        let row = run.instances()[0].result(name).expect("it applies");
        [row.median_ns, row.repeated_median_ns].map(|ns| ns.expect("it is right") as f64)
    };
    names.iter().map(times).collect()
}

/// For each algorithm, its reported first-call and repeated times over the true one.
fn reported_over_true(
    instance: impl Fn(u64) -> Instance,
    nodes: u32,
    runs: usize,
) -> Vec<[f64; 2]> {
    // So many that no predictor holds the graphs from one pass to the next.
    let count = u64::from(400_000 / nodes).max(200);
    let graphs: Vec<Graph> = (0..count).map(|seed| instance(seed).to_graph()).collect();
    let registry = Registry::builtin();
    let algorithms: Vec<_> =
        registry.iter().filter(|one| one.runs_by_default() && one.applies_to(&graphs[0])).collect();
    let names: Vec<&str> = algorithms.iter().map(|one| one.name()).collect();

    // The algorithms take turns on each part of the graphs, as they do in a run's rounds.
    let parts: Vec<&[Graph]> = graphs.chunks(graphs.len() / 8).collect();
    let truths = |parts: &[&[Graph]]| -> Vec<Vec<f64>> {
        let of_part = |part: &&[Graph]| algorithms.iter().map(|&one| true_ns(one, part)).collect();
        on_new_thread(|| parts.iter().map(of_part).collect())
    };
    let mut ratios = vec![Vec::new(); names.len()];
    for run in 0..runs {
        let mut truth = truths(&parts[..4]);
        let reported = reported_ns(&registry, &names, &instance(count + run as u64));
        truth.extend(truths(&parts[4..]));
        for (place, reported) in reported.into_iter().enumerate() {
            let truth = median(truth.iter().map(|of_part| of_part[place]));
            ratios[place].push(reported.map(|ns| ns / truth));
        }
    }
    let medians = |all: &Vec<[f64; 2]>| [0, 1].map(|kind| median(all.iter().map(|one| one[kind])));
    ratios.iter().map(medians).collect()
}

fn print_rows(name: &str, instance: impl Fn(u32, u64) -> Instance, runs: usize) {
    for nodes in NODES {
        let ratios = reported_over_true(|seed| instance(nodes, seed), nodes, runs);
        let [first, repeated] = [0, 1].map(|kind| {
            let of_kind = || ratios.iter().map(|one| one[kind]);
            let (low, high) = (of_kind().fold(f64::MAX, f64::min), of_kind().fold(0.0, f64::max));
            format!("{low:.2} to {high:.2} | {:.0}%", 100.0 * (high / low - 1.0))
        });
        println!("| {name} | {nodes} | {first} | {repeated} |");
    }
}

fn main() {
    let runs = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(DEFAULT_RUNS);
    println!(
        "| family | nodes | `first` over the truth | worst ratio | `repeated` | worst ratio |"
    );
    println!("|---|---:|---|---:|---|---:|");
    for (name, family) in FAMILIES {
        print_rows(&format!("`{name}`"), |nodes, seed| generated(family, nodes, seed), runs);
    }
    for (name, shape) in SHAPES {
        print_rows(name, |nodes, seed| shaped(shape, nodes, seed), runs);
    }
}
