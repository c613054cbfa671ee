//! A name that the client imports from a module, and that a plain file which it imports later
//! asserts at run time. The name then has two predicates that it could mean.

use super::types::Type;
use super::{Generator, SUPPORT};
use crate::program::Clause;

/// A predicate of one argument that [`SUPPORT`] exports and a plain file asserts.
pub struct SharedName {
    name: String,
    plain_file: &'static str,
    /// The plain file's predicate that asserts it.
    installer: String,
    /// The type of the argument of the exported predicate.
    ty: Type,
}

impl Generator {
    /// Defines both predicates. The current module has to be a plain file.
    pub(super) fn define_shared_name(&mut self) {
        // The name has no module's prefix, so that the plain file does not import it.
        self.serial += 1;
        let name = format!("shared_{}", self.serial);
        let (ty, value) = self.random.pick(&[(Type::Int, "1"), (Type::Atom, "one")]);
        let mut directives = vec![format!("export({name}/1)")];
        if self.random.chance(70) {
            directives.push(format!("pred {name}(X) => {}", self.literal(&ty, "X")));
        }
        self.define_in_support(directives, vec![Clause::new(format!("{name}({value})"), [])]);

        let clause = self.clause(|this| format!("{name}({})", this.payload()));
        let installer = self.define_installer(&clause);
        self.define(vec![format!("export({installer}/0)")], Vec::new());
        self.shared_names.push(SharedName { name, plain_file: self.module.name, installer, ty });
    }

    /// A scenario that calls a shared name after it has been asserted, and perhaps before.
    pub(super) fn define_scenario_of(&mut self, shared: SharedName) -> String {
        let mut imports = [SUPPORT, shared.plain_file];
        if self.random.chance(20) {
            imports.reverse();
        }
        let call = |this: &mut Self| {
            let result = this.fresh_of(&shared.ty);
            let goal = match this.random.chance(50) {
                true => {
                    this.expand("$G = $N($X), call($G)", &[('N', &shared.name), ('X', &result)])
                }
                false => this.indirect_call(&shared.name, std::slice::from_ref(&result)),
            };
            this.scope.goals.push(goal);
            this.observe_variable(&result, &shared.ty);
        };
        let name = self.new_name("s");
        let clause = self.clause(|this| {
            if this.random.chance(30) {
                call(this);
            }
            this.scope.goals.push(shared.installer.clone());
            call(this);
            name.clone()
        });
        self.define(imports.map(|file| format!("use_module({file})")).to_vec(), vec![clause]);
        name
    }
}
