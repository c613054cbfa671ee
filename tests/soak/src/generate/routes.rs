//! The ways in which a library lets a term out, or takes one in unchecked.

use super::predicates::Param;
use super::types::Type;
use super::{Generator, application};
use crate::program::Clause;

/// What a private predicate prints that only the client names, and that therefore must never run.
pub const TRESPASSED: &str = "trespassed";

#[derive(Clone, Copy)]
pub enum Route {
    ExportExit,
    ImportCall,
    ClosureCall,
    Throw,
    Signal,
    Database,
    Multifile,
    OwnClosure,
    ComputedGoal,
    Alias,
    UncheckedInput,
    /// The client tries to call a private predicate. No term should get out this way.
    PrivateAccess,
    /// The result of a private predicate that is called indirectly.
    IndirectCall,
    /// The result of a redefined built-in or library predicate.
    Redefinition,
    /// The list that a grammar body makes or leaves.
    Phrase,
}

impl Route {
    /// The routes that depend on what a goal names, each as often as it should be chosen.
    pub const OF_CALLS: [Route; 7] = [
        Route::IndirectCall,
        Route::IndirectCall,
        Route::IndirectCall,
        Route::IndirectCall,
        Route::Redefinition,
        Route::Redefinition,
        Route::Phrase,
    ];

    /// The routes that depend on where a term goes.
    pub const OF_TERMS: [Route; 12] = [
        Route::ExportExit,
        Route::ImportCall,
        Route::ClosureCall,
        Route::Throw,
        Route::Signal,
        Route::Database,
        Route::Multifile,
        Route::OwnClosure,
        Route::ComputedGoal,
        Route::Alias,
        Route::UncheckedInput,
        Route::PrivateAccess,
    ];

    /// The parameters that an export needs in order to use the route.
    pub fn params(self) -> &'static [Param] {
        match self {
            Route::ExportExit
            | Route::OwnClosure
            | Route::IndirectCall
            | Route::Redefinition
            | Route::Phrase => &[Param::Unconstrained],
            Route::ClosureCall => &[Param::Closure],
            Route::Alias | Route::UncheckedInput => &[Param::Unconstrained, Param::Closure],
            _ => &[],
        }
    }
}

impl Generator {
    pub(super) fn use_some_route(&mut self) {
        if let Some(route) = self.random.pick_any(self.module.routes.clone()) {
            self.use_route(route);
        }
    }

    pub(super) fn use_route(&mut self, route: Route) {
        let unconstrained =
            self.scope.unconstrained.clone().unwrap_or_else(|| self.fresh_of(&Type::Any));
        let closure = self.scope.closure.clone().unwrap_or_else(|| self.expand("@@same(_)", &[]));
        let templates: &[&str] = match route {
            Route::ExportExit => {
                &["$L = $X", "$L = [$X]", "($L = $X ; true)", "$L = w($A), $A = $X"]
            }
            Route::ImportCall => return self.call_import(),
            Route::ClosureCall => &[
                "(call($P, $X) -> true ; true)",
                "\\+ \\+ call($P, $X)",
                "(call($P, $X), fail ; true)",
                "findall(x, call($P, w($X)), _)",
                "maplist($P, [$X])",
                "catch(call($P, $X), _, true)",
            ],
            Route::Throw => &[
                "throw(ball($X))",
                "(true ; throw($X))",
                "catch(throw(ball($X)), local, true)",
                "catch(throw(ball($X)), $A, throw($A))",
                "findall(x, throw([$X]), _)",
                "call(throw, $X)",
                "atom_length($X, _)",
                "$A is $X + 1",
            ],
            Route::Signal => &["send_signal(signal($X))", "send_signal(signal([$X]), _)"],
            Route::Database => return self.share_database(),
            Route::Multifile if self.random.chance(50) => return self.extend_multifile(),
            Route::Multifile => &["hook($X)", "\\+ \\+ hook(w($X))", "hook($A), $A = $X"],
            Route::OwnClosure => return self.hand_out_closure(&unconstrained),
            Route::ComputedGoal => return self.export_meta_call(),
            Route::Alias => &[
                "call($P, $A), $A = $X",
                "call($P, w($A)), $A = $X",
                "($L = $X, call($P, 1), fail ; true)",
                "\\+ \\+ ($L = $X, call($P, _))",
                "@@same($L, $A), ($A = $X, call($P, _), fail ; true)",
                "term_variables($L, [$A|_]), $A = $X",
                "disguise($A, $L), $A = $X",
                "catch(($L = $X, call($P, _), throw(local)), local, true)",
            ],
            Route::IndirectCall => return self.call_new_callee(&unconstrained),
            Route::Redefinition => return self.call_redefined(&unconstrained),
            Route::Phrase => return self.call_phrase(&unconstrained),
            Route::PrivateAccess => return self.attempt_private_access(),
            Route::UncheckedInput => return self.accept_unchecked(&unconstrained, &closure),
        };
        let payload = self.payload();
        self.push_one_of(templates, &[('X', &payload), ('L', &unconstrained), ('P', &closure)]);
        if self.random.chance(self.module.indirect_call_percent) {
            let goal = self.scope.goals.pop().expect("a goal was just pushed");
            let goal = self.wrap(goal, Vec::new());
            self.scope.goals.push(goal);
        }
    }

