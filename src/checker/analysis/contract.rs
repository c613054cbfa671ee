//! A predicate's assertions as the conditions that are checked, in the order of checking.

use crate::base::ir::{Call, Callee, Goal, PredId, PredKey, Term, Var, ViolationKind};
use crate::base::{CheckOptions, Mode, Name, Span};
use crate::checker::types::TypeId;
use crate::front::resolve::{Assertion, AssertionKind, Computation, Formula, Literal, Status};
use crate::runtime::{self, Effect};

/// The conditions that a predicate's assertions, or one program-point assertion, give rise to.
///
/// `:- pred p(X, Y) : int(X) => list(Y)` gives one entry condition, `int(X)`, and one exit
/// condition, that `list(Y)` holds at each solution if `int(X)` held at the call.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub tests: Vec<Test>,
    pub entry_conditions: Vec<EntryCondition>,
    pub exit_conditions: Vec<ExitCondition>,
    /// The number of variables that the conditions use. The predicate's arguments are the first.
    pub var_count: usize,
}

/// One property literal, at one place in a condition.
#[derive(Clone, Debug)]
pub struct Test {
    pub literal: Literal,
    pub kind: TestKind,
    /// Whether the test asks only that some instance of the term satisfies the property, as after
    /// `::`.
    pub is_compat: bool,
    pub assertion: Span,
    pub var_names: Vec<Name>,
}

/// What the analysis knows a test to mean.
#[derive(Clone, Debug)]
pub enum TestKind {
    /// The term has a regular type.
    Type(Term, TypeId),
    /// The term is an unbound variable.
    Unbound(Term),
    /// Any other property, which can be decided only by running it.
    Opaque,
}

/// A formula over the tests of a contract.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// An index into the contract's tests.
    Test(usize),
    And(Vec<Check>),
    Or(Vec<Check>),
}

/// A condition that is checked on entry, such as the calls condition. One of its alternatives has
/// to hold.
#[derive(Clone, Debug)]
pub struct EntryCondition {
    pub kind: ViolationKind,
    /// The precondition of each assertion, with that assertion's index.
    pub alternatives: Vec<(usize, Check)>,
    pub policy: EnforcementPolicy,
    pub span: Span,
}

/// A success or computation condition: `claim` has to hold of each call that met `when` on entry.
#[derive(Clone, Debug)]
pub struct ExitCondition {
    /// The index of the assertion that the exit condition comes from.
    pub assertion: usize,
    pub when: Check,
    /// Whether every call that passes the entry conditions meets `when`.
    pub is_implied: bool,
    pub claim: Claim,
    pub policy: EnforcementPolicy,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// A formula that holds at each solution. The kind is `Success` or `Compat`.
    AtExit(ViolationKind, Check),
    Computation {
        property: Computation,
        written: Term,
        var_names: Vec<Name>,
    },
}

/// What decides, with the mode and the side of a call, whether a condition is enforced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnforcementPolicy {
    pub status: Status,
    /// Whether the condition applies only to calls from other modules, as those of `entry` and
    /// `exit` assertions do.
    pub outer_only: bool,
}

/// Whether a call comes from the predicate's own module (`Inner`) or from another (`Outer`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Inner,
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enforcement {
    /// Checked at run time, unless it is proved.
    Enforced,
    /// Taken on the author's word.
    Believed,
    /// Neither checked nor assumed.
    Ignored,
}

impl EnforcementPolicy {
    pub fn applies(self, side: Side) -> bool {
        side == Side::Outer || !self.outer_only
    }

    pub fn enforcement(self, side: Side, options: &CheckOptions) -> Enforcement {
        let believes = options.mode == Mode::SafeCtRt && !options.audit;
        match (options.mode, self.status) {
            _ if !self.applies(side) => Enforcement::Ignored,
            (Mode::Unsafe, _) => Enforcement::Ignored,
            (Mode::ClientSafe, _) if side == Side::Inner => Enforcement::Ignored,
            (_, Status::Trust | Status::True) if believes => Enforcement::Believed,
            (_, Status::Check | Status::Trust) => Enforcement::Enforced,
            _ => Enforcement::Ignored,
        }
    }
}

/// A function that gives the term and the regular type that a goal tests, if it is such a test.
pub type TypeOfGoal<'a> = &'a mut dyn FnMut(&Goal) -> Option<(Term, TypeId)>;

