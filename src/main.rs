//! The `ciaobuild` command.

#![deny(unsafe_code)]

// Part of the binary alone, so that users of the library keep their own allocator.
#[path = "cli/allocator.rs"]
mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    #[cfg(any(debug_assertions, feature = "internals"))]
    match std::env::args_os().nth(1).as_ref().and_then(|command| command.to_str()) {
        Some("soak-worker") => return ciaobuild::dev::soak_worker::main(),
        Some("plant-slips") => return ciaobuild::dev::slip_planter::main(),
        Some("reread-terms") => return ciaobuild::dev::term_transcript::main(),
        _ => {}
    }
    ciaobuild::command_line()
}