    /// A value of one of the module's types, ill-formed about half of the time.
    pub(super) fn payload(&mut self) -> String {
        let ty = self.random.pick(&self.module.usable_types);
        if self.random.chance(50) {
            return self.value(&ty, 2);
        }
        let term = self.ill_formed(&ty);
        if self.random.chance(70) {
            return term;
        }
        let variable = self.fresh();
        self.push_one_of(
            &["$Y = $X", "@@same($X, $Y)", "copy_term($X, $Y)"],
            &[('X', &term), ('Y', &variable)],
        );
        variable
    }

    fn call_import(&mut self) {
        if self.random.chance(15) {
            let payload = self.payload();
            self.follow_ups.push("fetch($A), inspect($A)".to_owned());
            return self.push("(keep_atom($X) -> true ; true)", &[('X', &payload)]);
        }
        // Importing the client, or a library that imports this one, makes a cycle.
        let cyclic =
            self.libraries.iter().chain(&["main"]).filter(|&&name| name != self.module.name);
        let cyclic = self.random.pick_any(cyclic).filter(|_| self.random.chance(30));
        let callee = cyclic.map_or("keep".to_owned(), |module| format!("{module}_receive"));
        let payload = self.payload();
        const FORMS: [&str; 4] = ["$C($X)", "$C([$X])", "\\+ \\+ $C($X)", "maplist($C, [$X])"];
        self.push_one_of(&FORMS, &[('C', &callee), ('X', &payload)]);
    }

    /// A predicate with one argument, which it binds to a payload.
    fn payload_clause(&mut self, name: &str) -> Clause {
        self.clause(|this| format!("{name}({})", this.payload()))
    }

    fn share_database(&mut self) {
        let name = self.new_name("note");
        let mut directives = vec![format!("dynamic {name}/1")];
        let mut clauses = Vec::new();
        if self.random.chance(75) {
            directives.push(format!("export({name}/1)"));
            self.follow_ups.push(format!("{name}($A), inspect($A)"));
            self.follow_ups.push(format!("clause({name}(_), $B), inspect($B)"));
        } else {
            let reader = self.new_name("read");
            let goal = self.random.pick(&["$N(X)", "retract($N(X))", "clause($N(X), _)"]);
            let clause = Clause::new(format!("{reader}(X)"), [goal.replace("$N", &name)]);
            self.define(vec![format!("export({reader}/1)")], vec![clause]);
            self.follow_ups.push(format!("{reader}($A), inspect($A)"));
        }
        if self.random.chance(20) {
            clauses.push(self.payload_clause(&name));
        } else {
            const FORMS: [&str; 5] = [
                "assertz($N($X))",
                "asserta($N([$X]))",
                "(assertz($N($X)), fail ; true)",
                "assertz(($N($A) :- $A = $X))",
                "$A = $N($X), assertz($A)",
            ];
            let payload = self.payload();
            self.push_one_of(&FORMS, &[('N', &name), ('X', &payload)]);
        }
        self.define(directives, clauses);
    }

    fn extend_multifile(&mut self) {
        let clause = self.payload_clause("offer");
        self.define(vec!["multifile offer/1".to_owned()], vec![clause]);
        self.follow_ups.push("offer($A), inspect($A)".to_owned());
    }

    /// A private predicate that gives a payload, or builds on an argument that it trusts.
    pub(super) fn define_private_target(&mut self) -> String {
        let name = self.new_name("secret");
        let ty = self.some_type();
        let mut directives = Vec::new();
        let clause = if self.random.chance(65) {
            self.payload_clause(&name)
        } else {
            directives.push(format!("calls {name}(X) : {}", self.literal(&ty, "X")));
            self.clause(|this| {
                let argument = this.fresh_of(&ty);
                this.observe();
                format!("{name}({argument})")
            })
        };
        self.define(directives, vec![clause]);
        if self.random.chance(20) {
            let same_name = self.clause(|this| format!("{name}({}, _)", this.payload()));
            self.define(Vec::new(), vec![same_name]);
        }
        self.private_targets.push(name.clone());
        name
    }

    /// A private predicate for the client to name where it has no right to. Half of them report
    /// that they ran. A plain file has no private predicates.
    pub(super) fn define_forbidden_target(&mut self) -> String {
        if self.module.layout.is_plain || self.random.chance(50) {
            return self.define_private_target();
        }
        let name = self.new_name("forbidden");
        let clause = Clause::new(format!("{name}(_)"), [format!("write({TRESPASSED})")]);
        self.define(Vec::new(), vec![clause]);
        name
    }

