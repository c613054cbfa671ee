//! How to run a program on each system, and what a run costs.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::product;

pub struct Systems {
    ours: PathBuf,
    scratch: TempDir,
    pub versions: String,
}

impl Systems {
    pub fn find() -> Result<Systems> {
        let versions =
            [version("swipl", "swi-prolog-nox")?, version("gplc", "gprolog")?].join("; ");
        Ok(Systems { ours: product::binary()?, scratch: tempfile::tempdir()?, versions })
    }

    /// The command for ciaobuild. It uses no cache, so that every run compiles the program, as
    /// SWI-Prolog's does.
    pub fn ours(&self, program: &Path, goal: &str) -> Command {
        let mut command = Command::new(&self.ours);
        command.args(["run", "--no-cache", "-g", goal]).arg(program);
        command
    }

    pub fn swi(&self, program: &Path, goal: &str) -> Command {
        let mut command = Command::new("swipl");
        command.args(["-O", "-g", goal, "-t", "halt"]).arg(program);
        command
    }

    /// The commands for the systems that have a garbage collector, which leaves out GNU Prolog.
    pub fn with_collectors(&self, program: &Path, goal: &str) -> [(&'static str, Command); 2] {
        [("ciaobuild", self.ours(program, goal)), ("swipl -O", self.swi(program, goal))]
    }

    /// Compiles the program to native code. That time is not counted.
    pub fn gnu(&self, program: &Path) -> Result<Command> {
        let (source, executable) =
            (self.scratch.path().join("main.pl"), self.scratch.path().join("main"));
        fs::write(&source, fs::read_to_string(program)? + ":- initialization(main).\n")?;
        let mut compiler = Command::new("gplc");
        compiler.args(["--no-top-level", "--global-size", "1000000", "--local-size", "200000"]);
        compiler.args(["--trail-size", "200000", "-o"]).arg(&executable).arg(&source);
        let compiled = compiler.output()?;
        ensure!(compiled.status.success(), "gplc: {}", String::from_utf8_lossy(&compiled.stdout));
        Ok(Command::new(executable))
    }
}

fn version(program: &str, package: &str) -> Result<String> {
    let output = Command::new(program).arg("--version").output().with_context(|| {
        format!("cannot run {program}; on Debian, install it with `apt-get install {package}`")
    })?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    Ok(text.lines().next().unwrap_or(program).to_owned())
}

pub struct Measurement {
    pub output: String,
    /// The processor time of the whole process, in user mode and in the system.
    pub time: Duration,
    pub peak_bytes: u64,
}

pub fn measure(command: &mut Command) -> Result<Measurement> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let mut output = String::new();
    child.stdout.take().expect("it is piped").read_to_string(&mut output)?;
    let usage = product::wait(child);
    ensure!(usage.succeeded, "{command:?} failed");
    Ok(Measurement { output, time: usage.cpu_time, peak_bytes: usage.peak_bytes })
}
