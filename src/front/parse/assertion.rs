//! Splits an assertion into its head and fields.
//!
//! Operator priorities decide little here. Without parentheses, as papers write it,
//! `p : a, b => c` is read as a conjunction of `p : a` and `b => c`, so the term is laid out flat
//! again, and each operand goes to the field whose mark came last.

use super::module::AssertionText;
use super::rules::MALFORMED_ASSERTION;
use super::terms::{as_atom, as_indicator, binary, callable, conjunction, list_as_goal, view};
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, AstKind};
use crate::base::{Name, Span};

/// In the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Head,
    Compat,
    Pre,
    Post,
    Comp,
    Comment,
}

const MARKS: [&str; 6] = ["", "::", ":", "=>", "+", "#"];

/// What stands before an operand.
#[derive(Clone, Copy)]
enum Mark {
    Opens(Field),
    And,
    Or,
}

pub fn is_assertion(key: PredKey) -> bool {
    matches!(
        key.parts(),
        ("pred" | "calls" | "success" | "comp" | "entry" | "exit", 1 | 2)
            | ("prop" | "regtype" | "test" | "texec", 1 | 2)
            | ("modedef", 1)
    )
}

/// One for each head: `:- regtype a/1, b/1.` has two.
pub fn split(
    kind: Name,
    args: &[Ast],
    var_names: &[Name],
    span: Span,
) -> Result<Vec<AssertionText>, Diagnostic> {
    let (status, body) = match args {
        [status, body] => (Some(read_status(status)?), body),
        _ => (None, &args[0]),
    };
    let mut flat = Vec::new();
    flatten(body, Mark::Opens(Field::Head), &mut flat);
    let fields = group(&flat)?;
    check_fields(kind, &fields, span)?;

    let formula = |field: Field| {
        let alternatives = fields[field as usize].iter().map(|goals| {
            let span = goals[0].span.to(goals[goals.len() - 1].span);
            conjunction(goals.iter().map(|&goal| goal.clone()).collect(), span)
        });
        alternatives.rev().reduce(|later, first| binary(";", first, later))
    };
    let comment = formula(Field::Comment).and_then(|comment| match comment.kind {
        AstKind::Codes(text) => Some(text),
        AstKind::Atom(text) => Some(text.as_str().into()),
        _ => None,
    });
    let heads = fields[Field::Head as usize].iter().flatten().map(|&head| {
        let (key, args) = read_head(head)?;
        Ok(AssertionText {
            kind,
            status,
            key,
            args,
            head_span: head.span,
            compat: formula(Field::Compat),
            pre: formula(Field::Pre),
            post: formula(Field::Post),
            comp: formula(Field::Comp),
            comment: comment.clone(),
            var_names: var_names.to_vec(),
            span,
        })
    });
    heads.collect()
}

fn read_status(ast: &Ast) -> Result<Name, Diagnostic> {
    let known =
        |name: &Name| ["check", "trust", "true", "checked", "false"].contains(&name.as_str());
    as_atom(ast).filter(known).ok_or_else(|| {
        MALFORMED_ASSERTION
            .at(ast.span, "this is not the status of an assertion")
            .with_help("a status is one of `check`, `trust`, `true`, `checked` and `false`")
    })
}

fn flatten<'a>(ast: &'a Ast, mark: Mark, flat: &mut Vec<(Mark, &'a Ast)>) {
    match view(ast) {
        Some((";", [left, right])) => {
            flatten_conjunction(left, mark, flat);
            flatten(right, Mark::Or, flat);
        }
        _ => flatten_conjunction(ast, mark, flat),
    }
}

/// A `;` below a comma, and a comma below a mark, were in parentheses and stay whole.
fn flatten_conjunction<'a>(ast: &'a Ast, mark: Mark, flat: &mut Vec<(Mark, &'a Ast)>) {
    match view(ast) {
        Some((",", [left, right])) => {
            flatten_fields(left, mark, flat);
            flatten_conjunction(right, Mark::And, flat);
        }
        _ => flatten_fields(ast, mark, flat),
    }
}

