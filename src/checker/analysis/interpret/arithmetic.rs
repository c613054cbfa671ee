//! Arithmetic, on intervals of integers.

use super::checks::Split;
use super::{Flow, Interpreter};
use crate::base::arithmetic::{Yields, evaluable};
use crate::base::ir::{Kinds, PredKey};
use crate::checker::analysis::Effects;
use crate::checker::analysis::state::{Orders, Range, Ref, Shape, State};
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
    pub fn of(key: PredKey) -> Option<Comparison> {
        Comparison::named(key, ["<", "=<", "=:=", "=\\=", ">=", ">"])
    }

    /// In the standard order of terms.
    pub fn of_terms(key: PredKey) -> Option<Comparison> {
        Comparison::named(key, ["@<", "@=<", "==", "\\==", "@>=", "@>"])
    }

    fn named(key: PredKey, names: [&str; 6]) -> Option<Comparison> {
        use Comparison::*;
        let index = names.iter().position(|&name| key.arity == 2 && key.name == name)?;
        Some([Less, AtMost, Equal, Different, AtLeast, Greater][index])
    }

    /// Those in which it holds.
    fn orders(self) -> Orders {
        use Comparison::*;
        Orders {
            less: matches!(self, Less | AtMost | Different),
            equal: matches!(self, AtMost | Equal | AtLeast),
            greater: matches!(self, Different | AtLeast | Greater),
        }
    }

    pub fn excludes(self, other: Comparison) -> bool {
        self.orders().meet(other.orders()).is_empty()
    }

    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
            symmetric => symmetric,
        }
    }

    /// On integers, or in the standard order.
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

    /// The values of the left side for which it can hold.
    fn restrict(self, left: Range, right: Range) -> Range {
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
struct Value {
    integers: Range,
    floats: bool,
    may_raise: bool,
}

impl Value {
    const ANY: Value = Value { integers: Range::ALL, floats: true, may_raise: true };
}

/// A part of an expression that certainly cannot be evaluated.
type Evaluation = Result<Value, Ref>;

impl Interpreter<'_, '_> {
    pub(super) fn call_is(&mut self, mut state: State, key: PredKey, args: &[Ref]) -> Flow {
        let Some([value]) = self.evaluate_all(&mut state, key, [args[1]]) else {
            return Flow::new();
        };
        let kinds = match (value.integers.is_empty(), value.floats) {
            (false, false) => Kinds::INTEGER,
            (false, true) => Kinds::NUMBER,
            (true, _) => Kinds::FLOAT,
        };
        let range = if value.integers.is_empty() { Range::ALL } else { value.integers };
        let ty = self.types.of_kinds(kinds);
        let result = state.add(Shape::Leaf(self.narrow(ty, range), range));
        self.unify(state, args[0], result)
    }

    pub(super) fn call_comparison(
        &mut self,
        mut state: State,
        key: PredKey,
        comparison: Comparison,
        args: &[Ref],
    ) -> Flow {
        if self.evaluate_all(&mut state, key, [args[0], args[1]]).is_none() {
            return Flow::new();
        }
        let split = self.split_on_comparison(state.clone(), comparison, args[0], args[1]);
        let split = split.unwrap_or_else(|| Split::either(state));
        if !split.failing.is_empty() {
            self.note(Effects::FAILS);
        }
        split.passing
    }

    /// `None` unless both sides are integers that evaluate without an error.
    pub(super) fn split_on_comparison(
        &mut self,
        state: State,
        comparison: Comparison,
        left: Ref,
        right: Ref,
    ) -> Option<Split> {
        let (a, b) = (self.integer_value(&state, left)?, self.integer_value(&state, right)?);
        // In the standard order, an expression is not its value.
        let are_values = self.are_integers(&state, &[left, right]);
        let mut case = |comparison: Comparison| {
            let (a, b) = (comparison.restrict(a, b), comparison.mirrored().restrict(b, a));
            let mut state = state.clone();
            let is_possible = !a.is_empty()
                && !b.is_empty()
                && (!are_values || state.learn_order(left, right, comparison.orders()))
                && self.restrict(&mut state, left, a)
                && self.restrict(&mut state, right, b)
                && (comparison != Comparison::Different
                    || self.avoid(&mut state, left, b) && self.avoid(&mut state, right, a));
            Flow::from_iter(is_possible.then_some(state))
        };
        Some(Split { passing: case(comparison), failing: case(comparison.negated()) })
    }

    /// In the standard order of terms. `None` unless both sides are ground.
    pub(super) fn split_on_order(
        &mut self,
        state: State,
        comparison: Comparison,
        left: Ref,
        right: Ref,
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
            Flow::from_iter(state.learn_order(left, right, comparison.orders()).then_some(state))
        };
        Some(Split { passing: case(comparison), failing: case(comparison.negated()) })
    }

    /// The range of an expression that evaluates to an integer without an error.
    pub(super) fn integer_value(&mut self, state: &State, term: Ref) -> Option<Range> {
        let value = self.evaluate(state, term).ok()?;
        (!value.floats && !value.may_raise).then_some(value.integers)
    }

    /// Takes a single value out of a leaf's integers, wherever in their range it lies.
    fn avoid(&mut self, state: &mut State, term: Ref, value: Range) -> bool {
        let (Shape::Leaf(ty, range), Some(value)) = (state.shape(term), value.single()) else {
            return true;
        };
        let functor = self.types.intern_functor(Functor::Int(value.into()));
        let rest = self.types.without_functor(ty, functor);
        state.set(term, Shape::Leaf(rest, range));
        rest != TypeId::EMPTY
    }

    fn evaluate_all<const N: usize>(
        &mut self,
        state: &mut State,
        key: PredKey,
        terms: [Ref; N],
    ) -> Option<[Value; N]> {
        let values = terms.map(|term| self.evaluate(state, term));
        let culprit = values.iter().find_map(|value| value.err());
        let found = culprit.map(|culprit| self.present_type(state, culprit));
        self.record_requirement(key, found.map(|found| ("an evaluable expression".into(), found)));
        let values = values.map(|value| value.unwrap_or(Value::ANY));
        if values.iter().any(|value| value.may_raise) {
            self.note(Effects::THROWS);
        }
        for term in terms {
            if !self.is_ground(state, term) {
                self.note(Effects::INSPECTS);
            }
        }
        let are_ground = terms.into_iter().all(|term| self.constrain(state, term, TypeId::GROUND));
        (culprit.is_none() && are_ground).then_some(values)
    }

    fn evaluate(&mut self, state: &State, term: Ref) -> Evaluation {
        self.types.steps += 1;
        match state.shape(term) {
            _ if self.is_exhausted() => Ok(Value::ANY),
            Shape::Free(_) | Shape::Link(_) => Err(term),
            Shape::Leaf(ty, range) => {
                let kinds = self.types.root_kinds(ty);
                let may_be_expression = self.types.kinds(ty).meets(Kinds::CALLABLE)
                    || self.types.rules(ty).iter().any(|rule| self.is_evaluable(rule.functor));
                match may_be_expression {
                    true => Ok(Value::ANY),
                    false if !kinds.meets(Kinds::NUMBER) => Err(term),
                    false => Ok(Value {
                        integers: range.meet(self.range_of(ty)),
                        floats: kinds.meets(Kinds::FLOAT),
                        may_raise: !Kinds::NUMBER.contains(kinds),
                    }),
                }
            }
            Shape::Struct(FunctorId::CONS, _) => Ok(Value::ANY),
            Shape::Struct(functor, arguments) => {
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
                    let difference = differences(state.orders(children[0], children[1]));
                    let narrowed = value.integers.meet(difference);
                    // With no value at all, it would pass for a float.
                    value.integers = if narrowed.is_empty() { value.integers } else { narrowed };
                }
                Ok(value)
            }
        }
    }

    fn are_integers(&mut self, state: &State, terms: &[Ref]) -> bool {
        let is_integer =
            |&term: &Ref| matches!(state.shape(term), Shape::Leaf(ty, _) if self.is_integer(ty));
        terms.iter().all(is_integer)
    }

    fn is_evaluable(&self, functor: FunctorId) -> bool {
        functor == FunctorId::CONS
            || matches!(self.types.functor(functor), Functor::Symbol(symbol)
                if evaluable(symbol.name.as_str(), symbol.arity as usize).is_some())
    }
}

