//! `lion repl`.

use std::cell::Cell;
use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, ensure};
use lion_runtime::check::{World, check};
use lion_runtime::env::Env;
use lion_runtime::interpret::Unit;
use lion_runtime::limits::{CancelToken, Limits};
use lion_runtime::syntax::{Report, Syntax, read_syntax};
use lion_runtime::{library, lower, optimize};
use lion_stream::messages;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor};

use crate::{load, print, status};

pub(crate) fn run() -> Result<ExitCode> {
    let mut session = Session::default();
    let is_interactive = std::io::stdin().is_terminal();
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(1000)?
        .auto_add_history(true);
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(Prompt {
        env: session.env.clone(),
        is_open: Cell::new(false),
    }));
    let history = crate::build::cache_folder()
        .ok()
        .filter(|_| is_interactive)
        .map(|folder| folder.join("history"));
    if is_interactive {
        // The prompt works without a history, so no failure to keep one stops it.
        let _ = history.as_ref().map(|file| editor.load_history(file));
        let cancel = Arc::clone(&session.cancel);
        ctrlc::set_handler(move || {
            cancel
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .cancel()
        })?;
        messages::say(
            r#"Try ["number/add", 1, 2]. Tab completes a name, Ctrl-C stops a run, Ctrl-D leaves."#,
        );
    }
    let mut has_passed = true;
    loop {
        let entry = match editor.readline(if is_interactive { "lion> " } else { "" }) {
            Ok(entry) if entry.trim().is_empty() => continue,
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) if is_interactive => return Ok(ExitCode::SUCCESS),
            Err(ReadlineError::Eof) => {
                let is_cut_off = editor.helper().is_some_and(|prompt| prompt.is_open.get());
                ensure!(
                    !is_cut_off,
                    "the input ends before the last entry's brackets close"
                );
                return Ok(status(has_passed));
            }
            Err(error) => return Err(error.into()),
        };
        let _ = history.as_ref().map(|file| editor.append_history(file));
        match session.evaluate(&entry) {
            Some(shown) => print(shown)?,
            None => has_passed = false,
        }
    }
}

#[derive(Default)]
struct Session {
    env: Env,
    /// Earlier macros and imports. They belong to a program's text, so each entry repeats them.
    preamble: String,
    cancel: Arc<Mutex<CancelToken>>,
}

impl Session {
    /// The value of `entry` as text. `None` if it failed, which has then been said.
    fn evaluate(&mut self, entry: &str) -> Option<String> {
        let syntax = read_syntax(entry, 0).ok();
        let is_alone = self.preamble.is_empty() || syntax.is_none();
        let text = if is_alone {
            entry.into()
        } else {
            format!("[\"begin\", {}\n{entry}\n]", self.preamble)
        };
        let mut program = load::text("<prompt>", text);
        let mut errors = check(
            &program,
            &World {
                is_open: true,
                ..World::of(&self.env)
            },
        );
        errors.retain(Report::is_error);
        if !errors.is_empty() {
            load::show(&program.sources, &errors);
            return None;
        }
        let module = optimize::open(program.main, &mut program.variables)
            .finish(Vec::new(), &mut program.variables);
        // Positions in earlier entries would mean nothing to the reader.
        let unit = Unit::new(module, &program.variables, Arc::default());
        let token = CancelToken::new();
        *self.cancel.lock().unwrap_or_else(PoisonError::into_inner) = token.clone();
        let shown = Limits::new().cancel_with(&token).run(|| {
            let value = unit.run(Some(&self.env), &mut [])?;
            value.to_json().map(|json| {
                if json == "null" {
                    format!("{value:?}")
                } else {
                    json
                }
            })
        });
        let shown = shown.map_err(messages::error).ok()?;
        syntax.iter().for_each(|syntax| self.remember(syntax));
        Some(shown)
    }

    fn remember(&mut self, syntax: &Syntax) {
        let Some([head, rest @ ..]) = syntax.as_list() else {
            return;
        };
        match head.as_text().map(|head| head.as_str()) {
            Some("begin") => rest.iter().for_each(|part| self.remember(part)),
            Some("define-macro" | "import") => self.preamble += &format!("{},", syntax.to_data()),
            _ => {}
        }
    }
}

/// Completes names, and keeps an entry open until its brackets close.
struct Prompt {
    env: Env,
    /// Whether an entry has been started and not finished.
    is_open: Cell<bool>,
}

/// How many brackets `text` leaves open, and where the string that it ends in starts.
fn openings(text: &str) -> (isize, Option<usize>) {
    let mut depth = 0;
    let mut string = None;
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (string, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(_), b'"') => string = None,
            (None, b'"') => string = Some(at + 1),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth -= 1,
            _ => {}
        }
    }
    (depth, string)
}

impl Completer for Prompt {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let (_, Some(start)) = openings(&line[..at]) else {
            return Ok((at, Vec::new()));
        };
        let known = library::all()
            .map(|builtin| builtin.name)
            .chain(lower::form_names())
            .map(String::from);
        let mut names: Vec<_> = known
            .chain(self.env.names())
            .filter(|name| name.starts_with(&line[start..at]))
            .collect();
        names.sort();
        names.dedup();
        Ok((start, names))
    }
}

impl Validator for Prompt {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        // No string spans lines, so an open one is a mistake to report now.
        let is_open = matches!(openings(context.input()), (1.., None));
        self.is_open.set(is_open);
        Ok(if is_open {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl rustyline::hint::Hinter for Prompt {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Prompt {}

impl rustyline::Helper for Prompt {}
