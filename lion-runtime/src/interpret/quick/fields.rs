//! Tests of fields against constants, which are most of what rules do. Several run in one flat loop.

use super::{Cursor, Literal, Peek, TaggedKey, View};
use lion_core::value::{Kinds, Text, Value};

/// The most reads that the tests of one choice share.
const MAX_SHARED_READS: usize = 4;
/// Bounds the time spent looking for those.
const MAX_TESTS_COMPARED: usize = 64;

/// What the shared reads have found so far, by number.
pub(in crate::interpret) type SharedReads<'v> = [Option<&'v Value>; MAX_SHARED_READS];

/// Tests that must all hold.
pub struct Fields {
    tests: Vec<FieldTest>,
    /// Whether the tests after one that does not hold still run, and so can fail.
    is_strict: bool,
}

struct FieldTest {
    root: Peek,
    keys: Vec<TaggedKey>,
    /// The number of the read, if another test of the same choice makes it too.
    shared: Option<u8>,
    if_missing: Missing,
    wanted: Criterion,
    is_negated: bool,
}

/// What comes of a key that is not there.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Missing {
    Unusual,
    Undefined,
    Answer(bool),
}

/// What a test asks of its value.
#[repr(u8)]
pub(in crate::interpret) enum Criterion {
    /// A boolean that is true.
    True,
    /// Anything that holds as a condition.
    Truthy,
    Kinds(Kinds),
    /// A number within these bounds.
    Between(f64, f64),
    /// This short string.
    Text(Literal),
    /// One of these short strings.
    AnyText(Vec<Text>),
}

impl Fields {
    pub(in crate::interpret) fn new(peek: Peek, wanted: Criterion) -> Self {
        let (root, keys, is_optional) = match peek {
            Peek::Path(slot, keys, is_optional) => {
                (slot.map_or(Peek::Focus, Peek::Slot), keys, is_optional)
            }
            Peek::LentPath(level, keys, is_optional) => (Peek::Lent(level), keys, is_optional),
            other => (other, Vec::new(), false),
        };
        let test = FieldTest {
            root,
            keys,
            shared: None,
            if_missing: if is_optional {
                Missing::Undefined
            } else {
                Missing::Unusual
            },
            wanted,
            is_negated: false,
        };
        Self {
            tests: vec![test],
            is_strict: false,
        }
    }

    /// Turns this into its opposite, if it is a single test.
    pub(in crate::interpret) fn negate(&mut self) -> bool {
        let [only] = self.tests.as_mut_slice() else {
            return false;
        };
        only.is_negated = !only.is_negated;
        if let Missing::Answer(answer) = &mut only.if_missing {
            *answer = !*answer;
        }
        true
    }

    /// Whether its tests can be part of an `and` that is strict or not.
    pub(in crate::interpret) fn joins(&self, is_strict: bool) -> bool {
        self.tests.len() == 1 || self.is_strict == is_strict
    }

    pub(in crate::interpret) fn join(all: impl Iterator<Item = Self>, is_strict: bool) -> Self {
        Self {
            tests: all.flat_map(|fields| fields.tests).collect(),
            is_strict,
        }
    }

    /// Makes this, a test of the focus, the test of a pattern for `key` of `target`. It stays as it is
    /// if it looks at more, or in another way.
    pub(in crate::interpret) fn put_under(&mut self, target: &Peek, key: &Text) -> bool {
        let root = || match *target {
            Peek::Focus => Some(Peek::Focus),
            Peek::Slot(slot) => Some(Peek::Slot(slot)),
            Peek::Lent(level) => Some(Peek::Lent(level)),
            _ => None,
        };
        let fits = |test: &FieldTest| {
            matches!(test.root, Peek::Focus)
                && (test.keys.is_empty() || test.if_missing == Missing::Answer(false))
        };
        if root().is_none() || !self.tests.iter().all(fits) {
            return false;
        }
        for (test, root) in self.tests.iter_mut().zip(std::iter::from_fn(root)) {
            test.root = root;
            test.keys.insert(0, TaggedKey::new(key));
            test.if_missing = Missing::Answer(false);
        }
        true
    }

