//! What is known of a built-in without running it. Proofs rest on this: claim only what always
//! holds.

use crate::base::ir::MetaArg;

/// What the analysis may assume of a built-in.
#[derive(Debug)]
pub struct Signature {
    pub name: &'static str,
    pub args: &'static [Arg],
    pub scope: BuiltinScope,
    pub effect: Effect,
    pub solutions: Solutions,
}

/// Where a built-in is visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinScope {
    /// Visible in every module: the ISO built-ins and Ciao's prelude.
    Everywhere,
    /// Visible in the standard library, which may export it.
    Library,
}

/// What a built-in can do besides binding its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// No side effect, and a call that succeeds without binding anything also does so on every
    /// instance of its arguments: `atom/1`, `==/2`.
    Logical,
    /// No side effect, but the answer may change as the arguments are bound: `var/1`, `\==/2`,
    /// `@</2`.
    Test,
    /// Reads or changes the database, a stream, a flag or the system.
    State,
    /// May run goals or hand control to code that its arguments do not name.
    Control,
}

/// How many solutions a call of a built-in can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solutions {
    /// The call always throws or halts.
    Never,
    /// The call has exactly one solution, or raises an error.
    One,
    AtMostOne,
    Many,
}

/// What is known of one argument of a built-in.
#[derive(Debug)]
pub struct Arg {
    /// The shape that the argument must have. A call with any other term here always raises an
    /// error.
    pub requires: Shape,
    /// The shape that the argument has after every success.
    pub yields: Shape,
    pub role: Role,
}

/// What a built-in can do with an argument. The analysis follows hidden terms by it.
#[derive(Debug, PartialEq, Eq)]
pub enum Role {
    /// The argument is never bound and never kept. Printing it and naming it in an error count as
    /// reading.
    Read,
    /// The argument may be unified with a new public term, which holds no part of another argument.
    Bind,
    /// The argument may be unified with terms that hold parts, or copies of parts, of the other
    /// `Share` arguments.
    Share,
    /// The argument or a copy of it is kept where other calls can get it, or the argument is
    /// unified with a term that is kept so.
    Store,
    /// The argument is a meta-argument, and arrives as a closure.
    Meta(MetaArg),
}

/// A set of terms: the coarse types in which signatures are written.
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
