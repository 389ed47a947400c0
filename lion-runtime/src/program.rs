//! Programs that arrive at run time.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::check::{self, World};
use crate::explain::{Explanation, instrument, record};
use crate::interpret::Unit;
use crate::lower::{Imports, Lowered, Root, lower};
use lion_core::env::Env;
use lion_core::error::Result;
use lion_core::limits::Charge;
use lion_core::value::Value;
use lion_front::optimize;
use lion_front::origins::{Given, Outline, Script};
use lion_front::syntax::Diagnostic;
use lion_front::syntax::Sources;
use lion_front::tree::Expr;

/// A program that is loaded at run time and runs on the interpreter. Parse it once, run it often.
#[derive(Clone)]
pub struct Program {
    unit: Arc<Unit>,
    script: Arc<Script>,
    original: Arc<Original>,
    /// The version that explains itself, once that has been asked for.
    instrumented: Arc<OnceLock<Arc<Unit>>>,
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
    pub fn check(text: &str, env: &Env) -> Vec<Diagnostic> {
        Loader::new().check(text, env)
    }

    /// Runs the program with the globals of `env`.
    ///
    /// # Errors
    /// If the program fails or reaches a limit.
    pub fn run(&self, env: &Env) -> Result<Value> {
        self.run_unit(&self.unit, env)
    }

    /// Like [`Program::run`], and tells which tests it made and which branches it took, also if it
    /// fails. The first call loads a second version of the program.
    pub fn explain(&self, env: &Env) -> (Result<Value>, Explanation) {
        record(|| self.run_unit(self.instrumented()?, env))
    }

    /// Like [`Program::explain`], for a program whose value is a function: runs the program, and
    /// then calls that function with `arguments`.
    pub fn explain_call(&self, env: &Env, arguments: &[Value]) -> (Result<Value>, Explanation) {
        record(|| self.run_unit(self.instrumented()?, env)?.call(arguments))
    }

    /// A load that reaches a limit is tried again by the next call.
    fn instrumented(&self) -> Result<&Unit> {
        if let Some(unit) = self.instrumented.get() {
            return Ok(unit);
        }
        let mut program = self.original.lowered()?;
        instrument(&mut program);
        let unit = load(program);
        Ok(self.instrumented.get_or_init(|| unit))
    }

    #[inline]
    fn run_unit(&self, unit: &Unit, env: &Env) -> Result<Value> {
        match unit.run(Some(env), &mut []) {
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
    pub fn check(&self, text: &str, env: &Env) -> Vec<Diagnostic> {
        self.diagnostics(self.text(text), env)
    }

    /// Like [`Program::check`], for a file.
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
        let lowered = lower(root, &self.imports);
        lowered.ok()?;
        let original = Arc::new(Original::of(&lowered));
        let outlined = Arc::clone(&original);
        let outline = move || Some(Outline::of(&outlined.lowered().ok()?, &Given::default()));
        Ok(Program {
            unit: load(lowered),
            script: Script::new(outline),
            original,
            instrumented: Arc::default(),
        })
    }

    fn diagnostics(&self, root: Root, env: &Env) -> Vec<Diagnostic> {
        let lowered = lower(root, &self.imports);
        lowered.diagnostics(check::check(&lowered, &World::of(env)))
    }
}

fn load(mut program: Lowered) -> Arc<Unit> {
    let module = optimize::open(program.main, &mut program.variables)
        .finish(Vec::new(), &mut program.variables);
    Unit::new(module, &program.variables, program.sources)
}

/// The way back to a program as it was before the passes, for notes on errors and for explanations.
enum Original {
    /// A program of one file is read again, so that loading pays nothing for either.
    Text(Arc<Sources>),
    /// Imported files may have changed by then.
    Kept {
        program: Box<Lowered>,
        _charge: Charge,
    },
}

impl Original {
    fn of(program: &Lowered) -> Self {
        if program.sources.0.len() == 1 {
            return Self::Text(Arc::clone(&program.sources));
        }
        Self::Kept {
            program: Box::new(program.clone()),
            _charge: Charge::new(program.main.size() * size_of::<Expr>()),
        }
    }

    fn lowered(&self) -> Result<Lowered> {
        let source = match self {
            Self::Text(sources) => &sources.0[0],
            Self::Kept { program, .. } => return Ok(Lowered::clone(program)),
        };
        let root = Root::Text {
            name: source.name.to_string(),
            text: source.text.clone().unwrap_or_default(),
        };
        let program = lower(root, &Imports::Forbidden);
        program.ok().map(|()| program)
    }
}
