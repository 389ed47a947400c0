//! Which cargo features a program needs, so that a binary is built with no others.

use super::{Builtin, time};

/// The features that add to the library.
pub const FEATURES: [&str; 6] = ["decimal", "normalize", "regex", "time", "version", "zones"];

/// The features that `builtin` needs in a call with `given` arguments, or in any call for `None`.
pub fn features(builtin: &Builtin, given: Option<usize>) -> impl Iterator<Item = &'static str> {
    let own = match builtin.path[0] {
        "exact" | "twin" => Some("decimal"),
        module => FEATURES.into_iter().find(|feature| *feature == module),
    };
    let may_have_zone =
        time::ends_in_zone(builtin) && given.is_none_or(|given| given >= builtin.parameters.len());
    own.into_iter().chain(may_have_zone.then_some("zones"))
}
