//! A little fuzzing that needs no fuzzer, for the tests of each crate that has readers.

use std::path::Path;

use rand::{RngExt, SeedableRng};

/// Gives `read` copies of each file in the folder, with one byte changed or added, or cut short.
pub fn read_damaged_copies(folder: &Path, read: fn(&[u8])) {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut seeds: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    seeds.sort();
    assert!(seeds.len() > 10);
    for seed in seeds {
        let seed = std::fs::read(seed).unwrap();
        for _ in 0..60 {
            let mut bytes = seed.clone();
            let place = rng.random_range(0..bytes.len());
            match rng.random_range(0..3) {
                0 => bytes[place] = rng.random(),
                1 => bytes.insert(place, seed[rng.random_range(0..seed.len())]),
                _ => bytes.truncate(place),
            }
            read(&bytes);
        }
    }
}
