//! Clauses and their goals.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Callee, Entry, PredId, Rows, StateId, Symbol, Term, Var};
use crate::base::{ModuleId, Span};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    pub args: Box<[Term]>,
    pub body: Goal,
    /// In a dynamic predicate, the body as `clause/2` shows it. `None` stands for `true`.
    pub stored_body: Option<Box<Term>>,
    pub var_count: u32,
    /// The span of the head.
    pub span: Span,
}

/// A resolved goal. A cut is local to the condition of `If` and `SoftIf`, and to every goal inside
/// `Not`, `Barrier`, `Catch`, `FindAll` and `Holds`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    True,
    Fail,
    Cut,
    And(Vec<Goal>),
    Or(Vec<Goal>),
    If {
        condition: Box<Goal>,
        then: Box<Goal>,
        otherwise: Box<Goal>,
    },
    /// `if/3`: runs `then` for every answer of the condition.
    SoftIf {
        condition: Box<Goal>,
        then: Box<Goal>,
        otherwise: Box<Goal>,
    },
    Not(Box<Goal>),
    /// `call/1` of a goal that is known at compile time, as in `call((p, !))`. It keeps cuts local.
    Barrier(Box<Goal>),
    Catch {
        goal: Box<Goal>,
        ball: Term,
        recovery: Box<Goal>,
    },
    FindAll {
        template: Term,
        goal: Box<Goal>,
        answers: Term,
        tail: Term,
        span: Span,
    },
    /// A call to a predicate or a built-in. `=/2` and `is/2` are such calls too.
    Call(Call),
    /// `call/N` of a term that is known only at run time. Unless it is a closure, it is resolved
    /// in this module. A hidden term names a predicate only in the module that hides it.
    Meta {
        goal: Term,
        extra: Box<[Term]>,
        span: Span,
    },
    /// `check/1` and its kin. In an object it does nothing, and the check, if any, follows it. Clause
    /// selection does not look past it, so a proof that drops the check changes no choice point.
    Point(PointIndex),
    /// Unifies `args` with each of the rows in turn. It is the whole body of a clause that stands
    /// for many facts.
    Rows {
        args: Box<[Term]>,
        rows: Arc<Rows>,
    },

    // Only the instrumenter writes the goals below.
    /// Succeeds if the term is in a state of the object's automaton. Binds nothing.
    HasType {
        term: Term,
        state: StateId,
        memoization: Memoization,
    },
    /// Checks a property: succeeds once if some answer of the goal binds none of the goal's
    /// variables. It leaves no binding and no choice point.
    Holds(Box<Goal>),
    /// Succeeds only if the property holds, and looks only at what has changed since it last did.
    /// It has no effect, and may fail for any reason: the plain check then decides.
    Recall(Call),
    /// Notes, for [`Goal::Recall`], that the plain check of the property has just passed.
    Remember(Call),
    /// Marks the wrapper of a predicate that may be part of a loop. If the checks after its call
    /// are already waiting for the same terms, they need not wait twice.
    Loop {
        /// Whether violations are reported, so that a check counts for those that it stands for.
        is_counted: bool,
    },
    /// Binds nothing, and has no effect that a program can see.
    Guard(Box<GuardGoal>),
    /// Tells a profile that the check of a condition begins, or that it has ended.
    BeginCheck(ConditionPlace),
    EndCheck(ConditionPlace),
    /// Runs the goal and counts its signals. `listener` is `Pattern-Counter`. A signal is counted
    /// if it unifies with the pattern and the goal does not intercept it.
    Listen {
        goal: Box<Goal>,
        listener: Term,
    },
    /// Binds a new variable to a token for the source location of the call that entered this
    /// wrapper. It must be the wrapper's first goal.
    CallSite(Var),
    /// Throws `error(assertion_violation(Kind, Module:Name/Arity, Literal), Context)`, unless the
    /// violation is one that is reported.
    Violate(Box<Violation>),
    /// Reports that `--audit` found a check whose result differs from the plain deep check's. It
    /// ends the run, and cannot be caught.
    Disagree(Box<Violation>),
    /// The analysis found that no run gets here. Ends the run, uncatchably.
    Unreachable(ClausePlace),

    /// A step of the code that the engine derives for a [`Goal::Recall`], with its arguments. No
    /// object holds one.
    Attempt(AttemptStep, Box<[Term]>),
}