/// What is left when the second of two integers that stand so is taken from the first.
fn differences(orders: Orders) -> Range {
    let low = if orders.less { i64::MIN } else { i64::from(!orders.equal) };
    Range::new(low, if orders.greater { i64::MAX } else { -i64::from(!orders.equal) })
}

fn apply(name: &str, yields: Yields, args: &[Value]) -> Value {
    let any_float = args.iter().any(|arg| arg.floats);
    let ranges: Vec<Range> = args.iter().map(|arg| arg.integers).collect();
    let is_natural = |range: Range| range.low >= 0;
    // Each with whether it can raise an error on integers.
    let (integers, is_partial) = match (name, &ranges[..]) {
        _ if any_float || ranges.iter().any(|range| range.is_empty()) => (Range::ALL, true),
        ("+", &[a]) => (a, false),
        ("-", &[a]) => (a.negated(), false),
        ("+", &[a, b]) => (a.plus(b), false),
        ("-", &[a, b]) => (a.plus(b.negated()), false),
        ("*", &[a, b]) => (a.times(b), false),
        ("min", &[a, b]) => (a.min(b), false),
        ("max", &[a, b]) => (a.max(b), false),
        ("abs", &[a]) => (a.join(a.negated()).meet(Range::NATURAL), false),
        ("sign", _) => (Range::new(-1, 1), false),
        ("mod", &[_, b]) if is_natural(b) => (Range::NATURAL.meet(b.below(1)), b.low == 0),
        ("//" | "div" | "rem", &[a, b]) if is_natural(a) && is_natural(b) => {
            (Range::new(0, a.high), b.low == 0)
        }
        (">>", &[a, b]) if is_natural(a) && is_natural(b) => (Range::new(0, a.high), true),
        ("/\\", &[a, b]) if is_natural(a) || is_natural(b) => (Range::NATURAL, false),
        ("<<" | "\\/" | "^", &[a, b]) if is_natural(a) && is_natural(b) => (Range::NATURAL, true),
        _ => (Range::ALL, true),
    };
    let is_float = |arg: &Value| arg.floats && arg.integers.is_empty();
    let stays_float = match name {
        // They give one of their arguments as it is.
        "min" | "max" => args.iter().all(is_float),
        _ => args.iter().any(is_float),
    };
    let (integers, floats) = match yields {
        Yields::Integer => (integers, false),
        Yields::IntegerOnIntegers if stays_float => (Range::EMPTY, true),
        Yields::IntegerOnIntegers => (integers, any_float),
        Yields::Float => (Range::EMPTY, true),
    };
    // An operation that always raises, such as `X mod 0`, is left with some value all the same.
    let integers = if integers.is_empty() && !floats { Range::ALL } else { integers };
    Value { integers, floats, may_raise: is_partial || args.iter().any(|arg| arg.may_raise) }
}
