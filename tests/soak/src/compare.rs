//! What it means for an optimized run to agree with the plain one.

use crate::generate::{PASSED, TRESPASSED};
use crate::worker::{Configuration, Reply, Termination};

const fn configuration(
    mode: &'static str,
    shallow: bool,
    memo: bool,
    audit: bool,
) -> Configuration {
    Configuration { mode, shallow, memo, audit, overlooked_route: None, stressed: false }
}

pub const DEFAULT: Configuration = configuration("safe-ct-rt", true, true, false);

/// The configurations other than the default. Every program runs under the default too.
pub const OTHERS: [Configuration; 12] = [
    configuration("safe-ct-rt", true, true, true),
    configuration("safe-rt", true, true, false),
    configuration("client-safe", true, true, false),
    configuration("safe-ct-rt", true, false, false),
    configuration("safe-rt", false, true, false),
    configuration("client-safe", true, true, true),
    configuration("safe-ct-rt", false, true, false),
    configuration("safe-rt", true, true, true),
    configuration("client-safe", true, false, false),
    configuration("safe-ct-rt", false, false, false),
    configuration("safe-rt", true, false, false),
    configuration("client-safe", false, true, false),
];

/// The plain deep checks that a configuration has to behave as.
pub fn oracle_of(optimized: Configuration) -> Configuration {
    let mode = if optimized.mode == "client-safe" { "client-safe" } else { "safe-rt" };
    configuration(mode, false, false, false)
}

/// Whether a program met a limit of time or memory, and so says nothing.
pub fn is_inconclusive(plain: &Reply) -> bool {
    // Returning is no call, so a generator whose answers come from ever deeper can take quadratic
    // time within the limit on calls.
    matches!(&plain.termination, Termination::Crash(how) if how.contains("SIGXCPU"))
        || plain.termination == Termination::OutOfTime
        || plain.printed.contains("resource_error")
}

/// How an optimized run can be wrong. Shrinking keeps to one kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaultKind {
    Crash,
    DoesNotCompile,
    Audit,
    Behaviour,
    FalseFinding,
    PrivateCall,
}

pub fn fault(
    files: &[(String, String)],
    configuration: Configuration,
    plain: &Reply,
    optimized: &Reply,
) -> Option<(FaultKind, String)> {
    for run in [plain, optimized] {
        match &run.termination {
            Termination::Crash(how) => return Some((FaultKind::Crash, how.clone())),
            Termination::DoesNotCompile(why) => {
                return Some((FaultKind::DoesNotCompile, why.clone()));
            }
            Termination::Disagreement(report) => return Some((FaultKind::Audit, report.clone())),
            _ => {}
        }
    }
    if [plain, optimized].iter().any(|run| run.printed.contains(TRESPASSED)) {
        return Some((
            FaultKind::PrivateCall,
            "the client ran a library's private predicate".into(),
        ));
    }
    if is_inconclusive(plain) {
        return None;
    }
    if plain.termination != optimized.termination {
        let (plain, optimized) = (&plain.termination, &optimized.termination);
        return Some((FaultKind::Behaviour, format!("plain: {plain:?}\noptimized: {optimized:?}")));
    }
    if plain.printed != optimized.printed {
        let mut lines = plain.printed.lines().zip(optimized.printed.lines());
        let (plain, optimized) = lines.find(|(one, other)| one != other).unwrap_or_default();
        return Some((FaultKind::Behaviour, format!("plain:    {plain}\noptimized:{optimized}")));
    }
    // In `client-safe`, an observation prints its marker without having been checked.
    if configuration.mode == "client-safe" {
        return None;
    }
    let (file, line) = optimized.false_calls.iter().find(|(file, line)| {
        let text = files.iter().find(|(name, _)| name == file).map(|(_, text)| text);
        let line = text.and_then(|text| text.lines().nth(line - 1));
        line.and_then(marker).is_some_and(|marker| plain.printed.contains(marker))
    })?;
    Some((
        FaultKind::FalseFinding,
        format!("{file}:{line} is reported as false, yet its check passed"),
    ))
}

/// What an observation on this line prints once its check has passed.
fn marker(line: &str) -> Option<&str> {
    let rest = &line[line.find(PASSED)?..];
    Some(&rest[..=rest.find(')')?])
}
