//! Splits an assertion into its head and fields.
//!
//! The term's structure cannot be trusted to show the fields. Papers write `p : a, b => c` without
//! parentheses, and that is read as the conjunction of `p : a` and `b => c`. So the term is
//! flattened, and each operand goes to the field whose operator came last before it.

use super::module::AssertionText;
use super::rules::MALFORMED_ASSERTION;
use super::terms::{as_atom, as_indicator, binary, callable, conjunction, list_as_goal, view};
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, AstKind};
use crate::base::{Name, Span};

/// The fields of `Head :: Compat : Pre => Post + Comp # Comment`, in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum AssertionField {
    Head,
    Compat,
    Pre,
    Post,
    Comp,
    Comment,
}

/// The operator that opens each field, by [`AssertionField`].
const FIELD_OPERATORS: [&str; 6] = ["", "::", ":", "=>", "+", "#"];

/// The operator before an operand of a flattened assertion.
#[derive(Clone, Copy)]
enum Separator {
    Opens(AssertionField),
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

/// Splits an assertion directive into one [`AssertionText`] for each head: `:- regtype a/1, b/1.`
/// has two.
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
    flatten(body, Separator::Opens(AssertionField::Head), &mut flat);
    let fields = group(&flat)?;
    check_fields(kind, &fields, span)?;

    let formula = |field: AssertionField| {
        let alternatives = fields[field as usize].iter().map(|goals| {
            let span = goals[0].span.to(goals[goals.len() - 1].span);
            conjunction(goals.iter().map(|&goal| goal.clone()).collect(), span)
        });
        alternatives.rev().reduce(|later, first| binary(";", first, later))
    };
    let comment = formula(AssertionField::Comment).and_then(|comment| match comment.kind {
        AstKind::Codes(text) => Some(text),
        AstKind::Atom(text) => Some(text.as_str().into()),
        _ => None,
    });
    let heads = fields[AssertionField::Head as usize].iter().flatten().map(|&head| {
        let (key, args) = read_head(head)?;
        Ok(AssertionText {
            kind,
            status,
            key,
            args,
            head_span: head.span,
            compat: formula(AssertionField::Compat),
            pre: formula(AssertionField::Pre),
            post: formula(AssertionField::Post),
            comp: formula(AssertionField::Comp),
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

fn flatten<'a>(ast: &'a Ast, separator: Separator, flat: &mut Vec<(Separator, &'a Ast)>) {
    match view(ast) {
        Some((";", [left, right])) => {
            flatten_conjunction(left, separator, flat);
            flatten(right, Separator::Or, flat);
        }
        _ => flatten_conjunction(ast, separator, flat),
    }
}

/// Flattens a conjunction. A `;` below a comma, or a comma below a field's operator, was written in
/// parentheses and stays one operand.
fn flatten_conjunction<'a>(
    ast: &'a Ast,
    separator: Separator,
    flat: &mut Vec<(Separator, &'a Ast)>,
) {
    match view(ast) {
        Some((",", [left, right])) => {
            flatten_fields(left, separator, flat);
            flatten_conjunction(right, Separator::And, flat);
        }
        _ => flatten_fields(ast, separator, flat),
    }
}

fn flatten_fields<'a>(ast: &'a Ast, separator: Separator, flat: &mut Vec<(Separator, &'a Ast)>) {
    let Some((operator, [left, right])) = view(ast) else { return flat.push((separator, ast)) };
    let field = match operator {
        "::" => AssertionField::Compat,
        ":" if !is_qualification(left, right, separator) => AssertionField::Pre,
        "=>" => AssertionField::Post,
        "+" => AssertionField::Comp,
        "#" => AssertionField::Comment,
        _ => return flat.push((separator, ast)),
    };
    let is_head = matches!(separator, Separator::Opens(AssertionField::Head));
    if is_head && matches!(left.kind, AstKind::Var(_)) {
        // The operator is the head, as in the mode `+(A, Type)`.
        return flat.push((separator, ast));
    }
    flatten_fields(left, separator, flat);
    flatten_fields(right, Separator::Opens(field), flat);
}

/// Whether `Left:Right` is a property of the module `Left`, and not the start of a precondition.
fn is_qualification(left: &Ast, right: &Ast, separator: Separator) -> bool {
    let may_precede_pre =
        matches!(separator, Separator::Opens(AssertionField::Head | AssertionField::Compat));
    as_atom(left).is_some() && callable(right).is_some() && !may_precede_pre
}

/// For each field, its alternatives, each a conjunction.
type Fields<'a> = [Vec<Vec<&'a Ast>>; 6];

fn group<'a>(flat: &[(Separator, &'a Ast)]) -> Result<Fields<'a>, Diagnostic> {
    let mut fields = Fields::default();
    let mut current = AssertionField::Head;
    for &(separator, operand) in flat {
        if let Separator::Opens(field) = separator {
            if field <= current && field != AssertionField::Head {
                let (late, early) =
                    (FIELD_OPERATORS[field as usize], FIELD_OPERATORS[current as usize]);
                return Err(MALFORMED_ASSERTION
                    .at(operand.span, format!("a `{late}` field cannot follow a `{early}` field"))
                    .with_help(
                        "the order is `Head :: Compat : Pre => Post + Comp # \"Comment\"`",
                    ));
            }
            current = field;
        }
        let alternatives = &mut fields[current as usize];
        match (separator, alternatives.last_mut()) {
            (Separator::And, Some(goals)) => goals.push(operand),
            _ => alternatives.push(vec![operand]),
        }
    }
    Ok(fields)
}

fn check_fields(kind: Name, fields: &Fields, span: Span) -> Result<(), Diagnostic> {
    let (required, forbidden): (Option<AssertionField>, &[AssertionField]) = match kind.as_str() {
        "calls" | "entry" => (None, &[AssertionField::Post, AssertionField::Comp]),
        "success" | "exit" => (Some(AssertionField::Post), &[AssertionField::Comp]),
        "comp" => (Some(AssertionField::Comp), &[AssertionField::Post]),
        "texec" => (None, &[AssertionField::Post]),
        _ => (None, &[]),
    };
    for &field in forbidden {
        if let Some(goals) = fields[field as usize].first() {
            let message =
                format!("a `{kind}` assertion has no `{}` field", FIELD_OPERATORS[field as usize]);
            let other = if kind == "texec" { "test" } else { "pred" };
            return Err(MALFORMED_ASSERTION
                .at(goals[0].span, message)
                .with_help(format!("`{other}` takes every field")));
        }
    }
    match required.filter(|&field| fields[field as usize].is_empty()) {
        Some(field) => {
            let message =
                format!("a `{kind}` assertion needs a `{}` field", FIELD_OPERATORS[field as usize]);
            Err(MALFORMED_ASSERTION.at(span, message))
        }
        None => Ok(()),
    }
}

/// A predicate, and its arguments unless it is written `Name/Arity`.
type HeadParts = (PredKey, Option<Box<[Ast]>>);

fn read_head(head: &Ast) -> Result<HeadParts, Diagnostic> {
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
