//! Runs the goals on one Prolog system.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

const DRIVER: &str = include_str!("driver.pl");

pub fn ciaobuild(binary: &Path) -> Command {
    let mut command = Command::new(binary);
    command.args(["run", "driver.pl", "--no-cache"]);
    command
}

/// The command for SWI-Prolog in its ISO mode, with lists and strings as the standard has them.
pub fn swi_prolog() -> Command {
    let mut command = Command::new("swipl");
    command.args(["--traditional", "-q", "-g", "set_prolog_flag(iso, true), main", "-t", "halt"]);
    command.arg("driver.pl");
    command
}

pub fn gnu_prolog() -> Command {
    let mut command = Command::new("gprolog");
    command.args(["--init-goal", "consult('driver.pl'), main, halt"]);
    command
}

/// Runs the goals, and gives one outcome for each.
pub fn run(mut command: Command, goals: &[String]) -> Result<Vec<String>> {
    let name = command.get_program().to_string_lossy().into_owned();
    let folder = tempfile::tempdir()?;
    let file = |name| folder.path().join(name);
    fs::write(file("driver.pl"), DRIVER)?;
    fs::write(
        file("goals.pl"),
        goals.iter().map(|goal| format!("{goal} .\n")).collect::<String>(),
    )?;
    let log = File::create(file("log.txt"))?;
    command.current_dir(&folder).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    let mut child = command.spawn().with_context(|| {
        format!("cannot start {name} (on Debian: apt-get install swi-prolog-nox gprolog)")
    })?;
    let deadline = Instant::now() + Duration::from_secs(120);
    while child.try_wait()?.is_none() {
        if Instant::now() > deadline {
            child.kill()?;
        }
        thread::sleep(Duration::from_millis(10));
    }
    let results = fs::read_to_string(file("results.txt")).unwrap_or_default();
    let outcomes: Vec<String> = results.lines().map(with_rounded_floats).collect();
    if let Some(goal) = goals.get(outcomes.len()) {
        let log = String::from_utf8_lossy(&fs::read(file("log.txt"))?).into_owned();
        bail!("{name} stopped at the goal {goal}\n{log}");
    }
    Ok(outcomes)
}

/// Rounds the floats in an outcome, whose last digits depend on the C library. The driver writes
/// them between back quotes.
fn with_rounded_floats(line: &str) -> String {
    let part = |(index, part): (usize, &str)| match part.parse::<f64>() {
        Ok(value) if index % 2 == 1 => format!("{value:.11e}"),
        _ => part.to_owned(),
    };
    line.split('`').enumerate().map(part).collect()
}
