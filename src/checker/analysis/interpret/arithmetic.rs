//! Arithmetic, on intervals of integers.

use super::checks::Split;
use super::{Interpreter, Paths};
use crate::base::arithmetic::{Yields, evaluable};
use crate::base::ir::{Kinds, PredKey};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{AbstractState, CellId, Interval, Orders, TermShape};
use crate::checker::types::{Functor, FunctorId, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Different,
    AtLeast,
    Greater,
}

impl Comparison {
    /// The arithmetic comparison that the built-in makes, if it makes one.
    pub fn of(key: PredKey) -> Option<Comparison> {
        Comparison::named(key, ["<", "=<", "=:=", "=\\=", ">=", ">"])
    }

    /// The comparison in the standard order of terms that the built-in makes, if it makes one.
    pub fn of_terms(key: PredKey) -> Option<Comparison> {
        Comparison::named(key, ["@<", "@=<", "==", "\\==", "@>=", "@>"])
    }

    fn named(key: PredKey, names: [&str; 6]) -> Option<Comparison> {
        use Comparison::*;
        let index = names.iter().position(|&name| key.arity == 2 && key.name == name)?;
        Some([Less, AtMost, Equal, Different, AtLeast, Greater][index])
    }

    /// The orders of the two sides in which the comparison holds.
    fn orders(self) -> Orders {
        use Comparison::*;
        Orders {
            less: matches!(self, Less | AtMost | Different),
            equal: matches!(self, AtMost | Equal | AtLeast),
            greater: matches!(self, Different | AtLeast | Greater),
        }
    }

    /// Whether the two comparisons cannot both hold of the same two terms.
    pub fn excludes(self, other: Comparison) -> bool {
        self.orders().meet(other.orders()).is_empty()
    }

    /// The comparison with its sides swapped: `X < Y` is `Y > X`.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
            symmetric => symmetric,
        }
    }

    /// The comparison that holds exactly when this one fails. That is valid on integers and in the
    /// standard order, but not on floats, where `nan` fails both.
    fn negated(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Equal => Comparison::Different,
            Comparison::Different => Comparison::Equal,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
        }
    }

    /// The values of the left side for which the comparison can hold.
    fn restrict(self, left: Interval, right: Interval) -> Interval {
        match self {
            Comparison::Less => left.meet(right.below(1)),
            Comparison::AtMost => left.meet(right.below(0)),
            Comparison::Equal => left.meet(right),
            Comparison::Different => left.avoiding(right),
            Comparison::AtLeast => left.meet(right.above(0)),
            Comparison::Greater => left.meet(right.above(1)),
        }
    }
}

/// The values that an expression may have.
#[derive(Clone, Copy)]
struct AbstractNumber {
    integers: Interval,
    floats: bool,
    may_raise: bool,
}

impl AbstractNumber {
    const ANY: AbstractNumber =
        AbstractNumber { integers: Interval::ALL, floats: true, may_raise: true };
}

/// The values of an expression, or else a subterm of it that certainly cannot be evaluated.
type Evaluation = Result<AbstractNumber, CellId>;

impl Interpreter<'_, '_> {
    pub(super) fn call_is(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        args: &[CellId],
    ) -> Paths {
        let Some([value]) = self.evaluate_all(&mut state, key, [args[1]]) else {
            return Paths::new();
        };
        let kinds = match (value.integers.is_empty(), value.floats) {
            (false, false) => Kinds::INTEGER,
            (false, true) => Kinds::NUMBER,
            (true, _) => Kinds::FLOAT,
        };
        let mut interval = if value.integers.is_empty() { Interval::ALL } else { value.integers };
        if !value.floats && interval.low < 0 && interval.high >= 0 {
            let narrowed = interval.meet(self.value_orders(&state, args[1], None).difference());
            interval = if narrowed.is_empty() { interval } else { narrowed };
        }
        let ty = self.types.of_kinds(kinds);
        let result = state.add(TermShape::Leaf(self.narrow(ty, interval), interval));
        if !value.floats && interval.single().is_none() {
            state.learn_value_order(result, args[1], Orders::EQUAL);
        }
        self.unify(state, args[0], result)
    }

