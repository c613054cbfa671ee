//! Automata in the form that checks run, and the marks that remember them.

use rustc_hash::FxHashMap;

use super::shortcuts::{ArgumentCheck, Shortcut};
use crate::base::ir::{Automaton, AutomatonState, Kinds, Memoization, StateId};
use crate::base::{Reached, reach};
use crate::runtime::engine::code::control::Jump;
use crate::runtime::engine::code::term_tests::{HasKey, HasKind, HasRecordedType, HasType};
use crate::runtime::engine::code::{Arena, Assembler, Label, with_array};
use crate::runtime::engine::memo::{Memo, Table};
use crate::runtime::engine::memory::{Reg, Registers};
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::{Cell, Machine};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

pub struct Type {
    pub kinds: Kinds,
    /// The floats and large integers that are in the type.
    pub boxed: Vec<Cell>,
    /// The cases, ordered by key.
    pub cases: Vec<Case>,
    has_marks: bool,
}

/// The transitions of one symbol.
pub struct Case {
    pub key: Cell,
    /// The bit that says that a node is in this type, or zero.
    pub mark: u8,
    /// The table of the nodes that are in this type, if they are worth remembering and have no mark.
    pub table: Option<Table>,
    /// For each alternative, the words of the term to check, the cheap ones first. There is no
    /// alternative if every term with this key is in the type.
    pub alternatives: Vec<Alternative>,
}

type Alternative = Box<[(u32, TypeId)]>;

#[derive(Default)]
pub struct Types {
    all: Vec<Type>,
    /// The shortcut of each type.
    shortcuts: Vec<Shortcut>,
    /// Where the states of each module's automaton start.
    first: FxHashMap<ModuleIndex, u32>,
    /// For a hidden functor, the type that each of its bits stands for.
    marks: FxHashMap<Cell, Vec<Vec<u64>>>,
    /// The table of each recursive type, by its structure.
    tables: FxHashMap<Vec<u64>, Option<Table>>,
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    #[inline(always)]
    fn index(&self, id: TypeId) -> &Type {
        &self.all[id.0 as usize]
    }
}

impl Type {
    /// Whether the outermost symbol of a term always decides if it is in the type.
    fn is_flat(&self) -> bool {
        (self.kinds.contains(Kinds::COMPOUND) || !self.kinds.intersects(Kinds::COMPOUND))
            && self.cases.iter().all(|case| case.alternatives.is_empty())
    }
}

impl Case {
    fn arguments(&self) -> impl Iterator<Item = TypeId> {
        self.alternatives.iter().flatten().map(|&(_, id)| id)
    }
}

impl Types {
    /// Makes the shortcuts of the types that have none yet.
    fn add_shortcuts(&mut self, arena: &mut Arena) {
        let first = self.shortcuts.len();
        for (index, wanted) in self.all.iter().enumerate().skip(first) {
            self.shortcuts.push(Shortcut::new(arena, TypeId(index as u32), wanted));
        }
        for (wanted, shortcut) in self.all.iter().zip(&self.shortcuts).skip(first) {
            for case in &wanted.cases {
                // A ground term may be in the type whatever the case says of its arguments.
                let only = match &case.alternatives[..] {
                    [only] if !wanted.kinds.intersects(Kinds::COMPOUND) => &only[..],
                    _ => &[],
                };
                let argument = |&(word, TypeId(id)): &(u32, TypeId)| ArgumentCheck {
                    word,
                    wanted: self.shortcuts[id as usize],
                };
                shortcut.fill(case, arena.slice(&only.iter().map(argument).collect::<Vec<_>>()));
            }
        }
    }

    fn reachable(&self, root: TypeId) -> Reached<TypeId> {
        reach([root], |id| self[id].cases.iter().flat_map(Case::arguments))
    }

    /// An encoding of a type. It is equal for two types whose automata differ only in the numbers
    /// of their states.
    fn structure(&self, root: TypeId) -> Vec<u64> {
        let reachable = self.reachable(root);
        let mut words = Vec::new();
        for found in reachable.iter().map(|&id| &self[id]) {
            let classes = [Kinds::NATURAL, Kinds::NEGATIVE, Kinds::FLOAT, Kinds::ATOM];
            let classes = classes.into_iter().chain([
                Kinds::GROUND_COMPOUND,
                Kinds::COMPOUND,
                Kinds::VARIABLE,
            ]);
            words.push(
                classes.fold(0, |bits, class| bits << 1 | u64::from(found.kinds.contains(class))),
            );
            words.extend([found.boxed.len() as u64, found.cases.len() as u64]);
            words.extend(found.boxed.iter().flat_map(|number| number.blob()));
            for case in &found.cases {
                words.extend([case.key.bits(), case.alternatives.len() as u64]);
                for alternative in &case.alternatives {
                    words.push(alternative.len() as u64);
                    let position = |id| reachable.get_index_of(id).expect("it is reachable") as u64;
                    words.extend(
                        alternative.iter().flat_map(|(word, id)| [u64::from(*word), position(id)]),
                    );
                }
            }
        }
        words
    }

