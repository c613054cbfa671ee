//! Goals and terms, from resolved form to the target's.

use indexmap::IndexSet;

use super::clauses::{Branch, TargetClause, TargetGoal, indicator, qualified, variables};
use super::target::{Provider, RUNTIME, Target};
use super::unit::ClauseTranslation;
use super::{MissingBuiltin, UserCall, arithmetic};
use crate::base::ir::{
    Call, Callee, Closure, Entry, Goal, GuardGoal, MetaArg, PredId, PredKey, Symbol, Term, Var,
    Violation,
};
use crate::base::syntax::quote_atom;
use crate::base::{Name, Span};
use crate::runtime::{self, Role};

impl ClauseTranslation<'_, '_> {
    pub fn goal(&mut self, goal: &Goal) -> TargetGoal {
        let is_swi = self.unit.system.target == Target::Swi;
        match goal {
            Goal::True | Goal::Point(_) | Goal::CallSite(_) => TargetGoal::TRUE,
            // The target has no addresses to remember a term by, and no frames to merge.
            Goal::If { condition, otherwise, .. } if matches!(**condition, Goal::Recall(_)) => {
                self.goal(otherwise)
            }
            Goal::Recall(_) => self.goal(&Goal::Fail),
            Goal::Remember(_) | Goal::Loop { .. } | Goal::BeginCheck(_) | Goal::EndCheck(_) => {
                TargetGoal::TRUE
            }
            Goal::Attempt(..) => unreachable!("no object holds one"),
            // The target lets anyone call a private predicate, so dead code only keeps its checks.
            Goal::Unreachable(_) => TargetGoal::TRUE,
            Goal::Fail => TargetGoal::plain("fail", Vec::new()),
            Goal::Cut => TargetGoal::plain("!", Vec::new()),
            Goal::And(goals) => TargetGoal::all(goals.iter().map(|goal| self.goal(goal))),
            Goal::Or(goals) if goals.is_empty() => self.goal(&Goal::Fail),
            Goal::Or(goals) => TargetGoal::Or(
                goals.iter().map(|it| Branch { condition: None, body: self.goal(it) }).collect(),
            ),
            Goal::If { condition, then, otherwise } => TargetGoal::conditional(
                self.opaque(condition),
                "->",
                self.goal(then),
                self.goal(otherwise),
            ),
            Goal::SoftIf { condition, then, otherwise } if is_swi => TargetGoal::conditional(
                self.opaque(condition),
                "*->",
                self.goal(then),
                self.goal(otherwise),
            ),
            Goal::SoftIf { condition, then, otherwise } => {
                meta_call("if", vec![self.opaque(condition), self.goal(then), self.goal(otherwise)])
            }
            Goal::Not(inner) => TargetGoal::Not(self.opaque(inner).into()),
            Goal::Barrier(inner) | Goal::Listen { goal: inner, .. } => self.opaque(inner),
            Goal::Catch { goal, ball, recovery } => meta_call(
                "catch",
                vec![self.goal(goal), TargetGoal::Plain(self.term(ball)), self.goal(recovery)],
            ),
            Goal::FindAll { template, goal, answers, tail, .. } => {
                let mut args = vec![TargetGoal::Plain(self.term(template)), self.goal(goal)];
                let lists =
                    [answers].into_iter().chain(Some(tail).filter(|it| **it != Term::nil()));
                args.extend(lists.map(|list| TargetGoal::Plain(self.term(list))));
                meta_call("findall", args)
            }
            Goal::Call(call) => self.call(call),
            Goal::Meta { goal, extra, .. } => {
                let args = [self.term(goal), Term::list(self.terms(extra), Term::nil())];
                self.computed_call(args)
            }
            Goal::HasType { term, state, .. } => {
                let term = self.term(term);
                self.unit.type_test(*state, term)
            }
            Goal::Guard(goal) => self.guard(goal),
            Goal::Holds(inner) => self.holds(inner),
            Goal::Violate(violation) => self.violation("violation", violation),
            Goal::Rows { .. } => unreachable!("rows are unpacked into facts"),
            Goal::Disagree(violation) => self.violation("disagreement", violation),
        }
    }

