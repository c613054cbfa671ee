//! A backtrace as text.

use indexmap::IndexMap;

use super::{Reporter, labelled};
use crate::base::ir::Callee;
use crate::base::syntax::quote_atom;
use crate::runtime::engine::Machine;
use crate::runtime::engine::locations::{Backtrace, Location, Owner, StackEntry};

/// A long backtrace is shown by so many of its innermost entries, and of its outermost.
const INNERMOST: usize = 14;
const OUTERMOST: usize = 5;

impl Reporter {
    /// The lines of a goal's excerpt, each after a newline.
    pub(super) fn excerpt(&self, goal: Option<&Location>, label: Option<&str>) -> String {
        let excerpt = goal.and_then(|goal| self.text.excerpt(goal.file?, goal.span, label));
        excerpt.map(|excerpt| format!("\n{excerpt}")).unwrap_or_default()
    }

    /// A line for each entry, after a newline.
    pub(super) fn callers(&self, machine: &Machine, backtrace: &Backtrace) -> String {
        let describe = |entry: &StackEntry| {
            Some(match entry {
                StackEntry::Goal(goal) => {
                    let is_inner =
                        matches!(goal.owner, Owner::Predicate(it) if machine.is_auxiliary(it));
                    let (name, place) = (owner_name(machine, goal.owner), self.text.place(goal)?);
                    format!("{name} at {place}{}", if is_inner { ", in a closure" } else { "" })
                }
                StackEntry::Library(callee) => {
                    format!("{}, of the standard library", predicate_name(machine, *callee))
                }
                StackEntry::Asserted(callee) => {
                    format!("{}, a dynamic predicate", predicate_name(machine, *callee))
                }
                StackEntry::LastCalls(_) => "... (last calls, which leave no frame)".into(),
                StackEntry::Dropped => "... (callers that a catch/3 has dropped)".into(),
            })
        };
        // Goals on one line are counted together.
        let mut counts = IndexMap::<_, usize>::new();
        for (entry, count) in &backtrace.0 {
            let gap = if let StackEntry::LastCalls(goal) = entry { Some(goal) } else { None };
            describe(entry)
                .into_iter()
                .for_each(|it| *counts.entry((it, gap)).or_default() += count);
        }
        let line = |((text, gap), count): ((String, Option<_>), usize)| match count {
            2.. if gap.is_none() => format!("{text} ({} times)", grouped(count)),
            _ => text,
        };
        let mut lines: Vec<String> = counts.into_iter().map(line).collect();
        if lines.len() > INNERMOST + 1 + OUTERMOST {
            let left_out = INNERMOST..lines.len() - OUTERMOST;
            lines.splice(left_out.clone(), [format!("... ({} more)", left_out.len())]);
        }
        let labels = ["in"].into_iter().chain(std::iter::repeat("from"));
        labels.zip(&lines).map(|(label, line)| labelled(label, line)).collect()
    }
}

fn owner_name(machine: &Machine, owner: Owner) -> String {
    match owner {
        Owner::Predicate(callee) => predicate_name(machine, callee),
        Owner::Initialization => "the initialization".into(),
        Owner::Query => "the goal".into(),
    }
}

/// `Name/Arity`, after the name of its module unless that is a plain file.
pub(super) fn predicate_name(machine: &Machine, callee: Callee) -> String {
    let key = callee.key();
    // The name of an auxiliary predicate is that of its owner, a dollar and a number.
    let owner = machine.is_auxiliary(callee).then(|| key.name.as_str().rsplit_once('$')).flatten();
    let name = match owner {
        Some((owner, _)) => owner.replace('\n', "\\n"),
        None => format!("{}/{}", quote_atom(key.name.as_str()), key.arity),
    };
    match callee {
        Callee::Defined(id) if !machine.is_plain_file(id.module) => {
            format!("{}:{name}", quote_atom(id.module.name().as_str()))
        }
        _ => name,
    }
}

/// A count with commas between its thousands.
pub(super) fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
