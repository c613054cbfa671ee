//! Compares generated goals over the ISO built-ins, and reading and writing, with SWI-Prolog and
//! GNU Prolog. Where those two agree, a different outcome here has to be a documented one.
//! With `--reader`, it compares readers of SWI-Prolog's syntax instead.

mod differences;
mod goals;
mod reader;
mod sentences;
mod systems;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::{pages, product};
use differences::{Case, DIFFERENCES};

/// How many goals one process runs. GNU Prolog never frees an atom, and its table is of a fixed
/// size.
const BATCH: usize = 5_000;

#[derive(clap::Args)]
pub struct Args {
    /// How many goals or sentences to generate
    #[arg(long, default_value_t = 100_000)]
    goals: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A short round, which leaves the docs alone
    #[arg(long, conflicts_with = "goals")]
    quick: bool,
    /// Compare the reader of SWI-Prolog's syntax with swipl's, on its library and generated text
    #[arg(long)]
    reader: bool,
    /// More folders for the readers. Their files are only read, never loaded
    #[arg(requires = "reader")]
    folders: Vec<PathBuf>,
}

impl Args {
    fn count(&self) -> usize {
        if self.quick { BATCH } else { self.goals }
    }
}

pub fn run(args: &Args) -> Result<()> {
    if args.reader {
        return reader::run(args);
    }
    let binary = product::binary()?;
    let mut rng = fastrand::Rng::with_seed(args.seed);
    let goals: BTreeSet<String> = (0..args.count()).map(|_| goals::generate(&mut rng)).collect();
    let goals = Vec::from_iter(goals);
    let (mut agreed, mut undocumented) = (0, 0);
    let mut documented = vec![0; DIFFERENCES.len()];
    for goals in goals.chunks(BATCH) {
        let swi = systems::run(systems::swi_prolog(), goals)?;
        let gnu = systems::run(systems::gnu_prolog(), goals)?;
        let ours = systems::run(systems::ciaobuild(&binary), goals)?;
        for index in (0..goals.len()).filter(|&index| swi[index] == gnu[index]) {
            agreed += 1;
            let case = Case { goal: &goals[index], theirs: &swi[index], ours: &ours[index] };
            if case.ours == case.theirs {
                continue;
            }
            match DIFFERENCES.iter().position(|difference| (difference.covers)(&case)) {
                Some(known) => documented[known] += 1,
                None => {
                    undocumented += 1;
                    println!("{}\n  they: {}\n  we:   {}", case.goal, case.theirs, case.ours);
                }
            }
        }
    }
    ensure!(undocumented == 0, "{undocumented} undocumented differences (seed {})", args.seed);
    let rows = DIFFERENCES.iter().zip(&documented);
    let rows = rows.map(|(difference, count)| vec![difference.text.to_owned(), count.to_string()]);
    let report = format!(
        "Of {} distinct goals (seed {}), the two systems agree on {agreed}. ciaobuild differs on {} \
         of those, each for a reason below.\n\n{}",
        goals.len(),
        args.seed,
        documented.iter().sum::<usize>(),
        pages::table(&["Difference", "Goals"], rows),
    );
    if args.quick {
        println!("{report}");
        return Ok(());
    }
    pages::fill("library.md", "differential", &report)
}
