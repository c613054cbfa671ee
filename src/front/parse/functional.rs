//! Functional notation: `:=` definitions and `~` applications, as clauses and goals.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{
    as_atom, as_indicator, as_var, binary, build, callable, conjunction, fresh_variable, is_atom,
    is_connective, key_of, map_children, view,
};
use crate::base::Name;
use crate::base::ir::PredKey;
use crate::base::syntax::Ast;

/// What `fun_eval` and `fun_return` have declared so far. Keys leave out the result.
#[derive(Default)]
pub struct Functions {
    evaluates_arithmetic: bool,
    /// Whether a function needs no `~` inside its own clauses: `fun_eval(defined(true))`.
    evaluates_defined: bool,
    evaluated: FxHashSet<PredKey>,
    result_positions: FxHashMap<PredKey, usize>,
}

impl Functions {
    /// Applies one argument of `fun_eval`, and returns whether it was understood.
    pub fn declare_evaluated(&mut self, spec: &Ast) -> bool {
        let flag = |value: &Ast| as_atom(value).filter(|v| *v == "true" || *v == "false");
        match view(spec) {
            Some((":", [_, spec])) => return self.declare_evaluated(spec),
            Some((name, [value])) if flag(value).is_some() => match name {
                "arith" => self.evaluates_arithmetic = is_atom(value, "true"),
                "defined" => self.evaluates_defined = is_atom(value, "true"),
                _ => return name == "hiord",
            },
            _ => match as_indicator(spec).or_else(|| self.declare_result(spec)) {
                Some(key) => drop(self.evaluated.insert(key)),
                None => return false,
            },
        }
        true
    }

    /// Records the position of the result from an argument of `fun_return`, such as `f(~, _)`, and
    /// returns the function.
    pub fn declare_result(&mut self, spec: &Ast) -> Option<PredKey> {
        let (_, spec) = unqualified(spec);
        let (name, args) = callable(spec)?;
        let position = args.iter().position(|arg| is_atom(arg, "~"))?;
        let key = PredKey::new(name, args.len() - 1);
        self.result_positions.insert(key, position);
        Some(key)
    }

    /// The plain clauses that a clause stands for: one for each alternative of a definition.
    pub fn clauses(&self, clause: &Ast, var_names: &mut Vec<Name>) -> Vec<Ast> {
        let mut expander = FunctionExpander { functions: self, var_names, defining: None };
        let (head, value) = match view(clause) {
            Some((":=", [head, value])) => (head, vec![value]),
            Some(("|", [first, rest])) if let Some((":=", [head, value])) = view(first) => {
                (head, vec![value, rest])
            }
            _ => return vec![expander.clause(clause)],
        };
        let alternatives = value.into_iter().flat_map(|v| super::terms::operands(v, "|"));
        alternatives.map(|value| expander.definition(head, value, None)).collect()
    }

    pub fn goal(&self, goal: &Ast, var_names: &mut Vec<Name>) -> Ast {
        FunctionExpander { functions: self, var_names, defining: None }.goal(goal)
    }
}

/// Where a term stands, which decides whether an arithmetic functor in it needs a goal `is/2` of
/// its own.
#[derive(Clone, Copy, PartialEq)]
enum EvalContext {
    Term,
    /// Inside an expression that is evaluated as a whole, such as the right side of `is/2`.
    Expression,
}

struct FunctionExpander<'a> {
    functions: &'a Functions,
    var_names: &'a mut Vec<Name>,
    defining: Option<PredKey>,
}