    pub(super) fn call_comparison(
        &mut self,
        mut state: AbstractState,
        key: PredKey,
        comparison: Comparison,
        args: &[CellId],
    ) -> Paths {
        if self.evaluate_all(&mut state, key, [args[0], args[1]]).is_none() {
            return Paths::new();
        }
        let split = self.split_on_comparison(state.clone(), comparison, args[0], args[1]);
        let split = split.unwrap_or_else(|| Split::either(state));
        if !split.failing.is_empty() {
            self.add_effects(Effects::FAILS);
        }
        split.passing
    }

    /// Splits the state on an arithmetic comparison. `None` unless both sides evaluate to integers
    /// without an error.
    pub(super) fn split_on_comparison(
        &mut self,
        state: AbstractState,
        comparison: Comparison,
        left: CellId,
        right: CellId,
    ) -> Option<Split> {
        let (a, b) = (self.integer_value(&state, left)?, self.integer_value(&state, right)?);
        // The recorded order is also the standard order, in which `1+2` is not 3. So it is recorded
        // only between plain integers.
        let are_values = self.are_integers(&state, &[left, right]);
        let possible = self.value_orders(&state, left, Some(right));
        let mut case = |comparison: Comparison| {
            let (a, b) = (comparison.restrict(a, b), comparison.mirrored().restrict(b, a));
            let mut state = state.clone();
            let orders = comparison.orders().meet(possible);
            if !are_values {
                state.learn_value_order(left, right, orders);
            }
            let is_possible = !orders.is_empty()
                && !a.is_empty()
                && !b.is_empty()
                && (!are_values || state.learn_order(left, right, orders))
                && self.restrict(&mut state, left, a)
                && self.restrict(&mut state, right, b)
                && (comparison != Comparison::Different
                    || self.avoid(&mut state, left, b) && self.avoid(&mut state, right, a));
            Paths::from_iter(is_possible.then_some(state))
        };
        Some(Split { passing: case(comparison), failing: case(comparison.negated()) })
    }

    /// Splits the state on a comparison in the standard order. `None` unless both sides are ground.
    pub(super) fn split_on_order(
        &mut self,
        state: AbstractState,
        comparison: Comparison,
        left: CellId,
        right: CellId,
    ) -> Option<Split> {
        let [a, b] = [left, right].map(|term| self.type_of(&state, term));
        if self.is_integer(a) && self.is_integer(b) {
            return self.split_on_comparison(state, comparison, left, right);
        }
        if self.types.content(a).variables || self.types.content(b).variables {
            return None;
        }
        let case = |comparison: Comparison| {
            let mut state = state.clone();
            Paths::from_iter(state.learn_order(left, right, comparison.orders()).then_some(state))
        };
        Some(Split { passing: case(comparison), failing: case(comparison.negated()) })
    }

    /// The interval of an expression's values. `None` unless it certainly evaluates to an integer
    /// without an error.
    pub(super) fn integer_value(
        &mut self,
        state: &AbstractState,
        term: CellId,
    ) -> Option<Interval> {
        let value = self.evaluate(state, term).ok()?;
        (!value.floats && !value.may_raise).then_some(value.integers)
    }

    /// If `value` is a single integer, removes its rule from the leaf's type, even from the middle
    /// of the leaf's interval. Returns false if the type becomes empty.
    fn avoid(&mut self, state: &mut AbstractState, term: CellId, value: Interval) -> bool {
        let (TermShape::Leaf(ty, interval), Some(value)) = (state.shape(term), value.single())
        else {
            return true;
        };
        let functor = self.types.intern_functor(Functor::Int(value.into()));
        let rest = self.types.without_functor(ty, functor);
        state.set(term, TermShape::Leaf(rest, interval));
        rest != TypeId::EMPTY
    }

    /// Evaluates the operands of the built-in `key`, and records its effects. `None` if it
    /// certainly raises an error.
    fn evaluate_all<const N: usize>(
        &mut self,
        state: &mut AbstractState,
        key: PredKey,
        terms: [CellId; N],
    ) -> Option<[AbstractNumber; N]> {
        let values = terms.map(|term| self.evaluate(state, term));
        let culprit = values.iter().find_map(|value| value.err());
        let found = culprit.map(|culprit| self.current_type(state, culprit));
        self.record_requirement(key, found.map(|found| ("an evaluable expression".into(), found)));
        let values = values.map(|value| value.unwrap_or(AbstractNumber::ANY));
        if values.iter().any(|value| value.may_raise) {
            self.add_effects(Effects::THROWS);
        }
        for term in terms {
            if !self.is_ground(state, term) {
                self.add_effects(Effects::INSPECTS);
            }
        }
        let are_ground = terms.into_iter().all(|term| self.constrain(state, term, TypeId::GROUND));
        (culprit.is_none() && are_ground).then_some(values)
    }

