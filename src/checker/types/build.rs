//! Builds a type, possibly a recursive one, from a description of each of its states.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::store::{Content, TypeNode};
use super::{Coverage, FunctorId, TypeId, TypeRule, Types};
use crate::base::ir::Kinds;

/// The most states of one built type. Subset constructions can blow up, and past this size the
/// caller falls back on a coarser type.
const MAX_STATES: usize = 2048;

/// A state whose arguments are still to be built.
#[derive(Clone, Debug)]
pub struct Draft<A> {
    pub kinds: Kinds,
    pub rules: Vec<(FunctorId, Vec<A>)>,
}

/// An argument of a draft's rule: a finished type, or the key of a state that is still to be built.
#[derive(Clone, Copy, Debug)]
pub enum DraftArg<K> {
    Done(TypeId),
    Todo(K),
}

impl<A> Draft<A> {
    pub fn of_kinds(kinds: Kinds) -> Draft<A> {
        Draft { kinds, rules: Vec::new() }
    }

    pub fn map<B>(self, mut convert: impl FnMut(A) -> B) -> Draft<B> {
        let rules = self.rules.into_iter();
        let rules = rules.map(|(f, args)| (f, args.into_iter().map(&mut convert).collect()));
        Draft { kinds: self.kinds, rules: rules.collect() }
    }
}

impl Types {
    /// Builds the type whose root has the key `root`. `expand` gives the state of each key, and a
    /// key that comes up again makes the type recursive. `None` if `expand` returns `None`, or the
    /// type grows too large. The steps are counted, but it is for `expand` to stop when the budget
    /// is spent.
    pub fn build<K: Clone + Eq + Hash>(
        &mut self,
        root: K,
        mut expand: impl FnMut(&mut Types, &K) -> Option<Draft<DraftArg<K>>>,
    ) -> Option<TypeId> {
        let mut keys: IndexSet<K, FxBuildHasher> = IndexSet::from_iter([root]);
        let mut drafts: Vec<Draft<DraftArg<usize>>> = Vec::new();
        while let Some(key) = keys.get_index(drafts.len()).cloned() {
            let draft = expand(self, &key)?;
            self.charge(4 + draft.rules.len());
            drafts.push(draft.map(|part| match part {
                DraftArg::Done(id) => DraftArg::Done(id),
                DraftArg::Todo(key) => DraftArg::Todo(keys.insert_full(key).0),
            }));
            if keys.len() > MAX_STATES {
                return None;
            }
        }
        self.drop_useless_rules(&mut drafts);
        let mut interner = Interner {
            drafts: &drafts,
            ids: vec![None; drafts.len()],
            stack_position: vec![None; drafts.len()],
            stack: Vec::new(),
        };
        interner.visit(self, 0);
        interner.ids[0]
    }

    /// Drops the rules that derive no finite term, and those that the state's kinds already
    /// include.
    fn drop_useless_rules(&mut self, drafts: &mut [Draft<DraftArg<usize>>]) {
        let mut inhabited = vec![false; drafts.len()];
        let derives = |inhabited: &[bool], args: &[DraftArg<usize>]| {
            args.iter().all(|arg| match *arg {
                DraftArg::Done(id) => id != TypeId::EMPTY,
                DraftArg::Todo(index) => inhabited[index],
            })
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            self.charge(drafts.len() / 8);
            for (index, draft) in drafts.iter().enumerate().rev() {
                if !inhabited[index]
                    && (draft.kinds != Kinds::NONE
                        || draft.rules.iter().any(|(_, args)| derives(&inhabited, args)))
                {
                    inhabited[index] = true;
                    changed = true;
                }
            }
        }
        for Draft { kinds, rules } in drafts {
            rules.retain(|(functor, args)| {
                derives(&inhabited, args) && self.cover(*kinds, *functor) != Coverage::All
            });
        }
    }

