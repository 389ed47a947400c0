//! The one error type.

mod position;
pub mod spelling;

use std::fmt;

use triomphe::UniqueArc;

pub use position::Position;

use crate::env::Env;
use crate::limits::Limit;
use crate::value::{Text, Value};

/// A result that fails with [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Any error that a host function can return.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Mutual recursion would otherwise make the chain as long as the stack was deep.
const MAX_CALLERS: usize = 32;

/// Why a program could not be loaded or run.
///
/// It displays as one line: the cause, the data at fault, the place in the Lion source, and the
/// named callers.
// Unlike a `Box`, this pointer is dropped by a call, and not by much code wherever a result is dropped.
pub struct Error(UniqueArc<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    callers: Vec<Text>,
    payload: Payload,
    note: Note,
}

/// What is known about the data at fault.
enum Note {
    /// The error has not left Lion yet.
    Pending,
    Unknown,
    Known(String),
}

/// A program that can name the data at fault, when a function that it gave fails.
#[doc(hidden)]
pub trait Explain: Send + Sync {
    /// Adds the note to `error`, which the host got by calling `callee`, a function of `env`.
    fn explain_call(&self, error: Error, env: &Env, callee: &Value, arguments: &[Value]) -> Error;
}

enum Payload {
    None,
    Raised(Value),
    Cause(Cause),
    Limit(Breach),
}

/// The source of a limit error. It can still be found after a wrapper, such as anyhow's, has hidden
/// the error's own type.
#[derive(Debug)]
struct Breach(Limit, String);

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.1)
    }
}

impl std::error::Error for Breach {}

/// The class of an [`Error`]. Compiled and interpreted runs agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Bad JSON or a malformed form.
    Syntax,
    /// A file that cannot be imported.
    Import,
    /// A value of the wrong type, or a call of something that is no function.
    Type,
    /// Too few arguments, or too many in a direct call of a builtin.
    Arity,
    /// A value of the right type that cannot be used, such as the head of an empty array.
    Range,
    /// A path, key or method that is not there.
    Missing,
    /// A name that must have a value and has none.
    Unbound,
    /// A call of `func/raise`.
    Raised,
    /// A host function or the console failed.
    Host,
    /// A builtin whose cargo feature is switched off.
    Unsupported,
    /// A limit was reached. Lion code cannot catch this.
    Limit,
}

impl ErrorKind {
    /// The word that a `func/catch` handler finds under `failure`.
    #[doc(hidden)]
    pub fn word(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Import => "import",
            Self::Type => "type",
            Self::Arity => "arity",
            Self::Range => "range",
            Self::Missing => "missing",
            Self::Unbound => "unbound",
            Self::Raised => "raised",
            Self::Host => "host",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
        }
    }
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, as `func/catch` sees it: without note, position and callers.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The data at fault, if that is certain, as in ``"`order.total` is missing"``.
    pub fn note(&self) -> Option<&str> {
        match &self.0.note {
            Note::Known(note) => Some(note),
            Note::Pending | Note::Unknown => None,
        }
    }

    /// Where in the Lion source it happened. An error in code given to `eval` points at the `eval`.
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref()
    }

    /// The named Lion functions that were running, innermost first: at most 32, and a function
    /// that called itself appears once.
    pub fn callers(&self) -> impl Iterator<Item = &str> {
        self.0.callers.iter().map(Text::as_str)
    }

    /// The value given to `func/raise`.
    pub fn raised(&self) -> Option<&Value> {
        match &self.0.payload {
            Payload::Raised(value) => Some(value),
            _ => None,
        }
    }

    /// The limit that was reached.
    pub fn limit(&self) -> Option<Limit> {
        match self.0.payload {
            Payload::Limit(Breach(limit, _)) => Some(limit),
            _ => None,
        }
    }

    #[cold]
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(UniqueArc::new(Details {
            kind,
            message: message.into(),
            position: None,
            callers: Vec::new(),
            payload: Payload::None,
            note: Note::Pending,
        }))
    }

    fn carrying(mut self, payload: Payload) -> Self {
        self.0.payload = payload;
        self
    }

    #[cold]
    #[doc(hidden)]
    pub fn breach(limit: Limit, message: impl Into<String>) -> Self {
        let message = message.into();
        Self::new(ErrorKind::Limit, &message).carrying(Payload::Limit(Breach(limit, message)))
    }

    #[doc(hidden)]
    pub fn raising(value: Value, message: String) -> Self {
        Self::new(ErrorKind::Raised, message).carrying(Payload::Raised(value))
    }

    /// A Lion error that passes through a host function stays itself, and a limit stays a limit
    /// even inside another error.
    #[cold]
    pub(crate) fn from_host(function: &str, cause: Cause) -> Self {
        let cause = match cause.downcast::<Self>() {
            Ok(error) => return *error,
            Err(cause) => cause,
        };
        let mut sources = std::iter::successors(cause.source(), |source| source.source());
        match sources.find_map(|source| source.downcast_ref()) {
            Some(Breach(limit, message)) => Self::breach(*limit, message),
            None => Self::new(ErrorKind::Host, format!("{function}: {cause}"))
                .carrying(Payload::Cause(cause)),
        }
    }

    /// Puts `context` in front of the message. A limit is about the run, so it takes none.
    #[cold]
    #[doc(hidden)]
    pub fn about(mut self, context: impl fmt::Display) -> Self {
        if self.kind() != ErrorKind::Limit {
            self.0.message = format!("{context}: {}", self.0.message);
        }
        self
    }

    /// Sets the position unless an inner expression already did.
    #[cold]
    #[doc(hidden)]
    pub fn at(mut self, position: impl FnOnce() -> Option<Position>) -> Self {
        if self.0.position.is_none() {
            self.0.position = position();
        }
        self
    }

    /// Notes that the error is leaving the function `name`.
    #[cold]
    #[doc(hidden)]
    pub fn within(mut self, name: &Text) -> Self {
        let callers = &mut self.0.callers;
        if callers.len() < MAX_CALLERS && callers.last() != Some(name) {
            callers.push(name.clone());
        }
        self
    }

    /// Sets the note, where the error first leaves Lion. If a host function hands it on to another
    /// program, that one's data is not at fault.
    #[cold]
    #[doc(hidden)]
    pub fn noting(mut self, note: impl FnOnce(&Self) -> Option<String>) -> Self {
        if matches!(self.0.note, Note::Pending) {
            self.0.note = note(&self).map_or(Note::Unknown, Note::Known);
        }
        self
    }

    /// `Ok` with the error if Lion code may catch it.
    #[doc(hidden)]
    pub fn catchable(self) -> Result<Self> {
        match self.kind() {
            ErrorKind::Limit => Err(self),
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        if let Some(note) = self.note() {
            write!(f, " ({note})")?;
        }
        if let Some(position) = self.position() {
            write!(f, ", at {position}")?;
        }
        for (index, caller) in self.callers().enumerate() {
            let relation = if index == 0 { "in" } else { "called from" };
            write!(f, ", {relation} `{caller}`")?;
        }
        Ok(())
    }
}

/// Reads like `Display`, because `unwrap` and a failing `main` show this one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} error: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.payload {
            Payload::Cause(cause) => Some(cause.as_ref()),
            Payload::Limit(breach) => Some(breach),
            _ => None,
        }
    }
}