fn flatten_fields<'a>(ast: &'a Ast, mark: Mark, flat: &mut Vec<(Mark, &'a Ast)>) {
    let Some((operator, [left, right])) = view(ast) else { return flat.push((mark, ast)) };
    let field = match operator {
        "::" => Field::Compat,
        ":" if !is_qualification(left, right, mark) => Field::Pre,
        "=>" => Field::Post,
        "+" => Field::Comp,
        "#" => Field::Comment,
        _ => return flat.push((mark, ast)),
    };
    let is_head = matches!(mark, Mark::Opens(Field::Head));
    if is_head && matches!(left.kind, AstKind::Var(_)) {
        // The operator is the head, as in the mode `+(A, Type)`.
        return flat.push((mark, ast));
    }
    flatten_fields(left, mark, flat);
    flatten_fields(right, Mark::Opens(field), flat);
}

/// Whether `Left:Right` is a property of the module `Left`, and not the start of a precondition.
fn is_qualification(left: &Ast, right: &Ast, mark: Mark) -> bool {
    let may_precede_pre = matches!(mark, Mark::Opens(Field::Head | Field::Compat));
    as_atom(left).is_some() && callable(right).is_some() && !may_precede_pre
}

/// For each field, its alternatives, each a conjunction.
type Fields<'a> = [Vec<Vec<&'a Ast>>; 6];

fn group<'a>(flat: &[(Mark, &'a Ast)]) -> Result<Fields<'a>, Diagnostic> {
    let mut fields = Fields::default();
    let mut current = Field::Head;
    for &(mark, operand) in flat {
        if let Mark::Opens(field) = mark {
            if field <= current && field != Field::Head {
                let (late, early) = (MARKS[field as usize], MARKS[current as usize]);
                return Err(MALFORMED_ASSERTION
                    .at(operand.span, format!("a `{late}` field cannot follow a `{early}` field"))
                    .with_help(
                        "the order is `Head :: Compat : Pre => Post + Comp # \"Comment\"`",
                    ));
            }
            current = field;
        }
        let alternatives = &mut fields[current as usize];
        match (mark, alternatives.last_mut()) {
            (Mark::And, Some(goals)) => goals.push(operand),
            _ => alternatives.push(vec![operand]),
        }
    }
    Ok(fields)
}

fn check_fields(kind: Name, fields: &Fields, span: Span) -> Result<(), Diagnostic> {
    let (required, forbidden): (Option<Field>, &[Field]) = match kind.as_str() {
        "calls" | "entry" => (None, &[Field::Post, Field::Comp]),
        "success" | "exit" => (Some(Field::Post), &[Field::Comp]),
        "comp" => (Some(Field::Comp), &[Field::Post]),
        "texec" => (None, &[Field::Post]),
        _ => (None, &[]),
    };
    for &field in forbidden {
        if let Some(goals) = fields[field as usize].first() {
            let message = format!("a `{kind}` assertion has no `{}` field", MARKS[field as usize]);
            let other = if kind == "texec" { "test" } else { "pred" };
            return Err(MALFORMED_ASSERTION
                .at(goals[0].span, message)
                .with_help(format!("`{other}` takes every field")));
        }
    }
    match required.filter(|&field| fields[field as usize].is_empty()) {
        Some(field) => {
            let message = format!("a `{kind}` assertion needs a `{}` field", MARKS[field as usize]);
            Err(MALFORMED_ASSERTION.at(span, message))
        }
        None => Ok(()),
    }
}

/// A predicate, and its arguments unless it is written `Name/Arity`.
type Head = (PredKey, Option<Box<[Ast]>>);

fn read_head(head: &Ast) -> Result<Head, Diagnostic> {
    if let Some(key) = as_indicator(head) {
        return Ok((key, None));
    }
    if let Some(cell) = list_as_goal(head) {
        return read_head(&cell);
    }
    let Some((name, args)) = callable(head) else {
        return Err(MALFORMED_ASSERTION
            .at(head.span, "an assertion starts with a head, as `p(A, B)` or `p/2`"));
    };
    let holds_field = |arg: &Ast| matches!(view(arg), Some((":", [inner, _])) if inner.span.start == head.span.start);
    if args.len() == 2 && holds_field(&args[0]) {
        let diagnostic = MALFORMED_ASSERTION
            .at(head.span, format!("`{name}` binds less tightly than `:`, and takes in the head"));
        return Err(diagnostic.with_help(match name.as_str() {
            "is" => "a property of the computation follows `+`, as in `p(X) : int(X) + det`",
            _ => "put the goal in parentheses, as in `p(X) : (X > 0)`",
        }));
    }
    Ok((PredKey::new(name, args.len()), Some(args.into())))
}
