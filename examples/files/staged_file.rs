//! A file that appears under its name whole or not at all.

use std::{
    fs::File,
    io::{self, Write},
    path::{self, Path, PathBuf},
    sync::Mutex,
};

use tempfile::NamedTempFile;

/// Signals skip destructors, so their thread finds the temporary file here.
static TEMPORARY_PATH: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Written under a temporary name, private to its owner, and removed if dropped uncommitted.
pub struct StagedFile {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl StagedFile {
    pub fn create(destination: &Path) -> io::Result<Self> {
        let destination = path::absolute(destination)?;
        // Locked first, so that no signal falls between creating the file and recording it.
        let mut recorded = TEMPORARY_PATH.lock().expect("no holder panics");
        // A rename is atomic only within one file system, hence the same directory.
        let temporary = tempfile::Builder::new()
            .prefix(".partial-")
            .make_in(directory_of(&destination), create_private)?;
        *recorded = Some(temporary.path().into());
        Ok(Self {
            temporary,
            destination,
        })
    }

    pub fn commit_replacing(self) -> io::Result<()> {
        self.commit(|temporary, destination| Ok(temporary.persist(destination)?))
    }

    /// Fails with `AlreadyExists` if anything has the name, even a dangling link.
    pub fn commit_new(self) -> io::Result<()> {
        self.commit(|temporary, destination| Ok(temporary.persist_noclobber(destination)?))
    }

    fn commit(self, rename: fn(NamedTempFile, &Path) -> io::Result<File>) -> io::Result<()> {
        // Some file systems report a full disk only now.
        self.temporary.as_file().sync_all()?;
        rename(self.temporary, &self.destination)?;
        // Makes the new name survive a power cut. Not every system can sync a directory, and the
        // file is already in place, so a failure here is not the command's.
        let _ =
            File::open(directory_of(&self.destination)).and_then(|directory| directory.sync_all());
        Ok(())
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Through the file itself, whose errors do not name the temporary path.
        self.temporary.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.as_file_mut().flush()
    }
}

fn directory_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}

fn create_private(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Removes the temporary file before the process dies of Ctrl-C, `kill` or a closed terminal.
#[cfg(unix)]
pub fn remove_on_signals() -> io::Result<()> {
    use signal_hook::{
        consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ},
        iterator::Signals,
        low_level::emulate_default_handler,
    };
    use std::io::IsTerminal;

    // Catching SIGXFSZ turns a file-size limit into an ordinary write error.
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    // Under `nohup`, which takes the terminal away, SIGHUP must stay ignored.
    if io::stderr().is_terminal() {
        signals.add_signal(SIGHUP)?;
    }
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let recorded = TEMPORARY_PATH.lock().expect("no holder panics");
            if let Some(path) = &*recorded {
                // Already gone if the file was committed or dropped.
                let _ = std::fs::remove_file(path);
            }
            emulate_default_handler(signal).expect("these signals end the process");
        }
    })?;
    Ok(())
}
