//! `--format text`: the findings, the conditions that need attention, each module, then a count.

use std::borrow::Cow;
use std::io::{self, Write};

use annotate_snippets::renderer::Style;
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Patch, Renderer, Snippet};

use super::conditions::{self, count_list};
use super::{Finding, Place, PlacedEdit, PlacedMend, Report, counted, line_start};
use crate::base::Name;
use crate::base::columns::{MAX_LINE_WIDTH, width};
use crate::base::diagnostics::Severity;
use crate::checker::instrument::{Proof, RuntimeCost};
use crate::driver::project::Root;
use crate::front::parse::is_standard;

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
    pub detail: Detail,
}

/// What the text report shows beside the findings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Findings,
    /// The conditions that need attention, and a line for each module.
    Modules,
    /// Every condition.
    Conditions,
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
            detail: Detail::Modules,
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
        let folder = folder.filter(|_| !is_standard(file));
        folder.map_or(file, |folder| folder.relative(&self.root.absolute(file.as_str())))
    }

    pub(super) fn style(&self, style: Style) -> Style {
        if self.has_color { style } else { Style::new() }
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    report: &Report,
    display: &DisplayOptions,
) -> io::Result<()> {
    if display.detail == Detail::Conditions {
        conditions::write_tables(out, report, display)?;
    }
    write_findings(out, &report.findings, display)?;
    if display.detail == Detail::Modules {
        conditions::write_open(out, report, display)?;
        conditions::write_modules(out, report, display)?;
    }
    writeln!(out, "{}", summary(report))
}

pub fn write_findings(
    out: &mut dyn Write,
    all: &[Finding],
    display: &DisplayOptions,
) -> io::Result<()> {
    let renderer = if display.has_color { Renderer::styled() } else { Renderer::plain() };
    let renderer = renderer.term_width(MAX_LINE_WIDTH);
    for finding in all {
        let level = match finding.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let title = level.primary_title(title_of(finding)).id(finding.code.as_str());
        let related = finding.related.iter().map(|(at, label)| excerpt(at, Some(label), display));
        let help = finding.help.iter().map(|help| Level::HELP.message(printable(help)));
        let group = title.element(excerpt(&finding.place, None, display));
        let mends = finding.mends.iter().enumerate().map(|(rank, mend)| {
            let is_automatic = rank == 0 && finding.automatic_mend().is_some();
            let how = if is_automatic { " (`check --fix` does this)" } else { "" };
            let title = format!("{}{how}", printable(&mend.title));
            Level::HELP.with_name("mend").message(title)
        });
        let group = group.elements(related).elements(help).elements(mends);
        let patch = finding.mends.first().filter(|_| finding.automatic_mend().is_none());
        let patch = patch.and_then(|mend| patch_of(mend, &finding.place, display));
        let shown =
            patch.map(|patch| Level::NOTE.secondary_title("the text once mended").element(patch));
        writeln!(out, "{}\n", renderer.render(&Vec::from_iter([group].into_iter().chain(shown))))?;
    }
    Ok(())
}

/// A finding's message. If its line would be too wide, it goes on in the next after its first colon.
fn title_of(finding: &Finding) -> String {
    let message = printable(&finding.message);
    let label = format!("{}[{}]: ", finding.severity_name(), finding.code);
    if label.len() + width(&message) <= MAX_LINE_WIDTH {
        return message.into_owned();
    }
    let message = message.replacen(": ", ":\n", 1);
    match message.lines().all(|line| label.len() + width(line) <= MAX_LINE_WIDTH) {
        true => message,
        false => message.replacen(", found ", ",\nfound ", 1),
    }
}

/// The lines of one file as a mend leaves them. There are none for a mend that just replaces the
/// marked text by what its title quotes.
fn patch_of<'a>(
    mend: &'a PlacedMend,
    marked: &Place,
    display: &DisplayOptions,
) -> Option<Element<'a>> {
    let (first, last) = (&mend.edits.first()?.place, &mend.edits.last()?.place);
    let is_evident = |PlacedEdit { place, text }: &PlacedEdit| {
        place.start.line == marked.start.line && mend.title.contains(text.trim())
    };
    if first.file != last.file || mend.edits.iter().all(is_evident) {
        return None;
    }
    let text = first.text.as_str();
    let shown = line_start(text, first.bytes.start)..line_end(text, last.bytes.end);
    let patches = mend.edits.iter().map(|PlacedEdit { place, text }| {
        Patch::new(place.bytes.start - shown.start..place.bytes.end - shown.start, printable(text))
    });
    (shown.len() <= MAX_BYTES_SHOWN).then(|| {
        let source = Snippet::source(visible(&text[shown.clone()])).path(display.path(first.file));
        source.line_start(first.start.line as usize).patches(patches).into()
    })
}

fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

/// The renderer makes the one-byte controls visible, but lets the two-byte ones through.
fn visible(source: &str) -> String {
    source.replace(|c: char| c.is_control() && !c.is_ascii(), "\u{b7}")
}

/// The source lines around a place, with the place marked. The renderer gets just the lines to
/// show, since its time grows with the text that it is given.
pub(super) fn excerpt<'a>(
    place: &'a Place,
    label: Option<&'a str>,
    display: &DisplayOptions,
) -> Element<'a> {
    let text = place.text.as_str();
    let (start, mut end) = (place.bytes.start, place.bytes.end);
    if place.end.line - place.start.line >= MAX_LINES_SHOWN {
        end = line_end(text, start);
    }
    let shown = line_start(text, start)..line_end(text, end);
    let (path, line) = (display.path(place.file), place.start.line as usize);
    if shown.is_empty() || shown.len() > MAX_BYTES_SHOWN {
        return Origin::path(path).line(line).char_column(place.start.column as usize).into();
    }
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    let annotation = kind.span(start - shown.start..end - shown.start).label(label.map(printable));
    Snippet::source(visible(&text[shown])).line_start(line).path(path).annotation(annotation).into()
}

pub(super) fn summary(report: &Report) -> String {
    let verdicts = || report.conditions.iter().map(|condition| condition.verdict);
    let proved = |proof| verdicts().filter(|verdict| verdict.proof == proof).count();
    let left = |runtime| verdicts().filter(|verdict| verdict.runtime == runtime).count();
    let found = |level| report.findings.iter().filter(|found| found.severity == level).count();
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
        count_list(": ", &statuses),
        count_list("; left to run: ", &checks),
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