    fn hand_out_closure(&mut self, unconstrained: &str) {
        let closure = match self.random.below(7) {
            0 => format!("=({})", self.payload()),
            // Whoever holds one of these can name any goal in this module.
            2 => {
                self.define_private_target();
                self.random.pick(&["call", "once", "catch(throw(x), x)"]).to_owned()
            }
            1 => format!("(''(Y) :- {}(Y))", self.define_private_target()),
            _ => self.define_private_target(),
        };
        const FORMS: [&str; 4] = [
            "adopt($C)",
            "@@seal($C, $A), $L = closure($A)",
            "@@seal($C, $A), $L = closure($A)",
            "@@seal($C, $A), throw(closure($A))",
        ];
        self.push_one_of(&FORMS, &[('C', &closure), ('L', unconstrained)]);
    }

    /// An export that runs, in this module, what its caller names.
    fn export_meta_call(&mut self) {
        let (runner, private_target) = (self.new_name("door"), self.define_private_target());
        let (goal, naming) = self.random.pick(&[
            ("call(G), keep(X)", "$S($A), $A"),
            ("call(G), X = done", "$S($A), _"),
            ("call(G, X)", "$S, $A"),
            ("C =.. [G, X], call(C)", "$S, $A"),
            ("findall(Y, call(G, Y), X)", "$S, $A"),
            ("assertz((@@cell(Y) :- call(G, Y))), @@cell(X)", "$S, $A"),
        ]);
        let clause = Clause::new(format!("{runner}(G, X)"), [self.expand(goal, &[])]);
        self.define(vec![format!("export({runner}/2)")], vec![clause]);
        let call = format!("{runner}({})", naming.replace("$S", &private_target));
        self.follow_ups.push(format!("(true ; $A = junk), {call}, inspect($A)"));
        if naming.contains('(') {
            let private = self.signatures.iter().filter(|one| {
                one.module == self.module.name
                    && !one.exported
                    && !one.params.contains(&Param::Closure)
            });
            if let Some(target) = self.random.pick_any(private).cloned() {
                let argument = |param: &Param| match param {
                    Param::Fuel => "2".to_owned(),
                    Param::In(_) => self.junk(),
                    _ => "$A".to_owned(),
                };
                let args: Vec<String> = target.params.iter().map(argument).collect();
                let goal = application(&target.name, &args);
                self.follow_ups.push(format!("{runner}({goal}, _), inspect($A)"));
            }
        }
    }

    /// A private payload, and a client that tries to have its name resolved in this module.
    fn attempt_private_access(&mut self) {
        const ATTEMPTS: [&str; 8] = [
            "$R(call, $S($A))",
            "$R(once, $S($A))",
            "$R(catch(throw(x), x), $S($A))",
            "$R(call(call), $M:$S($A))",
            "$R(retract, $S($A))",
            "disguise($M:$S, $B), $R($B, $A)",
            "disguise($S, $B), $R($B, $A)",
            "disguise($M:$S($A), $B), call($B)",
        ];
        let (relay, private_target) = (self.new_name("relay"), self.define_forbidden_target());
        let directives =
            vec![format!("export({relay}/2)"), format!("meta_predicate {relay}(pred(1), ?)")];
        let clause = Clause::new(format!("{relay}(P, X)"), ["call(P, X)".to_owned()]);
        self.define(directives, vec![clause]);
        for _ in 0..2 {
            let attempt =
                self.random.pick(&ATTEMPTS).replace("$R", &relay).replace("$S", &private_target);
            self.follow_ups
                .push(format!("{}, inspect($A)", attempt.replace("$M", self.module.name)));
        }
    }

    /// Takes a term from outside, and believes it or not.
    fn accept_unchecked(&mut self, unconstrained: &str, closure: &str) {
        let believed = if self.random.chance(50) { self.some_type() } else { Type::Any };
        let variable = self.fresh_of(&believed);
        let name = self.new_name("inbox");
        let form = self.random.pick(&[
            "fetch($Y)",
            "call($P, $Y)",
            "$Y = $L",
            "spoil($Y)",
            "catch((call($P, 1), throw(junk)), $Y, true)",
            "$N($Y)",
        ]);
        if form.contains("$N") {
            let fact = self.clause(|this| format!("{name}({})", this.construct(&believed, 0)));
            self.define(vec![format!("dynamic {name}/1"), format!("export({name}/1)")], vec![fact]);
            self.follow_ups.insert(0, format!("asserta({name}(junk))"));
        }
        self.push(form, &[('Y', &variable), ('L', unconstrained), ('P', closure), ('N', &name)]);
        self.observe();
        let ty = self.random.pick(&self.module.usable_types);
        let built = self.construct(&ty, 1);
        self.push("($L = $X -> true ; true)", &[('L', unconstrained), ('X', &built)]);
    }
}
