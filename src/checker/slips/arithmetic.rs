//! An expression that is unified or passed where a number was meant: `M = N - 1`, or `p(N - 1)`.

use rustc_hash::FxHashSet;

use super::Module;
use super::places::{Expression, Form, Place, Places, Uses};
use super::rules::UNEVALUATED_EXPRESSION;
use super::signatures::{Parameter, signature};
use super::traversal::VarSet;
use crate::base::arithmetic::evaluable;
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::{Goal, Symbol, Term};

/// Whether `is/2` could evaluate the term, once its variables hold numbers.
pub fn is_evaluable(term: &Term) -> bool {
    match term {
        Term::Var(_) | Term::Int(_) | Term::Float(_) => true,
        Term::App(symbol, args) => is_function(*symbol) && args.iter().all(is_evaluable),
        Term::List(..) | Term::Closure(_) => false,
    }
}

/// Whether the term is a compound one that `is/2` could evaluate when only `bound` may be bound.
pub fn is_expression(term: &Term, bound: &VarSet) -> bool {
    matches!(term, Term::App(symbol, _) if symbol.arity > 0)
        && is_evaluable(term)
        && bound.first_missing(term).is_none()
}

fn is_function(symbol: Symbol) -> bool {
    symbol.owner.is_none() && evaluable(symbol.name.as_str(), symbol.arity as usize).is_some()
}

pub fn find(module: &Module, places: &Places, slips: &mut Vec<Diagnostic>) {
    let classes = Classes::of(places);
    for expression in places.expressions.iter().filter(|it| !it.clause.is_huge()) {
        let is_slip = match expression.form {
            Form::Unified => classes.wants_number(expression) && !is_only_evaluated(expression),
            Form::Argument => classes.is_counter(expression),
        };
        if is_slip {
            slips.extend(report(module, expression));
        }
    }
}

/// What each class holds besides numbers.
struct Classes<'p, 'a> {
    places: &'p Places<'a>,
    /// The classes with an atom or a functor that is no part of an expression.
    with_symbols: FxHashSet<Place>,
    /// The classes with a sum or a product that is meant as data.
    with_formulas: FxHashSet<Place>,
    /// The evaluable functors that are written in each class, each with the form of expression that
    /// it is a part of. One that is part of none is data, such as a pair.
    operators: FxHashSet<(Place, Symbol, Option<Form>)>,
}

impl<'p, 'a> Classes<'p, 'a> {
    fn of(places: &'p Places<'a>) -> Self {
        let (with_symbols, with_formulas, operators) = Default::default();
        let mut classes = Classes { places, with_symbols, with_formulas, operators };
        for occurrence in &places.occurrences {
            let (class, symbol) = (places.class(occurrence.place), occurrence.symbol);
            let is_operator = symbol.arity > 0 && is_function(symbol);
            classes.operators.extend(is_operator.then_some((class, symbol, occurrence.expression)));
            if occurrence.expression.is_none() {
                let is_formula = symbol.is_public("+", 2) || symbol.is_public("*", 2);
                classes.with_formulas.extend(is_formula.then_some(class));
                classes.with_symbols.insert(class);
            }
        }
        let formulas = places.expressions.iter().filter(|it| classes.has_symbolic_operand(it));
        let formulas: Vec<Place> = formulas.map(|it| places.class(it.place)).collect();
        classes.with_formulas.extend(formulas);
        classes
    }

    fn is_numeric(&self, place: Place) -> bool {
        self.places.uses(place).has_any(Uses::NUMBER | Uses::OPERAND)
    }

    fn has_symbolic_operand(&self, expression: &Expression) -> bool {
        expression.operands.iter().map(|&it| self.places.class(it)).any(|class| {
            let is_computed_with = self.places.uses(class).has_any(Uses::OPERAND);
            !is_computed_with
                && (self.with_formulas.contains(&class)
                    || self.with_symbols.contains(&class) && !self.is_numeric(class))
        })
    }

    /// Whether the expression's class has its operator elsewhere, in this form.
    fn has_operator(&self, expression: &Expression, form: Option<Form>) -> bool {
        let class = self.places.class(expression.place);
        matches!(*expression.term, Term::App(symbol, _) if self.operators.contains(&(class, symbol, form)))
    }

    /// Whether the expression is taken apart, or is built to be evaluated later.
    fn is_meant(&self, expression: &Expression) -> bool {
        let class = self.places.class(expression.place);
        self.with_formulas.contains(&class)
            || self.has_operator(expression, None)
            || self.places.uses(class).has_any(Uses::EVALUATED)
            || self.has_symbolic_operand(expression)
    }

    /// Whether the result goes back into an operand, as a counter or an accumulator does.
    fn is_recurrent(&self, expression: &Expression) -> bool {
        let class = self.places.class(expression.place);
        expression.operands.iter().any(|&operand| self.places.class(operand) == class)
    }

