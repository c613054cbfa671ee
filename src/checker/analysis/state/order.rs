//! What comparisons have shown of the order of two ground terms. On integers the standard order
//! is that of arithmetic, so one record serves both. The values of integer expressions have their own.

use super::{AbstractState, CellId, Interval, TermShape};

/// The results that comparing one term with another may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Orders {
    pub const ALL: Orders = Orders { less: true, equal: true, greater: true };
    pub const EQUAL: Orders = Orders { less: false, equal: true, greater: false };

    pub fn meet(self, other: Orders) -> Orders {
        Orders {
            less: self.less && other.less,
            equal: self.equal && other.equal,
            greater: self.greater && other.greater,
        }
    }

    pub fn is_empty(self) -> bool {
        !(self.less || self.equal || self.greater)
    }

    /// The interval of `A - B`, for integers `A` and `B` in one of these orders.
    pub fn difference(self) -> Interval {
        let low = if self.less { i64::MIN } else { i64::from(!self.equal) };
        Interval::new(low, if self.greater { i64::MAX } else { -i64::from(!self.equal) })
    }

    fn mirrored(self) -> Orders {
        Orders { less: self.greater, greater: self.less, ..self }
    }
}

impl AbstractState {
    pub fn orders(&self, left: CellId, right: CellId) -> Orders {
        let (left, right) = (self.find(left), self.find(right));
        let unknown = if left == right { Orders::EQUAL } else { Orders::ALL };
        self.orders.iter().fold(unknown, |all, &(a, b, known)| match (self.find(a), self.find(b)) {
            pair if pair == (left, right) => all.meet(known),
            pair if pair == (right, left) => all.meet(known.mirrored()),
            _ => all,
        })
    }

    /// Records that the two terms are in one of these orders. Returns false if that contradicts
    /// what is known.
    pub fn learn_order(&mut self, left: CellId, right: CellId, orders: Orders) -> bool {
        /// The list is kept short because each look-up reads all of it.
        const MAX_REMEMBERED: usize = 32;
        let orders = orders.meet(self.orders(left, right));
        if self.orders.len() == MAX_REMEMBERED {
            self.orders.remove(0);
        }
        self.orders.push((left, right, orders));
        !orders.is_empty()
    }

    /// Records that two expressions have integer values, which are in one of these orders.
    pub fn learn_value_order(&mut self, left: CellId, right: CellId, orders: Orders) {
        /// The list is kept short because it keeps its expressions' cells alive.
        const MAX_REMEMBERED: usize = 16;
        if self.value_orders.len() == MAX_REMEMBERED {
            self.value_orders.remove(0);
        }
        self.value_orders.push((left, right, orders));
    }

    /// The latest expression that was found to have the leaf as its value.
    pub fn definition(&self, leaf: CellId) -> Option<CellId> {
        let defines = |&&(left, _, orders): &&(CellId, CellId, Orders)| {
            orders == Orders::EQUAL && self.find(left) == self.find(leaf)
        };
        self.value_orders.iter().rfind(defines).map(|&(_, right, _)| right)
    }

    /// What is known of the order of values, apart from definitions. Of a pair that is not known to
    /// be two integers, that says nothing.
    pub fn comparisons(&self) -> impl Iterator<Item = (CellId, CellId, Orders)> {
        let is_leaf = |cell: CellId| matches!(self.shape(cell), TermShape::Leaf(..));
        // In the standard order `1+2` is not 3, so only two leaves compare there as their values do.
        let plain = self.orders.iter().filter(move |it| is_leaf(it.0) && is_leaf(it.1));
        let others = self.value_orders.iter();
        plain.chain(others.filter(move |it| it.2 != Orders::EQUAL || !is_leaf(it.0))).copied()
    }
}
