//! A plain sentence for an error term.

use crate::runtime::engine::{Atom, Cell, Machine, View};
use crate::runtime::link::abridged::abridged;

/// The most characters of a culprit.
const CULPRIT_WIDTH: usize = 60;

/// The sentence for `error(formal, context)`, if its class is known.
pub(super) fn of(machine: &Machine, formal: Cell, context: Cell) -> Option<String> {
    let (class, args) = parts(machine, formal)?;
    let quoted = |term| format!("`{}`", abridged(machine, term, &[], CULPRIT_WIDTH).text);
    let word = |term: Cell| match term.view() {
        View::Atom(name) => machine.text(name).replace('\n', "\\n"),
        _ => quoted(term),
    };
    let words =
        |term: Cell| if term.is_compound() { word(term) } else { word(term).replace('_', " ") };
    let who = raiser(machine, context).unwrap_or_else(|| "a goal".into());
    Some(match (class, &args[..]) {
        ("instantiation_error", []) if is_arithmetic(&who) => {
            format!("{who} met an unbound variable where it needs a number")
        }
        ("instantiation_error", []) => {
            format!("{who} met an unbound variable where it needs a value")
        }
        ("uninstantiation_error", &[culprit]) => {
            format!("{who} expected an unbound variable, but found {}", quoted(culprit))
        }
        ("type_error", &[kind, culprit]) if word(kind) == "evaluable" => {
            match culprit.as_compound(Atom::SLASH) {
                Some([name, arity]) if arity.as_small() == Some(0) => {
                    format!("{who} expected a number, but found {}", quoted(name))
                }
                _ => format!("{who} met {}, which is no arithmetic function", quoted(culprit)),
            }
        }
        ("type_error" | "domain_error", &[kind, culprit]) => {
            let expected = match kind.view() {
                View::Atom(_) => noun(&word(kind)),
                _ => format!("a value that is {}", quoted(kind)),
            };
            format!("{who} expected {expected}, but found {}", quoted(culprit))
        }
        ("existence_error", &[kind, culprit, ..]) => match word(kind).as_str() {
            "procedure" => format!("{} is not defined", quoted(culprit)),
            "source_sink" => format!("{who} cannot find the file {}", quoted(culprit)),
            _ => format!("{who} cannot find the {} {}", words(kind), quoted(culprit)),
        },
        ("permission_error", &[action, kind, culprit]) => {
            permission(&who, [&word(action), &word(kind)], &quoted(culprit))
        }
        ("representation_error", &[limit]) => match word(limit).as_str() {
            name if name.starts_with("max_") || name.starts_with("min_") => {
                format!("{who} went beyond the limit `{name}`")
            }
            _ => format!("{who} met a value that is no valid {}", words(limit)),
        },
        ("evaluation_error", &[kind]) => match word(kind).as_str() {
            "zero_divisor" => format!("{who} divided by zero"),
            "undefined" => format!("{who} met an operation whose result is undefined"),
            "float_overflow" | "int_overflow" => format!("{who} met a result that is too large"),
            "underflow" => format!("{who} met a result that is too small"),
            _ => format!("{who} could not compute a result: {}", words(kind)),
        },
        ("resource_error", &[resource]) => format!("the program ran out of {}", words(resource)),
        ("syntax_error", &[message]) if word(message) == "illegal_number" => {
            format!("{who} met text that is no number")
        }
        ("syntax_error", &[message]) => format!("{who} met a syntax error: {}", word(message)),
        ("system_error", []) => format!("{who} got an error from the operating system"),
        ("system_error", &[message]) => {
            format!("{who} got an error from the operating system: {}", word(message))
        }
        ("invalid_arguments", [_]) => format!("the template of {who} does not fit its arguments"),
        ("unintercepted_signal", &[signal]) => {
            format!("no `intercept/3` takes the signal {}", quoted(signal))
        }
        _ => return None,
    })
}

/// The name and the arguments of a public atom or compound term.
fn parts(machine: &Machine, term: Cell) -> Option<(&str, Vec<Cell>)> {
    match term.view() {
        View::Atom(name) => Some((machine.text(name), Vec::new())),
        View::Compound(term) => Some((machine.text(term.name), term.args().collect())),
        _ => None,
    }
}

/// The predicate that a context names: `Name/Arity`, which may have a module, an argument's number
/// after a dash, or `context/2` around it.
fn raiser(machine: &Machine, context: Cell) -> Option<String> {
    let inner = |term: &Cell| match parts(machine, *term)? {
        ("context" | "-", args) if args.len() == 2 => Some(args[0]),
        (":", args) if args.len() == 2 => Some(args[1]),
        _ => None,
    };
    let indicator = std::iter::successors(Some(context), inner).take(4).last()?;
    let [name, arity] = indicator.as_compound(Atom::SLASH)?;
    let View::Atom(name) = name.view() else { return None };
    Some(format!("`{}/{}`", machine.text(name).replace('\n', "\\n"), arity.as_small()?))
}

fn is_arithmetic(who: &str) -> bool {
    ["is", "<", ">", "=<", ">=", "=:=", "=\\="].iter().any(|name| who == format!("`{name}/2`"))
}

/// A type or a domain, with its article.
fn noun(kind: &str) -> String {
    let text = match kind {
        "atomic" => "an atom or a number",
        "callable" => "a goal",
        "compound" => "a compound term",
        "pair" => "a pair Key-Value",
        "predicate_indicator" => "Name/Arity",
        "not_less_than_zero" | "nonneg" => "an integer that is not negative",
        "non_empty_list" => "a list that is not empty",
        "source_sink" => "the name of a file",
        "order" => "one of <, = and >",
        "io_mode" => "read, write or append",
        "in_byte" => "a byte or -1",
        "in_character" => "a character or end_of_file",
        _ => {
            let article = if kind.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
            return format!("{article} {}", kind.replace('_', " "));
        }
    };
    text.into()
}

fn permission(who: &str, [action, kind]: [&str; 2], culprit: &str) -> String {
    match (action, kind) {
        ("access", "hidden_term") => format!("{who} may not look into the hidden term {culprit}"),
        ("modify", "static_procedure") => {
            format!("{who} may not change {culprit}, which is not declared dynamic")
        }
        ("access", "private_procedure") => {
            format!("{who} may not read the clauses of {culprit}, which is not declared dynamic")
        }
        ("input", "past_end_of_stream") => format!("{who} read past the end of {culprit}"),
        _ => {
            let action = match action {
                "input" => "read from",
                "output" => "write to",
                other => other,
            };
            let kind = if kind == "source_sink" { "file" } else { kind };
            format!("{who} may not {action} the {} {culprit}", kind.replace('_', " "))
        }
    }
}
