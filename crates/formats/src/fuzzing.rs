//! This crate's part of the fuzz target in `fuzz/`. It lives here to reach the private readers.

use std::path::Path;

use crate::{Claim, Format, Instance, ReadOptions};

/// Gives the bytes to every reader. None may panic, and what is read must be sound.
pub fn read_with_every_reader(bytes: &[u8]) {
    let path = Path::new("input");
    crate::detection::selection::likeness(path, bytes);
    let _ =
        crate::read_bytes(path, bytes, &ReadOptions { undirected: true, ..ReadOptions::default() });
    // Decompressed once, not once for each reader.
    let Ok(text) = crate::text_of(path, bytes) else { return };
    let text = &text[..text.len().min(1 << 16)];
    crate::read::assert_paths_agree(text);
    for format in Format::ALL.iter().copied().map(Some).chain([None]) {
        match crate::read_bytes(path, text, &ReadOptions { format, ..ReadOptions::default() })
            .map(|input| input.instance)
        {
            Ok(Instance::Formula(formula)) => {
                assert!(
                    formula.clauses().flatten().all(|lit| lit.var().index() < formula.variables())
                );
            }
            Ok(Instance::Quantified(_)) => {}
            Ok(Instance::Graph(list)) => {
                assert!(
                    list.edges()
                        .as_flattened()
                        .iter()
                        .all(|&node| (node as usize) < list.node_count())
                );
            }
            Err(error) => assert!(error.line.is_some(), "{error}"),
        }
    }
    crate::read::read_with_itself_as_companion(text);
    let _ = (Claim::parse(path, text, 9), Claim::from_output(text, 9));
}

#[cfg(test)]
#[path = "../../../fuzz/damage.rs"]
mod damage;

#[test]
fn damaged_seeds_panic_no_reader() {
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/inputs");
    damage::read_damaged_copies(&seeds, read_with_every_reader);
}
