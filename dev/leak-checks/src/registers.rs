//! Clears and reads the vector registers, and on x86-64 the mask registers, that this CPU has.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use std::arch::asm;

#[repr(align(64))]
pub struct Registers(pub [u8; 4096]);

/// For `xsave`: xmm and ymm 0 to 15, the mask registers, the rest of zmm0 to 15, and zmm16 to 31.
/// The CPU leaves out the parts that it lacks.
#[cfg(target_arch = "x86_64")]
const VECTOR_STATE: u32 = 0b1110_0110;

/// The byte of `xsave`'s header that says which parts are in use. It is no register's content, and
/// the CPU may report an all-zero part either way, as a context switch happens to leave it.
#[cfg(target_arch = "x86_64")]
const PARTS_IN_USE: usize = 512;

/// An assembly loop over v0 to v31.
#[cfg(target_arch = "aarch64")]
macro_rules! for_each_vector {
    ($instruction:literal) => {
        concat!(
            ".irp i, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n",
            $instruction,
            "\n.endr"
        )
    };
}

impl Registers {
    /// Drops what the test itself has left in them. `self` must be all zeros.
    #[inline(always)]
    pub fn clear(&mut self) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("xsave") {
            const DEFAULT_MXCSR: u16 = 0x1f80;
            self.0[24..26].copy_from_slice(&DEFAULT_MXCSR.to_le_bytes());
            // SAFETY: the area is aligned, and a zero header asks for each part's initial state.
            unsafe {
                asm!("xrstor [{}]", in(reg) self, in("eax") VECTOR_STATE, in("edx") 0, clobber_abi("sysv64"))
            };
        }
        // SAFETY: every register written is declared clobbered; the ABI's list has v8 to v15 whole.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            asm!(for_each_vector!("movi v\\i\\().16b, #0"), clobber_abi("C"))
        };
    }

    /// The low halves of v8 to v15 are the caller's, so a call must hand back their zeros.
    #[inline(always)]
    pub fn save(&mut self) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("xsave") {
            // SAFETY: the area is aligned, and larger than the state that is asked for.
            unsafe {
                asm!("xsave [{}]", in(reg) &raw mut *self, in("eax") VECTOR_STATE, in("edx") 0)
            };
            self.0[PARTS_IN_USE] = 0;
        }
        // SAFETY: the area is larger than the 512 bytes stored.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            asm!(for_each_vector!("str q\\i, [{}, #16 * \\i]"), in(reg) self)
        };
    }
}

/// Leaves its argument in one register that a call may change.
pub type Leak = unsafe extern "C" fn(u64);

/// A deliberate leak for each kind of register, or `None` where this CPU lacks that kind.
pub fn leaks() -> Vec<(&'static str, Option<Leak>)> {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    macro_rules! leak {
        ($name:literal, $present:expr, $($instruction:literal),+) => {{
            // Naked, as restoring the low half of v8 would clear its high half.
            #[unsafe(naked)]
            unsafe extern "C" fn leak(secret: u64) {
                std::arch::naked_asm!($($instruction),+, "ret")
            }
            ($name, $present.then_some(leak as Leak))
        }};
    }
    vec![
        #[cfg(target_arch = "x86_64")]
        leak!(
            "ymm5",
            is_x86_feature_detected!("avx2"),
            "vmovq xmm5, rdi",
            "vpermq ymm5, ymm5, 0x15"
        ),
        #[cfg(target_arch = "x86_64")]
        leak!(
            "ymm31",
            is_x86_feature_detected!("avx512f"),
            "vmovq xmm31, rdi"
        ),
        #[cfg(target_arch = "x86_64")]
        leak!("k7", is_x86_feature_detected!("avx512f"), "kmovw k7, edi"),
        #[cfg(target_arch = "aarch64")]
        leak!("v8's high half", true, "mov v8.d[1], x0"),
        #[cfg(target_arch = "aarch64")]
        leak!("v31", true, "fmov d31, x0"),
    ]
}
