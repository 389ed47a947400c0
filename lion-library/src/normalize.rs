//! `string/normalize`

use lion_core::error::Result;
use lion_core::value::Text;

builtins! { normalize:
    /// The text in a Unicode normal form: `"NFC"` (the default), `"NFD"`, `"NFKC"` or `"NFKD"`.
    /// Example: `["string/normalize", "ﬁx", "NFKC"]` gives `"fix"`.
    "string/normalize".needing("normalize", cfg!(feature = "normalize")) => fn normalize(text: &str, form: Option<&str>) -> Result<Text> {
        in_form(text, form.unwrap_or("NFC"))
    }
}

#[cfg(feature = "normalize")]
fn in_form(text: &str, form: &str) -> Result<Text> {
    use lion_core::limits::meter;
    use lion_core::value::print::excerpt;
    use unicode_normalization::UnicodeNormalization;

    /// A run of combining marks is held and sorted before any of it is given out.
    const WORKING_BYTES: usize = 16;

    let letters: &mut dyn Iterator<Item = char> = match form {
        "NFC" => &mut text.nfc(),
        "NFD" => &mut text.nfd(),
        "NFKC" => &mut text.nfkc(),
        "NFKD" => &mut text.nfkd(),
        _ => {
            let form = excerpt(form);
            let why = format!(r#"the form {form} is not "NFC", "NFD", "NFKC" or "NFKD""#);
            return Err(crate::unusable(&normalize::ENTRY, why));
        }
    };
    meter::scan(text.len())?;
    if text.is_ascii() {
        return Ok(Text::new(text));
    }
    meter::work(text.len())?;
    meter::reserve(WORKING_BYTES * text.len(), text.len())?;
    let mut normal = String::with_capacity(text.len());
    for letter in letters {
        // One character can become eighteen.
        if normal.len() + letter.len_utf8() > normal.capacity() {
            meter::work(normal.len())?;
            meter::reserve(2 * normal.len(), normal.len())?;
        }
        normal.push(letter);
    }
    Ok(normal.into())
}

#[cfg(not(feature = "normalize"))]
fn in_form(_text: &str, _form: &str) -> Result<Text> {
    Err(normalize::ENTRY.unsupported())
}
