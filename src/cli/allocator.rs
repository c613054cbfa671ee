//! The binary's allocator: mimalloc, made to fit a limited address space.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_long};

use mimalloc::MiMalloc;
use rustix::process::{Resource, getrlimit};

/// Allocates with mimalloc. When no memory is left it ends the process with a message and the exit
/// code 2, where Rust would abort.
pub struct Allocator;

// SAFETY: each method passes its call on to mimalloc, and returns that result or does not return.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method, and mimalloc made the block.
        or_exit(unsafe { MiMalloc.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this same method, and mimalloc made the block.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
fn out_of_memory() -> ! {
    let message = b"error: out of memory; `ulimit -v` and `ulimit -d` show any limit that is set\n";
    let _ = rustix::io::write(rustix::stdio::stderr(), message);
    // SAFETY: this ends the process at once. It runs no handler, which might allocate.
    unsafe { libc::_exit(2) }
}

unsafe extern "C" {
    fn mi_option_get(option: c_int) -> c_long;
    fn mi_option_set(option: c_int, value: c_long);
}

/// Mimalloc's `mi_option_arena_reserve`: how many KiB of address space it reserves at a time.
const ARENA_RESERVE: c_int = 23;
const DEFAULT_ARENA_KIB: c_long = 1 << 20;
const SMALL_ARENA_KIB: c_long = 64 << 10;

/// Has the loader call [`fit_address_space`], since Rust's runtime allocates before `main`.
// SAFETY: this section holds pointers to C functions, and this one needs nothing of that runtime.
#[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
#[used]
static AT_START: unsafe extern "C" fn() = fit_address_space;

/// Under a limit on the address space, keeps the allocators from reserving much that they may never
/// use: mimalloc 1 GiB at its first call, and the C library 64 MiB for each thread.
///
/// # Safety
///
/// No other thread may be running.
unsafe extern "C" fn fit_address_space() {
    if [Resource::As, Resource::Data].iter().all(|&limit| getrlimit(limit).current.is_none()) {
        return;
    }
    // SAFETY: these calls only read and set options, and no other thread uses the allocators.
    unsafe {
        // Any other value is the user's choice, or belongs to another option of a later mimalloc.
        if mi_option_get(ARENA_RESERVE) == DEFAULT_ARENA_KIB {
            mi_option_set(ARENA_RESERVE, SMALL_ARENA_KIB);
        }
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