impl Contract {
    pub fn of(arity: usize, assertions: &[Assertion], type_of: TypeOfGoal) -> Contract {
        let var_count = assertions.iter().map(|a| a.var_names.len()).fold(arity, usize::max);
        let mut contract = Contract { var_count, ..Contract::default() };
        let live = |(_, assertion): &(usize, &Assertion)| {
            matches!(assertion.status, Status::Check | Status::Trust | Status::True)
                && !assertion.comp.iter().any(|property| property.name == "no_rtcheck")
        };
        let assertions: Vec<(usize, &Assertion)> =
            assertions.iter().enumerate().filter(live).collect();
        let on_calls = [AssertionKind::Pred, AssertionKind::Calls];
        for (kind, sources) in [
            (ViolationKind::Compat, &on_calls[..]),
            (ViolationKind::Calls, &[AssertionKind::Entry]),
            (ViolationKind::Calls, &on_calls),
        ] {
            let sources = assertions.iter().copied().filter(|(_, assertion)| {
                sources.contains(&assertion.kind) && assertion.status != Status::True
            });
            contract.add_entry_condition(kind, &Vec::from_iter(sources), type_of);
        }
        for (index, assertion) in assertions {
            contract.add_exit_conditions(index, assertion, type_of);
        }
        contract
    }

    /// The contract of a program-point assertion: one entry condition over its clause's variables.
    pub fn of_point(point: &Assertion, type_of: TypeOfGoal) -> Contract {
        let mut contract = Contract::default();
        contract.add_entry_condition(ViolationKind::Check, &[(0, point)], type_of);
        contract
    }

    fn add_entry_condition(
        &mut self,
        kind: ViolationKind,
        sources: &[(usize, &Assertion)],
        type_of: TypeOfGoal,
    ) {
        let is_compat = kind == ViolationKind::Compat;
        let field = |assertion: &'_ Assertion| -> Formula {
            if is_compat { assertion.compat.clone() } else { assertion.pre.clone() }
        };
        // An assertion that asks nothing admits every call.
        let Some((_, first)) = sources.first() else { return };
        if sources.iter().any(|(_, assertion)| field(assertion).literals().is_empty()) {
            return;
        }
        let alternatives = sources.iter().map(|&(index, assertion)| {
            (index, self.check(&field(assertion), assertion, is_compat, type_of))
        });
        let alternatives = alternatives.collect();
        let any_checked = sources.iter().any(|(_, assertion)| assertion.status == Status::Check);
        let status = if any_checked { Status::Check } else { first.status };
        let policy = EnforcementPolicy { status, outer_only: first.kind == AssertionKind::Entry };
        self.entry_conditions.push(EntryCondition { kind, alternatives, policy, span: first.span });
    }

    fn add_exit_conditions(&mut self, index: usize, assertion: &Assertion, type_of: TypeOfGoal) {
        let mut claims = Vec::new();
        for (kind, formula) in
            [(ViolationKind::Success, &assertion.post), (ViolationKind::Compat, &assertion.compat)]
        {
            if !formula.literals().is_empty() {
                let check = self.check(formula, assertion, kind == ViolationKind::Compat, type_of);
                claims.push(Claim::AtExit(kind, check));
            }
        }
        claims.extend(assertion.comp.iter().filter_map(|written| {
            Some(Claim::Computation {
                property: Computation::of(written)?,
                written: Term::compound(written.name, written.args.clone()),
                var_names: assertion.var_names.clone(),
            })
        }));
        for claim in claims {
            let mut fields = vec![(ViolationKind::Calls, &assertion.pre)];
            if matches!(claim, Claim::AtExit(ViolationKind::Compat, _)) {
                fields.insert(0, (ViolationKind::Compat, &assertion.compat));
            }
            let is_implied = fields.iter().all(|(kind, formula)| {
                formula.literals().is_empty()
                    || self.entry_conditions.iter().any(|entry_condition| {
                        entry_condition.kind == *kind
                            && matches!(entry_condition.alternatives[..], [(only, _)] if only == index)
                    })
            });
            let when = fields.into_iter().map(|(kind, formula)| {
                self.check(formula, assertion, kind == ViolationKind::Compat, type_of)
            });
            let when = Check::And(when.collect());
            let outer_only = assertion.kind == AssertionKind::Exit;
            self.exit_conditions.push(ExitCondition {
                assertion: index,
                when,
                is_implied,
                claim,
                policy: EnforcementPolicy { status: assertion.status, outer_only },
                span: assertion.span,
            });
        }
    }

    fn check(
        &mut self,
        formula: &Formula,
        assertion: &Assertion,
        is_compat: bool,
        type_of: TypeOfGoal,
    ) -> Check {
        let mut all = |parts: &[Formula]| {
            parts.iter().map(|part| self.check(part, assertion, is_compat, type_of)).collect()
        };
        let literal = match formula {
            Formula::And(parts) => return Check::And(all(parts)),
            Formula::Or(parts) => return Check::Or(all(parts)),
            Formula::Literal(literal) => literal,
        };
        let kind = match (&literal.goal, type_of(&literal.goal)) {
            (_, Some((subject, ty))) => TestKind::Type(subject, ty),
            (Goal::Call(call), _) if call.callee == Callee::Builtin(PredKey::new("var", 1)) => {
                TestKind::Unbound(call.args[0].clone())
            }
            _ => TestKind::Opaque,
        };
        self.tests.push(Test {
            literal: (**literal).clone(),
            kind,
            is_compat,
            assertion: assertion.span,
            var_names: assertion.var_names.clone(),
        });
        Check::Test(self.tests.len() - 1)
    }

    /// Whether there is a calls condition other than that of `entry` assertions.
    pub fn has_calls_condition(&self) -> bool {
        self.entry_conditions.iter().any(|g| g.kind == ViolationKind::Calls && !g.policy.outer_only)
    }

    /// Whether the check calls a property that may have a side effect.
    pub fn runs_code(&self, check: &Check) -> bool {
        let mut tests = check.tests().into_iter().map(|index| &self.tests[index]);
        tests.any(Test::may_have_effects)
    }

    /// The indices of the tests in the postconditions.
    pub fn tests_at_exit(&self) -> Vec<usize> {
        let tests = self.exit_conditions.iter().flat_map(|condition| match &condition.claim {
            Claim::AtExit(_, check) => check.tests(),
            Claim::Computation { .. } => Vec::new(),
        });
        tests.collect()
    }

    pub fn is_empty(&self) -> bool {
        self.entry_conditions.is_empty() && self.exit_conditions.is_empty()
    }
}

