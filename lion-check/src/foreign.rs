//! How Lion spells what other languages call `==`, `len` or `var`.

/// Each row holds spellings of one thing, and what to write for it.
const SPELLINGS: &[(&[&str], &str)] = &[
    (&["==", "===", "eq", "eq?", "equal?", "equals"], r#""=""#),
    (&["!==", "<>", "/=", "~=", "ne", "neq", "not="], r#""!=""#),
    (&["&&"], r#""and""#),
    (&["||"], r#""or""#),
    (&["!"], r#""not""#),
    (&["?:", "?"], r#""if""#),
    (&["??", "coalesce"], r#"["get", "path", default]"#),
    (&["lt"], r#""<""#),
    (&["le", "lte", "=<"], r#""<=""#),
    (&["gt"], r#"">""#),
    (&["ge", "gte"], r#"">=""#),
    (&["mod", "rem", "modulo"], r#""%""#),
    (&["**", "^", "pow", "expt"], r#""number/power""#),
    (&["abs"], r#""number/absolute""#),
    (&["ceil"], r#""number/ceiling""#),
    (
        &["len", "length", "size"],
        r#""array/length" or "string/length""#,
    ),
    (&["var", "val", "."], r#"["get", "order.total"]"#),
    (&["cat", "str", "++"], r#""string/concat""#),
    (&["contains"], r#""in" or "string/includes""#),
    (&["list", "vector"], r#""array/make""#),
    (&["fold", "foldl"], r#""array/reduce""#),
    (&["any", "some", "exists"], r#""array/some?""#),
    (&["all", "every"], r#""array/every?""#),
    (&["fn", "function", "=>"], r#""lambda""#),
    (&["def", "defun"], r#""define""#),
    (&["do", "progn"], r#""begin""#),
    (&["switch"], r#""case""#),
    (&["throw", "error"], r#""func/raise""#),
    (&["try"], r#""func/catch""#),
];

/// The help for `name`, if it is another language's spelling.
pub(super) fn help(name: &str) -> Option<String> {
    let (_, own) = SPELLINGS
        .iter()
        .find(|(others, _)| others.contains(&name))?;
    Some(format!("Lion writes that as {own}"))
}
