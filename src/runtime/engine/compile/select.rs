//! Clause selection: a decision tree over any argument and its parts, grown where calls go.

use std::rc::Rc;

use indexmap::IndexMap;

use super::knowledge::{Candidate, Comparand, Fact, Knowledge, Path};
use super::step::{Step, Var};
use super::{Job, generate};
use crate::runtime::engine::code::arithmetic::order;
use crate::runtime::engine::code::switch::{Field, SwitchFew, SwitchList, SwitchMany, SwitchOrder};
use crate::runtime::engine::code::{Assembler, Link, Pc, with_array};
use crate::runtime::engine::locations::{GoalRole, LocationId};
use crate::runtime::engine::memory::Reg;
use crate::runtime::engine::{Cell, Machine};

/// The most switches on the way to a clause.
const DEEPEST: usize = 6;

/// Clauses, by their indices in ascending order.
type Rows = Rc<[u32]>;

/// A node of the tree: the clauses that are left, and what is known.
pub struct Selection {
    arity: usize,
    clauses: Rc<[Vec<Step>]>,
    /// The clauses that are left, as the union of two sets. The second is shared by every case of a
    /// switch.
    rows: [Rows; 2],
    knowledge: Knowledge,
    depth: usize,
    /// The location for a call that no clause fits.
    no_clause: Option<LocationId>,
    /// The clauses with ports. The switches look at those without, so that a call leaves the same
    /// choice points when it is traced.
    pub traced: Option<Rc<[Vec<Step>]>>,
}

/// How clauses divide by their keys at one path.
#[derive(Default)]
struct Column {
    keyed: IndexMap<Cell, Vec<u32>>,
    count: usize,
}

impl Selection {
    pub fn new(arity: usize, clauses: Rc<[Vec<Step>]>, no_clause: Option<LocationId>) -> Selection {
        let rows = [(0..clauses.len() as u32).collect(), Rows::default()];
        Selection {
            arity,
            clauses,
            rows,
            knowledge: Knowledge::default(),
            depth: 0,
            no_clause,
            traced: None,
        }
    }

    pub fn compile(&self, machine: &mut Machine) -> Pc {
        let rows = self.candidates();
        if rows.is_empty() && self.traced_rows(machine, &rows).is_empty() {
            let is_alone = self.clauses.len() == 1;
            let goal = is_alone.then(|| self.failing_goal(machine, 0)).flatten();
            let mut assembler = Assembler::new();
            let failure = assembler.label();
            return machine.finish_failing(assembler, failure, goal.or(self.no_clause));
        }
        if rows.len() > 1 && self.depth < DEEPEST {
            let columns = columns(&rows);
            let comparison = rows.iter().find_map(|(_, candidate)| candidate.comparison.as_ref());
            let discriminating = columns.iter().find(|(_, column)| column.keyed.len() > 1);
            // A switch on a lone key pays only if it can spare a choice point or open a term.
            let lone = || columns.iter().find(|(_, column)| column.count > 1 || !rows[0].1.cuts);
            let first = || columns.first().filter(|(path, _)| **path == Path::from_slice(&[0]));
            match (discriminating, comparison) {
                (Some((path, column)), _) => return self.switch(machine, &rows, path, column),
                (None, Some((left, right))) => return self.compare(machine, &rows, left, right),
                (None, None) => {
                    if let Some((path, column)) = first().or_else(lone) {
                        return self.switch(machine, &rows, path, column);
                    }
                }
            }
        }
        let arms = match &self.traced {
            Some(traced) => self
                .traced_rows(machine, &rows)
                .into_iter()
                .map(|row| traced[row].clone())
                .collect(),
            None => {
                rows.into_iter().map(|(row, candidate)| self.specialized(row, candidate)).collect()
            }
        };
        generate::block(machine, self.arity, Some(Var(self.arity as u32)), arms)
    }

    /// The clauses that can be reached and may succeed.
    fn candidates(&self) -> Vec<(u32, Candidate)> {
        let mut rows = self.rows.concat();
        rows.sort();
        let mut candidates = Vec::new();
        for row in rows {
            if let Ok(candidate) = self.knowledge.examine(self.arity, &self.clauses[row as usize]) {
                let commits = candidate.commits;
                candidates.push((row, candidate));
                if commits {
                    break;
                }
            }
        }
        candidates
    }

