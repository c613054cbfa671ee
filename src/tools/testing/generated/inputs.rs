//! Random arguments, from types and from the pool.

use std::cmp::Ordering;
use std::rc::Rc;

use fastrand::Rng;

use super::plan::{ArgSpec, CallMode, Plan};
use super::pool::{Pool, Visibility};
use super::value::{CallOutput, Trial, Value};
use crate::base::Float;
use crate::base::ir::{Automaton, Kinds, StateId, Symbol, Transition};

/// Sizes grow to this over a predicate's calls, and then start again.
const LARGEST_SIZE: usize = 16;
/// Generating a call is given up after this many steps, since a hidden part may never be found.
const FUEL: u32 = 5000;
const ATOMS: [&str; 10] = ["a", "b", "c", "d", "ab", "abc", "ba", "z", "", "Two words"];

/// Generates the arguments of calls.
pub struct InputGenerator<'a> {
    plan: &'a Plan,
    rng: Rng,
    /// For each state, the depth of its shallowest term.
    depths: Vec<usize>,
    /// The constants in the call so far. Using one again makes it likely that a look-up finds its
    /// key.
    seen: Vec<Value>,
    /// Which terms of the pool the current call may take.
    visibility: Visibility,
    /// Most generated numbers lie within this distance of zero.
    spread: i64,
    fuel: u32,
    /// The chance, in percent, that a constant is taken from `seen`.
    percent_seen: u8,
}

/// One way to start a term of a type.
enum Production<'a> {
    Kind(Kinds),
    Constant(Value),
    Functor(&'a Transition),
    Pooled,
}

