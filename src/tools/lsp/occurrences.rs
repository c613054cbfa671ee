//! The places where a module's text names a predicate.
//!
//! Resolved clauses keep the span of each goal, but not of the names in it. So a name is looked
//! for in the text of its goal, and a goal that the compiler made up is dropped for lack of one.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::positions::bytes;
use crate::base::ir::{Callee, Closure, Goal, PredKey, Term};
use crate::base::{Name, Span};
use crate::driver::pipeline::Inspection;
use crate::front::parse::ModuleSource;
use crate::front::resolve::Formula;

pub struct Occurrence {
    pub callee: Callee,
    pub file: Name,
    /// The bytes of the predicate's name alone.
    pub bytes: Range<usize>,
    pub is_clause_head: bool,
}

pub fn all(module: &Inspection<'_>) -> Vec<Occurrence> {
    let mut search = OccurrenceFinder { module, taken: FxHashSet::default(), found: Vec::new() };
    let (parsed, program) = (module.parsed(), module.program());
    let imported = parsed.imports.iter().filter_map(|import| import.only.as_ref());
    for indicator in parsed.exports.iter().chain(imported).flatten() {
        search.name(indicator.key, indicator.span, false);
    }
    for assertion in parsed.assertions.iter().chain(&parsed.tests) {
        search.name(assertion.key, assertion.head_span, false);
    }
    for (&key, definition) in &program.definitions {
        for clause in &definition.clauses {
            search.name(key, clause.span, true);
            search.goal(&clause.body, clause.span);
        }
        for assertion in &definition.assertions {
            for formula in [&assertion.compat, &assertion.pre, &assertion.post] {
                search.formula(formula);
            }
        }
    }
    program.initialization.iter().for_each(|clause| search.goal(&clause.body, clause.span));
    program.points.iter().for_each(|point| search.formula(&point.formula));
    search.found.sort_by_key(|occurrence| (occurrence.file, occurrence.bytes.start));
    search.found
}

/// The occurrence under the cursor. A cursor just after a name is still on it.
pub fn at(module: &Inspection<'_>, file: Name, offset: usize) -> Option<Occurrence> {
    let touches =
        |it: &Occurrence| it.file == file && (it.bytes.start..=it.bytes.end).contains(&offset);
    all(module).into_iter().rfind(touches)
}

struct OccurrenceFinder<'a> {
    module: &'a Inspection<'a>,
    taken: FxHashSet<(Name, usize)>,
    found: Vec<Occurrence>,
}

impl OccurrenceFinder<'_> {
    fn name(&mut self, key: PredKey, span: Span, is_clause_head: bool) {
        if let Some(binding) = self.module.scope().lookup(key) {
            self.add(binding.callee, span, is_clause_head);
        }
    }

    fn formula(&mut self, formula: &Formula) {
        formula.literals().into_iter().for_each(|literal| self.goal(&literal.goal, literal.span));
    }

    fn goal(&mut self, goal: &Goal, around: Span) {
        goal.walk(&mut |goal| {
            if let Goal::Call(call) = goal {
                let span = if call.span.line > 0 { call.span } else { around };
                self.add(call.callee, span, false);
                call.args.iter().for_each(|argument| self.closures(argument, span));
            }
        });
    }

    fn closures(&mut self, term: &Term, around: Span) {
        if let Term::Closure(closure) = term
            && let Closure::Known { callee, .. } = **closure
        {
            self.add(callee, around, false);
        }
        term.children().for_each(|child| self.closures(child, around));
    }

    fn add(&mut self, callee: Callee, span: Span, is_clause_head: bool) {
        let ModuleSource { path: file, text } =
            &self.module.parsed().sources[span.source.0 as usize];
        let mut places = words(text.as_str(), span, callee.key().name);
        if let Some(bytes) = places.find(|place| self.taken.insert((*file, place.start))) {
            self.found.push(Occurrence { callee, file: *file, bytes, is_clause_head });
        }
    }
}

/// Where `name` stands in the span as a word of its own.
pub fn words(text: &str, span: Span, name: Name) -> impl Iterator<Item = Range<usize>> {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let (start, name) = (span.start as usize, name.as_str());
    let within = text.get(bytes(span)).unwrap_or_default();
    let places = within.match_indices(name).map(move |(at, _)| start + at..start + at + name.len());
    places.filter(move |place| {
        let is_inside_word =
            text[..place.start].ends_with(is_letter) || text[place.end..].starts_with(is_letter);
        !(is_inside_word && name.starts_with(is_letter))
    })
}
