//! Copying only the parts of the host's data that the rest of a program reads.
//!
//! In `["array/map", lines, ["lambda", ["line"], {"line": "line"}]]` each new object must own its
//! line. If all that is later read of those is `line.sku`, it owns an object with that one key.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use lion_core::limits::stack;
use lion_core::value::{Array, Object, ObjectBuilder, Text, Value};
use lion_core::view::path::{AnyObject, Spare};
use lion_core::view::{Copier, List, Ref};
use lion_front::tree::{Expr, Module};

use crate::{Reads, analysis};

/// Gives how to copy a value that some expressions of `module` all give, if they need less than all.
/// Those that need the same get the same copier.
pub fn copiers(module: &Module) -> impl Fn(&[&Expr]) -> Option<Copier> {
    let wanted = analysis::of_expressions(module);
    let made: RefCell<HashMap<Reads, Copier>> = RefCell::default();
    move |uses| {
        let mut reads = Reads::SURFACE;
        for expr in uses {
            reads.add(wanted.get(&std::ptr::from_ref(*expr))?);
        }
        let mut made = made.borrow_mut();
        let copier = made.entry(reads).or_insert_with_key(|reads| {
            let plan = CopyPlan::of(reads);
            Arc::new(move |data| plan.copy(data))
        });
        Some(Arc::clone(copier))
    }
}

/// A read set in the form that is quick to copy by.
enum CopyPlan {
    Whole,
    Surface,
    Parts(Box<PartsToCopy>),
}

struct PartsToCopy {
    /// Sorted by key.
    fields: Vec<(Text, CopyPlan)>,
    /// Without this, other fields are left out.
    other_fields: Option<CopyPlan>,
    items: CopyPlan,
}

impl CopyPlan {
    fn of(reads: &Reads) -> Self {
        let parts = match reads {
            Reads::Whole => return Self::Whole,
            _ if *reads == Reads::SURFACE => return Self::Surface,
            Reads::Parts(parts) => parts,
        };
        let field = |key: &str| (Text::new(key), Self::of(&reads.of_value_under(key)));
        Self::Parts(Box::new(PartsToCopy {
            fields: parts.fields().iter().map(|(key, _)| field(key)).collect(),
            other_fields: parts.every_field.as_deref().map(Self::of),
            items: Self::of(&reads.of_any_item()),
        }))
    }

    #[inline(always)]
    fn copy(&self, data: Ref<'_>) -> Value {
        let is_borrowed_container = match data {
            Ref::Json(_) => data.as_container().is_some(),
            _ => matches!(data, Ref::List(_) | Ref::Record(_)),
        };
        if is_borrowed_container {
            self.copy_container(data)
        } else {
            data.to_value()
        }
    }

    fn copy_container(&self, data: Ref<'_>) -> Value {
        match (self, data.as_list()) {
            (Self::Whole, _) => data.to_value(),
            (Self::Surface, None) => Object::EMPTY.into(),
            (Self::Surface, Some(list)) => Self::Surface.copy_items(list),
            (Self::Parts(parts), Some(list)) => parts.items.copy_items(list),
            (Self::Parts(parts), None) => parts.copy_fields(data),
        }
    }

    fn copy_items(&self, list: List<'_>) -> Value {
        stack::guard(|| Array::of_exactly(list.iter().map(|item| self.copy(item))).into())
    }
}

impl PartsToCopy {
    fn copy_fields(&self, object: Ref<'_>) -> Value {
        let spare = Spare::default();
        let mut entries = ObjectBuilder::with_room(self.fields.len());
        if let Some(others) = &self.other_fields
            && let Some(object) = AnyObject::of(object)
        {
            object.record(&spare).each(|key, value| {
                let plan = self.named(key).unwrap_or(others);
                entries.push(Text::new(key), plan.copy(value));
            });
        } else {
            for (key, plan) in &self.fields {
                if let Some(value) = object.member(key, &spare) {
                    entries.push(key.clone(), plan.copy(value));
                }
            }
        }
        entries.finish().into()
    }

    fn named(&self, key: &str) -> Option<&CopyPlan> {
        let found = (self.fields).binary_search_by(|(own, _)| own.as_str().cmp(key));
        found.ok().map(|at| &self.fields[at].1)
    }
}
