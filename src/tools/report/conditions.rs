//! The conditions in the text report: in full, or as those that need attention and a line for each
//! module.

use std::io::{self, Write};

use annotate_snippets::renderer::{AnsiColor, Style};
use rustc_hash::FxHashMap;

use super::text::{DisplayOptions, printable};
use super::{Condition, Finding, Report, counted, is_unproved};
use crate::base::Name;
use crate::base::diagnostics::Severity;
use crate::checker::instrument::{Proof, RuntimeCost};

/// The most conditions that are listed as needing attention.
const MAX_LISTED: usize = 20;
/// With more modules than this that have nothing to report, they share one line.
const MAX_BLANK_MODULES: usize = 20;
/// A longer name does not widen its column.
const MAX_COLUMN_WIDTH: usize = 48;

/// Writes a table of all the conditions of each file.
pub fn write_tables(
    out: &mut dyn Write,
    report: &Report,
    display: &DisplayOptions,
) -> io::Result<()> {
    let bold = display.style(Style::new().bold());
    for table in report.conditions.chunk_by(|a, b| (a.module, a.file) == (b.module, b.file)) {
        writeln!(out, "{bold}{}{bold:#}", display.path(table[0].file))?;
        let rows = table.iter().map(|row| (format!("{:6}", row.verdict.span.line), row));
        write_rows(out, &Vec::from_iter(rows), display)?;
        writeln!(out)?;
    }
    Ok(())
}

/// Lists the conditions that are false, walked each time or not proved, the worst first.
pub fn write_open(
    out: &mut dyn Write,
    report: &Report,
    display: &DisplayOptions,
) -> io::Result<()> {
    let rank = |Condition { verdict, .. }: &Condition| match verdict.proof {
        Proof::False => Some(0),
        _ if verdict.walk.is_some() => Some(1),
        _ => (is_unproved(verdict) && verdict.runtime != RuntimeCost::None).then_some(2),
    };
    let mut open: Vec<&Condition> =
        report.conditions.iter().filter(|it| rank(it).is_some()).collect();
    if open.is_empty() {
        return Ok(());
    }
    open.sort_by_key(|condition| rank(condition));
    let bold = display.style(Style::new().bold());
    writeln!(
        out,
        "{bold}Not proved, or walked each time{bold:#} (`ciaobuild explain FILE` says why):"
    )?;
    let place = |row: &Condition| format!("  {}:{}", display.path(row.file), row.verdict.span.line);
    let rows = open.iter().take(MAX_LISTED).map(|&row| (place(row), row));
    write_rows(out, &Vec::from_iter(rows), display)?;
    if open.len() > MAX_LISTED {
        writeln!(out, "  and {} more, which `--verbose` lists", open.len() - MAX_LISTED)?;
    }
    writeln!(out)
}

/// Writes conditions in columns, each after the text that says where it is.
fn write_rows(
    out: &mut dyn Write,
    rows: &[(String, &Condition)],
    display: &DisplayOptions,
) -> io::Result<()> {
    let name = |row: &Condition| printable(&row.verdict.predicate.to_string()).replace('\n', "\\n");
    let names: Vec<String> = rows.iter().map(|(_, row)| name(row)).collect();
    let (place_width, width) = (column_width(rows.iter().map(|row| &row.0)), column_width(&names));
    for ((place, condition), name) in rows.iter().zip(names) {
        let verdict = condition.verdict;
        let color = match (verdict.proof, verdict.runtime) {
            (Proof::False, _) => AnsiColor::Red,
            _ if verdict.walk.is_some() => AnsiColor::Yellow,
            (Proof::Checked, _) => AnsiColor::Green,
            _ => AnsiColor::Cyan,
        };
        let style = display.style(color.on_default());
        let (kind, status) = (verdict.kind.as_str(), condition.status());
        write!(out, "{place:place_width$}  {name:width$}  {kind:7}  {style}")?;
        match verdict.runtime {
            RuntimeCost::None => writeln!(out, "{status}{style:#}")?,
            _ => writeln!(out, "{status:7}  {}{style:#}", verdict.cost_name())?,
        }
    }
    Ok(())
}

fn column_width<'a>(cells: impl IntoIterator<Item = &'a String>) -> usize {
    cells.into_iter().map(|cell| cell.chars().count()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
}

/// Writes a line for each module, which counts its conditions and the findings in its own file.
pub fn write_modules(
    out: &mut dyn Write,
    report: &Report,
    display: &DisplayOptions,
) -> io::Result<()> {
    let conditions = report.conditions.chunk_by(|a, b| a.module == b.module);
    let conditions: FxHashMap<Name, &[Condition]> =
        conditions.map(|it| (it[0].module.path(), it)).collect();
    let findings = report.findings.chunk_by(|a, b| a.place.file == b.place.file);
    let findings: FxHashMap<Name, &[Finding]> = findings.map(|it| (it[0].place.file, it)).collect();
    let mut listed: Vec<Name> = report.modules.iter().map(|module| module.path()).collect();
    let has_counts = |path: &Name| conditions.contains_key(path) || findings.contains_key(path);
    if listed.iter().filter(|path| !has_counts(path)).count() > MAX_BLANK_MODULES {
        listed.retain(has_counts);
    }
    let paths: Vec<String> = listed.iter().map(|&path| display.path(path)).collect();
    let width = column_width(&paths);
    for (file, path) in listed.iter().zip(paths) {
        let conditions = conditions.get(file).copied().unwrap_or_default();
        let findings = findings.get(file).copied().unwrap_or_default();
        writeln!(out, "{path:width$}  {}", module_counts(conditions, findings))?;
    }
    match report.modules.len() - listed.len() {
        0 if listed.is_empty() => Ok(()),
        0 => writeln!(out),
        blank => writeln!(out, "{blank} modules have no conditions and no findings\n"),
    }
}

/// The counts of one module, in which each condition appears once: by its check, if one is left.
fn module_counts(conditions: &[Condition], findings: &[Finding]) -> String {
    let word = |Condition { verdict, .. }: &Condition| match (verdict.proof, verdict.runtime) {
        (Proof::False, _) => "false",
        (Proof::Checked, RuntimeCost::None) => "proved",
        (Proof::Trust, RuntimeCost::None) => "trusted",
        (Proof::Check, RuntimeCost::None) => "not checked",
        (_, RuntimeCost::Shallow) => "shallow",
        _ if verdict.is_remembered() => "remembered",
        (_, RuntimeCost::Deep) => "walked",
    };
    let words = ["proved", "trusted", "not checked", "shallow", "remembered", "walked", "false"];
    let counts = words.map(|it| (conditions.iter().filter(|row| word(row) == it).count(), it));
    let mut text = match conditions.len() {
        0 => "no conditions".to_owned(),
        total => counted(total, "condition") + &count_list(": ", &counts),
    };
    let levels = [(Severity::Error, "error"), (Severity::Warning, "warning")];
    for (level, noun) in levels {
        let count = findings.iter().filter(|found| found.severity == level).count();
        text.extend((count > 0).then(|| format!("; {}", counted(count, noun))));
    }
    text
}

/// The counts that are not zero, after `prefix`. It is empty if there are none.
pub fn count_list(prefix: &str, counts: &[(usize, &str)]) -> String {
    let present = counts.iter().filter(|(count, _)| *count > 0);
    let parts: Vec<_> = present.map(|(count, word)| format!("{count} {word}")).collect();
    if parts.is_empty() { String::new() } else { format!("{prefix}{}", parts.join(", ")) }
}
