//! Loops that are unrolled at every optimisation level, so that their arrays stay in registers.

/// Runs `$body` for each listed value. That is a constant, so `if const` can drop a turn unbuilt.
macro_rules! unroll {
    ($index:ident in [$($value:literal)+] $body:block) => {$({
        #[allow(non_upper_case_globals)]
        const $index: usize = $value;
        $body
    })+};
}
pub(crate) use unroll;

/// An array of `$element` for each listed value.
macro_rules! array {
    ($index:ident in [$($value:literal)+] => $element:expr) => {
        [$({
            let $index: usize = $value;
            $element
        }),+]
    };
}
pub(crate) use array;
