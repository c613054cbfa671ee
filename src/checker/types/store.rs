//! The arena that holds a module's types.

use std::sync::Arc;

use dashu_int::IBig;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::ir::{Callee, Kinds, Symbol, Term};
use crate::base::{Float, ModuleId, reach};

/// Equal ids are equal types, but equal types may have different ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(super) u32);

impl TypeId {
    pub const EMPTY: TypeId = TypeId(0);
    pub const ANY: TypeId = TypeId(1);
    pub const GROUND: TypeId = TypeId(2);
    /// A variable that is unbound just now. It is no type, as it does not survive instantiation:
    /// it serves only to ask whether a check would fail.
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

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Functor {
    Symbol(Symbol),
    Int(IBig),
    Float(Float),
    /// A known closure, over the arguments that it was given.
    Closure {
        module: ModuleId,
        callee: Callee,
        given: u32,
    },
    /// A computed closure, over its goal.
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

    /// The one module whose text can build it.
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

/// How many of the terms with some principal functor a set of kinds takes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    None,
    Ground,
    All,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule {
    pub functor: FunctorId,
    pub args: SmallVec<[TypeId; 6]>,
}

/// The union of some kinds and some rules. The rules are sorted, and none is empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kinds: Kinds,
    pub rules: Arc<[Rule]>,
}

impl Node {
    pub fn rules_for(&self, functor: FunctorId) -> &[Rule] {
        let start = self.rules.partition_point(|rule| rule.functor < functor);
        let length = self.rules[start..].partition_point(|rule| rule.functor == functor);
        &self.rules[start..start + length]
    }

    /// The rules, a functor at a time.
    pub fn groups(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|a, b| a.functor == b.functor)
    }
}

/// What can be reached from a type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Content {
    /// Compound terms that no rule describes.
    pub open: bool,
    pub variables: bool,
    /// Hidden functors or closures of the home module.
    pub own: bool,
    pub closures: bool,
    pub recursion: bool,
    /// The longest path that repeats no node, roughly.
    pub depth: u8,
}

impl Content {
    pub(super) fn absorb(&mut self, child: Content) {
        self.open |= child.open;
        self.variables |= child.variables;
        self.own |= child.own;
        self.closures |= child.closures;
        self.recursion |= child.recursion;
        self.depth = self.depth.max(child.depth.saturating_add(1));
    }
}

