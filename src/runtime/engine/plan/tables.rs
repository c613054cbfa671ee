//! Chooses the versions whose answers are recorded, and the argument by which each is found.

use rustc_hash::FxHashSet;

use super::patterns::Pattern;
use super::values::{Origin, Relation, Slot};
use super::{Layout, Obstacle, Plan, Version, VersionKey, Walk};
use crate::base::ir::{AttemptStep, Clause, Goal, Symbol, Term};
use crate::base::{Reached, reach};

/// A translated version, with its parameters in the order of its key.
pub struct Draft {
    pub key: VersionKey,
    pub is_output: Vec<bool>,
    pub clauses: Vec<Clause>,
    pub edges: Vec<Edge>,
    /// The first obstacle in the clauses.
    pub walk: Option<Walk>,
    /// Whether the recursion makes a term that grows with its input.
    pub builds: bool,
    /// Whether some path without a call leaves an output unbound, and whether some does not.
    pub has_open_base_case: bool,
    pub has_closed_base_case: bool,
    /// The parameters that were matched on a path that records, each with the cells of that term.
    shapes: Vec<(usize, usize)>,
}

/// A call of a version.
pub struct Edge {
    pub callee: usize,
    /// Where each of the callee's parameters comes from.
    pub origins: Vec<Option<Origin>>,
    /// Whether only a failure or an error can follow.
    pub is_doomed: bool,
    /// Whether an argument is computed from a parameter, and whether one is a recursive call's output.
    pub passes_total: bool,
    pub passes_output: bool,
    pub is_negated: bool,
}

impl Draft {
    pub fn new(key: VersionKey) -> Draft {
        let (is_output, clauses, edges, shapes) = Default::default();
        Draft {
            key,
            is_output,
            clauses,
            edges,
            walk: None,
            builds: false,
            has_open_base_case: false,
            has_closed_base_case: false,
            shapes,
        }
    }

    pub fn note_shapes(&mut self, slots: &[Slot]) {
        for (parameter, slot) in slots[..self.is_output.len()].iter().enumerate() {
            if let Slot::Input(input) = slot
                && let Some((symbol, args)) = input.shape.as_ref().filter(|it| it.0.arity > 0)
            {
                self.shapes.push((parameter, args.len() + usize::from(*symbol != Symbol::cons())));
            }
        }
    }

    /// The version and the arguments that the only clause calls, if it does nothing else.
    fn forwards(&self) -> Option<(usize, Vec<usize>)> {
        let [clause] = &self.clauses[..] else { return None };
        let [Goal::Attempt(AttemptStep::Call(callee), args), Goal::Attempt(AttemptStep::Record, _)] =
            clause.body.conjuncts()
        else {
            return None;
        };
        let parameter =
            |arg: &Term| arg.as_var().map(|it| it.index()).filter(|&it| it < self.is_output.len());
        Some((*callee as usize, args.iter().map(parameter).collect::<Option<_>>()?))
    }
}

struct CallGraph<'a> {
    drafts: &'a [Draft],
    /// For each version, those that it calls, directly or not.
    below: Vec<Reached<usize>>,
}

impl CallGraph<'_> {
    fn is_recursive(&self, version: usize) -> bool {
        self.below[version].contains(&version)
    }

    /// The parameter that the recursion descends into.
    fn descent(&self, version: usize) -> Option<usize> {
        let edges = self.drafts[version].edges.iter();
        let edges = edges.filter(|edge| self.below[edge.callee].contains(&version));
        let origins: Vec<Origin> =
            edges.flat_map(|edge| edge.origins.iter().flatten().copied()).collect();
        let descends = |origin: &&Origin| origin.relation != Relation::Same;
        let is_kept =
            |parameter| origins.iter().any(|it| it.parameter == parameter && !descends(&it));
        let strength =
            |it: &&Origin| (it.relation, !is_kept(it.parameter), std::cmp::Reverse(it.parameter));
        origins.iter().filter(descends).max_by_key(strength).map(|origin| origin.parameter)
    }

    /// The parameter from which the terms that are descended into come, for a version that is not
    /// recursive itself.
    fn source_of_descent(&self, version: usize, seen: &mut FxHashSet<usize>) -> Option<usize> {
        self.descent(version).or_else(|| {
            let is_new = seen.insert(version);
            self.drafts[version].edges.iter().filter(|_| is_new).find_map(|edge| {
                Some(edge.origins[self.source_of_descent(edge.callee, seen)?]?.parameter)
            })
        })
    }

    /// The versions that run under a negation. Only one that has no outputs can have a table there:
    /// the negation may want all answers, and only a first one is recorded.
    fn negated(&self, is_meant: impl Fn(&Edge) -> bool) -> Reached<usize> {
        let edges = |version: usize| self.drafts[version].edges.iter().filter(|it| is_meant(it));
        let negated = (0..self.drafts.len()).flat_map(edges).filter(|edge| edge.is_negated);
        reach(negated.map(|edge| edge.callee), |version| edges(version).map(|edge| edge.callee))
    }

    /// Whether a version passes a count that starts from a constant along a list, or through a tree.
    /// A count down from a stored length does not change for the old cells, nor does a depth.
    fn accumulates(&self, version: usize) -> bool {
        let draft = &self.drafts[version];
        let edges = || draft.edges.iter().filter(|edge| edge.callee == version);
        let starts_it = |other: &Draft| {
            let mut patterns = other.key.patterns.iter().zip(&draft.key.patterns);
            other.key.callee == draft.key.callee
                && patterns.any(|it| matches!(it, (Pattern::Number(_), Pattern::Input)))
        };
        let is_list =
            draft.shapes.iter().any(|it| Some(it.0) == self.descent(version) && it.1 == 2);
        edges().any(|edge| edge.passes_total)
            && (is_list || edges().any(|edge| edge.passes_output))
            && self.drafts.iter().any(starts_it)
    }
}

