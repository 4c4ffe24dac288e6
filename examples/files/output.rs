//! The file or pipe being written.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, IsTerminal, Write},
    path::{self, Path, PathBuf},
};

use same_file::Handle;

use crate::{Result, STANDARD_STREAM, key_file, staged_file::StagedFile};

/// Linux gives up at the same count.
const MAX_LINKS: usize = 40;

/// If dropped before [`Output::finish`], it leaves a file that it would have replaced as it was.
pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    /// A device, a pipe or a file that the shell holds open, which a rename would destroy.
    Direct(File),
    Staged(StagedFile),
}

/// Where a path's symbolic links lead.
enum Destination {
    /// It need not exist yet.
    Path(PathBuf),
    /// A name such as `/dev/stdout` or `/dev/fd/3`, for something that is already open.
    Descriptor,
}

impl Output {
    pub fn open(path: &Path) -> Result<Self> {
        let (name, sink) = if path == Path::new(STANDARD_STREAM) {
            ("standard output".into(), Sink::stdout())
        } else {
            (path.display().to_string(), Sink::open(path))
        };
        let sink = sink.map_err(|error| cannot_write(&name, error))?;
        Ok(Self { name, sink })
    }

    pub fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::Direct(file) => file.is_terminal(),
            Sink::Staged(_) => false,
        }
    }

    /// The regular file that each write changes at once, if there is one.
    pub fn file_in_place(&self) -> Option<Handle> {
        let handle = match &self.sink {
            Sink::Direct(file) => file.try_clone().and_then(Handle::from_file),
            Sink::Staged(_) => return None,
        };
        handle
            .ok()
            .filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
    }

    /// Fails if the bytes would join others in a file, where no message could be told from the rest.
    pub fn require_empty(&self) -> Result<()> {
        let length = |file: Handle| file.as_file().metadata().map_or(0, |file| file.len());
        match self.file_in_place().map_or(0, length) {
            0 => Ok(()),
            _ => Err(format!(
                "{} is a file that is not empty, and an encrypted file must hold one message and \
                 nothing else: use --output or >, not >>",
                self.name
            )),
        }
    }

    /// Puts an error of this output into words, even while a writer borrows it.
    pub fn error_message(&self) -> impl Fn(io::Error) -> String + use<> {
        let name = self.name.clone();
        move |error| cannot_write(&name, error)
    }

    pub fn finish(self) -> Result<()> {
        match self.sink {
            Sink::Direct(_) => Ok(()),
            Sink::Staged(file) => file.commit_replacing(),
        }
        .map_err(|error| cannot_write(&self.name, error))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Direct(file) => file,
            Sink::Staged(file) => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Sink {
    /// As a plain file, because `io::Stdout` would split each write at its last line feed.
    fn stdout() -> io::Result<Self> {
        #[cfg(not(windows))]
        let copy = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
        #[cfg(windows)]
        let copy = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
        Ok(Self::Direct(copy.into()))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // The system follows the links first, so its refusals stand.
        match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
            Ok(existing) if !existing.is_file() => {
                return File::options().write(true).open(path).map(Self::Direct);
            }
            Ok(_) if key_file::holds_key(path)? => {
                return Err(io::Error::other(
                    "it holds a key, and keys are never overwritten",
                ));
            }
            // A rename would ignore the file's own permissions.
            Ok(existing) if existing.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            Ok(_) => {}
        }
        match follow_links(path)? {
            Destination::Path(path) => StagedFile::create(&path).map(Self::Staged),
            // Opening it again would not share the shell's place in the file.
            Destination::Descriptor if is_stdout(path) => Self::stdout(),
            Destination::Descriptor => File::options().append(true).open(path).map(Self::Direct),
        }
    }
}

/// Unlike `canonicalize`, it follows a link whose target is missing.
fn follow_links(path: &Path) -> io::Result<Destination> {
    let mut path = path::absolute(path)?;
    for _ in 0..=MAX_LINKS {
        let directory = path.parent().unwrap_or(&path).canonicalize()?;
        let is_system = directory.starts_with("/proc") || directory == Path::new("/dev/fd");
        if is_system && directory.ends_with("fd") {
            return Ok(Destination::Descriptor);
        }
        if !path.is_symlink() {
            return Ok(Destination::Path(path));
        }
        path = directory.join(path.read_link()?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn is_stdout(path: &Path) -> bool {
    matches!((Handle::from_path(path), Handle::stdout()), (Ok(file), Ok(stdout)) if file == stdout)
}

fn cannot_write(name: &str, error: io::Error) -> String {
    format!("cannot write {name}: {error}")
}
