//! Texts that are likely meant as something else, or that a spreadsheet has made of something else.

use std::ops::RangeInclusive;

use super::numeral::{is_digits, is_grouped};

/// What some countries put between thousands, besides points and commas.
const SPACERS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '’'];
const COMBINING_ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36F}';
/// They look like a plain space, or like nothing.
const UNSEEN: &str = "\t\u{A0}\u{AD}\u{2007}\u{2009}\u{200B}\u{202F}\u{2060}\u{FEFF}";
/// A spreadsheet shortens a whole number from this power of ten on.
const SHORTENED_FROM: u32 = 11;

const MONTHS: &str =
    "january february march april may june july august september october november december";
/// As spreadsheets shorten them in other languages, but for those that are everyday words.
const OTHER_MONTHS: &str = "jän mär mrz mai okt dez janv févr mars avr juin juil août déc ene abr ago dic giu lug ott fev mrt mei maj";
/// Errors that have no `!` or `?` at their end, and no `/`.
const ERRORS: &str =
    "NV ND YOK BRAK HIÁNYZIK NEDOSTUPNÝ NENÍ_K_DISPOZICI GETTING_DATA ERROR FEHLER";
/// LibreOffice follows these with a colon and a number.
const ERROR_WORDS: &str = "Err Error Errore Erro Fehler Fout Błąd";
/// Codes that also name other things, as `PHP` does, are left out.
const CURRENCIES: &str = "USD EUR GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK HUF RON BGN INR BRL MXN ZAR SGD HKD KRW AED ILS RUB UAH \
    zł Kč Ft kr Fr lei лв руб грн Rs Rp Euro euro euros 円 元";

/// Whether `word` is one of `words`, which have spaces between them.
pub(super) fn is_among(word: &str, words: &str) -> bool {
    // The search is much quicker than the split in a macro, which is not optimised.
    words.contains(word) && words.split(' ').any(|own| own == word)
}

/// Why a text that is no number or date may be meant as something else.
pub(super) fn of_text(text: &str) -> Option<&'static str> {
    if is_error(text) {
        Some("is a spreadsheet's error: mend the cell")
    } else if text.starts_with(['“', '„']) {
        Some("has curly quotes: write straight ones")
    } else if has_text_mark(text) {
        Some("would keep its apostrophe: remove that")
    } else if text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
        Some("has a control character: remove it")
    } else if text.contains(|c| COMBINING_ACCENTS.contains(&c)) {
        Some(
            "has an accent apart from its letter, and so differs from what is typed: type it again",
        )
    } else if resembles_date(text) {
        Some("is ambiguous or no date: write a day as YYYY-MM-DD, without a time")
    } else if resembles_amount(text) {
        Some("is a formatted number: write it plainly, as in -1234.5")
    } else {
        None
    }
}

/// Why a text in a test would miss the input that looks like it.
pub(super) fn of_test(text: &str) -> Option<&'static str> {
    (text.contains("  ") || text.contains(|c: char| !c.is_ascii_graphic() && UNSEEN.contains(c)))
        .then_some("has a doubled, no-break or invisible space: type it again")
}

/// Why a whole cell of a file may not be what was typed into the spreadsheet.
pub(super) fn of_field(text: &str) -> Option<&'static str> {
    if !text.starts_with(char::is_alphanumeric) && !text.starts_with('-') {
        None
    } else if is_shortened(text) {
        Some("may have lost digits in a spreadsheet: write them all")
    } else if is_day_or_month(text) {
        Some(
            "may be a date that a spreadsheet made of something like 1-5: type it again in a cell formatted as text",
        )
    } else {
        None
    }
}

fn is_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return text.split_once(':').is_some_and(|(word, code)| {
            is_among(word.trim_end(), ERROR_WORDS) && code.len() == 3 && is_digits(code)
        });
    };
    // Many languages spell #N/A with two other letters.
    let is_letter = |part: &str| part.chars().count() == 1 && !is_digits(part);
    let is_absence = name.split_once('/');
    is_absence.is_some_and(|(first, second)| is_letter(first) && is_letter(second))
        || name.ends_with(['!', '?'])
        || is_among(name, ERRORS)
        || (name.len() > 1 && name.bytes().all(|byte| byte == b'#'))
}

