//! The file or pipe being written.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, IsTerminal, Write},
    path::Path,
};

use crate::{Result, STANDARD_STREAM, key_file, staged_file::StagedFile};

/// If dropped before [`Output::finish`], it leaves a regular file as it was.
pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout(io::Stdout),
    /// A device or a named pipe, which a rename would destroy.
    Special(File),
    Regular(StagedFile),
}

impl Output {
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new(STANDARD_STREAM) {
            return Ok(Self {
                name: "standard output".into(),
                sink: Sink::Stdout(io::stdout()),
            });
        }
        let name = path.display().to_string();
        let sink = Sink::open(path).map_err(|error| cannot_write(&name, error))?;
        Ok(Self { name, sink })
    }

    pub fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::Stdout(stdout) => stdout.is_terminal(),
            Sink::Special(file) => file.is_terminal(),
            Sink::Regular(_) => false,
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout.write_all(bytes),
            Sink::Special(file) => file.write_all(bytes),
            Sink::Regular(file) => file.write_all(bytes),
        }
        .map_err(|error| cannot_write(&self.name, error))
    }

    pub fn finish(self) -> Result<()> {
        match self.sink {
            Sink::Stdout(mut stdout) => stdout.flush(),
            Sink::Special(_) => Ok(()),
            Sink::Regular(file) => file.commit_replacing(),
        }
        .map_err(|error| cannot_write(&self.name, error))
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return StagedFile::create(path).map(Self::Regular);
            }
            existing => existing?,
        };
        if !existing.is_file() {
            return File::options().write(true).open(path).map(Self::Special);
        }
        if key_file::is_key_file(path)? {
            return Err(io::Error::other(
                "it is a key file, and those are never overwritten",
            ));
        }
        // A rename would ignore the file's own permissions.
        if existing.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        // Replace what a symbolic link points to, not the link.
        StagedFile::create(&path.canonicalize()?).map(Self::Regular)
    }
}

fn cannot_write(name: &str, error: io::Error) -> String {
    format!("cannot write {name}: {error}")
}
