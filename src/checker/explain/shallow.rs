//! The escaping terms and the shallow properties, as clauses.

use super::{Stages, comment};
use crate::base::CheckOptions;
use crate::base::ir::{PredKey, Term};
use crate::base::syntax::show_term;
use crate::checker::analysis::{Guard, Side, TestKind, leaked_terms};
use crate::checker::specialize::Specializer;
use crate::checker::types::{TypeId, TypePrinter};
use crate::front::resolve::Program;

pub fn escaping_text(program: &Program, stages: &Stages, printer: &mut TypePrinter) -> String {
    if program.hidden.is_empty() {
        return comment("The module hides no functor.");
    }
    if !stages.analysis.is_complete {
        return comment("Any term may escape, as the analysis did not cover the module.");
    }
    let leaked = leaked_terms(printer.types, &stages.analysis.findings);
    if leaked == TypeId::EMPTY {
        return comment("No hidden term can leave the module.");
    }
    printer.define_as(leaked, "escaping");
    let text = printer.definitions();
    let Some(guard) = stages.analysis.guard() else { return text };
    let leaked = leaked_terms(printer.types, &guard.findings);
    printer.define_as(leaked, "escaping_while_guarded");
    text + &guard_text(guard) + &printer.definitions()
}

/// Says what the guard tests.
fn guard_text(guard: &Guard) -> String {
    let mut text = comment("A guard keeps some of those in. It trips, and checks turn deep, when:");
    for (key, outputs) in &guard.outputs {
        for output in outputs {
            let or_bound = if output.may_be_bound { "" } else { "is bound, or " };
            text += &comment(&format!(
                "    argument {} of {key} {or_bound}is a variable that another argument or a \
                 signal's handler holds",
                output.position + 1
            ));
        }
    }
    text
}

/// Each type that a precondition uses, paired with its shallow version where that differs.
pub struct ShallowTypes(Vec<(TypeId, TypeId)>);

impl ShallowTypes {
    pub fn of(
        program: &Program,
        stages: &Stages,
        specializer: &mut Specializer,
        options: CheckOptions,
        is_wanted: &dyn Fn(PredKey) -> bool,
    ) -> ShallowTypes {
        let mut pairs = Vec::new();
        for &key in program.definitions.keys().filter(|&&key| is_wanted(key) && options.shallow) {
            let Some(findings) = stages.analysis.findings.predicates.get(&key) else { continue };
            let contract = &findings.conditions.contract;
            let side =
                if stages.analysis.exports.contains(&key) { Side::Outer } else { Side::Inner };
            let entry_conditions = contract
                .entry_conditions
                .iter()
                .flat_map(|entry_condition| entry_condition.check().tests());
            for index in
                entry_conditions.chain(contract.exit_conditions.iter().flat_map(|p| p.when.tests()))
            {
                if let TestKind::Type(_, ty) = contract.tests[index].kind {
                    let guarded = specializer.guarded(ty, side).map(|(_, guarded)| guarded);
                    let pair = (ty, guarded.unwrap_or_else(|| specializer.shallow(ty, side)));
                    if !specializer.types.is_subtype(pair.1, ty) && !pairs.contains(&pair) {
                        pairs.push(pair);
                    }
                }
            }
        }
        ShallowTypes(pairs)
    }

    pub fn text(&self, stages: &Stages, printer: &mut TypePrinter) -> String {
        let mut text = String::new();
        for &(ty, shallow) in &self.0 {
            let name = printer.describe(ty);
            printer.define_as(shallow, &format!("{name}#"));
            text += &printer.definitions();
        }
        for guarantee in &stages.escaping.guarded.as_deref().unwrap_or(&stages.escaping).guarantees
        {
            let name = format!("{}#", guarantee.property.key.name);
            text += &format!(":- prop {}/1.\n", show_term(&Term::atom(name.as_str()), &[]));
            for symbol in &guarantee.functors {
                let holes = vec![Term::Var(crate::base::ir::Var(0)); symbol.arity as usize];
                let head = Term::compound(name.as_str(), vec![Term::compound(symbol.name, holes)]);
                text += &format!("{} :- !.\n", show_term(&head, &["_".into()]));
            }
            let [head, body] = [name.as_str().into(), guarantee.property.key.name]
                .map(|name| Term::compound(name, vec![Term::Var(crate::base::ir::Var(0))]))
                .map(|goal| show_term(&goal, &["A".into()]));
            text += &format!("{head} :- {body}.\n");
        }
        text
    }
}