/// Whether an apostrophe is there to mark it as text, which it is not in `'s-Hertogenbosch` or `'90s`.
fn has_text_mark(text: &str) -> bool {
    text.strip_prefix(['\'', '‘']).is_some_and(|rest| {
        let is_elided = rest.contains(char::is_lowercase) && !rest.starts_with(char::is_uppercase);
        !rest.is_empty() && (!is_elided || rest.ends_with(['\'', '’']))
    })
}

/// As `4.00638E+12` is.
fn is_shortened(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(mantissa, exponent)| {
        let parts = mantissa.trim_start_matches('-').split_once(['.', ',']);
        let exponent = exponent.parse().unwrap_or(0);
        parts.is_some_and(|(whole, fraction)| {
            let is_cut = exponent >= SHORTENED_FROM && fraction.len() < exponent as usize;
            is_cut && is_digits(whole) && is_digits(fraction)
        })
    })
}

fn is_month(word: &str) -> bool {
    let word = word.to_lowercase();
    let is_english = word.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&word));
    is_english || is_among(&word, OTHER_MONTHS)
}

fn is_short(part: &str) -> bool {
    part.len() <= 2 && is_digits(part)
}

/// As `1-May`, `01. Mai` and `Mar-25` are. In capitals it is more likely a code.
fn is_day_or_month(text: &str) -> bool {
    let is_name = |word: &str| {
        let word = word.trim_end_matches('.');
        word.chars().count() <= 4 && word.contains(char::is_lowercase) && is_month(word)
    };
    let parts = text.split_once('-').or_else(|| text.split_once(". "));
    parts.is_some_and(|(first, second)| {
        (is_short(first) && is_name(second))
            || (second.len() == 2 && is_digits(second) && is_name(first))
    })
}

fn resembles_date(text: &str) -> bool {
    let is_year = |part: &str| part.len() == 4 && is_digits(part);
    let parts = text.split(['/', '-', '.', ' ', ',', 'T']);
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).take(3).collect();
    let [first, second, third] = parts[..] else {
        return false;
    };
    if is_year(first) {
        return is_short(second) && is_short(third);
    }
    let is_numeric = is_short(first) && is_short(second);
    let is_named = (is_short(first) && is_month(second)) || (is_month(first) && is_short(second));
    // 1.2.3 is more likely a version.
    let has_short_year =
        is_short(third) && third.len() == 2 && (is_named || text.len() == 8 || text.contains('/'));
    (is_numeric || is_named) && (is_year(third) || has_short_year)
}

fn resembles_amount(text: &str) -> bool {
    let is_mark = |c: char| ".,-−–()".contains(c) || SPACERS.contains(&c);
    let is_digit = |c: char| c.is_ascii_digit();
    let (Some(start), Some(last)) = (text.find(is_digit), text.rfind(is_digit)) else {
        return false;
    };
    if !text[start..last].chars().all(|c| is_digit(c) || is_mark(c)) {
        return false;
    }
    let around = [&text[..start], &text[last + 1..]];
    match around.map(|part| part.trim_matches(is_mark)) {
        ["", ""] => {
            let unsigned = text.trim_start_matches(['-', '−']);
            let whole = unsigned.split(['.', ',']).next().unwrap_or_default();
            let is_accounting =
                (text.starts_with('(') && text.ends_with(')')) || text.ends_with(['-', '–']);
            is_accounting || is_grouped(whole, &SPACERS)
        }
        // `EUR-5` and `USD3` are more likely codes.
        [unit, ""] if unit.chars().all(char::is_uppercase) => {
            around[0].contains(SPACERS) && is_currency(unit)
        }
        [unit, ""] | ["", unit] => is_currency(unit),
        _ => false,
    }
}

fn is_currency(unit: &str) -> bool {
    let is_sign = |c| matches!(c, '$' | '¢'..='¥' | '฿' | '₠'..='\u{20CF}' | '￥');
    // As in `US$` and `R$`.
    let country = unit.strip_suffix(is_sign);
    country.is_some_and(|country| country.len() <= 2 && country.chars().all(char::is_uppercase))
        || is_among(unit, CURRENCIES)
}
