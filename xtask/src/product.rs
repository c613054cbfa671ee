//! Finds the checkout and the `ciaobuild` binary that a task measures.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the checkout")
}

/// The binary named by `CIAOBUILD`, or else a fresh release build.
pub fn binary() -> Result<PathBuf> {
    built_with(&[])
}

/// The binary named by `CIAOBUILD`, or else a fresh release build with the commands and flags that
/// only tests may use.
pub fn binary_with_internals() -> Result<PathBuf> {
    built_with(&["--features", "internals"])
}

fn built_with(flags: &[&str]) -> Result<PathBuf> {
    if let Some(path) = env::var_os("CIAOBUILD") {
        return std::path::absolute(path).context("CIAOBUILD is not a path");
    }
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "ciaobuild"])
        .args(flags)
        .current_dir(checkout())
        .status()
        .context("cannot start cargo")?;
    ensure!(status.success(), "the release build failed");
    let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    Ok(checkout().join(target).join("release/ciaobuild"))
}

/// How a process ended, and what it used.
pub struct Usage {
    pub succeeded: bool,
    /// The processor time of the whole process, in user mode and in the system.
    pub cpu_time: Duration,
    /// The peak of its resident memory.
    pub peak_bytes: u64,
}

/// Waits for a process to end. Neither `std` nor rustix reports what a child used.
pub fn wait(child: Child) -> Usage {
    // SAFETY: `rusage` is plain data, both pointers are to live locals, and nothing else can wait
    // for the child.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        (status, usage)
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Usage {
        succeeded: status == 0,
        cpu_time: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * 1024,
    }
}
