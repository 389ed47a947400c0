//! Reads one record with simd-json, and builds only what a rule reads.
//!
//! The parser validates all of a record as it fills its tape, before any read set is looked at.

use std::cell::OnceCell;

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use lion_runtime::value::{Array, Number, Object, Text, Value};
use lion_runtime::view::{ListData, RecordData, Ref};
use simd_json::{Buffers, INPUT_PADDING, Node, StaticNode, Tape};
use typed_arena::Arena;

use super::MAX_RECORD_NESTING;
use crate::reads::{Parts, Reads};

/// The memory that one thread uses again for each record.
pub(crate) struct Parser {
    bump: Bump,
    buffers: Buffers,
    nodes: Vec<Node<'static>>,
}

impl Default for Parser {
    fn default() -> Self {
        Self { bump: Bump::new(), buffers: Buffers::with_max_depth(0, MAX_RECORD_NESTING), nodes: Vec::new() }
    }
}

impl Parser {
    /// Calls `visit` with the value of `text`, unless the parser refuses it.
    pub(super) fn parse<T>(&mut self, text: &[u8], reads: &Reads, visit: impl FnOnce(Ref<'_>) -> T) -> Option<T> {
        self.bump.reset();
        // The parser undoes escapes in place.
        let mut copy = BumpVec::with_capacity_in(text.len() + INPUT_PADDING, &self.bump);
        copy.extend_from_slices_copy(&[text, &[b' '; INPUT_PADDING]]);
        let mut tape = Tape(std::mem::take(&mut self.nodes));
        let filled = simd_json::fill_tape_padded(copy.into_bump_slice_mut(), text.len(), &mut self.buffers, &mut tape);
        let store = Store { bump: &self.bump, values: OnceCell::new() };
        let result = filled.ok().map(|()| visit(store.build(&tape.0, reads)));
        self.nodes = tape.reset().0;
        result
    }
}

/// Owns the parts of one record.
struct Store<'a> {
    bump: &'a Bump,
    /// The containers that are read whole. The rule can share these instead of copying them.
    values: OnceCell<Arena<Value>>,
}

impl Store<'_> {
    /// The value that `nodes` start with.
    #[inline(always)]
    fn build<'a>(&'a self, nodes: &[Node<'a>], reads: &'a Reads) -> Ref<'a> {
        match nodes[0] {
            Node::String(text) => Ref::Str(text),
            Node::Static(node) => scalar(node),
            Node::Array { .. } | Node::Object { .. } => self.container(nodes, reads),
        }
    }

    fn container<'a>(&'a self, nodes: &[Node<'a>], reads: &'a Reads) -> Ref<'a> {
        match (nodes[0], reads) {
            (Node::Array { len, .. }, Reads::Parts(parts)) => {
                let items = items(nodes, len).map(|item| self.build(item, parts.items()));
                Ref::List(self.bump.alloc(Items(self.bump.alloc_slice_fill_iter(items))))
            }
            (Node::Object { len, .. }, Reads::Parts(parts)) => {
                let values = self.bump.alloc_slice_fill_copy(parts.fields.len(), Ref::Undefined);
                for (key, value) in entries(nodes, len) {
                    if let Some(at) = parts.position(key) {
                        values[at] = self.build(value, &parts.fields[at].1);
                    }
                }
                Ref::Record(self.bump.alloc(Fields { parts, values }))
            }
            _ => Ref::Value(self.values.get_or_init(Arena::new).alloc(whole(nodes))),
        }
    }
}

fn whole(nodes: &[Node<'_>]) -> Value {
    match nodes[0] {
        Node::String(text) => Text::new(text).into(),
        Node::Static(node) => scalar(node).to_value(),
        Node::Array { len, .. } => Array::new(items(nodes, len).map(whole).collect()).into(),
        Node::Object { len, .. } => {
            entries(nodes, len).map(|(key, value)| (Text::new(key), whole(value))).collect::<Object>().into()
        }
    }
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
        StaticNode::U64(integer) => {
            i64::try_from(integer).map_or_else(|_| Ref::Number(Number::integer(integer.into())), Ref::Integer)
        }
    }
}

/// How many nodes a value has, given its first.
#[inline(always)]
fn size(first: &Node<'_>) -> usize {
    if let Node::Array { count, .. } | Node::Object { count, .. } = first { 1 + count } else { 1 }
}

/// The nodes from each item on.
fn items<'t, 'a>(array: &'t [Node<'a>], count: usize) -> impl ExactSizeIterator<Item = &'t [Node<'a>]> {
    let mut at = 1;
    (0..count).map(move |_| {
        let item = &array[at..];
        at += size(&item[0]);
        item
    })
}

/// Each key, and the nodes from its value on.
fn entries<'t, 'a>(object: &'t [Node<'a>], count: usize) -> impl Iterator<Item = (&'a str, &'t [Node<'a>])> {
    let mut at = 1;
    (0..count).map(move |_| {
        let [Node::String(key), first, ..] = &object[at..] else { unreachable!("a key is a string, and has a value") };
        let value = &object[at + 1..];
        at += 1 + size(first);
        (*key, value)
    })
}

struct Items<'a>(&'a [Ref<'a>]);

impl ListData for Items<'_> {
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
        Some(self.values[self.parts.position(key)?]).filter(|value| !matches!(value, Ref::Undefined))
    }

    fn fields(&self) -> Vec<(&str, Ref<'_>)> {
        let keys = self.parts.fields.iter().map(|(key, _)| &**key);
        keys.zip(self.values.iter().copied()).filter(|(_, value)| !matches!(value, Ref::Undefined)).collect()
    }
}
