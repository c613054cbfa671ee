//! Development tasks: benchmarks, long-running test campaigns and checks of the source.

mod bench_build;
mod bench_checks;
mod bench_engine;
mod bench_growth;
mod differential;
mod pages;
mod product;
mod slips;
mod soak;
mod tidy;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and memory
    #[command(subcommand)]
    Bench(Bench),
    /// Compare the ISO built-ins with SWI-Prolog and GNU Prolog, or the reader with SWI-Prolog's
    Differential(differential::Args),
    /// Plant slips in programs, and count the finds and the false alarms
    Slips(slips::Args),
    /// Run generated libraries and hostile clients under every configuration
    Soak(soak::Args),
    /// Check the order of the layers, and the boundary around unsafe code
    Tidy,
}

#[derive(Subcommand)]
enum Bench {
    /// Cold, warm and watched checks of a generated project
    Build(bench_build::Args),
    /// The cost of run-time checks on the sample libraries
    Checks(bench_checks::Args),
    /// Classic programs, beside SWI-Prolog and GNU Prolog
    Engine(bench_engine::Args),
    /// Checks and runs of one predicate at growing sizes, beside SWI-Prolog
    Growth(bench_growth::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(Bench::Build(args)) => bench_build::run(&args),
        Task::Bench(Bench::Checks(args)) => bench_checks::run(&args),
        Task::Bench(Bench::Engine(args)) => bench_engine::run(&args),
        Task::Bench(Bench::Growth(args)) => bench_growth::run(&args),
        Task::Differential(args) => differential::run(&args),
        Task::Slips(args) => slips::run(&args),
        Task::Tidy => tidy::run(),
        Task::Soak(args) => soak::run(&args),
    }
}
