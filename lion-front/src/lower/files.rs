//! Finding and reading the files of a program.

use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::Lowerer;
use crate::syntax::{Report, Source, Span, Syntax, decode, read_syntax};
use crate::tree::Expr;
use lion_core::error::{Error, ErrorKind};
use lion_core::limits::{Limit, MAX_PROGRAM_BYTES};
use lion_core::value::Text;

/// A program to read.
pub enum Root {
    /// JSON text, and how messages name it.
    #[allow(missing_docs)]
    Text { name: String, text: String },
    /// A file, and how messages name it.
    #[allow(missing_docs)]
    File { name: String, path: PathBuf },
    /// The tokens of a block, with this many spliced values.
    #[allow(missing_docs)]
    Tokens {
        source: Source,
        syntax: Syntax,
        splices: usize,
    },
}

/// What a program may import. A file's imports start from its own folder.
#[derive(Clone, Debug, Default)]
pub enum Imports {
    /// Nothing.
    #[default]
    Forbidden,
    /// Any file. For text and tokens, paths start from this folder.
    From(PathBuf),
    /// Only files under this folder, from which the paths in text also start.
    Under(PathBuf),
    /// Only these files, which the binary carries. The paths in text start from this folder.
    Carried(PathBuf, &'static [CarriedFile]),
}

/// The name and the bytes of a file.
pub type CarriedFile = (&'static str, &'static [u8]);

/// A file that an import names.
pub(super) struct Located {
    pub(super) name: String,
    pub(super) path: PathBuf,
    /// The same for every way of naming the file.
    pub(super) identity: PathBuf,
}

fn refusal(span: Span, message: String) -> Report {
    Report::failure(span, &Error::new(ErrorKind::Import, message))
}

fn unreadable(span: Span, name: &str, path: &Path, cause: &std::io::Error) -> Report {
    let cause = if cause.kind() == std::io::ErrorKind::NotFound {
        "there is no such file".into()
    } else {
        cause.to_string()
    };
    let report = refusal(span, format!("cannot read `{name}`: {cause}"));
    if path == Path::new(name) {
        report
    } else {
        report.help(format!("looked for {}", path.display()))
    }
}

/// Resolves `.` and `..` without asking the file system.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir
            && matches!(normal.components().next_back(), Some(Component::Normal(_)))
        {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    normal
}

/// Whether the way from `start` along `written` comes back out of a folder that is beside `allowed`.
/// That it works would tell that the folder exists.
fn strays(start: &Path, written: &str, allowed: &Path) -> bool {
    let is_known = |folder: PathBuf| folder.starts_with(allowed) || allowed.starts_with(folder);
    let left = Path::new(written)
        .ancestors()
        .filter(|way| way.ends_with(".."))
        .filter_map(Path::parent);
    left.filter(|way| way.file_name().is_some())
        .any(|way| !start.join(way).canonicalize().is_ok_and(is_known))
}

/// Reads one byte more than a program may have, at most.
fn read_bounded(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(MAX_PROGRAM_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn carried(files: &[CarriedFile], name: &str, span: Span) -> Result<Vec<u8>, Report> {
    let file = files.iter().find(|(own, _)| *own == name);
    file.map(|(_, bytes)| bytes.to_vec()).ok_or_else(|| {
        refusal(span, format!("cannot import `{name}`"))
            .help("a replacement can only use the files that its rule was compiled with")
    })
}

impl Lowerer<'_> {
    pub(super) fn root(&mut self, root: Root) -> Expr {
        let syntax = match root {
            Root::Text { name, text } => self.read_text(&name, None, text.as_bytes(), Span::NONE),
            Root::File { name, path } => {
                self.loaded
                    .chain
                    .extend(path.canonicalize().map(|identity| (identity, name.clone())));
                self.read_file(&name, &path, Span::NONE)
            }
            Root::Tokens {
                source,
                syntax,
                splices,
            } => {
                self.splices = splices;
                self.inputs = (0..splices)
                    .map(|_| self.variables.add(&Text::EMPTY, Span::NONE))
                    .collect();
                self.sources.0.push(source);
                self.roots.push(Some(Arc::new(syntax)));
                self.roots[0].clone()
            }
        };
        syntax.map_or_else(Self::stand_in, |syntax| self.program(&syntax))
    }

    /// Finds the file that the import at `span` names as `written`.
    pub(super) fn locate(&self, written: &str, span: Span) -> Result<Located, Report> {
        let (folder, named) = match self.imports {
            Imports::From(folder) | Imports::Under(folder) => (folder, Path::new("")),
            Imports::Carried(folder, _) => (folder, folder.as_path()),
            Imports::Forbidden => {
                return Err(refusal(span, "this program may not import files".into())
                    .help("the host allows it with `Loader::imports_under`"));
            }
        };
        let importer = self.sources.of(span).and_then(|source| {
            Some((
                Path::new(source.name.as_str()).parent()?,
                source.path.as_ref()?.parent()?,
            ))
        });
        let (named, start) = importer.unwrap_or((named, folder));
        let name = normal(&named.join(written)).display().to_string();
        if let Imports::Carried(..) = self.imports {
            return Ok(Located {
                path: name.clone().into(),
                identity: name.clone().into(),
                name,
            });
        }
        let path = start.join(written);
        let identity = path.canonicalize();
        if let Imports::Under(folder) = self.imports {
            let is_inside = folder.canonicalize().is_ok_and(|folder| {
                identity
                    .as_ref()
                    .is_ok_and(|file| file.starts_with(&folder))
                    && !strays(start, written, &folder)
            });
            // One answer for both, so that a program cannot learn what exists outside the folder.
            if !is_inside {
                return Err(refusal(
                    span,
                    format!(
                        "cannot import `{name}`: there is no such file in the folder that the host allows"
                    ),
                ));
            }
        }
        let identity = identity.map_err(|cause| unreadable(span, &name, &path, &cause))?;
        // Opening a pipe or a device could wait for ever.
        if !identity.is_file() {
            return Err(refusal(
                span,
                format!("cannot import `{name}`: it is not a regular file"),
            ));
        }
        Ok(Located {
            name,
            path,
            identity,
        })
    }

    /// Reads a file, which is asked for at `span`.
    pub(super) fn read_file(&mut self, name: &str, path: &Path, span: Span) -> Option<Arc<Syntax>> {
        let bytes = self.read_bytes(name, path, span)?;
        self.read_text(name, Some(path.to_owned()), &bytes, span)
    }

    pub(super) fn read_bytes(&mut self, name: &str, path: &Path, span: Span) -> Option<Vec<u8>> {
        let bytes = match self.imports {
            Imports::Carried(_, files) => carried(files, name, span),
            _ => read_bounded(path).map_err(|cause| unreadable(span, name, path, &cause)),
        };
        bytes.map_err(|report| self.report(report)).ok()
    }

    /// Adds to the size of the program. `None` if it is then too large.
    pub(super) fn count_bytes(&mut self, bytes: usize, span: Span) -> Option<()> {
        self.loaded.bytes += bytes;
        if self.loaded.bytes > MAX_PROGRAM_BYTES {
            let message = format!(
                "the program passes the size limit of {} MiB",
                MAX_PROGRAM_BYTES >> 20
            );
            self.report(Report::failure(span, &Error::breach(Limit::Size, message)));
            return None;
        }
        Some(())
    }

    fn read_text(
        &mut self,
        name: &str,
        path: Option<PathBuf>,
        bytes: &[u8],
        span: Span,
    ) -> Option<Arc<Syntax>> {
        self.count_bytes(bytes.len(), span)?;
        let file = self.sources.0.len() as u32;
        let (text, fault) = decode(bytes);
        let syntax = match fault {
            None => read_syntax(&text, file),
            Some((at, cause)) => {
                let end = at + text[at..].chars().next().map_or(0, char::len_utf8);
                Err(Report::error(
                    Span {
                        file,
                        start: at as u32,
                        end: end as u32,
                    },
                    cause,
                )
                .help("save the file as UTF-8"))
            }
        };
        self.sources.0.push(Source::text(name, path, text));
        let syntax = syntax
            .map_err(|report| self.report(report))
            .ok()
            .map(Arc::new);
        self.roots.push(syntax.clone());
        syntax
    }
}
