//! Bytes to text: UTF-8 or UTF-16, with or without a byte-order mark.

/// The text, with U+FFFD for what cannot be decoded, and the offset and cause of the first such place.
pub fn decode(bytes: &[u8]) -> (String, Option<(usize, String)>) {
    // JSON starts with an ASCII character, so zero bytes tell the width and order of its units.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0xFF, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xFF, ..] => (String::new(), Some((0, "the file is in UTF-32".into()))),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=0xFF, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=0xFF, ..] => utf16(rest, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: &[u8]) -> (String, Option<(usize, String)>) {
    let fault = std::str::from_utf8(bytes).err().map(|error| {
        let at = error.valid_up_to();
        (
            at,
            format!(
                "the byte 0x{:02X} is not UTF-8; the file may be in Latin-1 or another code page",
                bytes[at]
            ),
        )
    });
    (String::from_utf8_lossy(bytes).into_owned(), fault)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<(usize, String)>) {
    let (units, odd) = bytes.as_chunks();
    let mut text = String::new();
    let mut fault = None;
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        if decoded.is_err() && fault.is_none() {
            fault = Some((
                text.len(),
                "half of a UTF-16 surrogate pair stands alone".into(),
            ));
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    let cut_off =
        (!odd.is_empty()).then(|| (text.len(), "the file ends inside a UTF-16 character".into()));
    (text, fault.or(cut_off))
}