pub fn choose(drafts: Vec<Draft>, bound_outputs: &FxHashSet<(VersionKey, usize)>) -> Plan {
    let callees = |version: usize| drafts[version].edges.iter().map(|edge| edge.callee);
    let below = (0..drafts.len()).map(|version| reach(callees(version), callees)).collect();
    let graph = CallGraph { drafts: &drafts, below };
    let has_outputs = |edge: &Edge| {
        let draft = &drafts[edge.callee];
        (0..draft.is_output.len()).any(|it| bound_outputs.contains(&(draft.key.clone(), it)))
    };
    let (enumerated, undone) = (graph.negated(has_outputs), graph.negated(|edge| !edge.is_doomed));
    let hindrance = |version: usize| match graph.is_recursive(version) {
        true if drafts[version].builds => Some(Obstacle::Builds),
        true if enumerated.contains(&version) => Some(Obstacle::Negated),
        true if graph.accumulates(version) => Some(Obstacle::Accumulates),
        _ => None,
    };
    let subject = |version| graph.descent(version).filter(|_| hindrance(version).is_none());
    let mut subjects: Vec<Option<usize>> = (0..drafts.len()).map(subject).collect();

    let passing = |version: usize| drafts[version].edges.iter().filter(|edge| !edge.is_doomed);
    let walk = reach([0], |version| passing(version).map(|edge| edge.callee));
    let walk = walk.into_iter().find_map(|version| {
        let mut cycle =
            graph.below[version].iter().filter(|&&it| graph.below[it].contains(&version));
        let is_endless = graph.is_recursive(version) && cycle.all(|&it| subjects[it].is_none());
        let is_undone = graph.is_recursive(version) && undone.contains(&version);
        let obstacle = hindrance(version)
            .or(is_undone.then_some(Obstacle::Negated))
            .or(is_endless.then_some(Obstacle::NoDescent));
        let within = drafts[version].key.callee.key();
        drafts[version].walk.or(obstacle.map(|obstacle| Walk { obstacle, within }))
    });

    // `bst(T) :- bst(T, none, none)` needs no table of its own.
    let (mut root, mut root_args) = (0, Vec::from_iter(0..drafts[0].is_output.len()));
    while let Some((callee, args)) = drafts[root].forwards().filter(|_| !graph.is_recursive(root)) {
        (root, root_args) = (callee, args.into_iter().map(|arg| root_args[arg]).collect());
    }
    // An unchanged term passes at once, also if the check of a changed one is a walk.
    if !root_args.is_empty() && (walk.is_some() || subjects.iter().any(Option::is_some)) {
        let subject = graph.source_of_descent(root, &mut FxHashSet::default());
        subjects[root].get_or_insert(subject.unwrap_or(0));
    }

    let layout = |(draft, subject): (&Draft, Option<usize>)| {
        let subject = subject?;
        let is_bound = |&parameter: &usize| bound_outputs.contains(&(draft.key.clone(), parameter));
        let sizes = draft.shapes.iter().filter(|it| it.0 == subject).map(|it| it.1);
        Some(Layout {
            subject,
            inputs: draft.is_output.iter().filter(|&&it| !it).count() - 1,
            outputs: (0..draft.is_output.len()).filter(is_bound).map(|it| 1 << it).sum(),
            node_cells: sizes.min().unwrap_or(2),
        })
    };
    let layouts: Vec<Option<Layout>> = drafts.iter().zip(subjects).map(layout).collect();
    let orders: Vec<Vec<usize>> =
        drafts.iter().zip(&layouts).map(|(it, layout)| order(it, *layout)).collect();
    let is_building =
        Vec::from_iter((0..drafts.len()).map(|it| hindrance(it) == Some(Obstacle::Builds)));
    let version = |(index, draft): (usize, Draft)| {
        let mut clauses = draft.clauses;
        // Building on the way out would take a generator quadratic time, and saves nothing.
        if is_building[index] {
            clauses.truncate(1);
            clauses
                .iter_mut()
                .for_each(|it| it.body = Goal::Attempt(AttemptStep::GiveUp, Box::default()));
        }
        for clause in &mut clauses {
            clause.args = permuted(&clause.args, &orders[index]).into();
            reorder(&mut clause.body, index, &orders);
        }
        Version { key: draft.key, arity: draft.is_output.len(), clauses, layout: layouts[index] }
    };
    let root_args = permuted(&root_args, &orders[root]);
    Plan { versions: drafts.into_iter().enumerate().map(version).collect(), root, root_args, walk }
}

/// The parameters of a version in the order of its layout.
fn order(draft: &Draft, layout: Option<Layout>) -> Vec<usize> {
    let mut order = Vec::from_iter(0..draft.is_output.len());
    if let Some(Layout { subject, outputs, .. }) = layout {
        order.sort_by_key(|&it| (it != subject, draft.is_output[it], outputs >> it & 1 == 0));
    }
    order
}

fn permuted<T: Clone>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&index| items[index].clone()).collect()
}

fn reorder(goal: &mut Goal, version: usize, orders: &[Vec<usize>]) {
    match goal {
        Goal::Attempt(AttemptStep::Call(callee), args) => {
            *args = permuted(args, &orders[*callee as usize]).into();
        }
        Goal::Attempt(AttemptStep::Record, args) => *args = permuted(args, &orders[version]).into(),
        _ => goal.children_mut().into_iter().for_each(|child| reorder(child, version, orders)),
    }
}
