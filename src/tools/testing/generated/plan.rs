//! Which predicates to call for one module, and what each wants in its arguments.

use indexmap::IndexSet;

use super::stub::Stub;
use super::value::Value;
use crate::base::ir::{
    Automaton, Call, Callee, Entry, Goal, PredId, StateId, Term, Var, ViolationKind,
};
use crate::base::object::{Object, Predicate};
use crate::base::{ModuleId, Name, Span};
use crate::checker::analysis::{Check, Claim, Contract, Imports, Test, TestKind};
use crate::checker::types::{AutomatonBuilder, TypeId, Types, type_of_goal};
use crate::driver::pipeline::Workspace;
use crate::front::resolve::{Definition, Program};
use crate::tools::testing::harness::{Harness, builtin, expand_check_points, holds, predicate};

/// At most this many of the ways to meet one condition are tried.
const MOST_ALTERNATIVES: usize = 32;
/// Larger integers in a module's text are not used as inputs: too often they would be the length of
/// a loop.
const LARGEST_CONSTANT: u32 = 100_000;
const MOST_CONSTANTS: usize = 1000;

pub struct Plan {
    /// The module's predicates that have assertions, its other exports, and the exports of each
    /// module whose hidden terms those need.
    pub targets: Vec<TargetPredicate>,
    pub types: Automaton,
    /// The constants in the module's clauses, which are likely to be special cases.
    pub constants: Vec<Value>,
    /// Whether one call could leave something in the database for the next.
    pub has_state: bool,
}

/// A predicate that generated tests call.
pub struct TargetPredicate {
    pub id: PredId,
    /// Whether the predicate gets a verdict. If not, it is called only to fill the pool.
    pub is_tested: bool,
    pub is_exported: bool,
    /// Whether an assertion says that the predicate raises exceptions.
    pub may_throw: bool,
    pub modes: Vec<CallMode>,
    /// The names of the predicate's arguments, where an assertion gives them.
    pub names: Vec<Name>,
    pub span: Span,
    /// The name of the added predicate that tests the calls condition.
    pub filter: String,
    /// The name of the added predicate that makes the call.
    pub caller: String,
}

/// One way to call a predicate: what to pass in each argument.
pub type CallMode = Vec<ArgSpec>;

/// What to pass in one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArgSpec {
    Type(StateId),
    /// A term of the type or a variable, for an argument in the `::` field.
    Compatible(StateId),
    Unbound,
    Closure(Stub),
    /// Any ground term or a variable, for an argument that the assertions do not show to be an
    /// input or an output.
    Guess {
        percent_unbound: u8,
    },
}

impl Plan {
    /// Plans the calls for the harness's module, and adds each target's filter and caller to the
    /// harness.
    pub fn new(workspace: &Workspace, harness: &mut Harness) -> Plan {
        let home = workspace.inspect(harness.module.path());
        let mut planner = Planner {
            imports: &home.imports(),
            types: Types::new(harness.module),
            automaton: AutomatonBuilder::default(),
            modules: IndexSet::from([harness.module]),
        };
        let has_state = harness.objects.iter().any(|object| can_keep_state(object));
        let (mut targets, mut done) = (Vec::new(), 0);
        while let Some(&module) = planner.modules.get_index(done) {
            let inspection = workspace.inspect(module.path());
            let (program, mut added) = (inspection.program(), Vec::new());
            let exports: IndexSet<&Callee> = program.linkage.exports.iter().collect();
            for (&key, definition) in program.definitions.iter().filter(|it| is_callable(it.1)) {
                let id = PredId { module, key };
                let contract = planner.contract(id, definition);
                let is_exported = exports.contains(&Callee::Defined(id));
                let is_tested = module == harness.module && !contract.is_empty();
                if is_tested || (is_exported && (key.arity > 0 || has_state)) {
                    let first = definition.assertions.first();
                    let target = TargetPredicate {
                        id,
                        is_tested,
                        is_exported,
                        may_throw: definition.assertions.iter().flat_map(|it| &it.comp).any(|it| {
                            matches!(it.name.as_str(), "exception" | "possible_exceptions")
                        }),
                        modes: planner.modes(&contract, key.arity as usize, definition),
                        names: first.map(|it| it.var_names.clone()).unwrap_or_default(),
                        span: first.map_or(definition.span, |it| it.span),
                        filter: format!("admits {key}"),
                        caller: format!("calls {key}"),
                    };
                    let checks = entry_checks(harness, id, target.entry(definition));
                    added.extend(target.predicates(&contract, definition, program, checks));
                    targets.push(target);
                }
            }
            harness.add(module, added);
            done += 1;
        }
        Plan {
            targets,
            types: planner.automaton.finish(),
            constants: constants(home.program()),
            has_state,
        }
    }
}