    fn evaluate(&mut self, state: &AbstractState, term: CellId) -> Evaluation {
        self.types.charge(1);
        match state.shape(term) {
            _ if self.is_exhausted() => Ok(AbstractNumber::ANY),
            TermShape::Free(_) | TermShape::Link(_) => Err(term),
            TermShape::Leaf(ty, interval) => {
                let kinds = self.types.root_kinds(ty);
                let may_be_expression = self.types.kinds(ty).intersects(Kinds::CALLABLE)
                    || self.types.rules(ty).iter().any(|rule| self.is_evaluable(rule.functor));
                match may_be_expression {
                    true => Ok(AbstractNumber::ANY),
                    false if !kinds.intersects(Kinds::NUMBER) => Err(term),
                    false => Ok(AbstractNumber {
                        integers: interval.meet(self.interval_of(ty)),
                        floats: kinds.intersects(Kinds::FLOAT),
                        may_raise: !Kinds::NUMBER.contains(kinds),
                    }),
                }
            }
            TermShape::Struct(FunctorId::CONS, _) => Ok(AbstractNumber::ANY),
            TermShape::Struct(functor, arguments) => {
                let &Functor::Symbol(symbol) = self.types.functor(functor) else {
                    return Err(term);
                };
                let row = evaluable(symbol.name.as_str(), symbol.arity as usize);
                let row = row.filter(|_| symbol.owner.is_none()).ok_or(term)?;
                let children = state.children(arguments);
                let args = children.iter().map(|&child| self.evaluate(state, child));
                let args = args.collect::<Result<Vec<_>, _>>()?;
                let mut value = apply(symbol.name.as_str(), row.yields, &args);
                if symbol.is_public("-", 2) && self.are_integers(state, &children) {
                    let difference = state.orders(children[0], children[1]).difference();
                    let narrowed = value.integers.meet(difference);
                    // An empty interval would be read as "the result is a float".
                    value.integers = if narrowed.is_empty() { value.integers } else { narrowed };
                }
                Ok(value)
            }
        }
    }

    fn are_integers(&mut self, state: &AbstractState, terms: &[CellId]) -> bool {
        let is_integer = |&term: &CellId| matches!(state.shape(term), TermShape::Leaf(ty, _) if self.is_integer(ty));
        terms.iter().all(is_integer)
    }

    fn is_evaluable(&self, functor: FunctorId) -> bool {
        functor == FunctorId::CONS
            || matches!(self.types.functor(functor), Functor::Symbol(symbol)
                if evaluable(symbol.name.as_str(), symbol.arity as usize).is_some())
    }
}

/// The abstract version of the evaluable functor `name`.
fn apply(name: &str, yields: Yields, args: &[AbstractNumber]) -> AbstractNumber {
    let any_float = args.iter().any(|arg| arg.floats);
    let intervals: Vec<Interval> = args.iter().map(|arg| arg.integers).collect();
    let (integers, is_partial) = match any_float || intervals.iter().any(|it| it.is_empty()) {
        true => (Interval::ALL, true),
        false => Interval::apply(name, &intervals),
    };
    let is_float = |arg: &AbstractNumber| arg.floats && arg.integers.is_empty();
    let stays_float = match name {
        // `min` and `max` return one of their arguments unconverted.
        "min" | "max" => args.iter().all(is_float),
        _ => args.iter().any(is_float),
    };
    let (integers, floats) = match yields {
        Yields::Integer => (integers, false),
        Yields::IntegerOnIntegers if stays_float => (Interval::EMPTY, true),
        Yields::IntegerOnIntegers => (integers, any_float),
        Yields::Float => (Interval::EMPTY, true),
    };
    // An operation that always raises, such as `X mod 0`, still gets a value: callers expect an
    // integer or a float.
    let integers = if integers.is_empty() && !floats { Interval::ALL } else { integers };
    AbstractNumber {
        integers,
        floats,
        may_raise: is_partial || args.iter().any(|arg| arg.may_raise),
    }
}