/// The predicate and the variable of a goal such as `sorted(T)`.
pub fn unary_property(goal: &Goal) -> Option<(PredId, Var)> {
    match goal {
        Goal::Call(Call { callee: Callee::Defined(id), args, .. }) if args.len() == 1 => {
            Some((*id, args[0].as_var()?))
        }
        _ => None,
    }
}

impl Test {
    /// Whether the property may have a side effect, or read the program's state.
    pub fn may_have_effects(&self) -> bool {
        let effect = self.builtin().and_then(runtime::signature).map(|row| row.effect);
        matches!(self.kind, TestKind::Opaque)
            && !matches!(effect, Some(Effect::Logical | Effect::Test))
    }

    /// The built-in that the literal calls, if the literal is a single such call.
    pub fn builtin(&self) -> Option<PredKey> {
        match self.literal.goal {
            Goal::Call(Call { callee: Callee::Builtin(key), .. }) => Some(key),
            _ => None,
        }
    }

    /// Whether this is a compatibility test of a built-in type, which an unbound variable passes.
    /// `gnd` is the exception.
    pub fn admits_unbound(&self) -> bool {
        self.is_compat
            && self.builtin().is_some()
            && matches!(self.kind, TestKind::Type(_, ty) if ty != TypeId::GROUND)
    }
}

impl EntryCondition {
    pub fn check(&self) -> Check {
        Check::Or(self.alternatives.iter().map(|(_, check)| check.clone()).collect())
    }
}

impl Check {
    /// The indices of the tests that are not under a disjunction, and so hold whenever the formula
    /// does.
    pub fn conjuncts(&self) -> Vec<usize> {
        match self {
            Check::Test(index) => vec![*index],
            Check::And(parts) => parts.iter().flat_map(Check::conjuncts).collect(),
            Check::Or(_) => Vec::new(),
        }
    }

    /// The indices of all tests in the formula, from left to right.
    pub fn tests(&self) -> Vec<usize> {
        match self {
            Check::Test(index) => vec![*index],
            Check::And(parts) | Check::Or(parts) => parts.iter().flat_map(Check::tests).collect(),
        }
    }
}
