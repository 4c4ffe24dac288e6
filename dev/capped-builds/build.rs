//! Caps the library at the back end that this package is named after, if any.

fn main() {
    let package = std::env::var("CARGO_PKG_NAME").unwrap();
    if let Some(backend) = package.strip_prefix("capped-") {
        println!("cargo::rustc-cfg=decbrw_backend=\"{backend}\"");
        println!("cargo::rustc-cfg=decbrw_checks");
    }
    if std::env::var_os("CARGO_FEATURE_KEYSTREAM_ONLY").is_some() {
        println!("cargo::rustc-cfg=decbrw_bench");
    }
    println!("cargo::rerun-if-changed=../build.rs");
}
