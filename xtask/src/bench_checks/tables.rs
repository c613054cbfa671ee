//! The benchmark's tables, in Markdown.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::grid::{Client, Configuration, Library, Mode, Operation, Point, Workload, series};
use super::measure;
use super::project::Project;
use crate::pages::table;

fn header<'a>(first: &'a str, libraries: &[&'a Library]) -> Vec<&'a str> {
    [first].into_iter().chain(libraries.iter().map(|library| library.folder)).collect()
}

pub fn row(label: String, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    [label].into_iter().chain(cells).collect()
}

fn workload_label(Workload { operation, client }: Workload) -> String {
    format!("{}, {} client", operation.name(), client.name())
}

/// The least and the greatest ratio to `unsafe`, over all sizes.
pub fn ratios(libraries: &[&Library], points: &[Point]) -> String {
    let rows = Configuration::COMPARED.map(|one| Workload::all().map(move |it| (one, it)));
    let rows = rows.into_iter().flatten().map(|(configuration, workload)| {
        let cells = libraries.iter().map(|library| {
            let [checked, unchecked] = [configuration, Configuration::UNSAFE]
                .map(|it| series(points, library.folder, workload, it));
            let ratios = checked.iter().map(|point| point.ratio);
            let least = ratios.clone().fold(f64::INFINITY, f64::min);
            let range = format!("{least:.2}–{:.2}", ratios.fold(0.0, f64::max));
            match checked.last() {
                Some(last) if checked.len() < unchecked.len() => {
                    format!("{range} to {} keys", last.size)
                }
                _ => range,
            }
        });
        row(format!("`{}`, {}", configuration.mode.name(), workload_label(workload)), cells)
    });
    table(&header("Time as a multiple of `unsafe`", libraries), rows)
}

/// Nanoseconds at 1,000 keys, which even deep checks reach.
pub fn times(libraries: &[&Library], points: &[Point]) -> String {
    let rows = Operation::ALL.iter().flat_map(|&it| Configuration::all().map(move |one| (it, one)));
    let rows = rows.map(|(operation, configuration)| {
        let workload = Workload { operation, client: Client::Opaque };
        let cells = libraries.iter().map(|library| {
            let series = series(points, library.folder, workload, configuration);
            let point = series.iter().find(|point| point.size == 1000);
            point.map_or("–".to_owned(), |point| format!("{:.0}", point.nanoseconds))
        });
        row(format!("{}: {}", operation.name(), configuration.label()), cells)
    });
    table(&header("Nanoseconds at 1,000 keys", libraries), rows)
}

/// The table of check steps, which shows that the proved client's checks are gone and that the
/// opaque client's really run.
pub fn steps(projects: &[Project]) -> Result<String> {
    let mut rows = Vec::new();
    for workload in Workload::all() {
        let cells = projects.iter().map(|project| {
            let [small, large] =
                [100, 10_000].map(|n| measure::check_steps(project, &[workload], n));
            Ok(format!("{} / {}", small?[0], large?[0]))
        });
        rows.push(row(workload_label(workload), cells.collect::<Result<Vec<_>>>()?));
    }
    let libraries: Vec<&Library> = projects.iter().map(|project| project.library).collect();
    Ok(table(&header("`check_steps` at 100 / 10,000 keys", &libraries), rows))
}

pub fn libraries(projects: &[Project]) -> Result<String> {
    let mut rows = Vec::new();
    for project in projects {
        let lines = || project.source.lines().map(str::trim);
        let code = lines().filter(|line| !line.is_empty() && !line.starts_with('%')).count();
        let assertions = lines().filter(|line| line.starts_with(":- pred")).count();
        let hiding = lines().filter(|line| line.starts_with(":- hide"));
        let hidden: usize = hiding.map(|line| line.matches('/').count()).sum();
        let mut cells = [code, assertions, hidden].map(|count| count.to_string()).to_vec();
        for &mode in Mode::ALL {
            cells.push(format!("{:.1}", object_bytes(project, mode)? as f64 / 1024.0));
        }
        rows.push(row(project.library.folder.to_owned(), cells));
    }
    let modes: Vec<String> = Mode::ALL.iter().map(|it| format!("KiB, `{}`", it.name())).collect();
    let counts = ["Library", "Lines", "Assertions", "Hidden functors"];
    Ok(table(&counts.into_iter().chain(modes.iter().map(String::as_str)).collect::<Vec<_>>(), rows))
}

/// What `build` adds to an empty cache for the library: its object, interface and findings.
fn object_bytes(project: &Project, mode: Mode) -> Result<u64> {
    let cache = tempfile::tempdir()?;
    let mut build = project.ciaobuild(&["build", &project.library_file(), "--mode", mode.name()]);
    let output = build.arg("--cache-dir").arg(cache.path()).output()?;
    ensure!(output.status.success(), "{} does not build", project.library.folder);
    bytes_under(cache.path())
}

fn bytes_under(path: &Path) -> Result<u64> {
    if !path.is_dir() {
        return Ok(fs::metadata(path)?.len());
    }
    fs::read_dir(path)?.map(|entry| bytes_under(&entry?.path())).sum()
}

#[derive(Deserialize)]
struct Report {
    conditions: Vec<Condition>,
}

#[derive(Deserialize)]
struct Condition {
    status: String,
    runtime: String,
}

pub fn analysis(projects: &[Project]) -> Result<String> {
    let mut rows = Vec::new();
    for project in projects {
        let file = project.library_file();
        let mut check = project.ciaobuild(&["check", &file, "--no-cache", "--format", "json"]);
        let mut fastest = Duration::MAX;
        for _ in 0..20 {
            let started = Instant::now();
            check.output()?;
            fastest = fastest.min(started.elapsed());
        }
        let Report { conditions } = serde_json::from_slice(&check.output()?.stdout)?;
        let proved = conditions.iter().filter(|it| it.status == "checked").count();
        let left = |runtime| conditions.iter().filter(|it| it.runtime == runtime).count();
        let counts = [conditions.len(), proved, left("shallow"), left("deep")];
        let time = format!("{:.1}", fastest.as_secs_f64() * 1000.0);
        let cells = [time].into_iter().chain(counts.map(|count| count.to_string()));
        rows.push(row(project.library.folder.to_owned(), cells));
    }
    let header =
        ["Library", "Cold `check`, ms", "Conditions", "Proved", "Left shallow", "Left deep"];
    Ok(table(&header, rows))
}
