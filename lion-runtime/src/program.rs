//! Programs that arrive at run time.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(feature = "check")]
use crate::check::{self, World};
use crate::interpret::Unit;
use crate::lower::{Imports, Lowered, Root, lower};
use lion_core::env::Env;
use lion_core::error::Result;
#[cfg(feature = "check")]
use lion_core::limits::{Charge, meter};
use lion_core::value::Value;
use lion_front::optimize;
use lion_front::origins::{Given, Outline, Script};
#[cfg(feature = "check")]
use lion_front::syntax::{Diagnostic, Report, Span};

/// A program that is loaded at run time and runs on the interpreter. Parse it once, run it often.
#[derive(Clone)]
pub struct Program {
    unit: Arc<Unit>,
    script: Arc<Script>,
}

impl Program {
    /// Loads JSON text, which may not import files. A [`Loader`] offers more.
    ///
    /// # Errors
    /// If the text is not JSON, a form is malformed, or a macro fails.
    pub fn parse(text: &str) -> Result<Self> {
        Loader::new().parse(text)
    }

    /// Every error and warning about `text` as a program to run in `env`, in written order.
    #[cfg(feature = "check")]
    pub fn check(text: &str, env: &Env) -> Vec<Diagnostic> {
        Loader::new().check(text, env)
    }

    /// Runs the program with the globals of `env`.
    ///
    /// # Errors
    /// If the program fails or reaches a limit.
    pub fn run(&self, env: &Env) -> Result<Value> {
        match self.unit.run(Some(env), &mut []) {
            Ok(value) => Ok(value.given_by(|| self.script.clone())),
            Err(error) => Err(self.script.explain(error, Some(env), &[])),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}

/// Loads a [`Program`] from a file, under a name, or with imports.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    name: Option<String>,
    imports: Imports,
}

impl Loader {
    /// A loader that allows no imports.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file name that positions show.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Allows imports of the files under `folder`, after links are followed. The imports of a file
    /// start from its own folder, and those of text from `folder`.
    pub fn imports_under(mut self, folder: impl Into<PathBuf>) -> Self {
        self.imports = Imports::Under(folder.into());
        self
    }

    /// Loads JSON text.
    ///
    /// # Errors
    /// If the text is not JSON, a form is malformed, or a macro or an import fails.
    pub fn parse(&self, text: &str) -> Result<Program> {
        self.program(self.text(text))
    }

    /// Loads a file in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// Like [`Loader::parse`], or if the file cannot be read.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program> {
        self.program(self.file(path.as_ref()))
    }

    /// Like [`Program::check`].
    #[cfg(feature = "check")]
    pub fn check(&self, text: &str, env: &Env) -> Vec<Diagnostic> {
        self.diagnostics(self.text(text), env)
    }

    /// Like [`Program::check`], for a file.
    #[cfg(feature = "check")]
    pub fn check_file(&self, path: impl AsRef<Path>, env: &Env) -> Vec<Diagnostic> {
        self.diagnostics(self.file(path.as_ref()), env)
    }

    fn text(&self, text: &str) -> Root {
        Root::Text {
            name: self.name.clone().unwrap_or_default(),
            text: text.to_owned(),
        }
    }

    fn file(&self, path: &Path) -> Root {
        Root::File {
            name: self
                .name
                .clone()
                .unwrap_or_else(|| path.display().to_string()),
            path: path.to_owned(),
        }
    }

    fn program(&self, root: Root) -> Result<Program> {
        let mut lowered = lower(root, &self.imports);
        lowered.ok()?;
        let script = script(&lowered);
        let module = optimize::open(lowered.main, &mut lowered.variables)
            .finish(Vec::new(), &mut lowered.variables);
        let unit = Unit::new(module, &lowered.variables, lowered.sources);
        Ok(Program { unit, script })
    }

    #[cfg(feature = "check")]
    fn diagnostics(&self, root: Root, env: &Env) -> Vec<Diagnostic> {
        let lowered = lower(root, &self.imports);
        const BYTES_PER_DIAGNOSTIC: usize = 1024;
        let mut diagnostics = Vec::new();
        let mut held = Charge::default();
        for report in check::check(&lowered, &World::of(env)) {
            let is_limit = report.is_limit();
            let diagnostic = lowered.diagnostic(report);
            // A pointer repeats every key on its way, so all of them can far outgrow the program.
            held.add(BYTES_PER_DIAGNOSTIC + diagnostic.pointer().map_or(0, str::len));
            diagnostics.push(diagnostic);
            if let Err(error) = meter::reserve(0, 0)
                && !is_limit
            {
                diagnostics.push(lowered.diagnostic(Report::failure(Span::NONE, &error)));
                break;
            }
        }
        diagnostics
    }
}

/// A program of one file is read again at its first error, so that loading pays nothing for notes.
/// Imported files may have changed by then.
fn script(program: &Lowered) -> Arc<Script> {
    if program.sources.0.len() > 1 {
        return Script::of(Outline::of(program, &Given::default()));
    }
    let sources = Arc::clone(&program.sources);
    Script::new(move || {
        let root = Root::Text {
            name: String::new(),
            text: sources.0.first()?.text.clone()?,
        };
        let program = lower(root, &Imports::Forbidden);
        program.ok().ok()?;
        Some(Outline::of(&program, &Given::default()))
    })
}