impl FunctionExpander<'_> {
    fn clause(&mut self, clause: &Ast) -> Ast {
        let (head, body) = match view(clause) {
            Some((":-", [head, body])) => (head, Some(body)),
            _ => (clause, None),
        };
        if let Some((":=", [head, value])) = view(head) {
            return self.definition(head, value, body);
        }
        let mut goals = Vec::new();
        let head = self.arguments(head, EvalContext::Term, &mut goals);
        goals.extend(body.map(|body| self.goal(body)));
        rule(head, goals)
    }

    fn definition(&mut self, head: &Ast, value: &Ast, body: Option<&Ast>) -> Ast {
        let Some(key) = key_of(head) else { return head.clone() };
        let outer = self.defining;
        self.defining = self.functions.evaluates_defined.then_some(key).or(outer);
        let mut goals = Vec::new();
        let head = self.arguments(head, EvalContext::Term, &mut goals);
        let result = match (body, view(value)) {
            (Some(body), _) => {
                goals.push(self.goal(body));
                self.bind_new(value, &mut goals)
            }
            (None, Some(("?", [condition, value]))) => {
                goals.extend([self.goal(condition), build("!", Vec::new(), condition.span)]);
                self.bind_new(value, &mut goals)
            }
            (None, _) => self.value(value, EvalContext::Term, &mut goals),
        };
        self.defining = outer;
        rule(self.with_result(&head, result), goals)
    }

    fn goal(&mut self, goal: &Ast) -> Ast {
        let mut goals = Vec::new();
        match view(goal) {
            None => return goal.clone(),
            Some(("^^", [inner])) => return self.goal(inner),
            _ if key_of(goal).is_some_and(is_connective) => {
                return map_children(goal, |part| self.goal(part));
            }
            Some(("=", [left, right]))
                if let Some((other, value)) = self.assignment(left, right) =>
            {
                let target = self.value(other, EvalContext::Term, &mut goals);
                self.bind(target, value, &mut goals);
            }
            Some((name, args)) => {
                let evaluates = matches!(name, "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=");
                let context = if evaluates && args.len() == 2 {
                    EvalContext::Expression
                } else {
                    EvalContext::Term
                };
                let goal = self.arguments(goal, context, &mut goals);
                goals.push(goal);
            }
        }
        conjunction(goals, goal.span)
    }

    /// Splits a unification into a target and a value that can be computed straight into it. So `X
    /// = ~f(Y)` becomes `f(Y, X)`, with no variable in between.
    fn assignment<'t>(&self, left: &'t Ast, right: &'t Ast) -> Option<(&'t Ast, &'t Ast)> {
        let computes_into = |&(other, value): &(&Ast, &Ast)| {
            self.application(value).is_some() || as_var(other).is_some() && self.is_computed(value)
        };
        [(left, right), (right, left)].into_iter().find(computes_into)
    }

    /// The goal or head with each argument replaced by its value.
    fn arguments(&mut self, ast: &Ast, context: EvalContext, goals: &mut Vec<Ast>) -> Ast {
        match view(ast) {
            Some((":", [module, inner])) => {
                build(":", vec![module.clone(), self.arguments(inner, context, goals)], ast.span)
            }
            _ => map_children(ast, |arg| self.value(arg, context, goals)),
        }
    }

    /// A term for the value of `ast`. The goals that compute it are added to `goals`.
    fn value(&mut self, ast: &Ast, context: EvalContext, goals: &mut Vec<Ast>) -> Ast {
        match view(ast) {
            Some(("^", [quoted])) if as_var(quoted).is_none() => {
                map_children(quoted, |arg| self.value(arg, context, goals))
            }
            Some(("^^", [goal])) => self.goal(goal),
            Some(("{}", [inner])) if is_abstraction(inner) => self.abstraction(inner),
            _ if self.is_computed(ast)
                && !(context == EvalContext::Expression && is_arithmetic(ast)) =>
            {
                self.bind_new(ast, goals)
            }
            _ => map_children(ast, |arg| self.value(arg, context, goals)),
        }
    }

    /// Expands a predicate abstraction in braces. It is a clause of its own, so its functions are
    /// evaluated in its body and not in the enclosing clause.
    fn abstraction(&mut self, inner: &Ast) -> Ast {
        let (left, body) = match view(inner) {
            Some((":-", [left, body])) => (left, Some(body)),
            _ => (inner, None),
        };
        let (shared, head) = match view(left) {
            Some(("->", [shared, head])) => (Some(shared), head),
            _ => (None, left),
        };
        let clause = self.clause(&rule(head.clone(), body.into_iter().cloned().collect()));
        let (head, body) = match view(&clause) {
            Some((":-", [head, body])) => (head.clone(), body.clone()),
            _ => (clause, build("true", Vec::new(), inner.span)),
        };
        let left = shared.into_iter().fold(head, |head, shared| binary("->", shared.clone(), head));
        build("{}", vec![binary(":-", left, body)], inner.span)
    }

    fn is_computed(&self, ast: &Ast) -> bool {
        matches!(view(ast), Some(("~", [_]) | ("|" | "?", [_, _])))
            || self.functions.evaluates_arithmetic && is_arithmetic(ast)
            || self.application(ast).is_some()
    }

    /// The function that `ast` applies, if that is a predicate and not arithmetic.
    fn application<'t>(&self, ast: &'t Ast) -> Option<&'t Ast> {
        if let Some(("~", [function])) = view(ast) {
            return (!is_arithmetic(function)).then_some(function);
        }
        if self.functions.evaluates_arithmetic && is_arithmetic(ast) {
            return None;
        }
        let key = key_of(unqualified(ast).1)?;
        (self.defining == Some(key) || self.functions.evaluated.contains(&key)).then_some(ast)
    }

    fn bind_new(&mut self, value: &Ast, goals: &mut Vec<Ast>) -> Ast {
        let target = fresh_variable(self.var_names, value.span);
        self.bind(target.clone(), value, goals);
        target
    }

    /// Adds the goals that unify `target` with the value of `ast`.
    fn bind(&mut self, target: Ast, ast: &Ast, goals: &mut Vec<Ast>) {
        let span = ast.span;
        if let Some(function) = self.application(ast) {
            let function = self.arguments(function, EvalContext::Term, goals);
            return goals.push(self.with_result(&function, target));
        }
        let goal = match view(ast) {
            Some(("|", [left, right])) => {
                build(";", vec![self.branch(&target, left), self.branch(&target, right)], span)
            }
            Some(("?", [condition, value])) => {
                build("->", vec![self.goal(condition), self.branch(&target, value)], span)
            }
            Some(("~", [expression])) => self.evaluation(target, expression, goals),
            _ if self.is_computed(ast) => self.evaluation(target, ast, goals),
            _ => {
                // The structure comes first, so that a recursive function keeps its last call.
                let mut later = Vec::new();
                let value = self.value(ast, EvalContext::Term, &mut later);
                goals.push(build("=", vec![target, value], span));
                return goals.extend(later);
            }
        };
        goals.push(goal);
    }

    fn evaluation(&mut self, target: Ast, expression: &Ast, goals: &mut Vec<Ast>) -> Ast {
        let expression = self.arguments(expression, EvalContext::Expression, goals);
        let span = expression.span;
        build("is", vec![target, expression], span)
    }

    /// The goal for one branch of `A | B` or `Condition ? A`. Here, unlike in `bind`, the arguments
    /// are computed before the term is built.
    fn branch(&mut self, target: &Ast, ast: &Ast) -> Ast {
        let mut goals = Vec::new();
        if self.is_computed(ast) {
            self.bind(target.clone(), ast, &mut goals);
        } else {
            let value = self.value(ast, EvalContext::Term, &mut goals);
            goals.push(build("=", vec![target.clone(), value], ast.span));
        }
        conjunction(goals, ast.span)
    }

    /// The goal or head for a function whose value is `result`.
    fn with_result(&self, function: &Ast, result: Ast) -> Ast {
        let (module, plain) = unqualified(function);
        let Some((name, args)) = callable(plain) else {
            return build("call", vec![function.clone(), result], function.span);
        };
        let mut args = args.to_vec();
        match args.iter().rposition(|arg| is_atom(arg, "~")) {
            Some(position) => args[position] = result,
            None => {
                let declared = self.functions.result_positions.get(&PredKey::new(name, args.len()));
                args.insert(declared.copied().unwrap_or(args.len()), result);
            }
        }
        let goal = build(name, args, plain.span);
        module.into_iter().fold(goal, |goal, module| binary(":", module.clone(), goal))
    }
}

