//! Turns the body of a grammar rule into a goal, for `phrase/3` on a body built at run time.

use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, HiddenParts, Machine, Result, View};

builtins! { pub static ROWS;
    "$grammar_goal"(Share Nonvar -> Nonvar, Share Any -> Any, Share Any -> Any,
        Share Any -> Callable) Library Control AtMostOne = Once(grammar_goal);
}

/// A part of the body that is still to translate, with the variable that stands for its goal.
struct Part {
    body: Cell,
    start: Cell,
    end: Cell,
    goal: Cell,
}

fn grammar_goal(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let body = match m.hidden_parts(args[0]) {
        Some(HiddenParts::Closure { goal, .. }) => goal,
        _ => args[0],
    };
    if body.is_var() {
        return Err(m.instantiation_error());
    }
    m.expect_partial_list(args[1])?;
    m.expect_partial_list(args[2])?;
    let mut parts = Vec::new();
    let goal = match construct(m, body, args[1], args[2], &mut parts)? {
        Some(goal) => m.close_like(args[0], goal),
        None => m.term("call", &args[..3]),
    };
    while let Some(Part { body, start, end, goal }) = parts.pop() {
        let translated = match construct(m, body, start, end, &mut parts)? {
            Some(translated) => translated,
            None if body.is_var() || body.is_hidden() => m.term("phrase", &[body, start, end]),
            None => m.term("call", &[body, start, end]),
        };
        m.unify(goal, translated);
    }
    Ok(m.unify(args[3], goal))
}

/// Translates a control construct or a list of terminals, and adds its sub-bodies to `parts`.
/// Returns `None` for a non-terminal.
fn construct(
    m: &mut Machine,
    body: Cell,
    start: Cell,
    end: Cell,
    parts: &mut Vec<Part>,
) -> Result<Option<Cell>> {
    let (name, args): (Atom, Vec<Cell>) = match body.view() {
        View::Atom(name) => (name, Vec::new()),
        View::Compound(term) if term.arity() <= 2 => (term.name, term.args().collect()),
        View::Var | View::Hidden | View::Compound(_) => return Ok(None),
        _ => return Err(m.type_error("callable", body)),
    };
    let mut part = |m: &mut Machine, body, start, end| {
        let goal = m.new_variable();
        parts.push(Part { body, start, end, goal });
        goal
    };
    let (name, first, second) = match (&*m.shared_text(name), &args[..]) {
        ("[]", []) | (".", [_, _]) => {
            let terminals = m.expect_list(body)?;
            (Atom::EQUAL, start, m.list_with_tail(terminals, end))
        }
        ("," | "->", &[first, second]) => {
            let middle = m.new_variable();
            (name, part(m, first, start, middle), part(m, second, middle, end))
        }
        (";" | "|", &[left, right]) => {
            (Atom::SEMICOLON, part(m, left, start, end), part(m, right, start, end))
        }
        ("\\+", &[inner]) => {
            let ignored = m.new_variable();
            let inner = part(m, inner, start, ignored);
            (Atom::COMMA, m.compound(name, &[inner]), m.compound(Atom::EQUAL, &[start, end]))
        }
        ("{}", &[goal]) => (Atom::COMMA, goal, m.compound(Atom::EQUAL, &[start, end])),
        ("!", []) => (Atom::COMMA, body, m.compound(Atom::EQUAL, &[start, end])),
        _ => return Ok(None),
    };
    Ok(Some(m.compound(name, &[first, second])))
}
