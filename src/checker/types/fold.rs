//! Folding: turns a type that looks like an unfolded recursion into a recursive supertype.
//!
//! A small type is folded onto its ancestors, which keeps apart the uses of a functor in different
//! places. That takes a subset construction, whose result can be exponentially larger, and is folded
//! again in the next round of widening. So a large type is folded by its functors, which bounds the
//! result by the program's text.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, DraftArg, FunctorId, TypeId, Types};
use crate::base::ir::Kinds;

/// The most undeclared nodes of a type that is folded onto its ancestors, and of the result.
const MAX_SMALL_NODES: usize = 32;
/// The most states of a type that is folded by its functors. Each predicate of a recursive grammar
/// has a type as large as the grammar, so with no limit the work would grow with its square.
const MAX_LARGE_STATES: usize = 64;

type Members = BTreeSet<TypeId>;

impl Types {
    /// A deterministic supertype that is recursive where a functor recurs. `None` if it would be too
    /// large, or the budget is spent. The root keeps its own functors, so a type of non-empty lists
    /// does not come to admit `[]`.
    pub(super) fn fold(&mut self, root: TypeId) -> Option<TypeId> {
        let folded = if self.is_small(root) { self.fold_onto_ancestors(root) } else { None };
        folded.or_else(|| self.fold_by_functors(root))
    }

    /// Whether the type has few enough nodes to be folded onto its ancestors.
    pub(super) fn is_small(&mut self, root: TypeId) -> bool {
        let nodes = self.reachable(root);
        self.charge(nodes.len());
        nodes.into_iter().filter(|&id| !self.is_kept(id)).count() <= MAX_SMALL_NODES
    }

    /// Whether folding leaves the type as it is, unless it is merged with another.
    fn is_kept(&self, id: TypeId) -> bool {
        self.is_declared(id) || self.rules(id).is_empty()
    }

    /// The only member of the set, if folding leaves that as it is.
    fn kept_member(&self, members: &Members) -> Option<TypeId> {
        members.first().copied().filter(|&only| members.len() == 1 && self.is_kept(only))
    }

    /// Merges each node with the ancestor whose functor it repeats, and makes the result
    /// deterministic.
    fn fold_onto_ancestors(&mut self, root: TypeId) -> Option<TypeId> {
        let mut classes = Classes::default();
        classes.visit(self, root, &mut Vec::new(), 0)?;
        let mut states = 0..MAX_SMALL_NODES;
        self.build(None, |types, key: &Option<Members>| {
            states.next()?;
            let mut kinds = Kinds::NONE;
            let mut rules: BTreeMap<FunctorId, Vec<BTreeSet<usize>>> = BTreeMap::new();
            for member in key.clone().unwrap_or_else(|| Members::from([root])) {
                types.try_charge(1 + types.rules(member).len())?;
                kinds = kinds | types.kinds(member);
                for rule in types.rules(member) {
                    let args = rules.entry(rule.functor).or_default();
                    args.resize(rule.args.len(), BTreeSet::new());
                    for (all, arg) in args.iter_mut().zip(&rule.args) {
                        all.insert(classes.class_of[arg]);
                    }
                }
            }
            kinds = kinds | types.kinds_over_limit(rules.keys().copied());
            Some(Draft { kinds, rules: rules.into_iter().collect() }.map(|merged| {
                let members = merged.into_iter().flat_map(|class| &classes.members[class]);
                let members: Members = members.copied().collect();
                types.charge(members.len());
                types.kept_member(&members).map_or(DraftArg::Todo(Some(members)), DraftArg::Done)
            }))
        })
    }

