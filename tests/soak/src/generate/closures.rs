//! Closures that the client calls with more arguments than they were made for. With those, the
//! closure's name means another predicate, of the library or of one of its imports.

use super::callees::arguments_with;
use super::{Generator, application};
use crate::program::Clause;

/// What the predicate with the greater arity does with one of the client's arguments.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// It calls the argument, which names one of the library's private predicates.
    Call,
    /// It unifies the argument with a term that the closure holds.
    Reveal,
    /// It binds the argument to a payload of its own.
    Bind,
}

impl Generator {
    pub(super) fn define_overloaded_closure(&mut self) {
        let usage = self.random.pick(&[Use::Call, Use::Reveal, Use::Bind]);
        // A plain file may assert a predicate that nobody declared, and other plain files see it.
        let is_asserted = self.module.layout.is_plain && self.random.chance(70);
        let is_imported = !is_asserted && usage != Use::Bind && self.random.chance(65);
        let name = if is_imported { self.new_support_name("task") } else { self.new_name("task") };
        let held = self.random.pick(&[0, 0, 1, 2]).max(usize::from(usage == Use::Reveal));
        let declared = self.random.below(2);
        let added = declared + self.random.pick(&[1, 1, 2, 2, 3, 5, 7, 8, 9, 12, 20, 40]);
        let (arity, position) = (held + added, self.random.below(added));
        let args_with = |term: &str| arguments_with(term, held + position, arity);

        let mut directives = Vec::new();
        let mut argument = "$A".to_owned();
        let clause = match usage {
            Use::Call => {
                let specifiers: Vec<String> =
                    args_with("goal").iter().map(|arg| arg.replace('_', "?")).collect();
                directives.push(format!("meta_predicate {}", application(&name, &specifiers)));
                argument = format!("{}($A)", self.define_forbidden_target());
                Clause::new(application(&name, &args_with("G")), ["call(G)".to_owned()])
            }
            Use::Reveal => {
                let mut args = args_with("X");
                args[0] = "X".to_owned();
                Clause::new(application(&name, &args), [])
            }
            Use::Bind => self.clause(|this| application(&name, &args_with(&this.payload()))),
        };
        let mut installer = None;
        if is_asserted && usage == Use::Reveal && self.random.chance(50) {
            self.follow_ups.push(format!("assertz({})", clause.as_term()));
        } else if is_asserted {
            installer = Some(self.define_installer(&clause));
        } else if is_imported {
            directives.push(format!("export({name}/{arity})"));
            self.define_in_support(directives, vec![clause]);
        } else {
            self.define(directives, vec![clause]);
        }

        let giver = self.define_closure_giver(&name, held, declared, installer);
        let call = self.random.pick(&[
            "call($C, $R)",
            "call(call, $C, $R)",
            "$B = call($C, $R), once($B)",
        ]);
        let call = call.replace("$R", &arguments_with(&argument, position, added).join(", "));
        self.follow_ups.push(format!("{giver}($C), (true ; $A = junk), {call}, inspect($A)"));
    }

    /// An export that gives a closure of `name`, which holds `held` payloads and is made for
    /// `declared` more arguments. The predicate of that arity does nothing. The export first
    /// calls `installer`, if there is one.
    fn define_closure_giver(
        &mut self,
        name: &str,
        held: usize,
        declared: usize,
        installer: Option<String>,
    ) -> String {
        let intended = application(name, &vec!["_".to_owned(); held + declared]);
        self.define(Vec::new(), vec![Clause::new(intended, [])]);
        let (giver, sealer) = (self.new_name("give"), self.new_name("close"));
        let specifier = if declared == 0 { "goal" } else { "pred(1)" };
        let fact = Clause::new(format!("{sealer}(C, C)"), []);
        self.define(vec![format!("meta_predicate {sealer}({specifier}, ?)")], vec![fact]);
        let clause = self.clause(|this| {
            this.scope.goals.extend(installer);
            let payloads: Vec<String> = (0..held).map(|_| this.payload()).collect();
            this.scope.goals.push(format!("{sealer}({}, C)", application(name, &payloads)));
            format!("{giver}(C)")
        });
        self.define(vec![format!("export({giver}/1)")], vec![clause]);
        giver
    }
}