    /// Translates a goal that is opaque to cut. If it holds a cut, it is wrapped in `call/1`.
    fn opaque(&mut self, goal: &Goal) -> TargetGoal {
        let mut has_cut = false;
        goal.walk(&mut |part| has_cut |= *part == Goal::Cut);
        let code = self.goal(goal);
        if has_cut { meta_call("call", vec![code]) } else { code }
    }

    /// Translates the test that a property holds: it has an answer that binds none of its
    /// variables, and the test leaves no binding.
    fn holds(&mut self, goal: &Goal) -> TargetGoal {
        let mut mentioned = IndexSet::new();
        goal.walk(&mut |part| {
            for term in part.terms() {
                term.for_each_var(&mut |var| _ = mentioned.insert(Term::Var(var)));
            }
        });
        let (mentioned, free) =
            (Term::list(mentioned.into_iter().collect(), Term::nil()), self.fresh());
        let check = TargetGoal::all([
            TargetGoal::runtime("note_unbound", vec![mentioned, free.clone()]),
            self.opaque(goal),
            TargetGoal::runtime("still_unbound", vec![free]),
        ]);
        TargetGoal::Not(TargetGoal::Not(check.into()).into())
    }

    fn guard(&mut self, goal: &GuardGoal) -> TargetGoal {
        let names = self.unit.names;
        match goal {
            GuardGoal::IsIntact(module) => {
                TargetGoal::runtime("guard_intact", vec![Term::atom(names.module(*module))])
            }
            GuardGoal::Test { module, outputs, unbound, others } => {
                let terms = [outputs, unbound, others].map(|term| self.term(term));
                let args = [Term::atom(names.module(*module))].into_iter().chain(terms);
                TargetGoal::runtime("test_guard", args.collect())
            }
            GuardGoal::Vouch(module) => {
                TargetGoal::runtime("vouch", vec![Term::atom(names.module(*module))])
            }
        }
    }

    fn violation(&mut self, name: &str, violation: &Violation) -> TargetGoal {
        let Violation { kind, predicate: PredId { module, key }, literal, assertion, .. } =
            violation;
        let args = vec![
            Term::atom(kind.as_str()),
            Term::atom(module.name()),
            indicator(*key),
            self.term(literal),
            Term::atom(format!("{}:{}", self.file_of(*assertion), assertion.line).as_str()),
        ];
        TargetGoal::runtime(name, args)
    }

    fn file_of(&self, span: Span) -> Name {
        let linkage = &self.unit.object.linkage;
        linkage.sources.get(span.source.0 as usize).copied().unwrap_or(linkage.module.path())
    }

    pub fn fresh(&mut self) -> Term {
        self.variable_count += 1;
        Var(self.variable_count - 1).into()
    }

    fn computed_call(&mut self, [goal, extra]: [Term; 2]) -> TargetGoal {
        self.unit.has_computed_goals = true;
        TargetGoal::runtime("call_in", vec![Term::atom(self.unit.name()), goal, extra])
    }

    fn call(&mut self, Call { callee, entry, args, span }: &Call) -> TargetGoal {
        if !self.unit.id().is_standard() && span.line > 0 {
            self.origin =
                Some(UserCall { file: self.file_of(*span), line: span.line, called: callee.key() });
        }
        match self.unit.resolve_late_call(*callee) {
            Callee::Builtin(key) => self.builtin(key, args),
            Callee::Late(key) => {
                let goal = Term::compound(key.name, self.terms(args));
                self.computed_call([goal, Term::nil()])
            }
            found if found != *callee && found.is_everyday() => {
                let mut kinds = self.unit.meta_arguments(found).into_iter();
                let args = self.terms(args).into_iter().map(|arg| match kinds.next() {
                    None | Some(MetaArg::Plain) => arg,
                    Some(_) => self.computed_closure(arg),
                });
                let args = args.collect();
                self.direct_call(found, *entry, args)
            }
            callee => {
                let args = self.terms(args);
                self.direct_call(callee, *entry, args)
            }
        }
    }

