//! `object/…`, for methods: functions stored in objects, and the methods of host objects.

use std::sync::Arc;

use super::Builtin;
use super::object::follow;
use lion_core::env::Run;
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::function::Function;
use lion_core::limits::meter;
use lion_core::value::print::{describe, excerpt};
use lion_core::value::{Text, Value};
use lion_core::view::path::{Container, Spare};
use lion_core::view::{Key, Ref, Shape};

builtins! { method:
    /// Calls a constructor, which is any function, such as a host function that gives a host object.
    /// Example: `["object/new", ["lambda", ["x"], {"x": "x"}], 1]` gives `{"x":1}`.
    "object/new".with_role(Role::Call { first: 1 }) => fn new<'a>(run: &'a Run<'a>, constructor: &Function, arguments: Vec<Value>) -> Result<Value> {
        constructor.call_last(run, &mut { arguments })
    }

    /// The method `name`, as a function.
    /// Example: `[["object/get-method", {"f": "number/add"}, "f"], 1, 2]` gives `3`.
    "object/get-method".with_role(Role::Method { reach: Reach::Target, calls: false }) => fn get_method(object: Container<'_>, name: Key<'_>) -> Result<Function> {
        find(&get_method::ENTRY, object.0, &name.to_text())
    }

    /// Calls the method `name`.
    /// Example: `["object/call-method", {"f": "number/add"}, "f", 1, 2]` gives `3`.
    "object/call-method".with_role(Role::Method { reach: Reach::Target, calls: true }) => fn call_method<'a>(run: &'a Run<'a>, object: Container<'_>, name: Key<'_>, arguments: Vec<Value>) -> Result<Value> {
        find(&call_method::ENTRY, object.0, &name.to_text())?.call_last(run, &mut { arguments })
    }

    /// The method at the end of a path, as a function.
    /// Example: `[["object/get-method-path", {"a": {"f": "string/length"}}, "a.f"], "lion"]` gives `4`.
    "object/get-method-path".with_role(Role::Method { reach: Reach::Path, calls: false }) => fn get_method_path(object: Container<'_>, path: &str) -> Result<Function> {
        find_at(&get_method_path::ENTRY, object.0, path)
    }

    /// Calls the method at the end of a path.
    /// Example: `["object/call-method-path", {"a": {"f": "string/length"}}, "a.f", "lion"]` gives `4`.
    "object/call-method-path".with_role(Role::Method { reach: Reach::Path, calls: true }) => fn call_method_path<'a>(run: &'a Run<'a>, object: Container<'_>, path: &str, arguments: Vec<Value>) -> Result<Value> {
        find_at(&call_method_path::ENTRY, object.0, path)?.call_last(run, &mut { arguments })
    }
}

fn find_at(builtin: &Builtin, object: Ref<'_>, path: &str) -> Result<Function> {
    meter::scan(path.len())?;
    match path.rsplit_once('.') {
        Some((owner, name)) => find(
            builtin,
            Ref::Value(&follow(builtin.name, object, path, owner)?),
            &Text::new(name),
        ),
        None => find(builtin, object, &Text::new(path)),
    }
}

fn find(builtin: &Builtin, object: Ref<'_>, name: &Text) -> Result<Function> {
    meter::scan(name.len())?;
    let of_host = match object.shape() {
        Shape::Host(host) => Arc::clone(host).method(name),
        _ => None,
    };
    let refuse = |kind, why: String| Error::new(kind, format!("{}: {why}", builtin.name));
    let Some(found) = of_host.or_else(|| object.field(name, &Spare::default()).map(Ref::to_value))
    else {
        return Err(refuse(
            ErrorKind::Missing,
            format!("{} has no method {}", describe(object), excerpt(name)),
        ));
    };
    found.as_function().cloned().ok_or_else(|| {
        refuse(
            ErrorKind::Type,
            format!(
                "key {}: expected a function, found {}",
                excerpt(name),
                describe(Ref::Value(&found))
            ),
        )
    })
}
