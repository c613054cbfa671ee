//! `cargo xtask bench build`: cold, warm, watched and in-editor checks of a generated project.

mod live;
mod project;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::pages::{self, median};
use crate::product;

#[derive(clap::Args)]
pub struct Args {
    /// The sizes of the projects, in modules of about 100 lines
    #[arg(long, value_delimiter = ',', default_values_t = SIZES)]
    modules: Vec<usize>,
    /// One project of 200 modules
    #[arg(long, conflicts_with = "modules")]
    quick: bool,
    /// Only write the first project, into this folder
    #[arg(long, value_name = "DIR")]
    generate: Option<PathBuf>,
}

/// The sizes of the projects in the table in the docs.
const SIZES: [usize; 2] = [1_000, 10_000];

/// How many measurements the median of a warm, watched or in-editor check is taken of.
const QUICK_REPEATS: usize = 9;
const COLD_REPEATS: usize = 3;
/// Larger projects are built cold only once, and only on two cores.
const MAX_MODULES_TO_REPEAT: usize = 2_000;

struct Figures {
    modules: usize,
    lines: usize,
    conditions: usize,
    cold: Duration,
    cold_bytes: u64,
    cold_on_one_core: Option<Duration>,
    warm: Duration,
    watched: Duration,
    in_editor: Duration,
}

pub fn run(args: &Args) -> Result<()> {
    let sizes = if args.quick { &[200][..] } else { &args.modules };
    if let Some(folder) = &args.generate {
        return project::generate(folder, sizes[0]).map(drop);
    }
    let binary = product::binary()?;
    let all = sizes.iter().map(|&modules| measure(&binary, modules)).collect::<Result<Vec<_>>>()?;
    let text = format!("{}\nMeasured on: {}.", table(&all), pages::hardware());
    if sizes == SIZES {
        return pages::fill("build-performance.md", "build", &text);
    }
    println!("{text}");
    Ok(())
}

fn measure(binary: &Path, modules: usize) -> Result<Figures> {
    let folder = tempfile::TempDir::with_prefix("ciaobuild-bench-")?;
    let root = &folder.path().canonicalize()?;
    let generated = project::generate(root, modules)?;
    let command = |arguments: &[&str]| {
        let mut command = Command::new(binary);
        command.args(arguments).current_dir(root).stdin(Stdio::piped()).stdout(Stdio::piped());
        command
    };
    let check = |jobs| command(&["check", "--format", "json", "-j", jobs]);
    let cold = |jobs| {
        let _ = fs::remove_dir_all(root.join(".ciaobuild"));
        timed_check(check(jobs), modules)
    };

    let (mut on_one_core, mut on_two_cores) = (Vec::new(), vec![cold("2")?]);
    if modules <= MAX_MODULES_TO_REPEAT {
        // The first run has warmed the system's caches. The others take turns.
        on_two_cores.clear();
        for _ in 0..COLD_REPEATS {
            on_one_core.push(cold("1")?.time);
            on_two_cores.push(cold("2")?);
        }
    }
    let warm = (0..QUICK_REPEATS).map(|_| Ok(timed_check(check("2"), 0)?.time));
    let warm = median(warm.collect::<Result<Vec<_>>>()?);

    let mut watch = check("2");
    watch.arg("--watch");
    Ok(Figures {
        modules,
        lines: generated.lines,
        conditions: on_two_cores[0].conditions,
        cold: median(on_two_cores.iter().map(|run| run.time)),
        cold_bytes: median(on_two_cores.iter().map(|run| run.peak_bytes)),
        cold_on_one_core: (!on_one_core.is_empty()).then(|| median(on_one_core)),
        warm,
        watched: median(live::watched_edits(watch, &generated.edited, QUICK_REPEATS)?),
        in_editor: median(live::typed_edits(
            command(&["lsp", "-j", "2"]),
            root,
            &generated.edited,
            QUICK_REPEATS,
        )?),
    })
}

struct TimedCheck {
    time: Duration,
    peak_bytes: u64,
    conditions: usize,
}

fn timed_check(mut command: Command, rebuilt: usize) -> Result<TimedCheck> {
    let start = Instant::now();
    let mut child = command.spawn()?;
    let mut output = Vec::new();
    child.stdout.take().expect("it is piped").read_to_end(&mut output)?;
    let usage = product::wait(child);
    let time = start.elapsed();
    ensure!(usage.succeeded, "the check of the generated project failed");
    let report = expect_rebuilt(&output, rebuilt)?;
    let conditions = report["conditions"].as_array().map_or(0, Vec::len);
    Ok(TimedCheck { time, peak_bytes: usage.peak_bytes, conditions })
}

/// Parses a report, and fails unless `expected` modules were rebuilt. A time means nothing unless
/// the run did the work that it is meant to measure.
fn expect_rebuilt(json: &[u8], expected: usize) -> Result<Value> {
    let report: Value = serde_json::from_slice(json)?;
    let rebuilt = report["modules"]["rebuilt"].as_array().map_or(0, Vec::len);
    ensure!(rebuilt == expected, "{rebuilt} modules were rebuilt instead of {expected}");
    Ok(report)
}

fn table(all: &[Figures]) -> String {
    let row = |label: &str, unit: &str, digits: usize, value: &dyn Fn(&Figures) -> Option<f64>| {
        let cell = |figures: &Figures| match (value(figures), value(&all[0])) {
            (Some(value), Some(first)) if figures.modules != all[0].modules => {
                format!("{value:.digits$}{unit} (×{:.1})", value / first)
            }
            (Some(value), _) => format!("{value:.digits$}{unit}"),
            (None, _) => String::new(),
        };
        [label.to_owned()].into_iter().chain(all.iter().map(cell)).collect()
    };
    let milliseconds = |time: Duration| Some(time.as_secs_f64() * 1e3);
    let sizes: Vec<String> = all.iter().map(|it| format!("{} modules", it.modules)).collect();
    let header: Vec<&str> = [""].into_iter().chain(sizes.iter().map(String::as_str)).collect();
    let rows = [
        row("Lines", "", 0, &|it| Some(it.lines as f64)),
        row("Conditions", "", 0, &|it| Some(it.conditions as f64)),
        row("Cold check, `-j 2`", " s", 2, &|it| Some(it.cold.as_secs_f64())),
        row("Its peak memory", " MiB", 0, &|it| Some(it.cold_bytes as f64 / f64::from(1 << 20))),
        row("Cold check, `-j 1`", " s", 2, &|it| Some(it.cold_on_one_core?.as_secs_f64())),
        row("Speed-up", "", 2, &|it| Some(it.cold_on_one_core?.div_duration_f64(it.cold))),
        row("No change", " ms", 0, &|it| milliseconds(it.warm)),
        row("One body saved under `--watch`", " ms", 0, &|it| milliseconds(it.watched)),
        row("One body typed in an editor", " ms", 0, &|it| milliseconds(it.in_editor)),
    ];
    pages::table(&header, rows)
}
