//! Linear forms over integers, such as `2*A - B + 1`.

use smallvec::SmallVec;

/// An integer whose value is not known, by its index in one system of inequalities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unknown(pub(super) usize);

/// A sum of multiples of unknowns, and a constant. An operation gives `None` if it overflows.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear {
    /// Each unknown with its coefficient, sorted by unknown. No coefficient is zero.
    pub(super) terms: SmallVec<[(Unknown, i32); 4]>,
    pub(super) constant: i32,
}

impl Linear {
    pub fn constant(value: i32) -> Linear {
        Linear { terms: SmallVec::new(), constant: value }
    }

    pub(super) fn of(unknown: Unknown) -> Linear {
        Linear { terms: SmallVec::from_elem((unknown, 1), 1), constant: 0 }
    }

    pub(super) fn as_constant(&self) -> Option<i32> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(super) fn coefficient(&self, unknown: Unknown) -> i32 {
        self.terms.iter().find(|term| term.0 == unknown).map_or(0, |term| term.1)
    }

    /// The form `self + factor * other`.
    pub(super) fn plus_multiple(&self, factor: i32, other: &Linear) -> Option<Linear> {
        let mut sum = self.plus(other.constant.checked_mul(factor)?)?;
        for &(unknown, coefficient) in &other.terms {
            let added = coefficient.checked_mul(factor)?;
            match sum.terms.binary_search_by_key(&unknown, |term| term.0) {
                Ok(at) => sum.terms[at].1 = sum.terms[at].1.checked_add(added)?,
                Err(at) => sum.terms.insert(at, (unknown, added)),
            }
        }
        sum.terms.retain(|term| term.1 != 0);
        Some(sum)
    }

    pub fn minus(&self, other: &Linear) -> Option<Linear> {
        self.plus_multiple(-1, other)
    }

    pub(super) fn times(&self, factor: i32) -> Option<Linear> {
        Linear::default().plus_multiple(factor, self)
    }

    pub(super) fn plus(&self, constant: i32) -> Option<Linear> {
        Some(Linear { terms: self.terms.clone(), constant: self.constant.checked_add(constant)? })
    }
}
