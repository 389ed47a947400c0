//! Where a formula holds, as a few cells. A cell has one set for each subject, as a row of an index has.
//!
//! ```text
//! tier = "gold" and (age < 25 or risk > 0.5)      {tier: "gold", age: below 25}
//!                                                 {tier: "gold", risk: above 0.5}
//! ```

use super::formula::{Connective, Formula, Formulas};
use super::subjects::Subject;
use lion_core::limits::stack;
use lion_library::index::{Rank, Set};

/// The most cells of one formula.
const MAX_CELLS: usize = 16;

/// The subjects in order, each with its set, which is neither empty nor full.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell(pub(super) Vec<(Subject, Set)>);

impl Cell {
    pub(super) fn set_of(&self, subject: Subject) -> Option<&Set> {
        let (_, set) = self.0.iter().find(|(own, _)| *own == subject)?;
        Some(set)
    }

    fn weight(&self) -> usize {
        1 + self.0.iter().map(|(_, set)| set.weight()).sum::<usize>()
    }

    /// `None` if it would be empty.
    fn intersection(&self, other: &Self) -> Option<Self> {
        let mut both = self.0.clone();
        for (subject, set) in &other.0 {
            match both.binary_search_by_key(subject, |(own, _)| *own) {
                Ok(place) => both[place].1 = both[place].1.intersection(set),
                Err(place) => both.insert(place, (*subject, set.clone())),
            }
        }
        let is_empty = both.iter().any(|(_, set)| set.is_empty());
        (!is_empty).then_some(Self(both))
    }

    /// The smallest cell that holds both.
    fn hull(&self, other: &Self) -> Self {
        let shared = self.0.iter().filter_map(|(subject, set)| {
            let both = set.union(other.set_of(*subject)?);
            (!both.is_full()).then_some((*subject, both))
        });
        Self(shared.collect())
    }

    fn includes(&self, other: &Self) -> bool {
        let is_tested = |(subject, _): &(Subject, Set)| other.set_of(*subject).is_some();
        let is_wider = |(subject, set): &(Subject, Set)| {
            let inner = other.set_of(*subject);
            inner.is_some_and(|inner| set.union(inner) == *set)
        };
        self.0.iter().all(is_tested) && self.0.iter().all(is_wider)
    }

    /// Whether the two together are just their hull.
    fn joins(&self, other: &Self) -> bool {
        let pairs = || self.0.iter().zip(&other.0);
        let differ_in_one = self.0.len() == other.0.len()
            && pairs().all(|((own, _), (others, _))| own == others)
            && pairs().filter(|(own, others)| own != others).count() <= 1;
        differ_in_one || self.includes(other) || other.includes(self)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Exact,
    /// The cells may hold more than the formula does. They tell no numbers apart, so they are few.
    Covering,
}

pub(super) struct Regions<'a> {
    pub(super) formulas: &'a Formulas,
    pub(super) precision: Precision,
    /// How much more work it may do.
    pub(super) effort: &'a mut usize,
}

impl Regions<'_> {
    /// The cells in which `formula` comes to `wanted`. `None` if they are too many.
    pub(super) fn cells(&mut self, formula: Formula, wanted: bool) -> Option<Vec<Cell>> {
        self.spend(1)?;
        stack::guard(|| match (self.formulas.get(formula), wanted) {
            (Connective::Constant(holds), _) => {
                Some(Vec::from_iter((*holds == wanted).then(Cell::default)))
            }
            (Connective::Within(subject, set), _) => {
                self.spend(set.weight())?;
                let mut set = if wanted {
                    set.clone()
                } else {
                    set.complement()
                };
                if self.precision == Precision::Covering {
                    set = set.widened_to(Rank::Number);
                }
                let tests = (!set.is_full()).then_some((*subject, set));
                Some(vec![Cell(Vec::from_iter(tests))])
            }
            (Connective::Not(inner), _) => self.cells(*inner, !wanted),
            (Connective::And(a, b), true) | (Connective::Or(a, b), false) => {
                let firsts = self.cells(*a, wanted)?;
                let seconds = self.cells(*b, wanted)?;
                let mut cells = Vec::new();
                for first in &firsts {
                    for second in &seconds {
                        self.spend(first.weight() + second.weight())?;
                        if let Some(both) = first.intersection(second) {
                            self.add(&mut cells, both)?;
                        }
                    }
                }
                Some(cells)
            }
            (Connective::Or(a, b), true) | (Connective::And(a, b), false) => {
                let mut cells = self.cells(*a, wanted)?;
                for cell in self.cells(*b, wanted)? {
                    self.add(&mut cells, cell)?;
                }
                Some(cells)
            }
        })
    }

    fn add(&mut self, cells: &mut Vec<Cell>, cell: Cell) -> Option<()> {
        self.spend(cells.len() * cell.weight())?;
        let is_full = cells.len() == MAX_CELLS;
        match cells.iter().position(|other| other.joins(&cell)) {
            Some(place) => cells[place] = cells[place].hull(&cell),
            None if !is_full => cells.push(cell),
            None if self.precision == Precision::Exact => return None,
            None => cells[MAX_CELLS - 1] = cells[MAX_CELLS - 1].hull(&cell),
        }
        Some(())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        *self.effort = self.effort.saturating_sub(work);
        (*self.effort > 0).then_some(())
    }
}