    /// Numbers the first few paths from slots that several tests read, and tells whether there are any.
    pub(in crate::interpret) fn share_reads<'f>(all: impl Iterator<Item = &'f mut Self>) -> bool {
        let tests = all.flat_map(|fields| &mut fields.tests);
        let mut tests: Vec<&mut FieldTest> = tests.take(MAX_TESTS_COMPARED).collect();
        let mut count = 0;
        while count < MAX_SHARED_READS && !tests.is_empty() {
            let first = tests.remove(0);
            for same in tests
                .extract_if(.., |other| other.reads_as(first))
                .collect::<Vec<_>>()
            {
                same.shared = Some(count as u8);
                first.shared = same.shared;
            }
            count += usize::from(first.shared.is_some());
        }
        count > 0
    }

    #[inline(always)]
    pub(in crate::interpret) fn get<'v, C: Cursor<'v>>(
        &'v self,
        view: View<'v, '_, C>,
    ) -> Option<bool> {
        self.all(
            #[inline(always)]
            |test| test.get(view, |_| {}),
        )
    }

    /// Like [`Fields::get`], but it makes no shared read whose value is `known`.
    #[inline(always)]
    pub(in crate::interpret) fn get_knowing<'v>(
        &'v self,
        view: View<'v, '_, &'v Value>,
        known: &mut SharedReads<'v>,
    ) -> Option<bool> {
        self.all(
            #[inline(always)]
            |test| match test
                .shared
                .and_then(|number| known.get_mut(usize::from(number)))
            {
                Some(Some(value)) => test.holds(*value, view),
                unknown => test.get(view, |value| {
                    if let Some(unknown) = unknown {
                        *unknown = Some(value);
                    }
                }),
            },
        )
    }

    #[inline(always)]
    fn all<'v>(&'v self, mut holds: impl FnMut(&'v FieldTest) -> Option<bool>) -> Option<bool> {
        let mut all = true;
        for test in &self.tests {
            all &= holds(test)?;
            if !all && !self.is_strict {
                break;
            }
        }
        Some(all)
    }
}

impl FieldTest {
    fn reads_as(&self, other: &Self) -> bool {
        matches!((&self.root, &other.root), (Peek::Slot(a), Peek::Slot(b)) if a == b)
            && !self.keys.is_empty()
            && self.keys == other.keys
            && (self.if_missing == Missing::Undefined) == (other.if_missing == Missing::Undefined)
    }

    /// It shows the value that it tests to `note`.
    #[inline(always)]
    fn get<'v, C: Cursor<'v>>(
        &'v self,
        view: View<'v, '_, C>,
        note: impl FnOnce(C),
    ) -> Option<bool> {
        let mut value = self.root.get(view)?;
        for key in &self.keys {
            value = match value.under(key)? {
                Some(field) => field,
                None => match self.if_missing {
                    Missing::Unusual => return None,
                    Missing::Undefined => C::of(const { &Value::UNDEFINED }),
                    Missing::Answer(answer) => return Some(answer),
                },
            };
        }
        note(value);
        self.holds(value, view)
    }

    #[inline(always)]
    fn holds<'v, C: Cursor<'v>>(&'v self, value: C, view: View<'v, '_, C>) -> Option<bool> {
        let data = value.data();
        let holds = match &self.wanted {
            Criterion::Text(literal) => value.is_text(literal.text(view.frame)?)?,
            Criterion::Between(least, most) => {
                let number = data.as_plain_f64()?;
                (*least <= number) & (number <= *most)
            }
            Criterion::AnyText(texts) => value.is_any_text(texts),
            Criterion::True => data.as_bool()?,
            Criterion::Truthy => data.is_truthy(),
            Criterion::Kinds(kinds) => data.kinds().overlaps(*kinds),
        };
        Some(holds != self.is_negated)
    }
}
