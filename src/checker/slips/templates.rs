//! A call of `format/2` or its kin whose arguments do not fit its template.

use super::rules::FORMAT_MISMATCH;
use super::traversal::items_of;
use super::{Module, NamedClause, arithmetic, signatures};
use crate::base::diagnostics::{Diagnostic, Edit, Mend};
use crate::base::ir::{Call, Goal, Term};
use crate::base::syntax::{
    DirectiveCount, DirectiveOperand, TemplatePart, directive_operand, template_parts,
};

pub fn find(module: &Module, named: NamedClause, slips: &mut Vec<Diagnostic>) {
    named.clause.body.walk(&mut |goal| {
        if let Goal::Call(call) = goal {
            slips.extend(check(module, named, call));
        }
    });
}

fn check(module: &Module, named: NamedClause, call: &Call) -> Option<Diagnostic> {
    let position = match signatures::standard_name(call.callee)? {
        ("format", 1 | 2) | ("format_to_string", 3) => 0,
        ("format" | "sformat", 3) => 1,
        _ => return None,
    };
    let template = text_of(&call.args[position])?;
    let slip = |message: String| FORMAT_MISMATCH.at(call.span, message);
    let wanted = match operands(&template) {
        Ok(wanted) => wanted,
        Err(message) => return Some(slip(message).with_help("write `~~` for a tilde")),
    };
    let nil = Term::nil();
    let arguments = call.args.get(position + 1).unwrap_or(&nil);
    let given = match (items_of(arguments), arguments) {
        (None, Term::Var(_) | Term::List(..)) => return None,
        // One argument may stand alone, and so may a string.
        (Some(_), _)
            if matches!(wanted[..], [(_, DirectiveOperand::Text)]) && is_string(arguments) =>
        {
            return None;
        }
        (Some(items), _) => items,
        (None, _) => std::slice::from_ref(arguments),
    };
    if given.len() != wanted.len() {
        let plural = if wanted.len() == 1 { "" } else { "s" };
        let verb = if given.len() == 1 { "is" } else { "are" };
        let (wanted, given) = (wanted.len(), given.len());
        let slip = slip(format!(
            "this template takes {wanted} argument{plural}, but {given} {verb} given"
        ));
        if wanted == 1 && given > 1 {
            let mut slip =
                slip.with_help("the whole list is printed; if that is meant, put it in a list");
            slip.mends.extend(wrapping(module, call, position + 1));
            return Some(slip);
        }
        return Some(slip.with_help(match given < wanted {
            true => "add an argument for each directive, or remove the spare directive",
            false => "add a directive such as `~w` for each argument, or remove the spare argument",
        }));
    }
    let mut pairs = wanted.into_iter().zip(given);
    pairs.find_map(|((letter, operand), argument)| {
        let expected = misfit(operand, argument)?;
        let argument = named.show(argument);
        let message = format!("`~{letter}` takes {expected}, but its argument is `{argument}`");
        Some(slip(message).with_help("`~w` writes any term"))
    })
}

/// What the template takes, in order, each with the letter that takes it.
fn operands(template: &str) -> Result<Vec<(char, DirectiveOperand)>, String> {
    let mut wanted = Vec::new();
    for part in template_parts(template) {
        let (count, letter) = match part {
            TemplatePart::Text(_) => continue,
            TemplatePart::Directive(count, letter) => (count, letter),
            TemplatePart::Malformed => {
                return Err("this template has an unfinished directive".into());
            }
        };
        let unknown = || format!("`~{}` is no directive of `format`", letter.escape_debug());
        let operand = directive_operand(letter).ok_or_else(unknown)?;
        wanted.extend(
            (count == DirectiveCount::FromArgument).then_some(('*', DirectiveOperand::Code)),
        );
        wanted.extend((operand != DirectiveOperand::Nothing).then_some((letter, operand)));
    }
    Ok(wanted)
}

/// What the directive takes, in words, if the argument certainly is not that.
fn misfit(operand: DirectiveOperand, argument: &Term) -> Option<&'static str> {
    let (fits, expected) = match operand {
        _ if argument.as_var().is_some() => return None,
        DirectiveOperand::Nothing | DirectiveOperand::Term => return None,
        DirectiveOperand::Atomic => (argument.children().next().is_none(), "an atom"),
        DirectiveOperand::Code => (matches!(argument, Term::Int(_)), "an integer"),
        DirectiveOperand::Text => {
            (matches!(argument, Term::List(..)) || *argument == Term::nil(), "a string")
        }
        DirectiveOperand::Number => {
            let is_one_code = items_of(argument).is_some_and(|items| items.len() == 1);
            (is_one_code || arithmetic::is_evaluable(argument), "a number")
        }
    };
    (!fits).then_some(expected)
}

fn wrapping(module: &Module, call: &Call, position: usize) -> Option<Mend> {
    let span = module.text.plain_argument(module.text.arguments(call)?.get(position)?)?;
    let edit = Edit::replace(span, format!("[{}]", module.text.at(span)));
    Some(Mend::suggested("Print the list as one argument", vec![edit]))
}

fn is_string(term: &Term) -> bool {
    items_of(term).is_some_and(|items| items.iter().all(|item| character(item).is_some()))
}

/// The text of an atom, or of a list of codes or of characters.
fn text_of(term: &Term) -> Option<String> {
    match (items_of(term), term) {
        (Some(items), _) => items.iter().map(character).collect(),
        (None, Term::App(symbol, _)) if symbol.arity == 0 => Some(symbol.name.to_string()),
        _ => None,
    }
}

fn character(term: &Term) -> Option<char> {
    match term {
        Term::Int(code) => char::from_u32(code.try_into().ok()?),
        Term::App(symbol, _) if symbol.arity == 0 => symbol.name.as_str().parse().ok(),
        _ => None,
    }
}
