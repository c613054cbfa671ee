//! Tries one seed after another, and keeps count of how much the programs exercised.

use std::fmt;
use std::ops::AddAssign;
use std::path::Path;

use anyhow::{Context, Result};

use crate::compare::{self, DEFAULT, FaultKind, OTHERS};
use crate::generate::generate;
use crate::harmless::ensure_harmless;
use crate::program::Program;
use crate::shrink::shrink;
use crate::worker::{Configuration, Reply, Termination, Worker};

/// The routes that the analysis can be told to overlook, by the worker's names for them.
pub const ROUTES: [&str; 9] = [
    "ExportExit",
    "ImportCall",
    "ClosureCall",
    "Throw",
    "Database",
    "Multifile",
    "OwnClosure",
    "ComputedGoal",
    "Alias",
];

/// A longer run is not stressed: a collection at each call would take it past the limit on time.
const MOST_STRESSED_CALLS: u64 = 20_000;

pub struct Campaign {
    worker: Worker,
    /// Another build, which makes the plain runs.
    reference: Option<Worker>,
    /// Whether each program runs under every configuration, or under the default and one other.
    pub is_exhaustive: bool,
    pub tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub programs: usize,
    /// The programs whose plain run met a limit of time or memory.
    pub inconclusive: usize,
    pub runs: usize,
    /// The conditions of all programs. This count, `proved` and `shallow` are of the default mode.
    pub conditions: usize,
    pub proved: usize,
    pub shallow: usize,
    /// The programs in which the client caught a violation.
    pub violating: usize,
}

/// A program that shows a fault in ciaobuild, and the configuration under which it does.
pub struct Fault {
    pub seed: u64,
    pub program: Program,
    configuration: Configuration,
    pub kind: FaultKind,
    detail: String,
}

impl Campaign {
    pub fn new(binary: &Path) -> Result<Campaign> {
        let worker = Worker::new(binary)?;
        Ok(Campaign { worker, reference: None, is_exhaustive: false, tally: Tally::default() })
    }

    /// Leaves the plain runs to another build, to find a change that plain and optimized runs share.
    pub fn compare_with(&mut self, binary: &Path) -> Result<()> {
        self.reference = Some(Worker::new(binary)?);
        Ok(())
    }

    pub fn try_seed(&mut self, seed: u64) -> Result<Option<Fault>> {
        let mut configurations = [&[DEFAULT], &OTHERS[..]].concat();
        let turn = 1 + (seed % OTHERS.len() as u64) as usize;
        configurations[turn].stressed = seed.is_multiple_of(7);
        match self.is_exhaustive {
            true => self.try_under(seed, &configurations),
            false => self.try_under(seed, &[DEFAULT, configurations[turn]]),
        }
    }

    /// Tries a seed on a mutant: an analysis that overlooks one of [`ROUTES`], and so has a fault
    /// to find. A fault that shows without the mutant too does not count.
    pub fn try_seed_on_mutant(&mut self, seed: u64, route: &'static str) -> Result<Option<Fault>> {
        let mutant = Configuration { overlooked_route: Some(route), ..DEFAULT };
        match self.try_under(seed, &[mutant])?.filter(|fault| fault.kind == FaultKind::Behaviour) {
            Some(fault) if self.try_under(seed, &[DEFAULT])?.is_none() => Ok(Some(fault)),
            _ => Ok(None),
        }
    }

    fn try_under(&mut self, seed: u64, configurations: &[Configuration]) -> Result<Option<Fault>> {
        let program = generate(seed);
        let files = program.files();
        for (name, text) in &files {
            ensure_harmless(text)
                .with_context(|| format!("seed {seed} is not run, for its {name}"))?;
        }
        let mut plain_runs: Vec<(Configuration, Reply)> = Vec::new();
        self.tally.programs += 1;
        for &configuration in configurations {
            let oracle = compare::oracle_of(configuration);
            if !plain_runs.iter().any(|(known, _)| *known == oracle) {
                plain_runs.push((oracle, self.run(&files, oracle)?));
            }
            let (_, plain) = plain_runs.iter().find(|(known, _)| *known == oracle).unwrap();
            if compare::is_inconclusive(plain) {
                self.tally.inconclusive += 1;
                break;
            }
            let stressed = configuration.stressed && plain.calls <= MOST_STRESSED_CALLS;
            let configuration = Configuration { stressed, ..configuration };
            let optimized = self.run(&files, configuration)?;
            if configuration == DEFAULT {
                self.tally.conditions += optimized.conditions;
                self.tally.proved += optimized.proved;
                self.tally.shallow += optimized.shallow;
                self.tally.violating += usize::from(plain.printed.contains("assertion_violation"));
            }
            if let Some((kind, detail)) = compare::fault(&files, configuration, plain, &optimized) {
                return Ok(Some(Fault { seed, program, configuration, kind, detail }));
            }
        }
        Ok(None)
    }

    fn run(&mut self, files: &[(String, String)], configuration: Configuration) -> Result<Reply> {
        self.tally.runs += 1;
        let is_plain = configuration == compare::oracle_of(configuration);
        let reference = self.reference.as_mut().filter(|_| is_plain);
        reference.unwrap_or(&mut self.worker).run(files, configuration)
    }

    /// Removes parts of a faulty program for as long as it shows the same kind of fault.
    pub fn shrink(&mut self, mut fault: Fault) -> Result<Fault> {
        let Fault { configuration, kind, .. } = fault;
        if kind == FaultKind::DoesNotCompile {
            return Ok(fault);
        }
        // Without its `meta_predicate` directive, a library would have the right to make the call.
        let keeps_definitions_whole = kind == FaultKind::PrivateCall;
        fault.program = shrink(fault.program, keeps_definitions_whole, |program| {
            let files = program.files();
            let plain = self.run(&files, compare::oracle_of(configuration))?;
            let compiles = !matches!(plain.termination, Termination::DoesNotCompile(_));
            if !compiles || compare::is_inconclusive(&plain) {
                return Ok(false);
            }
            let optimized = self.run(&files, configuration)?;
            let difference = compare::fault(&files, configuration, &plain, &optimized);
            let same = difference.filter(|(found, _)| *found == kind);
            Ok(same.map(|(_, detail)| fault.detail = detail).is_some())
        })?;
        Ok(fault)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { seed, configuration, kind, detail, .. } = self;
        let oracle = compare::oracle_of(*configuration);
        write!(f, "seed {seed}: {kind:?} under `{configuration}`, against `{oracle}`\n{detail}")
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.programs += other.programs;
        self.inconclusive += other.inconclusive;
        self.runs += other.runs;
        self.conditions += other.conditions;
        self.proved += other.proved;
        self.shallow += other.shallow;
        self.violating += other.violating;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { programs, inconclusive, runs, conditions, proved, shallow, violating } = self;
        write!(
            f,
            "{programs} programs in {runs} runs; {violating} met a violation, {inconclusive} met a \
             limit; of {conditions} conditions {proved} were proved and {shallow} shallow"
        )
    }
}
