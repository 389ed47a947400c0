//! The chunks of all inputs, one file after another.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::line::Pace;
use super::{Chunk, Chunks, Layout};

pub(crate) struct Files {
    paths: std::vec::IntoIter<PathBuf>,
    layout: Layout,
    pace: Pace,
    open: Option<(Arc<str>, Chunks<'static>)>,
    /// How many bytes have been read.
    pub(crate) read: Arc<AtomicU64>,
}

impl Files {
    pub(crate) fn new(paths: &[PathBuf], layout: Layout, pace: Pace) -> Self {
        let paths = if paths.is_empty() {
            vec!["-".into()]
        } else {
            paths.to_vec()
        };
        Self {
            paths: paths.into_iter(),
            layout,
            pace,
            open: None,
            read: Arc::default(),
        }
    }

    /// Fills `chunk` and gives the name of its input, or says why the next input cannot be read.
    pub(crate) fn next(
        &mut self,
        size: usize,
        chunk: &mut Chunk,
    ) -> Option<Result<Arc<str>, String>> {
        loop {
            if let Some((name, chunks)) = &mut self.open
                && chunks.next(size, chunk)
            {
                return Some(Ok(Arc::clone(name)));
            }
            self.open = None;
            let path = Some(self.paths.next()?).filter(|path| path != Path::new("-"));
            let name = path
                .as_ref()
                .map_or_else(|| "<stdin>".into(), |path| path.display().to_string());
            match self.chunks(path) {
                Ok(chunks) => self.open = Some((name.into(), chunks)),
                Err(cause) => return Some(Err(format!("cannot read {name}: {cause}"))),
            }
        }
    }

    fn chunks(&self, path: Option<PathBuf>) -> io::Result<Chunks<'static>> {
        let source: Box<dyn Read + Send> = match path {
            Some(path) => Box::new(Counted(File::open(path)?, Arc::clone(&self.read))),
            None => Box::new(io::stdin()),
        };
        Chunks::new(source, self.layout, self.pace)
    }
}

struct Counted(File, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|count| _ = self.1.fetch_add(*count as u64, Ordering::Relaxed))
    }
}
