//! MT19937, seeded and sampled as Python's `random.Random` does it.

const WORDS: usize = 624;
const OFFSET: usize = 397;

pub(super) struct Random {
    state: [u32; WORDS],
    next: usize,
}

impl Random {
    pub(super) fn new(seed: u32) -> Self {
        let spread = |word: u32, factor: u32| (word ^ (word >> 30)).wrapping_mul(factor);
        let mut state = [19_650_218; WORDS];
        for i in 1..WORDS {
            state[i] = spread(state[i - 1], 1_812_433_253).wrapping_add(i as u32);
        }
        // Python treats the seed as a key of one word, which is mixed in over two passes.
        for (step, i) in (1..WORDS).cycle().take(2 * WORDS - 1).enumerate() {
            state[i] = if step < WORDS {
                (state[i] ^ spread(state[i - 1], 1_664_525)).wrapping_add(seed)
            } else {
                (state[i] ^ spread(state[i - 1], 1_566_083_941)).wrapping_sub(i as u32)
            };
            if i == WORDS - 1 {
                state[0] = state[i];
            }
        }
        state[0] = 0x8000_0000;
        Self { state, next: 0 }
    }

    /// `random()`: a double from 0 up to 1.
    pub(super) fn fraction(&mut self) -> f64 {
        let high = u64::from(self.word() >> 5);
        let low = u64::from(self.word() >> 6);
        ((high << 26) | low) as f64 / (1u64 << 53) as f64
    }

    /// `randrange(limit)`, for a positive limit.
    pub(super) fn below(&mut self, limit: u32) -> u32 {
        loop {
            let candidate = self.word() >> limit.leading_zeros();
            if candidate < limit {
                return candidate;
            }
        }
    }

    /// `randint(low, high)`: both ends are included.
    pub(super) fn between(&mut self, low: u32, high: u32) -> u32 {
        low + self.below(high - low + 1)
    }

    /// `choice(options)`.
    pub(super) fn choice<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u32) as usize]
    }

    fn word(&mut self) -> u32 {
        let i = self.next;
        self.next = (i + 1) % WORDS;
        let joined = (self.state[i] & 0x8000_0000) | (self.state[self.next] & 0x7fff_ffff);
        let twisted = (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        self.state[i] = self.state[(i + OFFSET) % WORDS] ^ twisted;

        let mut word = self.state[i];
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c_5680;
        word ^= (word << 15) & 0xefc6_0000;
        word ^ (word >> 18)
    }
}
