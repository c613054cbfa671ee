//! Times the programs under `xtask/benchmarks/` on ciaobuild, SWI-Prolog and GNU Prolog, in turns.

mod systems;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{pages, product};
use systems::Systems;

#[derive(clap::Args)]
pub struct Args {
    /// Run each program once, and leave the documentation as it is
    #[arg(long)]
    quick: bool,
    /// Time only these programs of xtask/benchmarks/speed, and leave the documentation as it is
    programs: Vec<String>,
}

const ROUNDS: usize = 5;

pub fn run(args: &Args) -> Result<()> {
    let systems = Systems::find()?;
    let mut sections = vec![("speed", speed(&systems, args)?)];
    if args.programs.is_empty() {
        sections.push(("unbounded", unbounded(&systems)?));
        sections.push(("memory", memory(&systems)?));
        sections.push(("look-ups", look_ups(&systems)?));
    }
    for (name, text) in sections {
        if args.quick || !args.programs.is_empty() {
            println!("{text}");
        } else {
            pages::fill(pages::PERFORMANCE, name, &text)?;
        }
    }
    Ok(())
}

fn folder(name: &str) -> PathBuf {
    product::checkout().join("xtask/benchmarks").join(name)
}

fn programs(args: &Args) -> Result<Vec<PathBuf>> {
    if !args.programs.is_empty() {
        return Ok(args
            .programs
            .iter()
            .map(|name| folder("speed").join(format!("{name}.pl")))
            .collect());
    }
    let entries = fs::read_dir(folder("speed"))?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();
    Ok(paths)
}

/// The least processor time of each command over the rounds. It is an error if they do not all
/// print the same.
fn time<const N: usize>(mut commands: [Command; N], rounds: usize) -> Result<[Duration; N]> {
    let mut best = [Duration::MAX; N];
    for _ in 0..rounds {
        let mut outputs = Vec::new();
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let run = systems::measure(command)?;
            *best = run.time.min(*best);
            outputs.push(run.output);
        }
        let agree = outputs.iter().all(|output| *output == outputs[0] && !output.is_empty());
        ensure!(agree, "the systems disagree: {outputs:?}");
    }
    Ok(best)
}

fn speed(systems: &Systems, args: &Args) -> Result<String> {
    let (mut rows, mut logarithms) = (Vec::new(), [0.0; 2]);
    for program in programs(args)? {
        let name = program.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let commands =
            [systems.ours(&program, "main"), systems.swi(&program, "main"), systems.gnu(&program)?];
        let times = time(commands, if args.quick { 1 } else { ROUNDS })
            .with_context(|| format!("cannot time {}", program.display()))?;
        let ratios = [times[1], times[2]].map(|time| time.div_duration_f64(times[0]));
        logarithms.iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio.ln());
        let times = times.map(|time| time.as_millis().to_string());
        rows.push([&[name][..], &times, &ratios.map(|ratio| format!("{ratio:.2}"))].concat());
    }
    let means = logarithms.map(|sum| format!("**{:.2}**", (sum / rows.len() as f64).exp()));
    rows.push([&["**geometric mean**", "", "", ""].map(String::from)[..], &means].concat());
    let header =
        ["program", "ciaobuild, ms", "swipl -O, ms", "gplc, ms", "swipl / ours", "gplc / ours"];
    Ok(format!("{}\n{}; {}.", pages::table(&header, rows), pages::hardware(), systems.versions))
}

fn unbounded(systems: &Systems) -> Result<String> {
    let (program, mut rows) = (folder("scale").join("unbounded.pl"), Vec::new());
    for goal in ["fibonacci", "hashing", "pi", "atoms"] {
        let commands = systems.with_collectors(&program, goal).map(|(_, command)| command);
        let [ours, swi] = time(commands, ROUNDS).with_context(|| format!("cannot time {goal}"))?;
        let ratio = format!("{:.2}", swi.div_duration_f64(ours));
        rows.push(vec![
            goal.into(),
            ours.as_millis().to_string(),
            swi.as_millis().to_string(),
            ratio,
        ]);
    }
    Ok(pages::table(&["goal", "ciaobuild, ms", "swipl -O, ms", "swipl / ours"], rows))
}

fn memory(systems: &Systems) -> Result<String> {
    let program = folder("scale").join("tree.pl");
    let mut rows = Vec::new();
    for (name, mut command) in systems.with_collectors(&program, "main") {
        let run = systems::measure(&mut command)?;
        ensure!(run.output.trim() == "1000000", "{name} built a tree of {} keys", run.output);
        rows.push(vec![
            name.into(),
            (run.peak_bytes >> 20).to_string(),
            run.time.as_millis().to_string(),
        ]);
    }
    Ok(pages::table(&["system", "peak resident memory, MiB", "time, ms"], rows))
}

fn look_ups(systems: &Systems) -> Result<String> {
    let program = folder("scale").join("lookup.pl");
    let mut rows = Vec::new();
    for facts in [1_000, 30_000, 1_000_000] {
        let mut row = vec![facts.to_string()];
        for (_, mut command) in systems.with_collectors(&program, &format!("measure({facts})")) {
            row.extend(systems::measure(&mut command)?.output.split_whitespace().map(String::from));
        }
        rows.push(row);
    }
    let header =
        ["facts", "ciaobuild, first, ns", "second, ns", "swipl -O, first, ns", "second, ns"];
    Ok(pages::table(&header, rows))
}