/// Whether a module could keep state in the database. A plain file always could, since it needs no
/// declaration to assert a fact.
fn can_keep_state(object: &Object) -> bool {
    !object.linkage.module.is_standard()
        && (object.linkage.is_plain_file || object.predicates.iter().any(|it| it.traits.dynamic))
}

/// Whether generated tests may call a predicate. Properties are among those left out: called on a
/// variable, one would make hidden terms that no client is meant to hold.
fn is_callable(definition: &Definition) -> bool {
    let traits = &definition.traits;
    definition.property.is_none()
        && !(traits.auxiliary || traits.dynamic || traits.multifile || traits.missing)
}

struct Planner<'a> {
    imports: &'a dyn Imports,
    types: Types,
    automaton: AutomatonBuilder,
    /// The module under test, then the owners of the hidden functors met so far.
    modules: IndexSet<ModuleId>,
}

impl Planner<'_> {
    fn contract(&mut self, id: PredId, definition: &Definition) -> Contract {
        let imports = self.imports;
        let mut grammar = |id: PredId| imports.contracts(id.module)?.types.get(&id.key).cloned();
        Contract::of(id.key.arity as usize, &definition.assertions, &mut |goal| {
            let (subject, expr) = type_of_goal(goal)?;
            Some((subject.clone(), self.types.instantiate(&expr, &mut grammar)?))
        })
    }

    /// The call modes of a predicate: one for each way to meet the calls condition, alone or with
    /// the entry condition of a postcondition.
    fn modes(
        &mut self,
        contract: &Contract,
        arity: usize,
        definition: &Definition,
    ) -> Vec<CallMode> {
        let admitted = Check::And(
            contract
                .entry_conditions
                .iter()
                .map(|entry_condition| entry_condition.check())
                .collect(),
        );
        let selective =
            contract.exit_conditions.iter().filter(|exit_condition| !exit_condition.is_implied);
        let narrower = selective.map(|it| Check::And(vec![admitted.clone(), it.when.clone()]));
        let mut modes = Vec::new();
        for tests in narrower.chain([admitted.clone()]).flat_map(|check| alternatives(&check)) {
            let tests: Vec<&Test> = tests.iter().map(|&index| &contract.tests[index]).collect();
            let spec = |position: usize| {
                let kind = definition.traits.meta.as_ref().map(|it| &it[position]);
                match kind.and_then(Stub::of) {
                    Some(stub) => Some(ArgSpec::Closure(stub)),
                    None => {
                        self.arg_spec(Var(position as u32), position + 1 == arity, &tests, contract)
                    }
                }
            };
            let mode: Option<CallMode> = (0..arity).map(spec).collect();
            modes.extend(mode.filter(|mode| !modes.contains(mode)));
        }
        modes
    }

    /// What to pass in an argument, given the precondition's tests. Returns `None` if no term
    /// passes them all.
    fn arg_spec(
        &mut self,
        arg: Var,
        is_last: bool,
        pre: &[&Test],
        contract: &Contract,
    ) -> Option<ArgSpec> {
        let about = |test: &&Test| mentions(test, arg);
        let pre: Vec<&Test> = pre.iter().copied().filter(about).collect();
        let (mut given, mut eventual) = (TypeId::ANY, TypeId::ANY);
        for (test, ty) in pre.iter().filter_map(|test| Some((test, type_given(test, arg)?))) {
            eventual = self.types.meet(eventual, ty);
            given = if test.is_compat { given } else { self.types.meet(given, ty) };
        }
        let is_unbound = pre.iter().any(|test| matches!(test.kind, TestKind::Unbound(_)));
        match (is_unbound, given == TypeId::ANY) {
            (true, true) => return Some(ArgSpec::Unbound),
            (true, false) => return None,
            (false, false) => return self.state(eventual).map(ArgSpec::Type),
            (false, true) if eventual != TypeId::ANY => {
                return Some(self.state(eventual).map_or(ArgSpec::Unbound, ArgSpec::Compatible));
            }
            (false, true) => {}
        }
        let at_exit = contract.exit_conditions.iter().flat_map(|exit_condition| {
            match &exit_condition.claim {
                Claim::AtExit(ViolationKind::Success, check) => check.tests(),
                _ => Vec::new(),
            }
        });
        let post: Vec<&Test> = at_exit.map(|index| &contract.tests[index]).filter(about).collect();
        let is_output = post.iter().any(|test| is_last || type_given(test, arg).is_some());
        Some(match (pre.is_empty(), is_output) {
            (true, true) => ArgSpec::Unbound,
            (true, false) => ArgSpec::Guess { percent_unbound: if is_last { 80 } else { 35 } },
            (false, _) => ArgSpec::Guess { percent_unbound: if is_output { 50 } else { 10 } },
        })
    }

    /// Adds a type to the automaton, and notes the modules whose hidden functors it has. Returns
    /// `None` for the empty type.
    fn state(&mut self, ty: TypeId) -> Option<StateId> {
        for part in self.types.reachable(ty) {
            let functors =
                self.types.rules(part).iter().map(|rule| self.types.functor(rule.functor));
            self.modules
                .extend(functors.filter_map(|it| it.owner()).filter(|it| !it.is_standard()));
        }
        (ty != TypeId::EMPTY).then(|| self.automaton.add(&self.types, ty))
    }
}

