//! The back end of a CPU that has no code of its own here.

use super::Backend;
use super::choice::choose_among;
pub use super::portable::Portable;

choose_among!($ detected: [], always: Portable, tests_only: []);