    /// The clauses that a traced call tries. Of a small predicate they include those whose tests are
    /// sure to fail, so that these are shown, unless that would leave a choice point.
    fn traced_rows(&self, machine: &Machine, candidates: &[(u32, Candidate)]) -> Vec<usize> {
        const SMALL: usize = 32;
        let Some(traced) = &self.traced else { return Vec::new() };
        let mut rows = Vec::from_iter(candidates.iter().map(|&(row, _)| row as usize));
        if traced.len() <= SMALL {
            let end = rows.last().copied().unwrap_or(traced.len());
            rows.extend((0..end).filter(|&row| self.failing_goal(machine, row).is_some()));
            rows.sort_unstable();
        }
        rows
    }

    /// The goal at which a clause is sure to fail, unless that is its head.
    fn failing_goal(&self, machine: &Machine, row: usize) -> Option<LocationId> {
        let steps = &self.clauses[row];
        let location = steps[self.knowledge.examine(self.arity, steps).err()?].location;
        location.filter(|&id| machine.locations[id].role != GoalRole::Head)
    }

    /// The steps of a clause, without what the switches have already decided.
    fn specialized(&self, row: u32, candidate: Candidate) -> Vec<Step> {
        let mut steps = self.clauses[row as usize].clone();
        for (index, simpler) in candidate.simplified.into_iter().rev() {
            match simpler {
                Some(step) => steps[index] = step,
                None => _ = steps.remove(index),
            }
        }
        steps
    }

    /// Makes `target` compile the selection among `rows`, with what `learn` adds.
    fn branch(
        &self,
        machine: &mut Machine,
        target: Link,
        rows: [Rows; 2],
        learn: impl FnOnce(&mut Knowledge),
    ) {
        let mut knowledge = self.knowledge.clone();
        learn(&mut knowledge);
        let (arity, clauses, depth) = (self.arity, self.clauses.clone(), self.depth + 1);
        let selection = Selection {
            arity,
            clauses,
            rows,
            knowledge,
            depth,
            traced: self.traced.clone(),
            ..*self
        };
        machine.defer(target, Job::Selection(selection, machine.code.owner));
    }

    /// The register that holds the term at a path: its own, or the `spare`th after the arguments.
    fn fetch(&self, assembler: &mut Assembler, path: &Path, spare: usize) -> Reg {
        path[1..].iter().fold(Reg::nth(path[0] as usize), |term, &word| {
            let to = Reg::nth(self.arity + spare);
            assembler.emit(Field { term, word, to });
            to
        })
    }

    fn switch(
        &self,
        machine: &mut Machine,
        rows: &[(u32, Candidate)],
        path: &Path,
        column: &Column,
    ) -> Pc {
        let mut keys: Vec<Cell> = column.keyed.keys().copied().collect();
        if keys.iter().all(|&key| key == Cell::CONS || key == Cell::NIL) {
            keys = vec![Cell::CONS, Cell::NIL];
        }
        let mut assembler = Assembler::new();
        let term = self.fetch(&mut assembler, path, 0);
        let (code, targets) = emit_switch(machine, assembler, term, &keys);
        let all: Rows = rows.iter().map(|&(row, _)| row).collect();
        let is_open =
            |(_, candidate): &&(u32, Candidate)| candidate.keys.iter().all(|(at, _)| at != path);
        let open: Rows = rows.iter().filter(is_open).map(|&(row, _)| row).collect();
        let keyed = |key| column.keyed.get(key).map_or(Rows::default(), |rows| rows[..].into());
        let cases = keys.iter().map(|key| (Fact::Key(*key), [keyed(key), open.clone()]));
        let others = [(Fact::Unbound, all), (Fact::Other, open.clone())];
        let others = others.map(|(fact, rows)| (fact, [rows, Rows::default()]));
        for ((fact, rows), target) in cases.chain(others).zip(targets) {
            self.branch(machine, target, rows, |knowledge| {
                knowledge.facts.push((path.clone(), fact))
            });
        }
        code
    }