    fn direct_call(&mut self, callee: Callee, entry: Entry, args: Vec<Term>) -> TargetGoal {
        let (callee, entry) = self.unit.names.next_wrapper(callee, entry);
        let (module, name) = self.destination(callee, entry);
        match (callee, self.unit.system.target) {
            (Callee::Multifile(_), Target::Swi) => TargetGoal::Plain(qualified(module, name, args)),
            (Callee::Multifile(_), Target::Ciao) => TargetGoal::Plain(Term::compound(name, args)),
            _ => TargetGoal::Call(module, Term::compound(name, args)),
        }
    }

    /// The module and the name by which the target reaches an entry. An entry of a defined
    /// predicate is also added to the worklist.
    pub fn destination(&mut self, callee: Callee, entry: Entry) -> (Name, Name) {
        let (unit, key) = (&mut *self.unit, callee.key());
        match callee {
            Callee::Defined(id) => {
                self.worklist.entries.push_back((id, entry, self.origin));
                let name = unit.names.entry(id, entry).map_or(key.name, |(_, name)| name);
                (unit.names.module(id.module), name)
            }
            Callee::Multifile(_) => {
                unit.multifile.insert(key);
                (unit.system.target.multifile_module(), unit.system.multifile_name(key))
            }
            Callee::Builtin(_) => self.builtin_proxy(key),
            Callee::Late(_) => (unit.name(), key.name),
        }
    }

    /// Defines a predicate that only calls the built-in, and gives its module and name. A closure
    /// needs one, since it has to name a predicate of some module.
    fn builtin_proxy(&mut self, builtin: PredKey) -> (Name, Name) {
        let unit = &*self.unit;
        let name = unit.names.unused(unit.id(), &format!("call_{}", builtin.name), builtin.arity);
        let outer_count = std::mem::replace(&mut self.variable_count, builtin.arity);
        let args = variables(builtin.arity);
        let body = self.builtin(builtin, &args);
        self.variable_count = outer_count;
        self.unit
            .builtin_proxies
            .insert(builtin, TargetClause::new(Term::compound(name, args), body));
        (self.unit.name(), name)
    }

