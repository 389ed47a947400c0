//! Reads one record with simd-json, and builds only what a rule reads.
//!
//! The parser validates all of a record as it fills its tape, before any read set is looked at.

use std::cell::OnceCell;
use std::iter;

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use lion_runtime::value::{Array, Number, Object, Text, Value};
use lion_runtime::view::{ListData, RecordData, Ref};
use simd_json::{Buffers, INPUT_PADDING, Node, StaticNode, Tape};
use typed_arena::Arena;

use super::MAX_RECORD_NESTING;
use lion_reads::{Parts, Reads};

/// The memory that one thread uses again for each record.
pub(crate) struct Parser {
    bump: Bump,
    buffers: Buffers,
    nodes: Vec<Node<'static>>,
}

impl Default for Parser {
    fn default() -> Self {
        Self {
            bump: Bump::new(),
            buffers: Buffers::with_max_depth(0, MAX_RECORD_NESTING),
            nodes: Vec::new(),
        }
    }
}

impl Parser {
    /// Calls `visit` with the value of `text`, unless the parser refuses it.
    pub(super) fn parse<T>(
        &mut self,
        text: &[u8],
        reads: &Reads,
        visit: impl FnOnce(Ref<'_>) -> T,
    ) -> Option<T> {
        self.bump.reset();
        // The parser undoes escapes in place.
        let mut copy = BumpVec::with_capacity_in(text.len() + INPUT_PADDING, &self.bump);
        copy.extend_from_slices_copy(&[text, &[b' '; INPUT_PADDING]]);
        let mut tape = Tape(std::mem::take(&mut self.nodes));
        let is_valid = fill_tape(&mut tape, copy.into_bump_slice_mut(), &mut self.buffers);
        let store = RecordStore {
            bump: &self.bump,
            values: OnceCell::new(),
        };
        let result = is_valid.then(|| {
            let mut record = Ref::Undefined;
            store.fill(&mut record, &tape.0, reads);
            visit(record)
        });
        self.nodes = tape.reset().0;
        result
    }
}

/// Parses a text that ends in its padding, and tells whether it is valid.
///
/// This must stay the parser's only caller, so that the parser is inlined where its error is unused.
/// Otherwise it copies each string's result in wide loads that stall, and a stream takes 10% longer.
#[inline(never)]
fn fill_tape<'a>(tape: &mut Tape<'a>, padded: &'a mut [u8], buffers: &mut Buffers) -> bool {
    let length = padded.len() - INPUT_PADDING;
    simd_json::fill_tape_padded(padded, length, buffers, tape).is_ok()
}

/// Owns the parts of one record.
struct RecordStore<'a> {
    bump: &'a Bump,
    /// The containers that are read whole. The rule can share these instead of copying them.
    values: OnceCell<Arena<Value>>,
}

impl RecordStore<'_> {
    /// Sets `place` to the value of `nodes`. Returning it instead would have it written in words and
    /// copied in wider loads, on which the processor stalls.
    #[inline(always)]
    fn fill<'a>(&'a self, place: &mut Ref<'a>, nodes: &[Node<'a>], reads: &'a Reads) {
        match (&nodes[0], reads) {
            (Node::String(text), _) => *place = Ref::Str(text),
            (Node::Static(node), _) => *place = scalar(*node),
            (Node::Object { .. }, Reads::Parts(parts)) => {
                *place = Ref::Record(self.fields(nodes, parts))
            }
            (Node::Array { len, .. }, Reads::Parts(parts)) => {
                *place = Ref::List(self.items(nodes, *len, parts))
            }
            (_, Reads::Whole) => *place = Ref::Value(self.whole(nodes)),
        }
    }

    #[inline(never)]
    fn fields<'a>(&'a self, object: &[Node<'a>], parts: &'a Parts) -> &'a Fields<'a> {
        let values = self
            .bump
            .alloc_slice_fill_copy(parts.fields().len(), Ref::Undefined);
        for (key, value) in entries(object) {
            if let Some(at) = parts.position(key) {
                self.fill(&mut values[at], value, &parts.fields()[at].1);
            }
        }
        self.bump.alloc(Fields { parts, values })
    }

    #[inline(never)]
    fn items<'a>(
        &'a self,
        array: &[Node<'a>],
        count: usize,
        parts: &'a Parts,
    ) -> &'a RecordItems<'a> {
        let values = self.bump.alloc_slice_fill_copy(count, Ref::Undefined);
        for (place, item) in values.iter_mut().zip(items(array)) {
            self.fill(place, item, parts.items());
        }
        self.bump.alloc(RecordItems(values))
    }

    #[inline(never)]
    fn whole(&self, nodes: &[Node<'_>]) -> &Value {
        self.values.get_or_init(Arena::new).alloc(whole(nodes))
    }
}

