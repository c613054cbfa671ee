//! What is known of a built-in without running it. Proofs rest on this: claim only what always holds.

use crate::base::ir::MetaArg;

#[derive(Debug)]
pub struct Signature {
    pub name: &'static str,
    pub args: &'static [Arg],
    pub scope: Scope,
    pub effect: Effect,
    pub solutions: Solutions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// In every module: ISO, and Ciao's prelude.
    Everywhere,
    /// In the standard library, which may export it.
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// None, and a call that succeeded binding nothing does so on every instance of its arguments.
    Logical,
    /// None, but the answer may change as its arguments are bound: `var/1`, `\==/2`, `@</2`.
    Test,
    /// Reads or changes the database, a stream, a flag or the system.
    State,
    /// May run goals or hand control to code that its arguments do not name.
    Control,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solutions {
    /// Throws or halts.
    Never,
    /// Exactly one, or an error.
    One,
    AtMostOne,
    Many,
}

#[derive(Debug)]
pub struct Arg {
    /// A call with anything else here always raises an error.
    pub requires: Shape,
    /// What it is after every success.
    pub yields: Shape,
    pub role: Role,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Role {
    /// Never bound and never kept. Printing it and naming it in an error count as reading.
    Read,
    /// May be unified with a new public term, which holds no part of another argument.
    Bind,
    /// May be unified with terms that hold parts, or copies of parts, of the other `Share` arguments.
    Share,
    /// It or a copy is kept where other calls can get it, or it is unified with such a term.
    Store,
    /// Arrives as a closure.
    Meta(MetaArg),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Any,
    Nonvar,
    Ground,
    Atom,
    Atomic,
    Number,
    Integer,
    Natural,
    Float,
    Compound,
    Callable,
    /// A number, or an expression without variables.
    Evaluable,
    /// A proper list.
    List,
    /// A proper list of natural numbers.
    Codes,
    /// A proper list of atoms.
    Atoms,
}
