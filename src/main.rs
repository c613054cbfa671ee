//! The `ciaobuild` command.

#![deny(unsafe_code)]

// Part of the binary alone, so that users of the library keep their own allocator.
#[path = "cli/allocator.rs"]
mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    #[cfg(any(debug_assertions, feature = "internals"))]
    if std::env::args_os().nth(1).is_some_and(|command| command == "soak-worker") {
        return ciaobuild::dev::soak_worker::main();
    }
    ciaobuild::command_line()
}
