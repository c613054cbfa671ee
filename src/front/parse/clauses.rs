//! Adds a clause to its predicate, once grammar rules and functions are expanded.

use super::dcg;
use super::loader::Loader;
use super::module::{ClauseText, FileKind, PredicateText};
use super::rules::INVALID_CLAUSE;
use super::singletons::singletons;
use super::terms::{as_atom, is_control_construct, key_of, list_as_goal, view};
use crate::base::diagnostics::{Diagnostic, Edit};
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, AstKind, Sentence};
use crate::base::{Name, Span};

impl Loader<'_> {
    pub fn clause(&mut self, sentence: Sentence) {
        if self.drop_if_split_rule(&sentence.term) {
            return;
        }
        self.report_singletons(&sentence);
        let Sentence { mut term, mut var_names } = sentence;
        if let Some(("-->", [head, body])) = view(&term) {
            match dcg::rule(head, body, &mut var_names) {
                Ok(clause) => term = clause,
                Err(diagnostic) => return self.drop_clause(key_of(head), diagnostic),
            }
        }
        if !self.module.features.fsyntax {
            return self.add_clause(term, var_names);
        }
        for clause in self.functions.clauses(&term, &mut var_names) {
            self.add_clause(clause, var_names.clone());
        }
    }

    fn add_clause(&mut self, clause: Ast, var_names: Vec<Name>) {
        let (mut head, body) = match split(clause, ":-") {
            Ok([head, body]) => (head, Some(Box::new(body))),
            Err(fact) => (fact, None),
        };
        match split(head, ":") {
            Ok([module, plain]) if self.may_define_in(&module, &plain) => head = plain,
            Ok([module, plain]) => {
                let diagnostic = INVALID_CLAUSE
                    .at(module.span, "a clause cannot be added to another module")
                    .with_help("a `multifile` predicate takes clauses from several modules");
                return self.drop_clause(key_of(&plain), diagnostic);
            }
            Err(plain) => head = plain,
        }
        if body.is_some()
            && let Some(cell) = list_as_goal(&head)
        {
            head = cell;
        }
        let key = match definable(&head) {
            Ok(key) => key,
            Err(diagnostic) => {
                let is_goals = body.is_none() && matches!(view(&head), Some((",", [_, _])));
                let edit = is_goals
                    .then(|| self.full_stop_before(head.span))
                    .flatten()
                    .map(|it| Edit::replace(it, ","));
                return self.drop_clause(
                    None,
                    diagnostic
                        .with_suggestion("Replace the full stop before it with a comma", edit),
                );
            }
        };
        let span = head.span;
        let clause = ClauseText { head, body, var_names };
        self.bulk.note(&clause);
        let predicate = self.declare(key, span);
        let is_first = predicate.clauses.is_empty();
        if is_first {
            predicate.span = span;
        }
        predicate.clauses.push(clause);
        self.continue_predicate(key, span, is_first);
    }

    /// Notes that a clause of `key` was read, and remembers it if it is discontiguous.
    pub fn continue_predicate(&mut self, key: PredKey, span: Span, is_first: bool) {
        let is_apart =
            self.current.replace(key) != Some(key) && self.read_flags.warns_of_discontiguous;
        if is_apart && !is_first {
            self.first_discontiguous.entry(key).or_insert(span);
        }
    }

    /// The full stop before a sentence, unless a comment lies between them.
    fn full_stop_before(&self, sentence: Span) -> Option<Span> {
        let before = &self.module.text_around(sentence)[..sentence.start as usize];
        let clause = before.trim_end().strip_suffix('.')?;
        let line = sentence.line - before[clause.len()..].matches('\n').count() as u32;
        let stop =
            Span { start: clause.len() as u32, end: clause.len() as u32 + 1, line, ..sentence };
        Some(stop).filter(|_| !clause.rsplit('\n').next().is_some_and(|last| last.contains('%')))
    }

    fn may_define_in(&self, module: &Ast, head: &Ast) -> bool {
        let predicate = key_of(head).and_then(|key| self.module.predicates.get(&key));
        let is_multifile = predicate.is_some_and(|predicate| predicate.multifile);
        as_atom(module).is_some_and(|name| name == self.module.id.name() || is_multifile)
    }

    fn drop_clause(&mut self, key: Option<PredKey>, diagnostic: Diagnostic) {
        self.module.gaps.has_lost_text = true;
        self.module.gaps.lost_names.extend(key.map(|key| key.name));
        self.report_unless_opaque(diagnostic);
    }

    /// Makes the predicate one of the module's own, if it is not yet.
    pub fn declare(&mut self, key: PredKey, span: Span) -> &mut PredicateText {
        self.module.predicates.entry(key).or_insert_with(|| PredicateText {
            clauses: Vec::new(),
            rows: Vec::new(),
            dynamic: false,
            multifile: false,
            span,
            meta: None,
        })
    }

    fn report_singletons(&mut self, sentence: &Sentence) {
        self.module.allows_singletons |= !self.read_flags.warns_of_singletons;
        let is_wanted =
            self.read_flags.warns_of_singletons && self.module.kind != FileKind::Package;
        if is_wanted && !sentence.var_names.is_empty() {
            singletons(sentence).into_iter().for_each(|found| self.report_unless_opaque(found));
        }
    }
}

/// Takes apart a term `Left operator Right`. Any other term comes back as the error.
fn split(ast: Ast, operator: &str) -> Result<[Ast; 2], Ast> {
    match ast.kind {
        AstKind::Compound(name, args) if name == operator => {
            match <Box<[Ast; 2]>>::try_from(args) {
                Ok(operands) => Ok(*operands),
                Err(args) => Err(Ast { kind: AstKind::Compound(name, args), span: ast.span }),
            }
        }
        _ => Err(ast),
    }
}

fn definable(head: &Ast) -> Result<PredKey, Diagnostic> {
    let Some(key) = key_of(head) else {
        let message = "the head of a clause must be an atom or a compound term";
        return Err(INVALID_CLAUSE.at(head.span, message));
    };
    if !is_control_construct(key) && !matches!(key.parts(), (":-", 1 | 2) | (":", 2)) {
        return Ok(key);
    }
    let message = format!("`{}` is a control construct, and cannot be defined", key.name);
    let diagnostic = INVALID_CLAUSE.at(head.span, message);
    Err(match key.name.as_str() {
        "," => diagnostic.with_help("is there a full stop before it, where a comma was meant?"),
        _ => diagnostic,
    })
}