    /// Gives each functor one rule, wherever it occurs: each argument admits the principal functors
    /// that it has anywhere in the type.
    pub(super) fn fold_by_functors(&mut self, root: TypeId) -> Option<TypeId> {
        let mut members: FxHashMap<Place, Members> = FxHashMap::default();
        let mut todo = vec![(Place::ROOT, root)];
        let mut opened = FxHashSet::default();
        while let Some((place, id)) = todo.pop() {
            if !members.entry(place).or_default().insert(id) {
                continue;
            }
            self.try_charge(1 + self.rules(id).len())?;
            let is_new = opened.insert(id);
            for rule in self.rules(id).iter().filter(|r| is_new || r.functor == FunctorId::CONS) {
                let args = rule.args.iter().enumerate();
                todo.extend(args.map(|(index, &arg)| (place.below(rule.functor, index), arg)));
            }
        }
        let state_at = |types: &Types, place: Place| {
            let (mut kinds, mut functors) = (Kinds::NONE, BTreeSet::new());
            for &member in &members[&place] {
                kinds = kinds | types.kinds(member);
                functors.extend(types.rules(member).iter().map(|rule| rule.functor));
            }
            let place = if functors.contains(&FunctorId::CONS) { place } else { Place::ROOT };
            FoldedState { kinds, functors, place }
        };
        let mut known = FxHashMap::default();
        let mut states = 0..MAX_LARGE_STATES;
        self.build(state_at(self, Place::ROOT), |types, state| {
            states.next()?;
            let functors = state.functors.iter().copied();
            let mut draft = Draft::of_kinds(state.kinds | types.kinds_over_limit(functors.clone()));
            for functor in functors {
                let arity = types.functor(functor).arity();
                types.try_charge(1 + arity)?;
                let args = (0..arity).map(|index| {
                    let place = state.place.below(functor, index);
                    let argument = || match types.kept_member(&members[&place]) {
                        Some(only) => DraftArg::Done(only),
                        None => DraftArg::Todo(state_at(types, place)),
                    };
                    known.entry(place).or_insert_with(argument).clone()
                });
                draft.rules.push((functor, args.collect()));
            }
            Some(draft)
        })
    }
}

/// Where a node stands, as folding by functors sees it. Lists are told apart by the argument that
/// holds them, since all have the same constructor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    /// The nearest functor above, other than the list constructor, and the argument's index.
    argument: Option<(FunctorId, usize)>,
    /// The argument's index, if the node's parent is a list constructor.
    in_list: Option<usize>,
}

impl Place {
    const ROOT: Place = Place { argument: None, in_list: None };

    /// The place of an argument of a term that stands here.
    fn below(self, functor: FunctorId, index: usize) -> Place {
        match functor {
            FunctorId::CONS => Place { in_list: Some(index), ..self },
            _ => Place { argument: Some((functor, index)), in_list: None },
        }
    }
}

/// A state of a type that is folded by its functors. Places with the same functors share one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct FoldedState {
    kinds: Kinds,
    functors: BTreeSet<FunctorId>,
    /// The state's place if it has the list constructor, and else the root.
    place: Place,
}

/// A partition of the nodes below a root.
#[derive(Default)]
struct Classes {
    class_of: FxHashMap<TypeId, usize>,
    members: Vec<Vec<TypeId>>,
}

impl Classes {
    /// Puts a node and those below it into classes. `path` holds its ancestors, and `spine` is the
    /// index in `path` at which the current run of list tails starts. A list inside an element of a
    /// list is not merged with the outer one. `None` if the budget is spent.
    fn visit(
        &mut self,
        types: &mut Types,
        id: TypeId,
        path: &mut Vec<TypeId>,
        spine: usize,
    ) -> Option<()> {
        if self.class_of.contains_key(&id) {
            return Some(());
        }
        types.try_charge(1 + path.len())?;
        let node = types.node(id);
        let repeats = |position: usize, ancestor: TypeId| {
            types.rules(ancestor).iter().any(|rule| {
                !rule.args.is_empty()
                    && (rule.functor != FunctorId::CONS || position >= spine)
                    && !node.rules_for(rule.functor).is_empty()
            })
        };
        let ancestor = path.iter().enumerate().rev().find(|&(at, &above)| repeats(at, above));
        let class = ancestor.map_or(self.members.len(), |(_, above)| self.class_of[above]);
        self.members.resize(self.members.len().max(class + 1), Vec::new());
        self.members[class].push(id);
        self.class_of.insert(id, class);
        path.push(id);
        for rule in node.rules.iter() {
            for (position, &arg) in rule.args.iter().enumerate() {
                let is_tail = rule.functor == FunctorId::CONS && position == 1;
                self.visit(types, arg, path, if is_tail { spine } else { path.len() })?;
            }
        }
        path.pop();
        Some(())
    }
}
