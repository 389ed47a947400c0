//! What builtins want of their arguments, by what their entries declare.

use lion_core::builtin::{Builtin, Edit, Listed, Looking, Reach, Role};
use lion_front::tree::Expr;

use super::Pass;
use super::keys::under;
use crate::Reads;

impl<'e> Pass<'e> {
    pub(super) fn apply(&mut self, builtin: &Builtin, arguments: &'e [Expr], wanted: &Reads) {
        let key = arguments.get(1).and_then(|key| key.as_const()?.as_str());
        for (index, argument) in arguments.iter().enumerate() {
            self.want(argument, &of_argument(builtin, index, key, wanted));
        }
    }
}

/// What `builtin` wants of its argument at `index`. `key` is the second, if that is a written string.
fn of_argument(builtin: &Builtin, index: usize, key: Option<&str>, wanted: &Reads) -> Reads {
    match (builtin.role, index) {
        (Role::Read(reach), 0) => of_target(reach, key, wanted),
        // This is the default.
        (Role::Read(_) | Role::Item, 2) => wanted.clone(),
        (Role::MakeArray, _) => wanted.of_item_at(index),
        (Role::Zip, _) => wanted.of_any_item().of_item_at(index).in_items(),
        (Role::Listing(Listed::Keys), _) => Reads::SURFACE.in_every_field(),
        (Role::Listing(Listed::Values), _) => wanted.of_any_item().in_every_field(),
        (Role::Listing(Listed::Pairs), _) => wanted.of_any_item().of_item_at(1).in_every_field(),
        (Role::Edit(_), 0) | (Role::Edit(Edit::Merge), _) => wanted.clone(),
        (Role::Edit(Edit::Set), 2) => match key {
            Some(key) => wanted.of_value_under(key),
            None => wanted.of_any_value(),
        },
        _ => match (builtin.looks_at, index) {
            (Looking::AllItems, _) | (Looking::SomeItems, 0) => wanted.of_any_item().in_items(),
            (Looking::Whole, _) | (_, 1..) => Reads::Whole,
            (Looking::Surface, _) => Reads::SURFACE,
            (Looking::OneItem, _) => wanted.clone().in_items(),
            (Looking::GroupedItems, _) => wanted.of_any_value().of_any_item().in_items(),
            (Looking::Pairs, _) => wanted
                .of_any_value()
                .in_field("1")
                .and(&Reads::SURFACE.in_items())
                .in_items(),
        },
    }
}

fn of_target(reach: Reach, key: Option<&str>, wanted: &Reads) -> Reads {
    match (reach, key) {
        (Reach::Presence, Some(key)) => Reads::SURFACE.in_field(key),
        (Reach::Presence, None) => Reads::SURFACE.in_every_field(),
        (Reach::Key | Reach::Target, Some(key)) => under([key].into_iter(), wanted),
        (Reach::Key | Reach::Target, None) => {
            let of_array = wanted.clone().in_items();
            wanted.clone().in_every_field().and(&of_array)
        }
        (Reach::Path, Some(path)) => under(path.split('.'), wanted),
        (Reach::Path, None) => Reads::Whole,
    }
}