fn rule(head: Ast, goals: Vec<Ast>) -> Ast {
    let span = head.span;
    if goals.is_empty() { head } else { binary(":-", head, conjunction(goals, span)) }
}

fn unqualified(ast: &Ast) -> (Option<&Ast>, &Ast) {
    match view(ast) {
        Some((":", [module, inner])) => (Some(module), inner),
        _ => (None, ast),
    }
}

fn is_abstraction(ast: &Ast) -> bool {
    match view(ast) {
        Some((":-" | ":=", [left, _])) => is_abstraction(left),
        Some(("->", [_, head])) => is_abstraction(head),
        other => matches!(other, Some(("", _))),
    }
}

/// Whether the term has one of Ciao's evaluable functors. Those that only ISO has, such as `max/2`,
/// stay terms, as they do on Ciao.
fn is_arithmetic(ast: &Ast) -> bool {
    match view(ast) {
        Some((name, [_])) => matches!(
            name,
            "-" | "+"
                | "--"
                | "++"
                | "\\"
                | "integer"
                | "truncate"
                | "float"
                | "abs"
                | "sign"
                | "float_integer_part"
                | "float_fractional_part"
                | "floor"
                | "round"
                | "ceiling"
                | "exp"
                | "log"
                | "sqrt"
                | "sin"
                | "cos"
                | "atan"
        ),
        Some((name, [_, _])) => matches!(
            name,
            "+" | "-"
                | "*"
                | "/"
                | "//"
                | "rem"
                | "mod"
                | "#"
                | "/\\"
                | "\\/"
                | "<<"
                | ">>"
                | "gcd"
                | "**"
        ),
        _ => false,
    }
}
