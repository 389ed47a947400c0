//! The table of forms. To add one, write its rewrite and add a row.

use super::table::{self, Policy};
use super::{Lowerer, binding, branch, macros, matching, template};
use crate::syntax::{Report, Span, Syntax};
use crate::tree::{Eval, Expr, Kind, Site};
use lion_core::value::Text;
use lion_library::{form, value};

/// The rewritten form, or the span of the part that has the wrong shape.
pub(super) type Read = Result<Expr, Span>;

pub(super) struct SpecialForm {
    name: &'static str,
    shape: &'static str,
    pub(super) read: fn(&mut Lowerer<'_>, &[Syntax], &Site) -> Read,
}

const fn rule(
    name: &'static str,
    shape: &'static str,
    read: fn(&mut Lowerer<'_>, &[Syntax], &Site) -> Read,
) -> SpecialForm {
    SpecialForm { name, shape, read }
}

/// The first seven are keywords. A program may bind the other names for itself.
const KEYWORDS: usize = 7;

#[rustfmt::skip]
static FORMS: &[SpecialForm] = &[
    rule("quote", r#"["quote", data]"#, template::quote),
    rule("eval", r#"["eval", code]"#, eval),
    rule("begin", r#"["begin", body…]"#, |this, parts, site| Ok(this.body(parts, site.span))),
    rule("define", r#"["define", "name", value], ["define", "name", "documentation", value] or ["define", ["name", "parameter"…], body…]"#, binding::define),
    rule("lambda", r#"["lambda", ["parameter"…], body…]"#, binding::lambda),
    rule("cond", r#"["cond", [condition, body…]…, ["else", body…]]"#, branch::cond),
    rule("match", r#"["match", value, [predicate, handler]…, fallback], with at least one arm"#, matching::read),
    rule("if", r#"["if", condition, then, otherwise?], with as many pairs of condition and then as you like"#, branch::if_chain),
    rule("when", r#"["when", condition, body…]"#, |this, parts, site| branch::when(this, parts, site, true)),
    rule("unless", r#"["unless", condition, body…]"#, |this, parts, site| branch::when(this, parts, site, false)),
    rule("and", r#"["and", value…]"#, |this, parts, site| Ok(branch::deciding(this, parts, site, false))),
    rule("or", r#"["or", value…]"#, |this, parts, site| Ok(branch::deciding(this, parts, site, true))),
    rule("not", r#"["not", value]"#, |this, parts, site| this.operator(&form::not::ENTRY, parts, site)),
    rule("=", r#"["=", a, b]"#, |this, parts, site| this.operator(&value::equals::ENTRY, parts, site)),
    rule("in", r#"["in", item, list]"#, |this, parts, site| this.operator(&form::is_in::ENTRY, parts, site)),
    rule("case", r#"["case", key, [[datum…], body…]…, ["else", body…]]"#, branch::case),
    rule("let", r#"["let", [["name", value]…], body…]"#, binding::parallel),
    rule("let*", r#"["let*", [["name", value]…], body…]"#, binding::sequential),
    rule("letrec", r#"["letrec", [["name", value]…], body…]"#, binding::recursive),
    rule("set!", r#"["set!", "name", value]"#, binding::set),
    rule("delay", r#"["delay", value]"#, binding::delay),
    rule("decimal/begin", r#"["decimal/begin", body…]"#, |this, parts, site| Ok(this.exactly(|this| this.body(parts, site.span)))),
    rule("table/first", r#"["table/first", rows, otherwise?], where rows is [[heading…], [cell…]…] or the path of a CSV file"#, |this, parts, site| table::read(this, parts, site, Policy::First)),
    rule("table/unique", r#"["table/unique", rows, otherwise?], where rows is [[heading…], [cell…]…] or the path of a CSV file"#, |this, parts, site| table::read(this, parts, site, Policy::Unique)),
    rule("table/all", r#"["table/all", rows], where rows is [[heading…], [cell…]…] or the path of a CSV file"#, |this, parts, site| table::read(this, parts, site, Policy::All)),
    rule("quasiquote", r#"["quasiquote", template], with ["unquote", value] inside, or ["unquote-splicing", list] among the items of an array"#, template::quasiquote),
    rule("unquote", r#"["unquote", value]"#, macros::unquote),
    rule("unquote-splicing", r#"["unquote-splicing", list], among arguments or in a body"#, |_, _, site| Err(site.span)),
    rule("define-macro", r#"["define-macro", ["name", "parameter"…], body…] or ["define-macro", "name", ["lambda", …]], at the top level"#, |_, _, site| Err(site.span)),
    rule("gensym", r#"["gensym"]"#, |this, parts, site| this.operator(&form::gensym::ENTRY, parts, site)),
    rule("import", r#"["import", "path"], ["import", "path", "prefix"] or ["import", "path", ["name"…]], at the top level"#, |_, _, site| Err(site.span)),
    rule("define-native", r#"["define-native", "name"] or ["define-native", ["name"…]]"#, binding::define_native),
];

/// The names of all forms.
pub fn form_names() -> impl Iterator<Item = &'static str> {
    FORMS.iter().map(|rule| rule.name)
}

pub(super) fn find(name: &str) -> Option<&'static SpecialForm> {
    FORMS.iter().find(|rule| rule.name == name)
}

pub(super) fn is_keyword(name: &str) -> bool {
    FORMS[..KEYWORDS].iter().any(|rule| rule.name == name)
}

impl Lowerer<'_> {
    /// The form that `name` means at the head of an array here.
    pub(super) fn find_form(&self, name: &Text) -> Option<&'static SpecialForm> {
        find(name).filter(|_| {
            is_keyword(name) || !(self.scope.find(name).is_some() || self.file.binds(name))
        })
    }

    /// The parts after the head, if `syntax` is the form `name` here.
    pub(super) fn as_form<'s>(&self, syntax: &'s Syntax, name: &str) -> Option<&'s [Syntax]> {
        let (head, parts) = syntax.as_form()?;
        (head.as_str() == name && self.find_form(head).is_some()).then_some(parts)
    }

    pub(super) fn malformed(&mut self, rule: &SpecialForm, span: Span) -> Expr {
        self.report(
            Report::error(span, format!("malformed `{}`", rule.name))
                .help(format!("write {}", rule.shape)),
        )
    }

    /// Reports the form `name` as malformed at `span`.
    pub(super) fn misshapen(&mut self, name: &str, span: Span) -> Expr {
        find(name).map_or_else(Self::stand_in, |rule| self.malformed(rule, span))
    }

    /// A form that is a call of `builtin`.
    fn operator(
        &mut self,
        builtin: &'static lion_library::Builtin,
        parts: &[Syntax],
        site: &Site,
    ) -> Read {
        let arguments = self.exprs(parts);
        if builtin.accepts(arguments.len()) {
            Ok(site.apply(builtin, arguments))
        } else {
            Err(site.span)
        }
    }
}

fn eval(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [code] = parts else { return Err(site.span) };
    let code = this.expr(code);
    let locals = if this.is_stopped {
        Vec::new()
    } else {
        this.scope.visible()
    };
    locals
        .iter()
        .for_each(|(_, var)| this.variables[*var].is_assigned = true);
    this.spend(locals.len(), site.span);
    Ok(site.expr(Kind::Eval(Box::new(Eval {
        code,
        locals,
        imported: [].into(),
    }))))
}
