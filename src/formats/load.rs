//! Brings a file's bytes into memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

use super::Diagnostic;
use super::compression::MAX_TEXT_BYTES;
use crate::platform::memory::{advise_huge_pages, try_huge_zeros};

/// The path that stands for standard input.
pub(crate) const STDIN: &str = "-";

/// A file is shared among threads in parts of this size, if it has several.
const PART_BYTES: usize = 4 << 20;

pub(crate) fn load(path: &Path, parallel: bool) -> Result<Vec<u8>, Diagnostic> {
    let bytes = if path == Path::new(STDIN) {
        read_rest(io::stdin().lock(), Vec::new())
    } else {
        load_file(path, parallel)
    };
    bytes.map_err(|error| Diagnostic::new(path, None, format!("cannot read: {error}")))
}

fn load_file(path: &Path, parallel: bool) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let size = within_limit(file.metadata()?.len())?;
    if !parallel || size < 2 * PART_BYTES {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size)?;
        advise_huge_pages(&bytes);
        return read_rest(file, bytes);
    }
    let mut bytes = try_huge_zeros(size).ok_or(io::ErrorKind::OutOfMemory)?;
    bytes.par_chunks_mut(PART_BYTES).enumerate().try_for_each(|(index, part)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((index * PART_BYTES) as u64))?;
        file.read_exact(part)
    })?;
    file.seek(SeekFrom::Start(size as u64))?;
    read_rest(file, bytes)
}

fn read_rest(source: impl Read, mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    source.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes)?;
    within_limit(bytes.len() as u64)?;
    Ok(bytes)
}

fn within_limit(size: u64) -> io::Result<usize> {
    let size = usize::try_from(size).ok().filter(|_| size <= MAX_TEXT_BYTES);
    size.ok_or_else(|| io::Error::other(format!("past the limit of {} GiB", MAX_TEXT_BYTES >> 30)))
}
