//! `quote` and `quasiquote`.

use super::Lowerer;
use super::forms::Read;
use crate::syntax::{Form, Syntax};
use crate::tree::{Expr, Kind, Site};
use lion_core::value::{Array, Object, Value};
use lion_library::{array, form};

pub(super) fn quote(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [data] = parts else { return Err(site.span) };
    Ok(placed(this.quoted(data), site))
}

pub(super) fn quasiquote(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [template] = parts else {
        return Err(site.span);
    };
    Ok(placed(this.template(template, Some(0)), site))
}

/// A message about a constant points at the whole form.
fn placed(expr: Expr, site: &Site) -> Expr {
    expr.as_const()
        .map(|value| site.constant(value.clone()))
        .unwrap_or(expr)
}

fn constants(exprs: &[Expr]) -> Option<Vec<Value>> {
    exprs.iter().map(|expr| expr.as_const().cloned()).collect()
}

impl Lowerer<'_> {
    /// `data` as it is written, but with the Rust values that are spliced into it.
    pub(super) fn quoted(&mut self, data: &Syntax) -> Expr {
        self.template(data, None)
    }

    /// `level` counts the inner `quasiquote`s around `syntax`, and is `None` in a plain `quote`.
    fn template(&mut self, syntax: &Syntax, level: Option<usize>) -> Expr {
        let site = self.site(syntax.span);
        let read = |this: &mut Self| match &syntax.form {
            Form::Scalar(_) | Form::Splice(_) => this.expr(syntax),
            Form::Text(text) => site.constant(text.clone()),
            Form::Object(members) => {
                let object = this.object(members, &site, |this, value| this.template(value, level));
                let Kind::Object(keys, values) = &object.kind else {
                    return object;
                };
                let entries =
                    constants(values).map(|values| keys.iter().cloned().zip(values).collect());
                entries.map_or(object, |entries| {
                    site.constant(Object::from_distinct(entries))
                })
            }
            Form::List(items) => match (
                syntax.as_form().map(|(head, parts)| (head.as_str(), parts)),
                level,
            ) {
                (Some(("unquote", [value])), Some(0)) => this.expr(value),
                (Some(("unquote" | "unquote-splicing", _)), Some(0)) => {
                    this.misshapen("quasiquote", syntax.span)
                }
                (Some(("unquote" | "unquote-splicing", [_])), Some(level)) => {
                    this.items(items, Some(level - 1), &site)
                }
                (Some(("quasiquote", [_])), Some(level)) => {
                    this.items(items, Some(level + 1), &site)
                }
                _ => this.items(items, level, &site),
            },
        };
        self.nested(syntax.span, read)
            .unwrap_or_else(Self::stand_in)
    }

    fn items(&mut self, items: &[Syntax], level: Option<usize>, site: &Site) -> Expr {
        let array = |items: Vec<Expr>| match constants(&items) {
            Some(values) => site.constant(Array::new(values)),
            None => site.apply(&array::make::ENTRY, items),
        };
        let mut pieces = Vec::new();
        let mut piece = Vec::new();
        for item in items {
            match item.as_form() {
                Some((head, [list])) if head.as_str() == "unquote-splicing" && level == Some(0) => {
                    pieces.push(array(std::mem::take(&mut piece)));
                    pieces.push(
                        self.site(item.span)
                            .apply(&form::spliced::ENTRY, [self.expr(list)]),
                    );
                }
                _ => piece.push(self.template(item, level)),
            }
        }
        if pieces.is_empty() {
            return array(piece);
        }
        pieces.push(array(piece));
        site.apply(&array::concat::ENTRY, pieces)
    }
}
