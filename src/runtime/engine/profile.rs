//! Finds where a run spends its time. Only code that is compiled for a profile says where it is,
//! and a thread looks at that at short intervals.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::code::{Cpu, Flow, Instruction};
use crate::base::ir::{Callee, ConditionPlace};

const INTERVAL: Duration = Duration::from_micros(250);

/// What time is charged to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Account {
    Predicate(Callee),
    /// A condition, with all that its check calls.
    Condition(ConditionPlace),
    Collector,
}

/// Where the machine is, by the number of an account. Zero is none.
#[derive(Default)]
struct Position {
    predicate: AtomicU32,
    /// The outermost condition that is being checked, and how many are.
    condition: AtomicU32,
    depth: AtomicU32,
    is_over: AtomicBool,
}

/// Code refers to the position and the counts for as long as it lives, so they are leaked. A process
/// makes one profile.
pub struct Profiler {
    position: &'static Position,
    counts: IndexMap<Account, &'static AtomicU64>,
    sampler: JoinHandle<FxHashMap<u32, Duration>>,
}

/// An account with its time, and how often it was entered.
pub struct Charge {
    pub account: Account,
    pub time: Duration,
    pub count: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Call,
    Return,
    BeginCheck,
    EndCheck,
}

/// The instruction that tells the profile of an event.
#[derive(Clone, Copy)]
pub struct Report {
    event: Event,
    account: u32,
    position: &'static Position,
    count: &'static AtomicU64,
}

impl Report {
    #[inline(always)]
    pub fn send(&self) {
        let Position { predicate, condition, depth, .. } = self.position;
        if matches!(self.event, Event::Call | Event::BeginCheck) {
            self.count.store(self.count.load(Relaxed) + 1, Relaxed);
        }
        match (self.event, depth.load(Relaxed)) {
            (Event::Call | Event::Return, _) => predicate.store(self.account, Relaxed),
            (Event::BeginCheck, 0) => {
                condition.store(self.account, Relaxed);
                depth.store(1, Relaxed);
            }
            (Event::BeginCheck, now) => depth.store(now + 1, Relaxed),
            (Event::EndCheck, now) => depth.store(now.saturating_sub(1), Relaxed),
        }
    }
}

impl Instruction for Report {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu) -> Flow {
        self.send();
        Flow::Next
    }
}

impl Profiler {
    pub fn start() -> std::io::Result<Profiler> {
        let position: &'static Position = Box::leak(Box::default());
        let sampler = thread::Builder::new().spawn(|| {
            let (mut times, mut last) = (FxHashMap::<u32, Duration>::default(), Instant::now());
            while !position.is_over.load(Relaxed) {
                thread::sleep(INTERVAL);
                let is_checking = position.depth.load(Relaxed) > 0;
                let account = if is_checking { &position.condition } else { &position.predicate };
                let since = std::mem::replace(&mut last, Instant::now());
                *times.entry(account.load(Relaxed)).or_default() += last - since;
            }
            times
        })?;
        Ok(Profiler { position, counts: IndexMap::new(), sampler })
    }

    pub fn report(&mut self, event: Event, account: Account) -> Report {
        let entry = self.counts.entry(account);
        let account = entry.index() as u32 + 1;
        let count = *entry.or_insert_with(|| Box::leak(Box::default()));
        Report { event, account, position: self.position, count }
    }

    /// Charges the time from now on to the collector, whoever made it run. Returns what to call
    /// when it is done.
    pub fn begin_collection(&mut self) -> impl FnOnce() + use<> {
        let Position { condition, depth, .. } = self.position;
        let before = (condition.load(Relaxed), depth.swap(0, Relaxed));
        self.report(Event::BeginCheck, Account::Collector).send();
        move || {
            condition.store(before.0, Relaxed);
            depth.store(before.1, Relaxed);
        }
    }

    /// Notes that an exception has left the checks that were running.
    pub fn end_checks(&self) {
        self.position.depth.store(0, Relaxed);
    }

    pub fn finish(self) -> Vec<Charge> {
        self.position.is_over.store(true, Relaxed);
        let times = self.sampler.join().expect("the sampler does not panic");
        let charge = |(number, (&account, count)): (u32, (&Account, &&AtomicU64))| Charge {
            account,
            time: times.get(&number).copied().unwrap_or_default(),
            count: count.load(Relaxed),
        };
        (1..).zip(&self.counts).map(charge).filter(|charge| charge.count > 0).collect()
    }
}
