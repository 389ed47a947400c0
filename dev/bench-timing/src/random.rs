//! Seeded choices, so that every run has the same inputs.

/// A SplitMix64 generator.
pub struct Random(u64);

impl Random {
    /// The same seed gives the same choices.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A whole number from `low` to `high`, both included.
    pub fn between(&mut self, low: u32, high: u32) -> u32 {
        low + (self.word() % u64::from(high - low + 1)) as u32
    }

    /// A number with two decimals, from `low` to `high`.
    pub fn decimal(&mut self, low: u32, high: u32) -> f64 {
        f64::from(self.between(low * 100, high * 100)) / 100.0
    }

    /// True in `percent` of a hundred calls.
    pub fn chance(&mut self, percent: u32) -> bool {
        self.between(1, 100) <= percent
    }

    /// One of the options.
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.between(0, options.len() as u32 - 1) as usize]
    }

    /// One of the texts.
    pub fn text(&mut self, options: &[&str]) -> String {
        self.pick(options).to_owned()
    }

    /// Each of the texts with a chance of `percent`.
    pub fn subset(&mut self, options: &[&str], percent: u32) -> Vec<String> {
        let chosen = options.iter().filter(|_| self.chance(percent));
        chosen.map(|text| text.to_string()).collect()
    }

    /// From `fewest` to `most` results of `item`.
    pub fn list<T>(&mut self, fewest: u32, most: u32, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let length = self.between(fewest, most);
        (0..length).map(|_| item(self)).collect()
    }

    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut word = self.0;
        word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ (word >> 31)
    }
}
