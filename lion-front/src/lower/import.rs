//! The top level of a file, and `import`.
//!
//! An imported file's statements run in line, once. Its definitions get keys of their own, so two
//! files can both have a `helper`. The importer's names are aliases of those keys.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::Lowerer;
use super::macros::{Macro, Sandbox};
use crate::syntax::{Form, Report, Span, Syntax};
use crate::tree::{Expr, Kind, Name, Site};
use lion_core::env::Global;
use lion_core::error::{Error, ErrorKind};
use lion_core::value::{Array, Text};

/// The file that is being read.
#[derive(Default)]
pub(super) struct File {
    /// Names that it binds globally, which therefore are not derived forms.
    pub(super) bound: HashSet<Text>,
    pub(super) macros: BTreeMap<Box<str>, Rc<Macro>>,
    /// The top-level definitions of each name, as indexes of statements.
    pub(super) definitions: HashMap<Text, Vec<usize>>,
    pub(super) sandbox: Sandbox,
    /// Whether the text that is being read is inside a `decimal/begin`.
    pub(super) is_exact: bool,
    defined: HashSet<Text>,
    imported: BTreeMap<Box<str>, Name>,
    statements: Vec<usize>,
    /// Whether this is code for `eval`, whose definitions are those of the file around it.
    is_inherited: bool,
}

/// What a file offers: its definitions and macros, and those that it imported.
#[derive(Default)]
pub(super) struct Exports {
    pub(super) names: BTreeMap<Box<str>, Name>,
    pub(super) macros: BTreeMap<Box<str>, Rc<Macro>>,
}

/// The files of the whole program.
#[derive(Default)]
pub(super) struct Loaded {
    /// The files that are being read, each imported by the one before.
    pub(super) chain: Vec<(PathBuf, String)>,
    /// Like [`File::definitions`], by key, for the files that have been read.
    pub(super) definitions: HashMap<Text, Vec<usize>>,
    pub(super) bytes: usize,
    pub(super) sandboxes: u32,
    exports: HashMap<PathBuf, Option<Rc<Exports>>>,
}

impl File {
    pub(super) fn binds(&self, name: &Text) -> bool {
        self.bound.contains(name)
    }

    pub(super) fn define(&mut self, name: &Text) {
        self.bound.insert(name.clone());
        self.defined.insert(name.clone());
        self.macros.remove(name.as_str());
    }

    /// Makes code for `eval` see the names of the file that it is evaluated in.
    pub(super) fn inherit(&mut self, names: &[Name]) {
        self.imported.extend(
            names
                .iter()
                .map(|name| (name.text.as_str().into(), name.clone())),
        );
        self.bound
            .extend(names.iter().map(|name| name.text.clone()));
        self.is_inherited = true;
    }

    /// Notes definitions ahead of time, since a function may use a name that is defined after it.
    fn foresee(&mut self, syntax: &Syntax) {
        match (
            &syntax.form,
            syntax.as_form().map(|(head, parts)| (head.as_str(), parts)),
        ) {
            (_, Some(("quote" | "quasiquote", _))) => {}
            (Form::List(items), form) => {
                if let Some((head @ ("define" | "define-native"), [target, ..])) = form {
                    let names = target.as_list().unwrap_or(std::slice::from_ref(target));
                    // A function's name is followed by its parameters.
                    let count = if head == "define" { 1 } else { names.len() };
                    let names = names.iter().take(count).filter_map(Syntax::as_text);
                    self.bound.extend(names.cloned());
                }
                lion_core::limits::stack::guard(|| {
                    items.iter().for_each(|item| self.foresee(item))
                });
            }
            (Form::Object(members), _) => lion_core::limits::stack::guard(|| {
                members
                    .iter()
                    .for_each(|member| self.foresee(&member.value))
            }),
            _ => {}
        }
    }
}

