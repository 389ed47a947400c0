//! From a subject to its class: the stretch of values that no row of an index tells apart.

use lion_core::view::{Ref, rarely};

use super::numbers::Thresholds;
use super::set::{Cut, Rank};
use super::texts::Texts;

/// The number of a class within its column.
pub type Class = u32;

pub(super) struct Column {
    /// Where each class starts.
    starts: Vec<Cut>,
    /// The class at the start of each rank.
    by_rank: [Class; Rank::ALL.len()],
    /// The least double of each further class of numbers.
    thresholds: Thresholds,
    /// Present if no row orders texts. Each named text is then a class, and all others share one.
    texts: Option<Texts>,
}

impl Column {
    pub(super) fn new(starts: Vec<Cut>, orders_texts: bool) -> Self {
        let by_rank = Rank::ALL.map(|(rank, _)| {
            let start = Cut::start(rank);
            starts.partition_point(|cut| *cut <= start) as Class - 1
        });
        let named = starts
            .iter()
            .zip(0..)
            .filter_map(|(cut, class)| Some((cut.text()?, class)));
        let texts = (!orders_texts).then(|| Texts::new(named, by_rank[Rank::Text as usize]));
        Self {
            thresholds: Thresholds::new(starts.iter().filter_map(least_double_after).collect()),
            starts,
            by_rank,
            texts,
        }
    }

    /// How many classes there are.
    pub(super) fn width(&self) -> usize {
        self.starts.len()
    }

    /// The texts at which a class starts, with that class.
    pub(super) fn named_texts(&self) -> Vec<(String, Class)> {
        let named = |(cut, class): (&Cut, Class)| Some((cut.text()?.to_owned(), class));
        self.starts.iter().zip(0..).filter_map(named).collect()
    }

    /// The class of all texts that are not named, unless rows order texts.
    pub(super) fn other_texts(&self) -> Option<Class> {
        let other = self.by_rank[Rank::Text as usize];
        self.texts.is_some().then_some(other)
    }

    /// The class of the numbers below all [thresholds](Self::thresholds).
    pub(super) fn least_numbers(&self) -> Class {
        self.by_rank[Rank::Number as usize]
    }

    pub(super) fn thresholds(&self) -> &[f64] {
        &self.thresholds.all
    }

    #[inline(always)]
    pub(super) fn class(&self, subject: Ref<'_>) -> Class {
        if let Some(text) = subject.as_str() {
            if let Some(texts) = &self.texts {
                return texts.class(text);
            }
        } else if let Some(number) = subject.as_plain_f64() {
            if !number.is_nan() {
                return self.least_numbers() + self.thresholds.reached_by(number);
            }
        } else if let Some(truth) = subject.as_bool() {
            return self.by_rank[Rank::False as usize + usize::from(truth)];
        }
        rarely(move || self.class_of_other(subject))
    }

    fn class_of_other(&self, subject: Ref<'_>) -> Class {
        match Rank::of(subject) {
            Rank::Number | Rank::Text => {
                self.starts.partition_point(|cut| cut.precedes(subject)) as Class - 1
            }
            rank => self.by_rank[rank as usize],
        }
    }
}

/// `None` unless `cut` is next to a number. NaN, which no number reaches, if no double follows it.
fn least_double_after(cut: &Cut) -> Option<f64> {
    let nearest = cut.value.as_f64()?;
    let follows = |double: &f64| cut.precedes(Ref::Value(&(*double).into()));
    let least = [nearest, nearest.next_up()].into_iter().find(follows);
    Some(least.unwrap_or(f64::NAN))
}
