//! The table of operators.

use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum OpType {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

const PREFIX: usize = 0;
const INFIX: usize = 1;
const POSTFIX: usize = 2;

impl OpType {
    pub fn parse(text: &str) -> Option<OpType> {
        use OpType::*;
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|kind| kind.as_str() == text)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            OpType::Fx => "fx",
            OpType::Fy => "fy",
            OpType::Xfx => "xfx",
            OpType::Xfy => "xfy",
            OpType::Yfx => "yfx",
            OpType::Xf => "xf",
            OpType::Yf => "yf",
        }
    }

    fn slot(self) -> usize {
        match self {
            OpType::Fx | OpType::Fy => PREFIX,
            OpType::Xfx | OpType::Xfy | OpType::Yfx => INFIX,
            OpType::Xf | OpType::Yf => POSTFIX,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Op {
    pub priority: u16,
    pub kind: OpType,
    /// Whether this is a standard operator that Ciao lacks. It is accepted in input, but terms are
    /// written without it, as on Ciao, until a program declares it.
    input_only: bool,
}

impl Op {
    pub(super) fn is_prefix(self) -> bool {
        self.kind.slot() == PREFIX
    }

    pub(super) fn is_postfix(self) -> bool {
        self.kind.slot() == POSTFIX
    }

    /// The highest priority of its left operand.
    pub(super) fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Yfx | OpType::Yf))
    }

    /// The highest priority of its right operand.
    pub(super) fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Xfy | OpType::Fy))
    }
}

/// The prefix, infix and postfix definitions of one name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Roles([Option<Op>; 3]);

impl Roles {
    pub fn prefix(self) -> Option<Op> {
        self.0[PREFIX]
    }

    pub fn infix(self) -> Option<Op> {
        self.0[INFIX]
    }

    pub fn postfix(self) -> Option<Op> {
        self.0[POSTFIX]
    }

    pub fn is_operator(self) -> bool {
        self != Roles::default()
    }

