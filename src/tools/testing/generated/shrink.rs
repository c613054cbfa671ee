//! Shrinks a call that shows a fault to a small one that shows the same fault.
//!
//! Candidates are made without regard to types. Those that break a precondition are rejected.

use std::rc::Rc;

use dashu_int::IBig;
use indexmap::IndexSet;

use super::executor::{Budget, Executor, Fault, FaultKind, TrialResult};
use super::value::{CallOutput, Trial, Value};
use crate::base::Float;
use crate::base::ir::Symbol;

const MOST_ATTEMPTS: u32 = 3000;
/// An attempt that does not end, or fills the memory, counts as this many attempts.
const SLOW_ATTEMPT: u32 = 500;

pub fn smallest(executor: &mut Executor, trial: Rc<Trial>, fault: Fault) -> (Rc<Trial>, Fault) {
    if fault.kind != FaultKind::NonTermination {
        return search(executor, trial, fault, Budget::Full);
    }
    // The candidates ran on the short budget, so the result is confirmed on the full one.
    let (shrunk, fault) = search(executor, trial.clone(), fault, Budget::Short);
    let is_confirmed = Rc::ptr_eq(&shrunk, &trial)
        || matches!(executor.attempt(&shrunk, Budget::Full),
            TrialResult::Fault(found) if found.kind == FaultKind::NonTermination);
    (if is_confirmed { shrunk } else { trial }, fault)
}

fn search(
    executor: &mut Executor,
    mut trial: Rc<Trial>,
    mut fault: Fault,
    budget: Budget,
) -> (Rc<Trial>, Fault) {
    let slow_attempt = match budget {
        Budget::Full => SLOW_ATTEMPT,
        Budget::Short => SLOW_ATTEMPT / 10,
    };
    let (mut attempts, mut start) = (0, 0);
    'smaller: loop {
        let mut candidates = smaller_trials(&trial);
        candidates.extend(with_smaller_constants(&trial));
        // What did not help just now is tried last.
        for index in (start..candidates.len()).chain(0..start.min(candidates.len())) {
            let candidate = candidates[index].clone();
            if attempts >= MOST_ATTEMPTS {
                break;
            }
            let attempt = executor.attempt(&candidate, budget);
            attempts += if attempt.is_slow() { slow_attempt } else { 1 };
            if let TrialResult::Fault(found) = attempt
                && (found.kind, &found.identity) == (fault.kind, &fault.identity)
            {
                (trial, fault, start) = (candidate, found, index);
                continue 'smaller;
            }
        }
        return (trial, fault);
    }
}

/// The variants of a trial that lack one part: an earlier call, or a part of an argument.
fn smaller_trials(trial: &Trial) -> Vec<Rc<Trial>> {
    let shorter = trial.after.iter().flat_map(|earlier| {
        [None, earlier.after.clone()]
            .into_iter()
            .chain(smaller_trials(earlier).into_iter().map(Some))
    });
    let shorter = shorter.map(|after| Rc::new(Trial { after, args: trial.args.clone(), ..*trial }));
    shorter
        .chain(with_one_smaller(&trial.args).into_iter().map(|args| trial.with_args(args)))
        .collect()
}

fn with_one_smaller(values: &[Value]) -> Vec<Vec<Value>> {
    let at = |index: usize| {
        let replace = move |smaller| [&values[..index], &[smaller], &values[index + 1..]].concat();
        smaller_values(&values[index]).into_iter().map(replace)
    };
    (0..values.len()).flat_map(at).collect()
}

/// The variants of a value that lack some part. Those that remove the most come first.
fn smaller_values(value: &Value) -> Vec<Value> {
    match value {
        Value::App(symbol, args) if !args.is_empty() => {
            let empty = (*symbol == Symbol::cons()).then(|| Value::atom("[]"));
            let inner = with_one_smaller(args).into_iter().map(|args| Value::App(*symbol, args));
            empty.into_iter().chain(args.iter().rev().cloned()).chain(inner).collect()
        }
        Value::Output(call_output) => {
            // Leaving out several calls at once is faster, and can undo what one alone cannot.
            let ancestors =
                std::iter::successors(Some(call_output), |it| it.trial.sources().first().copied());
            let distant = ancestors.enumerate().filter(|(calls, _)| matches!(calls, 2 | 3 | 8));
            let distant: Vec<&CallOutput> = distant.map(|(_, source)| source).collect();
            let sources = distant.into_iter().rev().chain(call_output.trial.sources());
            let path = |source: &CallOutput| {
                if call_output.path.is_empty() { &source.path } else { &call_output.path }.clone()
            };
            let earlier = sources.map(|source| CallOutput { path: path(source), ..source.clone() });
            let inner = smaller_trials(&call_output.trial).into_iter();
            earlier
                .chain(inner.map(|trial| CallOutput { trial, ..call_output.clone() }))
                .map(Value::Output)
                .collect()
        }
        _ => Vec::new(),
    }
}

/// The variants of a trial with one constant made simpler. It changes in all its places at once,
/// since a fault often needs two of them to be equal.
fn with_smaller_constants(trial: &Trial) -> Vec<Rc<Trial>> {
    fn gather<'a>(trial: &'a Trial, found: &mut IndexSet<&'a Value>) {
        trial.earlier().for_each(|earlier| gather(earlier, found));
        for arg in &trial.args {
            arg.walk(&mut |value| found.extend(value.is_constant().then_some(value)));
        }
    }
    let mut constants = IndexSet::new();
    gather(trial, &mut constants);
    let variants = |old| simpler(old).into_iter().map(move |new| replaced_in(trial, old, &new));
    constants.into_iter().flat_map(variants).collect()
}

/// Some constants that come before this one in the order 0, 1, -1, 2, -2 and so on, or in the order
/// `a`, `b`, any other atom.
fn simpler(constant: &Value) -> Vec<Value> {
    let candidates: IndexSet<Value> = match constant {
        Value::Int(value) => {
            let positive = value * value.signum();
            let steps = (0..16).map(|shift| value - value / (IBig::ONE << shift));
            steps.chain([value - value.signum(), positive]).map(Value::Int).collect()
        }
        Value::Float(value) => {
            let floats = [0.0, (value.get() / 2.0).trunc(), value.get().trunc()];
            floats.into_iter().map(|it| Value::Float(Float::new(it + 0.0))).collect()
        }
        _ => ["a", "b"].map(Value::atom).into_iter().take_while(|atom| atom != constant).collect(),
    };
    candidates.into_iter().filter(|candidate| candidate != constant).collect()
}

fn replaced_in(trial: &Trial, old: &Value, new: &Value) -> Rc<Trial> {
    fn replaced(value: &Value, old: &Value, new: &Value) -> Value {
        match value {
            _ if value == old => new.clone(),
            Value::App(symbol, args) => {
                Value::App(*symbol, args.iter().map(|arg| replaced(arg, old, new)).collect())
            }
            Value::Output(call_output) => Value::Output(CallOutput {
                trial: replaced_in(&call_output.trial, old, new),
                ..call_output.clone()
            }),
            _ => value.clone(),
        }
    }
    let args = trial.args.iter().map(|arg| replaced(arg, old, new)).collect();
    let after = trial.after.as_ref().map(|earlier| replaced_in(earlier, old, new));
    Rc::new(Trial { target: trial.target, args, after })
}
