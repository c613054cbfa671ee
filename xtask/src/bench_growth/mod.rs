//! `cargo xtask bench growth`: how the cost of `check` and `run` grows with the size of one predicate.

mod shapes;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::pages::{self, median};
use crate::product;
use shapes::SHAPES;

#[derive(clap::Args)]
pub struct Args {
    /// The smaller size, in clauses, arms, goals or levels. The larger is four times that
    #[arg(long, default_value_t = SIZE)]
    size: usize,
}

/// The smaller size in the table in the docs. Four times that is within the reader's depth limit.
const SIZE: usize = 500;
const FACTOR: usize = 4;
const REPEATS: usize = 5;

/// The median processor time of a command, in milliseconds, and its median peak memory, in MiB.
struct Cost {
    time: f64,
    memory: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let (binary, folder) = (product::binary()?, tempfile::tempdir()?);
    let mut rows = Vec::new();
    for shape in SHAPES {
        let costs = |size| -> Result<[Option<Cost>; 3]> {
            fs::write(folder.path().join("shape.pl"), shape.module(size))?;
            fs::write(folder.path().join("plain.pl"), shape.plain_file(size))?;
            let ours =
                |command| measure(&binary, &[command, "--no-cache", "shape.pl"], folder.path());
            let swi = ["-O", "-g", "main", "-t", "halt", "plain.pl"];
            Ok([ours("check")?, ours("run")?, measure("swipl".as_ref(), &swi, folder.path())?])
        };
        let pairs = costs(args.size)?.into_iter().zip(costs(FACTOR * args.size)?);
        let [check, run, swi] =
            <[_; 3]>::try_from(Vec::from_iter(pairs)).ok().context("three commands")?;
        let time = |pair| cell(pair, "ms", |cost| cost.time);
        let memory = cell(&run, "MiB", |cost| cost.memory);
        rows.push(vec![shape.name.to_owned(), time(&check), time(&run), memory, time(&swi)]);
    }
    let size = format!("At size {} (against {})", FACTOR * args.size, args.size);
    let table = pages::table(&[&size, "`check`", "`run`", "Its peak memory", "`swipl -O`"], rows);
    let text = format!("{table}\nMeasured on: {}.", pages::hardware());
    if args.size == SIZE {
        return pages::fill("build-performance.md", "growth", &text);
    }
    println!("{text}");
    Ok(())
}

/// A figure at the larger size, and its ratio to that at the smaller.
fn cell(pair: &(Option<Cost>, Option<Cost>), unit: &str, figure: fn(&Cost) -> f64) -> String {
    let (Some(small), Some(large)) = pair else { return "fails".to_owned() };
    format!("{:.0} {unit} (×{:.1})", figure(large), figure(large) / figure(small))
}

/// What a command costs, or `None` if it fails.
fn measure(program: &Path, arguments: &[&str], folder: &Path) -> Result<Option<Cost>> {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut usages = Vec::new();
    for _ in 0..REPEATS {
        let child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
        usages.push(product::wait(child));
    }
    Ok(usages.iter().all(|usage| usage.succeeded).then(|| Cost {
        time: median(usages.iter().map(|usage| usage.cpu_time)).as_secs_f64() * 1e3,
        memory: median(usages.iter().map(|usage| usage.peak_bytes)) as f64 / f64::from(1 << 20),
    }))
}
