//! The state of resolving one module: its scope, the sentence at hand, and what has been made.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::ResolvedImports;
use super::program::{Definition, ProgramPoint};
use super::references::Reference;
use super::scope::Scope;
use super::unknown::UnknownNames;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Callee, Clause, Goal, MetaArg, PredId, PredKey, Term, Var};
use crate::base::object::{Linkage, Traits};
use crate::base::syntax::{Ast, VarIndex};
use crate::base::{Name, Span};
use crate::front::interface::Binding;
use crate::front::parse::terms::fresh_variable;
use crate::front::parse::{Indicator, ParsedModule};

pub(super) struct Resolver<'a> {
    pub parsed: &'a ParsedModule,
    pub scope: Scope,
    pub linkage: Linkage,
    pub undefined_exports: Vec<Indicator>,
    /// Each hidden functor, and whether a term has used it.
    pub hidden: FxHashMap<PredKey, bool>,
    /// What each unqualified name was found to mean.
    pub bindings: FxHashMap<PredKey, Option<Binding>>,
    /// The inferred meta-arguments of the module's predicates that have no `meta_predicate`
    /// declaration.
    pub called_arguments: FxHashMap<PredKey, Arc<[MetaArg]>>,
    /// The arguments that some precondition tests with `var/1`.
    pub unbound_arguments: FxHashSet<(PredKey, usize)>,
    pub sentence: SentenceState,
    pub clause_vars: ClauseVars,
    /// Goals that must run before the call whose arguments are being resolved.
    pub goals_before_call: Vec<Goal>,
    pub auxiliaries: Vec<(PredKey, Definition)>,
    auxiliary_counts: FxHashMap<PredKey, u32>,
    pub points: Vec<ProgramPoint>,
    pub reported: UnknownNames,
    pub diagnostics: Vec<Diagnostic>,
    /// The terms that name predicates, if they are asked for.
    pub references: Option<Vec<Reference>>,
}

/// What holds throughout one clause or assertion of the text.
pub(super) struct SentenceState {
    /// The predicate in whose text it stands.
    pub owner: PredKey,
    pub var_names: Vec<Name>,
    /// Variables of the head that hold closures already, with their kind.
    pub sealed: Vec<(VarIndex, MetaArg)>,
    /// Variables that may have a value outside the predicate abstraction being resolved.
    pub outer: FxHashSet<VarIndex>,
    /// Whether the goals being resolved are the properties of an assertion.
    pub is_assertion: bool,
    /// Type variables that nothing binds, as `T` in `list(T) * list(T)`. They mean any term.
    pub free_types: Vec<VarIndex>,
}

/// The variables of the clause being written: the sentence's own, or an auxiliary one.
#[derive(Default)]
pub(super) struct ClauseVars {
    /// The clause's variable for each `VarIndex` of the sentence that has occurred in it.
    vars: Vec<Option<Var>>,
    /// The name of each variable, by `Var`.
    pub names: Vec<Name>,
}

impl<'a> Resolver<'a> {
    pub fn new(parsed: &'a ParsedModule, linked: ResolvedImports) -> Resolver<'a> {
        Resolver {
            parsed,
            scope: linked.scope,
            linkage: linked.linkage,
            undefined_exports: linked.undefined_exports,
            hidden: parsed.hidden.iter().map(|item| (item.key, false)).collect(),
            bindings: FxHashMap::default(),
            called_arguments: FxHashMap::default(),
            unbound_arguments: FxHashSet::default(),
            sentence: SentenceState {
                owner: PredKey::new("initialization", 0),
                var_names: Vec::new(),
                sealed: Vec::new(),
                outer: FxHashSet::default(),
                is_assertion: false,
                free_types: Vec::new(),
            },
            clause_vars: ClauseVars::default(),
            goals_before_call: Vec::new(),
            auxiliaries: Vec::new(),
            auxiliary_counts: FxHashMap::default(),
            points: Vec::new(),
            reported: UnknownNames::default(),
            diagnostics: linked.diagnostics,
            references: None,
        }
    }

    /// Starts on a sentence that consists of `parts`.
    pub fn begin<'t>(
        &mut self,
        owner: PredKey,
        var_names: &[Name],
        parts: impl IntoIterator<Item = &'t Ast>,
    ) {
        let sentence = &mut self.sentence;
        sentence.owner = owner;
        var_names.clone_into(&mut sentence.var_names);
        sentence.sealed.clear();
        sentence.outer.clear();
        sentence.is_assertion = false;
        sentence.free_types.clear();
        self.clause_vars.vars.clear();
        self.clause_vars.names.clear();
        if !var_names.is_empty() {
            parts.into_iter().for_each(|part| self.note_outer_variables(part));
        }
    }

    /// The clause's variable for a variable of the sentence. Variables are numbered in the order in
    /// which they are first asked for.
    pub fn var(&mut self, index: VarIndex) -> Var {
        let at = index.0 as usize;
        if self.clause_vars.vars.len() <= at {
            self.clause_vars.vars.resize(self.sentence.var_names.len(), None);
        }
        if let Some(var) = self.clause_vars.vars[at] {
            return var;
        }
        let var = self.clause_vars.add(self.sentence.var_names[at]);
        self.clause_vars.vars[at] = Some(var);
        var
    }

    pub fn is_numbered(&self, index: VarIndex) -> bool {
        self.clause_vars.vars.get(index.0 as usize).is_some_and(Option::is_some)
    }

    pub fn fresh_var(&mut self) -> Term {
        Term::Var(self.clause_vars.add(Name::new("_")))
    }

    pub fn fresh_ast(&mut self, span: Span) -> Ast {
        fresh_variable(&mut self.sentence.var_names, span)
    }

    /// Finishes the clause being written, and returns it with the names of its variables.
    pub fn end_clause(&mut self, args: Vec<Term>, body: Goal, span: Span) -> (Clause, Vec<Name>) {
        let names = self.clause_vars.names.clone();
        let var_count = names.len() as u32;
        (Clause { args: args.into(), body, stored_body: None, var_count, span }, names)
    }

    /// Defines an auxiliary predicate of one clause. `write` gives its arguments and body, with
    /// variables numbered afresh.
    pub fn auxiliary(
        &mut self,
        span: Span,
        write: impl FnOnce(&mut Self) -> (Vec<Term>, Goal),
    ) -> Callee {
        let owner = self.sentence.owner;
        let count = self.auxiliary_counts.entry(owner).or_default();
        *count += 1;
        let name = Name::new(&format!("{owner}${count}"));

        let outer = std::mem::take(&mut self.clause_vars);
        let (args, body) = write(self);
        let key = PredKey::new(name, args.len());
        let (clause, names) = self.end_clause(args, body, span);
        self.clause_vars = outer;

        let traits = Traits { auxiliary: true, ..Traits::default() };
        let mut definition = Definition::empty(traits, span);
        definition.clauses.push(clause);
        definition.var_names.push(names);
        self.auxiliaries.push((key, definition));
        Callee::Defined(PredId { module: self.parsed.id, key })
    }
}

impl ClauseVars {
    fn add(&mut self, name: Name) -> Var {
        self.names.push(name);
        Var(self.names.len() as u32 - 1)
    }
}

impl Definition {
    pub(super) fn empty(traits: Traits, span: Span) -> Definition {
        Definition {
            traits,
            clauses: Vec::new(),
            var_names: Vec::new(),
            property: None,
            assertions: Vec::new(),
            span,
        }
    }
}
