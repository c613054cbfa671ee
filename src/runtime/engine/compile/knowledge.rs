//! What switches have found out about a call's arguments, and what follows for a clause.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::step::{Action, Matching, Operand, Step, Test, Var};
use crate::base::ir::Kinds;
use crate::runtime::engine::Cell;
use crate::runtime::engine::code::arithmetic::order;
use crate::runtime::engine::terms::Tag;

/// How many leading steps of a clause are looked at.
const HORIZON: usize = 48;

/// An argument's index, and then the word to follow at each level below it.
pub type Path = SmallVec<[u32; 4]>;

/// An operand of a comparison or a unification that a switch can get at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparand {
    Path(Path),
    Constant(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Unbound when the call began. The clause itself may bind it.
    Unbound,
    Key(Cell),
    /// Bound, to none of the keys of a switch.
    Other,
    /// A small integer within these bounds.
    Between(i64, i64),
}

#[derive(Clone, Default)]
pub struct Knowledge {
    /// What is known of the term at each path. A later fact refines an earlier one.
    pub facts: Vec<(Path, Fact)>,
    /// The outcome of each comparison that was tried, if both sides were small integers.
    pub orders: Vec<(Comparand, Comparand, Option<u8>)>,
}

/// A clause that may still succeed, and what the knowledge so far implies for it.
#[derive(Default)]
pub struct Candidate {
    /// The key that the clause needs at each path. It fails, without any effect, if one is bound to
    /// another key.
    pub keys: Vec<(Path, Cell)>,
    /// A comparison of the clause that a switch could settle.
    pub comparison: Option<(Comparand, Comparand)>,
    /// Whether a cut follows its leading goals.
    pub cuts: bool,
    /// Whether it is certain to reach that cut.
    pub commits: bool,
    /// Leading steps, by index, and what is left of them.
    pub simplified: Vec<(usize, Option<Step>)>,
}

impl Knowledge {
    pub fn fact(&self, path: &Path) -> Option<Fact> {
        self.facts.iter().rev().find(|(known, _)| known == path).map(|&(_, fact)| fact)
    }

    pub fn bounds(&self, side: &Comparand) -> Option<(i64, i64)> {
        let exact = |cell: Cell| cell.as_small().map(|value| (value, value));
        match side {
            Comparand::Constant(cell) => exact(*cell),
            Comparand::Path(path) => match self.fact(path)? {
                Fact::Key(key) => exact(key),
                Fact::Between(low, high) => Some((low, high)),
                _ => None,
            },
        }
    }

    /// The outcome of comparing the two, if a switch has done so. It is `Some(None)` if they were
    /// not both small integers.
    fn tried(&self, left: &Comparand, right: &Comparand) -> Option<Option<u8>> {
        self.orders.iter().find_map(|(first, second, outcome)| {
            let mirrored =
                || (first == right && second == left).then(|| outcome.map(order::mirrored));
            (first == left && second == right).then_some(*outcome).or_else(mirrored)
        })
    }

    /// The outcomes that are possible, if both sides are known to be small integers.
    fn outcomes(&self, left: &Comparand, right: &Comparand) -> Option<u8> {
        let ((low, high), (other_low, other_high)) = (self.bounds(left)?, self.bounds(right)?);
        let possible = u8::from(low < other_high) * order::LESS
            + u8::from(low <= other_high && other_low <= high) * order::EQUAL
            + u8::from(high > other_low) * order::GREATER;
        Some(possible & self.tried(left, right).flatten().unwrap_or(order::ANY))
    }

    /// Whether a comparison holds, if that is known. `wanted` is the set of outcomes for which it
    /// does.
    fn settles(&self, wanted: u8, left: &Comparand, right: &Comparand) -> Option<bool> {
        let possible = self.outcomes(left, right)?;
        if possible & wanted == 0 { Some(false) } else { (possible & !wanted == 0).then_some(true) }
    }

    fn key(&self, side: &Comparand) -> Option<Cell> {
        match side {
            Comparand::Constant(cell) => Some(cell.key()),
            Comparand::Path(path) => match self.fact(path)? {
                Fact::Key(key) => Some(key),
                _ => None,
            },
        }
    }

    /// Whether two terms are identical, or else cannot unify.
    fn are_equal(&self, left: &Comparand, right: &Comparand) -> Option<bool> {
        self.settles(order::EQUAL, left, right).or_else(|| {
            let (left, right) = (self.key(left)?, self.key(right)?);
            if left != right { Some(false) } else { is_whole(left).then_some(true) }
        })
    }

