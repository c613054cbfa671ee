//! Goals and terms, from resolved form to the target's.

use indexmap::IndexSet;

use super::code::{Branch, Code, Rule, indicator, qualified, variables};
use super::target::{Provider, RUNTIME, Target};
use super::unit::Translation;
use super::{Lacking, Origin, arithmetic};
use crate::base::ir::{
    Call, Callee, Closure, Entry, Goal, MetaArg, PredId, PredKey, Term, Var, Violation,
};
use crate::base::{Name, Span};
use crate::runtime::{self, Role};

impl Translation<'_, '_> {
    pub fn goal(&mut self, goal: &Goal) -> Code {
        let is_swi = self.unit.system.target == Target::Swi;
        match goal {
            Goal::True | Goal::Point(_) | Goal::CallSite(_) => Code::TRUE,
            Goal::Fail => Code::plain("fail", Vec::new()),
            Goal::Cut => Code::plain("!", Vec::new()),
            Goal::And(goals) => Code::all(goals.iter().map(|goal| self.goal(goal))),
            Goal::Or(goals) if goals.is_empty() => self.goal(&Goal::Fail),
            Goal::Or(goals) => Code::Or(
                goals.iter().map(|it| Branch { condition: None, body: self.goal(it) }).collect(),
            ),
            Goal::If { condition, then, otherwise } => Code::conditional(
                self.opaque(condition),
                "->",
                self.goal(then),
                self.goal(otherwise),
            ),
            Goal::SoftIf { condition, then, otherwise } if is_swi => Code::conditional(
                self.opaque(condition),
                "*->",
                self.goal(then),
                self.goal(otherwise),
            ),
            Goal::SoftIf { condition, then, otherwise } => {
                around("if", vec![self.opaque(condition), self.goal(then), self.goal(otherwise)])
            }
            Goal::Not(inner) => Code::Not(self.opaque(inner).into()),
            Goal::Barrier(inner) | Goal::Listen { goal: inner, .. } => self.opaque(inner),
            Goal::Catch { goal, ball, recovery } => around(
                "catch",
                vec![self.goal(goal), Code::Plain(self.term(ball)), self.goal(recovery)],
            ),
            Goal::FindAll { template, goal, answers, tail, .. } => {
                let mut args = vec![Code::Plain(self.term(template)), self.goal(goal)];
                let lists =
                    [answers].into_iter().chain(Some(tail).filter(|it| **it != Term::nil()));
                args.extend(lists.map(|list| Code::Plain(self.term(list))));
                around("findall", args)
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
            Goal::Holds(inner) => self.holds(inner),
            Goal::Violate(violation) => self.violation("violation", violation),
            Goal::Rows { .. } => unreachable!("rows are unpacked into facts"),
            Goal::Disagree(violation) => self.violation("disagreement", violation),
        }
    }

    /// A goal whose cuts stay inside it.
    fn opaque(&mut self, goal: &Goal) -> Code {
        let mut has_cut = false;
        goal.walk(&mut |part| has_cut |= *part == Goal::Cut);
        let code = self.goal(goal);
        if has_cut { around("call", vec![code]) } else { code }
    }

    fn holds(&mut self, goal: &Goal) -> Code {
        let mut mentioned = IndexSet::new();
        goal.walk(&mut |part| {
            for term in part.terms() {
                term.for_each_var(&mut |var| _ = mentioned.insert(Term::Var(var)));
            }
        });
        let (mentioned, free) =
            (Term::list(mentioned.into_iter().collect(), Term::nil()), self.fresh());
        let check = Code::all([
            Code::runtime("note_unbound", vec![mentioned, free.clone()]),
            self.opaque(goal),
            Code::runtime("still_unbound", vec![free]),
        ]);
        Code::Not(Code::Not(check.into()).into())
    }

    fn violation(&mut self, name: &str, violation: &Violation) -> Code {
        let Violation { kind, predicate: PredId { module, key }, literal, assertion, .. } =
            violation;
        let args = vec![
            Term::atom(kind.as_str()),
            Term::atom(module.name()),
            indicator(*key),
            self.term(literal),
            Term::atom(format!("{}:{}", self.file_of(*assertion), assertion.line).as_str()),
        ];
        Code::runtime(name, args)
    }

    fn file_of(&self, span: Span) -> Name {
        let linkage = &self.unit.object.linkage;
        linkage.sources.get(span.source.0 as usize).copied().unwrap_or(linkage.module.path())
    }

    pub fn fresh(&mut self) -> Term {
        self.variable_count += 1;
        Var(self.variable_count - 1).into()
    }

    fn computed_call(&mut self, [goal, extra]: [Term; 2]) -> Code {
        self.unit.has_computed_goals = true;
        Code::runtime("call_in", vec![Term::atom(self.unit.name()), goal, extra])
    }

    fn call(&mut self, Call { callee, entry, args, span }: &Call) -> Code {
        if !self.unit.id().is_standard() && span.line > 0 {
            self.origin =
                Some(Origin { file: self.file_of(*span), line: span.line, called: callee.key() });
        }
        match self.unit.bound(*callee) {
            Callee::Builtin(key) => self.builtin(key, args),
            Callee::Late(key) => {
                let goal = Term::compound(key.name, self.terms(args));
                self.computed_call([goal, Term::nil()])
            }
            callee => {
                let args = self.terms(args);
                self.direct_call(callee, *entry, args)
            }
        }
    }

    fn direct_call(&mut self, callee: Callee, entry: Entry, args: Vec<Term>) -> Code {
        let (callee, entry) = self.unit.names.next_layer(callee, entry);
        let (module, name) = self.destination(callee, entry);
        match (callee, self.unit.system.target) {
            (Callee::Multifile(_), Target::Swi) => Code::Plain(qualified(module, name, args)),
            (Callee::Multifile(_), Target::Ciao) => Code::Plain(Term::compound(name, args)),
            _ => Code::Call(module, Term::compound(name, args)),
        }
    }

    /// The module and the name by which the target reaches an entry. It is needed from now on.
    pub fn destination(&mut self, callee: Callee, entry: Entry) -> (Name, Name) {
        let (unit, key) = (&mut *self.unit, callee.key());
        match callee {
            Callee::Defined(id) => {
                self.needs.entries.push_back((id, entry, self.origin));
                let name = unit.names.entry(id, entry).map_or(key.name, |(_, name)| name);
                (unit.names.module(id.module), name)
            }
            Callee::Multifile(_) => {
                unit.multifile.insert(key);
                (unit.system.target.multifile_module(), unit.system.definable(key))
            }
            Callee::Builtin(_) => self.stand_in(key),
            Callee::Late(_) => (unit.name(), key.name),
        }
    }

    /// A closure has to name a predicate of some module.
    fn stand_in(&mut self, builtin: PredKey) -> (Name, Name) {
        let unit = &*self.unit;
        let name = unit.names.unused(unit.id(), &format!("call_{}", builtin.name), builtin.arity);
        let outer_count = std::mem::replace(&mut self.variable_count, builtin.arity);
        let args = variables(builtin.arity);
        let body = self.builtin(builtin, &args);
        self.variable_count = outer_count;
        self.unit.stand_ins.insert(builtin, Rule::new(Term::compound(name, args), body));
        (self.unit.name(), name)
    }

    fn builtin(&mut self, key: PredKey, args: &[Term]) -> Code {
        let Some(provider) = self.unit.system.provider(key) else {
            self.needs.lacking.extend(self.origin.map(|origin| Lacking { origin, builtin: key }));
            return Code::runtime("undefined", vec![indicator(key)]);
        };
        let roles = runtime::signature(key).map_or(&[][..], |signature| signature.args);
        let is_stored =
            |role: &Role| matches!(role, Role::Meta(MetaArg::Clause | MetaArg::Indicator));
        let call = |args| match provider {
            Provider::Native => Code::Plain(Term::compound(key.name, args)),
            Provider::Runtime(name) => Code::Call(Name::new(RUNTIME), Term::compound(name, args)),
        };
        if !roles.iter().any(|arg| is_stored(&arg.role)) {
            let args = self.terms(args);
            return match arithmetic::is_arithmetic(key) {
                true => arithmetic::goal(self.unit.system.target, key.name, args),
                false => call(args),
            };
        }
        // The target's database takes clauses as its own goals, not as our closures.
        let mut steps = Vec::new();
        let args = args.iter().zip(roles).map(|(arg, role)| match arg {
            _ if !is_stored(&role.role) => Code::Plain(self.term(arg)),
            Term::Closure(closure) => match &**closure {
                Closure::Known { callee, args } => {
                    let args = self.terms(args);
                    self.direct_call(*callee, Entry::Body, args)
                }
                Closure::Computed(written @ Term::App(..)) => {
                    self.unit.has_computed_goals = true;
                    self.unit.stored_heads.extend(head_key(written));
                    let clause = self.term(written);
                    Code::Plain(self.with_sealed_head(clause, &mut steps))
                }
                Closure::Computed(unknown) => self.unsealed(unknown, &mut steps),
            },
            _ => self.unsealed(arg, &mut steps),
        });
        let args = args.collect();
        steps.push(Code::Around(call(variables(key.arity)).into(), args));
        Code::all(steps)
    }

    fn unsealed(&mut self, closure: &Term, steps: &mut Vec<Code>) -> Code {
        let clause = self.fresh();
        let args = vec![Term::atom(self.unit.name()), self.term(closure), clause.clone()];
        self.unit.has_computed_goals = true;
        steps.push(Code::runtime("unsealed", args));
        Code::Plain(clause)
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Term {
        match term {
            Term::Var(_) | Term::Int(_) | Term::Float(_) => term.clone(),
            Term::App(symbol, args) => {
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

    pub fn closure(&mut self, callee: Callee, args: Vec<Term>) -> Term {
        let callee = self.unit.bound(callee);
        let is_own = matches!(callee, Callee::Defined(id) if id.module == self.unit.id());
        let entry = if is_own { Entry::Inner } else { Entry::Outer };
        let (callee, entry) = self.unit.names.next_layer(callee, entry);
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
fn head_key(clause: &Term) -> Option<PredKey> {
    match clause {
        Term::App(neck, parts) if neck.is_public(":-", 2) => head_key(&parts[0]),
        Term::App(symbol, _) if !symbol.is_public(":", 2) && !symbol.is_public("/", 2) => {
            Some(PredKey::new(symbol.name, symbol.arity as usize))
        }
        _ => None,
    }
}

fn around(name: &str, args: Vec<Code>) -> Code {
    Code::Around(Code::plain(name, variables(args.len() as u32)).into(), args)
}