#[derive(Clone, Debug)]
pub struct Types {
    pub(super) home: ModuleId,
    pub(super) nodes: Vec<(Node, Content)>,
    functors: IndexSet<Functor, FxBuildHasher>,
    /// The types that assertions speak of, and their parts, with a name where they have one.
    pub(super) declared: IndexMap<TypeId, Option<Term>, FxBuildHasher>,
    /// The declared types that have a rule for each functor.
    declared_with: FxHashMap<FunctorId, Vec<TypeId>>,
    pub(super) caches: Caches,
    /// Work done so far, for the analysis's budget.
    pub steps: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Caches {
    pub nodes: FxHashMap<Node, TypeId>,
    pub cycles: FxHashMap<Vec<u32>, TypeId>,
    pub inclusions: FxHashMap<(TypeId, TypeId), bool>,
    pub unions: FxHashMap<(TypeId, TypeId), TypeId>,
    pub meets: FxHashMap<(TypeId, TypeId), TypeId>,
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

    /// Frees what only speeds up further operations.
    pub fn shrink(&mut self) {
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

    pub fn is_own(&self, functor: FunctorId) -> bool {
        self.functor(functor).owner() == Some(self.home)
    }

    pub fn node(&self, id: TypeId) -> Node {
        self.nodes[id.0 as usize].0.clone()
    }

    pub fn rules(&self, id: TypeId) -> &[Rule] {
        &self.nodes[id.0 as usize].0.rules
    }

    /// The kinds that the type takes in whole.
    pub fn kinds(&self, id: TypeId) -> Kinds {
        self.nodes[id.0 as usize].0.kinds
    }

    /// The kinds of which the type holds some term.
    pub fn root_kinds(&self, id: TypeId) -> Kinds {
        let of_rules = self.rules(id).iter().map(|rule| self.functor(rule.functor).kinds());
        of_rules.fold(self.kinds(id), Kinds::with)
    }

    pub fn content(&self, id: TypeId) -> Content {
        self.nodes[id.0 as usize].1
    }

    pub fn may_be_unbound(&self, id: TypeId) -> bool {
        self.kinds(id).meets(Kinds::VARIABLE)
    }

    pub fn cover(&self, kinds: Kinds, functor: FunctorId) -> Cover {
        let needed = self.functor(functor).kinds();
        match (kinds.contains(needed), kinds.meets(needed)) {
            (true, _) => Cover::All,
            (false, true) => Cover::Ground,
            (false, false) => Cover::None,
        }
    }

    pub fn of_kinds(&mut self, kinds: Kinds) -> TypeId {
        self.make(kinds, Vec::new())
    }

    pub fn of_rule(&mut self, functor: FunctorId, args: &[TypeId]) -> TypeId {
        self.make(Kinds::NONE, vec![Rule { functor, args: args.into() }])
    }

    pub fn make(&mut self, kinds: Kinds, mut rules: Vec<Rule>) -> TypeId {
        // Dear enough that the budget bounds memory too.
        self.steps += 1 + 4 * rules.len() as u64;
        rules.retain(|rule| {
            !rule.args.contains(&TypeId::EMPTY) && self.cover(kinds, rule.functor) != Cover::All
        });
        rules.sort_unstable();
        rules.dedup();
        let node = Node { kinds, rules: rules.into() };
        if let Some(&id) = self.caches.nodes.get(&node) {
            return id;
        }
        let mut content = self.root_content(&node);
        for &arg in node.rules.iter().flat_map(|rule| &rule.args) {
            content.absorb(self.content(arg));
        }
        self.push(node, content)
    }

    pub(super) fn push(&mut self, node: Node, content: Content) -> TypeId {
        let id = TypeId(self.nodes.len() as u32);
        self.caches.nodes.insert(node.clone(), id);
        self.nodes.push((node, content));
        id
    }

    pub(super) fn root_content(&self, node: &Node) -> Content {
        Content {
            open: node.kinds.meets(Kinds::COMPOUND | Kinds::VARIABLE),
            variables: !Kinds::GROUND.contains(node.kinds),
            own: node.rules.iter().any(|rule| self.is_own(rule.functor)),
            closures: node.rules.iter().any(|rule| self.functor(rule.functor).is_closure()),
            recursion: false,
            depth: 0,
        }
    }

    /// The type and all below it, each once, in a fixed order.
    pub fn reachable(&self, root: TypeId) -> Vec<TypeId> {
        let parts = |id| self.rules(id).iter().flat_map(|rule| rule.args.iter().copied());
        reach([root], parts).into_iter().collect()
    }

    /// Whether the type is among its own parts.
    pub fn is_in_cycle(&self, id: TypeId) -> bool {
        let mut args = self.rules(id).iter().flat_map(|rule| &rule.args);
        self.content(id).recursion && args.any(|&arg| self.reachable(arg).contains(&id))
    }

    /// Makes a type, and its parts, a goal for widening to aim at.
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

    /// The declared types that hold this one and spell out one of its functors.
    pub fn declared_above(&mut self, id: TypeId) -> Vec<TypeId> {
        let sharing =
            self.rules(id).iter().filter_map(|rule| self.declared_with.get(&rule.functor));
        let mut candidates = sharing.min_by_key(|all| all.len()).cloned().unwrap_or_default();
        candidates.retain(|&candidate| self.is_subtype(id, candidate));
        candidates
    }

    pub fn is_declared(&self, id: TypeId) -> bool {
        self.declared.contains_key(&id)
    }
}
