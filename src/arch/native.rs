//! For targets that have no registers here but the plain ones.

/// Declares this CPU's entry under `backend/`.
macro_rules! backend_entry {
    () => {
        #[path = "other.rs"]
        pub mod native;
    };
}
pub(crate) use backend_entry;