/// Whether a test says something about an argument. `term(X)` says nothing about `X`.
fn mentions(test: &Test, arg: Var) -> bool {
    let mut found = false;
    test.literal.written.for_each_var(&mut |var| found |= var == arg);
    found && !matches!(test.kind, TestKind::Type(_, TypeId::ANY))
}

fn type_given(test: &Test, arg: Var) -> Option<TypeId> {
    match test.kind {
        TestKind::Type(Term::Var(var), ty) if var == arg => Some(ty),
        _ => None,
    }
}

/// The condition as a disjunction of conjunctions of tests.
fn alternatives(check: &Check) -> Vec<Vec<usize>> {
    match check {
        Check::Test(index) => vec![vec![*index]],
        Check::Or(parts) => parts.iter().flat_map(alternatives).take(MOST_ALTERNATIVES).collect(),
        Check::And(parts) => parts.iter().map(alternatives).fold(vec![vec![]], |firsts, rests| {
            let pairs = firsts.iter().flat_map(|a| rests.iter().map(|b| [&a[..], b].concat()));
            pairs.take(MOST_ALTERNATIVES).collect()
        }),
    }
}

impl TargetPredicate {
    fn entry(&self, definition: &Definition) -> Entry {
        if self.is_exported || definition.traits.multifile { Entry::Outer } else { Entry::Inner }
    }

