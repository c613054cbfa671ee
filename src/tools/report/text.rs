//! `--format text`: a table of conditions for each file, then the findings, then a count.

use std::borrow::Cow;
use std::io::{self, Write};

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};

use super::{Condition, Finding, Place, Report, counted, line_start};
use crate::base::diagnostics::Severity;
use crate::base::{ModuleId, Name};
use crate::checker::instrument::{Proof, RuntimeCost};
use crate::driver::project::Root;

/// A span over more lines than this is shown by its first line alone.
const MAX_LINES_SHOWN: u32 = 12;
/// An excerpt of more bytes than this is left out, and only its position is shown.
const MAX_BYTES_SHOWN: usize = 4096;

/// How a report is shown.
pub struct DisplayOptions {
    root: Root,
    /// The current folder, if it lies in the project or around it.
    here: Option<Root>,
    repository: Option<Root>,
    pub has_color: bool,
    pub lists_conditions: bool,
}

impl DisplayOptions {
    pub fn new(root: &Root, has_color: bool) -> DisplayOptions {
        let here = std::env::current_dir().ok();
        let here =
            here.filter(|here| here.starts_with(root.path()) || root.path().starts_with(here));
        let repository = root.path().ancestors().find(|folder| folder.join(".git").exists());
        DisplayOptions {
            root: root.clone(),
            here: here.map(Root::new),
            repository: repository.map(|folder| Root::new(folder.to_owned())),
            has_color,
            lists_conditions: true,
        }
    }

    /// A file's path from the top of the git repository, if there is one. CI services match paths
    /// against the checkout, which may hold the project in a subfolder.
    pub(super) fn in_repository(&self, file: Name) -> Name {
        self.seen_from(self.repository.as_ref(), file)
    }

    /// A path that the user's terminal and editor can open.
    pub fn path(&self, file: Name) -> String {
        printable(self.seen_from(self.here.as_ref(), file).as_str()).replace('\n', "\\n")
    }

    fn seen_from(&self, folder: Option<&Root>, file: Name) -> Name {
        let folder = folder.filter(|_| !file.as_str().starts_with(ModuleId::EMBEDDED));
        folder.map_or(file, |folder| folder.relative(&self.root.absolute(file.as_str())))
    }

