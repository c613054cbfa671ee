//! The cost of run-time checks on the five sample libraries, against the size of their data.

mod grid;
mod measure;
mod plots;
mod process;
mod project;
mod tables;

use std::fs;

use anyhow::{Result, ensure};

use self::grid::{Configuration, LIBRARIES, Library, Point, SIZES};
use self::project::Project;
use crate::{pages, product};

#[derive(clap::Args)]
pub struct Args {
    /// Stop at 10,000 keys, and leave docs/ as it is
    #[arg(long)]
    quick: bool,
    /// Measure only the library in this folder of sample-projects, and leave docs/ as it is
    #[arg(long)]
    library: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let is_chosen =
        |library: &&Library| args.library.as_ref().is_none_or(|it| it == library.folder);
    let libraries: Vec<&Library> = LIBRARIES.iter().filter(is_chosen).collect();
    ensure!(!libraries.is_empty(), "the libraries are {:?}", LIBRARIES.map(|it| it.folder));
    let binary = product::binary()?;
    let sizes = if args.quick { &SIZES[..4] } else { &SIZES };

    let projects: Vec<Project> =
        libraries.iter().map(|library| Project::new(&binary, library)).collect::<Result<_>>()?;
    let mut points = Vec::new();
    for project in &projects {
        eprintln!("measuring {}", project.library.folder);
        points.extend(measure::all_configurations(project, sizes)?);
    }
    let sections = [
        ("hardware", format!("Measured on {}.\n", pages::hardware())),
        ("ratios", tables::ratios(&libraries, &points)),
        ("times", tables::times(&libraries, &points)),
        ("steps", tables::steps(&projects)?),
        ("libraries", tables::libraries(&projects)?),
        ("analysis", tables::analysis(&projects)?),
    ];
    let is_partial = args.quick || args.library.is_some();
    let folder = if is_partial { "target/bench-checks" } else { "docs/plots" };
    let folder = product::checkout().join(folder);
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("checks.csv"), csv(&points))?;
    plots::draw_all(&folder, &points)?;
    for (name, text) in &sections {
        if is_partial { println!("{text}") } else { pages::fill(pages::PERFORMANCE, name, text)? }
    }
    println!("The data and the plots are in {}", folder.display());
    Ok(())
}

fn csv(points: &[Point]) -> String {
    let measured = points.iter().filter(|it| it.configuration != Configuration::CONTROL);
    let rows =
        measured.map(|Point { library, workload, configuration, size, nanoseconds, ratio }| {
            let (operation, client) = (workload.operation.name(), workload.client.name());
            let (mode, checks) = (configuration.mode.name(), configuration.checks.name());
            format!("{library},{operation},{client},{mode},{checks},{size},{nanoseconds:.1},{ratio:.3}\n")
        });
    format!(
        "library,operation,client,mode,checks,keys,nanoseconds,ratio\n{}",
        rows.collect::<String>()
    )
}
