//! How many of a column's thresholds a number has reached.

/// The most buckets for each threshold.
const MAX_SPREAD: usize = 8;

/// The thresholds in order. NaN stands for one that no number reaches.
pub(super) struct Thresholds {
    pub(super) all: Vec<f64>,
    /// Equal stretches from the first threshold on. Empty if the thresholds are too uneven for that.
    buckets: Vec<Bucket>,
    first: f64,
    buckets_per_unit: f64,
}

#[derive(Clone, Copy)]
struct Bucket {
    /// How many thresholds are in earlier buckets.
    before: u32,
    /// Two, since a test of equality has one on each side of its number.
    own: [f64; 2],
}

impl Thresholds {
    pub(super) fn new(all: Vec<f64>) -> Self {
        let first = all.first().copied().unwrap_or_default();
        let span = all.last().map_or(0.0, |last| last - first);
        let mut thresholds = Self {
            all,
            buckets: Vec::new(),
            first,
            buckets_per_unit: 0.0,
        };
        let mut spread = 1;
        while span.is_finite() && spread <= MAX_SPREAD && thresholds.buckets.is_empty() {
            let count = spread * thresholds.all.len().max(1);
            thresholds.buckets_per_unit = count as f64 / span.max(1e-9);
            thresholds.buckets = thresholds.fill(count).unwrap_or_default();
            spread *= 2;
        }
        thresholds
    }

    /// `count` buckets, if no more thresholds fall into one than it can hold.
    fn fill(&self, count: usize) -> Option<Vec<Bucket>> {
        let mut buckets = Vec::with_capacity(count);
        let mut before = 0;
        for place in 0..count {
            let rest = &self.all[before..];
            let inside = rest.partition_point(|least| self.place(*least, count - 1) <= place);
            let mut own = [f64::NAN; 2];
            own.get_mut(..inside)?.copy_from_slice(&rest[..inside]);
            buckets.push(Bucket {
                before: before as u32,
                own,
            });
            before += inside;
        }
        Some(buckets)
    }

    /// The bucket of `number`. However this rounds, a greater number never gets an earlier one.
    #[inline(always)]
    fn place(&self, number: f64, last: usize) -> usize {
        (((number - self.first) * self.buckets_per_unit) as u32 as usize).min(last)
    }

    #[inline(always)]
    pub(super) fn reached_by(&self, number: f64) -> u32 {
        let Some(last) = self.buckets.len().checked_sub(1) else {
            return self.search(number);
        };
        let Bucket { before, own } = self.buckets[self.place(number, last)];
        before + u32::from(own[0] <= number) + u32::from(own[1] <= number)
    }

    #[inline(never)]
    fn search(&self, number: f64) -> u32 {
        self.all.partition_point(|least| *least <= number) as u32
    }
}

#[test]
fn buckets_count_as_a_search_does() {
    let even = (0..50).map(|step| f64::from(step) / 10.0 - 1.0).collect();
    let paired = (18..30).map(f64::from).flat_map(|age| [age, age.next_up()]);
    for all in [Vec::new(), vec![3.0], even, paired.collect()] {
        let thresholds = Thresholds::new(all.clone());
        assert!(!thresholds.buckets.is_empty());
        let near = |at: &f64| [at.next_down(), *at, at.next_up(), at + 0.05];
        let far = [f64::NEG_INFINITY, -0.0, 1e300, f64::INFINITY];
        for number in all.iter().flat_map(near).chain(far) {
            assert_eq!(thresholds.reached_by(number), thresholds.search(number));
        }
    }
}
