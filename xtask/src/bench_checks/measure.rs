//! Times operations in one live process per configuration. The processes take turns on one core,
//! batch by batch, so whatever disturbs the machine disturbs them all alike.

use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::grid::{Configuration, Operation, Point, Workload};
use super::process::{OneCore, RunningClient};
use super::project::Project;
use crate::pages::median;

const BATCH: Duration = Duration::from_micros(1000);
const ROUNDS: usize = 15;
/// How many processes a ratio is measured in. The same code runs a few percent faster in one
/// process than in another, by where its memory lies.
const PROCESSES: usize = 5;
/// A configuration drops out once it is this many times slower than `unsafe` at inserting, and
/// the next size would take it longer than `MAX_BUILD_TIME` to build.
const MAX_RATIO: f64 = 10.0;
const MAX_BUILD_TIME: Duration = Duration::from_millis(300);

/// Measures every configuration. Those with a ratio in the tables run in several processes, and get
/// the median of them.
pub fn all_configurations(project: &Project, sizes: &[u32]) -> Result<Vec<Point>> {
    let mut points = pass(project, sizes, Configuration::all().chain([Configuration::CONTROL]))?;
    let compared = || [Configuration::UNSAFE].into_iter().chain(Configuration::COMPARED);
    let mut repeated = Vec::new();
    for _ in 1..PROCESSES {
        repeated.extend(pass(project, sizes, compared())?);
    }
    for point in &mut points {
        let place = |it: &Point| (it.workload, it.configuration, it.size);
        let repeats = || repeated.iter().filter(|it| place(it) == place(point)).chain([&*point]);
        (point.nanoseconds, point.ratio) =
            (median(repeats().map(|it| it.nanoseconds)), median(repeats().map(|it| it.ratio)));
    }
    Ok(points)
}

/// Measures each configuration in one process, at every size. The first configuration is the one
/// that ratios refer to.
fn pass(
    project: &Project,
    sizes: &[u32],
    configurations: impl Iterator<Item = Configuration>,
) -> Result<Vec<Point>> {
    let _core = OneCore::enter();
    let mut clients: Vec<RunningClient> =
        configurations.map(|it| RunningClient::start(project, it, &[])).collect::<Result<_>>()?;
    let (mut points, mut keys) = (Vec::<Point>::new(), 0);
    for &size in sizes {
        clients.retain(|client| {
            let is_own_insert = |it: &&Point| {
                (it.configuration, it.workload.operation)
                    == (client.configuration, Operation::Insert)
            };
            points.iter().rfind(is_own_insert).is_none_or(|last| {
                last.ratio <= MAX_RATIO
                    || last.nanoseconds * f64::from(size) < MAX_BUILD_TIME.as_nanos() as f64
            })
        });
        for client in &mut clients {
            client.send(&format!("grow({})", size - keys))?;
        }
        keys = size;
        for workload in Workload::all() {
            points.extend(time_workload(project, &mut clients, workload, size)?);
        }
    }
    Ok(points)
}

/// A point for each of the clients, which hold `size` keys. Ratios refer to the first client.
pub fn time_workload(
    project: &Project,
    clients: &mut [RunningClient],
    workload: Workload,
    size: u32,
) -> Result<Vec<Point>> {
    let times = time_in_turns(clients, workload)?;
    let points = clients.iter().zip(&times).map(|(client, own)| Point {
        library: project.library.folder,
        workload,
        configuration: client.configuration,
        size,
        nanoseconds: median(own.iter().copied()),
        ratio: median(own.iter().zip(&times[0]).map(|(own, base)| own / base)),
    });
    Ok(points.collect())
}

/// For each client, the nanoseconds of one operation in each round.
fn time_in_turns(clients: &mut [RunningClient], workload: Workload) -> Result<Vec<Vec<f64>>> {
    // Every client does as many operations as `unsafe`, unless it is too slow for that.
    let most = batch_size(&mut clients[0], workload, BATCH, u64::MAX)?;
    let counts: Vec<u64> = (clients.iter_mut())
        .map(|it| batch_size(it, workload, 5 * BATCH, most))
        .collect::<Result<_>>()?;
    let mut times = vec![Vec::new(); clients.len()];
    for _ in 0..ROUNDS {
        for ((client, &count), times) in clients.iter_mut().zip(&counts).zip(&mut times) {
            let elapsed = client.send(&workload.command(count))?;
            times.push(elapsed.as_nanos() as f64 / count as f64);
        }
    }
    Ok(times)
}

/// How many operations take about `target`, but no more than `most`.
fn batch_size(
    client: &mut RunningClient,
    workload: Workload,
    target: Duration,
    most: u64,
) -> Result<u64> {
    let mut count = 1;
    loop {
        let command = workload.command(count);
        let elapsed = client.send(&command)?.min(client.send(&command)?);
        if elapsed * 4 >= target || count >= most {
            let fitting = count as f64 * target.as_secs_f64() / elapsed.as_secs_f64();
            return Ok((fitting as u64).clamp(1, most));
        }
        count *= 4;
    }
}

/// The `check_steps` of one operation of each workload, on average. Counts do not depend on the
/// load of the machine, so the processes run at once.
pub fn check_steps(project: &Project, workloads: &[Workload], size: u32) -> Result<Vec<f64>> {
    const COUNT: u64 = 100;
    let total = |workload: Option<&Workload>| -> Result<f64> {
        let mut client = RunningClient::start(project, Configuration::DEFAULT, &["--stats"])?;
        client.send(&format!("grow({size})"))?;
        workload.map(|it| client.send(&it.command(COUNT))).transpose()?;
        let stderr = String::from_utf8(client.finish()?.stderr)?;
        let stats: Stats = serde_json::from_str(stderr.lines().last().unwrap_or_default())?;
        Ok(stats.check_steps)
    };
    thread::scope(|scope| {
        let runs = Vec::from_iter(workloads.iter().map(|it| scope.spawn(move || total(Some(it)))));
        let filling = total(None)?;
        (runs.into_iter())
            .map(|run| Ok((run.join().expect("a run panicked")? - filling) / COUNT as f64))
            .collect()
    })
}

#[derive(serde::Deserialize)]
struct Stats {
    check_steps: f64,
}
