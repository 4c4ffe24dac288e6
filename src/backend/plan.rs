//! Which of the special paths a back end takes. docs/performance.md says what each of them gains.

use crate::field::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct Plan {
    pub style: Style,
    pub tiny: Tiny,
    /// The most rows that the packet path takes, or 0 if there is no such path.
    pub packet_rows: usize,
    pub chains: Chains,
}

/// How much code a back end spends on speed.
#[derive(Clone, Copy)]
pub enum Style {
    /// One copy of each field operation, and a loop over groups.
    Compact,
    /// Field operations inlined in that loop's body.
    Looped,
    /// Also whole spans as straight-line code.
    Unrolled,
}

/// What becomes of a message that hashes to at most one group.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2")),
    allow(dead_code, reason = "only x86-64 uses every variant")
)]
pub enum Tiny {
    /// It has no path of its own.
    General,
    /// It takes the tiny path, and is hashed in the tree's field.
    InLanes,
    /// The same, but up to three rows are hashed in the scalar field.
    ScalarUnderAGroup,
}

/// Where the key's powers and the last steps run. Each is a chain, in which only latency counts.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2")),
    allow(dead_code, reason = "only x86-64 uses every variant")
)]
pub enum Chains {
    /// In the tree's field.
    InLanes,
    /// In the scalar field.
    Scalar,
}

impl Style {
    pub const fn is_compact(self) -> bool {
        matches!(self, Self::Compact)
    }

    pub const fn is_unrolled(self) -> bool {
        matches!(self, Self::Unrolled)
    }
}

impl Plan {
    /// No special path at all.
    pub const fn plain(style: Style) -> Self {
        Self {
            style,
            tiny: Tiny::General,
            packet_rows: 0,
            chains: Chains::InLanes,
        }
    }

    pub const fn has_packets(self) -> bool {
        self.packet_rows > 0
    }

    /// Stops the build of a back end whose plan does not suit its tree's field, `L`.
    pub(super) const fn check<L: Lanes>(self) {
        let four_lanes = L::WIDTH == 4;
        let scalar_chains = matches!(self.chains, Chains::Scalar);
        assert!(four_lanes || L::WIDTH == 1, "a tree has one lane or four");
        assert!(
            four_lanes || !scalar_chains,
            "one lane has no other field to pass its chains to"
        );
        assert!(
            scalar_chains || !matches!(self.tiny, Tiny::ScalarUnderAGroup),
            "a scalar field that is too slow for the chains is too slow for a whole message"
        );
        assert!(
            !self.has_packets() || four_lanes && !self.style.is_compact(),
            "the packet path needs four lanes, and inlines its field operations"
        );
    }
}

#[cfg(all(test, panic = "unwind"))]
#[test]
fn plans_that_make_no_sense_are_refused() {
    use crate::arch::plain::Limb;
    use crate::field::{modulus::P1305, radix26::Radix26};

    let refused = |change: fn(&mut Plan)| {
        let mut plan = Plan::plain(Style::Looped);
        change(&mut plan);
        std::panic::catch_unwind(|| plan.check::<Radix26<Limb, P1305>>()).is_err()
    };
    assert!(!refused(|_| ()));
    assert!(refused(|plan| plan.chains = Chains::Scalar));
    assert!(refused(|plan| plan.tiny = Tiny::ScalarUnderAGroup));
    assert!(refused(|plan| plan.packet_rows = 8));
}