impl<'a> InputGenerator<'a> {
    pub fn new(plan: &'a Plan, seed: u64) -> InputGenerator<'a> {
        let (rng, depths) = (Rng::with_seed(seed), depths(&plan.types));
        let (seen, visibility) = (Vec::new(), Visibility::Clients);
        InputGenerator { plan, rng, depths, seen, visibility, spread: 0, fuel: 0, percent_seen: 0 }
    }

    /// Generates a call of the target at `index`. Its arguments grow with `earlier`, about the
    /// number of calls so far. Returns `None` if the pool lacks a term that is needed.
    pub fn trial(
        &mut self,
        index: usize,
        earlier: u32,
        pool: &mut Pool,
    ) -> Option<(&'a CallMode, Rc<Trial>)> {
        let target = &self.plan.targets[index];
        let mode = self.rng.choice(&target.modes)?;
        let limit = 2 + earlier as usize / 4 % (LARGEST_SIZE - 1);
        self.visibility = if target.is_exported {
            Visibility::Clients
        } else {
            Visibility::Inside(target.id.module)
        };
        (self.spread, self.fuel, self.percent_seen) = (3 * limit as i64, FUEL, 30);
        self.seen.clear();

        // Structures come first, so that the other arguments can be found in them.
        let mut order: Vec<usize> = (0..mode.len()).collect();
        order.sort_by_key(|&position| match mode[position] {
            ArgSpec::Type(state) => self.plan.types.state(state).transitions.is_empty(),
            _ => true,
        });
        let mut args = vec![Value::Unbound; mode.len()];
        for position in order {
            args[position] = self.argument(mode[position], limit, pool)?;
        }
        let follows_another = self.plan.has_state && self.chance(85);
        let after = follows_another.then(|| pool.pick_call(&mut self.rng)).flatten();
        Some((mode, Rc::new(Trial { target: index, args, after })))
    }

    /// Generates a follow-up: the same call on the hidden term that `trial` gave, with other
    /// constants. If `are_known`, they come from that term, as a deletion needs. Otherwise they are
    /// new, as an insertion needs.
    pub fn follow_up(
        &mut self,
        mode: &CallMode,
        trial: &Rc<Trial>,
        outputs: &[(usize, Value)],
        are_known: bool,
        pool: &mut Pool,
    ) -> Option<Rc<Trial>> {
        let types = &self.plan.types;
        let (position, (output, snapshot)) = mode.iter().enumerate().find_map(|(at, spec)| {
            let (ArgSpec::Type(state), Value::Output(_)) = (spec, &trial.args[at]) else {
                return None;
            };
            let fits = |(_, it): &&(usize, Value)| it.holds_hidden() && it.is_in(types, *state);
            Some((at, outputs.iter().find(fits)?))
        })?;
        (self.spread, self.fuel) = (3 * LARGEST_SIZE as i64, FUEL);
        self.seen.clear();
        snapshot.walk(&mut |part| self.seen.extend(part.is_constant().then(|| part.clone())));
        let mut args = trial.args.clone();
        args[position] =
            Value::Output(CallOutput { trial: trial.clone(), output: *output, path: vec![] });
        self.percent_seen = if are_known { 100 } else { 0 };
        for (arg, &spec) in args.iter_mut().zip(mode).filter(|(arg, _)| arg.is_constant()) {
            *arg = self.argument(spec, 0, pool)?;
        }
        Some(Rc::new(Trial { target: trial.target, args, after: None }))
    }

    /// Varies the call that was just made so that it is more likely to succeed: its constants come
    /// from the hidden term that it took, and each guessed argument is unbound. Returns `None` if
    /// it took no hidden term.
    pub fn with_known_constants(
        &mut self,
        mode: &CallMode,
        trial: &Trial,
        pool: &mut Pool,
    ) -> Option<Rc<Trial>> {
        trial.sources().first()?;
        self.percent_seen = 100;
        let mut args = trial.args.clone();
        for (arg, &spec) in args.iter_mut().zip(mode) {
            match spec {
                ArgSpec::Guess { .. } => *arg = Value::Unbound,
                _ if arg.is_constant() => *arg = self.argument(spec, 0, pool)?,
                _ => {}
            }
        }
        Some(trial.with_args(args))
    }

    fn argument(&mut self, spec: ArgSpec, limit: usize, pool: &mut Pool) -> Option<Value> {
        let size = self.rng.usize(..=limit);
        let value = match spec {
            ArgSpec::Unbound => Value::Unbound,
            ArgSpec::Closure(stub) => stub.value(size),
            ArgSpec::Guess { percent_unbound } if self.chance(percent_unbound) => Value::Unbound,
            ArgSpec::Guess { .. } => self.of_kinds(Kinds::GROUND, size, pool),
            ArgSpec::Compatible(_) if self.chance(40) => Value::Unbound,
            ArgSpec::Type(state) | ArgSpec::Compatible(state) => {
                // What an export gave is likely to meet the properties that are not types.
                let pooled = self.chance(25).then(|| self.pooled(Some(state), pool)).flatten();
                pooled.or_else(|| self.of_type(state, size, pool))?
            }
        };
        Some(if self.chance(30) { self.sorted(value) } else { value })
    }

    fn of_type(&mut self, id: StateId, size: usize, pool: &mut Pool) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        let state = self.plan.types.state(id);
        let mut choices: Vec<Production> =
            state.numbers.iter().filter_map(Value::constant).map(Production::Constant).collect();
        choices
            .extend(state.kinds.intersects(Kinds::GROUND).then_some(Production::Kind(state.kinds)));
        let (hidden, public): (Vec<_>, Vec<_>) =
            state.transitions.iter().partition(|it| it.symbol.owner.is_some());
        choices.extend(hidden.first().map(|_| Production::Pooled));
        let leads_to_an_end =
            |it: &&Transition| depth(it, &self.depths) <= self.depths[id.0 as usize];
        choices.extend(
            public
                .into_iter()
                .filter(|it| size > 0 || leads_to_an_end(it))
                .map(Production::Functor),
        );
        self.rng.shuffle(&mut choices);
        // With these odds each length of a list is equally likely.
        let grows = self.rng.usize(..=size) > 0;
        let is_recursive =
            |way: &Production| matches!(way, Production::Functor(it) if it.args.contains(&id));
        if choices.iter().any(is_recursive) {
            choices.sort_by_key(|choice| is_recursive(choice) != grows);
        }
        choices.into_iter().find_map(|choice| match choice {
            Production::Kind(kinds) => Some(self.of_kinds(kinds, size / 2, pool)),
            Production::Constant(value) => Some(value),
            Production::Pooled => self.pooled(Some(id), pool),
            Production::Functor(transition) => {
                let branches = transition.args.iter().filter(|&&arg| arg == id).count().max(1);
                let mut arg = |&arg: &StateId| match transition.args.contains(&id) && arg != id {
                    true => self.of_type(arg, size / 3, pool),
                    false => self.of_type(arg, size.saturating_sub(1) / branches, pool),
                };
                let args = transition.args.iter().map(&mut arg).collect::<Option<_>>()?;
                Some(Value::App(transition.symbol, args))
            }
        })
    }

    fn pooled(&mut self, wanted: Option<StateId>, pool: &mut Pool) -> Option<Value> {
        let entry = pool.pick(wanted, self.visibility, &self.plan.types, &mut self.rng)?;
        entry.snapshot.walk(&mut |part| self.seen.extend(part.is_constant().then(|| part.clone())));
        Some(entry.value.clone())
    }

