//! The results as text, JSON and JUnit XML.

use std::io::{self, Write};

use annotate_snippets::renderer::{AnsiColor, Style};
use serde_json::json;

use super::results::{Results, TestOrigin, TestResult, TestStatus};
use crate::tools::report::{
    DisplayOptions, JsonFinding, counted, junit, printable, write_findings,
};

/// A report shows no more of what a test wrote than its last lines.
const OUTPUT_LINES: usize = 20;

/// Writes one module's results, a line for each test.
pub fn write_table(
    out: &mut dyn Write,
    tests: &[TestResult],
    display: &DisplayOptions,
) -> io::Result<()> {
    for table in tests.chunk_by(|a, b| a.file == b.file) {
        let name = |test: &TestResult| one_line(&test.predicate.to_string());
        let width = table.iter().map(|test| name(test).chars().count()).max().unwrap_or(0).min(40);
        let bold = styled(display, Style::new().bold());
        writeln!(out, "{bold}{}{bold:#}", display.path(table[0].file))?;
        for test in table {
            let remark = match &test.origin {
                _ if test.verdict.status == TestStatus::Skipped => test.verdict.headline().into(),
                TestOrigin::Written { comment } => comment.as_deref().unwrap_or_default().into(),
                TestOrigin::Generated { calls } => counted(*calls as usize, "generated call"),
            };
            let (line, status) = (test.line, test.verdict.status.as_str());
            let style = styled(display, color(test.verdict.status));
            write!(out, "{line:6}  {:width$}  {style}", name(test))?;
            match remark.is_empty() {
                true => writeln!(out, "{status}{style:#}")?,
                false => writeln!(out, "{status:7}{style:#}  {}", one_line(&remark))?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes what follows the tables: each error, warning and failure in full, then the counts.
pub fn write_problems(
    out: &mut dyn Write,
    results: &Results,
    display: &DisplayOptions,
) -> io::Result<()> {
    write_findings(out, &results.errors, display)?;
    for test in results.tests.iter().filter(|test| test.verdict.status >= TestStatus::Warning) {
        let (status, path) = (test.verdict.status, display.path(test.file));
        let style = styled(display, color(status).bold());
        let name = one_line(&test.predicate.to_string());
        writeln!(out, "{style}{}{style:#}: {name} at {path}:{}", status.as_str(), test.line)?;
        details(test, results)
            .lines()
            .try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
        writeln!(out)?;
    }
    let counts = [
        (TestStatus::Passed, "passed"),
        (TestStatus::Warning, "passed with a warning"),
        (TestStatus::Skipped, "skipped"),
        (TestStatus::Failed, "failed"),
    ];
    let counts = counts.map(|(status, words)| (results.count(status), words));
    let present = counts.iter().filter(|(count, _)| *count > 0);
    let parts: Vec<String> = present.map(|(count, words)| format!("{count} {words}")).collect();
    let colon = if parts.is_empty() { "" } else { ": " };
    write!(out, "{}{colon}{}.", counted(results.tests.len(), "test"), parts.join(", "))?;
    if !results.errors.is_empty() {
        write!(out, " {} kept modules from being tested.", counted(results.errors.len(), "error"))?;
    }
    results.seed.iter().try_for_each(|seed| write!(out, " Seed {seed}."))?;
    writeln!(out)
}

/// Writes the results as one JSON document on one line.
pub fn write_json(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let tests = results.tests.iter().map(|test| {
        let (kind, comment, calls) = match &test.origin {
            TestOrigin::Written { comment } => ("test", comment.as_deref(), None),
            TestOrigin::Generated { calls } => ("generated", None, Some(calls)),
        };
        let verdict = &test.verdict;
        json!({
            "module": test.module,
            "predicate": test.predicate.to_string(),
            "kind": kind,
            "status": verdict.status,
            "file": test.file,
            "line": test.line,
            "comment": comment,
            "calls": calls,
            "message": (verdict.status != TestStatus::Passed).then_some(&verdict.message),
            "goal": verdict.goal,
            "output": verdict.output,
        })
    });
    let diagnostics = results.errors.iter().map(JsonFinding::from);
    let document = json!({
        "version": 1,
        "seed": results.seed,
        "strict": results.is_strict,
        "summary": {
            "total": results.tests.len(),
            "passed": results.count(TestStatus::Passed),
            "warning": results.count(TestStatus::Warning),
            "skipped": results.count(TestStatus::Skipped),
            "failed": results.count(TestStatus::Failed),
        },
        "tests": tests.collect::<Vec<_>>(),
        "diagnostics": diagnostics.collect::<Vec<_>>(),
    });
    writeln!(out, "{document}")
}

/// Writes the results as JUnit XML, with a suite for each file.
pub fn write_junit(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let tests = results.tests.iter().map(|test| {
        let (predicate, line, verdict) = (test.predicate, test.line, &test.verdict);
        let reason_if = |status| (verdict.status == status).then(|| verdict.headline().into());
        junit::Case {
            name: match &test.origin {
                TestOrigin::Written { comment: None } => format!("{predicate} (line {line})"),
                TestOrigin::Written { comment: Some(text) } => {
                    format!("{predicate} (line {line}): {text}")
                }
                TestOrigin::Generated { .. } => format!("{predicate} (generated)"),
            },
            file: test.file,
            line,
            failure: reason_if(TestStatus::Failed),
            skipped: reason_if(TestStatus::Skipped),
            details: details(test, results),
        }
    });
    let errors = results.errors.iter().map(junit::Case::of_finding);
    junit::write(out, &junit::by_file(tests.chain(errors)))
}

fn details(test: &TestResult, results: &Results) -> String {
    let verdict = &test.verdict;
    let mut lines: Vec<String> = verdict.message.lines().map(String::from).collect();
    lines.extend(verdict.goal.iter().map(|goal| format!("  goal:      {goal}")));
    if matches!(test.origin, TestOrigin::Generated { .. }) && verdict.status >= TestStatus::Warning
    {
        lines.extend(results.seed.map(|seed| format!("  seed:      {seed}")));
    }
    let skipped = verdict.output.lines().count().saturating_sub(OUTPUT_LINES);
    for (index, line) in verdict.output.lines().skip(skipped).enumerate() {
        lines.push(format!("  {:10} {line}", if index == 0 { "output:" } else { "" }));
    }
    lines.join("\n")
}

fn one_line(text: &str) -> String {
    printable(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn color(status: TestStatus) -> Style {
    let color = match status {
        TestStatus::Passed => AnsiColor::Green,
        TestStatus::Skipped => AnsiColor::Cyan,
        TestStatus::Warning => AnsiColor::Yellow,
        TestStatus::Failed => AnsiColor::Red,
    };
    color.on_default()
}

fn styled(display: &DisplayOptions, style: Style) -> Style {
    if display.has_color { style } else { Style::new() }
}
