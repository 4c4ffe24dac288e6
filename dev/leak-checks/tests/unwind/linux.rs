//! Signals, and libgcc's unwinder.

use std::arch::naked_asm;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use leak_checks::{Operation, announce, backends};

use crate::{Frame, TRAP_FLAG, WALKS, record, watched};

unsafe extern "C" {
    static __executable_start: u8;
    fn _Unwind_Backtrace(
        visit: extern "C" fn(*mut c_void, &mut Frame) -> c_int,
        last: &mut Frame,
    ) -> c_int;
    fn _Unwind_GetIP(frame: *mut c_void) -> usize;
    fn _Unwind_GetCFA(frame: *mut c_void) -> usize;
}

pub fn outermost_frame() -> Frame {
    extern "C" fn visit(frame: *mut c_void, last: &mut Frame) -> c_int {
        // SAFETY: the unwinder passes a live context.
        let frame = unsafe {
            Frame {
                instruction: _Unwind_GetIP(frame),
                stack: _Unwind_GetCFA(frame),
            }
        };
        if frame.instruction != 0 {
            *last = frame;
        }
        0
    }

    let mut last = Frame::default();
    // SAFETY: `visit` takes what is passed. Bad unwind information may crash it, and so the test.
    unsafe { _Unwind_Backtrace(visit, &mut last) };
    last
}

extern "C" fn on_signal(signal: c_int, _: *mut libc::siginfo_t, context: &mut libc::ucontext_t) {
    if signal == libc::SIGSEGV {
        announce(&format!("crashed while unwinding: {:x?}", WALKS.get()));
        std::process::abort();
    }
    let registers = &mut context.uc_mcontext.gregs;
    // As a disassembler shows it.
    let instruction = (registers[libc::REG_RIP as usize] as usize)
        .wrapping_sub((&raw const __executable_start).addr());
    if !record(instruction, outermost_frame) {
        registers[libc::REG_EFL as usize] &= !i64::from(TRAP_FLAG);
    }
}

fn handle(signal: c_int) {
    // SAFETY: the handler has the signature that the flag promises.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_signal as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        for signal in [signal, libc::SIGSEGV] {
            assert_eq!(libc::sigaction(signal, &action, null_mut()), 0);
        }
    }
}

pub fn handle_traps() {
    handle(libc::SIGTRAP);
}

/// For one instruction, the unwinder takes the zero for the return address.
#[unsafe(naked)]
pub extern "C" fn move_stack_pointer_unannounced() {
    naked_asm!(".cfi_startproc", "push 0", "pop rax", "ret", ".cfi_endproc")
}

/// Sends this thread SIGPROF for each millisecond that it runs, until dropped.
struct Profiler(libc::timer_t);

impl Profiler {
    fn start() -> Self {
        handle(libc::SIGPROF);
        let tick = libc::timespec {
            tv_sec: 0,
            tv_nsec: 1_000_000,
        };
        let schedule = libc::itimerspec {
            it_interval: tick,
            it_value: tick,
        };
        let mut timer = null_mut();
        // SAFETY: every pointer is to a live value of the right type.
        unsafe {
            let mut event: libc::sigevent = std::mem::zeroed();
            event.sigev_notify = libc::SIGEV_THREAD_ID;
            event.sigev_notify_thread_id = libc::gettid();
            event.sigev_signo = libc::SIGPROF;
            let clock = libc::CLOCK_THREAD_CPUTIME_ID;
            assert_eq!(libc::timer_create(clock, &mut event, &mut timer), 0);
            assert_eq!(libc::timer_settime(timer, 0, &schedule, null_mut()), 0);
        }
        Self(timer)
    }
}

impl Drop for Profiler {
    fn drop(&mut self) {
        // SAFETY: the timer is live, and this is its only owner.
        unsafe { libc::timer_delete(self.0) };
    }
}

#[test]
fn short_messages_survive_a_sampling_profiler() {
    const SAMPLES: usize = 500;
    let _profiler = Profiler::start();
    for backend in backends() {
        let cipher = (backend.cipher)(&[7; 32], 24);
        let mut message = [1; 64];
        let walks = watched(|| {
            while WALKS.get().unwrap().count < SAMPLES {
                let tag = Operation::Decrypt.prepare(&*cipher, &[2; 24], &[], &mut message);
                let data = (&mut message[..]).into();
                cipher
                    .run(Operation::Decrypt, &[2; 24], &[], data, &tag)
                    .unwrap();
            }
        });
        assert_eq!(walks.broken, 0, "{}: {walks:x?}", backend.name);
    }
}
