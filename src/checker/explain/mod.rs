//! What the analysis found, in words and as Prolog. All that is not Prolog is a comment, so the
//! whole text can be read back.

mod inferred;
mod mend;
mod reasons;
mod shallow;
mod walks;

pub use inferred::inferred_assertion;
pub use mend::{Mend, mends};

use crate::base::ir::PredKey;
use crate::base::{CheckOptions, Span};
use crate::checker::Stages;
use crate::checker::analysis::Imports;
use crate::checker::instrument::Verdict;
use crate::checker::specialize::Specializer;
use crate::checker::types::TypePrinter;
use crate::front::resolve::Program;

/// The text of `ciaobuild explain`, for a module or for one of its predicates.
pub fn explain(
    program: &Program,
    imports: &dyn Imports,
    options: CheckOptions,
    only: Option<PredKey>,
) -> String {
    let stages = Stages::of(program, imports, options);
    let is_wanted = |key: PredKey| only.is_none_or(|only| only == key);
    let mut specializer = Specializer::new(&stages.analysis, &stages.escaping, imports);
    let shallow =
        shallow::ShallowTypes::of(program, &stages, &mut specializer, options, &is_wanted);
    let mut printer = TypePrinter::new(&mut specializer.types, "rt");

    let mut text = String::new();
    let mut section = |title: &str, body: String| {
        if !body.is_empty() {
            text += &format!("{}% {title}\n{body}", if text.is_empty() { "" } else { "\n" });
        }
    };
    section("Escaping terms", shallow::escaping_text(program, &stages, &mut printer));
    section("Shallow properties", shallow.text(&stages, &mut printer));
    let verdicts =
        stages.instrumented.verdicts.iter().filter(|verdict| is_wanted(verdict.predicate));
    let verdicts: Vec<&Verdict> = verdicts.collect();
    let conditions =
        verdicts.iter().map(|v| reasons::condition_text(program, &stages, v, &mut printer));
    section("Conditions", conditions.collect());
    let mends = mends(program, imports, options).into_iter().filter(|mend| {
        is_wanted(mend.predicate) || verdicts.iter().any(|v| mend.mends.contains(&v.span))
    });
    section("Assertions that would help", mends.map(|mend| mend.explained(program)).collect());
    let keys = program.definitions.keys().copied().filter(|&key| is_wanted(key));
    let inferred =
        keys.filter_map(|key| inferred::assertion(program, &stages.analysis, key, &mut printer));
    let inferred: String = inferred.map(|assertion| assertion + "\n").collect();
    section("Inferred types", inferred + &printer.definitions());
    text
}

/// Names the place of a span, as in `line 7`. The file is added if it is not the module's own.
fn place(program: &Program, span: Span) -> String {
    match span.source.0 {
        0 => format!("line {}", span.line),
        index => format!("line {} of {}", span.line, program.linkage.sources[index as usize]),
    }
}

/// Makes one line of Prolog comment. Control characters are escaped, so a name cannot end it.
fn comment(text: &str) -> String {
    let escaped = text.chars().map(|c| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    });
    format!("% {}\n", escaped.collect::<String>())
}
