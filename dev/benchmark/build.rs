//! Records how the benchmark is built, and links Intel IPsec-MB if it is installed.

use std::env;

fn main() {
    // The libraries that are built at run time must match the program that loads them.
    for name in ["HOST", "TARGET", "CARGO_ENCODED_RUSTFLAGS"] {
        println!("cargo::rustc-env=BENCH_{name}={}", env::var(name).unwrap());
    }

    println!("cargo::rustc-check-cfg=cfg(ipsec_mb)");
    println!("cargo::rerun-if-changed=src/peers/ipsec_mb.c");
    if env::var("CARGO_CFG_TARGET_ARCH").unwrap() != "x86_64" {
        return;
    }
    let shim = cc::Build::new()
        .file("src/peers/ipsec_mb.c")
        .cargo_warnings(false)
        .try_compile("ipsec_shim");
    if shim.is_ok() {
        println!("cargo::rustc-link-lib=IPSec_MB");
        println!("cargo::rustc-cfg=ipsec_mb");
    }
}
