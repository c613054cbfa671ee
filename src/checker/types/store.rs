//! The arena that holds a module's types.

use std::sync::Arc;

use dashu_int::IBig;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::budget::Budget;
use crate::base::ir::{Callee, Kinds, Symbol, Term};
use crate::base::{Float, ModuleId, reach};

/// A type in a `Types` arena. Equal ids are equal types, but equal types may have different ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(super) u32);

impl TypeId {
    pub const EMPTY: TypeId = TypeId(0);
    pub const ANY: TypeId = TypeId(1);
    pub const GROUND: TypeId = TypeId(2);
    /// A variable that is unbound at this moment. This is not a true type, as it is not closed
    /// under instantiation. It serves only to ask whether a check would fail.
    pub const UNBOUND: TypeId = TypeId(3);
    pub const NONVAR: TypeId = TypeId(4);
    pub const INTEGER: TypeId = TypeId(5);
    pub const CLOSURE: TypeId = TypeId(6);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctorId(u32);

impl FunctorId {
    pub const NIL: FunctorId = FunctorId(0);
    pub const CONS: FunctorId = FunctorId(1);
}

/// The principal functor of a term. Each number is a functor of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Functor {
    Symbol(Symbol),
    Int(IBig),
    Float(Float),
    /// A closure of a known predicate. Its arguments are the `given` ones that it already holds.
    Closure {
        module: ModuleId,
        callee: Callee,
        given: u32,
    },
    /// A computed closure. Its one argument is the goal, whose names are resolved in this module.
    Sealed(ModuleId),
}

impl Functor {
    pub fn arity(&self) -> usize {
        match self {
            Functor::Symbol(symbol) => symbol.arity as usize,
            Functor::Int(_) | Functor::Float(_) => 0,
            Functor::Closure { given, .. } => *given as usize,
            Functor::Sealed(_) => 1,
        }
    }

    /// The one module whose text can build the functor. `None` if it is public.
    pub fn owner(&self) -> Option<ModuleId> {
        match self {
            Functor::Symbol(symbol) => symbol.owner,
            Functor::Int(_) | Functor::Float(_) => None,
            Functor::Closure { module, .. } | Functor::Sealed(module) => Some(*module),
        }
    }

    pub fn is_closure(&self) -> bool {
        matches!(self, Functor::Closure { .. } | Functor::Sealed(_))
    }

    pub fn kinds(&self) -> Kinds {
        match self {
            Functor::Symbol(symbol) if symbol.arity == 0 => Kinds::ATOM,
            Functor::Symbol(_) => Kinds::COMPOUND.without(Kinds::CLOSURE),
            Functor::Int(value) if *value < IBig::ZERO => Kinds::NEGATIVE,
            Functor::Int(_) => Kinds::NATURAL,
            Functor::Float(_) => Kinds::FLOAT,
            Functor::Closure { .. } | Functor::Sealed(_) => Kinds::CLOSURE,
        }
    }
}

/// Which of the terms with some principal functor a set of kinds includes: none, the ground ones,
/// or all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    None,
    Ground,
    All,
}

/// A production of a type: the terms with this functor whose arguments have these types.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeRule {
    pub functor: FunctorId,
    pub args: SmallVec<[TypeId; 6]>,
}

/// One state of a tree automaton: the union of some kinds, such as all integers, and some rules.
/// The rules are sorted, and each derives some term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeNode {
    pub kinds: Kinds,
    pub rules: Arc<[TypeRule]>,
}

impl TypeNode {
    pub fn rules_for(&self, functor: FunctorId) -> &[TypeRule] {
        let start = self.rules.partition_point(|rule| rule.functor < functor);
        let length = self.rules[start..].partition_point(|rule| rule.functor == functor);
        &self.rules[start..start + length]
    }

    /// The rules, grouped by functor.
    pub fn groups(&self) -> impl Iterator<Item = &[TypeRule]> {
        self.rules.chunk_by(|a, b| a.functor == b.functor)
    }
}

/// What occurs in a type, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub struct Content {
    /// Whether it admits variables, or compound terms that no rule describes.
    pub open: bool,
    /// Whether it admits terms that are not ground.
    pub variables: bool,
    /// Whether it admits ground compound terms but not all others, so that a check has to search a
    /// term for variables.
    pub groundness: bool,
    /// Whether it has a rule for a hidden functor or a closure of the home module.
    pub own: bool,
    /// Whether it has a rule for a closure.
    pub closures: bool,
    /// Whether it is or contains a recursive type.
    pub recursion: bool,
    /// Roughly, the length of the longest path that repeats no node.
    pub depth: u8,
    /// If the type occurs inside itself, the first of the types that are mutually recursive with it.
    pub(super) cycle: Option<TypeId>,
}

