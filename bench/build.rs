//! Links Intel IPsec-MB if it is installed.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(ipsec_mb)");
    println!("cargo::rerun-if-changed=src/ipsec_mb.c");
    let shim = cc::Build::new()
        .file("src/ipsec_mb.c")
        .cargo_warnings(false)
        .try_compile("ipsec_shim");
    if shim.is_ok() {
        println!("cargo::rustc-link-lib=IPSec_MB");
        println!("cargo::rustc-cfg=ipsec_mb");
    }
}
