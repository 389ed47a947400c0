//! One match of a pattern, which borrows from the text.

use lion_core::builtin::answer::{Answer, Outcome};
use lion_core::builtin::parameter::Passing;
use lion_core::error::Result;
use lion_core::limits::Charge;
use lion_core::unboxed::{Map, Or};
use lion_core::value::{Blanks, Kinds, Text, Value};
use lion_core::view::{Data, RecordData, Ref};

/// The object `{match, index, groups, named}`.
pub struct Match<'a> {
    pub(super) text: &'a str,
    pub(super) index: usize,
    pub(super) groups: Vec<Option<&'a str>>,
    pub(super) named: Map<Option<&'a str>>,
    /// It counts the texts too, which boxing copies without asking.
    pub(super) _charge: Charge,
}

const KEYS: [&str; 4] = ["match", "index", "groups", "named"];

impl RecordData for Match<'_> {
    #[inline(always)]
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        match key {
            "match" => Some(Ref::Str(self.text)),
            "index" => Some(self.index.view()),
            "groups" => Some(self.groups.view()),
            "named" => Some(self.named.view()),
            _ => None,
        }
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        for key in KEYS {
            visit(key, self.field(key).unwrap_or(Ref::Undefined));
        }
    }
}

#[diagnostic::do_not_recommend]
impl Data for Match<'_> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Record(self)
    }
}

#[doc(hidden)]
impl From<Match<'_>> for Value {
    fn from(found: Match<'_>) -> Self {
        let object = Blanks::of(&KEYS.map(Text::constant))
            .with(found.text.into())
            .with(found.index.into())
            .with(Self::array(found.groups))
            .with(found.named.into());
        object.finish().into()
    }
}

impl Answer for Match<'_> {
    const OUTCOME: Outcome = Outcome::returned(Passing::Match, Kinds::OBJECT);

    fn into_value(self) -> Result<Value> {
        Ok(self.into())
    }
}

/// What a search for one match gives.
pub struct MatchOrNull<'a>(pub(super) Option<Match<'a>>);

impl<'a> MatchOrNull<'a> {
    /// This as compiled code keeps it.
    #[inline(always)]
    pub fn unboxed(self) -> Or<'static, Match<'a>> {
        self.0.map_or(Or::Ref(Ref::Null), Or::Own)
    }
}

impl Answer for MatchOrNull<'_> {
    const OUTCOME: Outcome = Outcome::returned(Passing::MatchOrNull, Kinds::OBJECT.or(Kinds::NULL));

    fn into_value(self) -> Result<Value> {
        Ok(self.0.into())
    }
}