impl Content {
    pub(super) fn include(&mut self, child: Content) {
        self.open |= child.open;
        self.variables |= child.variables;
        self.groundness |= child.groundness;
        self.own |= child.own;
        self.closures |= child.closures;
        self.recursion |= child.recursion;
        self.depth = self.depth.max(child.depth.saturating_add(1));
    }
}

/// The arena of the types of one module's analysis, with the operations on them.
#[derive(Clone, Debug)]
pub struct Types {
    /// The module being analysed.
    pub(super) home: ModuleId,
    pub(super) nodes: Vec<(TypeNode, Content)>,
    functors: IndexSet<Functor, FxBuildHasher>,
    /// The *declared types*: those that assertions and properties name, and the types inside them.
    /// Each has its name, if it has one.
    pub(super) declared: IndexMap<TypeId, Option<Term>, FxBuildHasher>,
    /// For each functor, the declared types that have a rule for it.
    declared_with: FxHashMap<FunctorId, Vec<TypeId>>,
    pub(super) caches: Caches,
    /// Work done so far, for the analysis's budget.
    pub steps: u64,
    pub(super) budget: Budget,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Caches {
    pub nodes: FxHashMap<TypeNode, TypeId>,
    pub cycles: FxHashMap<Vec<u32>, TypeId>,
    pub inclusions: FxHashMap<(TypeId, TypeId), bool>,
    pub unions: FxHashMap<(TypeId, TypeId), TypeId>,
    pub intersects: FxHashMap<(TypeId, TypeId), TypeId>,
    pub generalizations: FxHashMap<TypeId, TypeId>,
}

impl Types {
    pub fn new(home: ModuleId) -> Types {
        let mut types = Types {
            home,
            nodes: Vec::new(),
            functors: IndexSet::default(),
            declared: IndexMap::default(),
            declared_with: FxHashMap::default(),
            caches: Caches::default(),
            steps: 0,
            budget: Budget::UNLIMITED,
        };
        // In the order of the constants of `TypeId` and `FunctorId`.
        for kinds in [
            Kinds::NONE,
            Kinds::ANY,
            Kinds::GROUND,
            Kinds::VARIABLE,
            Kinds::NONVAR,
            Kinds::INTEGER,
            Kinds::CLOSURE,
        ] {
            types.of_kinds(kinds);
        }
        types.symbol(Symbol::nil());
        types.symbol(Symbol::cons());
        types
    }

    /// Frees the caches that only speed up further operations, and lifts the budget.
    pub fn shrink(&mut self) {
        self.budget = Budget::UNLIMITED;
        let nodes = self.caches.nodes.drain().filter(|(node, _)| node.rules.is_empty()).collect();
        self.caches = Caches { nodes, ..Caches::default() };
        self.nodes.shrink_to_fit();
    }

    pub fn intern_functor(&mut self, functor: Functor) -> FunctorId {
        FunctorId(self.functors.insert_full(functor).0 as u32)
    }

    pub fn symbol(&mut self, symbol: Symbol) -> FunctorId {
        self.intern_functor(Functor::Symbol(symbol))
    }

    pub fn functor(&self, id: FunctorId) -> &Functor {
        &self.functors[id.0 as usize]
    }

    pub(super) fn functor_index(id: FunctorId) -> u32 {
        id.0
    }

    pub fn home(&self) -> ModuleId {
        self.home
    }

    /// Whether the functor is a hidden functor or a closure of the home module.
    pub fn is_own(&self, functor: FunctorId) -> bool {
        self.functor(functor).owner() == Some(self.home)
    }

    pub fn node(&self, id: TypeId) -> TypeNode {
        self.nodes[id.0 as usize].0.clone()
    }

    pub fn rules(&self, id: TypeId) -> &[TypeRule] {
        &self.nodes[id.0 as usize].0.rules
    }

    /// The kinds of which the type includes every term.
    pub fn kinds(&self, id: TypeId) -> Kinds {
        self.nodes[id.0 as usize].0.kinds
    }

    /// The kinds of which the type includes some term.
    pub fn root_kinds(&self, id: TypeId) -> Kinds {
        let of_rules = self.rules(id).iter().map(|rule| self.functor(rule.functor).kinds());
        of_rules.fold(self.kinds(id), Kinds::with)
    }

    pub fn content(&self, id: TypeId) -> Content {
        self.nodes[id.0 as usize].1
    }

    pub fn may_be_unbound(&self, id: TypeId) -> bool {
        self.kinds(id).intersects(Kinds::VARIABLE)
    }

