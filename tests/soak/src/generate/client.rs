//! The module `main`: scenarios that call every export, and hand back whatever they get.

use super::Generator;
use super::predicates::Signature;
use super::routes::Route;
use super::types::Type;
use crate::program::{Clause, Definition, Module};

impl Generator {
    pub(super) fn client(&mut self) -> Module {
        self.start_module("main", &[0, 4, 12], &[0, 15, 35]);
        let exports: Vec<Signature> =
            self.signatures.iter().filter(|signature| signature.exported).cloned().collect();
        let mut probes: Vec<String> =
            self.library_types.iter().flat_map(|o| o.probes.clone()).collect();
        if self.random.chance(35) {
            for ty in self.define_regtypes(1, 0) {
                probes.push(self.define_probe(&ty));
                self.module.usable_types.push(ty);
            }
            self.define_predicates(false);
        }
        self.connect_to_outside(&probes);

        let opaque = self.random.chance(30);
        let mut scenarios = Vec::new();
        for export in &exports {
            for _ in 0..self.random.within(1..=2) {
                scenarios.push(self.define_scenario(|this| this.exercise(export, opaque)));
            }
        }
        if self.random.chance(if self.module.layout.is_plain { 80 } else { 10 }) {
            scenarios.push(self.define_scenario(|this| {
                let route = this.random.pick(&Route::OF_CALLS);
                this.use_route(route);
            }));
        }
        for shared in std::mem::take(&mut self.shared_names) {
            scenarios.push(self.define_scenario_of(shared));
        }
        let repeated = scenarios.clone();
        let mut follow_ups = std::mem::take(&mut self.follow_ups);
        follow_ups.dedup();
        for goal in &follow_ups {
            scenarios.push(self.define_scenario(|this| this.push(goal, &[])));
        }
        // The second time round, the libraries find what the client has stored meanwhile.
        let stores = follow_ups.iter().any(|goal| goal.starts_with("assert"));
        if stores || self.random.chance(15) {
            scenarios.extend(repeated);
        }
        self.finish_client(&scenarios)
    }

    /// Ends the client with a `main/0` that runs the scenarios.
    pub(super) fn finish_client(&mut self, scenarios: &[String]) -> Module {
        let goals = scenarios.iter().map(|name| format!("scenario({name})"));
        let main = Definition {
            directives: vec!["export(main/0)".to_owned()],
            clauses: vec![Clause::new("main", goals)],
            is_in_second_file: false,
        };
        self.module.definitions.push(main);
        self.finish_module()
    }

    fn connect_to_outside(&mut self, probes: &[String]) {
        let clauses = (probes.iter())
            .map(|probe| Clause::new("probe(P)", [format!("main_seal({probe}, P)")]))
            .collect();
        self.define(vec!["multifile probe/1".to_owned()], clauses);

        let constants = ["1", "one", "[]"].map(|term| Clause::new(format!("filler({term})"), []));
        let made = (self.library_types.iter()).map(|library_type| {
            Clause::new("filler(X)", [format!("once({}(X))", library_type.maker)])
        });
        self.define(
            vec!["multifile filler/1".to_owned()],
            constants.into_iter().chain(made).collect(),
        );

        let private_targets =
            self.private_targets.iter().map(|name| format!("private_goal({name}(_))"));
        let clauses = private_targets.map(|fact| Clause::new(fact, [])).collect();
        self.define(vec!["multifile private_goal/1".to_owned()], clauses);

        let hook = Clause::new("hook(X)", ["keep(X)".to_owned()]);
        self.define(
            vec!["multifile hook/1".to_owned(), "multifile offer/1".to_owned()],
            vec![hook],
        );
        self.define_receiver();
    }

    pub(super) fn define_scenario(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let name = self.new_name("s");
        let clause = self.clause(|this| {
            write(this);
            name.clone()
        });
        self.define(Vec::new(), vec![clause]);
        name
    }

    fn exercise(&mut self, export: &Signature, opaque: bool) {
        self.scope.calls_left = 3;
        if self.random.chance(15) {
            let believed = self.some_type();
            let variable = self.fresh_of(&believed);
            self.push("fetch($X)", &[('X', &variable)]);
        }
        let args = self.arguments(export, "2");
        let call = self.call(&export.name, &args);
        let form = if opaque { "disguise($G, $A), call($A)" } else { "$G" };
        self.push(form, &[('G', &call)]);
        self.statements(2);
        if self.random.chance(25) {
            self.fill_holes();
            if let Some(variable) = self.known_variable(&Type::Any) {
                self.push("spoil($X)", &[('X', &variable)]);
                self.observe();
                self.call_something();
            }
        }
        for (variable, _) in self.scope.known.clone() {
            self.push_one_of(&["inspect($X)", "inspect($X)", "keep($X)"], &[('X', &variable)]);
        }
    }
}
