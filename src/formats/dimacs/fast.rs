//! The fast path, for ordinary lines: one or two literals of up to eight digits, single spaces,
//! then `0` and LF or CRLF.
//!
//! One vector comparison finds the end of a line and all its bytes that are not digits. The places
//! of those bytes give the lengths of the numbers, which are then converted eight digits at a time.
//! Nothing here reports an error: at the first other line it stops, and the careful path decides.

use rayon::prelude::*;

use crate::cnf::Lit;
use crate::formats::lex::line_end;
use crate::platform::memory::advise_huge_pages;
use crate::platform::simd::{WINDOW, newlines_and_non_digits};

/// The least text worth a thread of its own. Tests make it tiny, to split small inputs too.
const MIN_PART_BYTES: usize = if cfg!(test) { 64 } else { 1 << 20 };

/// A window, and room to load eight bytes from any place in it.
const SPAN: usize = WINDOW + 16;

/// Like [`read_run`], for the run that is usually the whole file: makes room for about `room`
/// clauses first, and may share the text among threads.
pub(super) fn read_first_run(
    text: &[u8],
    offset: &mut usize,
    pairs: &mut Vec<[Lit; 2]>,
    room: usize,
    parallel: bool,
) -> usize {
    reserve(pairs, room);
    let len = text.len() - *offset;
    if !parallel || len < 2 * MIN_PART_BYTES {
        return read_run(text, offset, pairs);
    }
    let parts = rayon::current_num_threads().min(len / MIN_PART_BYTES);
    let start_of = |part: usize| match part {
        0 => *offset,
        _ => text.len().min(line_end(text, *offset + len / parts * part) + 1),
    };
    let mut runs: Vec<Run> = (0..parts)
        .map(|part| Run {
            start: start_of(part),
            limit: if part + 1 < parts { start_of(part + 1) } else { text.len() },
            ..Run::default()
        })
        .collect();
    runs[0].pairs = std::mem::take(pairs);
    runs.par_iter_mut().for_each(|run| {
        reserve(&mut run.pairs, room / parts + room / 8);
        run.end = run.start;
        run.variables = read_until(text, &mut run.end, run.limit, &mut run.pairs);
    });

    // A part counts only if all before it were ordinary to their ends.
    let mut variables = 0;
    for run in runs {
        if run.start != *offset {
            break;
        }
        if pairs.capacity() == 0 {
            *pairs = run.pairs;
        } else {
            pairs.extend_from_slice(&run.pairs);
        }
        *offset = run.end;
        variables = variables.max(run.variables);
    }
    variables
}

#[derive(Default)]
struct Run {
    start: usize,
    limit: usize,
    end: usize,
    pairs: Vec<[Lit; 2]>,
    variables: usize,
}

fn reserve(pairs: &mut Vec<[Lit; 2]>, room: usize) {
    if pairs.try_reserve_exact(room).is_ok() {
        advise_huge_pages(pairs);
    }
}

/// Appends the ordinary lines from `offset` on, and moves it past them.
/// Returns the number of variables that they need.
pub(super) fn read_run(text: &[u8], offset: &mut usize, pairs: &mut Vec<[Lit; 2]>) -> usize {
    read_until(text, offset, text.len(), pairs)
}

fn read_until(text: &[u8], offset: &mut usize, limit: usize, pairs: &mut Vec<[Lit; 2]>) -> usize {
    let (mut at, mut largest) = (*offset, 0);
    while at < limit
        && let Some(span) = text[at..].first_chunk()
        && let Some(([a, b], len)) = read_line(span)
    {
        // Variable v has the nodes 2v − 2 and 2v − 1.
        pairs.push([Lit::from_node(a - 2), Lit::from_node(b - 2)]);
        largest = largest.max(a).max(b);
        at += len;
    }
    *offset = at;
    largest as usize / 2
}

/// An ordinary line's literals, each as twice its variable plus its sign, and the line's length.
#[inline(always)]
fn read_line(span: &[u8; SPAN]) -> Option<([u32; 2], usize)> {
    let (newlines, non_digits) = newlines_and_non_digits(span.first_chunk()?);
    // The highest bit stops each count inside the window; no ordinary line gets that far.
    let first_of = |bits: u32| (bits | 1 << (WINDOW - 1)).trailing_zeros() as usize;
    let len = first_of(newlines) + 1;
    let word_at = |at: usize| u64::from_le_bytes(std::array::from_fn(|byte| span[at + byte]));
    let closes_at = |at: usize| {
        let tail = word_at(at) as u32;
        tail << 8 == u32::from_le_bytes(*b"\0 0\n") || tail == u32::from_le_bytes(*b" 0\r\n")
    };
    // Returns the literal that starts at `start`, and where it ends.
    let literal_at = |start: usize| {
        let is_negative = span[start] == b'-';
        let first_digit = start + usize::from(is_negative);
        let end = first_of(non_digits & (u64::MAX << first_digit) as u32);
        let digits = end.wrapping_sub(first_digit);
        if !(1..=8).contains(&digits) {
            return None;
        }
        let variable = eight_digits(word_at(first_digit) << (64 - 8 * digits));
        (variable != 0).then_some((2 * variable + u32::from(is_negative), end))
    };

    let (a, end) = literal_at(0)?;
    if span[end] != b' ' {
        return None;
    }
    match literal_at(end + 1) {
        Some((b, end)) => closes_at(end).then_some(([a, b], len)),
        None => closes_at(end).then_some(([a, a], len)),
    }
}

/// The value of eight ASCII digits, the first in the lowest byte; a zero byte counts as the digit 0.
/// Each multiplication joins neighbours: digits to pairs, pairs to fours, fours to all eight.
#[inline(always)]
fn eight_digits(word: u64) -> u32 {
    let pairs = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    ((fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}
