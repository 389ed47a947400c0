//! The forms that choose a branch. All become one flat `Cond`, however long.

use super::Lowerer;
use super::forms::Read;
use crate::syntax::{Report, Span, Syntax};
use crate::tree::{Clause, Expr, Site, Statement};
use lion_core::source::Lint;
use lion_library::form;

pub(super) fn cond(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    this.clauses("cond", parts, site, &mut |this, test, body, span| {
        let test = this.expr(test);
        Ok(if body.is_empty() {
            this.giving(test, true)
        } else {
            Clause::new(test, this.body(body, span))
        })
    })
}

pub(super) fn case(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (key, clauses) = parts.split_first().ok_or(site.span)?;
    let key = this.expr(key);
    let var = this.variables.temporary();
    let branch = this.clauses("case", clauses, site, &mut |this, data, body, span| {
        if data.as_list().is_none() || body.is_empty() {
            return Err(span);
        }
        let test = this.site(data.span).apply(
            &form::is_in::ENTRY,
            [key.site.local(var), this.quoted(data)],
        );
        Ok(Clause::new(test, this.body(body, span)))
    })?;
    Ok(branch.after(vec![Statement::Let(var, key)]))
}

pub(super) fn if_chain(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let (pairs @ [_, ..], last) = parts.as_chunks() else {
        return Err(site.span);
    };
    let clause = |[test, then]: &[Syntax; 2]| Clause {
        written: Some(test.span),
        ..Clause::new(this.expr(test), this.expr(then))
    };
    let clauses: Vec<Clause> = pairs.iter().map(clause).collect();
    let otherwise = last.first().map(|last| this.expr(last));
    Ok(site.cond(clauses, otherwise.unwrap_or_else(|| this.null(site.span))))
}

pub(super) fn when(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site, wanted: bool) -> Read {
    let [test, body @ ..] = parts else {
        return Err(site.span);
    };
    if body.is_empty() {
        return Err(site.span);
    }
    let clause = Clause::new(testing(this.expr(test), wanted), this.body(body, site.span));
    Ok(site.cond(
        [Clause {
            written: Some(test.span),
            ..clause
        }],
        this.null(site.span),
    ))
}

/// `or`, which the first true value decides, or `and`, which the first false one does.
pub(super) fn deciding(
    this: &mut Lowerer<'_>,
    parts: &[Syntax],
    site: &Site,
    decides: bool,
) -> Expr {
    let mut values = this.exprs(parts);
    let last = values.pop().unwrap_or_else(|| site.constant(!decides));
    site.cond(
        values
            .into_iter()
            .map(|value| this.giving(value, decides))
            .collect::<Vec<_>>(),
        last,
    )
}

fn testing(value: Expr, wanted: bool) -> Expr {
    if wanted {
        value
    } else {
        value.site.clone().apply(&form::not::ENTRY, [value])
    }
}

/// Reads a clause from its first part, the rest and its span.
type ReadClause<'f, 'a> =
    &'f mut dyn FnMut(&mut Lowerer<'a>, &Syntax, &[Syntax], Span) -> Result<Clause, Span>;

impl<'a> Lowerer<'a> {
    /// A clause that gives `value` itself if its truth is `wanted`.
    fn giving(&mut self, value: Expr, wanted: bool) -> Clause {
        let var = self.variables.temporary();
        let site = value.site.clone();
        Clause {
            setup: vec![Statement::Let(var, value)],
            ..Clause::new(testing(site.local(var), wanted), site.local(var))
        }
    }

    /// The clauses of `cond` or `case`, up to `else`. Those after it are only read for mistakes.
    fn clauses(
        &mut self,
        form: &str,
        parts: &[Syntax],
        site: &Site,
        read: ReadClause<'_, 'a>,
    ) -> Read {
        let mut clauses = Vec::new();
        let mut otherwise = None;
        for part in parts {
            if otherwise.is_some() {
                self.report(
                    Report::warning(part.span, "this clause is never reached")
                        .lint(Lint::UnreachableClause)
                        .help("it follows `else`, which always holds"),
                );
            }
            let read = match part.as_list().and_then(<[Syntax]>::split_first) {
                Some((head, body))
                    if head.as_text().is_some_and(|head| head.as_str() == "else") =>
                {
                    let value = if body.is_empty() {
                        self.site(part.span).constant(true)
                    } else {
                        self.body(body, part.span)
                    };
                    otherwise.get_or_insert(value);
                    continue;
                }
                Some((head, body)) => read(self, head, body, part.span),
                None => Err(part.span),
            };
            let clause = read
                .unwrap_or_else(|span| Clause::new(self.misshapen(form, span), Self::stand_in()));
            if otherwise.is_none() {
                clauses.push(Clause {
                    written: Some(part.span),
                    ..clause
                });
            }
        }
        Ok(site.cond(clauses, otherwise.unwrap_or_else(|| self.null(site.span))))
    }
}
