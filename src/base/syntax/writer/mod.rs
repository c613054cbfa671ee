//! Writes terms as text, with the brackets and spaces that Ciao uses, and without recursion.

mod cycles;
mod layout;
mod tokens;

use std::borrow::Cow;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Operators;
use cycles::TermPath;
use tokens::Tokens;

/// Gives the writer access to one representation of terms.
pub trait TermView {
    type Term: Copy;

    fn node(&self, term: Self::Term) -> TermNode<'_>;
    /// The argument at `index`, counted from 0.
    fn arg(&self, term: Self::Term, index: usize) -> Self::Term;
    /// Where a compound term is stored. Only a representation that can hold cycles needs to say.
    fn address(&self, _term: Self::Term) -> Option<usize> {
        None
    }
}

/// The outermost part of a term.
pub enum TermNode<'a> {
    Var(Cow<'a, str>),
    Int(IBig),
    Float(f64),
    /// An atom, a functor or a list cell, with the name of the module that hides it.
    Symbol {
        name: &'a str,
        arity: usize,
        owner: Option<&'a str>,
    },
    /// A list of codes, to be shown in double quotes.
    Codes(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Operators,
    /// Lists and curly terms keep their brackets: `ignore_ops(ops)`.
    Brackets,
    /// Only lists keep their brackets: `display/1`.
    Lists,
    /// Every compound term is a functor and its arguments: `ignore_ops(true)`.
    Functional,
}

#[derive(Clone, Copy, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    pub notation: Notation,
    /// Whether `'$VAR'(N)` stands for a variable's name.
    pub number_vars: bool,
    /// Whether to put spaces after commas and around operators of high priority, as in source text.
    pub spaced: bool,
    /// Whether lists of printable codes are written in double quotes.
    pub strings: bool,
    /// The highest priority that the whole term may have without parentheses.
    pub priority: u16,
    /// The depth from which subterms and list items are written as `...`.
    pub max_depth: usize,
}

impl WriteOptions {
    /// The options of `write_term/2` with an empty option list.
    pub const PLAIN: WriteOptions = WriteOptions {
        quoted: false,
        notation: Notation::Operators,
        number_vars: false,
        spaced: false,
        strings: false,
        priority: 1200,
        max_depth: usize::MAX,
    };
    /// The options for messages and generated programs: quoted and spaced.
    pub const SOURCE: WriteOptions = WriteOptions { quoted: true, spaced: true, ..Self::PLAIN };
}

/// The error for output of more than a gibibyte, which a small term with much sharing can produce.
#[derive(Debug)]
pub struct TooLong;

const MAX_LENGTH: usize = 1 << 30;

/// Appends a term to `out`. Where a cyclic term comes round again, it is written `...`.
pub fn write_term<V: TermView>(
    out: &mut String,
    view: &V,
    term: V::Term,
    operators: &Operators,
    options: &WriteOptions,
) -> Result<(), TooLong> {
    let start = out.len();
    let mut cycle_entries = None;
    loop {
        let tokens = Tokens::new(out, options.quoted);
        let mut writer =
            Writer { tokens, view, operators, options, tasks: Vec::new(), cycle_entries };
        match writer.run(term) {
            Ok(()) => return Ok(()),
            Err(WriteAbort::TooLong) => return Err(TooLong),
            Err(WriteAbort::Cycle) => {
                out.truncate(start);
                cycle_entries = Some(cycles::cycle_entries(view, term));
            }
        }
    }
}

struct Writer<'a, V: TermView> {
    tokens: Tokens<'a>,
    view: &'a V,
    operators: &'a Operators,
    options: &'a WriteOptions,
    /// What is left to write, with the next on top.
    tasks: Vec<WriteTask<'a, V::Term>>,
    /// The addresses where cycles close, and whether each term there was written. It is `None`
    /// until a cycle is detected.
    cycle_entries: Option<FxHashMap<usize, bool>>,
}

enum WriteTask<'a, T> {
    Term(T, TermContext),
    /// The arguments of a compound term, from an index up to its arity.
    Arguments(T, std::ops::Range<usize>, TermPath),
    /// What follows an item of a list.
    Tail(T, TermPath),
    Infix(&'a str, u16),
    Postfix(&'a str),
    Close(&'static str),
}

/// The position of a subterm, which decides its parentheses.
#[derive(Clone, Copy)]
struct TermContext {
    /// The highest priority that needs no parentheses.
    limit: u16,
    adjacency: Adjacency,
    path: TermPath,
}

/// The operator next to a subterm, if any.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Adjacency {
    /// Between brackets or commas.
    Alone,
    BeforeOperator,
    AfterInfix,
    AfterPrefix,
}

/// Why the writer stopped early. After `Cycle` it starts again, knowing where the cycles close.
enum WriteAbort {
    Cycle,
    TooLong,
}

impl<V: TermView> Writer<'_, V> {
    fn run(&mut self, term: V::Term) -> Result<(), WriteAbort> {
        self.term(
            term,
            TermContext {
                limit: self.options.priority,
                adjacency: Adjacency::Alone,
                path: TermPath::ROOT,
            },
        )?;
        while let Some(task) = self.tasks.pop() {
            match task {
                WriteTask::Term(term, context) => self.term(term, context)?,
                WriteTask::Arguments(term, indices, path) => self.arguments(term, indices, path),
                WriteTask::Tail(term, path) => self.tail(term, path)?,
                WriteTask::Infix(name, priority) => self.infix(name, priority),
                WriteTask::Postfix(name) => self.tokens.atom(name),
                WriteTask::Close(bracket) => self.tokens.punctuation(bracket),
            }
            if self.tokens.len() > MAX_LENGTH {
                return Err(WriteAbort::TooLong);
            }
        }
        Ok(())
    }

    /// The path to the arguments of a compound term, or `None` if the term closes a cycle and was
    /// already written.
    fn enter(&mut self, term: V::Term, path: TermPath) -> Result<Option<TermPath>, WriteAbort> {
        let address = self.view.address(term);
        let Some(cycle_entries) = &mut self.cycle_entries else {
            let is_cycle = address.is_some_and(|address| path.repeats(address));
            return if is_cycle { Err(WriteAbort::Cycle) } else { Ok(Some(path.through(address))) };
        };
        let entry = address.and_then(|address| cycle_entries.get_mut(&address));
        if entry.is_some_and(|written| std::mem::replace(written, true)) {
            return Ok(None);
        }
        Ok(Some(path.through(address)))
    }
}
