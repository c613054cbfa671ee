//! Conditional compilation: `if`, `elif`, `else`, `endif` and `compilation_fact`.

use super::rules::{INVALID_DIRECTIVE, UNKNOWN_CONDITION};
use super::terms::{as_atom, as_indicator, children, key_of, view};
use crate::base::Span;
use crate::base::diagnostics::Diagnostic;
use crate::base::syntax::{Ast, AstKind};

/// The `if` directives that are open in one file, the innermost last.
#[derive(Default)]
pub struct Conditionals(Vec<Conditional>);

struct Conditional {
    state: BranchState,
    has_else: bool,
    span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum BranchState {
    /// No branch has been taken yet.
    Waiting,
    /// The current branch is being read.
    Taking,
    /// An earlier branch was taken, or the whole `if` is in skipped text.
    Done,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|open| open.state != BranchState::Taking)
    }

    /// Applies `directive` and returns `true` if it is `if`, `elif`, `else` or `endif`. `facts` are
    /// the compilation facts so far.
    pub fn apply(&mut self, directive: &Ast, facts: &[Ast], found: &mut Vec<Diagnostic>) -> bool {
        let span = directive.span;
        let (word, condition) = match view(directive) {
            Some((word @ ("if" | "elif"), [condition])) => (word, Some(condition)),
            Some((word @ ("else" | "endif"), [])) => (word, None),
            _ => return false,
        };
        if word == "if" {
            let state = if self.is_skipping() { BranchState::Done } else { BranchState::Waiting };
            self.0.push(Conditional { state, has_else: false, span });
        }
        let Some(open) = self.0.last_mut() else {
            found.push(INVALID_DIRECTIVE.at(span, format!("`{word}` has no `if` before it")));
            return true;
        };
        if word == "endif" {
            self.0.pop();
            return true;
        }
        if open.has_else {
            found.push(INVALID_DIRECTIVE.at(span, format!("`{word}` cannot follow `else`")));
        }
        open.has_else |= word == "else";
        open.state = match open.state {
            BranchState::Waiting if condition.is_none_or(|c| holds(c, facts, found)) => {
                BranchState::Taking
            }
            BranchState::Waiting => BranchState::Waiting,
            BranchState::Taking | BranchState::Done => BranchState::Done,
        };
        true
    }

    pub fn unclosed(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(|open| INVALID_DIRECTIVE.at(open.span, "this `if` has no `endif`"))
    }
}

fn holds(condition: &Ast, facts: &[Ast], found: &mut Vec<Diagnostic>) -> bool {
    match view(condition) {
        Some(("true" | "otherwise", [])) => true,
        Some(("fail" | "false", [])) => false,
        Some((",", [a, b])) => holds(a, facts, found) && holds(b, facts, found),
        Some((";", [a, b])) => holds(a, facts, found) || holds(b, facts, found),
        Some(("\\+", [inner])) => !holds(inner, facts, found),
        Some(("=" | "==", [a, b])) => matches(a, b),
        Some(("\\=" | "\\==", [a, b])) => !matches(a, b),
        Some(("defined", [what])) => facts
            .iter()
            .filter_map(key_of)
            .any(|key| as_indicator(what) == Some(key) || as_atom(what) == Some(key.name)),
        Some(("current_prolog_flag", [flag, value])) => {
            let known = [("dialect", "ciao"), ("bounded", "false")];
            let pair = as_atom(flag).zip(as_atom(value));
            pair.is_some_and(|(flag, value)| known.contains(&(flag.as_str(), value.as_str())))
        }
        _ => {
            let key = key_of(condition);
            if key.is_none() || !facts.iter().any(|fact| key_of(fact) == key) {
                let message =
                    "no `compilation_fact` decides this condition, so it is taken as false";
                found.push(UNKNOWN_CONDITION.at(condition.span, message));
            }
            key.is_some() && facts.iter().any(|fact| matches(fact, condition))
        }
    }
}

/// Whether two terms match. Each occurrence of a variable matches anything, and nothing is bound.
fn matches(a: &Ast, b: &Ast) -> bool {
    let alike = match (&a.kind, &b.kind) {
        (AstKind::Var(_), _) | (_, AstKind::Var(_)) => return true,
        (AstKind::Compound(..), _) => key_of(a) == key_of(b),
        (AstKind::List(left, _), AstKind::List(right, _)) => left.len() == right.len(),
        (left, right) => left == right,
    };
    alike && children(a).zip(children(b)).all(|(a, b)| matches(a, b))
}
