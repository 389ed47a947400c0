//! Places in Lion source.

use std::fmt;

use crate::value::Text;

/// A place in Lion source. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub(crate) file: Text,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Position {
    #[doc(hidden)]
    pub fn new(file: Text, line: u32, column: u32) -> Self {
        Self { file, line, column }
    }

    /// The rule file, or the Rust file of a block. `None` for text that was given no name.
    pub fn file(&self) -> Option<&str> {
        Some(self.file.as_str()).filter(|file| !file.is_empty())
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{file}:")?;
        }
        write!(f, "{}:{}", self.line, self.column)
    }
}
