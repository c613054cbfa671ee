//! The modes in which a built-in is more deterministic than its signature says.

use super::Interpreter;
use crate::checker::analysis::state::{AbstractState, CellId, TermShape};
use crate::runtime::Signature;
use crate::runtime::Solutions::{self, AtMostOne, One};

/// Each built-in with a mode and its number of solutions in that mode. `+` is ground, `-` is
/// unbound and `?` is anything. The first mode that fits counts.
const MODES: &[(&str, &str, Solutions)] = &[
    ("atom_length", "+-", One),
    ("atom_codes", "+-", One),
    ("atom_codes", "-+", One),
    ("atom_chars", "+-", One),
    ("atom_chars", "-+", One),
    ("char_code", "+-", One),
    ("char_code", "-+", One),
    ("number_codes", "+-", One),
    ("number_chars", "+-", One),
    ("name", "+-", One),
    ("name", "-+", One),
    ("succ", "+-", One),
    ("atom_concat", "++-", One),
    ("atom_concat", "++?", AtMostOne),
    ("atom_concat", "+?+", AtMostOne),
    ("atom_concat", "?++", AtMostOne),
    ("sub_atom", "+++??", AtMostOne),
    ("sub_atom", "++?+?", AtMostOne),
    ("sub_atom", "+?++?", AtMostOne),
    ("length", "?+", AtMostOne),
];

impl Interpreter<'_, '_> {
    pub(super) fn solutions(
        &mut self,
        state: &AbstractState,
        signature: &Signature,
        args: &[CellId],
    ) -> Solutions {
        let mut fits = |mode: &str| {
            mode.len() == args.len()
                && mode.chars().zip(args).all(|(sign, &arg)| match sign {
                    '+' => self.is_ground(state, arg),
                    '-' => matches!(state.shape(arg), TermShape::Free(_)),
                    _ => true,
                })
        };
        let known = MODES.iter().find(|(name, mode, _)| *name == signature.name && fits(mode));
        known.map_or(signature.solutions, |&(_, _, solutions)| solutions)
    }
}
