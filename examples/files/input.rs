//! The file or pipe being read, and the progress bar that follows it.

use std::{
    fmt,
    fs::File,
    io::{self, ErrorKind, IsTerminal, Read},
    path::Path,
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::{Result, STANDARD_STREAM};

/// Displays as its name, for messages.
pub struct Input {
    name: String,
    reader: Box<dyn Read>,
    is_terminal: bool,
    progress: ProgressBar,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new(STANDARD_STREAM) {
            return Ok(Self::new("standard input".into(), io::stdin(), None));
        }
        let name = path.display().to_string();
        let cannot_read = |error| format!("cannot read {name}: {error}");
        let file = File::open(path).map_err(cannot_read)?;
        let metadata = file.metadata().map_err(cannot_read)?;
        Ok(Self::new(
            name,
            file,
            metadata.is_file().then_some(metadata.len()),
        ))
    }

    fn new(name: String, reader: impl Read + IsTerminal + 'static, length: Option<u64>) -> Self {
        let template = match length {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        let progress = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self {
            name,
            is_terminal: reader.is_terminal(),
            reader: Box::new(reader),
            progress,
        }
    }

    /// Draws progress on standard error if that is a terminal, unless the input is being typed.
    pub fn show_progress(&self) {
        if !self.is_terminal {
            self.progress.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    /// Returns the number of bytes read, which is less than `buffer` holds only at the end.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let length = read_fully(&mut self.reader, buffer)
            .map_err(|error| format!("cannot read {self}: {error}"))?;
        self.progress.inc(length as u64);
        Ok(length)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// Like `read_exact`, but an early end gives the count instead of an error.
pub fn read_fully(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut length = 0;
    while length < buffer.len() {
        match reader.read(&mut buffer[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(length)
}
