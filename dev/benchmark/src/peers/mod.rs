//! The peers that do not implement RustCrypto's traits.

pub mod dryoc;
#[cfg(ipsec_mb)]
pub mod ipsec_mb;
#[cfg(feature = "libsodium")]
pub mod libsodium;
#[cfg(feature = "openssl")]
pub mod openssl;
pub mod ring;
pub mod rscrypto;