/// A goal about a module's guard. Some shallow checks are valid only until that has tripped.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GuardGoal {
    /// Succeeds if the guard has not tripped.
    IsIntact(ModuleId),
    /// Trips the guard for the rest of the run, unless each variable in the list `outputs` occurs
    /// nowhere else in that list, in `others` or in a signal's handler, and the list `unbound` holds
    /// only variables. It may also trip the guard to save work. It always succeeds.
    Test { module: ModuleId, outputs: Term, unbound: Term, others: Term },
    /// Says that the call which follows, to an export of the module, passes its test.
    Vouch(ModuleId),
}

impl From<GuardGoal> for Goal {
    fn from(goal: GuardGoal) -> Goal {
        Goal::Guard(Box::new(goal))
    }
}

/// What an attempt does besides the property's own goals. To *give up* is to end the attempt, and
/// leave the property to the plain check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AttemptStep {
    GiveUp,
    /// Gives up if the term is an unbound variable.
    Bound,
    /// Gives up unless the term is ground.
    Ground,
    /// Gives up if an unbound variable is the first difference between two terms.
    Comparable,
    /// [`Goal::HasType`], for the automaton of this module.
    HasType(ModuleId, StateId, Memoization),
    /// Calls the version of a predicate that has this index in the plan.
    Call(u32),
    /// Unifies the second argument with the length of the first, or gives up if that is no list.
    Length,
    /// Succeeds only if a call of this entry fails. The translation replaces it.
    Refute(Callee, Entry),
    /// Ends a clause: records its answer, and drops its other ones.
    Record,
    /// Succeeds if the answer of a [`Goal::Recall`] is on record. The arguments are its call's.
    IsRecorded(Callee, Entry),
}

/// A condition, by its predicate, its kind and its assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ConditionPlace {
    pub predicate: PredId,
    pub kind: ViolationKind,
    pub span: Span,
}

/// A clause, by its predicate and the span of its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClausePlace {
    pub predicate: PredId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    pub callee: Callee,
    /// The entry of the callee to use. Name resolution writes `Inner` or `Outer`, and the
    /// instrumenter may choose another.
    pub entry: Entry,
    pub args: Box<[Term]>,
    /// Where the call is written. A wrapper's call to its own clauses has the default span.
    pub span: Span,
}

/// An index into a module's program-point assertions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PointIndex(pub u32);

/// Whether a type check is remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Memoization {
    On,
    Off,
}

/// What the error for a failed check reports.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Violation {
    pub kind: ViolationKind,
    pub predicate: PredId,
    /// The property as the user wrote it. The error holds its public image.
    pub literal: Term,
    pub assertion: Span,
    /// The variable that [`Goal::CallSite`] binds. A program point has none.
    pub call_site: Option<Var>,
    /// Whether the violation is noted for the end of the run, and the goal then fails.
    pub is_reported: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ViolationKind {
    Calls,
    Success,
    Compat,
    Comp,
    Check,
}

impl ViolationKind {
    pub fn as_str(self) -> &'static str {
        match self {
            ViolationKind::Calls => "calls",
            ViolationKind::Success => "success",
            ViolationKind::Compat => "compat",
            ViolationKind::Comp => "comp",
            ViolationKind::Check => "check",
        }
    }
}

