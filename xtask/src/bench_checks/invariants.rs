//! The cost of full invariants, such as order and balance, in the default mode against `unsafe`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use super::grid::{Client, Configuration, Operation, Point, Workload, series};
use super::process::{OneCore, RunningClient};
use super::project::Project;
use super::tables::row;
use super::{Section, csv, measure, measured_on, plots};
use crate::pages::table;

const PEEK: Workload = Workload { operation: Operation::Peek, client: Client::Opaque };
const INSERT: Workload = Workload { operation: Operation::Insert, client: Client::Opaque };

/// A library stops short of a size that its checked inserts would take longer than this to fill.
const MAX_FILL_TIME: Duration = Duration::from_secs(20);
/// A library also stops once an insert has a greater ratio than this. Its checks then walk the whole
/// structure, and filling takes quadratic time.
const MAX_RATIO: f64 = 40.0;

/// One library's figures at one size, other than its times.
struct Figures {
    size: u32,
    /// The ratio of the times that the two processes have taken to fill their structures.
    fill: f64,
    /// The ratio of the peaks of their resident memory.
    memory: Option<f64>,
    peek_steps: f64,
    insert_steps: f64,
}

/// Measures the projects, and writes the data and the plots to `folder`.
pub fn run(projects: &[Project], sizes: &[u32], folder: &Path) -> Result<Vec<Section>> {
    let names: Vec<&str> = projects.iter().map(|project| project.library.folder).collect();
    let (mut points, mut figures) = (Vec::new(), Vec::new());
    for project in projects {
        eprintln!("measuring {} with its invariants", project.library.folder);
        figures.push(measure_library(project, sizes, &mut points)?);
    }
    fs::write(folder.join("invariants.csv"), csv(&points))?;
    for workload in [PEEK, INSERT] {
        plots::draw_invariants(folder, &names, &points, workload)?;
    }

    let by_size = |title: &str, cell: &dyn Fn(&str, &Figures) -> Option<String>| {
        let header = row(title.to_owned(), sizes.iter().map(|&size| keys(size)));
        let rows = names.iter().zip(&figures).map(|(name, figures)| {
            let cells = sizes.iter().map(|&size| {
                let measured = figures.iter().find(|it| it.size == size);
                measured.and_then(|it| cell(name, it)).unwrap_or_else(|| "–".to_owned())
            });
            row(name.to_string(), cells)
        });
        table(&Vec::from_iter(header.iter().map(String::as_str)), rows)
    };
    let times = by_size("Time as a multiple of `unsafe`: peek / insert / fill", &|name, it| {
        let [peek, insert] = [PEEK, INSERT].map(|workload| {
            let series = series(&points, name, workload, Configuration::DEFAULT);
            series.iter().find(|point| point.size == it.size).map(|point| point.ratio)
        });
        Some(format!("{:.2} / {:.2} / {:.2}", peek?, insert?, it.fill))
    });
    let steps = by_size("`check_steps`: peek / insert", &|_, it| {
        Some(format!("{:.0} / {:.0}", it.peek_steps, it.insert_steps))
    });
    let memory = by_size("Peak memory as a multiple of `unsafe`", &|_, it| {
        Some(format!("{:.2}", it.memory?))
    });
    Ok(vec![
        ("invariant-hardware", measured_on()),
        ("invariant-times", times),
        ("invariant-steps", steps),
        ("invariant-memory", memory),
    ])
}

/// Grows one structure in each of two processes, and adds the times at each size to `points`.
fn measure_library(
    project: &Project,
    sizes: &[u32],
    points: &mut Vec<Point>,
) -> Result<Vec<Figures>> {
    let core = OneCore::enter();
    let start = |configuration| RunningClient::start(project, configuration, &[]);
    let mut clients = [start(Configuration::UNSAFE)?, start(Configuration::DEFAULT)?];
    // The first reply comes after compiling, which is no part of filling.
    clients.iter_mut().try_for_each(|client| client.send("grow(0)").map(drop))?;
    let (mut reached, mut filling) = (Vec::new(), [Duration::ZERO; 2]);
    let (mut held, mut insert_nanoseconds, mut insert_ratio) = (0, 0.0, 1.0);
    for &size in sizes {
        let is_too_slow = insert_nanoseconds * f64::from(size) > MAX_FILL_TIME.as_nanos() as f64;
        if is_too_slow || insert_ratio > MAX_RATIO || size > project.library.max_size() {
            break;
        }
        for (client, time) in clients.iter_mut().zip(&mut filling) {
            *time += client.send(&format!("grow({})", size - held))?;
        }
        held = size;
        let [unchecked, checked] = clients.each_ref().map(RunningClient::peak_memory);
        let memory = checked.zip(unchecked).map(|(checked, unchecked)| checked / unchecked);
        reached.push((size, filling[1].div_duration_f64(filling[0]), memory));
        for workload in [PEEK, INSERT] {
            points.extend(measure::time_workload(project, &mut clients, workload, size)?);
        }
        let checked_insert = points.last().expect("it was just measured");
        (insert_nanoseconds, insert_ratio) = (checked_insert.nanoseconds, checked_insert.ratio);
    }
    drop((clients, core));
    let with_steps = reached.into_iter().map(|(size, fill, memory)| {
        let steps = measure::check_steps(project, &[PEEK, INSERT], size)?;
        Ok(Figures { size, fill, memory, peek_steps: steps[0], insert_steps: steps[1] })
    });
    with_steps.collect()
}

/// A column's heading, such as `10,000 keys`.
fn keys(size: u32) -> String {
    let mut digits = size.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits + " keys"
}
