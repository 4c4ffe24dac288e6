//! The choice of back end, on targets that have only the portable one.

#[derive(Clone, Copy)]
pub enum Selected {
    Portable,
}

/// Evaluates `$body` with `$backend` bound to the selected back end's token.
macro_rules! dispatch {
    ($selected:expr, $backend:ident => $body:expr) => {{
        let $crate::backend::Selected::Portable = $selected;
        let $backend = $crate::backend::portable::Portable;
        $body
    }};
}
pub(crate) use dispatch;

impl Selected {
    #[inline(always)]
    pub fn best() -> Self {
        Self::Portable
    }

    pub fn name(self) -> &'static str {
        "portable"
    }
}
