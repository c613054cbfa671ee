//! Evaluates expressions that are built at run time.

use smallvec::SmallVec;

use super::{Atom, Cell, Machine, Raise, Result, View};
use crate::base::arithmetic::{self, ArithError, Evaluable, Evaluator, Number};

/// An expression is tested for cycles once its evaluation gets this deep.
const SUSPICIOUS_DEPTH: usize = 1 << 14;

/// An operation that waits for the value of an operand.
enum Pending {
    Unary(fn(&Number) -> Evaluation),
    Left(fn(&Number, &Number) -> Evaluation, Cell),
    Right(fn(&Number, &Number) -> Evaluation, Number),
}

type Evaluation = std::result::Result<Number, ArithError>;

impl Cell {
    /// The value of a resolved cell, if it is a number.
    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        match self.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Big(large) => Some(Number::Big(large.value())),
            View::Float(value) => Some(Number::Float(value)),
            _ => None,
        }
    }

    /// The value of a resolved cell, if it is a small integer or a float. These need no allocation.
    #[inline(always)]
    fn as_plain_number(self) -> Option<Number> {
        self.as_small().map(Number::Int).or_else(|| self.as_float().map(Number::Float))
    }
}

impl Machine {
    #[inline]
    pub fn number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.integer(*value),
            Number::Big(value) => self.big_integer(value),
            Number::Float(value) => self.float(*value),
        }
    }

    #[inline]
    pub fn evaluate(&mut self, expression: Cell) -> Result<Number> {
        let expression = expression.resolved();
        expression.as_number().map_or_else(|| self.evaluate_compound(expression), Ok)
    }

    /// Applies an operation to the values of as many operands as it takes.
    pub(super) fn compute(
        &mut self,
        evaluable: &Evaluable,
        left: Cell,
        right: Cell,
    ) -> Result<Cell> {
        let outcome = match (evaluable.code, &left.as_plain_number(), &right.as_plain_number()) {
            (Evaluator::Unary(code), Some(left), _) => code(left),
            (Evaluator::Binary(code), Some(left), Some(right)) => code(left, right),
            (Evaluator::Constant(code), ..) => Ok(code()),
            (Evaluator::Unary(code), ..) => code(&self.evaluate(left)?),
            (Evaluator::Binary(code), ..) => code(&self.evaluate(left)?, &self.evaluate(right)?),
        };
        match &outcome {
            Ok(number) => Ok(self.number(number)),
            Err(error) => Err(self.arithmetic_error(error)),
        }
    }

    fn evaluate_compound(&mut self, expression: Cell) -> Result<Number> {
        let mut pending = SmallVec::<[Pending; 8]>::new();
        let (mut term, mut is_acyclic) = (expression, false);
        loop {
            let mut value = loop {
                if let Some(number) = term.as_number() {
                    break number;
                }
                if pending.len() > SUSPICIOUS_DEPTH
                    && !std::mem::replace(&mut is_acyclic, true)
                    && expression.is_cyclic()
                {
                    return Err(self.type_error("acyclic_term", expression));
                }
                if let Some((element, Cell::NIL)) = term.as_cons() {
                    pending.push(Pending::Unary(|value| Ok(value.clone())));
                    term = element;
                    continue;
                }
                match self.evaluable(term)?.code {
                    Evaluator::Constant(code) => break code(),
                    Evaluator::Unary(code) => pending.push(Pending::Unary(code)),
                    Evaluator::Binary(code) => pending.push(Pending::Left(code, term.word(2))),
                }
                term = term.word(1).resolved();
            };
            term = loop {
                let outcome = match pending.pop() {
                    None => return Ok(value),
                    Some(Pending::Unary(code)) => code(&value),
                    Some(Pending::Right(code, left)) => code(&left, &value),
                    Some(Pending::Left(code, right)) => {
                        pending.push(Pending::Right(code, value));
                        break right.resolved();
                    }
                };
                value = outcome.map_err(|error| self.arithmetic_error(&error))?;
            };
        }
    }

    /// The operation of a resolved term that is not a number.
    #[inline]
    fn evaluable(&mut self, term: Cell) -> Result<&'static Evaluable> {
        if let Some(evaluable) = self.evaluables.get(&term.key()) {
            return Ok(evaluable);
        }
        if term.is_var() || term.is_hidden() {
            return Err(self.mismatch("evaluable", term));
        }
        let (name, arity): (Atom, _) = (term.key().name(), term.key().arity());
        let Some(evaluable) = arithmetic::evaluable(self.text(name), arity) else {
            let indicator = self.indicator(name, arity);
            return Err(self.type_error("evaluable", indicator));
        };
        self.evaluables.insert(term.key(), evaluable);
        Ok(evaluable)
    }

    #[cold]
    fn arithmetic_error(&mut self, error: &ArithError) -> Raise {
        match error {
            ArithError::Type { expected, culprit } => {
                let culprit = self.number(culprit);
                self.type_error(expected, culprit)
            }
            ArithError::Evaluation(what) => self.error("evaluation_error", &[what], &[]),
            ArithError::Resource => self.error("resource_error", &["memory"], &[]),
        }
    }
}
