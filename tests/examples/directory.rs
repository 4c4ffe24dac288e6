//! A scratch directory, with the examples on its shell's path.

use std::{
    env, fs,
    io::Read,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use rustix::pty::{self, OpenptFlags};

pub const CHUNK: usize = 16384;

/// Built here, because `cargo test --test examples` would leave them missing or stale.
static EXAMPLES_DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    // With the features and profile of the README's test command, which leaves nothing to compile.
    cargo.args(["build", "--examples", "--all-features"]);
    cargo.arg(if cfg!(debug_assertions) {
        "--profile=test"
    } else {
        "--release"
    });
    cargo.arg("--message-format=json-render-diagnostics");
    // Sanitizer flags in the environment work only with the explicit target that came with them.
    let target = "x86_64-unknown-linux-gnu";
    let this_test = env::current_exe().unwrap();
    if this_test.iter().any(|part| part == target) {
        cargo.args(["--target", target]);
    }
    let messages = stdout_of(cargo.current_dir(env!("CARGO_MANIFEST_DIR")));
    let (_, rest) = messages.rsplit_once(r#""executable":""#).unwrap();
    let (executable, _) = rest.split_once('"').unwrap();
    Path::new(executable).parent().unwrap().into()
});

#[track_caller]
fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {stderr}");
    String::from_utf8(output.stdout).unwrap()
}

/// Starts with `key`, `plain` (eight chunks and a part) and its encryption, `sealed`.
pub struct Directory(tempfile::TempDir);

impl Directory {
    pub fn new() -> Self {
        let directory = Self(tempfile::tempdir().unwrap());
        directory.write("plain", &counting_bytes(8 * CHUNK + 1000));
        directory.run("files keygen key && files encrypt -k key plain -o sealed");
        directory
    }

    /// Copies a committed fixture here, private to its owner as a key file must be.
    pub fn add_fixture(&self, fixture: &str, name: &str) {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        self.write(name, &fs::read(fixtures.join(fixture)).unwrap());
        self.run(&format!("chmod 600 {name}"));
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: &[u8]) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    pub fn shell(&self, script: &str) -> Command {
        let examples = EXAMPLES_DIRECTORY.display();
        let path = env::var("PATH").unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(&self.0);
        shell.env("PATH", format!("{examples}:{path}"));
        shell.env("TERM", "xterm").env_remove("NO_COLOR");
        shell
    }

    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        stdout_of(&mut self.shell(script))
    }

    /// Asserts that the script fails, names `cause`, and neither adds nor changes a file.
    #[track_caller]
    pub fn assert_fails(&self, script: &str, cause: &str) {
        let snapshot = || self.run("find . -type f -exec cksum {} + | sort");
        let before = snapshot();
        let output = self.shell(script).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{script}: {stderr}");
        assert!(stderr.contains(cause), "no {cause:?} in {stderr:?}");
        assert_eq!(snapshot(), before, "{script}");
    }

    /// Asserts that `key` does not decrypt these bytes, from a file or from a pipe.
    #[track_caller]
    pub fn assert_refuses(&self, damaged: &[u8], cause: &str) {
        self.write("damaged", damaged);
        self.assert_fails("files decrypt -k key damaged -o new", cause);
        self.assert_fails("cat damaged | files decrypt -k key -o plain", cause);
    }

    /// Returns what the script shows when its output and errors go to a terminal.
    pub fn on_terminal(&self, script: &str) -> String {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let screen = pty::openpt(flags).unwrap();
        pty::unlockpt(&screen).unwrap();
        let terminal = || pty::ioctl_tiocgptpeer(&screen, flags).unwrap();
        let mut shell = self.shell(script);
        let mut child = shell.stdout(terminal()).stderr(terminal()).spawn().unwrap();
        // It holds the terminal open, and the read below would never end.
        drop(shell);
        let mut shown = Vec::new();
        // Linux reports the end of a terminal's output as an error.
        let _ = fs::File::from(screen).read_to_end(&mut shown);
        child.wait().unwrap();
        String::from_utf8_lossy(&shown).into()
    }
}

pub fn counting_bytes(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

pub fn flipped(bytes: &[u8], offset: usize) -> Vec<u8> {
    let mut altered = bytes.to_vec();
    altered[offset] ^= 2;
    altered
}
