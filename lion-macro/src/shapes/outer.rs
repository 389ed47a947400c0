//! The generic parameters of an `impl` or a trait around a rule.
//!
//! A macro is not told them, and a constant that names one does not build. So they are looked for
//! in the text of the file. A name that is found in vain only leaves a type unchecked.

use proc_macro2::Ident;

/// Whether any `impl` or trait in the file of `name` has a generic parameter called so.
pub(super) fn may_be_parameter(name: &Ident) -> bool {
    let file = proc_macro::is_available().then(|| name.span().unwrap().local_file());
    let text = file
        .flatten()
        .and_then(|file| std::fs::read_to_string(file).ok());
    text.is_some_and(|text| parameters(&text).any(|parameter| name == parameter))
}

fn parameters(text: &str) -> impl Iterator<Item = &str> {
    let after = |word: &'static str| text.split(word).skip(1).map(str::trim_start);
    let after_traits = after("trait ").map(|rest| rest.trim_start_matches(is_in_name).trim_start());
    let lists = after("impl").chain(after_traits);
    lists
        .filter_map(|rest| rest.strip_prefix('<'))
        .flat_map(listed)
}

/// The names in a list of parameters, given the text after its `<`.
fn listed(list: &str) -> Vec<&str> {
    let mut names = vec![first_name(list)];
    let mut depth = 0_usize;
    for (place, sign) in list.match_indices(['<', '>', ',']) {
        match sign {
            "<" => depth += 1,
            ">" if list[..place].ends_with('-') => {}
            ">" if depth == 0 => break,
            ">" => depth -= 1,
            _ if depth == 0 => names.push(first_name(&list[place + 1..])),
            _ => {}
        }
    }
    names
}

fn first_name(text: &str) -> &str {
    let text = text.trim_start();
    let text = text.strip_prefix("const ").unwrap_or(text);
    text.split(|letter| !is_in_name(letter))
        .next()
        .unwrap_or_default()
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
