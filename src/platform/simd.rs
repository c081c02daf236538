//! Classifies a window of text at once.

/// The bytes in a window.
pub(crate) const WINDOW: usize = 32;

/// A bit for each byte that is LF, and a bit for each that is no ASCII digit.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn newlines_and_non_digits(window: &[u8; WINDOW]) -> (u32, u32) {
    use std::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
        _mm_set1_epi8,
    };
    let half = |bytes: &[u8]| {
        // SAFETY: every x86-64 processor has SSE2, and each half has the 16 bytes that are loaded.
        unsafe {
            let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
            let newlines = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b'\n' as i8));
            // Moves the digits to the ten lowest signed values.
            let shifted = _mm_add_epi8(bytes, _mm_set1_epi8((128 - b'0') as i8));
            let others = _mm_cmpgt_epi8(shifted, _mm_set1_epi8(i8::MIN + 9));
            (_mm_movemask_epi8(newlines) as u32, _mm_movemask_epi8(others) as u32)
        }
    };
    let (low, high) = (half(&window[..16]), half(&window[16..]));
    (low.0 | high.0 << 16, low.1 | high.1 << 16)
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use by_words as newlines_and_non_digits;

/// The same on any processor, eight bytes at a time.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
pub(crate) fn by_words(window: &[u8; WINDOW]) -> (u32, u32) {
    const ONES: u64 = u64::MAX / 0xff;
    // A bit for each byte of the word that is at least `bound`, which is at most 0x80.
    let at_least = |word: u64, bound: u64| {
        let tops = (word | ((word & (0x7f * ONES)) + (0x80 - bound) * ONES)) & (0x80 * ONES);
        ((tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    let (mut others, mut non_digits) = (0, 0);
    for (index, word) in window.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        others |= at_least(word ^ (u64::from(b'\n') * ONES), 1) << (8 * index);
        non_digits |= at_least(word ^ (u64::from(b'0') * ONES), 10) << (8 * index);
    }
    (!others, non_digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_classify_every_byte_at_every_place() {
        for place in 0..WINDOW {
            for byte in 0..=u8::MAX {
                let mut window = [b'7'; WINDOW];
                window[place] = byte;
                let expected =
                    (u32::from(byte == b'\n') << place, u32::from(!byte.is_ascii_digit()) << place);
                assert_eq!(newlines_and_non_digits(&window), expected);
                assert_eq!(by_words(&window), expected);
            }
        }
    }
}