    /// The classes that a term which is known to be bound may be in.
    fn kinds(&self, side: &Comparand) -> Option<Kinds> {
        let Comparand::Path(path) = side else { return None };
        match self.fact(path)? {
            Fact::Unbound => None,
            Fact::Key(key) if is_whole(key) => Some(key.kind()),
            Fact::Key(_) => Some(Kinds::COMPOUND),
            Fact::Other => Some(Kinds::NONVAR),
            Fact::Between(..) => Some(Kinds::INTEGER),
        }
    }

    /// Applies the knowledge to a clause's leading steps. If the clause is certain to fail
    /// without any effect, the error is the index of the step at which it does.
    pub fn examine(&self, arity: usize, steps: &[Step]) -> Result<Candidate, usize> {
        let mut scan = Scan {
            knowledge: self,
            arity,
            sides: FxHashMap::default(),
            candidate: Candidate::default(),
            is_certain: true,
        };
        for (index, step) in steps.iter().enumerate().take(HORIZON) {
            match scan.step(index, step) {
                Progress::Fails => return Err(index),
                Progress::Holds => scan.candidate.simplified.push((index, None)),
                Progress::GoesOn => {}
                Progress::Stops => break,
            }
        }
        scan.candidate.cuts = super::step::commit_point(steps).is_some();
        Ok(scan.candidate)
    }
}

/// Whether a key is the whole of its term.
fn is_whole(key: Cell) -> bool {
    matches!(key.tag(), Tag::Atom | Tag::Int)
}

enum Progress {
    Fails,
    /// The step succeeds and does nothing.
    Holds,
    GoesOn,
    /// The step may raise an error or have an effect, so a later failure proves nothing.
    Stops,
}

struct Scan<'a> {
    knowledge: &'a Knowledge,
    arity: usize,
    /// The variables that exist so far, other than the arguments, and what they stand for.
    sides: FxHashMap<Var, Option<Comparand>>,
    candidate: Candidate,
    /// Whether every step so far is sure to succeed and to bind nothing.
    is_certain: bool,
}

