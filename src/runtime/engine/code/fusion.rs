//! Runs of instructions that share one handler, to spare the dispatches between them.
//!
//! They are the idioms of the code generator: passing arguments, making a frame, opening a list,
//! finishing a guard. A run needs no code of its own, since it is its instructions in line.

use std::any::TypeId;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::arithmetic::operation::{ADD, SUBTRACT};
use super::arithmetic::order::{AT_LEAST, AT_MOST, EQUAL, GREATER, LESS, UNEQUAL};
use super::arithmetic::{Compare, Compute};
use super::control::{
    Call, Commit, Cut, Execute, GetLevel, Guard, NotedExecute, Proceed, Trust, Try,
};
use super::moves::{Allocate, Load, Move, NewKeptVariable, NewVariable, Store};
use super::recall::{IsRecorded, RequireBound, RequireComparable};
use super::switch::{Field, SwitchFew, SwitchList, SwitchMany, SwitchOrder};
use super::term_tests::{HasKey, HasKind, HasRecordedType, HasType, Identical, Precedes};
use super::unify::{Get, Put, Unify, UnifyAtomic, Unpack};
use super::{End, Handler, Then, handler};
use crate::runtime::engine::memory::Reg;

/// A trie of the runs that have a handler. An edge leads from a node and an instruction to the next
/// node.
#[derive(Default)]
struct Runs {
    edges: FxHashMap<(usize, TypeId), usize>,
    /// The handler of the run that ends at each node. Node `n` is at index `n - 1`, as the root has
    /// none.
    handlers: Vec<Option<Handler>>,
}

impl Runs {
    fn add(&mut self, run: &[TypeId], handler: Handler) {
        let end = run.iter().fold(0, |node, &instruction| {
            *self.edges.entry((node, instruction)).or_insert_with(|| {
                self.handlers.push(None);
                self.handlers.len()
            })
        });
        self.handlers[end - 1] = Some(handler);
    }
}

/// The handler of the longest run that these instructions start with.
pub fn longest(instructions: impl Iterator<Item = TypeId>) -> Option<Handler> {
    static RUNS: LazyLock<Runs> = LazyLock::new(runs);
    let nodes = instructions.scan(0, |node, instruction| {
        *node = *RUNS.edges.get(&(*node, instruction))?;
        Some(*node)
    });
    nodes.filter_map(|node| RUNS.handlers[node - 1]).last()
}

macro_rules! sequence {
    () => { End };
    ($first:ty, $($rest:ty,)*) => { Then<$first, sequence!($($rest,)*)> };
}

/// Adds every run that takes one instruction from each bracket.
macro_rules! fuse {
    ($runs:ident ($($chosen:ty,)*)) => {
        $runs.add(const { &[$(TypeId::of::<$chosen>()),*] }, handler::<sequence!($($chosen,)*)>)
    };
    ($runs:ident $chosen:tt [] $($later:tt)*) => {};
    ($runs:ident ($($chosen:ty,)*) [$option:ty $(, $others:ty)*] $($later:tt)*) => {
        fuse!($runs ($($chosen,)* $option,) $($later)*);
        fuse!($runs ($($chosen,)*) [$($others),*] $($later)*);
    };
    ($runs:ident: $($brackets:tt)*) => { fuse!($runs () $($brackets)*) };
}

type Jump = Execute<false>;
type Leave = Execute<true>;
type Return = Proceed<false>;
type Finish = Proceed<true>;
type Kept = NewKeptVariable;
type Open = Unpack<true, 2>;
/// Unifies with `[Known|New]`, as the output of a list recursion does.
type Extend = Get<true, 2, 2>;
type Deep = HasType<false>;
type Known = IsRecorded<1>;
type Add = Compute<ADD>;
type Subtract = Compute<SUBTRACT>;