    /// Finds a way to remember each case below `root` that is worth it: a bit for a hidden functor
    /// while bits last, and else a table if the type is recursive.
    fn assign_marks(&mut self, root: TypeId, memo: &mut Memo, registers: &mut Registers) {
        for id in self.reachable(root) {
            if std::mem::replace(&mut self.all[id.0 as usize].has_marks, true) {
                continue;
            }
            for index in 0..self[id].cases.len() {
                let case = &self[id].cases[index];
                if case.arguments().all(|argument| self[argument].is_flat())
                    || !case.key.is_hidden_symbol()
                {
                    continue;
                }
                let (key, structure) = (case.key, self.structure(id));
                let taken = self.marks.entry(key).or_default();
                let bit = taken.iter().position(|known| *known == structure).unwrap_or(taken.len());
                if bit < u8::BITS as usize {
                    taken.extend((bit == taken.len()).then_some(structure));
                    self.all[id.0 as usize].cases[index].mark = 1 << bit;
                    self.shortcuts[id.0 as usize].add_mark(&self[id].cases[index]);
                }
            }
            self.assign_table(id, memo, registers);
        }
    }

    fn assign_table(&mut self, id: TypeId, memo: &mut Memo, registers: &mut Registers) {
        let is_wanted =
            |case: &&Case| case.mark == 0 && case.arguments().any(|it| !self[it].is_flat());
        let wanted: Vec<&Case> = self[id].cases.iter().filter(is_wanted).collect();
        let below = reach(wanted.iter().flat_map(|case| case.arguments()), |id| {
            self[id].cases.iter().flat_map(Case::arguments)
        });
        if !below.contains(&id) {
            return;
        }
        let keys: Vec<Cell> = wanted.iter().map(|case| case.key).collect();
        let cells = keys.iter().map(|&key| key.arity() + usize::from(key != Cell::CONS));
        let new = || memo.new_table(registers, cells.min().unwrap_or(2), (0, 0));
        let table = *self.tables.entry(self.structure(id)).or_insert_with(new);
        for case in self.all[id.0 as usize].cases.iter_mut().filter(|it| keys.contains(&it.key)) {
            case.table = table;
            self.shortcuts[id.0 as usize].add_mark(case);
        }
    }
}

impl Machine {
    pub(in crate::runtime::engine) fn type_of(
        &mut self,
        module: ModuleIndex,
        state: StateId,
        memoization: Memoization,
    ) -> TypeId {
        let first = self.checks.types.first.get(&module).copied().unwrap_or_else(|| {
            let object = self.program.object(module).clone();
            let (automaton, first) = (&object.types, self.checks.types.all.len() as u32);
            for state in &automaton.states {
                let translated = self.translate(automaton, state, first);
                self.checks.types.all.push(translated);
            }
            self.checks.types.add_shortcuts(&mut self.code.arena);
            self.checks.types.first.insert(module, first);
            first
        });
        let id = TypeId(first + state.0);
        if memoization == Memoization::On {
            self.checks.types.assign_marks(id, &mut self.checks.memo, &mut self.memory);
        }
        id
    }

    fn translate(&mut self, automaton: &Automaton, state: &AutomatonState, first: u32) -> Type {
        let numbers = state.numbers.iter().map(|number| self.static_number(number));
        let (boxed, small): (Vec<Cell>, Vec<Cell>) =
            numbers.partition(|number| number.is_pointer());
        let mut by_key: FxHashMap<Cell, Vec<Alternative>> =
            small.into_iter().map(|number| (number, vec![Box::default()])).collect();
        for transition in &state.transitions {
            let key = self.atoms.key(transition.symbol);
            let words = (u32::from(key != Cell::CONS)..).zip(&transition.args);
            let mut args: Vec<_> =
                words.filter(|(_, id)| automaton.state(**id).kinds != Kinds::ANY).collect();
            args.sort_by_key(|(_, id)| {
                automaton.state(**id).transitions.iter().any(|t| t.symbol.arity > 0)
            });
            let args = args.into_iter().map(|(word, id)| (word, TypeId(first + id.0)));
            by_key.entry(key).or_default().push(args.collect());
        }
        let case = |(key, mut alternatives): (Cell, Vec<Box<[_]>>)| {
            if alternatives.iter().any(|args| args.is_empty()) {
                alternatives.clear();
            }
            Case { key, mark: 0, table: None, alternatives }
        };
        let mut cases: Vec<Case> = by_key.into_iter().map(case).collect();
        cases.sort_by_key(|case| case.key.bits());
        Type { kinds: state.kinds, boxed, cases, has_marks: false }
    }

    /// Emits the cheapest instruction that checks a type. When steps are counted, it is the general
    /// one.
    pub(in crate::runtime::engine) fn emit_type_check(
        &self,
        assembler: &mut Assembler,
        term: Reg,
        (state, memoization): (TypeId, Memoization),
        otherwise: Label,
    ) {
        let wanted = &self.checks.types[state];
        let (shortcut, mask) = (self.checks.types.shortcuts[state.0 as usize], memoization.into());
        if self.options.stats {
            return assembler.branch(HasType::<true> { term, wanted: shortcut, mask }, otherwise);
        }
        let keys: Vec<Cell> = wanted.cases.iter().map(|case| case.key).collect();
        let is_remembered = memoization == Memoization::On;
        if wanted.boxed.is_empty() && keys.is_empty() && (wanted.is_flat() || !is_remembered) {
            return match wanted.kinds {
                Kinds::ANY => {}
                Kinds::NONE => assembler.branch(Jump, otherwise),
                kinds => assembler.branch(HasKind::new(term, kinds), otherwise),
            };
        }
        if wanted.boxed.is_empty() && wanted.kinds == Kinds::NONE && wanted.is_flat() {
            with_array!(keys, [1 2 3 4 5 6], |keys| return assembler.branch(HasKey(term, keys), otherwise), else {});
        }
        let check = HasType::<false> { term, wanted: shortcut, mask };
        match is_remembered && wanted.cases.iter().any(|case| case.table.is_some()) {
            true => assembler.branch(HasRecordedType(check), otherwise),
            false => assembler.branch(check, otherwise),
        }
    }
}
