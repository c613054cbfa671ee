//! The cost of run-time checks on libraries of containers, against the size of their data.

mod grid;
mod invariants;
mod measure;
mod plots;
mod process;
mod project;
mod tables;

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use self::grid::{Configuration, INVARIANT_SIZES, LIBRARIES, Library, Point, SIZES, STYLES};
use self::project::Project;
use crate::{pages, product};

#[derive(clap::Args)]
pub struct Args {
    /// Stop at 10,000 keys, and leave docs/ as it is
    #[arg(long)]
    quick: bool,
    /// Measure only the library with this name in the tables, and leave docs/ as it is
    #[arg(long)]
    library: Option<String>,
    /// Measure only this part
    #[arg(long)]
    only: Option<Part>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// The samples' regular types, in every mode
    Shapes,
    /// Full invariants such as order and balance, in the default mode
    Invariants,
}

/// The name of a marked section of the page, and its new text.
type Section = (&'static str, String);

pub fn run(args: &Args) -> Result<()> {
    let binary = product::binary()?;
    let projects = |part, libraries: &'static [Library], make: fn(&Path, _) -> Result<Project>| {
        (libraries.iter())
            .filter(|_| args.only.is_none_or(|only| only == part))
            .filter(|library| args.library.as_ref().is_none_or(|it| it == library.folder))
            .map(|library| make(&binary, library))
            .collect::<Result<Vec<Project>>>()
    };
    let with_shapes = projects(Part::Shapes, &LIBRARIES, Project::sample)?;
    let mut with_invariants =
        projects(Part::Invariants, &LIBRARIES, Project::sample_with_invariants)?;
    with_invariants.extend(projects(Part::Invariants, &STYLES, Project::style)?);
    ensure!(
        !(with_shapes.is_empty() && with_invariants.is_empty()),
        "the libraries are {:?}, and for invariants also {:?}",
        LIBRARIES.map(|it| it.folder),
        STYLES.map(|it| it.folder)
    );

    let is_partial = args.quick || args.library.is_some();
    let folder = if is_partial { "target/bench-checks" } else { "docs/plots" };
    let folder = product::checkout().join(folder);
    fs::create_dir_all(&folder)?;
    let publish = |sections: Vec<Section>| -> Result<()> {
        for (name, text) in &sections {
            match is_partial {
                true => println!("{text}"),
                false => pages::fill(pages::PERFORMANCE, name, text)?,
            }
        }
        Ok(())
    };
    let up_to = |sizes: &'static [u32]| &sizes[..sizes.len() - if args.quick { 2 } else { 0 }];
    if !with_shapes.is_empty() {
        publish(shapes(&with_shapes, up_to(&SIZES), &folder)?)?;
    }
    if !with_invariants.is_empty() {
        publish(invariants::run(&with_invariants, up_to(INVARIANT_SIZES), &folder)?)?;
    }
    println!("The data and the plots are in {}", folder.display());
    Ok(())
}

/// Measures the checks of shapes, and writes their data and plots to `folder`.
fn shapes(projects: &[Project], sizes: &[u32], folder: &Path) -> Result<Vec<Section>> {
    let mut points = Vec::new();
    for project in projects {
        eprintln!("measuring {}", project.library.folder);
        points.extend(measure::all_configurations(project, sizes)?);
    }
    fs::write(folder.join("checks.csv"), csv(&points))?;
    plots::draw_all(folder, &points)?;
    let libraries: Vec<&Library> = projects.iter().map(|project| project.library).collect();
    Ok(vec![
        ("hardware", measured_on()),
        ("ratios", tables::ratios(&libraries, &points)),
        ("times", tables::times(&libraries, &points)),
        ("steps", tables::steps(projects)?),
        ("libraries", tables::libraries(projects)?),
        ("analysis", tables::analysis(projects)?),
    ])
}

fn measured_on() -> String {
    format!("Measured on {}.\n", pages::hardware())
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
