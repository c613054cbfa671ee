//! What to change so that more is proved, and more checks are shallow.
//!
//! A check often stays deep until every one of its causes is gone. So all the changes that might
//! help are made at once, in a copy of the project, and then those that are not needed are taken
//! back. What is left has been seen to help, and to draw no new finding in any module.

mod assertions;
mod changes;
mod hiding;
mod inputs;
mod meta_arguments;
mod rewrites;
mod search;

use std::collections::BTreeSet;

use self::search::Search;
use super::layout::comment;
use super::{Subject, place, places};
use crate::base::diagnostics::{Diagnostic, Edit, Mend, edited};
use crate::base::{Name, Span};
use crate::checker::Stages;
use crate::checker::instrument::{RuntimeCost, Verdict};
use crate::front::parse::ParsedModule;
use crate::front::resolve::Program;

/// A copy of the project, in which the module can be edited. Each set of edits starts from the
/// module as it is written.
pub trait Sandbox {
    fn analyse(&mut self, edits: &[Edit]) -> Trial;

    /// The codes of the errors and warnings in the modules that depend on this one.
    fn client_findings(&mut self, edits: &[Edit]) -> Vec<Name>;

    /// The other modules that can exchange terms with this one, or have one of these words in their
    /// text.
    fn other_modules(&mut self, words: &[Name]) -> Vec<OtherModule>;
}

/// What becomes of the module after some edits.
pub struct Trial {
    pub program: Program,
    pub stages: Stages,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct OtherModule {
    pub parsed: ParsedModule,
    pub program: Program,
    /// Whether it depends on the module in the sandbox.
    pub is_client: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// The steps, which may help only together.
    pub steps: Vec<Step>,
    /// The conditions that the steps help, by `Verdict::span`.
    pub helped: Vec<Span>,
    /// Why a usual mend is not given, in sentences.
    pub obstacles: Vec<String>,
}

/// The mend for one cause, at all its sites.
#[derive(Clone, Debug)]
pub struct Step {
    pub mend: Mend,
    /// The cause and the mend, in sentences.
    reason: String,
    /// The directives that the mend adds, if that is all it does.
    directives: Vec<String>,
}

/// Finds advice for a module. This analyses it many times, so call it only on demand.
pub fn advise(subject: &Subject, sandbox: &mut dyn Sandbox) -> Advice {
    let open = search::open_conditions(subject.stages, &[]);
    if open.is_empty() || !subject.stages.analysis.is_complete {
        return Advice::default();
    }
    let mut obstacles = Vec::new();
    let mut changes = hiding::changes(subject, sandbox, &mut obstacles);
    changes.extend(meta_arguments::changes(subject, &mut obstacles));
    changes.extend(rewrites::changes(subject, sandbox, &mut obstacles));

    let others = sandbox.other_modules(&[]);
    let mut search = Search::new(subject, sandbox, open.clone());
    search.add_harmless(changes);
    // Which assertions are missing shows only once the functors are hidden.
    let (first, fallbacks) = assertions::changes(subject, &search.trial(), &others);
    let refused = search.add_harmless(first);
    search.add_harmless(
        fallbacks
            .into_iter()
            .filter(|it| refused.iter().any(|other| it.is_on_same_argument(other)))
            .collect(),
    );

    let Some((changes, left)) = search.fewest_changes() else {
        if obstacles.is_empty()
            && !subject.program.hidden.is_empty()
            && open.iter().any(|it| it.is_deep())
        {
            obstacles.push("No usual mend makes the deep checks shallow.".to_owned());
        }
        return Advice { obstacles, ..Advice::default() };
    };
    let spans = subject.stages.instrumented.verdicts.iter().map(|verdict| verdict.span);
    let helped: BTreeSet<Span> =
        spans.filter(|&span| open.difference(&left).any(|it| it.belongs_to(span))).collect();
    Advice {
        steps: changes::steps(subject, &changes),
        helped: helped.into_iter().collect(),
        obstacles,
    }
}

impl Advice {
    /// All the steps as one mend.
    pub fn whole(&self) -> Mend {
        let title =
            format!("Make all {} changes that `ciaobuild explain` advises", self.steps.len());
        Mend::suggested(title, changes::edits_of(&self.steps))
    }

    /// Whether the advice bears on any of these conditions.
    pub(super) fn concerns(&self, verdicts: &[&Verdict]) -> bool {
        verdicts.iter().any(|it| self.helped.contains(&it.span) || it.runtime == RuntimeCost::Deep)
    }

    pub(super) fn text(&self, subject: &Subject) -> String {
        let mut text = String::new();
        if !self.steps.is_empty() {
            let these = if self.steps.len() == 1 { "This helps" } else { "Together, these help" };
            text += &comment(&format!(
                "{these} the conditions on {}.",
                places(subject.program, &self.helped)
            ));
        }
        for step in &self.steps {
            text += &comment(&step.reason);
            match &step.directives[..] {
                [] => text.extend(mended_lines(subject, &step.mend.edits)),
                directives => text.extend(directives.iter().map(|it| format!("{it}\n"))),
            }
        }
        text + &self.obstacles.iter().map(|it| comment(it)).collect::<String>()
    }
}

/// Comments that show each line that the edits touch, as they leave it.
fn mended_lines(subject: &Subject, edits: &[Edit]) -> Vec<String> {
    let mut lines = Vec::new();
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| edit.span);
    for edits in edits.chunk_by(|a, b| (a.span.source, a.span.line) == (b.span.source, b.span.line))
    {
        let (first, last) = (edits[0].span, edits[edits.len() - 1].span);
        let text = subject.parsed.text_around(first);
        let start = text[..first.start as usize].rfind('\n').map_or(0, |newline| newline + 1);
        let rest = text[last.end as usize..].split('\n').next().unwrap_or_default();
        let mended = edited(&text[..last.end as usize + rest.len()], edits);
        let label = format!("{}:", place(subject.program, first));
        let labels =
            std::iter::once(label.clone()).chain(std::iter::repeat(" ".repeat(label.len())));
        for (label, line) in labels.zip(mended[start..].lines()) {
            lines.push(comment(&format!("    {label} {}", line.trim().replace('\t', " "))));
        }
    }
    lines
}
