//! Resolves each predicate and initialization goal, and puts the program together.

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Resolved;
use super::advice::{functors_in_terms, with_item_mends};
use super::meta_heads::{unbound_arguments, with_sealed_goals};
use super::program::{Definition, Program};
use super::resolver::Resolver;
use super::rules::UNUSED_HIDE;
use crate::base::ir::{Clause, Goal, MetaArg, Piece, PredKey, Rows, Symbol, Term};
use crate::base::object::Traits;
use crate::base::syntax::{Ast, Sentence};
use crate::base::{Name, Span};
use crate::front::interface::Binding;
use crate::front::parse::terms::{as_var, children};
use crate::front::parse::{AddedArgument, ClauseText, PredicateText};

impl Resolver<'_> {
    pub fn finish(mut self) -> Resolved {
        let parsed = self.parsed;
        let mut definitions = self.definitions();
        let initialization = self.initialization_goals();
        definitions.extend(std::mem::take(&mut self.auxiliaries));
        self.report_late_calls();
        self.report_unused_hides();

        let hidden = parsed.hidden.iter().map(|item| Symbol {
            arity: item.key.arity,
            name: item.key.name,
            owner: Some(parsed.id),
        });
        let program = Program {
            linkage: self.linkage,
            hidden: hidden.collect(),
            definitions,
            initialization,
            points: self.points,
            incomplete: parsed.gaps.is_opaque || parsed.gaps.has_lost_text,
        };
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        self.diagnostics.dedup();
        Resolved { program, scope: self.scope, diagnostics: self.diagnostics }
    }

    /// The predicates of the text, with their clauses and assertions.
    pub fn definitions(&mut self) -> IndexMap<PredKey, Definition> {
        let parsed = self.parsed;
        let mut definitions = IndexMap::with_capacity(parsed.predicates.len());
        for (&key, predicate) in &parsed.predicates {
            definitions.insert(key, self.declared(key, predicate));
        }
        for export in &self.undefined_exports {
            let traits = Traits { missing: true, ..Traits::default() };
            definitions.insert(export.key, Definition::empty(traits, export.span));
        }
        self.attach_assertions(&mut definitions);
        self.unbound_arguments = unbound_arguments(&definitions);
        self.called_arguments = self.called_arguments(&definitions);
        for (&key, predicate) in &parsed.predicates {
            let definition = &mut definitions[&key];
            let is_property = definition.property.is_some();
            (definition.clauses, definition.var_names) = self.clauses(key, predicate, is_property);
        }
        definitions
    }

    pub fn initialization_goals(&mut self) -> Vec<Clause> {
        self.parsed.initialization.iter().map(|goal| self.initialization(goal)).collect()
    }

    /// The definition, without its clauses and assertions.
    fn declared(&self, key: PredKey, predicate: &PredicateText) -> Definition {
        let binding = &self.scope.own[&key];
        let has_clauses = !predicate.clauses.is_empty() || !binding.added.is_empty();
        let traits = Traits {
            dynamic: predicate.dynamic,
            multifile: predicate.multifile,
            missing: !has_clauses && !predicate.dynamic && !predicate.multifile,
            auxiliary: false,
            asks_caller: binding.added.iter().any(|&(_, added)| added == AddedArgument::Module),
            meta: binding.declared_meta().map(Box::from),
        };
        Definition::empty(traits, predicate.span)
    }

    fn clauses(
        &mut self,
        key: PredKey,
        predicate: &PredicateText,
        is_property: bool,
    ) -> (Vec<Clause>, Vec<Vec<Name>>) {
        let binding = self.scope.own[&key].clone();
        if !binding.added.is_empty() {
            let (clause, names) = self.forwarding_clause(key, &binding, predicate.span);
            return (vec![clause], vec![names]);
        }
        let count = predicate.clauses.len() + predicate.rows.len();
        let mut all = (Vec::with_capacity(count), Vec::with_capacity(count));
        let outputs = self.possible_outputs(&binding);
        let mut bulk = predicate.rows.iter().peekable();
        for (done, clause) in (1..).zip(&predicate.clauses) {
            all.extend([self.clause(clause, &binding, &outputs)]);
            while let Some((_, rows)) = bulk.next_if(|(after, _)| *after == done) {
                // Rows are unpacked for a property, since types are read from ordinary clauses, and
                // where they need closures or hidden symbols, which rows cannot hold.
                let kinds = binding.declared_meta().unwrap_or_default();
                if is_property || !kinds.is_empty() || self.hides_any_of(rows) {
                    let facts = rows.facts(|name, arity| self.symbol(name, arity));
                    all.extend(facts.map(|fact| (with_sealed_goals(fact, kinds), Vec::new())));
                } else {
                    all.extend([self.rows_clause(key, rows)]);
                }
            }
        }
        all
    }

    fn hides_any_of(&self, rows: &Rows) -> bool {
        let hidden: FxHashSet<_> = self.hidden.keys().map(|key| key.parts()).collect();
        let (mut reader, mut is_found) = (rows.reader(), false);
        let mut look = |piece| {
            is_found |= matches!(piece, Piece::App(name, n) if hidden.contains(&(name, n as u32)));
        };
        while !hidden.is_empty() && reader.visit(&mut look).is_some() {}
        is_found
    }

    fn rows_clause(&mut self, key: PredKey, rows: &Arc<Rows>) -> (Clause, Vec<Name>) {
        self.begin(key, &[], []);
        let args: Vec<Term> = (0..key.arity).map(|_| self.fresh_var()).collect();
        let body = Goal::Rows { args: args.as_slice().into(), rows: rows.clone() };
        self.end_clause(args, body, rows.reader().visit(drop).unwrap_or_default())
    }

    /// Resolves one clause. `outputs` are the positions of the meta-arguments that the clause sees
    /// unbound if the caller left them so.
    fn clause(
        &mut self,
        text: &ClauseText,
        binding: &Binding,
        outputs: &[usize],
    ) -> (Clause, Vec<Name>) {
        let body = text.body.as_deref();
        self.begin(binding.key(), &text.var_names, std::iter::once(&text.head).chain(body));
        self.note_sealed(children(&text.head), binding);
        let mut args = self.head_arguments(&text.head, binding, outputs);
        let goal = body.map_or(Goal::True, |body| self.goal(body));
        let goal = self.with_outputs(&mut args, goal, outputs);
        let stored = body.filter(|_| binding.dynamic).map(|body| self.stored_body(body));
        let (mut clause, names) = self.end_clause(args, goal, text.head.span);
        clause.stored_body = stored.map(Box::new);
        (clause, names)
    }

    /// Notes the variables among a head's arguments that hold closures, so that they are not sealed
    /// again.
    pub fn note_sealed<'t>(&mut self, args: impl Iterator<Item = &'t Ast>, binding: &Binding) {
        let kinds = binding.meta.iter().flat_map(|kinds| kinds.iter());
        let meta_args = args.zip(kinds).filter(|(_, kind)| **kind != MetaArg::Plain);
        self.sentence
            .sealed
            .extend(meta_args.filter_map(|(arg, kind)| Some((as_var(arg)?, kind.clone()))));
    }

    /// The clause that adds the `addmodule` and `addterm` arguments and calls the extended
    /// predicate. A goal that is resolved at run time needs it, since no compiler has added them.
    fn forwarding_clause(
        &mut self,
        key: PredKey,
        binding: &Binding,
        span: Span,
    ) -> (Clause, Vec<Name>) {
        self.begin(key, &[], []);
        let args: Vec<Ast> = (0..key.arity).map(|_| self.fresh_ast(span)).collect();
        self.note_sealed(args.iter(), binding);
        let head = args.iter().map(|arg| self.term(arg)).collect();
        let (own, caller) = (Term::atom(self.parsed.id.name()), self.fresh_var());
        let ask = Goal::builtin("$caller_module", vec![own, caller.clone()], span);
        let body = Goal::all([ask, self.call_from(caller, binding, &args, span)]);
        self.end_clause(head, body, span)
    }

    fn initialization(&mut self, goal: &Sentence) -> Clause {
        self.begin(PredKey::new("initialization", 0), &goal.var_names, [&goal.term]);
        let body = self.called_goal(&goal.term);
        self.end_clause(Vec::new(), body, goal.term.span).0
    }

    fn report_unused_hides(&mut self) {
        let gaps = &self.parsed.gaps;
        if gaps.is_opaque || gaps.has_lost_text {
            return;
        }
        let functors = LazyCell::new(|| functors_in_terms(self.parsed));
        for item in self.parsed.hidden.iter().filter(|item| !self.hidden[&item.key]) {
            let message = format!("no term in this module has the functor `{}`", item.key);
            let diagnostic = with_item_mends(
                UNUSED_HIDE.at(item.span, message),
                self.parsed,
                *item,
                functors.iter().copied(),
            );
            self.diagnostics.push(match self.parsed.predicates.contains_key(&item.key) {
                true => diagnostic.with_help("a predicate is private unless it is exported"),
                false => diagnostic.with_help("check its name and its arity"),
            });
        }
    }
}
