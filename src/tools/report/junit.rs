//! `--format junit`: the XML that CI services read as test results.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{Finding, Report};
use crate::base::Name;
use crate::base::diagnostics::Severity;
use crate::checker::instrument::Proof;

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    pub file: Name,
    pub line: u32,
    /// Why the case failed, in one line.
    pub failure: Option<String>,
    /// Why the case was not run.
    pub skipped: Option<String>,
    pub details: String,
}

impl Case {
    pub fn of_finding(finding: &Finding) -> Case {
        let (place, start) = (&finding.place, finding.place.start);
        Case {
            name: format!("{} (line {}, column {})", finding.code, start.line, start.column),
            file: place.file,
            line: start.line,
            failure: (finding.severity == Severity::Error).then(|| finding.message.clone()),
            skipped: None,
            details: format!(
                "{place:?}: {}: {}",
                finding.severity_name(),
                finding.message_with_help()
            ),
        }
    }
}

/// The suites of a report, with a case for each module, each condition and each finding.
pub(super) fn suites(report: &Report) -> Vec<Suite> {
    let modules = report.modules.iter().map(|module| Case {
        name: format!("module {}", module.name()),
        file: module.path(),
        line: 1,
        failure: None,
        skipped: None,
        details: String::new(),
    });
    let conditions = report.conditions.iter().map(|condition| {
        let verdict = condition.verdict;
        let line = verdict.span.line;
        Case {
            name: format!("{} {} (line {line})", verdict.predicate, verdict.kind.as_str()),
            file: condition.file,
            line,
            failure: (verdict.proof == Proof::False).then(|| format!("{condition} is false")),
            skipped: None,
            details: format!("status: {}, run time: {}", condition.status(), condition.runtime()),
        }
    });
    by_file(modules.chain(conditions).chain(report.findings.iter().map(Case::of_finding)))
}

/// Groups cases into a suite for each file.
pub fn by_file(cases: impl Iterator<Item = Case>) -> Vec<Suite> {
    let mut files: BTreeMap<Name, Vec<Case>> = BTreeMap::new();
    cases.for_each(|case| files.entry(case.file).or_default().push(case));
    files.into_iter().map(|(file, cases)| Suite { name: file.to_string(), cases }).collect()
}

pub fn write(out: &mut dyn Write, suites: &[Suite]) -> io::Result<()> {
    fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
        let failures = cases.clone().filter(|case| case.failure.is_some()).count();
        format!(r#"tests="{}" failures="{failures}" errors="0""#, cases.count())
    }
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let all = suites.iter().flat_map(|suite| &suite.cases);
    writeln!(out, r#"<testsuites name="ciaobuild" {}>"#, counts(all))?;
    for suite in suites {
        let name = escape(&suite.name);
        writeln!(out, r#"  <testsuite name="{name}" {}>"#, counts(suite.cases.iter()))?;
        suite.cases.iter().try_for_each(|case| write_case(out, &name, case))?;
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn write_case(out: &mut dyn Write, class: &str, case: &Case) -> io::Result<()> {
    let (name, file, line) = (escape(&case.name), escape(case.file.as_str()), case.line);
    let details = escape(&case.details);
    write!(out, r#"    <testcase name="{name}" classname="{class}" file="{file}" line="{line}">"#)?;
    match &case.failure {
        Some(why) => write!(out, r#"<failure message="{}">{details}</failure>"#, escape(why))?,
        None if let Some(why) = &case.skipped => {
            write!(out, r#"<skipped message="{}"/>"#, escape(why))?;
        }
        None if details.is_empty() => {}
        None => write!(out, "<system-out>{details}</system-out>")?,
    }
    writeln!(out, "</testcase>")
}

/// Escapes a string for XML text and attributes alike. A character that XML cannot hold at all is
/// shown as an escape sequence.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", character as u32)),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}
