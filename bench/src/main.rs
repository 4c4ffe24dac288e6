//! Races this crate against its peers, checks every answer, and prints Markdown tables.

mod aead;
mod chart;
mod ciphers;
mod foreign;
mod hashes;
mod paper;
mod rebuilt;
mod shapes;
mod timing;

use std::error::Error;
use std::path::Path;
use std::process::Command;

use clap::{Parser, ValueEnum};

/// OpenSSL reads this once, as it starts. The mask hides AVX-512 from it.
const HOLD_OPENSSL_TO_AVX2: (&str, &str) = ("OPENSSL_ia32cap", ":~0xD0230000");

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Every AEAD, both ways; with the default sizes it also draws docs/throughput.svg
    Aead,
    /// Odd addresses, other associated data, slices and very long messages
    Shapes,
    /// The hashes alone, with OpenSSL held to AVX2
    Hash,
    /// The comparison in Nath and Sarkar's paper
    Paper,
}

/// Races xchacha20decbrw1305 against its peers.
#[derive(Parser)]
struct Arguments {
    #[arg(default_values = ["aead", "shapes", "hash"])]
    parts: Vec<Part>,
    /// Message sizes in bytes (for `paper`, in blocks), separated by commas
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
}

fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields
            .find(|field| field.0.trim() == name)
            .map_or("unknown", |field| field.1.trim())
    };
    let (name, family, model) = (field("model name"), field("cpu family"), field("model"));
    format!(
        "{name} (family {family}, model {model}), {} back end",
        xchacha20decbrw1305::backend()
    )
}

fn report_hashes(sizes: &[usize]) -> Result<(), Box<dyn Error>> {
    let (variable, mask) = HOLD_OPENSSL_TO_AVX2;
    if std::env::var(variable).is_ok_and(|value| value == mask) {
        hashes::report(sizes);
        return Ok(());
    }
    let status = Command::new(std::env::current_exe()?)
        .arg("hash")
        .args(sizes.iter().map(|size| format!("--sizes={size}")))
        .env(variable, mask)
        .status()?;
    status
        .success()
        .then_some(())
        .ok_or("the hash benchmark failed".into())
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { parts, sizes } = Arguments::parse();
    if cfg!(debug_assertions) {
        return Err("a debug build measures nothing useful: add --release".into());
    }
    let sizes_or = |default: &[usize]| {
        if sizes.is_empty() {
            default.to_vec()
        } else {
            sizes.clone()
        }
    };
    println!("\n{}", machine());
    for part in parts {
        match part {
            Part::Aead => {
                let contenders = ciphers::contenders();
                let times = aead::report(&contenders, &sizes_or(aead::SIZES));
                if sizes.is_empty() {
                    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/throughput.svg");
                    chart::draw(&path, &machine(), &contenders, aead::SIZES, &times)?;
                }
            }
            Part::Shapes => shapes::report(&ciphers::contenders(), &sizes_or(shapes::SIZES)),
            Part::Hash => report_hashes(&sizes_or(hashes::SIZES))?,
            Part::Paper => paper::report(&sizes_or(&paper::block_counts())),
        }
    }
    Ok(())
}
