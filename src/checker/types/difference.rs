//! What one type admits and another does not, at the innermost place where they differ.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Coverage, FunctorId, TypeId, Types};

/// The most misfits that are looked for in one type.
const MAX_MISFITS: usize = 16;

/// Terms that a type admits at a place where the expected type does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Misfit {
    /// The terms: those of one functor, or of some kinds.
    pub found: TypeId,
    pub expected: TypeId,
    /// The functor and the position of the argument that holds them. `None` for the whole term.
    pub within: Option<(FunctorId, usize)>,
}

impl Types {
    /// The misfits of `found`, the outermost first. Each functor is named once.
    pub fn misfits(&mut self, found: TypeId, expected: TypeId) -> Vec<Misfit> {
        let mut misfits = Vec::new();
        let (mut compared, mut named) = (FxHashSet::default(), FxHashSet::default());
        let mut todo = VecDeque::from([Misfit { found, expected, within: None }]);
        while let Some(pair @ Misfit { found, expected, .. }) = todo.pop_front()
            && misfits.len() < MAX_MISFITS
        {
            if !compared.insert((found, expected)) || self.is_subtype(found, expected) {
                continue;
            }
            let (small, large) = (self.node(found), self.node(expected));
            if !large.kinds.contains(small.kinds) {
                misfits.push(Misfit { found: self.of_kinds(small.kinds), ..pair });
            }
            for rule in small.rules.iter() {
                let alone = self.of_rule(rule.functor, &rule.args);
                if self.is_subtype(alone, expected) {
                    continue;
                }
                let alternatives = large.rules_for(rule.functor);
                let args: Vec<TypeId> = match self.cover(large.kinds, rule.functor) {
                    Coverage::Ground => vec![TypeId::GROUND; rule.args.len()],
                    _ => (0..rule.args.len())
                        .map(|at| {
                            self.union_all(&Vec::from_iter(
                                alternatives.iter().map(|it| it.args[at]),
                            ))
                        })
                        .collect(),
                };
                let is_lacking = args.contains(&TypeId::EMPTY);
                if is_lacking || rule.args.iter().zip(&args).all(|(&a, &b)| self.is_subtype(a, b)) {
                    misfits.extend(
                        named.insert(rule.functor).then_some(Misfit { found: alone, ..pair }),
                    );
                    continue;
                }
                for (position, (&found, expected)) in rule.args.iter().zip(args).enumerate() {
                    todo.push_back(Misfit {
                        found,
                        expected,
                        within: Some((rule.functor, position)),
                    });
                }
            }
        }
        misfits.truncate(MAX_MISFITS);
        // A wrong functor says more than a term of which too little is known.
        misfits.sort_by_key(|misfit| self.lacking_functor(misfit).is_none());
        misfits
    }

    /// The misfit's functor, if the expected type has no term with it. Otherwise the misfit is of
    /// some kinds, or has arguments that fit one by one but not together.
    pub fn lacking_functor(&self, misfit: &Misfit) -> Option<FunctorId> {
        let functor = self.rules(misfit.found).first()?.functor;
        self.node(misfit.expected).rules_for(functor).is_empty().then_some(functor)
    }
}
