//! `lion fmt`.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use lion_runtime::syntax::{Source, Sources, decode};
use lion_stream::messages;

use crate::{load, print, status, written};

#[derive(clap::Args)]
pub(crate) struct Fmt {
    /// The rule files, or - to go from standard input to standard output
    #[arg(required = true)]
    rules: Vec<PathBuf>,
    /// Change nothing, but list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub(crate) fn run(self) -> ExitCode {
        let mut has_passed = true;
        for path in &self.rules {
            has_passed &= self.file(path).unwrap_or_else(|error| {
                messages::error(format_args!("{error:#}"));
                false
            });
        }
        status(has_passed)
    }

    /// Tells whether the file is laid out now.
    fn file(&self, path: &Path) -> Result<bool> {
        let is_piped = path == Path::new("-");
        let name = if is_piped {
            "<stdin>".into()
        } else {
            path.display().to_string()
        };
        let mut old = Vec::new();
        let read = if is_piped {
            io::stdin().read_to_end(&mut old)
        } else {
            fs::File::open(path).and_then(|mut file| file.read_to_end(&mut old))
        };
        read.with_context(|| format!("cannot read {name}"))?;
        let new = laid_out(&name, &old)?;
        if self.check {
            if new != old {
                print(name)?;
            }
            return Ok(new == old);
        }
        if is_piped {
            written(
                io::stdout()
                    .write_all(&new)
                    .and_then(|()| io::stdout().flush()),
            )?;
        } else if new != old {
            replace(path, &new).with_context(|| format!("cannot write {name}"))?;
        }
        Ok(true)
    }
}

type Encode = fn(&str) -> Vec<u8>;

const ENCODINGS: [Encode; 3] = [
    |text| text.into(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
];

/// The file called `name`, laid out and in the encoding of its `bytes`.
fn laid_out(name: &str, bytes: &[u8]) -> Result<Vec<u8>> {
    let (text, fault) = decode(bytes);
    if let Some((offset, cause)) = fault {
        let line = 1 + text[..offset].matches('\n').count();
        bail!("{name}:{line}: {cause}");
    }
    // The encoding is the one that gives these very bytes back.
    let (mark, encode) = ["", "\u{FEFF}"]
        .into_iter()
        .flat_map(|mark| ENCODINGS.map(|encode| (mark, encode)))
        .find(|(mark, encode)| encode(&format!("{mark}{text}")) == bytes)
        .with_context(|| format!("cannot tell the encoding of {name}"))?;
    match lion_format::format(&format!("{mark}{text}")) {
        Ok(new) => Ok(encode(&new)),
        Err(report) => {
            load::show(&Sources(vec![Source::text(name, None, text)]), &[report]);
            bail!("{name} is left as it is")
        }
    }
}

/// Renames a full copy over the file, which is so never half written. A link stays a link.
fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let file = fs::canonicalize(path)?;
    let old = fs::metadata(&file)?;
    ensure!(old.is_file(), "it is not a regular file");
    ensure!(!old.permissions().readonly(), "it is read-only");
    let mut copy = tempfile::NamedTempFile::new_in(file.parent().unwrap_or(&file))?;
    copy.write_all(contents)?;
    copy.as_file().set_permissions(old.permissions())?;
    copy.as_file().sync_all()?;
    copy.persist(file)?;
    Ok(())
}
