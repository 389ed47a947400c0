//! `decimal/begin`, in whose text arithmetic is exact.

use super::Lowerer;
use crate::tree::Kind;
use lion_library::{self as library, Builtin, exact_twin};

impl Lowerer<'_> {
    /// Runs `read` on the body of a `decimal/begin`.
    pub(super) fn exactly<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.file.is_exact, true);
        let result = read(self);
        self.file.is_exact = outer;
        result
    }

    /// The builtin that does the work of `builtin` here.
    pub(super) fn arithmetic(&self, builtin: &'static Builtin) -> &'static Builtin {
        let twin = self.file.is_exact.then(|| exact_twin(builtin));
        twin.flatten().unwrap_or(builtin)
    }

    /// The exact twin of the builtin that a string means, if this is the place for it and the
    /// program does not bind the name.
    pub(super) fn exact_if_asked(&self, meaning: Kind) -> Kind {
        match &meaning {
            Kind::Global(name)
                if self.file.is_exact && name.key == name.text && !self.file.binds(&name.text) =>
            {
                let twin = library::find(&name.text).and_then(exact_twin);
                twin.map_or(meaning, Kind::Builtin)
            }
            _ => meaning,
        }
    }
}
