//! Reading terms onto the heap. Every symbol that is read is public.

use std::collections::BTreeMap;
use std::vec::Drain;

use super::streams::{self, Content, io_error, split_stream};
use super::text::{CharForm, OptionTerm, numeral};
use crate::base::syntax::{Dialect, Numeral, Parser, SyntaxError, TermBuilder, Variable};
use crate::base::{SourceIndex, Span};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

builtins! { pub static ROWS;
    "read"(Bind Any -> Any) Everywhere State AtMostOne = Once(read);
    "read"(Read Ground -> Ground, Bind Any -> Any) Everywhere State AtMostOne = Once(read);
    "read_term"(Share Any -> Any, Share List -> List) Everywhere State AtMostOne = Once(read_term);
    "read_term"(Read Ground -> Ground, Share Any -> Any, Share List -> List)
        Everywhere State AtMostOne = Once(read_term);
    "$parse"(Read Codes -> Codes, Bind Any -> Compound) Library State AtMostOne = Once(parse);
}

/// Reads a goal that a user typed, and returns it with its named variables. The error is the
/// message of a syntax error.
pub fn parse_goal(
    m: &mut Machine,
    text: &str,
) -> std::result::Result<(Cell, Vec<(String, Cell)>), String> {
    let dialect = Dialect { hiord: true, ..m.host.state().dialect.clone() };
    let mut parser = HeapBuilder::parser(m, text);
    let parsed = parser.only_term(&dialect).map_err(|error| error.message)?;
    let variables = parsed.variables.iter().zip(parser.builder.variables);
    let named = variables.filter(|(variable, _)| variable.name != "_");
    Ok((parsed.term, named.map(|(variable, cell)| (variable.name.into(), cell)).collect()))
}

/// `'$parse'(Codes, Term-Names)`. The text needs no full stop.
fn parse(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (text, dialect) = (CharForm::Code.text(m, args[0])?, m.host.state().dialect.clone());
    let mut parser = HeapBuilder::parser(m, &text);
    let parsed = parser.only_term(&dialect);
    let cells = parser.builder.variables;
    let parsed = parsed.map_err(|error| m.error("syntax_error", &[&error.message], &[]))?;
    let names = names(m, parsed.variables.iter().zip(&cells));
    let pair = m.compound(Atom::MINUS, &[parsed.term, names]);
    Ok(m.unify(args[1], pair))
}

fn read(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, rest) = split_stream(args, 1);
    read_with(m, stream, rest[0], &[])
}

fn read_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    const DOMAIN: &str = "read_option";
    let (stream, rest) = split_stream(args, 2);
    if stream.is_some_and(Cell::is_var) {
        return Err(m.instantiation_error());
    }
    let mut wanted = Vec::new();
    for item in m.expect_list(rest[1])? {
        let lines = m.atom("lines");
        if let Some([first, last]) = item.as_compound(lines) {
            wanted.extend([(ReadOption::FirstLine, first), (ReadOption::LastLine, last)]);
            continue;
        }
        let setting = OptionTerm::of(m, item, DOMAIN)?;
        let option = match &*setting.name {
            "variables" => ReadOption::Variables,
            "variable_names" => ReadOption::Names,
            "singletons" => ReadOption::Singletons,
            "dictionary" => ReadOption::Dictionary,
            _ => return Err(m.domain_error(DOMAIN, item)),
        };
        wanted.push((option, setting.value));
    }
    read_with(m, stream, rest[0], &wanted)
}

/// What an option of `read_term/2` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ReadOption {
    Variables,
    Names,
    Singletons,
    Dictionary,
    FirstLine,
    LastLine,
}

