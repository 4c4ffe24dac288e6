//! Caps the library at the back end that this package is named after.

fn main() {
    let package = std::env::var("CARGO_PKG_NAME").unwrap();
    let backend = package.strip_prefix("capped-").unwrap();
    println!("cargo::rustc-cfg=decbrw_backend=\"{backend}\"");
    println!("cargo::rerun-if-changed=../build.rs");
}
