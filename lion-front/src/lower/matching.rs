//! `match`. Each arm evaluates its predicate, then its handler, checks both, and then tests.

use super::Lowerer;
use super::forms::Read;
use crate::syntax::{Form, Syntax};
use crate::tree::{Clause, Expr, Kind, Pattern, Site, Statement, Var};
use lion_library::form;

pub(super) fn read(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site) -> Read {
    let [value, arms @ .., fallback] = parts else {
        return Err(site.span);
    };
    if arms.is_empty() {
        return Err(site.span);
    }
    let value = this.expr(value);
    let var = this.variables.temporary();
    let subject = value.site.local(var);
    let clauses: Vec<Clause> = arms.iter().map(|arm| this.arm(arm, &subject)).collect();
    let mut setup = Vec::new();
    let fallback = this.handler(fallback, &subject, &mut setup).after(setup);
    Ok(site
        .cond(clauses, fallback)
        .after(vec![Statement::Let(var, value)]))
}

impl Lowerer<'_> {
    fn arm(&mut self, arm: &Syntax, subject: &Expr) -> Clause {
        let Some([predicate, handler]) = arm.as_list() else {
            return Clause::new(self.misshapen("match", arm.span), Self::stand_in());
        };
        let mut setup = Vec::new();
        let mut checks = Vec::new();
        let test = self.predicate(predicate, subject.clone(), &mut setup, &mut checks);
        let then = self.handler(handler, subject, &mut setup);
        setup.append(&mut checks);
        Clause {
            setup,
            test,
            then,
            written: Some(arm.span),
        }
    }

    /// The test of `target`. A written object becomes field tests, and is never built.
    fn predicate(
        &mut self,
        syntax: &Syntax,
        target: Expr,
        setup: &mut Vec<Statement>,
        checks: &mut Vec<Statement>,
    ) -> Expr {
        let site = self.site(syntax.span);
        let Form::Object(members) = &syntax.form else {
            let leaf = self.evaluated(syntax, setup);
            checks.push(Statement::Do(
                site.apply(&form::check_pattern::ENTRY, [site.local(leaf)]),
            ));
            return site.apply(&form::matches::ENTRY, [site.local(leaf), target]);
        };
        let mut fields = Vec::new();
        for member in self.distinct(members) {
            let var = self.variables.temporary();
            let test = self.nested(syntax.span, |this| {
                this.predicate(&member.value, site.local(var), setup, checks)
            });
            fields.push((member.key.clone(), var, test.unwrap_or_else(Self::stand_in)));
        }
        site.expr(Kind::Pattern(Box::new(Pattern {
            target,
            fields,
            is_lazy: false,
        })))
    }

    /// The call of a handler. A written lambda is never made, so its body stays in tail position.
    fn handler(&mut self, syntax: &Syntax, subject: &Expr, setup: &mut Vec<Statement>) -> Expr {
        if let Some((parameters, body)) = self.plain_lambda(syntax, 1) {
            return self.let_parameters(syntax.span, parameters, vec![subject.clone()], body);
        }
        let handler = self.evaluated(syntax, setup);
        let site = self.site(syntax.span);
        setup.push(Statement::Do(
            site.apply(&form::check_handler::ENTRY, [site.local(handler)]),
        ));
        site.call(site.local(handler), [subject.clone()])
    }

    fn evaluated(&mut self, syntax: &Syntax, setup: &mut Vec<Statement>) -> Var {
        let var = self.variables.temporary();
        setup.push(Statement::Let(var, self.expr(syntax)));
        var
    }
}