fn runs() -> Runs {
    let mut runs = Runs::default();
    // Debug builds dispatch through a loop anyway, and are spared the time to compile these.
    if cfg!(debug_assertions) {
        return runs;
    }

    // Arguments.
    fuse!(runs: [Move<1>, Move<2>, Move<3>, Move<4>] [Jump, Leave, Call]);
    fuse!(runs: [Load<1>, Load<2>, Load<3>, Load<4>] [Leave, Call]);
    fuse!(runs: [Move<1>, Move<2>] [Load<1>, Load<2>, Load<3>] [Leave, Call]);
    fuse!(runs: [Move<1>, Move<2>, Move<3>, Load<1>, Load<2>, Load<3>, Kept] [Kept] [Call]);
    fuse!(runs: [Kept, NewVariable] [Call]);
    fuse!(runs: [Move<1>, Move<2>, Move<3>, Move<4>] [NotedExecute<false>]);
    fuse!(runs: [Load<1>, Load<2>, Load<3>, Load<4>] [NotedExecute<true>]);
    fuse!(runs: [Move<4>] [Move<1>, Move<2>, Move<3>]);
    fuse!(runs: [Load<4>] [Load<1>, Load<2>, Load<3>]);

    // Frames.
    fuse!(runs: [Allocate] [Store<1>, Store<2>, Store<3>, Store<4>, Call]);
    fuse!(runs: [Allocate] [Store<1>, Store<2>, Store<3>, Store<4>] [Call, Move<1>, Move<2>]);
    fuse!(runs: [Allocate] [Store<1>, Store<2>, Store<3>, Store<4>] [Kept] [Call]);
    fuse!(runs: [Allocate] [Store<4>] [Store<1>, Store<2>, Store<3>, Store<4>]);
    fuse!(runs: [Load<1>] [Cut, Load<1>, Add, Subtract, Unify]);
    fuse!(runs: [Cut, Commit] [Return, Finish, Jump, Allocate, Move<1>, Move<2>]);

    // Selection.
    fuse!(runs: [Field] [SwitchOrder, SwitchList, SwitchFew<1>, SwitchFew<2>, SwitchFew<3>]);
    fuse!(runs: [Field] [SwitchFew<4>, SwitchMany]);
    fuse!(runs: [Field] [Field] [SwitchOrder]);
    fuse!(runs: [Open, Unpack<false, 1>, Unpack<false, 2>, Unpack<false, 3>]
        [Jump, Allocate, Guard, Open, Add, Subtract]);
    fuse!(runs: [Unpack<false, 4>, Unpack<false, 5>] [Jump, Allocate]);

    // Checks.
    fuse!(runs: [HasKey<1>, HasKey<2>, HasKey<3>, HasKey<4>, HasKind, Deep]
        [Jump, Allocate, Finish, HasKind, HasKey<2>]);
    fuse!(runs: [HasKind] [HasKey<1>, HasKey<2>, HasKey<3>, HasKey<4>] [Jump]);
    fuse!(runs: [HasKey<2>, HasKey<3>, HasKey<4>, HasKind] [Allocate] [Store<1>, Store<2>] [Call]);
    fuse!(runs: [Load<1>] [HasKind, Deep] [Finish]);
    fuse!(runs: [HasKind] [Deep]);

    // Remembered properties.
    fuse!(runs: [Known, HasRecordedType] [Jump, Allocate, Known]);
    fuse!(runs: [HasKind, HasKey<2>, HasKey<3>, Load<1>] [Known, HasRecordedType]);
    fuse!(runs: [HasKind, HasKey<2>, HasKey<3>, Known] [Known] [Jump]);
    fuse!(runs: [Known] [Allocate] [Store<1>, Store<2>] [Call]);
    fuse!(runs: [RequireBound] [HasKind, RequireBound, Identical<true>, Identical<false>, Get<true, 2, 0>]);
    fuse!(runs: [RequireComparable] [Precedes<LESS>, Precedes<AT_MOST>, Identical<true>]);
    fuse!(runs: [Open, Unpack<false, 3>, Unpack<false, 4>, Unpack<false, 5>]
        [RequireBound, RequireComparable, GetLevel, Compare<LESS>, Compare<GREATER>]);
    fuse!(runs: [Compare<LESS>, Compare<GREATER>] [Compare<LESS>, Compare<GREATER>]);
    fuse!(runs: [GetLevel] [Allocate] [Store<2>, Store<3>, Store<4>] [Move<1>, Move<2>, Move<3>, Kept] [Call]);
    fuse!(runs: [GetLevel] [Allocate] [Store<4>] [Store<1>, Store<2>, Store<3>, Store<4>]);
    fuse!(runs: [GetLevel] [Allocate] [Store<2>, Store<3>, Store<4>]);

    // Lists and results.
    fuse!(runs: [Open] [Extend]);
    fuse!(runs: [Open] [Extend, Put<true, 2, 0>, Move<1>, Move<2>] [Jump]);
    fuse!(runs: [Extend, Put<true, 2, 0>] [Jump, Move<1>, Move<2>, Allocate]);
    fuse!(runs: [Guard] [Unify, UnifyAtomic, Extend]);
    fuse!(runs: [Unify, UnifyAtomic] [Return, Finish, Commit, Unify, UnifyAtomic]);
    fuse!(runs: [Get<true, 2, 0>, Extend, Get<false, 1, 0>, Get<false, 2, 0>, Get<false, 3, 0>]
        [Return, Finish]);

    // Arithmetic.
    fuse!(runs: [Add, Subtract] [Jump, Leave, Allocate, Move<1>, Move<2>, Load<1>, Load<2>, Unify]);
    fuse!(runs: [Add, Subtract] [Add, Subtract, Compare<LESS>, Compare<AT_MOST>, Compare<EQUAL>]);
    fuse!(runs: [Add, Subtract] [Compare<UNEQUAL>, Compare<AT_LEAST>, Compare<GREATER>]);

    // Choice points.
    fuse!(runs: [GetLevel] [Try<[Reg; 1]>, Try<[Reg; 2]>, Try<[Reg; 3]>, Try<[Reg; 4]>, Allocate]);
    fuse!(runs: [Try<[Reg; 1]>, Try<[Reg; 2]>, Try<[Reg; 3]>, Try<[Reg; 4]>]
        [Open, UnifyAtomic, Allocate]);
    fuse!(runs: [Trust<[Reg; 1]>, Trust<[Reg; 2]>, Trust<[Reg; 3]>, Trust<[Reg; 4]>] [Open, Jump]);
    fuse!(runs: [Trust<[Reg; 1]>] [Try<[Reg; 1]>]);
    fuse!(runs: [Trust<[Reg; 2]>] [Try<[Reg; 2]>]);
    fuse!(runs: [Trust<[Reg; 3]>] [Try<[Reg; 3]>]);
    fuse!(runs: [Trust<[Reg; 4]>] [Try<[Reg; 4]>]);
    runs
}