    /// The target's filter and its caller.
    fn predicates(
        &self,
        contract: &Contract,
        definition: &Definition,
        program: &Program,
        entry_checks: Option<(Goal, usize)>,
    ) -> [Predicate; 2] {
        let args: Vec<Term> = (0..self.id.key.arity).map(|index| Var(index).into()).collect();
        let mut filter =
            Goal::all(contract.entry_conditions.iter().map(|it| passes(&it.check(), contract)));
        expand_check_points(&mut filter, program);
        let mut var_count = contract.var_count;
        let has_compat = contract.tests.iter().any(|test| test.is_compat);
        if let Some((checks, count)) = entry_checks.filter(|_| has_compat) {
            (filter, var_count) = (Goal::all([filter, checks]), var_count.max(count));
        }
        let call = Goal::Call(Call {
            callee: Callee::Defined(self.id),
            entry: self.entry(definition),
            args: args.clone().into(),
            span: Span::default(),
        });
        [(&self.filter, filter), (&self.caller, call)].map(|(name, body)| {
            let mut added = predicate(name, args.clone(), body, var_count);
            added.traits.meta = definition.traits.meta.clone();
            added
        })
    }
}

/// The checks that an entry's wrapper makes before the call, changed to fail where they would throw
/// a violation. The number is the wrapper's count of variables.
fn entry_checks(harness: &Harness, id: PredId, entry: Entry) -> Option<(Goal, usize)> {
    fn fail_on_violation(goal: &mut Goal) {
        match goal {
            Goal::Violate(_) => *goal = Goal::Fail,
            Goal::CallSite(_) => *goal = Goal::True,
            _ => goal.children_mut().into_iter().for_each(fail_on_violation),
        }
    }
    let object = harness.objects.iter().find(|object| object.linkage.module == id.module)?;
    let predicate = object.predicates.iter().find(|predicate| predicate.key == id.key)?;
    let (_, wrapper) = predicate.wrappers.iter().find(|(listed, _)| *listed == entry)?;
    let Goal::And(steps) = &wrapper.body else { return None };
    let is_check = |step: &&Goal| {
        let mut has_call = false;
        step.walk(&mut |it| has_call |= matches!(it, Goal::Call(it) if it.entry == Entry::Body));
        !has_call
    };
    let mut checks = Goal::all(steps.iter().take_while(is_check).cloned());
    fail_on_violation(&mut checks);
    Some((checks, wrapper.var_count as usize))
}

/// A goal that succeeds if a condition holds.
fn passes(check: &Check, contract: &Contract) -> Goal {
    match check {
        Check::And(parts) => Goal::all(parts.iter().map(|part| passes(part, contract))),
        Check::Or(parts) => Goal::Or(parts.iter().map(|part| passes(part, contract)).collect()),
        Check::Test(index) => {
            let test = &contract.tests[*index];
            match &test.kind {
                // A type's clauses may never end on a variable. The entry's own check decides.
                TestKind::Type(term, _) if test.is_compat => {
                    Goal::Or(vec![builtin("var", [term.clone()]), test.literal.goal.clone()])
                }
                _ if test.is_compat => {
                    Goal::Not(Goal::Not(test.literal.goal.clone().into()).into())
                }
                _ => holds(&test.literal),
            }
        }
    }
}

fn constants(program: &Program) -> Vec<Value> {
    fn gather(term: &Term, found: &mut IndexSet<Value>) {
        let is_small = |value: &Value| match value {
            Value::Int(value) => {
                i32::try_from(value).is_ok_and(|it| it.unsigned_abs() <= LARGEST_CONSTANT)
            }
            _ => true,
        };
        if found.len() < MOST_CONSTANTS {
            found.extend(Value::constant(term).filter(is_small));
            term.children().for_each(|child| gather(child, found));
        }
    }
    let mut found = IndexSet::new();
    for clause in program.definitions.values().flat_map(|definition| &definition.clauses) {
        clause.args.iter().for_each(|arg| gather(arg, &mut found));
        clause
            .body
            .walk(&mut |goal| goal.terms().into_iter().for_each(|it| gather(it, &mut found)));
    }
    found.into_iter().collect()
}