impl Clause {
    /// The facts that the clause stands for if its body is [`Goal::Rows`], and otherwise the clause
    /// itself.
    pub fn unpacked(&self) -> Box<dyn Iterator<Item = Cow<'_, Clause>> + '_> {
        match &self.body {
            Goal::Rows { rows, .. } => Box::new(rows.facts(Symbol::public).map(Cow::Owned)),
            _ => Box::new(std::iter::once(Cow::Borrowed(self))),
        }
    }
}

impl Goal {
    /// The conjunction of the goals, flattened and with each `true` dropped.
    pub fn all(goals: impl IntoIterator<Item = Goal>) -> Goal {
        let mut flat = Vec::new();
        for goal in goals {
            match goal {
                Goal::True => {}
                Goal::And(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Goal::And(flat) } else { flat.pop().unwrap_or(Goal::True) }
    }

    pub fn if_then_else(condition: Goal, then: Goal, otherwise: Goal) -> Goal {
        Goal::If { condition: condition.into(), then: then.into(), otherwise: otherwise.into() }
    }

    pub fn builtin(name: &str, args: Vec<Term>, span: Span) -> Goal {
        let callee = Callee::Builtin(super::PredKey::new(name, args.len()));
        Goal::Call(Call { callee, entry: Entry::Outer, args: args.into(), span })
    }

    /// The goals of a conjunction. `true` has none, and any other goal is its own.
    pub fn conjuncts(&self) -> &[Goal] {
        match self {
            Goal::And(goals) => goals,
            Goal::True => &[],
            goal => std::slice::from_ref(goal),
        }
    }

    /// The goals directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Goal> {
        match self {
            Goal::And(goals) | Goal::Or(goals) => goals.iter().collect(),
            Goal::If { condition, then, otherwise }
            | Goal::SoftIf { condition, then, otherwise } => vec![condition, then, otherwise],
            Goal::Catch { goal, recovery, .. } => vec![goal, recovery],
            Goal::Not(goal)
            | Goal::Barrier(goal)
            | Goal::Holds(goal)
            | Goal::Listen { goal, .. }
            | Goal::FindAll { goal, .. } => vec![goal],
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Goal> {
        match self {
            Goal::And(goals) | Goal::Or(goals) => goals.iter_mut().collect(),
            Goal::If { condition, then, otherwise }
            | Goal::SoftIf { condition, then, otherwise } => vec![condition, then, otherwise],
            Goal::Catch { goal, recovery, .. } => vec![goal, recovery],
            Goal::Not(goal)
            | Goal::Barrier(goal)
            | Goal::Holds(goal)
            | Goal::Listen { goal, .. }
            | Goal::FindAll { goal, .. } => vec![goal],
            _ => Vec::new(),
        }
    }

    /// Whether the goal holds a cut that reaches outside it.
    pub fn cuts(&self) -> bool {
        match self {
            Goal::Cut => true,
            Goal::And(goals) | Goal::Or(goals) => goals.iter().any(Goal::cuts),
            Goal::If { then, otherwise, .. } | Goal::SoftIf { then, otherwise, .. } => {
                then.cuts() || otherwise.cuts()
            }
            _ => false,
        }
    }

    /// Visits this goal and then every goal inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Goal)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// The terms that this goal holds itself, apart from those of the goals inside it.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Goal::Call(call) | Goal::Recall(call) | Goal::Remember(call) => {
                call.args.iter().collect()
            }
            Goal::Rows { args, .. } | Goal::Attempt(_, args) => args.iter().collect(),
            Goal::Meta { goal, extra, .. } => std::iter::once(goal).chain(extra).collect(),
            Goal::Catch { ball, .. } => vec![ball],
            Goal::Guard(goal) if let GuardGoal::Test { outputs, unbound, others, .. } = &**goal => {
                vec![outputs, unbound, others]
            }
            Goal::FindAll { template, answers, tail, .. } => vec![template, answers, tail],
            Goal::HasType { term, .. } | Goal::Listen { listener: term, .. } => vec![term],
            Goal::Violate(violation) | Goal::Disagree(violation) => vec![&violation.literal],
            _ => Vec::new(),
        }
    }
}
