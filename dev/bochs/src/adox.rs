//! Does the work of `adox`, which in Bochs 2.7 never writes the overflow flag.
//!
//! `machine.py` replaces the first byte of each one with a breakpoint. The rest of the instruction
//! follows it: `REX 0F 38 F6 ModRM`.

use libc::*;

const OVERFLOW_FLAG: i64 = 1 << 11;

/// Where a signal's context keeps each register, in the order of their encodings.
const REGISTERS: [c_int; 16] = [
    REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI, REG_R8, REG_R9,
    REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15,
];

extern "C" fn on_breakpoint(_: c_int, _: *mut siginfo_t, context: *mut ucontext_t) {
    // SAFETY: the kernel passes the interrupted thread's context.
    let saved = unsafe { &mut (*context).uc_mcontext.gregs };
    // SAFETY: the instruction pointer is in the program's code, which is readable.
    let rest = unsafe { *(saved[REG_RIP as usize] as *const [u8; 5]) };
    let [rex, 0x0f, 0x38, 0xf6, operands @ 0xc0..=0xff] = rest else {
        panic!("only `adox` between registers is handled, not {rest:02x?}");
    };
    let register = |high: u8, low: u8| REGISTERS[usize::from((high & 1) << 3 | low & 7)] as usize;
    let target = register(rex >> 2, operands >> 3);
    let source = register(rex, operands);

    let flags = saved[REG_EFL as usize];
    let carry_in = flags & OVERFLOW_FLAG != 0;
    let (sum, carry) = (saved[target] as u64).carrying_add(saved[source] as u64, carry_in);
    saved[target] = sum as i64;
    saved[REG_EFL as usize] = flags & !OVERFLOW_FLAG | (OVERFLOW_FLAG * i64::from(carry));
    saved[REG_RIP as usize] += rest.len() as i64;
}

/// The loader calls it before the program starts.
#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = handle_breakpoints;

extern "C" fn handle_breakpoints() {
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature of `SA_SIGINFO`.
    unsafe {
        let mut action: sigaction = std::mem::zeroed();
        action.sa_sigaction = on_breakpoint as *const () as usize;
        // On the stack that Rust gives each thread for signals, as the wiping tests search the other.
        action.sa_flags = SA_SIGINFO | SA_ONSTACK;
        assert_eq!(sigaction(SIGTRAP, &action, std::ptr::null_mut()), 0);
    }
}
