//! Writing terms of the heap.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::streams::{self, Content, put_text, split_stream};
use super::text::{OptionTerm, atom_text, unify_integer};
use crate::base::syntax::{self, Notation, TermNode, TermView, TooLong, WriteOptions};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, HiddenParts, Machine, Result, View};

builtins! { pub static ROWS;
    "write"(Read Any -> Any) Everywhere State One = Once(|m, args| write(m, args, WRITE));
    "write"(Read Ground -> Ground, Read Any -> Any) Everywhere State One
        = Once(|m, args| write(m, args, WRITE));
    "writeq"(Read Any -> Any) Everywhere State One = Once(|m, args| write(m, args, WRITEQ));
    "writeq"(Read Ground -> Ground, Read Any -> Any) Everywhere State One
        = Once(|m, args| write(m, args, WRITEQ));
    "write_canonical"(Read Any -> Any) Everywhere State One
        = Once(|m, args| write(m, args, CANONICAL));
    "write_canonical"(Read Ground -> Ground, Read Any -> Any) Everywhere State One
        = Once(|m, args| write(m, args, CANONICAL));
    "display"(Read Any -> Any) Library State One = Once(|m, args| write(m, args, DISPLAY));
    "display"(Read Ground -> Ground, Read Any -> Any) Library State One
        = Once(|m, args| write(m, args, DISPLAY));
    "displayq"(Read Any -> Any) Library State One = Once(|m, args| write(m, args, DISPLAYQ));
    "displayq"(Read Ground -> Ground, Read Any -> Any) Library State One
        = Once(|m, args| write(m, args, DISPLAYQ));
    "write_term"(Read Any -> Any, Read List -> List) Everywhere State One = Once(write_term);
    "write_term"(Read Ground -> Ground, Read Any -> Any, Read List -> List) Everywhere State One
        = Once(write_term);
    "numbervars"(Bind Any -> Ground, Read Integer -> Integer, Bind Any -> Integer)
        Library Test AtMostOne = Once(numbervars);
    "$singletons"(Share Any -> Any, Share Any -> List) Library Test AtMostOne = Once(singletons);
    "$is_hidden"(Read Any -> Nonvar) Library Logical AtMostOne
        = Once(|_, args| Ok(args[0].is_hidden()));
}

pub const WRITE: WriteOptions = WriteOptions { number_vars: true, ..WriteOptions::PLAIN };
pub const WRITEQ: WriteOptions = WriteOptions { quoted: true, ..WRITE };
pub const CANONICAL: WriteOptions = WriteOptions { notation: Notation::Functional, ..DISPLAYQ };
const DISPLAY: WriteOptions = WriteOptions { notation: Notation::Lists, ..WriteOptions::PLAIN };
const DISPLAYQ: WriteOptions = WriteOptions { quoted: true, ..DISPLAY };

type Names = FxHashMap<Cell, Rc<str>>;

/// A term as `writeq/1` prints it, with names for some of its variables.
pub fn show(m: &Machine, term: Cell, names: &[(Cell, &str)], max_depth: Option<usize>) -> String {
    let names =
        names.iter().rev().map(|&(variable, name)| (variable.resolved(), name.into())).collect();
    let options = WriteOptions { max_depth: max_depth.unwrap_or(usize::MAX), ..WRITEQ };
    let mut text = String::new();
    append(m, &mut text, term, options, &names).map_or_else(|TooLong| "...".into(), |()| text)
}

/// Runs `print` with the tracer's numbers for variables, so that the program's own stay the same.
pub fn aside<T>(m: &mut Machine, print: impl FnOnce(&Machine) -> T) -> T {
    let swap = |m: &mut Machine| {
        let state = m.host.state_mut();
        std::mem::swap(&mut state.printed_variables, &mut state.traced_variables);
    };
    swap(m);
    let printed = print(m);
    swap(m);
    printed
}

fn append(
    m: &Machine,
    out: &mut String,
    term: Cell,
    mut options: WriteOptions,
    names: &Names,
) -> std::result::Result<(), TooLong> {
    options.strings = options.notation == Notation::Operators
        && term.is_compound()
        && m.host.state().flags.value("write_strings") == "on";
    syntax::write_term(
        out,
        &HeapView { m, names },
        term.resolved(),
        &m.host.state().dialect.operators,
        &options,
    )
}

fn term_text(m: &mut Machine, term: Cell, options: WriteOptions, names: &Names) -> Result<String> {
    let mut text = String::new();
    match append(m, &mut text, term, options, names) {
        Ok(()) => Ok(text),
        Err(TooLong) => Err(m.error("resource_error", &["memory"], &[])),
    }
}

pub fn written(m: &mut Machine, term: Cell, options: WriteOptions) -> Result<String> {
    term_text(m, term, options, &Names::default())
}