fn whole(nodes: &[Node<'_>]) -> Value {
    match nodes[0] {
        Node::String(text) => Text::new(text).into(),
        Node::Static(node) => scalar(node).to_value(),
        Node::Array { len, .. } => {
            Array::new(counted(len, items(nodes)).map(whole).collect()).into()
        }
        Node::Object { len, .. } => {
            let entries =
                counted(len, entries(nodes)).map(|(key, value)| (Text::new(key), whole(value)));
            entries.collect::<Object>().into()
        }
    }
}

/// Tells how many `parts` there are, so that collecting them allocates once.
fn counted<T>(count: usize, mut parts: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    (0..count).map(move |_| parts.next().expect("the parser has counted them"))
}

#[inline(always)]
fn scalar(node: StaticNode) -> Ref<'static> {
    match node {
        StaticNode::Null => Ref::Null,
        StaticNode::Bool(truth) => Ref::Bool(truth),
        StaticNode::F64(double) => Ref::Number(Number::double(double)),
        // Only a number with a minus sign is signed.
        StaticNode::I64(0) => Ref::Number(Number::double(-0.0)),
        StaticNode::I64(integer) => Ref::Integer(integer),
        StaticNode::U64(integer) => i64::try_from(integer).map_or_else(
            |_| Ref::Number(Number::integer(integer.into())),
            Ref::Integer,
        ),
    }
}

/// How many nodes a value has, given its first.
#[inline(always)]
fn size(first: &Node<'_>) -> usize {
    if let Node::Array { count, .. } | Node::Object { count, .. } = first {
        1 + count
    } else {
        1
    }
}

/// The nodes of each item, given those of the array.
#[inline(always)]
fn items<'t, 'a>(array: &'t [Node<'a>]) -> impl Iterator<Item = &'t [Node<'a>]> {
    let mut rest = &array[1..];
    iter::from_fn(move || rest.split_off(..size(rest.first()?)))
}

/// Each key and the nodes of its value, given those of the object.
#[inline(always)]
fn entries<'t, 'a>(object: &'t [Node<'a>]) -> impl Iterator<Item = (&'a str, &'t [Node<'a>])> {
    let mut rest = &object[1..];
    iter::from_fn(move || {
        let [Node::String(key), first, ..] = rest else {
            return None;
        };
        Some((*key, &rest.split_off(..1 + size(first))?[1..]))
    })
}

struct RecordItems<'a>(&'a [Ref<'a>]);

impl ListData for RecordItems<'_> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn item(&self, index: usize) -> Option<Ref<'_>> {
        self.0.get(index).copied()
    }
}

/// One value for each field of `parts`, which is `undefined` if the record lacks it.
struct Fields<'a> {
    parts: &'a Parts,
    values: &'a [Ref<'a>],
}

impl RecordData for Fields<'_> {
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        self.values
            .get(self.parts.position(key)?)
            .filter(|value| !matches!(value, Ref::Undefined))
            .copied()
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        let keys = self.parts.fields().iter().map(|(key, _)| &**key);
        keys.zip(self.values.iter().copied())
            .filter(|(_, value)| !matches!(value, Ref::Undefined))
            .for_each(|(key, value)| visit(key, value));
    }
}