impl Scan<'_> {
    fn step(&mut self, index: usize, step: &Step) -> Progress {
        let operands = &step.operands[..];
        let progress = match step.action {
            Action::Structure(functor, _) => return self.structure(index, functor, step),
            Action::Unify if self.define(operands[0], self.side(operands[1])) => Progress::GoesOn,
            Action::Unify if self.define(operands[1], self.side(operands[0])) => Progress::GoesOn,
            Action::Unify => self.equality(self.side(operands[0]), self.side(operands[1])),
            Action::Test(Test::Guard(_)) => self.outcome(None),
            Action::Test(test) => self.test(test, operands),
            Action::Cut => {
                self.candidate.commits = self.is_certain;
                Progress::Stops
            }
            _ => Progress::Stops,
        };
        operands.iter().for_each(|&operand| _ = self.define(operand, None));
        progress
    }

    fn side(&self, operand: Operand) -> Option<Comparand> {
        match operand {
            Operand::Var(Var(index)) if (index as usize) < self.arity => {
                Some(Comparand::Path(smallvec![index]))
            }
            Operand::Var(var) => self.sides.get(&var)?.clone(),
            Operand::Constant(cell) => Some(Comparand::Constant(cell)),
            Operand::Ignored => None,
        }
    }

    /// Returns whether the operand was a new variable.
    fn define(&mut self, operand: Operand, side: Option<Comparand>) -> bool {
        let is_new = |var: &Var| var.0 as usize >= self.arity && !self.sides.contains_key(var);
        operand.as_var().filter(is_new).map(|var| self.sides.insert(var, side)).is_some()
    }

    fn structure(&mut self, index: usize, functor: Cell, step: &Step) -> Progress {
        let is_new = self.define(step.operands[0], None);
        let path = match self.side(step.operands[0]) {
            Some(Comparand::Path(path)) => Some(path),
            _ => None,
        };
        let known = match path.as_ref().map(|path| (path, self.knowledge.fact(path))) {
            Some((path, Some(Fact::Key(key)))) if key == functor => Some(path),
            Some((_, Some(Fact::Key(_) | Fact::Between(..)))) => return Progress::Fails,
            Some((path, None)) => {
                self.candidate.keys.push((path.clone(), functor));
                None
            }
            _ => None,
        };
        let Some(path) = known else {
            self.is_certain &= is_new;
            step.operands.iter().for_each(|&operand| _ = self.define(operand, None));
            return Progress::GoesOn;
        };
        let matching = if path.len() == 1 { Matching::Resolved } else { Matching::Known };
        let mut simpler = Step { action: Action::Structure(functor, matching), ..step.clone() };
        for (position, arg) in simpler.operands[1..].iter_mut().enumerate() {
            let mut child = path.clone();
            child.push(position as u32 + u32::from(functor != Cell::CONS));
            if !self.define(*arg, Some(Comparand::Path(child.clone()))) {
                match self.equality(Some(Comparand::Path(child)), self.side(*arg)) {
                    Progress::Fails => return Progress::Fails,
                    Progress::Holds => *arg = Operand::Ignored,
                    _ => {}
                }
            }
        }
        self.candidate.simplified.push((index, Some(simpler)));
        Progress::GoesOn
    }

    /// Examines a unification, or a test of identity.
    fn equality(&mut self, left: Option<Comparand>, right: Option<Comparand>) -> Progress {
        let Some((left, right)) = left.zip(right) else { return self.outcome(None) };
        if let (Comparand::Path(path), Comparand::Constant(cell))
        | (Comparand::Constant(cell), Comparand::Path(path)) = (&left, &right)
            && self.knowledge.fact(path).is_none()
            && cell.tag() != Tag::Boxed
        {
            self.candidate.keys.push((path.clone(), cell.key()));
        }
        self.outcome(self.knowledge.are_equal(&left, &right))
    }

    fn outcome(&mut self, settled: Option<bool>) -> Progress {
        match settled {
            Some(true) => Progress::Holds,
            Some(false) => Progress::Fails,
            None => {
                self.is_certain = false;
                Progress::GoesOn
            }
        }
    }

    fn test(&mut self, test: Test, operands: &[Operand]) -> Progress {
        let knowledge = self.knowledge;
        let (left, right) = (self.side(operands[0]), operands.get(1).and_then(|&o| self.side(o)));
        match test {
            Test::Identical(true) => self.equality(left, right),
            Test::Identical(false) | Test::Differs => {
                let equal = left.zip(right).and_then(|(l, r)| knowledge.are_equal(&l, &r));
                self.outcome(equal.map(|equal| !equal))
            }
            Test::Kind(wanted) => {
                let is_unbound = |side: &Comparand| matches!(side, Comparand::Path(path) if knowledge.fact(path) == Some(Fact::Unbound));
                let kinds = match left {
                    Some(side) if self.is_certain && is_unbound(&side) => Some(Kinds::VARIABLE),
                    side => side.and_then(|side| knowledge.kinds(&side)),
                };
                self.outcome(kinds.and_then(|kinds| {
                    if wanted.intersects(kinds) {
                        wanted.contains(kinds).then_some(true)
                    } else {
                        Some(false)
                    }
                }))
            }
            Test::Type(..) | Test::IsRecorded(_) | Test::Guard(_) => self.outcome(None),
            // A clause that fails on bound parts fails whatever else is unbound, and one that gives
            // up needs no later clause. So these hide nothing that follows, unless they do give up.
            Test::RequireBound | Test::RequireComparable => {
                let sides = [left, right].into_iter().take(operands.len());
                let kinds: Vec<_> = sides
                    .map(|side| match side {
                        Some(Comparand::Path(path))
                            if knowledge.fact(&path) == Some(Fact::Unbound) =>
                        {
                            Some(Kinds::VARIABLE)
                        }
                        side => knowledge.kinds(&side?),
                    })
                    .collect();
                let is_decided = |kinds: &Option<Kinds>| {
                    kinds.is_some_and(|it| operands.len() == 1 || !it.intersects(Kinds::COMPOUND))
                };
                if kinds.contains(&Some(Kinds::VARIABLE)) {
                    Progress::Stops
                } else if kinds.iter().all(is_decided) {
                    Progress::Holds
                } else {
                    Progress::GoesOn
                }
            }
            Test::Arithmetic(wanted) | Test::Standard(wanted) => {
                let may_raise = matches!(test, Test::Arithmetic(_));
                let Some((left, right)) = left.zip(right) else {
                    return if may_raise { Progress::Stops } else { self.outcome(None) };
                };
                let settled = knowledge.settles(wanted, &left, &right);
                let is_safe = !may_raise || knowledge.outcomes(&left, &right).is_some();
                if settled.is_none() && self.may_switch_on(&left, &right) {
                    self.candidate.comparison.get_or_insert((left, right));
                }
                if is_safe { self.outcome(settled) } else { Progress::Stops }
            }
        }
    }

    fn may_switch_on(&self, left: &Comparand, right: &Comparand) -> bool {
        let may_be_small = |side: &Comparand| match side {
            Comparand::Path(path)
                if matches!(self.knowledge.fact(path), None | Some(Fact::Other)) =>
            {
                true
            }
            _ => self.knowledge.bounds(side).is_some(),
        };
        // Once one comparison has met something else than integers, the next one likely will.
        may_be_small(left)
            && may_be_small(right)
            && self.knowledge.tried(left, right).is_none()
            && self.knowledge.orders.iter().all(|(.., outcome)| outcome.is_some())
    }
}