    /// The intersection of two states. Each argument is a list of types that all have to hold, and
    /// `ground` stands for `gnd` in such a list.
    pub(super) fn conjoin<E: Clone>(
        &self,
        left: &Draft<Vec<E>>,
        right: &Draft<Vec<E>>,
        ground: &E,
    ) -> Draft<Vec<E>> {
        let mut product = Draft::of_kinds(left.kinds & right.kinds);
        for (this, other) in [(left, right), (right, left)] {
            for (functor, args) in &this.rules {
                let mut args = args.clone();
                match self.cover(other.kinds, *functor) {
                    Coverage::None => continue,
                    Coverage::Ground => args.iter_mut().for_each(|arg| arg.push(ground.clone())),
                    Coverage::All => {}
                }
                product.rules.push((*functor, args));
            }
        }
        let mut by_functor: FxHashMap<FunctorId, Vec<&[Vec<E>]>> = FxHashMap::default();
        for (functor, args) in &right.rules {
            by_functor.entry(*functor).or_default().push(args);
        }
        for (functor, args) in &left.rules {
            for &others in by_functor.get(functor).into_iter().flatten() {
                let both = args.iter().zip(others).map(|(a, b)| [&a[..], &b[..]].concat());
                product.rules.push((*functor, both.collect()));
            }
        }
        product
    }
}

/// Interns drafts from the leaves up, one strongly connected component at a time.
struct Interner<'a> {
    drafts: &'a [Draft<DraftArg<usize>>],
    ids: Vec<Option<TypeId>>,
    stack_position: Vec<Option<usize>>,
    stack: Vec<usize>,
}

impl Interner<'_> {
    /// Interns the draft and those below it, as in Tarjan's algorithm. Returns the lowest position
    /// on the stack that the draft reaches, or `usize::MAX` once it is interned.
    fn visit(&mut self, types: &mut Types, index: usize) -> usize {
        if self.ids[index].is_some() {
            return usize::MAX;
        }
        if let Some(position) = self.stack_position[index] {
            return position;
        }
        let position = self.stack.len();
        self.stack_position[index] = Some(position);
        self.stack.push(index);
        let mut lowest = usize::MAX;
        for arg in self.drafts[index].rules.iter().flat_map(|(_, args)| args) {
            if let DraftArg::Todo(child) = *arg {
                lowest = lowest.min(self.visit(types, child));
            }
        }
        if lowest < position {
            return lowest;
        }
        let members = self.stack.split_off(position);
        if lowest == usize::MAX {
            let node = self.node(index);
            self.ids[index] = Some(types.make(node.kinds, node.rules.to_vec()));
        } else {
            self.intern_cycle(types, &members);
        }
        usize::MAX
    }

    fn intern_cycle(&mut self, types: &mut Types, members: &[usize]) {
        // Temporary ids, counted down from `u32::MAX`, give the cycle a key that does not depend on
        // where it is stored.
        self.number(members, |offset| u32::MAX - offset);
        let mut key = Vec::new();
        for &member in members {
            let node = self.node(member);
            key.extend([types.of_kinds(node.kinds).0, node.rules.len() as u32]);
            for rule in node.rules.iter() {
                key.push(Types::functor_index(rule.functor));
                key.extend(rule.args.iter().map(|arg| arg.0));
            }
        }
        let fresh = TypeId(types.nodes.len() as u32);
        let first = *types.caches.cycles.entry(key).or_insert(fresh);
        self.number(members, |offset| first.0 + offset);
        if first != fresh {
            return;
        }
        let nodes: Vec<TypeNode> = members.iter().map(|&member| self.node(member)).collect();
        let mut content = Content { recursion: true, cycle: Some(first), ..Content::default() };
        for node in &nodes {
            content.include(types.root_content(node));
            for &arg in node.rules.iter().flat_map(|rule| &rule.args).filter(|&&arg| arg < first) {
                content.include(types.content(arg));
            }
        }
        for node in nodes {
            types.push(node, content);
        }
    }

    fn number(&mut self, members: &[usize], id: impl Fn(u32) -> u32) {
        for (offset, &member) in members.iter().enumerate() {
            self.ids[member] = Some(TypeId(id(offset as u32)));
        }
    }

    fn node(&self, index: usize) -> TypeNode {
        let resolve = |part: &DraftArg<usize>| match *part {
            DraftArg::Done(id) => id,
            DraftArg::Todo(child) => self.ids[child].expect("children are numbered first"),
        };
        let draft = &self.drafts[index];
        let mut rules: Vec<TypeRule> = (draft.rules.iter())
            .map(|(functor, args)| TypeRule {
                functor: *functor,
                args: args.iter().map(resolve).collect(),
            })
            .collect();
        rules.sort_unstable();
        rules.dedup();
        TypeNode { kinds: draft.kinds, rules: rules.into() }
    }
}
