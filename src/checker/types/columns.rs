//! The types of the arguments of facts in bulk, each argument on its own.

use dashu_int::IBig;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{FunctorId, TypeId, Types};
use crate::base::ir::{Kinds, Piece, Rows, Symbol};

/// A column with more atoms than this gets the type `atm`.
const MAX_ATOMS: usize = 64;
/// Once a column has more functors than this, further compound terms are known only by their kind.
const MAX_FUNCTORS: usize = 16;
/// Compound terms at this depth are known only by their kind.
const MAX_DEPTH: u32 = 5;

/// The terms seen at one position of the rows.
#[derive(Default)]
struct Column<'a> {
    kinds: Kinds,
    atoms: IndexSet<&'a str, FxBuildHasher>,
    functors: IndexMap<(&'a str, usize), Vec<Column<'a>>, FxBuildHasher>,
    /// The columns of the items, and of the final tails, of the lists that are not empty.
    lists: Option<Box<[Column<'a>; 2]>>,
}

impl Types {
    /// The type of each argument over all rows.
    pub fn of_columns(&mut self, rows: &Rows, arity: usize) -> Vec<TypeId> {
        let mut columns = columns(arity);
        let (mut reader, mut pieces) = (rows.reader(), Vec::new());
        while reader.visit(|piece| pieces.push(piece)).is_some() {
            columns.iter_mut().rev().for_each(|column| column.take(&mut pieces, 0));
        }
        columns.iter().map(|column| self.of_column(column)).collect()
    }

    fn of_column(&mut self, column: &Column) -> TypeId {
        let mut all = self.of_kinds(column.kinds);
        let atoms = column.atoms.iter().map(|&name| (name, &[][..]));
        let functors = column.functors.iter().map(|(&(name, _), args)| (name, &args[..]));
        for (name, args) in atoms.chain(functors) {
            let args: Vec<TypeId> = args.iter().map(|arg| self.of_column(arg)).collect();
            let functor = self.symbol(Symbol::public(name, args.len()));
            let one = self.of_rule(functor, &args);
            all = self.union(all, one);
        }
        if let Some([item, end]) = column.lists.as_deref() {
            let (item, end) = (self.of_column(item), self.of_column(end));
            let rest = self.list_ending_in(item, end);
            let lists = self.of_rule(FunctorId::CONS, &[item, rest]);
            all = self.union(all, lists);
        }
        all
    }
}

impl<'a> Column<'a> {
    /// Takes the last term off `pieces`, and adds it to the column.
    fn take(&mut self, pieces: &mut Vec<Piece<'a>>, depth: u32) {
        let Some(piece) = pieces.pop() else { return };
        let is_followed = depth < MAX_DEPTH && self.functors.len() <= MAX_FUNCTORS;
        match piece {
            Piece::Anonymous => self.add(Kinds::ANY),
            Piece::Int(value) if value < IBig::ZERO => self.add(Kinds::NEGATIVE),
            Piece::Int(_) => self.add(Kinds::NATURAL),
            Piece::Float(_) => self.add(Kinds::FLOAT),
            Piece::App(name, 0) => self.add_atom(name),
            Piece::Codes("") => self.add_atom("[]"),
            Piece::Codes(_) => {
                let [item, end] = &mut **self.lists.get_or_insert_default();
                item.add(Kinds::NATURAL);
                end.add_atom("[]");
            }
            Piece::App(name, arity) if is_followed => {
                let args = self.functors.entry((name, arity)).or_insert_with(|| columns(arity));
                args.iter_mut().rev().for_each(|arg| arg.take(pieces, depth + 1));
            }
            Piece::List(length) if is_followed => {
                let [item, end] = &mut **self.lists.get_or_insert_default();
                end.take(pieces, depth + 1);
                (0..length).for_each(|_| item.take(pieces, depth + 1));
            }
            Piece::App(..) | Piece::List(_) => {
                self.add(Kinds::GROUND_COMPOUND);
                let mut left = piece.part_count();
                while let Some(part) = pieces.pop_if(|_| left > 0) {
                    left = left - 1 + part.part_count();
                    if part == Piece::Anonymous {
                        self.add(Kinds::COMPOUND);
                    }
                }
            }
        }
    }

    fn add(&mut self, kinds: Kinds) {
        self.kinds = self.kinds | kinds;
    }

    fn add_atom(&mut self, name: &'a str) {
        if !self.kinds.contains(Kinds::ATOM) {
            self.atoms.insert(name);
        }
        if self.atoms.len() > MAX_ATOMS {
            self.atoms.clear();
            self.add(Kinds::ATOM);
        }
    }
}

fn columns(count: usize) -> Vec<Column<'static>> {
    std::iter::repeat_with(Column::default).take(count).collect()
}
