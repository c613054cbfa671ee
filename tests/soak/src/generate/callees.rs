//! Predicates that are called indirectly, where the analysis and the engine have to agree on what a
//! goal names. If the analysis misses such a call, it misses a bad argument or an escaping term. If
//! it takes the call for one that fails, it misses what the rest of the clause does.

use super::types::{HIDDEN, Type};
use super::{Generator, application};
use crate::program::Clause;

/// The built-ins and library predicates that a module may redefine, with one letter for each
/// argument: `g` for a goal and `t` for any other term. Those that bound recursion or print are
/// not among them.
const REDEFINABLE: [(&str, &str); 31] = [
    ("false", ""),
    ("false", ""),
    ("false", ""),
    ("otherwise", ""),
    ("otherwise", ""),
    ("{}", "g"),
    ("garbage_collect", ""),
    ("{}", "g"),
    ("{}", "t"),
    ("once", "g"),
    ("forall", "gg"),
    ("findall", "tgt"),
    ("bagof", "tgt"),
    ("findnsols", "ttgt"),
    ("intercept", "gtg"),
    ("^", "tg"),
    ("phrase", "tt"),
    ("phrase", "ttt"),
    ("'C'", "ttt"),
    ("maplist", "tt"),
    ("append", "ttt"),
    ("member", "tt"),
    ("length", "tt"),
    ("copy_term", "tt"),
    ("throw", "t"),
    ("assertz", "t"),
    ("var", "t"),
    ("atom", "t"),
    ("integer", "t"),
    ("ground", "t"),
    ("atm", "t"),
];

const CLAIMS: [&str; 7] =
    ["not_fails", "fails", "det", "semidet", "multi", "no_exception", "exception"];

impl Generator {
    /// Calls a new private predicate indirectly. The predicate either binds one of its arguments to
    /// a payload, or relies on that argument's type and may be given an ill-formed term.
    pub(super) fn call_new_callee(&mut self, unconstrained: &str) {
        let arity = self.random.pick(&[1, 1, 1, 2, 2, 3, 4, 9]);
        let name = self.callee_name(arity);
        let position = self.random.below(arity);
        let args_with = |term: &str| arguments_with(term, position, arity);
        let head = application(&name, &args_with("X"));
        let ty = self.some_type();
        let is_input = self.random.chance(50);
        let mut directives = Vec::new();
        if is_input {
            directives.push(format!("calls {head} : {}", self.literal(&ty, "X")));
        } else if self.random.chance(25) {
            directives.push(format!("success {head} => {}", self.literal(&ty, "X")));
        }
        if self.random.chance(30) {
            directives.push(format!("comp {head} + {}", self.random.pick(&CLAIMS)));
        }
        let clause = self.clause(|this| {
            let term = if is_input { this.fresh_of(&ty) } else { this.payload() };
            if is_input && this.random.chance(40) {
                this.observe();
            }
            application(&name, &args_with(&term))
        });
        self.store(&name, arity, directives, clause);

        // A call that the analysis does see gives it grounds for a proof.
        if is_input && self.random.chance(65) {
            let good = application(&name, &args_with(&self.construct(&ty, 0)));
            self.push("(catch($G, _, true) -> true ; true)", &[('G', &good)]);
        }
        let term = if is_input { self.near_miss(&ty) } else { self.fresh_of(&ty) };
        let call = self.indirect_call(&name, &args_with(&term));
        self.push_one_of(&["$G", "$G", "catch($G, $A, inspect($A))"], &[('G', &call)]);
        self.go_on_after_call(&term, unconstrained);
    }

    /// A new name, or now and then that of a hidden functor, which as a goal names a predicate.
    fn callee_name(&mut self, arity: usize) -> String {
        if let Some(&(name, _)) = HIDDEN.iter().find(|functor| functor.1 == arity)
            && !self.module.layout.is_plain
            && self.random.chance(8)
            && self.taken_names.insert((self.module.name, name, arity))
        {
            return name.to_owned();
        }
        self.new_name("q")
    }

    /// A goal that asserts `clause`. It is a call to a new predicate, since the clause's variables
    /// are its own.
    pub(super) fn define_installer(&mut self, clause: &Clause) -> String {
        let name = self.new_name("install");
        let form = match self.module.has_opaque_goals {
            true => "disguise($R, R), asserta(R)",
            false => self.random.pick(&["assertz($R)", "R = $R, assertz(R)"]),
        };
        let goal = form.replace("$R", &clause.as_term());
        self.define(Vec::new(), vec![Clause::new(&name, [goal])]);
        name
    }

