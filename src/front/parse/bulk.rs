//! Reads the plain facts of a large module straight into [`Rows`], with no syntax tree.
//! A fact is plain if it has no variable but `_`.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::vec::Drain;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::loader::Loader;
use super::module::{ClauseText, PredicateText};
use crate::base::ir::{Piece, Pieces, PredKey, Rows};
use crate::base::syntax::{MAX_DEPTH, Numeral, Parser, TermBuilder};
use crate::base::{SourceIndex, Span};

/// The number of plain facts that a module must have before any is read into rows.
const MIN_FACTS_FOR_BULK: usize = 10_000;
/// The number of clauses that a predicate must have before any of its facts is read into rows.
const MIN_CLAUSES_FOR_BULK: usize = 100;
/// The most shapes that are tracked for one predicate. The first fact of each shape is kept as a
/// clause, so that a finding can point at a fact that differs from the rest. `p(1, a)` and `p(2,
/// b)` have one shape, and `p(1, 2)` has another.
const MAX_SHAPES: usize = 64;

/// Decides when the loader switches to reading rows.
#[derive(Default)]
pub(super) struct BulkState {
    facts: usize,
    is_after_fact: bool,
    shapes: FxHashMap<PredKey, FxHashSet<u64>>,
}

impl BulkState {
    /// Counts a clause that was read the ordinary way.
    pub fn note(&mut self, clause: &ClauseText) {
        self.is_after_fact = clause.body.is_none() && clause.var_names.iter().all(|it| *it == "_");
        self.facts += usize::from(self.is_after_fact);
    }

    /// Whether to try reading the next sentence as a row. It has to be likely to be one, since any
    /// other sentence is then read twice.
    pub fn should_try_rows(&mut self) -> bool {
        std::mem::take(&mut self.is_after_fact) && self.facts >= MIN_FACTS_FOR_BULK
    }

    fn is_new_shape(&mut self, key: PredKey, shape: u64) -> bool {
        let shapes = self.shapes.entry(key).or_default();
        shapes.len() < MAX_SHAPES && shapes.insert(shape)
    }
}

impl Loader<'_> {
    /// Reads rows from `start`, and returns the position of the first sentence that is not a row.
    pub fn read_rows(&mut self, text: &str, start: Span) -> Span {
        let mut parser = Parser::new(text, start.source, RowBuilder::default());
        parser.seek(start);
        loop {
            let position = parser.position();
            parser.builder.clear();
            let Some(Ok(fact)) = parser.next_term(&self.read_flags.dialect) else {
                return position;
            };
            let is_plain = fact.variables.iter().all(|variable| variable.name == "_");
            if !is_plain || !self.add_row(&parser.builder, fact.term) {
                return position;
            }
        }
    }

    fn add_row(&mut self, builder: &RowBuilder, head: RowTerm) -> bool {
        if !head.is_compound || builder.has_neck {
            return false;
        }
        let (name, arity) = builder.pieces.last_functor();
        let key = PredKey::new(name, arity);
        let Some(predicate) = self.module.predicates.get_mut(&key) else { return false };
        let is_ready = predicate.clauses.len() >= MIN_CLAUSES_FOR_BULK;
        if !is_ready || matches!(name, "-->" | "?-") || self.bulk.is_new_shape(key, head.shape) {
            return false;
        }
        predicate.last_rows(head.span.source).push(&builder.pieces, head.span);
        self.continue_predicate(key, head.span, false);
        true
    }
}

impl PredicateText {
    fn last_rows(&mut self, source: SourceIndex) -> &mut Rows {
        let place = self.clauses.len();
        if self.rows.last().is_none_or(|(at, rows)| (*at, rows.source()) != (place, source)) {
            self.rows.push((place, Arc::new(Rows::new(source))));
        }
        Arc::make_mut(&mut self.rows.last_mut().expect("there are rows by now").1)
    }
}

#[derive(Default)]
struct RowBuilder {
    pieces: Pieces,
    /// Whether the term holds `:-`, as a rule or a predicate abstraction does.
    has_neck: bool,
}

/// What the parser keeps of a term whose pieces are in the [`RowBuilder`].
#[derive(Clone, Copy)]
struct RowTerm {
    /// A hash of its functors, and of the kinds of its leaves.
    shape: u64,
    is_compound: bool,
    span: Span,
}

impl RowBuilder {
    fn clear(&mut self) {
        self.pieces.clear();
        self.has_neck = false;
    }

    fn leaf(&mut self, piece: Piece, span: Span) -> RowTerm {
        let shape = FxBuildHasher.hash_one(std::mem::discriminant(&piece));
        self.pieces.push(piece);
        RowTerm { shape, is_compound: false, span }
    }
}

impl TermBuilder for RowBuilder {
    type Term = RowTerm;
    const MAX_DEPTH: u32 = MAX_DEPTH;

    fn variable(&mut self, _: usize, span: Span) -> RowTerm {
        self.leaf(Piece::Anonymous, span)
    }

    fn number(&mut self, value: Numeral, span: Span) -> RowTerm {
        match value {
            Numeral::Int(value) => self.leaf(Piece::Int(value), span),
            Numeral::Float(value) => self.leaf(Piece::Float(value), span),
        }
    }

    fn atom(&mut self, name: &str, span: Span) -> RowTerm {
        self.leaf(Piece::App(name, 0), span)
    }

    fn codes(&mut self, text: &str, span: Span) -> RowTerm {
        self.leaf(Piece::Codes(text), span)
    }

    fn compound(&mut self, name: &str, args: Drain<RowTerm>, span: Span) -> RowTerm {
        self.has_neck |= name == ":-";
        self.pieces.push(Piece::App(name, args.len()));
        let mix = |shape, arg: RowTerm| FxBuildHasher.hash_one((shape, arg.shape));
        RowTerm { shape: args.fold(FxBuildHasher.hash_one(name), mix), is_compound: true, span }
    }

    fn list(&mut self, items: Drain<RowTerm>, tail: RowTerm, span: Span) -> RowTerm {
        self.pieces.push(Piece::List(items.len()));
        // A list's shape depends on neither its length nor the order of its items.
        let items = items.fold(0, |all, item| all | item.shape);
        RowTerm { shape: FxBuildHasher.hash_one((items, tail.shape)), is_compound: false, span }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Name;
    use crate::front::parse::{Files, PathSpec, SourceText, parse};

    struct NoFiles;

    impl Files for NoFiles {
        fn find(&self, _: Name, _: PathSpec) -> Option<Name> {
            None
        }

        fn text(&self, _: Name) -> Option<SourceText> {
            None
        }
    }

    #[test]
    fn the_facts_of_alternating_predicates_make_one_block_each() {
        let facts =
            (0..MIN_FACTS_FOR_BULK).map(|number| format!("a({number}).\nb([x], {number}).\n"));
        let text = format!(":- module(m, [], []).\n{}", facts.collect::<String>());
        let module = parse(Name::new("m.pl"), &SourceText::new(&text), &NoFiles);
        for predicate in module.predicates.values() {
            let [(_, rows)] = &predicate.rows[..] else { panic!("{}", predicate.rows.len()) };
            let packed = rows.facts(crate::base::ir::Symbol::public).count();
            assert_eq!(packed, MIN_FACTS_FOR_BULK / 2 - 1);
            assert_eq!(predicate.clauses.len() + packed, MIN_FACTS_FOR_BULK);
        }
    }
}
