//! What the analysis found, in words and as Prolog. All that is not Prolog is a comment, so the
//! whole text can be read back.

mod advice;
mod flow;
mod inferred;
mod layout;
mod misfits;
mod reasons;
mod shallow;
mod walks;

use std::cell::OnceCell;

pub use advice::{Advice, OtherModule, Sandbox, Trial, advise};
pub use inferred::inferred_assertion;

use self::flow::Flow;
use self::layout::comment;
use crate::base::ir::PredKey;
use crate::base::{CheckOptions, Name, Span};
use crate::checker::Stages;
use crate::checker::analysis::Imports;
use crate::checker::instrument::Verdict;
use crate::checker::specialize::Specializer;
use crate::checker::types::TypePrinter;
use crate::front::parse::ParsedModule;
use crate::front::resolve::{Program, Scope};

/// The most lines that one sentence lists.
const MAX_PLACES: usize = 12;

/// The module that is explained, at each of its stages.
pub struct Subject<'a> {
    parsed: &'a ParsedModule,
    program: &'a Program,
    scope: &'a Scope,
    stages: &'a Stages,
    imports: &'a dyn Imports,
    flow: OnceCell<Flow>,
}

impl<'a> Subject<'a> {
    pub fn new(
        parsed: &'a ParsedModule,
        program: &'a Program,
        scope: &'a Scope,
        stages: &'a Stages,
        imports: &'a dyn Imports,
    ) -> Subject<'a> {
        Subject { parsed, program, scope, stages, imports, flow: OnceCell::new() }
    }

    fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::of(&[self.program], self.imports))
    }

    fn has_property_named(&self, name: Name) -> bool {
        self.scope.lookup(PredKey::new(name, 1)).is_some()
    }
}

/// The text of `ciaobuild explain`, for a module or for one of its predicates.
pub fn explain(
    subject: &Subject,
    options: CheckOptions,
    advice: &Advice,
    only: Option<PredKey>,
) -> String {
    let &Subject { program, stages, imports, .. } = subject;
    let is_wanted = |key: PredKey| only.is_none_or(|only| only == key);
    let mut specializer = Specializer::new(&stages.analysis, &stages.escaping, imports);
    let shallow = shallow::ShallowTypes::of(program, stages, &mut specializer, options, &is_wanted);
    let is_taken = |name| subject.has_property_named(name);
    let mut printer = TypePrinter::new(&mut specializer.types).avoiding(&is_taken);

    let mut text = String::new();
    let mut section = |title: &str, body: String| {
        if !body.is_empty() {
            text += &format!("{}% {title}\n{body}", if text.is_empty() { "" } else { "\n" });
        }
    };
    section("Escaping terms", shallow::escaping_text(program, stages, &mut printer));
    section("Shallow properties", shallow.text(stages, &mut printer));
    let verdicts =
        stages.instrumented.verdicts.iter().filter(|verdict| is_wanted(verdict.predicate));
    let verdicts: Vec<&Verdict> = verdicts.collect();
    let mut described = Vec::new();
    let conditions =
        verdicts.iter().map(|v| reasons::condition_text(subject, v, &mut printer, &mut described));
    section("Conditions", conditions.collect());
    if advice.concerns(&verdicts) {
        section("What to change", advice.text(subject));
    }
    let keys = program.definitions.keys().copied().filter(|&key| is_wanted(key));
    let inferred =
        keys.filter_map(|key| inferred::assertion(program, &stages.analysis, key, &mut printer));
    let inferred: String = inferred.map(|assertion| assertion + "\n").collect();
    section("Inferred types", inferred + &printer.definitions());
    layout::wrapped(&text)
}

/// Names the place of a span, as in `line 7`. The file is added if it is not the module's own.
fn place(program: &Program, span: Span) -> String {
    match span.source.0 {
        0 => format!("line {}", span.line),
        index => format!("line {} of {}", span.line, program.linkage.sources[index as usize]),
    }
}

/// Names the lines of sorted spans, as in `lines 7, 9 and 12`.
fn places(program: &Program, spans: &[Span]) -> String {
    let mut names =
        Vec::from_iter(spans.iter().map(|&span| place(program, span).replacen("line ", "", 1)));
    names.dedup();
    let last = match names.len() {
        0 | 1 => return format!("line {}", names.concat()),
        count if count > MAX_PLACES => format!("{} more", names.drain(MAX_PLACES..).count()),
        count => names.remove(count - 1),
    };
    format!("lines {} and {last}", names.join(", "))
}
