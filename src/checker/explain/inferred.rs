//! Inferred call and success types, as assertions that can be pasted in.

use super::Subject;
use super::layout::wrapped;
use crate::base::Name;
use crate::base::ir::{PredKey, Term, Var};
use crate::base::syntax::show_term;
use crate::checker::analysis::Analysis;
use crate::checker::types::{TypeId, TypePrinter, variable_name};
use crate::front::resolve::{Definition, Program};

/// An argument with a longer name gets a letter, since no line can break inside a variable.
const MAX_NAME_LENGTH: usize = 40;

/// A predicate's inferred assertion, followed by the definitions of the types that it needs.
pub fn inferred_assertion(subject: &Subject, key: PredKey) -> Option<String> {
    let (program, analysis) = (subject.program, &subject.stages.analysis);
    let is_taken = |name| subject.has_property_named(name);
    let mut types = analysis.working_types();
    let mut printer = TypePrinter::new(&mut types).avoiding(&is_taken);
    let assertion = assertion(program, analysis, key, &mut printer)?;
    Some(wrapped(&format!("{assertion}\n{}", printer.definitions())).trim_end().to_owned())
}

/// A `pred` assertion with the predicate's inferred call and success types. `None` for a property,
/// an auxiliary predicate, or one that was not reached.
pub fn assertion(
    program: &Program,
    analysis: &Analysis,
    key: PredKey,
    printer: &mut TypePrinter,
) -> Option<String> {
    let definition = program.definitions.get(&key)?;
    let findings = analysis.findings.predicates.get(&key)?;
    if findings.calls.is_empty() || definition.traits.auxiliary || definition.property.is_some() {
        return None;
    }
    let (mut pre, mut post) = (Vec::new(), Vec::new());
    for position in 0..key.arity as usize {
        let var = Term::Var(Var(position as u32));
        let call = join(printer, findings.calls.iter().map(|call| call[position].0));
        if findings.calls.iter().all(|call| call[position].1) {
            pre.push(Term::compound("var", vec![var.clone()]));
        } else if call != TypeId::ANY {
            pre.push(printer.literal(call, var.clone()));
        }
        let success = join(printer, findings.successes.iter().map(|exit| exit[position]));
        if success != TypeId::EMPTY && !printer.types.is_subtype(call, success) {
            post.push(printer.literal(success, var));
        }
    }
    let never = if findings.successes.is_empty() { "\n% It never succeeds." } else { "" };
    Some(directive("pred", key, definition, &pre, &post) + never)
}

fn join(printer: &mut TypePrinter, types: impl Iterator<Item = TypeId>) -> TypeId {
    let all = types.fold(TypeId::EMPTY, |all, ty| printer.types.union(all, ty));
    printer.types.generalize(all)
}

/// The text of an assertion. In `pre` and `post`, variable `i` stands for argument `i`, counted
/// from 0.
pub fn directive(
    kind: &str,
    key: PredKey,
    definition: &Definition,
    pre: &[Term],
    post: &[Term],
) -> String {
    let mut names = argument_names(key, definition);
    let mut is_used = vec![false; names.len()];
    pre.iter()
        .chain(post)
        .for_each(|term| term.for_each_var(&mut |var| is_used[var.index()] = true));
    for (name, _) in names.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used) {
        *name = Name::new("_");
    }
    let head =
        Term::compound(key.name, (0..key.arity).map(|index| Term::Var(Var(index))).collect());
    let mut head = show_term(&head, &names);
    // An operator would otherwise take the fields for its operand.
    if key.arity > 0
        && !head.starts_with(&format!("{}(", crate::base::syntax::quote_atom(key.name.as_str())))
    {
        head = format!("({head})");
    }
    let field = |operator: &str, literals: &[Term]| {
        let literals: Vec<String> = literals.iter().map(|term| show_term(term, &names)).collect();
        match &literals[..] {
            [] => String::new(),
            [only] => format!(" {operator} {only}"),
            several => format!(" {operator} ({})", several.join(", ")),
        }
    };
    format!(":- {kind} {head}{}{}.", field(":", pre), field("=>", post))
}

/// The names that the author gave the arguments, in an assertion or a head, or else letters.
pub fn argument_names(key: PredKey, definition: &Definition) -> Vec<Name> {
    let mut names: Vec<Name> = Vec::new();
    for position in 0..key.arity as usize {
        let asserted = definition.assertions.iter().filter_map(|a| a.var_names.get(position));
        let in_heads = definition.clauses.iter().zip(&definition.var_names);
        let in_heads = in_heads
            .filter_map(|(clause, names)| names.get(clause.args[position].as_var()?.index()));
        let is_fit = |name: &Name| {
            name.as_str().starts_with(char::is_uppercase)
                && name.as_str().len() <= MAX_NAME_LENGTH
                && !names.contains(name)
        };
        let mut choices = asserted.chain(in_heads).copied().chain((position..).map(variable_name));
        names.extend(choices.find(is_fit));
    }
    names
}
