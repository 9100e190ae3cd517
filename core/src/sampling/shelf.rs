//! Where the caller keeps numbers that later questions can use again.

use core::fmt;

use super::mix;
use crate::math::Float;

/// A store that only saves time: a key stands for everything that its numbers follow from, so no result depends on
/// what the store has kept. See [`Problem::with_shelf`](crate::reliability::Problem::with_shelf).
pub trait Shelf: Sync {
    /// The `len` numbers under a key. If it has none, `fill` writes them, and may itself ask for others.
    fn numbers(&self, key: u128, len: usize, fill: &mut dyn FnMut(&mut [f32])) -> &[f32];
}

impl fmt::Debug for dyn Shelf + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Shelf")
    }
}

/// A hash of 128 bits, which two different things share too seldom to matter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Key(u64, u64);

impl Key {
    /// `kind` keeps the numbers for different purposes apart.
    pub fn new(kind: &str) -> Self {
        Self::default().and_text(kind)
    }

    pub fn and(self, word: u64) -> Self {
        let first = mix(self.0 ^ word).wrapping_add(self.1);
        Self(
            first,
            mix(self.1.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ first.rotate_left(29)).wrapping_add(word),
        )
    }

    pub fn and_count(self, count: usize) -> Self {
        self.and(count as u64)
    }

    pub fn and_key(self, other: Self) -> Self {
        self.and(other.0).and(other.1)
    }

    pub fn and_numbers<F: Float>(self, numbers: &[F]) -> Self {
        numbers.iter().fold(self.and_count(numbers.len()), |key, number| key.and(number.bits()))
    }

    pub fn and_text(self, text: &str) -> Self {
        let word = |bytes: &[u8]| bytes.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
        text.as_bytes().chunks(7).fold(self, |key, bytes| key.and(word(bytes)))
    }

    /// Slower than the others, but it cannot miss a field that is added later.
    pub fn and_fields(mut self, value: &dyn fmt::Debug) -> Self {
        // Writing to a key cannot fail.
        _ = fmt::write(&mut self, format_args!("{value:?}"));
        self
    }

    pub fn fetch<'s>(self, shelf: &'s dyn Shelf, len: usize, fill: &mut dyn FnMut(&mut [f32])) -> &'s [f32] {
        let Self(high, low) = self.and_count(len);
        shelf.numbers(u128::from(high) << 64 | u128::from(low), len, fill)
    }
}

impl fmt::Write for Key {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        *self = self.and_text(text);
        Ok(())
    }
}
