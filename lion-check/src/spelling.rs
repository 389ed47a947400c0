//! The name that a string was probably meant to be.

use super::infer::Checker;
use lion_front::lower::form_names;
use lion_library as library;

/// Longer strings are prose, not names.
const MAX_NAME_BYTES: usize = 64;
/// Shorter strings are one edit away from too much.
const MIN_SUSPECT_LETTERS: usize = 4;

/// Compares spellings until its budget is spent, so that no program makes the work quadratic.
pub(super) struct Speller {
    budget: usize,
}

impl Speller {
    pub(super) const FRESH: Self = Self { budget: 4_000_000 };
    pub(super) const SPENT: Self = Self { budget: 0 };

    /// The first of the nearest `names`, if any is 1 to `limit` edits from `text`.
    fn nearest<'n>(
        &mut self,
        text: &str,
        names: impl Iterator<Item = &'n str>,
        mut limit: usize,
    ) -> Option<&'n str> {
        let mut best = None;
        for name in names {
            if self.budget == 0 || limit == 0 || text.len() > MAX_NAME_BYTES {
                break;
            }
            self.budget -= 1;
            if let Some(edits @ 1..) = self.distance(text, name, limit) {
                (best, limit) = (Some(name), edits - 1);
            }
        }
        best
    }

    /// How many letters must be added, dropped, changed or swapped, if no more than `limit`.
    fn distance(&mut self, a: &str, b: &str, limit: usize) -> Option<usize> {
        if b.len() > MAX_NAME_BYTES || a.chars().count().abs_diff(b.chars().count()) > limit {
            return None;
        }
        let shared: usize = a
            .chars()
            .zip(b.chars())
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len_utf8())
            .sum();
        let a: Vec<char> = a[shared..].chars().collect();
        let b: Vec<char> = b[shared..].chars().collect();
        let mut rows: [Vec<usize>; 3] = std::array::from_fn(|_| (0..=b.len()).collect());
        for i in 0..a.len() {
            self.budget = self.budget.saturating_sub(b.len() + 1);
            rows.rotate_left(1);
            let [before, above, row] = &mut rows;
            row[0] = i + 1;
            for j in 0..b.len() {
                let is_swap = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
                let change = if is_swap {
                    before[j - 1] + 1
                } else {
                    above[j] + usize::from(a[i] != b[j])
                };
                row[j + 1] = change.min(row[j] + 1).min(above[j + 1] + 1);
            }
            if row.iter().all(|edits| *edits > limit) {
                return None;
            }
        }
        Some(rows[2][b.len()]).filter(|edits| *edits <= limit)
    }
}

impl<'p> Checker<'_, 'p> {
    /// The name to suggest for `text`, which is known to be wrong.
    pub(super) fn nearest(&mut self, text: &str) -> Option<&'p str> {
        self.suggest(text, false)
    }

    /// Like `nearest`, at the head of an array, where a form can stand too.
    pub(super) fn nearest_head(&mut self, text: &str) -> Option<&'p str> {
        self.suggest(text, true)
    }

    /// A name so near that `text`, which may be right, is in doubt.
    pub(super) fn one_edit_away(&mut self, text: &str, is_head: bool) -> Option<&'p str> {
        let is_long = |name: &str| name.chars().nth(MIN_SUSPECT_LETTERS - 1).is_some();
        self.search(text, is_head, 1)
            .filter(|near| is_long(near) || is_long(text))
    }

    fn suggest(&mut self, text: &str, is_head: bool) -> Option<&'p str> {
        let word = text.rsplit('/').next().unwrap_or(text);
        let limit = (word.chars().count() / 3).clamp(usize::from(text.len() > 2), 3);
        // "add" and "array/join" have the right word, but not the right namespace.
        let has_word = |name: &&str| name.split_once('/').is_some_and(|(_, own)| own == word);
        let by_word = || {
            library::all()
                .map(|builtin| builtin.name)
                .find(has_word)
                .filter(|_| is_head || word != text)
        };
        let slip = if word == text {
            None
        } else {
            self.search(text, is_head, limit.min(1))
        };
        slip.or_else(by_word)
            .or_else(|| self.search(text, is_head, limit))
    }

    fn search(&mut self, text: &str, is_head: bool, limit: usize) -> Option<&'p str> {
        let variables = &self.lowered.variables;
        let bindings = &self.world.bindings;
        let locals = self
            .scope
            .iter()
            .rev()
            .map(|var| variables[*var].name.as_str());
        let globals = bindings
            .iter()
            .map(|(name, _)| name.as_str())
            .chain(self.survey.names.iter().copied());
        let forms = is_head.then(form_names).into_iter().flatten();
        let builtins = (is_head || text.contains('/'))
            .then(library::all)
            .into_iter()
            .flatten();
        let fixed = forms
            .chain(builtins.map(|builtin| builtin.name))
            .map(|name| -> &'p str { name });
        self.speller
            .nearest(text, locals.chain(globals).chain(fixed), limit)
    }
}
