//! The rules under `grammar/`, and the notation of their types and templates.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use lion_runtime::builtin::parameter::{Parameter, Presence};
use lion_runtime::library;
use lion_runtime::value::Kinds;

/// One way to write something of a type.
pub(super) struct Production {
    pub(super) weight: usize,
    pub(super) class: &'static str,
    pub(super) pattern: &'static str,
    pub(super) template: String,
}

const WRITTEN: &str = concat!(
    include_str!("grammar/core.txt"),
    include_str!("grammar/additions.txt"),
    include_str!("grammar/control.txt"),
    include_str!("grammar/ladders.txt"),
    include_str!("grammar/places.txt"),
    include_str!("grammar/shapes.txt")
);

/// The written rules, and a `call` of each builtin.
static RULES: LazyLock<Vec<Production>> = LazyLock::new(|| {
    let lines = WRITTEN
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(written).chain(library::all().map(call)).collect()
});

/// The rules that give `kind`, each with the letters that this fixes.
pub(super) fn rules_for(kind: &str) -> Arc<[Fit]> {
    static KNOWN: LazyLock<Mutex<HashMap<String, Arc<[Fit]>>>> = LazyLock::new(Mutex::default);
    let fit =
        |rule: &'static Production| Some((rule, Letters::default().matching(rule.pattern, kind)?));
    let mut known = KNOWN.lock().expect("no one panics with the lock");
    Arc::clone(
        known
            .entry(kind.to_owned())
            .or_insert_with(|| RULES.iter().filter_map(fit).collect()),
    )
}

pub(super) type Fit = (&'static Production, Letters);

fn written(mut line: &'static str) -> Production {
    let [weight, class, pattern] = std::array::from_fn(|_| {
        let word;
        (word, line) = line
            .trim_start()
            .split_once(' ')
            .expect("a rule has four columns");
        word
    });
    Production {
        weight: weight.parse().expect("a weight is a number"),
        class,
        pattern,
        template: line.trim().to_owned(),
    }
}

fn call(builtin: &library::Builtin) -> Production {
    let argument = |parameter: &Parameter| {
        let types = [
            (Kinds::NUMBER, "<small>"),
            (Kinds::NUMBER, "<N>"),
            (Kinds::BOOL, "<B>"),
            (Kinds::STRING, "<S>"),
            (Kinds::ARRAY, "<[U]>"),
            (Kinds::OBJECT, "<I>"),
            (Kinds::FUNCTION, "<(U:V)>"),
        ];
        let fitting: Vec<&str> = types
            .iter()
            .filter(|(kinds, _)| kinds.overlaps(parameter.kinds))
            .map(|(_, hole)| *hole)
            .collect();
        let argument = format!(", %({})", fitting.join("|"));
        if parameter.presence == Presence::Required {
            argument
        } else {
            format!("%(|{argument})")
        }
    };
    let arguments: String = builtin.parameters.iter().map(argument).collect();
    Production {
        weight: 1,
        class: "leaf",
        pattern: "call",
        template: format!("[{:?}{arguments}]", builtin.name),
    }
}

/// What the letters `T`, `U` and `V` stand for.
#[derive(Clone, Default)]
pub(super) struct Letters(pub(super) HashMap<char, String>);

impl Letters {
    pub(super) const ALL: [char; 3] = ['T', 'U', 'V'];

    /// These letters and any more that make `pattern` the same as `kind`.
    pub(super) fn matching(&self, pattern: &str, mut kind: &str) -> Option<Self> {
        let mut letters = self.clone();
        for letter in pattern.chars() {
            kind = if Self::ALL.contains(&letter) {
                let length = match kind.chars().next()? {
                    '[' | '(' => closing(kind) + 1,
                    'A'..='Z' => 1,
                    _ => return None,
                };
                let (first, rest) = kind.split_at(length);
                (letters.0.entry(letter).or_insert_with(|| first.to_owned()) == first)
                    .then_some(rest)?
            } else {
                kind.strip_prefix(letter)?
            };
        }
        kind.is_empty().then_some(letters)
    }

    pub(super) fn apply(&self, pattern: &str) -> String {
        pattern
            .chars()
            .map(|letter| {
                self.0
                    .get(&letter)
                    .cloned()
                    .unwrap_or_else(|| letter.into())
            })
            .collect()
    }
}

/// Each byte of `text`, with its place and how many brackets are open after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, u8, isize)> {
    text.bytes().enumerate().scan(0, |depth, (place, byte)| {
        *depth += isize::from(b"([".contains(&byte)) - isize::from(b")]".contains(&byte));
        Some((place, byte, *depth))
    })
}

/// The place of the bracket that closes the one that `text` starts with.
fn closing(text: &str) -> usize {
    depths(text)
        .find(|(.., depth)| *depth == 0)
        .expect("brackets are balanced")
        .0
}

/// `template` with each group such as `%(…)` replaced by what `expand` makes of its inside.
pub(super) fn replace_groups(
    template: &str,
    opening: &str,
    mut expand: impl FnMut(&str) -> String,
) -> String {
    let mut text = template.to_owned();
    while let Some(start) = text.find(opening) {
        let end = start + 1 + closing(&text[start + 1..]);
        text.replace_range(start..=end, &expand(&text[start + 2..end]));
    }
    text
}

/// The alternatives inside a `%(…)`.
pub(super) fn alternatives(group: &str) -> Vec<&str> {
    let bars = depths(group)
        .filter(|(_, byte, depth)| *byte == b'|' && *depth == 0)
        .map(|(place, ..)| place);
    let part = |start: &mut usize, end: usize| Some(&group[std::mem::replace(start, end + 1)..end]);
    bars.chain([group.len()]).scan(0, part).collect()
}
