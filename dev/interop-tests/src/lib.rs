//! What docs/migrating.md says of code written for `chacha20poly1305` 0.10. Each example that must
//! not compile is followed by the same one with the guide's remedy.
//!
//! # `try_from` in edition 2018
//!
//! ```compile_fail,E0599,edition2018
//! assert!(xchacha20decbrw1305::Key::try_from(&[0u8; 31][..]).is_err());
//! ```
//!
//! ```edition2018
//! use core::convert::TryFrom;
//! assert!(xchacha20decbrw1305::Key::try_from(&[0u8; 31][..]).is_err());
//! ```
//!
//! # `KeyInit` and `digest` 0.10
//!
//! ```compile_fail,E0599
//! use xchacha20decbrw1305::{KeyInit, XChaCha20DecBrw1305};
//! assert!(blake2::Blake2sMac256::new_from_slice(&[0; 32]).is_ok());
//! assert!(XChaCha20DecBrw1305::new_from_slice(&[0; 32]).is_ok());
//! ```
//!
//! ```
//! use blake2::digest::KeyInit as _;
//! use xchacha20decbrw1305::{KeyInit, XChaCha20DecBrw1305};
//! assert!(blake2::Blake2sMac256::new_from_slice(&[0; 32]).is_ok());
//! assert!(XChaCha20DecBrw1305::new_from_slice(&[0; 32]).is_ok());
//! ```
//!
//! # `KeySizeUser` and `digest` 0.10
//!
//! ```compile_fail,E0599
//! use xchacha20decbrw1305::{KeySizeUser, XChaCha20DecBrw1305};
//! assert_eq!(blake2::Blake2sMac256::key_size(), XChaCha20DecBrw1305::key_size());
//! ```
//!
//! ```
//! use blake2::digest::crypto_common::KeySizeUser as _;
//! use xchacha20decbrw1305::{KeySizeUser, XChaCha20DecBrw1305};
//! assert_eq!(blake2::Blake2sMac256::key_size(), XChaCha20DecBrw1305::key_size());
//! ```