    /// The definitions without those that are accepted only in input.
    pub fn for_writing(self) -> Roles {
        Roles(self.0.map(|op| op.filter(|op| !op.input_only)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpError {
    Priority,
    Comma,
    Bar,
}

impl fmt::Display for OpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            OpError::Priority => "the priority of an operator lies between 0 and 1200",
            OpError::Comma => "the comma operator cannot be changed",
            OpError::Bar => "`|` can only be an infix operator, of priority 1001 or more",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operators(FxHashMap<&'static str, Roles>);

/// Rows of a priority, a type and the names that have them.
type Rows = &'static [(u16, OpType, &'static str)];

const CIAO: Rows = &[
    (1200, OpType::Xfx, ":-"),
    (1200, OpType::Fx, ":- ?-"),
    (1150, OpType::Fx, "multifile meta_predicate discontiguous"),
    (1100, OpType::Xfy, ";"),
    (1050, OpType::Xfy, "->"),
    (1000, OpType::Xfy, ","),
    (900, OpType::Fy, "\\+"),
    (700, OpType::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < =< > >="),
    (550, OpType::Xfx, ":"),
    (500, OpType::Yfx, "+ - /\\ \\/ #"),
    (500, OpType::Fy, "++ --"),
    (400, OpType::Yfx, "* / // rem mod << >>"),
    (200, OpType::Fy, "+ - \\"),
    (200, OpType::Xfx, "**"),
    (200, OpType::Xfy, "^"),
];

const INPUT_ONLY: Rows = &[
    (1200, OpType::Xfx, "-->"),
    (1150, OpType::Fx, "dynamic initialization"),
    (1105, OpType::Xfy, "|"),
    (500, OpType::Yfx, "xor"),
    (400, OpType::Yfx, "div"),
];

const SWI: Rows = &[
    (1200, OpType::Xfx, ":- --> =>"),
    (1200, OpType::Fx, ":- ?-"),
    (1150, OpType::Fx, "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, OpType::Fx, "multifile public table thread_initialization thread_local volatile"),
    (1105, OpType::Xfy, "|"),
    (1100, OpType::Xfy, ";"),
    (1050, OpType::Xfy, "-> *->"),
    (1000, OpType::Xfy, ","),
    (900, OpType::Fy, "\\+"),
    (800, OpType::Xfx, ":="),
    (700, OpType::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < =< > >="),
    (700, OpType::Xfx, "=@= \\=@= :< >:< as"),
    (600, OpType::Xfy, ":"),
    (500, OpType::Yfx, "+ - /\\ \\/"),
    (400, OpType::Yfx, "* / // rem mod << >> div rdiv xor"),
    (200, OpType::Fy, "+ - \\"),
    (200, OpType::Xfx, "**"),
    (200, OpType::Xfy, "^"),
    (100, OpType::Yfx, "."),
    (1, OpType::Fx, "$"),
];

impl Default for Operators {
    fn default() -> Operators {
        Operators::standard().clone()
    }
}

impl Operators {
    /// The initial table: Ciao's operators, and for input only, those that other systems add.
    pub fn standard() -> &'static Operators {
        static STANDARD: LazyLock<Operators> =
            LazyLock::new(|| Operators::from_rows(CIAO, INPUT_ONLY));
        &STANDARD
    }

    /// The table with which SWI-Prolog starts.
    pub fn swi() -> &'static Operators {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| Operators::from_rows(SWI, &[]));
        &TABLE
    }

    fn from_rows(declared: Rows, input_only: Rows) -> Operators {
        let mut table = FxHashMap::<_, Roles>::default();
        for (rows, input_only) in [(declared, false), (input_only, true)] {
            for &(priority, kind, names) in rows {
                for name in names.split(' ') {
                    table.entry(name).or_default().0[kind.slot()] =
                        Some(Op { priority, kind, input_only });
                }
            }
        }
        Operators(table)
    }

    /// Makes the changes here that have led from the standard table to `changed`.
    pub fn repeat_changes(&mut self, changed: &Operators) {
        for (&name, roles) in &changed.0 {
            let standard = Operators::standard().roles(name);
            for slot in (0..roles.0.len()).filter(|&slot| roles.0[slot] != standard.0[slot]) {
                self.0.entry(name).or_default().0[slot] = roles.0[slot];
            }
        }
    }

    /// Defines an operator as `op/3` does. Priority 0 removes it.
    pub fn define(&mut self, priority: u16, kind: OpType, name: &str) -> Result<(), OpError> {
        let mut roles = self.roles(name).for_writing();
        let op = (priority > 0).then_some(Op { priority, kind, input_only: false });
        if priority > 1200 {
            return Err(OpError::Priority);
        } else if name == "," {
            return Err(OpError::Comma);
        } else if name == "|" && op.is_some() && (kind.slot() != INFIX || priority <= 1000) {
            return Err(OpError::Bar);
        }
        roles.0[kind.slot()] = op;
        self.0.insert(Name::new(name).as_str(), roles);
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.roles(name).is_operator()
    }

    /// Whether the name is both an infix and a postfix operator, which Ciao allows and ISO does
    /// not.
    pub fn is_infix_and_postfix(&self, name: &str) -> bool {
        let roles = self.roles(name);
        roles.infix().is_some() && roles.postfix().is_some()
    }

    pub fn prefix(&self, name: &str) -> Option<Op> {
        self.roles(name).prefix()
    }

    pub fn infix(&self, name: &str) -> Option<Op> {
        self.roles(name).infix()
    }

    /// The operators that `current_op/3` reports: prefix, infix, then postfix.
    pub fn declared(&self) -> Vec<(&'static str, Op)> {
        let mut all = Vec::new();
        for (&name, roles) in &self.0 {
            all.extend(roles.for_writing().0.into_iter().flatten().map(|op| (name, op)));
        }
        all.sort_by_key(|&(name, op)| (op.kind.slot(), std::cmp::Reverse(op.priority), name));
        all
    }

    pub(super) fn roles(&self, name: &str) -> Roles {
        self.0.get(name).copied().unwrap_or_default()
    }
}
