//! Turns a CPU's list of back ends into `Selected` and `dispatch!`.

/// `detected` lists tokens with a `detect`, the best first. `always` is the one that needs no
/// detection, and `tests_only` are those that only a test selects. The first argument is a `$`.
macro_rules! choose_among {
    ($d:tt $(#[$layout:meta])? detected: [$($detected:ident),*], always: $always:ident, tests_only: [$($tested:ident),*]) => {
        /// A back end that this CPU can run.
        #[derive(Clone, Copy)]
        $(#[$layout])?
        pub enum Selected {
            $($detected($detected),)*
            $always,
            $(#[cfg(test)] $tested($tested),)*
        }

        /// Evaluates `$body` with `$backend` bound to the selected back end's token.
        macro_rules! dispatch {
            ($d selected:expr, $d backend:ident => $d body:expr) => {
                match $d selected {
                    $($crate::backend::Selected::$detected($d backend)
                        if const {
                            <$crate::backend::native::$detected as $crate::backend::Backend>::ALLOWED
                        } => $d body,)*
                    $(#[cfg(test)] $crate::backend::Selected::$tested($d backend) => $d body,)*
                    _ => {
                        let $d backend = $crate::backend::native::$always::default();
                        $d body
                    }
                }
            };
        }
        pub(crate) use dispatch;

        impl Selected {
            /// The best back end that the CPU has and `--cfg decbrw_backend` allows.
            #[inline(always)]
            pub fn best() -> Self {
                $(if $detected::ALLOWED && let Some(cpu) = $detected::detect() {
                    return Self::$detected(cpu);
                })*
                Self::$always
            }

            pub fn name(self) -> &'static str {
                fn name_of<B: Backend>(_: B) -> &'static str {
                    B::NAME
                }
                dispatch!(self, backend => name_of(backend))
            }

            /// The back ends that `best` chooses among, best first, with each if it can run here.
            #[cfg(test)]
            pub fn candidates() -> std::vec::Vec<(&'static str, Option<Self>)> {
                std::vec![
                    $((
                        $detected::NAME,
                        $detected::detect().filter(|_| $detected::ALLOWED).map(Self::$detected),
                    ),)*
                    ($always::NAME, Some(Self::$always)),
                ]
            }

            #[cfg(test)]
            pub fn for_tests_only() -> std::vec::Vec<Self> {
                std::vec![$(Self::$tested(Default::default())),*]
            }
        }
    };
}
pub(super) use choose_among;
