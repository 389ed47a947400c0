//! `TRUE` and `FALSE` as spreadsheets save them in other languages.

use super::doubts::is_among;
use super::grid::{CellContent, TableCell};
use super::literal::Literal;

const TRUE: &str = "WAHR VRAI VERDADERO VERDADEIRO VERO WAAR SANT SANN SAND TOSI PRAWDA PRAVDA IGAZ DOĞRU ИСТИНА ІСТИНА";
const FALSE: &str =
    "FALSCH FAUX FALSO ONWAAR FALSKT USANN FALSK EPÄTOSI FAŁSZ NEPRAVDA HAMIS YANLIŞ ЛОЖЬ ХИБНІСТЬ";
const SHORTEST: usize = 4;

/// Makes booleans of such words among a column's `literals`. One of them among other texts is a text
/// too, as `SAND` is among colours.
pub(super) fn translate(literals: &mut [(&TableCell<'_>, &mut Literal)]) {
    let mut is_seen = [false; 2];
    let mut has_texts = false;
    for (cell, literal) in &*literals {
        match truth(cell, literal) {
            Some(truth) => is_seen[usize::from(truth)] = true,
            None => has_texts |= matches!(literal, Literal::Text(_)),
        }
    }
    if is_seen == [false; 2] || (has_texts && is_seen != [true; 2]) {
        return;
    }
    for (cell, literal) in literals {
        if let Some(truth) = truth(cell, literal) {
            **literal = Literal::Boolean(truth);
        }
    }
}

fn truth(cell: &TableCell<'_>, literal: &Literal) -> Option<bool> {
    let (CellContent::Field(field), Literal::Text(word)) = (&cell.content, literal) else {
        return None;
    };
    if word.len() < SHORTEST || field.contains('"') {
        return None;
    }
    let word = word.to_uppercase();
    let is_true = is_among(&word, TRUE);
    (is_true || is_among(&word, FALSE)).then_some(is_true)
}
