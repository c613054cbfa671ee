//! A whole library: hidden functors, types, makers, probes, predicates and leaks.

use super::routes::Route;
use super::types::{HIDDEN, Type};
use super::{Generator, LibraryType, conjunction};
use crate::program::{Clause, Module};

impl Generator {
    pub(super) fn library(&mut self, name: &'static str) -> Module {
        self.start_module(name, &[0, 0, 0, 0, 1, 1, 3, 8], &[0, 10, 25, 45]);
        let hidden = HIDDEN.map(|(name, arity)| format!("{name}/{arity}")).join(", ");
        self.hide(&hidden);
        let count = self.random.pick(&[1, 1, 1, 2, 2, 3]);
        let own = self.define_regtypes(count, 88);
        self.module.usable_types.extend(own.iter().cloned());
        for ty in own {
            self.add_library_type(ty);
        }
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 1, 2]) {
            let route = self.random.pick(&Route::OF_TERMS);
            self.module.routes.push(route);
        }
        // Some libraries have many small exports that make indirect calls, and little else.
        let is_about_calls = self.random.chance(25);
        if is_about_calls {
            self.module.routes.clear();
            (0..self.random.within(2..=4)).for_each(|_| self.define_small_caller());
        } else if self.random.chance(15) {
            let route = self.random.pick(&Route::OF_CALLS);
            self.module.routes.push(route);
        }
        let count =
            self.random.pick(if is_about_calls { &[0, 0, 1][..] } else { &[0, 1, 2, 2, 3, 4] });
        for index in 0..count {
            let exported = index + 1 == count || self.random.chance(45);
            if self.random.chance(12) {
                self.define_nonterminal(exported);
            } else {
                self.define_predicates(exported);
            }
        }
        for route in self.module.routes.clone() {
            self.define_leak(route);
        }
        for _ in 0..self.random.pick(if is_about_calls { &[0][..] } else { &[0, 0, 2, 4] }) {
            self.define_cases();
        }
        if self.random.chance(if is_about_calls || self.module.layout.is_plain { 25 } else { 2 }) {
            self.define_overloaded_closure();
        }
        if self.random.chance(if is_about_calls { 12 } else { 2 }) {
            self.define_registry();
        }
        if self.module.layout.is_plain && self.random.chance(30) {
            self.define_shared_name();
        }
        if self.libraries.len() > 1 {
            self.define_receiver();
        }
        self.finish_module()
    }

    /// An export that does nothing but take one of the routes that depend on what a goal names.
    fn define_small_caller(&mut self) {
        let name = self.new_name("try");
        let clause = self.clause(|this| {
            let result = this.fresh();
            this.scope.unconstrained = Some(result.clone());
            let route = this.random.pick(&Route::OF_CALLS);
            this.use_route(route);
            format!("{name}({result})")
        });
        self.define(vec![format!("export({name}/1)")], vec![clause]);
        self.follow_ups.push(format!("{name}($A), inspect($A)"));
    }

    /// The export that a module calls to make an import cycle.
    pub(super) fn define_receiver(&mut self) {
        let name = format!("{}_receive", self.module.name);
        let clause = Clause::new(format!("{name}(X)"), ["keep(X)".to_owned()]);
        self.define(vec![format!("export({name}/1)")], vec![clause]);
    }

    fn add_library_type(&mut self, ty: Type) {
        let maker = self.new_name("make");
        let mut directives = vec![format!("export({maker}/1)")];
        if self.random.chance(70) {
            let post = conjunction(&self.specification(&ty, "X"));
            directives.push(format!("pred {maker}(X) => {post}"));
        }
        let clauses = (0..self.random.within(1..=2))
            .map(|_| self.clause(|this| format!("{maker}({})", this.construct(&ty, 2))))
            .collect();
        self.define(directives, clauses);

        let mut probes = vec![self.define_probe(&ty)];
        if self.random.chance(20) {
            probes.push(self.define_probe(&Type::List(ty.clone().into())));
        }
        self.follow_ups.push(format!("{maker}($A), inspect($A), inspect([$A])"));
        self.run_as_generator(&ty);
        self.library_types.push(LibraryType { ty, maker, probes });
    }

    /// An export that does nothing but check its argument, and perhaps look inside it.
    pub(super) fn define_probe(&mut self, ty: &Type) -> String {
        let name = self.new_name("probe");
        let pre = conjunction(&self.specification(ty, "X"));
        let mut clauses = Vec::new();
        if self.random.chance(30) {
            clauses.push(self.clause(|this| {
                let pattern = this.destructured(ty).unwrap_or_else(|| this.fresh_of(ty));
                this.observe();
                format!("{name}({pattern})")
            }));
        }
        clauses.push(Clause::new(format!("{name}(_)"), []));
        self.define(vec![format!("export({name}/1)"), format!("pred {name}(X) : {pre}")], clauses);
        name
    }

    /// Has the client call an exported regular type to generate a value, as it may call any export.
    /// Only the first answer is sure to come, so the call is under `once/1`.
    fn run_as_generator(&mut self, ty: &Type) {
        if let Type::Named(id, None) = *ty
            && let regtype = &self.regtypes[id]
            && regtype.exported
            && regtype.alternatives[0].is_pattern()
        {
            self.follow_ups.push(format!("once({}($A)), inspect($A)", regtype.name));
        }
    }
}