    fn compare(
        &self,
        machine: &mut Machine,
        rows: &[(u32, Candidate)],
        left: &Comparand,
        right: &Comparand,
    ) -> Pc {
        let mut assembler = Assembler::new();
        let mut operand = |side: &Comparand, spare| match side {
            Comparand::Path(path) => self.fetch(&mut assembler, path, spare),
            Comparand::Constant(cell) => machine.constant(*cell),
        };
        let [less, equal, greater, other] = [Pc::STOP; 4];
        let switch = SwitchOrder {
            left: operand(left, 0),
            right: operand(right, 1),
            less,
            equal,
            greater,
            other,
        };
        let (code, targets) = assembler.finish_with_switch(&mut machine.code.arena, switch, |it| {
            vec![&mut it.less, &mut it.equal, &mut it.greater, &mut it.other]
        });
        let all: Rows = rows.iter().map(|&(row, _)| row).collect();
        let outcomes = [Some(order::LESS), Some(order::EQUAL), Some(order::GREATER), None];
        for (target, outcome) in targets.into_iter().zip(outcomes) {
            self.branch(machine, target, [all.clone(), Rows::default()], |knowledge| {
                if let Some(outcome) = outcome {
                    narrow(knowledge, left, outcome, right);
                    narrow(knowledge, right, order::mirrored(outcome), left);
                }
                knowledge.orders.push((left.clone(), right.clone(), outcome));
            });
        }
        code
    }
}

/// Notes that `side` is a small integer that compares so with `other`.
fn narrow(knowledge: &mut Knowledge, side: &Comparand, outcome: u8, other: &Comparand) {
    const WIDEST: (i64, i64) = (i64::MIN / 2, i64::MAX / 2);
    let Comparand::Path(path) = side else { return };
    let (low, high) = knowledge.bounds(side).unwrap_or(WIDEST);
    let (other_low, other_high) = knowledge.bounds(other).unwrap_or(WIDEST);
    let fact = match outcome {
        order::LESS => Fact::Between(low, high.min(other_high - 1)),
        order::GREATER => Fact::Between(low.max(other_low + 1), high),
        _ => Fact::Between(low.max(other_low), high.min(other_high)),
    };
    knowledge.facts.push((path.clone(), fact));
}

/// The paths at which some clause has a key: from left to right.
fn columns(rows: &[(u32, Candidate)]) -> IndexMap<Path, Column> {
    let mut columns = IndexMap::<Path, Column>::new();
    for (row, candidate) in rows {
        for (index, (path, key)) in candidate.keys.iter().enumerate() {
            if candidate.keys[..index].iter().all(|(earlier, _)| earlier != path) {
                let column = columns.entry(path.clone()).or_default();
                column.keyed.entry(*key).or_default().push(*row);
                column.count += 1;
            }
        }
    }
    columns.sort_by(|left, _, right, _| left.cmp(right));
    columns
}

/// Returns the code, and its targets: one for each key, then for a variable, then for the rest.
fn emit_switch(
    machine: &mut Machine,
    assembler: Assembler,
    term: Reg,
    keys: &[Cell],
) -> (Pc, Vec<Link>) {
    let arena = &mut machine.code.arena;
    let [cons, nil, unbound, other] = [Pc::STOP; 4];
    if keys == [Cell::CONS, Cell::NIL] {
        let switch = SwitchList { term, cons, nil, unbound, other };
        return assembler.finish_with_switch(arena, switch, |it| {
            vec![&mut it.cons, &mut it.nil, &mut it.unbound, &mut it.other]
        });
    }
    with_array!(keys, [1 2 3 4], |keys| {
        let switch = SwitchFew { term, cases: keys.map(|key| (key, Pc::STOP)), unbound, other };
        assembler.finish_with_switch(arena, switch, |SwitchFew { cases, unbound, other, .. }| {
            cases.iter_mut().map(|(_, target)| target).chain([unbound, other]).collect()
        })
    }, else {
        let (switch, keyed) = SwitchMany::new(arena, term, keys);
        let (code, others) =
            assembler.finish_with_switch(arena, switch, |it| vec![&mut it.unbound, &mut it.other]);
        (code, [keyed, others].concat())
    })
}
