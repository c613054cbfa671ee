//! What comparisons have shown of the order of two ground terms. On integers the standard order
//! is that of arithmetic, so one record serves both.

use super::{AbstractState, CellId};

/// The results that comparing one term with another may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Orders {
    const ALL: Orders = Orders { less: true, equal: true, greater: true };
    const EQUAL: Orders = Orders { less: false, equal: true, greater: false };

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
}