    pub fn cover(&self, kinds: Kinds, functor: FunctorId) -> Coverage {
        let needed = self.functor(functor).kinds();
        match (kinds.contains(needed), kinds.intersects(needed)) {
            (true, _) => Coverage::All,
            (false, true) => Coverage::Ground,
            (false, false) => Coverage::None,
        }
    }

    pub fn of_kinds(&mut self, kinds: Kinds) -> TypeId {
        self.make(kinds, Vec::new())
    }

    pub fn of_rule(&mut self, functor: FunctorId, args: &[TypeId]) -> TypeId {
        self.make(Kinds::NONE, vec![TypeRule { functor, args: args.into() }])
    }

    /// Interns the union of the kinds and rules, without the rules that are empty or that the kinds
    /// include.
    pub fn make(&mut self, kinds: Kinds, mut rules: Vec<TypeRule>) -> TypeId {
        // The charge is high enough that the budget bounds memory too.
        self.charge(1 + 4 * rules.len());
        rules.retain(|rule| {
            !rule.args.contains(&TypeId::EMPTY) && self.cover(kinds, rule.functor) != Coverage::All
        });
        rules.sort_unstable();
        rules.dedup();
        let node = TypeNode { kinds, rules: rules.into() };
        if let Some(&id) = self.caches.nodes.get(&node) {
            return id;
        }
        let mut content = self.root_content(&node);
        for &arg in node.rules.iter().flat_map(|rule| &rule.args) {
            content.include(self.content(arg));
        }
        self.push(node, content)
    }

    pub(super) fn push(&mut self, node: TypeNode, content: Content) -> TypeId {
        let id = TypeId(self.nodes.len() as u32);
        self.caches.nodes.insert(node.clone(), id);
        self.nodes.push((node, content));
        id
    }

    pub(super) fn root_content(&self, node: &TypeNode) -> Content {
        Content {
            open: node.kinds.intersects(Kinds::COMPOUND | Kinds::VARIABLE),
            variables: !Kinds::GROUND.contains(node.kinds),
            groundness: node.kinds.intersects(Kinds::COMPOUND)
                && !node.kinds.contains(Kinds::COMPOUND),
            own: node.rules.iter().any(|rule| self.is_own(rule.functor)),
            closures: node.rules.iter().any(|rule| self.functor(rule.functor).is_closure()),
            recursion: false,
            depth: 0,
            cycle: None,
        }
    }

    /// The type and all types inside it, each once, in a fixed order.
    pub fn reachable(&self, root: TypeId) -> Vec<TypeId> {
        let parts = |id| self.rules(id).iter().flat_map(|rule| rule.args.iter().copied());
        reach([root], parts).into_iter().collect()
    }

    /// Whether the type occurs inside itself.
    pub fn is_in_cycle(&self, id: TypeId) -> bool {
        self.content(id).cycle.is_some()
    }

    /// Whether each of the two types occurs inside the other.
    pub fn are_mutually_recursive(&self, a: TypeId, b: TypeId) -> bool {
        self.is_in_cycle(a) && self.content(a).cycle == self.content(b).cycle
    }

    /// Makes a type, and the types inside it, declared types, which widening keeps within.
    pub fn declare(&mut self, id: TypeId, name: Option<Term>) {
        if !self.declared.contains_key(&id) {
            self.caches.generalizations.clear();
            for part in self.reachable(id) {
                if !self.rules(part).is_empty() && !self.is_declared(part) {
                    self.declared.insert(part, None);
                    for group in self.node(part).groups() {
                        self.declared_with.entry(group[0].functor).or_default().push(part);
                    }
                }
            }
        }
        if let Some(slot @ None) = self.declared.get_mut(&id) {
            *slot = name;
        }
    }

    pub fn declared(&self) -> impl Iterator<Item = (TypeId, Option<&Term>)> {
        self.declared.iter().map(|(id, name)| (*id, name.as_ref()))
    }

    /// The declared types that include this one and have a rule for one of its functors.
    pub fn declared_supertypes(&mut self, id: TypeId) -> Vec<TypeId> {
        let sharing =
            self.rules(id).iter().filter_map(|rule| self.declared_with.get(&rule.functor));
        let mut candidates = sharing.min_by_key(|all| all.len()).cloned().unwrap_or_default();
        self.charge(self.rules(id).len() + candidates.len());
        candidates.retain(|&candidate| self.is_subtype(id, candidate));
        candidates
    }

    pub fn is_declared(&self, id: TypeId) -> bool {
        self.declared.contains_key(&id)
    }
}
