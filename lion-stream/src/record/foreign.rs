//! Recognises lines of other formats, about which a JSON reader would only say something odd.

/// What `line`, which is not JSON, looks like.
pub(super) fn looks_like(line: &[u8]) -> Option<&'static str> {
    let line = line.trim_ascii();
    match line {
        [b'[', rest @ ..] if starts_with_stamp(rest) => Some(LOG),
        [b'[' | b'{' | b',' | b'/' | b'#', ..] => None,
        [b'`', b'`', b'`', ..] => Some("a Markdown code fence"),
        [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..] => Some("XML or HTML"),
        _ if has_columns(line, b',') || has_columns(line, b';') => Some("CSV"),
        _ if has_columns(line, b'\t') => Some("tab-separated values"),
        _ if starts_with_stamp(line) => Some(LOG),
        _ => None,
    }
}

const LOG: &str = "a line of a log";

/// Whether `line` starts with a date, a time of day or an IPv4 address.
fn starts_with_stamp(line: &[u8]) -> bool {
    b"/-:.".iter().any(|separator| {
        let mut parts = line.split(|byte| byte == separator);
        let is_number = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
        parts.next().is_some_and(is_number)
            && parts.next().is_some_and(is_number)
            && parts
                .next()
                .and_then(<[u8]>::first)
                .is_some_and(u8::is_ascii_digit)
    })
}

/// Whether `separator` divides `line` as it would a table's row, rather than as it would a sentence.
fn has_columns(line: &[u8], separator: u8) -> bool {
    let mut is_quoted = false;
    let mut has_space = false;
    let mut separators = 0;
    for pair in line.windows(2) {
        match pair[0] {
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            // This is JSON that has lost its start.
            b'[' | b']' | b'{' | b'}' => return false,
            b' ' => has_space = true,
            byte => separators += usize::from(byte == separator && pair[1] != b' '),
        }
    }
    let ends_json = matches!(line.last(), Some(b']' | b'}'));
    !ends_json && (separators > 1 || (separators == 1 && !has_space))
}
