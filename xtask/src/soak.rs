//! The long campaign of generated libraries and hostile clients.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use ::soak::{Campaign, FaultKind, Program, ROUTES, Tally};
use anyhow::{Result, ensure};

use crate::{pages, product};

/// A clean run of at least so many programs is recorded in `docs/soak.md`.
const FULL_RUN: u64 = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// How many programs to try
    #[arg(long, default_value_t = FULL_RUN)]
    programs: u64,
    /// The seed of the first program; the others follow it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Run each program under all 13 configurations, and not only under two
    #[arg(long)]
    exhaustive: bool,
    /// Make the analysis overlook each route in turn, and report the first seed that shows it
    #[arg(long, conflicts_with = "exhaustive")]
    mutants: bool,
    /// Make the plain runs with this other build of ciaobuild, which needs the feature `internals`
    #[arg(long, conflicts_with = "mutants")]
    reference: Option<PathBuf>,
    /// Only write the program of the seed to the output folder
    #[arg(long)]
    write: bool,
    /// Save faulty programs as they were generated
    #[arg(long)]
    no_shrink: bool,
    /// Stop after so many faults
    #[arg(long, default_value_t = 5)]
    max_faults: usize,
    /// Go on after `--max-faults`, and only list and count the further faults
    #[arg(long)]
    keep_going: bool,
    /// How many programs to run at once
    #[arg(short, long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    /// Where faulty programs go, shrunk, each in a folder named after its seed
    #[arg(long, default_value = "target/soak")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    if args.write {
        return save(&::soak::generate(args.seed), &args.out, args.seed);
    }
    let binary = product::binary_with_internals()?;
    let seeds = args.seed..args.seed.saturating_add(args.programs);
    if args.mutants {
        return test_mutants(&binary, seeds);
    }
    let started = Instant::now();
    let progress = Mutex::new(Progress { seeds, tally: Tally::default(), faults: BTreeMap::new() });
    thread::scope(|scope| {
        let jobs: Vec<_> =
            (0..args.jobs).map(|_| scope.spawn(|| work(args, &binary, &progress))).collect();
        jobs.into_iter().try_for_each(|job| job.join().expect("a job panicked"))
    })?;
    let Progress { tally, faults, .. } = progress.into_inner()?;
    println!("{tally}; {} faults in {:.0?}", faults.values().sum::<usize>(), started.elapsed());
    faults.iter().for_each(|(kind, count)| println!("{kind:?}: {count}"));
    ensure!(faults.is_empty(), "the faulty programs are in {}", args.out.display());
    if args.programs >= FULL_RUN {
        let (seed, minutes) = (args.seed, started.elapsed().as_secs_f64() / 60.0);
        let (jobs, hardware) = (args.jobs, pages::hardware());
        let text = format!(
            "From seed {seed}: {tally}.\nThere was no fault. It took {minutes:.0} minutes with \
             `-j {jobs}` on {hardware}.\n"
        );
        pages::fill("soak.md", "campaign", &text)?;
    }
    Ok(())
}

struct Progress {
    seeds: Range<u64>,
    tally: Tally,
    faults: BTreeMap<FaultKind, usize>,
}

impl Progress {
    fn fault_count(&self) -> usize {
        self.faults.values().sum()
    }
}

fn work(args: &Args, binary: &Path, progress: &Mutex<Progress>) -> Result<()> {
    let mut campaign = Campaign::new(binary)?;
    campaign.is_exhaustive = args.exhaustive;
    if let Some(reference) = &args.reference {
        campaign.compare_with(reference)?;
    }
    loop {
        let mut shared = progress.lock().unwrap();
        shared.tally += std::mem::take(&mut campaign.tally);
        if shared.tally.programs.is_multiple_of(1000) && shared.tally.programs > 0 {
            eprintln!("{}", shared.tally);
        }
        let goes_on = args.keep_going || shared.fault_count() < args.max_faults;
        let Some(seed) = shared.seeds.next().filter(|_| goes_on) else {
            return Ok(());
        };
        drop(shared);
        if let Some(fault) = campaign.try_seed(seed)? {
            let mut shared = progress.lock().unwrap();
            *shared.faults.entry(fault.kind).or_default() += 1;
            let is_saved = shared.fault_count() <= args.max_faults;
            drop(shared);
            if !is_saved {
                println!("{fault}");
                continue;
            }
            let fault = if args.no_shrink { fault } else { campaign.shrink(fault)? };
            println!("{fault}");
            save(&fault.program, &args.out, seed)?;
        }
    }
}

/// Mutation testing: for each route, finds the first program that exposes an analysis that
/// overlooks it.
fn test_mutants(binary: &Path, seeds: Range<u64>) -> Result<()> {
    let mut campaign = Campaign::new(binary)?;
    let mut missed = Vec::new();
    println!("| Route overlooked | First seed that shows it |\n|---|--:|");
    for route in ROUTES {
        let mut trials = seeds.clone().map(|seed| campaign.try_seed_on_mutant(seed, route));
        match trials.find_map(Result::transpose).transpose()? {
            Some(fault) => println!("| {route} | {} |", fault.seed),
            None => missed.push(route),
        }
    }
    ensure!(missed.is_empty(), "no program showed the fault for {missed:?}");
    Ok(())
}

fn save(program: &Program, out: &Path, seed: u64) -> Result<()> {
    let folder = out.join(seed.to_string());
    fs::create_dir_all(&folder)?;
    for (name, text) in program.files() {
        fs::write(folder.join(name), text)?;
    }
    println!("wrote {}", folder.display());
    Ok(())
}
