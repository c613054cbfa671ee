//! Clauses in the target's terms, before they are laid out.

use super::target::RUNTIME;
use crate::base::ir::{PredKey, Symbol, Term};
use crate::base::{ModuleId, Name};

pub struct TargetClause {
    pub head: Term,
    pub body: TargetGoal,
    /// The source name of each variable, by its index. The list may be shorter than the number of
    /// variables, or empty.
    pub variable_names: Vec<Name>,
}

impl TargetClause {
    pub fn new(head: Term, body: TargetGoal) -> TargetClause {
        TargetClause { head, body, variable_names: Vec::new() }
    }
}

/// A clause's body, or a part of one.
pub enum TargetGoal {
    /// A goal that is in scope everywhere, or an argument of `MetaCall`.
    Plain(Term),
    /// A call to a module's predicate, qualified only if its name is ambiguous.
    Call(Name, Term),
    And(Vec<TargetGoal>),
    /// Alternatives, in parentheses.
    Or(Vec<Branch>),
    Not(Box<TargetGoal>),
    /// A built-in whose arguments are goals.
    MetaCall(Box<TargetGoal>, Vec<TargetGoal>),
}

/// One alternative of a disjunction or an if-then-else.
pub struct Branch {
    /// The condition and its arrow, `->` or `*->`, if the branch has one.
    pub condition: Option<(TargetGoal, &'static str)>,
    pub body: TargetGoal,
}

impl TargetGoal {
    pub const TRUE: TargetGoal = TargetGoal::And(Vec::new());

    pub fn plain(name: &str, args: Vec<Term>) -> TargetGoal {
        TargetGoal::Plain(Term::compound(name, args))
    }

    pub fn runtime(name: &str, args: Vec<Term>) -> TargetGoal {
        TargetGoal::Call(Name::new(RUNTIME), Term::compound(name, args))
    }

    /// A flat conjunction.
    pub fn all(parts: impl IntoIterator<Item = TargetGoal>) -> TargetGoal {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                TargetGoal::And(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { TargetGoal::And(flat) }
    }

    /// An if-then-else that continues the chain of its else branch.
    pub fn conditional(
        condition: TargetGoal,
        arrow: &'static str,
        then: TargetGoal,
        otherwise: TargetGoal,
    ) -> TargetGoal {
        let mut branches = vec![Branch { condition: Some((condition, arrow)), body: then }];
        match otherwise {
            TargetGoal::Or(more) => branches.extend(more),
            body => branches.push(Branch { condition: None, body }),
        }
        TargetGoal::Or(branches)
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a TargetGoal)) {
        visit(self);
        match self {
            TargetGoal::Plain(_) | TargetGoal::Call(..) => {}
            TargetGoal::And(parts) | TargetGoal::MetaCall(_, parts) => {
                parts.iter().for_each(|it| it.walk(visit))
            }
            TargetGoal::Or(branches) => {
                for Branch { condition, body } in branches {
                    condition.iter().for_each(|(condition, _)| condition.walk(visit));
                    body.walk(visit);
                }
            }
            TargetGoal::Not(inner) => inner.walk(visit),
        }
    }
}

pub fn key_of(goal: &Term) -> PredKey {
    let Term::App(symbol, _) = goal else { unreachable!("a call is an atom or a compound term") };
    PredKey { name: symbol.name, arity: symbol.arity }
}

/// The term `Module:Name(Args)`. The module is stored as the symbol's owner, which the writer
/// prints before the name.
pub fn qualified(module: Name, name: Name, args: Vec<Term>) -> Term {
    let owner = Some(ModuleId::new(module, module));
    Term::App(Symbol { owner, ..Symbol::public(name, args.len()) }, args.into())
}

pub fn variables(count: u32) -> Vec<Term> {
    (0..count).map(|index| crate::base::ir::Var(index).into()).collect()
}

pub fn indicator(key: PredKey) -> Term {
    Term::compound("/", vec![Term::atom(key.name), Term::int(key.arity.into())])
}