fn read_with(
    m: &mut Machine,
    stream: Option<Cell>,
    result: Cell,
    wanted: &[(ReadOption, Cell)],
) -> Result<bool> {
    let id = streams::input(m, stream, Some(Content::Text))?;
    let lines_before = m.host.state_mut().streams.input(id).position.line as i64;
    let state = m.host.state_mut();
    let conversions = (state.flags.value("char_conversion") == "on").then_some(&state.conversions);
    let text = state.streams.input(id).take_sentence(conversions).map_err(|it| io_error(m, &it))?;
    let dialect = m.host.state().dialect.clone();
    let mut parser = HeapBuilder::parser(m, &text);
    let parsed = parser.next_term(&dialect);
    let cells = parser.builder.variables;
    let (term, variables) = match parsed {
        Some(Ok(parsed)) => (parsed.term, parsed.variables),
        Some(Err(SyntaxError { message, span, .. })) => {
            let message = format!("line {}: {message}", lines_before + i64::from(span.line));
            return Err(m.error("syntax_error", &[&message], &[]));
        }
        None => {
            m.host.state_mut().streams.input(id).take(None);
            (m.atom("end_of_file").cell(), Vec::new())
        }
    };
    Ok(m.unify(result, term)
        && wanted.iter().all(|&(option, target)| {
            let value = match option {
                ReadOption::Variables => m.list(&cells),
                ReadOption::Names => names(m, variables.iter().zip(&cells)),
                ReadOption::Singletons => {
                    names(m, variables.iter().zip(&cells).filter(|pair| pair.0.is_singleton))
                }
                ReadOption::Dictionary => dictionary(m, variables.iter().zip(&cells)),
                ReadOption::FirstLine => Cell::small(lines_before + 1),
                ReadOption::LastLine => Cell::small(lines_before + text.lines().count() as i64),
            };
            m.unify(target, value)
        }))
}

fn names<'a>(
    m: &mut Machine,
    variables: impl Iterator<Item = (&'a Variable<'a>, &'a Cell)>,
) -> Cell {
    let mut pairs = Vec::new();
    for (variable, &cell) in variables.filter(|(variable, _)| variable.name != "_") {
        let name = m.atom(variable.name).cell();
        pairs.push(m.compound(Atom::EQUAL, &[name, cell]));
    }
    m.list(&pairs)
}

/// Builds Ciao's search tree of variable names, `dic(Codes, [Variable|Repeated], Less, Greater)`,
/// with unbound leaves. `Repeated` is `[]`, or unbound for a singleton.
fn dictionary<'a>(
    m: &mut Machine,
    variables: impl Iterator<Item = (&'a Variable<'a>, &'a Cell)>,
) -> Cell {
    let root = m.new_variable();
    // Each leaf, by the name that comes just before it.
    let mut leaves = BTreeMap::from([("", root)]);
    for (variable, &cell) in variables.filter(|(variable, _)| variable.name != "_") {
        let (less, greater) = (m.new_variable(), m.new_variable());
        let repeated = if variable.is_singleton { m.new_variable() } else { Cell::NIL };
        let parts = [m.codes(variable.name), m.list_with_tail([cell], repeated), less, greater];
        let node = m.term("dic", &parts);
        let (_, leaf) = leaves.range_mut(..variable.name).next_back().expect("no name is empty");
        m.unify(std::mem::replace(leaf, less), node);
        leaves.insert(variable.name, greater);
    }
    root
}

struct HeapBuilder<'m> {
    m: &'m mut Machine,
    variables: Vec<Cell>,
}

impl<'m> HeapBuilder<'m> {
    fn parser<'t>(m: &'m mut Machine, text: &'t str) -> Parser<'t, Self> {
        Parser::new(text, SourceIndex::default(), HeapBuilder { m, variables: Vec::new() })
    }
}

impl TermBuilder for HeapBuilder<'_> {
    type Term = Cell;
    const MAX_DEPTH: u32 = u32::MAX;

    fn variable(&mut self, index: usize, _: Span) -> Cell {
        if index == self.variables.len() {
            self.variables.push(self.m.new_variable());
        }
        self.variables[index]
    }

    fn number(&mut self, value: Numeral, _: Span) -> Cell {
        numeral(self.m, &value)
    }

    fn atom(&mut self, name: &str, _: Span) -> Cell {
        self.m.transient_atom(name)
    }

    fn codes(&mut self, text: &str, _: Span) -> Cell {
        self.m.codes(text)
    }

    fn compound(&mut self, name: &str, args: Drain<Cell>, _: Span) -> Cell {
        self.m.term(name, args.as_slice())
    }

    fn list(&mut self, items: Drain<Cell>, tail: Cell, _: Span) -> Cell {
        self.m.list_with_tail(items, tail)
    }
}
