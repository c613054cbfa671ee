//! The computation properties that can be violated at run time.

use super::CompProperty;
use crate::base::ir::Term;

/// A property of an assertion's `+` field that can be checked at run time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Computation {
    Det,
    Semidet,
    Multi,
    NotFails,
    Fails,
    NonDet,
    NoChoicePoints,
    LeavesChoicePoints,
    Exception(Option<Term>),
    NoException(Option<Term>),
    Signal(Option<Term>),
    NoSignal(Option<Term>),
    /// The codes that the goal writes to the current output, up to its first solution or its
    /// failure.
    Output(Term),
    SolutionCount(Term),
    /// The arguments of each solution, in order.
    Solutions(Vec<Box<[Term]>>),
}

impl Computation {
    pub fn of(written: &CompProperty) -> Option<Computation> {
        let args = &written.args[..];
        Some(match (written.name.as_str(), args) {
            ("det", []) => Computation::Det,
            ("semidet" | "is_det", []) => Computation::Semidet,
            ("multi", []) => Computation::Multi,
            ("not_fails", []) => Computation::NotFails,
            ("fails", []) => Computation::Fails,
            ("non_det", []) => Computation::NonDet,
            ("no_choicepoints", []) => Computation::NoChoicePoints,
            ("leaves_choicepoints", []) => Computation::LeavesChoicePoints,
            ("exception", [] | [_]) => Computation::Exception(args.first().cloned()),
            ("no_exception", [] | [_]) => Computation::NoException(args.first().cloned()),
            ("signal", [] | [_]) => Computation::Signal(args.first().cloned()),
            ("no_signal", [] | [_]) => Computation::NoSignal(args.first().cloned()),
            ("user_output", [text]) => Computation::Output(text.clone()),
            ("num_solutions", [count]) => Computation::SolutionCount(count.clone()),
            ("solutions", [heads]) => {
                let args = |head: &Term| match head {
                    Term::App(_, args) => Some(args.clone()),
                    _ => None,
                };
                Computation::Solutions(match heads {
                    Term::List(heads, _) => heads.iter().map(args).collect::<Option<_>>()?,
                    _ => (*heads == Term::nil()).then(Vec::new)?,
                })
            }
            _ => return None,
        })
    }
}
