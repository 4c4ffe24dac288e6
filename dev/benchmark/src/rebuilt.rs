//! Builds and loads the `rebuilt` package, under other compiler flags or on another commit.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libloading::Library;

use crate::cipher::{Cipher, KEY, NONCE, Tag};
use crate::machine::TARGET;
use crate::shell::{Outcome, output_of};

#[path = "../rebuilt/src/interface.rs"]
mod interface;

use interface::{Calls, Keyed};

const BENCH: &str = env!("CARGO_MANIFEST_DIR");

pub type Poly1305 = fn(&[u8; 32], &[u8]) -> Tag;

/// Never unloaded, so that what it hands out stays valid.
pub struct Rebuilt(&'static Library);

impl Rebuilt {
    /// RustCrypto's crates, with all that this CPU offers.
    pub fn native() -> Outcome<Self> {
        let flags = [
            "-Ctarget-cpu=native",
            #[cfg(target_arch = "x86_64")]
            "--cfg=chacha20_avx512",
        ];
        Self::build("native", Path::new(BENCH), "rustcrypto", &flags)
    }

    /// RustCrypto's scalar Poly1305.
    pub fn soft_poly1305() -> Outcome<Poly1305> {
        let flags = ["--cfg=poly1305_backend=\"soft\""];
        let Self(library) = Self::build("soft", Path::new(BENCH), "rustcrypto", &flags)?;
        // SAFETY: the library was just built from source with this signature.
        Ok(unsafe { *library.get(b"poly1305")? })
    }

    /// This crate as its files are now.
    pub fn working_tree(cap: Option<&str>) -> Outcome<Self> {
        Self::this_crate("working-tree", Path::new(BENCH), cap)
    }

    /// This crate as it was at `commit`, behind today's wrapper and on today's dependencies.
    pub fn commit(commit: &str, cap: Option<&str>) -> Outcome<Self> {
        let name = output_of(
            git()
                .args(["rev-parse", "--verify", "--quiet", "--end-of-options"])
                .arg(format!("{commit}^{{commit}}")),
        )
        .map_err(|error| format!("cannot find the commit {commit}: {error}"))?;
        let dev = unpacked(&name)?.join("dev");
        fs::create_dir_all(dev.join("benchmark/rebuilt/src"))?;
        fs::write(
            dev.join("Cargo.toml"),
            "[workspace]\nmembers = [\"benchmark/rebuilt\"]\nresolver = \"3\"\n",
        )?;
        for file in [
            "Cargo.lock",
            "benchmark/rebuilt/Cargo.toml",
            "benchmark/rebuilt/src/lib.rs",
            "benchmark/rebuilt/src/interface.rs",
        ] {
            let contents = fs::read(Path::new(BENCH).join("..").join(file))?;
            // Writing a file anew would make Cargo compile it anew.
            if fs::read(dev.join(file)).ok().as_ref() != Some(&contents) {
                fs::write(dev.join(file), contents)?;
            }
        }
        Self::this_crate(&name, &dev, cap)
    }

    fn this_crate(name: &str, workspace: &Path, cap: Option<&str>) -> Outcome<Self> {
        let Some(cap) = cap else {
            return Self::build(name, workspace, "this-crate", &[]);
        };
        let flag = format!("--cfg=decbrw_backend=\"{cap}\"");
        Self::build(&format!("{name}-{cap}"), workspace, "this-crate", &[&flag])
    }

    /// Only this crate's builds have one.
    pub fn backend(&self) -> &'static str {
        // SAFETY: the library was just built from source with this signature.
        let backend = unsafe { self.0.get::<fn() -> &'static str>(b"backend") };
        backend.unwrap()()
    }

    pub fn keyed(&self, nonce_bytes: usize) -> Calls {
        // SAFETY: the library was just built from source, with a static of this name and type.
        let keyed = unsafe { **self.0.get::<*const Keyed>(b"KEYED").unwrap() };
        keyed(&KEY, &NONCE[..nonce_bytes])
    }

    /// Builds for the benchmark's own target, with its flags and then `extra_flags`.
    fn build(name: &str, workspace: &Path, feature: &str, extra_flags: &[&str]) -> Outcome<Self> {
        let directory = directory_for(name)?;
        let flags: Vec<_> = env!("BENCH_CARGO_ENCODED_RUSTFLAGS")
            .split_terminator('\x1f')
            .chain(extra_flags.iter().copied())
            .collect();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--release", "--package=rebuilt"]);
        cargo.args(["--no-default-features", "--features", feature]);
        cargo
            .args(["--target", TARGET, "--target-dir"])
            .arg(&directory);
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        output_of(cargo.current_dir(workspace))
            .map_err(|error| format!("cannot build {name}: {error}"))?;
        let path = directory.join(format!("{TARGET}/release/{DLL_PREFIX}rebuilt{DLL_SUFFIX}"));
        // SAFETY: loading it runs nothing but the standard library's start-up.
        let library = unsafe { Library::new(path)? };
        Ok(Self(Box::leak(Box::new(library))))
    }
}

impl Cipher for Calls {
    fn seal(&self, aad: &[u8], data: &mut [u8]) -> Tag {
        (self.seal)(aad, data)
    }

    fn open(&self, aad: &[u8], data: &mut [u8], tag: &Tag) -> bool {
        (self.open)(aad, data, tag)
    }
}

/// Beside the benchmark, and so inside whichever target directory is in use.
fn directory_for(name: &str) -> Outcome<PathBuf> {
    Ok(env::current_exe()?.with_file_name("rebuilt").join(name))
}

fn git() -> Command {
    let mut git = Command::new("git");
    git.current_dir(Path::new(BENCH).join("../.."));
    git
}

/// The commit's files, unpacked on first use.
fn unpacked(commit: &str) -> Outcome<PathBuf> {
    let source = directory_for(commit)?.join("source");
    if !source.exists() {
        // Renamed last, so that an interrupted run leaves no half of a tree in use.
        let partial = source.with_extension("partial");
        let archive = source.with_extension("tar");
        fs::create_dir_all(&partial)?;
        output_of(git().args(["archive", commit, "--output"]).arg(&archive))?;
        output_of(
            Command::new("tar")
                .arg("-xf")
                .arg(&archive)
                .current_dir(&partial),
        )?;
        fs::remove_file(archive)?;
        fs::rename(partial, &source)?;
    }
    Ok(source)
}
