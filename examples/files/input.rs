//! The file or pipe being read, and the progress bar that follows it.

use std::{
    fmt,
    fs::File,
    io::{self, ErrorKind, IsTerminal, Read},
    path::Path,
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use same_file::Handle;

use crate::{Result, STANDARD_STREAM};

/// Displays as its name, for messages.
pub struct Input {
    name: String,
    reader: Box<dyn Read>,
    /// `None` if the system cannot say which file it is.
    identity: Option<Handle>,
    is_terminal: bool,
    progress: ProgressBar,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new(STANDARD_STREAM) {
            let name = "standard input".into();
            return Ok(Self::new(name, io::stdin(), Handle::stdin().ok(), None));
        }
        let name = path.display().to_string();
        let cannot_read = |error| format!("cannot read {name}: {error}");
        let file = File::open(path).map_err(cannot_read)?;
        let metadata = file.metadata().map_err(cannot_read)?;
        let identity = file.try_clone().and_then(Handle::from_file).ok();
        let length = metadata.is_file().then_some(metadata.len());
        Ok(Self::new(name, file, identity, length))
    }

    fn new(
        name: String,
        reader: impl Read + IsTerminal + 'static,
        identity: Option<Handle>,
        length: Option<u64>,
    ) -> Self {
        let template = match length {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        let progress = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self {
            name,
            identity,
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
        read_fully(self, buffer).map_err(|error| format!("cannot read {self}: {error}"))
    }

    pub fn is(&self, file: &Handle) -> bool {
        self.identity.as_ref() == Some(file)
    }

    pub fn ends_in_header(&self) -> String {
        format!("{self} is truncated: it ends inside the header")
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.progress.inc(length as u64);
        Ok(length)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// Whether the input is the very file, pipe or terminal that `other` names.
#[cfg(unix)]
pub fn is_same_source(input: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let identity = |path: &Path| path.metadata().map(|file| (file.dev(), file.ino()));
    let input = if input == Path::new(STANDARD_STREAM) {
        Handle::stdin().map(|stdin| (stdin.dev(), stdin.ino()))
    } else {
        identity(input)
    };
    matches!((input, identity(other)), (Ok(input), Ok(other)) if input == other)
}

#[cfg(not(unix))]
pub fn is_same_source(input: &Path, other: &Path) -> bool {
    let input = if input == Path::new(STANDARD_STREAM) {
        Handle::stdin()
    } else {
        Handle::from_path(input)
    };
    matches!((input, Handle::from_path(other)), (Ok(input), Ok(other)) if input == other)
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