    /// Makes `clause` the only clause of a static, dynamic or multifile predicate, has it asserted,
    /// or leaves the predicate without clauses.
    fn store(&mut self, name: &str, arity: usize, mut directives: Vec<String>, clause: Clause) {
        let is_plain = self.module.layout.is_plain;
        let is_asserted = self.random.chance(if is_plain { 50 } else { 8 });
        let (declaration, is_written) = match self.random.below(16) {
            _ if is_asserted => ((!is_plain).then_some("dynamic"), false),
            0 => (Some("dynamic"), true),
            1 => (Some("multifile"), true),
            2 | 3 => (Some("impl_defined"), false),
            4 => (Some(self.random.pick(&["dynamic", "multifile"])), false),
            _ => (None, true),
        };
        if is_asserted {
            let installer = self.define_installer(&clause);
            self.scope.goals.push(installer);
        }
        match declaration {
            Some(declaration) => directives.insert(0, format!("{declaration}({name}/{arity})")),
            None if is_asserted => directives.clear(),
            None => {}
        }
        self.define(directives, is_written.then_some(clause).into_iter().collect());
    }

    /// Goals whose checks and escaping terms show whether the analysis knew that they are reached.
    pub(super) fn go_on_after_call(&mut self, result: &str, unconstrained: &str) {
        if self.random.chance(50) {
            let believed = self.some_type();
            let (junk, variable) = (self.near_miss(&believed), self.fresh_of(&believed));
            self.scope.goals.push(format!("{variable} = {junk}"));
            self.observe_variable(&variable, &believed);
        }
        let term = if self.random.chance(75) { result.to_owned() } else { self.payload() };
        let forms = ["$L = $X", "$L = $X", "$L = [$X]", "keep($X)"];
        self.push_one_of(&forms, &[('X', &term), ('L', unconstrained)]);
    }

    /// Redefines a built-in or a library predicate, here or in an import, and calls it. The rest of
    /// the module, which was written with the usual meaning in mind, calls the new one too.
    pub(super) fn call_redefined(&mut self, unconstrained: &str) {
        let (name, kinds) = self.random.pick(&REDEFINABLE);
        self.redefine(name, kinds);
        let result = self.fresh_of(&Type::Any);
        let args: Vec<String> = (kinds.chars())
            .map(|kind| match kind {
                'g' if self.random.chance(50) => {
                    format!("{}({result})", self.define_private_target())
                }
                'g' => self.random.pick(&["true", "fail"]).to_owned(),
                _ if self.random.chance(60) => result.clone(),
                _ => self.junk(),
            })
            .collect();
        let call = self.indirect_call(name, &args);
        self.scope.goals.push(call);
        self.go_on_after_call(&result, unconstrained);
    }

    fn redefine(&mut self, name: &'static str, kinds: &str) {
        let is_imported = self.random.chance(20);
        let owner = if is_imported { super::SUPPORT } else { self.module.name };
        if is_imported {
            self.define(vec![format!("use_module({owner})")], Vec::new());
        }
        if !self.taken_names.insert((owner, name, kinds.len())) {
            return;
        }
        // The clause calls nothing that can be redefined, so it cannot call itself.
        let clause = self.clause(|this| {
            let args: Vec<String> = (kinds.chars())
                .map(|kind| match this.random.below(3) {
                    0 | 1 if kind == 'g' => {
                        let goal = this.fresh();
                        this.push("(call($G) -> true ; true)", &[('G', &goal)]);
                        goal
                    }
                    0 if !is_imported => {
                        let ty = this.random.pick(&this.module.usable_types);
                        this.ill_formed(&ty)
                    }
                    _ => "_".to_owned(),
                })
                .collect();
            this.push_one_of(&["true", "true", "write(own)", "(true ; true)", "fail"], &[]);
            application(name, &args)
        });
        let mut directives = Vec::new();
        if kinds.contains('g') && self.random.chance(60) {
            let specifier = |kind| if kind == 'g' { "goal" } else { "?" }.to_owned();
            let specifiers: Vec<String> = kinds.chars().map(specifier).collect();
            directives.push(format!("meta_predicate {}", application(name, &specifiers)));
        }
        if is_imported {
            directives.push(format!("export(({name})/{})", kinds.len()));
            self.define_in_support(directives, vec![clause]);
        } else {
            self.define(directives, vec![clause]);
        }
    }
}

/// `arity` arguments, of which the one at `position` is `term` and the others are anonymous.
pub(super) fn arguments_with(term: &str, position: usize, arity: usize) -> Vec<String> {
    (0..arity).map(|index| if index == position { term } else { "_" }.to_owned()).collect()
}
