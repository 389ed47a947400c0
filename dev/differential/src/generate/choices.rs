//! Where the generator's decisions come from.

/// Decisions from a seed, or from a fuzzer's bytes for as long as they last.
pub struct Choices<'a> {
    bytes: &'a [u8],
    random: fastrand::Rng,
}

impl<'a> Choices<'a> {
    /// The same decisions for the same seed, on every platform.
    pub fn seeded(seed: u64) -> Self {
        Self {
            bytes: &[],
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Decisions that change little when `bytes` change little.
    pub fn guided(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            ..Self::seeded(bytes.len() as u64)
        }
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        let Some((first, rest)) = self.bytes.split_first_chunk() else {
            return self.random.u32(..bound as u32) as usize;
        };
        self.bytes = rest;
        usize::from(u16::from_le_bytes(*first)) % bound
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of `items`.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}
