//! Small copies of values and texts, which an explanation can keep and print at no risk.

use lion_core::value::Value;
use lion_core::view::path::Spare;
use lion_core::view::{Ref, Shape};

const MAX_CHARACTERS_SHOWN: usize = 100;
const MAX_CHARACTERS_KEPT: usize = 200;
const MAX_PARTS: usize = 64;
const CUT: &str = "…";

/// About what a value takes in an array or object, besides its text.
const BYTES_PER_PART: usize = 64;

/// `text` on one line of bounded length.
pub fn shortened(text: &str) -> String {
    let lines = text.lines().map(str::trim).enumerate();
    let characters =
        lines.flat_map(|(index, line)| (index > 0).then_some(' ').into_iter().chain(line.chars()));
    first(MAX_CHARACTERS_SHOWN, characters)
}

fn first(count: usize, mut characters: impl Iterator<Item = char>) -> String {
    let start: String = characters.by_ref().take(count).collect();
    start + characters.next().map_or("", |_| CUT)
}

/// The start of some data as a plain value, and about how many bytes that takes.
pub(crate) type Snapshot = (Value, usize);

/// It looks into no host object, and keeps no function alive past its run.
pub(crate) fn snapshot(data: Ref<'_>) -> Snapshot {
    let mut copier = Copier::default();
    let copy = copier.copy(data);
    (copy, copier.parts * BYTES_PER_PART + copier.text_bytes)
}

#[derive(Default)]
struct Copier {
    parts: usize,
    text_bytes: usize,
}

impl Copier {
    fn copy(&mut self, value: Ref<'_>) -> Value {
        self.parts += 1;
        let spare = Spare::default();
        match value.whole(&spare).shape() {
            Shape::Undefined | Shape::Null | Shape::Bool(_) | Shape::Number(_) => value.to_value(),
            Shape::Str(text) => self.text(text).into(),
            Shape::Function(_) => "<function>".into(),
            Shape::Host(_) => "<host object>".into(),
            Shape::List(list) => {
                let mut items = Vec::new();
                for item in list.iter() {
                    if self.parts >= MAX_PARTS {
                        items.push(CUT.into());
                        break;
                    }
                    items.push(self.copy(item));
                }
                Value::array(items)
            }
            Shape::Record(record) => {
                let mut entries = Vec::new();
                for (key, member) in record.entries() {
                    if self.parts >= MAX_PARTS {
                        entries.push((CUT.into(), CUT.into()));
                        break;
                    }
                    entries.push((self.text(key), self.copy(member)));
                }
                Value::object(entries)
            }
        }
    }

    fn text(&mut self, text: &str) -> String {
        let start = first(MAX_CHARACTERS_KEPT, text.chars());
        self.text_bytes += start.len();
        start
    }
}