    fn style(&self, style: Style) -> Style {
        if self.has_color { style } else { Style::new() }
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    report: &Report,
    display: &DisplayOptions,
) -> io::Result<()> {
    if display.lists_conditions {
        for table in report.conditions.chunk_by(|a, b| (a.module, a.file) == (b.module, b.file)) {
            write_conditions(out, table, display)?;
        }
    }
    write_findings(out, &report.findings, display)?;
    writeln!(out, "{}", summary(report))
}

fn write_conditions(
    out: &mut dyn Write,
    table: &[Condition],
    display: &DisplayOptions,
) -> io::Result<()> {
    let names: Vec<String> = table
        .iter()
        .map(|row| printable(&row.verdict.predicate.to_string()).replace('\n', "\\n"))
        .collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    let bold = display.style(Style::new().bold());
    writeln!(out, "{bold}{}{bold:#}", display.path(table[0].file))?;
    for (condition, name) in table.iter().zip(names) {
        let verdict = condition.verdict;
        let color = match (verdict.proof, verdict.runtime) {
            (Proof::False, _) => AnsiColor::Red,
            _ if verdict.walk.is_some() => AnsiColor::Yellow,
            (Proof::Checked, _) => AnsiColor::Green,
            _ => AnsiColor::Cyan,
        };
        let style = display.style(color.on_default());
        let (line, kind, status) = (verdict.span.line, verdict.kind.as_str(), condition.status());
        write!(out, "{line:6}  {name:width$}  {kind:7}  {style}")?;
        match verdict.runtime {
            RuntimeCost::None => writeln!(out, "{status}{style:#}")?,
            _ => writeln!(out, "{status:7}  {}{style:#}", verdict.cost_name())?,
        }
    }
    writeln!(out)
}

pub fn write_findings(
    out: &mut dyn Write,
    all: &[Finding],
    display: &DisplayOptions,
) -> io::Result<()> {
    let renderer = if display.has_color { Renderer::styled() } else { Renderer::plain() };
    for finding in all {
        let level = match finding.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let title = level.primary_title(printable(&finding.message)).id(finding.code.as_str());
        let related = finding.related.iter().map(|(at, label)| excerpt(at, Some(label), display));
        let help = finding.help.iter().map(|help| Level::HELP.message(printable(help)));
        let group = title.element(excerpt(&finding.place, None, display));
        writeln!(out, "{}\n", renderer.render(&[group.elements(related).elements(help)]))?;
    }
    Ok(())
}

/// The source lines around a place, with the place marked. The renderer gets just the lines to
/// show, since its time grows with the text that it is given.
fn excerpt<'a>(place: &'a Place, label: Option<&'a str>, display: &DisplayOptions) -> Element<'a> {
    let text = place.text.as_str();
    let line_end = |offset: usize| text[offset..].find('\n').map_or(text.len(), |n| offset + n);
    let (start, mut end) = (place.bytes.start, place.bytes.end);
    if place.end.line - place.start.line >= MAX_LINES_SHOWN {
        end = line_end(start);
    }
    let shown = line_start(text, start)..line_end(end);
    let (path, line) = (display.path(place.file), place.start.line as usize);
    if shown.is_empty() || shown.len() > MAX_BYTES_SHOWN {
        return Origin::path(path).line(line).char_column(place.start.column as usize).into();
    }
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    let annotation = kind.span(start - shown.start..end - shown.start).label(label.map(printable));
    // The renderer makes the one-byte controls visible, but lets the two-byte ones through.
    let source = text[shown].replace(|c: char| c.is_control() && !c.is_ascii(), "\u{b7}");
    Snippet::source(source).line_start(line).path(path).annotation(annotation).into()
}

pub(super) fn summary(report: &Report) -> String {
    let verdicts = || report.conditions.iter().map(|condition| condition.verdict);
    let proved = |proof| verdicts().filter(|verdict| verdict.proof == proof).count();
    let left = |runtime| verdicts().filter(|verdict| verdict.runtime == runtime).count();
    let found = |level| report.findings.iter().filter(|found| found.severity == level).count();
    let list = |prefix: &str, counts: &[(usize, &str)]| {
        let present = counts.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> = present.map(|(count, word)| format!("{count} {word}")).collect();
        if parts.is_empty() { String::new() } else { format!("{prefix}{}", parts.join(", ")) }
    };
    let statuses = [
        (proved(Proof::Checked), "checked"),
        (proved(Proof::Check), "check"),
        (proved(Proof::Trust), "trust"),
        (proved(Proof::False), "false"),
    ];
    let walked = verdicts().filter(|verdict| verdict.walk.is_some()).count();
    let checks = [
        (left(RuntimeCost::Shallow), "shallow"),
        (left(RuntimeCost::Deep) - walked, "deep and remembered"),
        (walked, "deep and walked"),
    ];
    format!(
        "{}, {}{}{}. {}, {}.",
        counted(report.modules.len(), "module"),
        counted(report.conditions.len(), "condition"),
        list(": ", &statuses),
        list("; left to run: ", &checks),
        counted(found(Severity::Error), "error"),
        counted(found(Severity::Warning), "warning"),
    )
}

/// A user's text with its control characters escaped, so that a terminal does not obey them.
/// Newlines and tabs stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_control_code =
        |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    if !text.contains(is_control_code) {
        return text.into();
    }
    let shown =
        |c: char| if is_control_code(c) { c.escape_default().collect() } else { String::from(c) };
    text.chars().map(shown).collect()
}