    fn wants_number(&self, expression: &Expression) -> bool {
        let class = self.places.class(expression.place);
        let uses = self.places.uses(class);
        if self.is_meant(expression) || self.has_operator(expression, Some(Form::Argument)) {
            return false;
        }
        if uses.has_any(Uses::NUMBER) || self.is_numeric(class) && self.is_recurrent(expression) {
            return true;
        }
        // Nothing says what the result should be, so the expression itself must look like a sum.
        let is_unification = expression.call.is_some_and(|call| call.callee.key().name == "=");
        if !is_unification || self.with_symbols.contains(&class) {
            return false;
        }
        let numbers = expression.operands.iter().filter(|&&it| self.is_numeric(it)).count();
        let has_only_numbers = numbers > 0 && numbers == expression.operands.len();
        uses.has_any(Uses::OPERAND)
            || match appearance(expression.term) {
                Appearance::Arithmetic => numbers > 0 || self.is_recurrent(expression),
                Appearance::Ambiguous => has_only_numbers || self.is_recurrent(expression),
                Appearance::Data => has_only_numbers && !uses.has_any(Uses::PRINTED | Uses::OPEN),
            }
    }

    /// Whether an argument such as `N - 1` stands where numbers are matched.
    fn is_counter(&self, expression: &Expression) -> bool {
        let class = self.places.class(expression.place);
        let uses = self.places.uses(class);
        let is_matched = match expression.call {
            Some(_) => uses.has_any(Uses::MATCHED_NUMBER),
            None => {
                uses.has_any(Uses::NUMBER)
                    && !uses.has_any(Uses::OPERAND)
                    && self.is_recurrent(expression)
            }
        };
        is_matched
            && !expression.operands.is_empty()
            && !self.with_symbols.contains(&class)
            && !self.is_meant(expression)
    }
}

/// What an expression looks like on its own.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Appearance {
    /// `Key - Value`, `Name / Arity` or `float(X)`.
    Data,
    /// `X + Y`, `X - 1` or `max(X, Y)`.
    Ambiguous,
    /// `X + 1` or `X * Y`, which are seldom data.
    Arithmetic,
}

fn appearance(term: &Term) -> Appearance {
    let Term::App(symbol, args) = term else { return Appearance::Data };
    let is_number = |it: &Term| matches!(it, Term::Int(_) | Term::Float(_));
    let own = match (symbol.name.as_str(), &**args) {
        ("*" | "mod" | "rem" | "**" | "<<" | ">>", _) => Appearance::Arithmetic,
        ("+", [left, right]) if is_number(left) || is_number(right) => Appearance::Arithmetic,
        ("-" | "/", [_, right]) if !is_number(right) => Appearance::Data,
        ("integer" | "float" | "sign", _) => Appearance::Data,
        _ => Appearance::Ambiguous,
    };
    args.iter().map(appearance).fold(own, Ord::max)
}

/// Whether the clause does nothing with the result but evaluate it, so that `=` serves as well.
fn is_only_evaluated(expression: &Expression) -> bool {
    let (Some(unification), clause) = (expression.call, expression.clause.clause) else {
        return false;
    };
    let Some(result) = unification.args.iter().find_map(Term::as_var) else { return false };
    let count = |term: &Term| {
        let mut count = 0;
        term.for_each_var(&mut |var| count += usize::from(var == result));
        count
    };
    let mut other_uses: usize = clause.args.iter().map(count).sum();
    clause.body.walk(&mut |goal| {
        let types = match goal {
            Goal::Call(call) => signature(call.callee).unwrap_or_default(),
            _ => &[],
        };
        for (index, term) in goal.terms().into_iter().enumerate() {
            if types.get(index) != Some(&Parameter::Operand) {
                other_uses += count(term);
            }
        }
    });
    other_uses == 1
}

fn report(module: &Module, expression: &Expression) -> Option<Diagnostic> {
    let Expression { term, clause, call, .. } = *expression;
    let written = clause.show(term);
    if let (Form::Unified, Some(call)) = (expression.form, call) {
        // Functional notation and grammar rules make unifications that nobody wrote.
        let operator = module.text.operator(call)?;
        let name = call.callee.key().name;
        let word = match name.as_str() {
            "=" if std::ptr::eq(term, &call.args[1]) => "is",
            "=" | "==" => "=:=",
            _ => "=\\=",
        };
        let message =
            format!("`{name}` does not evaluate `{written}`, but a number is expected here");
        let edit = Edit::replace(operator, module.text.spaced(operator, word));
        let slip = UNEVALUATED_EXPRESSION.at(call.span, message);
        let slip = slip.with_help(format!("use `{word}`, which does"));
        return Some(slip.with_mend(Mend::suggested(format!("Use `{word}`"), vec![edit])));
    }
    let Term::App(symbol, _) = term else { return None };
    let near = call.map_or(clause.clause.span, |call| call.span);
    let span = module.text.term(near, symbol.name, symbol.arity)?.span;
    let message = format!("`{written}` is not evaluated, but this argument holds numbers");
    let when = if call.is_some() { "before the call" } else { "in the body" };
    let help = format!("write a variable here, and compute it {when}: `Value is {written}`");
    Some(UNEVALUATED_EXPRESSION.at(span, message).with_help(help))
}