    fn of_kinds(&mut self, kinds: Kinds, size: usize, pool: &mut Pool) -> Value {
        let known =
            self.seen.iter().filter(|it| self.percent_seen == 100 && kinds.intersects(it.kind()));
        if let Some(value) = self.rng.choice(known.collect::<Vec<_>>()) {
            return value.clone();
        }
        let weights = [
            (Kinds::INTEGER, 8),
            (Kinds::ATOM, 4),
            (Kinds::FLOAT, 1),
            (Kinds::GROUND_COMPOUND, 2 + size.min(4)),
        ];
        let weighted = weights.into_iter().filter(|&(class, _)| kinds.intersects(class));
        let weighted: Vec<Kinds> =
            weighted.flat_map(|(class, weight)| vec![class; weight]).collect();
        match self.rng.choice(weighted).expect("some kind is ground") {
            Kinds::GROUND_COMPOUND => self.compound(size, pool),
            class => {
                let value = self.constant(kinds & class);
                self.seen.push(value.clone());
                value
            }
        }
    }

    fn compound(&mut self, size: usize, pool: &mut Pool) -> Value {
        if let Some(value) = self.chance(50).then(|| self.pooled(None, pool)).flatten() {
            return value;
        }
        let kinds = if self.chance(70) { Kinds::INTEGER } else { Kinds::ATOMIC };
        let items: Vec<Value> = (0..=size).map(|_| self.of_kinds(kinds, 0, pool)).collect();
        match self.chance(75) {
            true => Value::list(items),
            false => Value::App(Symbol::public("f", 1), items[..1].to_vec()),
        }
    }

    /// Generates a constant. `kinds` must be floats, or atoms, or some of the integers.
    fn constant(&mut self, kinds: Kinds) -> Value {
        let source = match self.rng.u8(..100).checked_sub(self.percent_seen) {
            None => &self.seen[..],
            Some(0..15) => &self.plan.constants,
            _ => &[],
        };
        let fitting: Vec<&Value> = source.iter().filter(|it| kinds.intersects(it.kind())).collect();
        let known = self.rng.choice(fitting).cloned();
        let spread = if self.chance(10) { 1000 } else { self.spread };
        let number = self.rng.i64(-spread..=spread);
        match (known, kinds) {
            (Some(Value::Int(value)), _) if self.chance(30) => {
                let beside = Value::Int(&value + self.rng.choice([-1, 1]).unwrap_or(1));
                if kinds.intersects(beside.kind()) { beside } else { Value::Int(value) }
            }
            (Some(value), _) => value,
            (None, Kinds::FLOAT) => Value::Float(Float::new(number as f64 / 4.0)),
            (None, Kinds::ATOM) => Value::atom(ATOMS[self.rng.usize(..ATOMS.len())]),
            (None, Kinds::NATURAL) => Value::int(number.abs()),
            (None, Kinds::NEGATIVE) => Value::int(-1 - number.abs()),
            (None, _) => Value::int(number),
        }
    }

    /// Sorts a value if it is a list. Many preconditions ask for order, which a random list seldom
    /// has.
    fn sorted(&mut self, value: Value) -> Value {
        let Some(mut items) = value.items() else { return value };
        items.sort_by(|a, b| standard_order(a, b));
        if self.chance(70) {
            items.dedup();
        }
        Value::list(items.into_iter().cloned().collect())
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }
}

fn standard_order(a: &Value, b: &Value) -> Ordering {
    let rank = |value: &Value| match value {
        Value::Unbound => 0,
        Value::Float(_) => 1,
        Value::Int(_) => 2,
        Value::App(..) => 3,
        Value::Output(_) => 4,
    };
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        (Value::Float(a), Value::Float(b)) => a.get().total_cmp(&b.get()),
        (Value::App(f, left), Value::App(g, right)) => {
            let args = left.iter().zip(right).map(|(a, b)| standard_order(a, b));
            args.fold(f.cmp(g), Ordering::then)
        }
        _ => rank(a).cmp(&rank(b)),
    }
}

/// For each state, the depth of its shallowest term. A hidden term comes whole from the pool, and
/// so counts as a leaf.
fn depths(types: &Automaton) -> Vec<usize> {
    let mut depths = vec![usize::MAX; types.states.len()];
    loop {
        let next: Vec<usize> = (types.states.iter())
            .map(|state| match state.kinds == Kinds::NONE && state.numbers.is_empty() {
                true => state.transitions.iter().map(|it| depth(it, &depths)).min().unwrap_or(0),
                false => 0,
            })
            .collect();
        if next == depths {
            return depths;
        }
        depths = next;
    }
}

fn depth(transition: &Transition, depths: &[usize]) -> usize {
    let below = transition.args.iter().filter(|_| transition.symbol.owner.is_none());
    below.map(|arg| depths[arg.0 as usize].saturating_add(1)).max().unwrap_or(0)
}