    fn builtin(&mut self, key: PredKey, args: &[Term]) -> TargetGoal {
        let Some(provider) = self.unit.system.provider(key) else {
            self.worklist
                .missing_builtins
                .extend(self.origin.map(|origin| MissingBuiltin { origin, builtin: key }));
            return TargetGoal::runtime("undefined", vec![indicator(key)]);
        };
        let roles = runtime::signature(key).map_or(&[][..], |signature| signature.args);
        let is_stored =
            |role: &Role| matches!(role, Role::Meta(MetaArg::Clause | MetaArg::Indicator));
        let call = |args| match provider {
            Provider::Native => TargetGoal::Plain(Term::compound(key.name, args)),
            Provider::Runtime(name) => {
                TargetGoal::Call(Name::new(RUNTIME), Term::compound(name, args))
            }
        };
        if !roles.iter().any(|arg| is_stored(&arg.role)) {
            let args = self.terms(args);
            if !arithmetic::is_arithmetic(key) {
                return call(args);
            }
            self.unit.has_non_finite_floats |= args.iter().any(arithmetic::names_non_finite_float);
            return arithmetic::goal(self.unit.system.target, key.name, args);
        }
        // The target's database takes clauses as its own goals, not as our closures.
        let mut steps = Vec::new();
        let args = args.iter().zip(roles).map(|(arg, role)| match arg {
            _ if !is_stored(&role.role) => TargetGoal::Plain(self.term(arg)),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    let args = self.terms(args);
                    self.direct_call(*callee, Entry::Body, args)
                }
                Closure::Computed(written @ Term::App(..)) => {
                    self.unit.has_computed_goals = true;
                    self.unit.stored_heads.extend(head_key(written));
                    let clause = self.term(written);
                    TargetGoal::Plain(self.with_sealed_head(clause, &mut steps))
                }
                Closure::Computed(unknown) => self.unsealed(unknown, &mut steps),
            },
            _ => self.unsealed(arg, &mut steps),
        });
        let args = args.collect();
        steps.push(TargetGoal::MetaCall(call(variables(key.arity)).into(), args));
        TargetGoal::all(steps)
    }

    /// Adds a goal to `steps` that turns a closure into the clause or indicator that the database
    /// takes, and gives the variable that holds the result.
    fn unsealed(&mut self, closure: &Term, steps: &mut Vec<TargetGoal>) -> TargetGoal {
        let clause = self.fresh();
        let args = vec![Term::atom(self.unit.name()), self.term(closure), clause.clone()];
        self.unit.has_computed_goals = true;
        steps.push(TargetGoal::runtime("unsealed", args));
        TargetGoal::Plain(clause)
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Term {
        match term {
            Term::Var(_) | Term::Int(_) => term.clone(),
            Term::Float(value) => {
                self.unit.has_non_finite_floats |= !value.get().is_finite();
                term.clone()
            }
            Term::App(symbol, args) => {
                if !self.unit.system.target.can_represent(*symbol) {
                    self.report_missing_functor(*symbol);
                }
                Term::App(self.unit.names.symbol(*symbol), self.terms(args).into())
            }
            Term::List(items, tail) => Term::list(self.terms(items), self.term(tail)),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    let args = self.terms(args);
                    self.closure(*callee, args)
                }
                Closure::Computed(goal) => {
                    let goal = self.term(goal);
                    self.computed_closure(goal)
                }
            },
        }
    }

    fn report_missing_functor(&mut self, symbol: Symbol) {
        let Span { line: line @ 1.., .. } = self.unit.clause_span else { return };
        let functor =
            PredKey { name: Name::new(&quote_atom(symbol.name.as_str())), arity: symbol.arity };
        let origin = UserCall { file: self.file_of(self.unit.clause_span), line, called: functor };
        self.worklist.missing_builtins.push(MissingBuiltin { origin, builtin: functor });
    }

    pub fn closure(&mut self, callee: Callee, args: Vec<Term>) -> Term {
        let callee = self.unit.resolve_late_call(callee);
        let is_own = matches!(callee, Callee::Defined(id) if id.module == self.unit.id());
        let entry = if is_own { Entry::Inner } else { Entry::Outer };
        let (callee, entry) = self.unit.names.next_wrapper(callee, entry);
        let (module, name) = self.destination(callee, entry);
        self.unit.referenced.insert(module);
        qualified(module, name, args)
    }

    pub fn computed_closure(&mut self, goal: Term) -> Term {
        self.unit.has_computed_goals = true;
        qualified(self.unit.name(), Name::new("$computed"), vec![goal])
    }
}

/// The predicate of a clause that is written out, without a qualifier.
pub fn head_key(clause: &Term) -> Option<PredKey> {
    match clause {
        Term::App(neck, parts) if neck.is_public(":-", 2) => head_key(&parts[0]),
        Term::App(symbol, _) if !symbol.is_public(":", 2) && !symbol.is_public("/", 2) => {
            Some(PredKey::new(symbol.name, symbol.arity as usize))
        }
        _ => None,
    }
}

fn meta_call(name: &str, args: Vec<TargetGoal>) -> TargetGoal {
    TargetGoal::MetaCall(TargetGoal::plain(name, variables(args.len() as u32)).into(), args)
}
