//! Source files, and the way from a span to a line and column.

mod lint;
mod report;

use std::path::PathBuf;

pub use lint::Lint;
pub use report::{Diagnostic, Report, Severity};

use crate::error::Position;
use crate::value::Text;

/// Finding a column never scans more than this, however long the line.
const BYTES_BETWEEN_MARKS: usize = 128;

/// A range of bytes in a file, or of tokens in a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub struct Span {
    /// An index into [`Sources`].
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of code that no one wrote.
    pub const NONE: Self = Self {
        file: u32::MAX,
        start: 0,
        end: 0,
    };
}

/// One file, text or block.
pub struct Source {
    /// How messages name it. Empty for text without a name.
    pub name: Text,
    /// The file that it was read from.
    pub path: Option<PathBuf>,
    /// Its text without a byte-order mark. `None` for the tokens of a block.
    pub text: Option<String>,
    marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    offset: u32,
    line: u32,
    column: u32,
}

impl Source {
    /// A source whose spans count bytes.
    pub fn text(name: &str, path: Option<PathBuf>, text: String) -> Self {
        let mut marks = vec![Mark {
            offset: 0,
            line: 1,
            column: 1,
        }];
        let mut here = marks[0];
        let mut marked = 0;
        for (offset, character) in text.char_indices() {
            if offset - marked >= BYTES_BETWEEN_MARKS {
                marks.push(Mark {
                    offset: offset as u32,
                    ..here
                });
                marked = offset;
            }
            here = here.after(character);
        }
        Self {
            name: name.into(),
            path,
            text: Some(text),
            marks,
        }
    }

    /// A source whose spans count tokens, given the line and column of each.
    pub fn tokens(name: &str, places: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let marks = places
            .into_iter()
            .zip(0..)
            .map(|((line, column), offset)| Mark {
                offset,
                line,
                column,
            })
            .collect();
        Self {
            name: name.into(),
            path: None,
            text: None,
            marks,
        }
    }

    pub(crate) fn position(&self, offset: u32) -> Option<Position> {
        let mark = self.marks[self
            .marks
            .partition_point(|mark| mark.offset <= offset)
            .checked_sub(1)?];
        let between = self
            .text
            .as_ref()
            .and_then(|text| text.get(mark.offset as usize..offset as usize));
        let Mark { line, column, .. } = between.unwrap_or_default().chars().fold(mark, Mark::after);
        Some(Position {
            file: self.name.clone(),
            line,
            column,
        })
    }
}

impl Mark {
    fn after(self, character: char) -> Self {
        if character == '\n' {
            Self {
                line: self.line + 1,
                column: 1,
                ..self
            }
        } else {
            Self {
                column: self.column + 1,
                ..self
            }
        }
    }
}

/// The sources of one program. The first is the program itself, and the others its imports.
#[derive(Default)]
pub struct Sources(pub Vec<Source>);

impl Sources {
    /// The source that `span` is in.
    pub fn of(&self, span: Span) -> Option<&Source> {
        self.0.get(span.file as usize)
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Option<Position> {
        self.of(span)?.position(span.start)
    }

    /// The text in `span`, unless it is in a block.
    pub fn excerpt(&self, span: Span) -> Option<&str> {
        self.of(span)?
            .text
            .as_ref()?
            .get(span.start as usize..span.end as usize)
    }
}
