//! Names the machine that the figures are from.

use std::env::consts::ARCH;
use std::fs;
use std::process::Command;

use crate::shell::output_of;

pub const TARGET: &str = env!("BENCH_TARGET");

pub fn is_cross_built() -> bool {
    env!("BENCH_HOST") != TARGET
}

pub fn description() -> String {
    format!("{}, {} back end", cpu(), xchacha20decbrw1305::backend())
}

pub fn cpu() -> String {
    let cpu = if cfg!(target_os = "macos") {
        output_of(Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"])).ok()
    } else {
        linux_cpu()
    };
    cpu.unwrap_or_else(|| format!("an unknown {ARCH} CPU"))
}

fn linux_cpu() -> Option<String> {
    // ARM's kernels give only part numbers, which lscpu knows the names of.
    let listing = output_of(Command::new("lscpu").env("LC_ALL", "C"))
        .or_else(|_| fs::read_to_string("/proc/cpuinfo"))
        .ok()?;
    // A CPU with several kinds of core has several values.
    let field = |name: &str| {
        let mut values: Vec<_> = listing
            .lines()
            .filter_map(|line| line.split_once(':'))
            .filter(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim())
            .filter(|&value| value != "-")
            .collect();
        values.dedup();
        (!values.is_empty()).then(|| values.join(" and "))
    };
    let numbered = || {
        Some(format!(
            "implementer {}, part {}",
            field("cpu implementer")?,
            field("cpu part")?
        ))
    };
    let mut name = field("model name").or_else(numbered)?;
    // A virtual machine's name often leaves out the generation.
    if let Some((family, model)) = field("cpu family").zip(field("model")) {
        name += &format!(" (family {family}, model {model})");
    }
    if field("architecture").is_some_and(|real| real != ARCH) {
        name = format!("{ARCH} emulated on {name}");
    }
    Some(name)
}
