//! Encrypts and decrypts files and pipes of any size in constant memory, on the `chunked` module.
//!
//! `README.md` beside this file gives the commands and the format.

mod format;
mod input;
mod key_file;
mod key_text;
mod output;
mod staged_file;
mod version1;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{Arg, ArgMatches, Command, value_parser};
use same_file::Handle;
use xchacha20decbrw1305::Key;

use crate::{input::Input, output::Output};

/// Every error is a finished sentence for the user, naming the file and the cause.
type Result<T> = std::result::Result<T, String>;

/// Stands for standard input or output in place of a path.
const STANDARD_STREAM: &str = "-";

fn main() -> ExitCode {
    match run(&command_line().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            // `eprintln!` would panic if standard error is a closed pipe.
            let _ = writeln!(io::stderr(), "files: {message}");
            ExitCode::FAILURE
        }
    }
}

fn command_line() -> Command {
    let path = |name| Arg::new(name).value_parser(value_parser!(PathBuf));
    let stream = |name| path(name).default_value(STANDARD_STREAM);
    let transfer = [
        path("KEY")
            .short('k')
            .long("key")
            .required(true)
            .help("A key file made by keygen"),
        stream("INPUT").help("The file to read; - is standard input"),
        stream("OUTPUT")
            .short('o')
            .long("output")
            .help("The file to write, replaced only on success; - is standard output"),
    ];
    Command::new("files")
        .about("Encrypts and decrypts files and pipes with ChaCha20-decBRW1305")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            Command::new("keygen")
                .about("Writes a new random key to a file that only you can read")
                .arg(
                    path("KEY")
                        .required(true)
                        .help("The key file, which must not exist yet"),
                ),
            Command::new("encrypt")
                .about("Encrypts a file or a pipe")
                .args(&transfer),
            Command::new("decrypt")
                .about("Checks and decrypts what encrypt wrote")
                .args(&transfer),
        ])
}

fn run(matches: &ArgMatches) -> Result<()> {
    let (command, arguments) = matches.subcommand().expect("clap requires a command");
    let path = |name| -> &Path {
        arguments
            .get_one::<PathBuf>(name)
            .expect("each path is required or has a default")
    };
    #[cfg(unix)]
    staged_file::remove_on_signals().map_err(|error| format!("cannot handle signals: {error}"))?;
    if command == "keygen" {
        return key_file::create(path("KEY"));
    }

    // Before either is opened, as a second opening of a named pipe would wait for ever.
    if input::is_same_source(path("INPUT"), path("KEY")) {
        return Err(format!(
            "the key, {}, is also the input: give each a file or a pipe of its own",
            path("KEY").display()
        ));
    }
    let secret = key_file::load(path("KEY"))?;
    let key: &Key = (&**secret).into();
    let mut input = Input::open(path("INPUT"))?;
    let mut output = Output::open(path("OUTPUT"))?;
    refuse_overlap(path("KEY"), &input, &output)?;
    if !output.is_terminal() {
        input.show_progress();
    }
    match command {
        "encrypt" if output.is_terminal() => {
            return Err("will not write ciphertext to a terminal: use --output or a pipe".into());
        }
        "encrypt" => {
            output.require_empty()?;
            format::encrypt(key, &mut input, &mut output)?;
        }
        _ => format::decrypt(key, &mut input, &mut output)?,
    }
    output.finish()
}

/// A shell's `>` or `>>` can aim the output at a file that is being read.
fn refuse_overlap(key: &Path, input: &Input, output: &Output) -> Result<()> {
    let Some(written) = output.file_in_place() else {
        return Ok(());
    };
    if input.is(&written) {
        let is_empty = written
            .as_file()
            .metadata()
            .is_ok_and(|file| file.len() == 0);
        let loss = if is_empty {
            ", and is empty, as a shell's > leaves it"
        } else {
            ""
        };
        return Err(format!(
            "{input} is also the output{loss}: use --output to replace a file"
        ));
    }
    // Opening a named pipe again could wait for ever.
    if key.is_file() && Handle::from_path(key).is_ok_and(|key| key == written) {
        return Err(format!("key file {} is also the output", key.display()));
    }
    Ok(())
}
