//! The sign of an integer expression, by the comparisons and the `is/2` goals before it in its clause.

use rustc_hash::FxHashMap;

use super::Interpreter;
use crate::base::arithmetic::{Yields, evaluable};
use crate::checker::analysis::inequalities::{Inequalities, Linear};
use crate::checker::analysis::state::{AbstractState, CellId, Interval, Orders, TermShape};
use crate::checker::types::Functor;

/// The most cells that are read for one question.
const MAX_CELLS: usize = 256;
/// How many cells, or eliminations, count as one step of the budget.
const WORK_PER_STEP: usize = 4;

/// The integers of one state, as far as they have been turned into linear forms.
struct Translation<'s> {
    state: &'s AbstractState,
    system: Inequalities,
    /// The form of each cell's value. `None` if that may be no integer.
    forms: FxHashMap<CellId, Option<Linear>>,
}

impl Interpreter<'_, '_> {
    /// The orders that the values of two integer expressions may be in, if both can be evaluated.
    /// Without `right`, it compares `left` with zero.
    pub(super) fn value_orders(
        &mut self,
        state: &AbstractState,
        left: CellId,
        right: Option<CellId>,
    ) -> Orders {
        let (system, forms) = Default::default();
        let mut translation = Translation { state, system, forms };
        for (a, b, orders) in state.comparisons() {
            if let Some(difference) = self.difference(&mut translation, a, Some(b)) {
                translation.system.assume_within(&difference, orders.difference());
            }
        }
        let difference = self.difference(&mut translation, left, right);
        let orders = difference.map_or(Orders::ALL, |form| translation.system.sign(&form));
        let work = translation.forms.len() + translation.system.eliminations;
        self.types.charge(work / WORK_PER_STEP);
        orders
    }

    fn difference(
        &mut self,
        translation: &mut Translation,
        left: CellId,
        right: Option<CellId>,
    ) -> Option<Linear> {
        let left = self.linear_form(translation, left)?;
        let Some(right) = right else { return Some(left) };
        left.minus(&self.linear_form(translation, right)?)
    }

    fn linear_form(&mut self, translation: &mut Translation, term: CellId) -> Option<Linear> {
        let (state, term) = (translation.state, translation.state.find(term));
        if let Some(known) = translation.forms.get(&term) {
            return known.clone();
        }
        if translation.forms.len() == MAX_CELLS {
            return None;
        }
        // This ends the cycle after `X is X + 0`.
        translation.forms.insert(term, None);
        let form = match state.shape(term) {
            TermShape::Leaf(ty, interval) if self.is_integer(ty) => {
                let interval = interval.meet(self.interval_of(ty));
                let definition = state.definition(term).filter(|_| interval.single().is_none());
                let form = definition.and_then(|it| self.linear_form(translation, it));
                form.iter().for_each(|form| translation.system.assume_within(form, interval));
                form.unwrap_or_else(|| translation.system.unknown(interval))
            }
            TermShape::Struct(functor, arguments) => {
                let &Functor::Symbol(symbol) = self.types.functor(functor) else { return None };
                let row = evaluable(symbol.name.as_str(), symbol.arity as usize)
                    .filter(|row| symbol.owner.is_none() && row.yields != Yields::Float)?;
                let args = state.children(arguments).into_iter();
                let args: Option<Vec<_>> =
                    args.map(|arg| self.linear_form(translation, arg)).collect();
                match args {
                    Some(args) => translation.system.apply(row.name, &args)?,
                    None if row.yields == Yields::Integer => {
                        translation.system.unknown(Interval::ALL)
                    }
                    None => return None,
                }
            }
            _ => return None,
        };
        translation.forms.insert(term, Some(form.clone()));
        Some(form)
    }
}
