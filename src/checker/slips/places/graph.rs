//! Places, and their classes under unification.

use std::collections::hash_map::Entry;
use std::ops::{BitOr, BitOrAssign};

use rustc_hash::FxHashMap;

use crate::base::ir::Symbol;

/// Somewhere a term can stand: a variable, a predicate's argument, or an argument of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(u32);

/// What is done with the terms of a class, besides building and matching them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses(u8);

impl Uses {
    /// A number is written there, or a built-in puts one there.
    pub const NUMBER: Uses = Uses(1);
    /// A clause's head, or a test, compares the term with a number.
    pub const MATCHED_NUMBER: Uses = Uses(2);
    /// The term is a part of an evaluated expression.
    pub const OPERAND: Uses = Uses(4);
    /// The term is the whole right side of an `is/2`, so it may be meant to be an expression.
    pub const EVALUATED: Uses = Uses(8);
    /// The term is written out, and so are its subterms.
    pub const PRINTED: Uses = Uses(16);
    /// Code that is not in sight may build or match the term, and its subterms.
    pub const OPEN: Uses = Uses(32);
    /// Facts that were read in bulk hold the term, so its symbols were not counted.
    pub const UNCOUNTED: Uses = Uses(64);
    const INHERITED: Uses = Uses(Uses::PRINTED.0 | Uses::OPEN.0 | Uses::UNCOUNTED.0);

    pub fn has_any(self, uses: Uses) -> bool {
        self.0 & uses.0 != 0
    }
}

impl BitOr for Uses {
    type Output = Uses;

    fn bitor(self, other: Uses) -> Uses {
        Uses(self.0 | other.0)
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Uses) {
        self.0 |= other.0;
    }
}

/// A union-find forest. To unify two places also unifies their arguments under each functor.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
}

struct Node {
    parent: Place,
    size: u32,
    uses: Uses,
    fields: FxHashMap<(Symbol, u32), Place>,
}

impl Graph {
    pub fn place(&mut self) -> Place {
        let place = Place(self.nodes.len() as u32);
        let (uses, fields) = Default::default();
        self.nodes.push(Node { parent: place, size: 1, uses, fields });
        place
    }

    /// The place that stands for the class of this one.
    pub fn class(&self, mut place: Place) -> Place {
        while self.nodes[place.0 as usize].parent != place {
            place = self.nodes[place.0 as usize].parent;
        }
        place
    }

    fn node(&self, place: Place) -> &Node {
        &self.nodes[self.class(place).0 as usize]
    }

    fn node_mut(&mut self, place: Place) -> &mut Node {
        let class = self.class(place);
        &mut self.nodes[class.0 as usize]
    }

    pub fn uses(&self, place: Place) -> Uses {
        self.node(place).uses
    }

    pub fn note(&mut self, place: Place, uses: Uses) {
        self.node_mut(place).uses |= uses;
    }

    /// The place of one argument under a functor, if any term has that functor at `place`.
    pub fn known_field(&self, place: Place, functor: Symbol, index: u32) -> Option<Place> {
        self.node(place).fields.get(&(functor, index)).copied()
    }

    /// The place of one argument of the terms with this functor that stand at `place`.
    pub fn field(&mut self, place: Place, functor: Symbol, index: u32) -> Place {
        if let Some(field) = self.known_field(place, functor, index) {
            return field;
        }
        let field = self.place();
        self.node_mut(place).fields.insert((functor, index), field);
        field
    }

    pub fn unify(&mut self, one: Place, other: Place) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let (mut kept, mut merged) = (self.class(one), self.class(other));
            if kept == merged {
                continue;
            }
            if self.node(kept).size < self.node(merged).size {
                std::mem::swap(&mut kept, &mut merged);
            }
            let node = self.node_mut(merged);
            let (size, uses, mut fields) = (node.size, node.uses, std::mem::take(&mut node.fields));
            node.parent = kept;
            let node = self.node_mut(kept);
            node.size += size;
            node.uses |= uses;
            if node.fields.len() < fields.len() {
                std::mem::swap(&mut node.fields, &mut fields);
            }
            for (key, field) in fields {
                pending.push((*node.fields.entry(key).or_insert(field), field));
            }
        }
    }

    /// Copies of the places with all that lies under them, or `None` if that is more than `limit`.
    pub fn copy(&mut self, places: &[Place], limit: usize) -> Option<Vec<Place>> {
        let mut copies: FxHashMap<Place, Place> = FxHashMap::default();
        let mut pending: Vec<Place> = places.iter().map(|&place| self.class(place)).collect();
        while let Some(class) = pending.pop() {
            if copies.len() > limit {
                return None;
            } else if let Entry::Vacant(copy) = copies.entry(class) {
                copy.insert(self.place());
                pending.extend(self.node(class).fields.values().map(|&field| self.class(field)));
            }
        }
        for (&class, &copy) in &copies {
            let Node { uses, fields, .. } = self.node(class);
            let fields = fields.iter().map(|(&key, &field)| (key, copies[&self.class(field)]));
            let copied = (*uses, fields.collect());
            let node = self.node_mut(copy);
            (node.uses, node.fields) = copied;
        }
        Some(places.iter().map(|&place| copies[&self.class(place)]).collect())
    }

    /// Hands down the uses of a term that are also uses of its subterms.
    pub fn hand_down_uses(&mut self) {
        let places = (0..self.nodes.len() as u32).map(Place);
        let mut pending: Vec<Place> = places.filter(|&place| self.class(place) == place).collect();
        while let Some(place) = pending.pop() {
            let node = self.node(place);
            let inherited = Uses(node.uses.0 & Uses::INHERITED.0);
            let lacks = |&field: &Place| self.uses(field) | inherited != self.uses(field);
            for field in node.fields.values().copied().filter(lacks).collect::<Vec<_>>() {
                self.note(field, inherited);
                pending.push(field);
            }
        }
    }
}
