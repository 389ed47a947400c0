//! `version/compare`

use lion_core::error::Result;

builtins! { version:
    /// -1, 0 or 1 as `a` comes before, with or after `b` by the precedence of SemVer 2. A leading
    /// `v` and a missing minor or patch number are allowed. Other text is an error.
    /// Example: `["version/compare", "v1.10", "1.9.0"]` gives `1`.
    "version/compare".needing("version", cfg!(feature = "version")) => fn compare(a: &str, b: &str) -> Result<f64> {
        Ok(f64::from(precedence::order(a, b)? as i8))
    }
}

#[cfg(feature = "version")]
mod precedence {
    use std::cmp::Ordering;

    use lion_core::error::Result;
    use lion_core::limits::meter;
    use lion_core::value::print::excerpt;
    use semver::Version;

    pub(super) fn order(a: &str, b: &str) -> Result<Ordering> {
        Ok(parse(a)?.cmp_precedence(&parse(b)?))
    }

    fn parse(text: &str) -> Result<Version> {
        meter::work(1 + text.len() / 8)?;
        let bare = text.strip_prefix(['v', 'V']).unwrap_or(text);
        let (numbers, labels) = bare.split_at(bare.find(['-', '+']).unwrap_or(bare.len()));
        let parsed = match numbers.matches('.').count() {
            0 => Version::parse(&format!("{numbers}.0.0{labels}")),
            1 => Version::parse(&format!("{numbers}.0{labels}")),
            _ => Version::parse(bare),
        };
        parsed.map_err(|cause| {
            crate::unusable(
                &super::compare::ENTRY,
                format_args!("{} is not a version: {cause}", excerpt(text)),
            )
        })
    }
}

#[cfg(not(feature = "version"))]
mod precedence {
    pub(super) fn order(_: &str, _: &str) -> super::Result<std::cmp::Ordering> {
        Err(super::compare::ENTRY.unsupported())
    }
}
