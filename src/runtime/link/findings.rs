//! What a run has found besides its outcome, in words: its broken conditions, and its profile.

use std::fmt::Write;
use std::time::Duration;

use super::outcome::load;
use super::report::Reporter;
use crate::base::ir::Callee;
use crate::base::object::Object;
use crate::runtime::engine::Machine;
use crate::runtime::engine::profile::{Account, Charge};

/// How many conditions, and how many predicates, a profile lists.
const MOST_ROWS: usize = 10;

/// A paragraph for each condition that the run went on past, in the order in which they first
/// broke. It empties the heap.
pub(super) fn broken_conditions(machine: &mut Machine, reporter: &Reporter) -> Vec<String> {
    let describe = |machine: &mut Machine, first, count| {
        let ball = load(machine, first);
        let report = reporter.violation(machine, ball, None).expect("the engine made this ball");
        let times = if count == 1 {
            "once".to_owned()
        } else {
            format!("{count} times; this was the first")
        };
        format!("{report}\n  broken:    {times}")
    };
    let broken = machine.take_broken_conditions();
    broken.iter().map(|it| describe(machine, &it.first, it.count)).collect()
}

/// The tables of a profile.
pub(super) fn profile(mut charges: Vec<Charge>, objects: &[&Object]) -> String {
    charges.sort_by_key(|charge| std::cmp::Reverse((charge.time, charge.count)));
    let time_of = |is_meant: fn(&Account) -> bool| -> Duration {
        charges.iter().filter(|it| is_meant(&it.account)).map(|it| it.time).sum()
    };
    let is_condition: fn(&Account) -> bool = |it| matches!(it, Account::Condition(_));
    let is_predicate: fn(&Account) -> bool = |it| matches!(it, Account::Predicate(_));
    let total = time_of(|_| true);
    let share =
        |time: Duration| 100.0 * time.as_secs_f64() / total.as_secs_f64().max(f64::MIN_POSITIVE);
    let mut text = format!(
        "profile of {:.3} s: {:.0}% in checks, {:.0}% in the collector\n",
        total.as_secs_f64(),
        share(time_of(is_condition)),
        share(time_of(|it| *it == Account::Collector)),
    );
    for (is_meant, counted, title) in
        [(is_condition, "checks", "condition"), (is_predicate, "calls", "predicate")]
    {
        let rows = charges.iter().filter(|it| is_meant(&it.account));
        for (index, Charge { account, time, count }) in rows.take(MOST_ROWS).enumerate() {
            if index == 0 {
                let _ = writeln!(text, "\n  time  {counted:>12}  {title}");
            }
            let _ = writeln!(text, "{:5.1}%  {count:12}  {}", share(*time), name(account, objects));
        }
    }
    text
}

fn name(account: &Account, objects: &[&Object]) -> String {
    let name = match account {
        Account::Predicate(Callee::Defined(id)) => format!("{}:{}", id.module.name(), id.key),
        Account::Predicate(callee) => callee.key().to_string(),
        Account::Condition(place) => {
            let (id, span) = (place.predicate, place.span);
            let linkage = objects.iter().map(|it| &it.linkage).find(|it| it.module == id.module);
            let file = linkage.and_then(|it| it.sources.get(span.source.0 as usize));
            let line = file.map(|file| format!(" at {file}:{}", span.line)).unwrap_or_default();
            format!("{} of {}:{}{line}", place.kind.as_str(), id.module.name(), id.key)
        }
        Account::Collector => "the collector".to_owned(),
    };
    name.replace('\n', "\\n")
}
