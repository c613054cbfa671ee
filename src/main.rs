//! The `ciaobuild` command.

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
