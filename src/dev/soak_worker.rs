//! `ciaobuild soak-worker`: compiles and runs generated programs for the soak test, one for each
//! line of JSON on standard input. Release builds do not have it.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use rustc_hash::FxHashMap;

use super::soak_protocol::{self, Ending, Run};
use crate::base::{CheckOptions, Name};
use crate::checker::instrument::{Proof, Runtime};
use crate::driver::pipeline::{Captured, Start, Want, Workspace, launch, on_large_stack};
use crate::runtime::{Outcome, Settings, State};
use crate::tools::report::obstacles;

/// The processor time after which one request ends the process, with `SIGPROF`.
const SECONDS: libc::time_t = 10;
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
    // One for each set of options, so that files that stay the same are compiled once.
    let mut workspaces = FxHashMap::default();
    for line in io::stdin().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        restart_timer();
        let workspace = workspaces.entry(request.options).or_insert_with(Workspace::in_memory);
        let reply = serde_json::to_string(&serve(workspace, &request))?;
        writeln!(io::stdout(), "{reply}")?;
    }
    Ok(())
}

fn serve(workspace: &mut Workspace, request: &Request) -> Run {
    let files: Vec<(&str, &str)> =
        request.files.iter().map(|(path, text)| (&**path, &**text)).collect();
    workspace.set_sources(&files);
    workspace.set_options(request.options);
    let build = workspace.build(Want::Objects).expect("nothing interrupts the worker");
    let mut reply = Run::default();
    if let Some(first) = obstacles(workspace, &build).first() {
        let text = format!("{}:{}: {}", first.place.file, first.place.start.line, first.message);
        reply.ending =
            if build.has_panicked { Ending::Crash(text) } else { Ending::DoesNotCompile(text) };
        return reply;
    }
    for module in build.modules.iter().filter(|module| !module.id.is_standard()) {
        let false_calls = module.outcome.diagnostics.iter().filter(|it| it.code == "false-call");
        reply
            .false_calls
            .extend(false_calls.map(|it| (module.id.path().to_string(), it.span.line as usize)));
        for verdict in &module.outcome.verdicts {
            reply.conditions += 1;
            reply.proved += usize::from(verdict.proof == Proof::Checked);
            reply.shallow += usize::from(verdict.runtime == Runtime::Shallow);
        }
    }
    let streams = Captured::default();
    let settings = Settings {
        stack_limit: STACK_LIMIT,
        state: State::new(streams.console(), Vec::new()),
        call_limit: Some(request.call_limit),
        ..Settings::default()
    };
    reply.ending = match launch(&build, Name::new("main.pl"), &Start::Main(&[]), settings) {
        Ok((Outcome::Success, _)) => Ending::Success,
        Ok((Outcome::Interrupted, _)) => Ending::OutOfTime,
        Ok((Outcome::Disagreement(report), _)) => Ending::Disagreement(report),
        Ok((other, _)) => Ending::Other(format!("{other:?}")),
        Err(reason) => Ending::DoesNotCompile(reason),
    };
    reply.printed = streams.output.text();
    reply
}

fn restart_timer() {
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: SECONDS, tv_usec: 0 },
    };
    // SAFETY: `timer` is valid for the call, and the old value may be left unreported.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}
