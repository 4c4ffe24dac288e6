//! Vectored exceptions, Windows' own unwinder, and stacks that are committed a page at a time.

use std::arch::naked_asm;
use std::hint::black_box;
use std::mem::{offset_of, zeroed};
use std::ops::Range;
use std::ptr::{null_mut, without_provenance_mut};
use std::sync::Once;

use leak_checks::{Call, LENGTHS, Tag, backends};
use windows_sys::Win32::Foundation::{EXCEPTION_ACCESS_VIOLATION, EXCEPTION_SINGLE_STEP};
use windows_sys::Win32::System::Diagnostics::Debug::*;
use windows_sys::Win32::System::Memory::*;
use windows_sys::Win32::System::Threading::GetCurrentThreadStackLimits;

use crate::{Frame, TRAP_FLAG, record};

const PAGE: usize = 4096;

/// The instructions that save a context need this alignment.
#[repr(align(16))]
struct Context(CONTEXT);

/// If only pops and a jump out of the function are left, does the pops. Windows takes such a tail
/// call for an epilogue, and Debian 12's Wine does not.
///
/// # Safety
///
/// The context must be this thread's, and stopped inside `function`.
unsafe fn finish_tail_call(context: &mut CONTEXT, function: Range<u64>) -> bool {
    let mut after = *context;
    // A context lists the registers in the order of their numbers.
    let registers = (&raw mut after).wrapping_byte_add(offset_of!(CONTEXT, Rax));
    loop {
        // SAFETY: code is readable, and other code follows it.
        let code = unsafe { *(after.Rip as *const [u8; 5]) };
        let (length, register) = match code {
            [pop @ 0x58..=0x5f, ..] => (1, pop - 0x58),
            [0x41, pop @ 0x58..=0x5f, ..] => (2, pop - 0x58 + 8),
            [0xe9, distance @ ..] => {
                let distance = i32::from_le_bytes(distance);
                let leaves =
                    !function.contains(&(after.Rip + 5).wrapping_add_signed(distance.into()));
                if leaves {
                    *context = after;
                }
                return leaves;
            }
            _ => return false,
        };
        // SAFETY: the thread is about to do the same.
        unsafe { *registers.cast::<u64>().add(register.into()) = *(after.Rsp as *const u64) };
        after.Rsp += 8;
        after.Rip += length;
    }
}

fn walk(Context(context): &mut Context) -> Frame {
    let mut last = Frame::default();
    while context.Rip != 0 {
        last = Frame {
            instruction: context.Rip as usize,
            stack: context.Rsp as usize,
        };
        let mut image = 0;
        // SAFETY: the context is this thread's. Bad unwind information may crash the test.
        unsafe {
            let function = RtlLookupFunctionEntry(context.Rip, &mut image, null_mut());
            let code = function.as_ref().map(|function| {
                image + u64::from(function.BeginAddress)..image + u64::from(function.EndAddress)
            });
            if code.is_none_or(|code| finish_tail_call(context, code)) {
                // A function with no entry is by the convention a leaf, which has left rsp alone.
                context.Rip = *(context.Rsp as *const u64);
                context.Rsp += 8;
            } else {
                RtlVirtualUnwind(
                    UNW_FLAG_NHANDLER,
                    image,
                    context.Rip,
                    function,
                    context,
                    &mut null_mut(),
                    &mut 0,
                    null_mut(),
                );
            }
        }
    }
    last
}

pub fn outermost_frame() -> Frame {
    // SAFETY: a context is plain integers, and this one is aligned.
    unsafe {
        let mut context = Context(zeroed());
        RtlCaptureContext(&mut context.0);
        walk(&mut context)
    }
}

unsafe extern "system" fn on_exception(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes live records.
    let code = unsafe { (*(*exception).ExceptionRecord).ExceptionCode };
    // SAFETY: as above.
    let context = unsafe { &mut *(*exception).ContextRecord };
    let instruction = context.Rip as usize;
    match code {
        EXCEPTION_SINGLE_STEP => {
            // The system clears the flag at each trap.
            if record(instruction, || walk(&mut Context(*context))) {
                context.EFlags |= TRAP_FLAG;
            }
        }
        EXCEPTION_ACCESS_VIOLATION if instruction == is_readable as *const () as usize => {
            context.Rip = return_false as *const () as u64;
        }
        _ => return EXCEPTION_CONTINUE_SEARCH,
    }
    EXCEPTION_CONTINUE_EXECUTION
}

pub fn handle_traps() {
    static INSTALLED: Once = Once::new();
    // SAFETY: the handler stays valid for good.
    INSTALLED.call_once(|| {
        assert!(!unsafe { AddVectoredExceptionHandler(1, Some(on_exception)) }.is_null())
    });
}

/// For one instruction, the unwinder takes the zero for the return address. The `nop` keeps it
/// from recognising an epilogue, which it would simulate.
#[unsafe(naked)]
pub extern "C" fn move_stack_pointer_unannounced() {
    naked_asm!("push 0", "pop rax", "nop", "ret")
}

/// If the read faults, the handler goes on in `return_false`.
#[unsafe(naked)]
extern "C" fn is_readable(address: usize) -> bool {
    naked_asm!("mov al, [rcx]", "mov eax, 1", "ret")
}

extern "C" fn return_false() -> bool {
    false
}

/// Makes the call on a new thread whose stack ends in a guard page, with nothing committed below.
/// Windows starts threads so, but Wine commits the whole stack.
fn on_uncommitted_stack(call: Call<'_>) -> Option<Tag> {
    let run = || {
        let local = 0u8;
        // The calls that follow need the page in between.
        let guard = (black_box(&raw const local).addr() & !(PAGE - 1)) - 2 * PAGE;
        let mut bottom = 0;
        // SAFETY: nothing on this thread's stack lies as low as `guard`.
        unsafe {
            GetCurrentThreadStackLimits(&mut bottom, &mut 0);
            let freed = VirtualFree(without_provenance_mut(bottom), guard - bottom, MEM_DECOMMIT);
            assert_ne!(freed, 0);
            let protection = PAGE_READWRITE | PAGE_GUARD;
            let page = VirtualAlloc(without_provenance_mut(guard), PAGE, MEM_COMMIT, protection);
            assert!(!page.is_null());
        }
        black_box(call)()
    };
    std::thread::scope(|scope| scope.spawn(run).join().unwrap())
}

#[test]
fn calls_grow_a_fresh_stack_a_page_at_a_time() {
    for backend in backends() {
        for &length in LENGTHS {
            backend.each_call(length, |label, call| {
                assert_eq!(on_uncommitted_stack(call), call(), "{label}");
            });
        }
    }
}

#[test]
fn a_skipped_stack_page_is_found() {
    handle_traps();
    on_uncommitted_stack(&mut || {
        let local = 0u8;
        let below = |pages| black_box(&raw const local).addr() - pages * PAGE;
        assert!(!is_readable(below(16)));
        assert!((1..=16).map(below).all(|page| is_readable(page)));
        None
    });
}
