//! The `meta_predicate` declarations that exports lack.

use std::collections::BTreeMap;

use super::changes::{Change, insertion};
use crate::base::ir::{Callee, Clause, Closure, Goal, MetaArg, PredKey, Term, Var};
use crate::base::syntax::show_term;
use crate::checker::explain::Subject;

/// What a predicate does with an argument.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Usage {
    /// How many arguments are added to it where it is called.
    added: Option<u32>,
    /// Whether it is also used as data, which a closure cannot be, or is called in two ways.
    is_data: bool,
}

type Usages = BTreeMap<(PredKey, usize), Usage>;

pub fn changes(subject: &Subject, obstacles: &mut Vec<String>) -> Vec<Change> {
    if subject.stages.analysis.findings.computed_goal.is_none() {
        return Vec::new();
    }
    let usages = usages(subject);
    let mut changes = Vec::new();
    for &key in &subject.stages.analysis.exports {
        let Some(definition) = subject.program.definitions.get(&key) else { continue };
        let usages =
            Vec::from_iter((0..key.arity as usize).map(|position| usages[&(key, position)]));
        let is_declarable =
            definition.traits.meta.is_none() && insertion(subject, definition.span, "").is_some();
        if !is_declarable || usages.iter().all(|usage| usage.added.is_none()) {
            continue;
        }
        if let Some(position) =
            usages.iter().position(|usage| usage.added.is_some() && usage.is_data)
        {
            obstacles.push(format!(
                "`{key}` calls its argument {}, but also uses it as data, so a `meta_predicate` declaration \
                 would break it.",
                position + 1
            ));
            continue;
        }
        let kinds = usages.iter().map(|usage| match usage.added {
            None => Term::atom("?"),
            Some(0) => Term::atom("goal"),
            Some(added) => Term::compound("pred", vec![Term::int(added.into())]),
        });
        let head = show_term(&Term::compound(key.name, kinds.collect()), &[]);
        changes.push(Change::Declare(key, format!(":- meta_predicate {head}.")));
    }
    changes
}

/// The usage of every argument of the module's predicates, as a least fixpoint.
fn usages(subject: &Subject) -> Usages {
    let definitions = &subject.program.definitions;
    let arguments =
        definitions.keys().flat_map(|&key| (0..key.arity as usize).map(move |it| (key, it)));
    let mut usages: Usages = arguments.map(|argument| (argument, Usage::default())).collect();
    loop {
        let before = usages.clone();
        for (&(key, position), usage) in &mut usages {
            for clause in &definitions[&key].clauses {
                match clause.args[position] {
                    Term::Var(var) => note_uses(subject, clause, var, &before, usage),
                    _ => usage.is_data = true,
                }
            }
        }
        if usages == before {
            return usages;
        }
    }
}

fn note_uses(subject: &Subject, clause: &Clause, var: Var, usages: &Usages, usage: &mut Usage) {
    let count = |term: &Term| {
        let mut count = 0;
        term.for_each_var(&mut |other| count += usize::from(other == var));
        count
    };
    let data = Usage { added: None, is_data: true };
    let called = |added| Usage { added: Some(added), is_data: false };
    usage.is_data |= clause.args.iter().map(count).sum::<usize>() > 1;
    clause.body.walk(&mut |goal| {
        for (position, term) in
            goal.terms().into_iter().enumerate().filter(|(_, term)| count(term) > 0)
        {
            let is_whole = match term {
                Term::Closure(closure) => **closure == Closure::Computed(Term::Var(var)),
                _ => term.as_var().is_some(),
            };
            let found = match goal {
                Goal::Meta { extra, .. } if is_whole && position == 0 => called(extra.len() as u32),
                Goal::Call(call) if is_whole => {
                    match (declared_kind(subject, call.callee, position), call.callee) {
                        (Some(MetaArg::Goal(added)), _) => called(added),
                        (_, Callee::Defined(id)) if id.module == subject.parsed.id => {
                            usages.get(&(id.key, position)).copied().unwrap_or(data)
                        }
                        _ => data,
                    }
                }
                _ => data,
            };
            usage.is_data |=
                found.is_data || usage.added.zip(found.added).is_some_and(|(a, b)| a != b);
            usage.added = usage.added.or(found.added);
        }
    });
}

fn declared_kind(subject: &Subject, callee: Callee, position: usize) -> Option<MetaArg> {
    let binding = subject.scope.lookup(callee.key()).filter(|it| it.callee == callee)?;
    binding.declared_meta()?.get(position).cloned()
}