impl Lowerer<'_> {
    /// Reads the present file. An imported one has a `tag` that its keys start with.
    pub(super) fn whole_file(&mut self, syntax: &Syntax, tag: Option<&str>) -> Exports {
        self.file.foresee(syntax);
        self.top_level(syntax);
        if tag.is_some() {
            self.finish_macros();
        }
        let file = std::mem::take(&mut self.file);
        let own = |text: &Text| Name {
            key: tag.map_or_else(|| text.clone(), |tag| Global::private_key(tag, text)),
            text: text.clone(),
        };
        let mut names = file.imported;
        for text in file.defined.iter().filter(|_| !file.is_inherited) {
            names.insert(text.as_str().into(), own(text));
        }
        let private = names.iter().filter(|(text, name)| ***text != *name.key);
        let private: Arc<[Name]> = private
            .map(|(text, name)| Name {
                key: name.key.clone(),
                text: Text::new(text),
            })
            .collect();
        if !private.is_empty() {
            for index in file.statements {
                self.statements[index].rewrite(&mut |expr| match &mut expr.kind {
                    Kind::Define(name, _) if !file.is_inherited => *name = own(&name.text),
                    Kind::Global(name) | Kind::SetGlobal(name, _) | Kind::Define(name, _)
                        if name.key == name.text =>
                    {
                        name.key = names
                            .get(name.text.as_str())
                            .map_or(&name.key, |meant| &meant.key)
                            .clone();
                    }
                    Kind::Eval(eval) => eval.imported = Arc::clone(&private),
                    _ => {}
                });
            }
        }
        self.loaded.definitions.extend(
            file.definitions
                .into_iter()
                .map(|(text, indexes)| (own(&text).key, indexes)),
        );
        Exports {
            names,
            macros: file.macros,
        }
    }

    /// Reads one expression of the top level, which goes on through `begin` and macros.
    fn top_level(&mut self, syntax: &Syntax) {
        let site = self.site(syntax.span);
        let before = self.statements.len();
        let called = syntax
            .as_form()
            .and_then(|(head, parts)| Some((self.find_macro(head)?, parts)));
        let done = if let Some((called, parts)) = called {
            self.expand(&called, parts, syntax.span, Self::top_level)
        } else if let Some(parts) = self.as_form(syntax, "begin") {
            self.nested(syntax.span, |this| {
                parts.iter().for_each(|part| this.top_level(part))
            })
        } else if let Some(parts) = self.as_form(syntax, "decimal/begin") {
            self.nested(syntax.span, |this| {
                this.exactly(|this| parts.iter().for_each(|part| this.top_level(part)))
            })
        } else if self.is_splicing(syntax) {
            self.splice(syntax, |this, parts| {
                parts.iter().for_each(|part| this.top_level(part))
            })
        } else if let Some([part]) = self.as_form(syntax, "unquote") {
            self.computed_code(part, syntax.span)
                .and_then(|code| self.nested(syntax.span, |this| this.top_level(&code)))
        } else {
            let statement = self
                .declaration(syntax, &site)
                .unwrap_or_else(|| self.expr(syntax));
            self.push(statement);
            Some(())
        };
        if done.is_none() {
            self.is_incomplete = true;
            self.push(Self::stand_in());
        } else if self.statements.len() == before && !self.is_splicing(syntax) {
            self.push(site.constant(Array::EMPTY));
        }
    }

    /// `import` and `define-macro`, which give `null`.
    fn declaration(&mut self, syntax: &Syntax, site: &Site) -> Option<Expr> {
        let (name, read) = match self.as_form(syntax, "import") {
            Some(parts) => ("import", self.import(parts, site)),
            None => (
                "define-macro",
                self.define_macro(self.as_form(syntax, "define-macro")?, site),
            ),
        };
        self.is_incomplete |= read.is_err();
        Some(read.map_or_else(|span| self.misshapen(name, span), |()| site.constant(())))
    }

    fn push(&mut self, statement: Expr) {
        let index = self.statements.len();
        if let Kind::Define(name, _) | Kind::SetGlobal(name, _) = &statement.kind {
            self.file
                .definitions
                .entry(name.text.clone())
                .or_default()
                .push(index);
        }
        self.file.statements.push(index);
        self.statements.push(statement);
    }

    fn import(&mut self, parts: &[Syntax], site: &Site) -> Result<(), Span> {
        let ([path] | [path, _]) = parts else {
            return Err(site.span);
        };
        let written = path.as_text().ok_or(path.span)?;
        let choice = parts.get(1).map(|choice| &choice.form);
        let (prefix, chosen) = match choice {
            None => (String::new(), None),
            Some(Form::Text(prefix)) if !prefix.is_empty() => (format!("{prefix}/"), None),
            Some(Form::List(names)) if names.iter().all(|name| name.as_text().is_some()) => {
                (String::new(), Some(names))
            }
            Some(_) => return Err(parts[1].span),
        };
        let Some(exports) = self.load(written, path.span).filter(|_| !self.is_stopped) else {
            self.is_incomplete = true;
            return Ok(());
        };
        let all = exports
            .names
            .keys()
            .chain(exports.macros.keys())
            .map(|name| (&**name, path.span));
        let wanted: Vec<(&str, Span)> = match chosen {
            Some(names) => names
                .iter()
                .filter_map(|name| Some((name.as_text()?.as_str(), name.span)))
                .collect(),
            None => all.collect(),
        };
        self.spend(
            wanted
                .iter()
                .map(|(name, _)| 1 + (prefix.len() + name.len()) / 64)
                .sum(),
            site.span,
        );
        for (name, span) in wanted
            .into_iter()
            .filter(|_| !self.is_stopped)
            .collect::<Vec<_>>()
        {
            let alias = Text::from(format!("{prefix}{name}"));
            self.file.bound.insert(alias.clone());
            if let Some(found) = exports.macros.get(name) {
                self.file
                    .macros
                    .insert(alias.as_str().into(), Rc::clone(found));
            } else if let Some(found) = exports.names.get(name) {
                // The copy serves the host, other blocks, and a file that goes on to redefine the name.
                self.push(site.expr(Kind::Define(
                    Name::plain(&alias),
                    Box::new(site.expr(Kind::Global(found.clone()))),
                )));
                self.file
                    .imported
                    .insert(alias.as_str().into(), found.clone());
            } else {
                let offered: Vec<&str> = exports
                    .names
                    .keys()
                    .chain(exports.macros.keys())
                    .map(|name| &**name)
                    .take(12)
                    .collect();
                let error = Error::new(
                    ErrorKind::Import,
                    format!("`{written}` does not define `{name}`"),
                );
                self.report(
                    Report::failure(span, &error)
                        .help(format!("it defines: {}", offered.join(", "))),
                );
                self.is_incomplete = true;
            }
        }
        Ok(())
    }

    fn load(&mut self, written: &str, span: Span) -> Option<Rc<Exports>> {
        let located = self
            .locate(written, span)
            .map_err(|report| self.report(report))
            .ok()?;
        if let Some(start) = self
            .loaded
            .chain
            .iter()
            .position(|(identity, _)| *identity == located.identity)
        {
            let chain: Vec<&str> = self.loaded.chain[start..]
                .iter()
                .map(|(_, name)| name.as_str())
                .chain([&*located.name])
                .collect();
            let error = Error::new(
                ErrorKind::Import,
                format!("these files import each other: {}", chain.join(" → ")),
            );
            self.report(
                Report::failure(span, &error).help("move what they share into a file of its own"),
            );
            return None;
        }
        if let Some(exports) = self.loaded.exports.get(&located.identity) {
            return exports.clone();
        }
        let exports = self
            .read_file(&located.name, &located.path, span)
            .and_then(|syntax| {
                // Other programs in the same environment may import another file of the same name.
                let hash = BuildHasherDefault::<DefaultHasher>::default()
                    .hash_one(&self.sources.0.last()?.text);
                let importer = (
                    std::mem::take(&mut self.file),
                    std::mem::take(&mut self.expansions),
                );
                self.loaded
                    .chain
                    .push((located.identity.clone(), located.name.clone()));
                let exports = self.nested(span, |this| {
                    Rc::new(this.whole_file(&syntax, Some(&format!("{} {hash:x}", located.name))))
                });
                self.loaded.chain.pop();
                (self.file, self.expansions) = importer;
                exports.inspect(|exports| {
                    exports
                        .macros
                        .values()
                        .for_each(|own| _ = own.home.set(Rc::downgrade(exports)))
                })
            });
        self.loaded
            .exports
            .insert(located.identity, exports.clone());
        exports
    }
}
