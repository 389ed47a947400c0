//! The name that a string was probably meant to be.

use super::infer::Checker;
use lion_front::lower::{form_names, short};
use lion_library as library;

/// Shorter strings are one edit away from too much.
const MIN_SUSPECT_LETTERS: usize = 4;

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
            // The text "leaf" is the natural thing to find beside a function `leaf?`.
            .filter(|near| is_head || near.strip_suffix(['?', '!']) != Some(text))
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
        let forms = is_head
            .then(|| form_names().chain(short::NAMES))
            .into_iter()
            .flatten();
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
