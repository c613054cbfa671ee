//! `ciaobuild soak-worker`: compiles and runs generated programs for the soak test, one for each
//! line of JSON on standard input. Release builds do not have it.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use rustc_hash::FxHashMap;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use rustix::time::{ClockId, clock_gettime};

use super::soak_protocol::{self, Reply, Termination};
use crate::base::{CheckOptions, Name, Span};
use crate::checker::instrument::{Proof, RuntimeCost};
use crate::driver::pipeline::{Captured, Start, Want, Workspace, launch, on_large_stack};
use crate::runtime::{Outcome, ProgramState, SessionSettings};
use crate::tools::report::fatal_findings;

/// The processor time that one request may take. Within a second after it, `SIGXCPU` ends the
/// process.
const CPU_SECONDS: u64 = 10;
const STACK_LIMIT: usize = 32 << 20;

type Request = soak_protocol::Request<CheckOptions>;

pub fn main() -> ExitCode {
    match on_large_stack(|| serve_requests().map_err(|error| error.to_string())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(reason) => {
            eprintln!("soak-worker: {reason}");
            ExitCode::FAILURE
        }
    }
}

fn serve_requests() -> Result<(), Box<dyn Error>> {
    // `SIGXCPU` would otherwise leave a core file in the current folder.
    set_soft_limit(Resource::Core, 0)?;
    // There is one workspace for each set of options, so that files that stay the same are compiled
    // once.
    let mut workspaces = FxHashMap::default();
    for line in io::stdin().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        renew_cpu_limit()?;
        let workspace = workspaces.entry(request.options).or_insert_with(Workspace::in_memory);
        let reply = serde_json::to_string(&serve(workspace, &request))?;
        writeln!(io::stdout(), "{reply}")?;
    }
    Ok(())
}

fn serve(workspace: &mut Workspace, request: &Request) -> Reply {
    let files: Vec<(&str, &str)> =
        request.files.iter().map(|(path, text)| (&**path, &**text)).collect();
    workspace.set_sources(&files);
    workspace.set_options(request.options);
    let build = workspace.build(Want::Objects).expect("nothing interrupts the worker");
    let mut reply = Reply::default();
    if let Some(first) = fatal_findings(workspace, &build).first() {
        let text = format!("{}:{}: {}", first.place.file, first.place.start.line, first.message);
        reply.termination = if build.has_panicked {
            Termination::Crash(text)
        } else {
            Termination::DoesNotCompile(text)
        };
        return reply;
    }
    for module in build.modules.iter().filter(|module| !module.id.is_standard()) {
        let false_calls = module.result.diagnostics.iter().filter(|it| it.code == "false-call");
        let file = |span: Span| module.result.sources[span.source.0 as usize].to_string();
        reply.false_calls.extend(false_calls.map(|it| (file(it.span), it.span.line as usize)));
        for verdict in &module.result.verdicts {
            reply.conditions += 1;
            reply.proved += usize::from(verdict.proof == Proof::Checked);
            reply.shallow += usize::from(verdict.runtime == RuntimeCost::Shallow);
        }
    }
    let streams = Captured::default();
    let settings = SessionSettings {
        stack_limit: STACK_LIMIT,
        state: ProgramState::new(streams.console(), Vec::new()),
        call_limit: Some(request.call_limit),
        ..SessionSettings::default()
    };
    let run = launch(&build, Name::new("main.pl"), &Start::Main(&[]), settings);
    reply.calls = run.as_ref().map_or(0, |(_, stats)| stats.calls);
    reply.termination = match run {
        Ok((Outcome::Success, _)) => Termination::Success,
        Ok((Outcome::Interrupted, _)) => Termination::OutOfTime,
        Ok((Outcome::Disagreement(report), _)) => Termination::Disagreement(report),
        Ok((other, _)) => Termination::Other(format!("{other:?}")),
        Err(reason) => Termination::DoesNotCompile(reason),
    };
    reply.printed = streams.output.text();
    reply
}

/// Allows `CPU_SECONDS` more of processor time. The system's limit counts whole seconds from the
/// start of the process, so the time used so far is rounded up and added.
fn renew_cpu_limit() -> io::Result<()> {
    let used = clock_gettime(ClockId::ProcessCPUTime).tv_sec as u64 + 1;
    set_soft_limit(Resource::Cpu, used + CPU_SECONDS)
}

/// Sets the soft limit to `wanted`, or to the hard limit if that is lower. The hard limit stays as
/// it is, since a process cannot raise it again.
fn set_soft_limit(resource: Resource, wanted: u64) -> io::Result<()> {
    let maximum = getrlimit(resource).maximum;
    let current = Some(maximum.map_or(wanted, |maximum| maximum.min(wanted)));
    Ok(setrlimit(resource, Rlimit { current, maximum })?)
}
