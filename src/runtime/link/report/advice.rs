//! What to do about an error.

use super::Reporter;
use crate::base::Name;
use crate::base::ir::PredKey;
use crate::runtime::engine::locations::Backtrace;
use crate::runtime::engine::{Atom, Cell, Machine, View};
use crate::runtime::link::debugger::is_command;

/// A misspelt name without an arity is compared with predicates of up to so many arguments.
const MOST_GUESSED_ARITY: u32 = 12;

impl Reporter {
    /// The advice for `error(formal, context)`, if there is any.
    pub(super) fn advice(
        &self,
        machine: &mut Machine,
        [formal, context]: [Cell; 2],
        backtrace: &Backtrace,
    ) -> Option<String> {
        if context.as_compound::<1>(machine.atom("stack_limit")).is_some() {
            return Some("--stack-limit sets how much memory the program may use".into());
        }
        let [kind, culprit] = formal.as_compound(machine.atom("existence_error"))?;
        (kind == machine.atom("procedure").cell()).then_some(())?;
        let (name, arity) = indicator(machine, culprit)?;
        if indicator(machine, context) == Some((Name::new("spy"), Some(1))) {
            // A spy point may be on any predicate, and need not give its arity.
            let all = Vec::from_iter(machine.all_predicates().into_iter().map(|it| it.key()));
            let mut arities = arity.map_or(0..=MOST_GUESSED_ARITY, |arity| arity..=arity);
            return arities.find_map(|arity| self.text.advice(PredKey { name, arity }, &all));
        }
        let key = PredKey { name, arity: arity? };
        let module = backtrace.goals().next().map_or(self.client, |goal| goal.module);
        Some(match machine.definer(key).filter(|&(definer, _)| definer != module) {
            Some((definer, false)) => {
                format!("`{}` defines it, but does not export it", definer.name())
            }
            Some((definer, true)) => {
                format!("`{}` exports it, but it is not imported from there", definer.name())
            }
            None if is_command(key) => {
                "it works in `ciaobuild repl`; `run --trace` traces a whole run".into()
            }
            None => self.text.advice(key, &machine.visible_in(module))?,
        })
    }
}

/// The parts of `Name/Arity` or of `Name`, without any module.
fn indicator(machine: &Machine, term: Cell) -> Option<(Name, Option<u32>)> {
    let unqualified = |term: Cell| term.as_compound(Atom::COLON).map_or(term, |[_, it]| it);
    let parts = unqualified(term).as_compound(Atom::SLASH);
    let View::Atom(name) = unqualified(parts.map_or(term, |[name, _]| name)).view() else {
        return None;
    };
    let arity = parts.and_then(|[_, arity]| u32::try_from(arity.as_small()?).ok());
    Some((Name::new(machine.text(name)), arity))
}
