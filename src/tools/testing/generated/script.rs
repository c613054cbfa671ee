//! A generated call as a goal to paste: the calls that make its arguments, then the call itself.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::value::{CallOutput, Trial, Value};
use crate::base::Name;
use crate::base::ir::{Symbol, Term, Var};
use crate::base::syntax::show_term;

pub fn of(trial: &Rc<Trial>, plan: &Plan) -> String {
    let mut script = Script {
        plan,
        goals: Vec::new(),
        names: Vec::new(),
        calls: FxHashMap::default(),
        counts: FxHashMap::default(),
    };
    script.call(trial);
    let goals: Vec<String> =
        script.goals.iter().map(|goal| show_term(goal, &script.names)).collect();
    goals.join(", ")
}

struct Script<'a> {
    plan: &'a Plan,
    goals: Vec<Term>,
    /// The name of each variable. It is `_` until a later goal uses the variable.
    names: Vec<Name>,
    /// The arguments of each call that is written already.
    calls: FxHashMap<*const Trial, Vec<Term>>,
    /// How many variables are named after each stem.
    counts: FxHashMap<&'static str, usize>,
}

impl Script<'_> {
    fn call(&mut self, trial: &Rc<Trial>) -> Vec<Term> {
        if let Some(args) = self.calls.get(&Rc::as_ptr(trial)) {
            return args.clone();
        }
        trial.after.iter().for_each(|earlier| _ = self.call(earlier));
        let args: Vec<Term> = trial.args.iter().map(|arg| self.term(arg)).collect();
        self.goals.push(Term::compound(self.plan.targets[trial.target].id.key.name, args.clone()));
        self.calls.insert(Rc::as_ptr(trial), args.clone());
        args
    }

    fn term(&mut self, value: &Value) -> Term {
        match value {
            Value::Unbound => self.variable(),
            Value::Int(value) => Term::Int(value.clone()),
            Value::Float(value) => Term::Float(*value),
            Value::App(symbol, args) => {
                let args = args.iter().map(|arg| self.term(arg)).collect();
                application(*symbol, args)
            }
            Value::Output(call_output) => self.call_output(call_output),
        }
    }

    fn call_output(&mut self, call_output: &CallOutput) -> Term {
        let written = self.plan.targets[call_output.trial.target].names.get(call_output.output);
        let stem =
            written.map_or("", |name| name.as_str().trim_end_matches(|c: char| c.is_ascii_digit()));
        let stem = if stem.starts_with(char::is_uppercase) { stem } else { "X" };
        let mut term = self.call(&call_output.trial).swap_remove(call_output.output);
        self.name(&term, stem);
        for &(symbol, index) in &call_output.path {
            let args: Vec<Term> = (0..symbol.arity).map(|_| self.variable()).collect();
            let whole = std::mem::replace(&mut term, args[index].clone());
            self.goals.push(Term::compound("=", vec![whole, application(symbol, args)]));
            self.name(&term, "Part");
        }
        term
    }

    fn variable(&mut self) -> Term {
        self.names.push("_".into());
        Term::Var(Var(self.names.len() as u32 - 1))
    }

    fn name(&mut self, term: &Term, stem: &'static str) {
        if let Some(var) = term.as_var().filter(|var| self.names[var.index()] == "_") {
            let count = self.counts.entry(stem).or_default();
            self.names[var.index()] = Name::new(&format!("{stem}{count}"));
            *count += 1;
        }
    }
}

/// The term for a symbol and its arguments. A hidden functor is written as it is inside its module.
fn application(symbol: Symbol, mut args: Vec<Term>) -> Term {
    match args.pop_if(|_| symbol == Symbol::cons()) {
        Some(tail) => Term::list(args, tail),
        None => Term::compound(symbol.name, args),
    }
}
