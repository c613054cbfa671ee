//! The compiler's own form of a clause: flat steps over variables and constants.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::base::arithmetic::Evaluable;
use crate::base::ir::{Kinds, Memoization};
use crate::runtime::engine::Cell;
use crate::runtime::engine::checks::TypeId;
use crate::runtime::engine::code::Link;
use crate::runtime::engine::code::native::Function;
use crate::runtime::engine::guard::IsIntact;
use crate::runtime::engine::locations::LocationId;
use crate::runtime::engine::memo::Table;
use crate::runtime::engine::profile::Report;
use crate::runtime::engine::stack::ScopeKind;

/// A variable of a clause. The arguments are numbered first, and then the level that the clause's
/// cuts go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Var(Var),
    /// Any ground term. It lies outside the heap.
    Constant(Cell),
    /// An argument of a structure that is already known to match.
    Ignored,
}

impl Operand {
    pub fn as_var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Operand {
        Operand::Var(var)
    }
}

#[derive(Clone)]
pub struct Step {
    pub action: Action,
    pub operands: SmallVec<[Operand; 4]>,
    pub location: Option<LocationId>,
}

/// What a step does. Each variant says what its operands are.
#[derive(Clone)]
pub enum Action {
    /// Unifies a term with a structure of this functor. Operands: the term, then the arguments.
    Structure(Cell, Matching),
    Unify,
    /// Computes a value. Operands: two inputs, then a new variable for the result.
    Compute(Computation),
    Test(Test),
    Native {
        function: Function,
        binds: bool,
    },
    /// Calls a predicate. Operands: its arguments. `site` is the term that names the call's place,
    /// if the callee may ask for that. `waits` is `Some` if the frame may merge with an equal one,
    /// and tells whether violations are counted.
    Call {
        entry: Link,
        site: Option<Cell>,
        waits: Option<bool>,
    },
    Report(Report),
    /// Calls a part of the clause that is generated as a block of its own. Operands: its arguments,
    /// of which the last is the level that its cuts go back to.
    CallBlock(Rc<[Step]>),
    /// Creates those of its operands that do not exist yet, as unbound variables.
    Create,
    /// Gets the place of the call that entered this wrapper. Operand: a new variable.
    CallSite,
    /// Gets the level of the newest choice point. Operand: a new variable.
    GetLevel,
    /// Cuts. Operand: the level to cut back to.
    Cut,
    /// Ends the goal of a scope. Operands: the scope's level, and its flag.
    LeaveScope,
    Fail,
    /// Tries alternatives. Operands: for a scope, the first cells that its choice point saves.
    Choice(Box<Choice>),
}

/// What is known of the term that a structure is unified with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    /// It is a new variable.
    New,
    Unknown,
    /// It has this functor.
    Known,
    /// It has this functor, and its register holds it resolved.
    Resolved,
}

#[derive(Clone, Copy)]
pub enum Computation {
    Arithmetic(&'static Evaluable),
    Order,
    Argument,
}

/// A test that binds nothing. A comparison holds the set of outcomes for which it succeeds.
#[derive(Clone, Copy)]
pub enum Test {
    Kind(Kinds),
    Type(TypeId, Memoization),
    Arithmetic(u8),
    Standard(u8),
    Identical(bool),
    Differs,
    IsRecorded(Table),
    /// It has no operand.
    Guard(IsIntact),
    /// These two never fail, but may end an attempt.
    RequireBound,
    RequireComparable,
}

/// Alternatives: clauses, a disjunction or an if-then-else.
#[derive(Clone)]
pub struct Choice {
    /// A new variable for the level before the choice.
    pub level: Option<Var>,
    pub scope: Option<ScopeKind>,
    pub arms: Vec<Vec<Step>>,
    /// How many positions the arms take.
    pub size: u32,
    /// Whether control can go on after it.
    pub continues: bool,
    /// Whether an arm that goes on may have made a call.
    pub calls: bool,
    /// Whether it binds nothing and needs no choice point.
    pub is_test: bool,
}

impl Action {
    pub fn call(entry: Link) -> Action {
        Action::Call { entry, site: None, waits: None }
    }
}

impl Choice {
    pub fn new(level: Option<Var>, scope: Option<ScopeKind>, arms: Vec<Vec<Step>>) -> Choice {
        let mut onward = arms.iter().filter(|arm| continues(arm));
        let continues = onward.clone().next().is_some();
        let calls = onward.any(|arm| arm.iter().any(Step::calls));
        let is_own_cut = |step: &Step| step.is_cut() && step.operands[0].as_var() == level;
        let is_test = continues
            && scope.is_none()
            && arms.iter().rev().skip(1).all(|arm| commit_point(arm).is_some())
            && arms
                .iter()
                .flatten()
                .all(|step| is_own_cut(step) || step.is_fail() || step.is_test());
        let size = arms.iter().map(|arm| size(arm)).sum();
        Choice { level, scope, arms, size, continues, calls, is_test }
    }
}

impl Step {
    pub fn new(action: Action, operands: impl IntoIterator<Item = Operand>) -> Step {
        Step { action, operands: operands.into_iter().collect(), location: None }
    }

    /// How many positions the step takes. Steps are numbered in the order of the text, a choice
    /// before its arms.
    pub fn size(&self) -> u32 {
        match &self.action {
            Action::Choice(choice) => 1 + choice.size,
            _ => 1,
        }
    }

    pub fn is_cut(&self) -> bool {
        matches!(self.action, Action::Cut)
    }

    pub fn is_fail(&self) -> bool {
        matches!(self.action, Action::Fail)
    }

    fn calls(&self) -> bool {
        match &self.action {
            Action::Call { .. } | Action::CallBlock(_) => true,
            Action::Choice(choice) => choice.calls,
            _ => false,
        }
    }

    /// Whether it certainly binds no variable, and leaves the stack alone.
    pub fn is_test(&self) -> bool {
        match &self.action {
            Action::Structure(_, matching) => *matching == Matching::New,
            Action::Compute(_) | Action::Test(_) | Action::Create | Action::CallSite => true,
            Action::Report(_) => true,
            Action::Native { binds, .. } => !binds,
            Action::Choice(choice) => choice.is_test,
            _ => false,
        }
    }

    /// Whether it can run without a choice point for the alternatives that follow.
    pub fn is_guard(&self) -> bool {
        self.is_test()
            || matches!(self.action, Action::Structure(..) | Action::Unify | Action::Native { .. })
    }
}

pub fn size(steps: &[Step]) -> u32 {
    steps.iter().map(Step::size).sum()
}

pub fn continues(steps: &[Step]) -> bool {
    steps.iter().all(|step| match &step.action {
        Action::Fail => false,
        Action::Choice(choice) => choice.continues,
        _ => true,
    })
}

/// The position of a cut that only guards precede.
pub fn commit_point(steps: &[Step]) -> Option<usize> {
    steps.iter().position(|step| !step.is_guard()).filter(|&end| steps[end].is_cut())
}