fn write(m: &mut Machine, args: &[Cell], options: WriteOptions) -> Result<bool> {
    let (stream, rest) = split_stream(args, 1);
    let id = streams::output(m, stream, Some(Content::Text))?;
    if let Some(text) = atom_text(m, rest[0]).filter(|_| !options.quoted) {
        return put_text(m, id, &text);
    }
    let text = written(m, rest[0], options)?;
    put_text(m, id, &text)
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    const DOMAIN: &str = "write_option";
    let (stream, rest) = split_stream(args, 2);
    if stream.is_some_and(Cell::is_var) {
        return Err(m.instantiation_error());
    }
    let (mut options, mut names) = (WriteOptions::PLAIN, Names::default());
    for setting in OptionTerm::list(m, rest[1], DOMAIN)? {
        match (&*setting.name, setting.value.as_small()) {
            ("quoted", _) => options.quoted = setting.boolean(m, DOMAIN)?,
            ("numbervars", _) => options.number_vars = setting.boolean(m, DOMAIN)?,
            ("portrayed", _) => _ = setting.boolean(m, DOMAIN)?,
            ("ignore_ops", _) => {
                use Notation::*;
                let notations = [("false", Operators), ("ops", Brackets), ("true", Functional)];
                options.notation = setting.choice(m, DOMAIN, &notations)?;
            }
            ("max_depth", Some(0)) => options.max_depth = usize::MAX,
            ("max_depth", Some(depth @ 1..)) => options.max_depth = depth as usize,
            ("priority", Some(priority @ 0..=1200)) => options.priority = priority as u16,
            ("variable_names", _) => names = variable_names(m, &setting)?,
            _ => return Err(m.domain_error(DOMAIN, setting.whole)),
        }
    }
    let id = streams::output(m, stream, Some(Content::Text))?;
    let text = term_text(m, rest[0], options, &names)?;
    put_text(m, id, &text)
}

fn variable_names(m: &mut Machine, setting: &OptionTerm) -> Result<Names> {
    let malformed = m.domain_error("write_option", setting.whole);
    m.expect_partial_list(setting.value).map_err(|_| malformed)?;
    let mut names = Names::default();
    for item in m.expect_list(setting.value)? {
        let [name, variable] = match item.as_compound(Atom::EQUAL) {
            _ if item.is_var() => return Err(m.instantiation_error()),
            Some([name, _]) if name.is_var() => return Err(m.instantiation_error()),
            pair => pair.ok_or(malformed)?,
        };
        names.entry(variable).or_insert(atom_text(m, name).ok_or(malformed)?);
    }
    Ok(names)
}

fn numbervars(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut next = m.expect_integer(args[1])?;
    let functor = m.atom("$VAR");
    args[0].any_subterm(|part| {
        if part.is_var() {
            let number = m.integer(next);
            let name = m.compound(functor, &[number]);
            m.unify(part, name);
            next = next.saturating_add(1);
        }
        false
    });
    if next == i64::MAX {
        return Err(m.representation_error("max_integer"));
    }
    Ok(unify_integer(m, args[2], next))
}

/// Collects the variables that would be written only once, in their order.
fn singletons(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let heap = HeapView { m, names: &Names::default() };
    let mut visits = FxHashMap::<Cell, u8>::default();
    let mut waiting = vec![args[0]];
    while let Some(term) = waiting.pop() {
        // A second visit counts all that lies below as repeated, so a third adds nothing.
        let count = visits.entry(term).or_default();
        if *count < 2 {
            *count += 1;
            if let TermNode::Symbol { arity, .. } = heap.node(term) {
                waiting.extend((0..arity).map(|index| heap.arg(term, index)));
            }
        }
    }
    let once = args[0].variables().into_iter().filter(|variable| visits[variable] == 1);
    let list = m.list_with_tail(once, Cell::NIL);
    Ok(m.unify(args[1], list))
}

/// Shows terms of the heap to the writer.
struct HeapView<'a> {
    m: &'a Machine,
    names: &'a Names,
}

impl TermView for HeapView<'_> {
    type Term = Cell;

    fn node(&self, term: Cell) -> TermNode<'_> {
        let symbol = |name, arity, owner: Option<Atom>| TermNode::Symbol {
            name: self.m.text(name),
            arity,
            owner: owner.map(|module| self.m.text(module)),
        };
        match term.view() {
            View::Var => TermNode::Var(match self.names.get(&term) {
                Some(name) => (**name).into(),
                None => {
                    let place = self.m.variable_number(term);
                    format!("_{}", self.m.host.state().printed_variables.of(place)).into()
                }
            }),
            View::Int(value) => TermNode::Int(value.into()),
            View::Big(large) => TermNode::Int(large.value()),
            View::Float(value) => TermNode::Float(value),
            View::Atom(name) => symbol(name, 0, None),
            View::Compound(term) => symbol(term.name, term.arity(), None),
            View::Hidden => match self.m.hidden_parts(term) {
                Some(HiddenParts::Term { module, term }) => {
                    symbol(term.name, term.arity(), Some(module))
                }
                _ => symbol(Atom::COLON, 2, None),
            },
        }
    }

    fn arg(&self, term: Cell, index: usize) -> Cell {
        match (term.view(), self.m.hidden_parts(term)) {
            (View::Compound(term), _) | (_, Some(HiddenParts::Term { term, .. })) => {
                term.arg(index)
            }
            (_, Some(HiddenParts::Closure { module, goal })) => [module.cell(), goal][index],
            _ => unreachable!("only compound terms have arguments"),
        }
    }

    fn address(&self, term: Cell) -> Option<usize> {
        term.is_compound().then(|| self.m.variable_number(term))
    }
}
