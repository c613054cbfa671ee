//! Renames a predicate in the whole project, or a variable in its clause.

use std::ops::Range;

use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams};
use serde_json::json;

use super::actions::workspace_edit;
use super::declarations::{directive, own_sentences};
use super::navigation::modules_with;
use super::occurrences::{self, Occurrence, Role};
use super::positions::bytes;
use super::replica::Replica;
use super::requests::Answer;
use crate::base::ir::{Callee, PredKey};
use crate::base::syntax::{TokenClass, quote_atom, sentence_around, tokens_in};
use crate::base::{Name, Span};
use crate::driver::pipeline::Inspection;
use crate::front::interface::is_inline_form;
use crate::front::parse::FileKind;

/// Why a rename is refused.
type Refusal = String;
type Edits = Vec<(Name, Range<usize>, String)>;

enum Target {
    Predicate(Callee),
    /// A variable, by the span of its sentence.
    Variable(Span),
}

pub fn prepare(replica: &mut Replica, file: Name, params: TextDocumentPositionParams) -> Answer {
    let lines = replica.lines(file);
    match target(replica, file, lines.offset(params.position)) {
        Ok((_, name)) => Answer::Ready(json!(PrepareRenameResponse::Range(lines.range(name)))),
        Err(reason) => Answer::Refused(reason),
    }
}

pub fn rename(replica: &mut Replica, file: Name, params: RenameParams) -> Answer {
    let lines = replica.lines(file);
    let new = params.new_name.trim();
    let edits = target(replica, file, lines.offset(params.text_document_position.position))
        .and_then(|(target, name)| match target {
            Target::Predicate(callee) => rename_predicate(replica, callee, predicate_name(new)?),
            Target::Variable(sentence) => {
                rename_variable(file, lines.text(), sentence, &lines.text()[name], new)
            }
        });
    match edits.map(|edits| workspace_edit(replica, edits)) {
        Ok(Some(edit)) => Answer::Ready(json!(edit)),
        Ok(None) => Answer::Refused("a file that names it cannot be edited".into()),
        Err(reason) => Answer::Refused(reason),
    }
}

/// What the cursor is on, and the bytes of its name.
fn target(replica: &Replica, file: Name, offset: usize) -> Result<(Target, Range<usize>), Refusal> {
    let text = replica.workspace.text(file);
    let mut tokens = tokens_in(text.as_str(), Span::WHOLE_FILE)
        .take_while(|it| it.span.start as usize <= offset);
    if let Some(token) = tokens
        .find(|it| it.span.end as usize >= offset && matches!(it.class, TokenClass::Variable(_)))
    {
        return match token.class {
            TokenClass::Variable("_") => {
                Err("each `_` is a variable of its own, with no name to change".into())
            }
            _ => Ok((
                Target::Variable(sentence_around(text.as_str(), token.span)),
                bytes(token.span),
            )),
        };
    }
    let found = occurrences::at(&replica.workspace, replica.module_of(file), file, offset);
    let found = found.ok_or("only a predicate or a variable can be renamed")?;
    let key = found.callee.key();
    match found.callee {
        callee if callee.is_standard() => Err(format!("`{key}` is a standard predicate")),
        Callee::Late(_) if is_inline_form(key) => Err(format!("`{key}` is a standard predicate")),
        Callee::Late(_) => {
            Err(format!("`{key}` is not defined or declared in anything that this file loads"))
        }
        Callee::Defined(id) if replica.workspace.project().is_foreign(id.module.path()) => Err(
            format!("`{key}` is defined in {}, which is not part of the project", id.module.path()),
        ),
        callee => Ok((Target::Predicate(callee), found.bytes())),
    }
}

/// The token that a new name consists of, if it is just one.
fn only_token(name: &str) -> Option<TokenClass<'_>> {
    let token = tokens_in(name, Span::WHOLE_FILE).next()?;
    (bytes(token.span) == (0..name.len())).then_some(token.class)
}

fn rename_variable(
    file: Name,
    text: &str,
    sentence: Span,
    old: &str,
    new: &str,
) -> Result<Edits, Refusal> {
    if !matches!(only_token(new), Some(TokenClass::Variable(_))) {
        return Err(format!(
            "`{new}` is no variable's name, which starts with a capital letter or `_`"
        ));
    }
    let (mut places, mut in_comment) = (Vec::new(), Vec::new());
    let mention = format!("@var{{{old}}}");
    for token in tokens_in(text, sentence) {
        match token.class {
            TokenClass::Variable(name) if name == old => places.push(bytes(token.span)),
            TokenClass::Variable(name) if name == new && new != "_" => {
                return Err(format!("this clause already has a variable `{new}`"));
            }
            TokenClass::Other if directive(text, sentence).is_some() => {
                let ends = text[bytes(token.span)]
                    .match_indices(&mention)
                    .map(|(at, _)| token.span.start as usize + at + mention.len() - 1);
                in_comment.extend(ends.map(|end| end - old.len()..end));
            }
            _ => {}
        }
    }
    if new == "_" && places.len() > 1 {
        return Err(format!(
            "`{old}` occurs more than once, and each `_` would be a variable of its own"
        ));
    }
    Ok(places.into_iter().chain(in_comment).map(|place| (file, place, new.to_owned())).collect())
}

/// Reads a predicate's new name. One made of symbols would run into the symbols beside it.
fn predicate_name(written: &str) -> Result<Name, Refusal> {
    match only_token(written) {
        Some(TokenClass::Atom(name))
            if name.contains(char::is_alphanumeric) && name != "end_of_file" =>
        {
            Ok(Name::new(&name))
        }
        _ => Err(format!(
            "`{written}` is no predicate's name, which starts with a small letter or is in single quotes"
        )),
    }
}

fn rename_predicate(replica: &mut Replica, callee: Callee, name: Name) -> Result<Edits, Refusal> {
    let (old, new) = (callee.key(), PredKey { name, ..callee.key() });
    if old == new {
        return Ok(Vec::new());
    }
    if is_inline_form(new) {
        return Err(format!("`{new}` is a control construct"));
    }
    let is_plain = matches!(callee, Callee::Defined(id) if replica.workspace.inspect(id.module.path()).parsed().kind == FileKind::Plain);
    let mut edits = Edits::new();
    for path in modules_with(replica, |text| may_name(text, old.name) || may_name(text, name)) {
        let module = replica.workspace.inspect(path);
        // Plain files also call one another's predicates by name, once they are loaded together.
        let is_shared = is_plain && module.scope().reaches_plain_files();
        let all = occurrences::all(&replica.workspace, path);
        let found = Vec::from_iter(
            all.iter()
                .filter(|it| it.callee == callee || is_shared && it.callee == Callee::Late(old)),
        );
        let sees_it = module.scope().lookup(old).is_some_and(|it| it.callee == callee);
        let uses_new = all.iter().any(|it| it.callee.key() == new);
        if !found.is_empty() || sees_it && uses_new {
            require_free(&module, new)?;
        }
        if !found.is_empty() || sees_it {
            require_editable(replica, &module, old, &all, &found)?;
        }
        edits.extend(
            found.iter().map(|it| (it.file, it.bytes(), quote_atom(name.as_str()).into_owned())),
        );
    }
    edits.sort_by_key(|(file, place, _)| (*file, place.start));
    edits.dedup();
    Ok(edits)
}

/// Whether a text may have this atom. One that needs quotes can be written in many ways.
fn may_name(text: &str, name: Name) -> bool {
    text.contains(name.as_str())
        || quote_atom(name.as_str()).contains('\\')
        || name.as_str().contains('\'')
}

fn require_free(module: &Inspection, new: PredKey) -> Result<(), Refusal> {
    let path = module.parsed().id.path();
    match module.scope().lookup(new).map(|it| it.callee) {
        None => Ok(()),
        Some(Callee::Builtin(_)) => Err(format!("`{new}` is a built-in")),
        Some(Callee::Defined(id)) if id.module.path() != path => {
            Err(format!("{path} already imports `{new}` from `{}`", id.module.name()))
        }
        Some(_) => Err(format!("{path} already has a predicate `{new}`")),
    }
}

/// Refuses if replacing the occurrences that were found would not rename the predicate in the module.
fn require_editable(
    replica: &Replica,
    module: &Inspection,
    old: PredKey,
    all: &[Occurrence],
    found: &[&Occurrence],
) -> Result<(), Refusal> {
    let parsed = module.parsed();
    let place =
        |span: Span| format!("{}:{}", parsed.sources[span.source.0 as usize].path, span.line);
    if let Some(it) = found.iter().find(|it| it.is_operator) {
        return Err(format!("`{old}` is written as an operator at {}", place(it.name)));
    }
    if let Some(it) = found.iter().find(|it| replica.workspace.project().is_foreign(it.file)) {
        return Err(format!(
            "`{old}` is named at {}, which is not part of the project",
            place(it.name)
        ));
    }
    let mut specs =
        parsed.predicates.iter().filter_map(|(key, it)| Some((key, it.meta.as_ref()?.extended?)));
    if specs.any(|(key, extended)| *key == old || extended == old) {
        return Err(format!(
            "`{old}` takes added arguments, so its calls and its clauses differ in arity"
        ));
    }
    let standard = parsed.dependencies().into_iter().map(|path| replica.workspace.inspect(path));
    let is_hook = |it: &Inspection| {
        it.parsed().id.is_standard()
            && it.parsed().predicates.get(&old).is_some_and(|it| it.multifile)
    };
    if parsed.predicates.get(&old).is_some_and(|it| it.multifile)
        && standard.into_iter().any(|it| is_hook(&it))
    {
        return Err(format!("the standard library calls `{old}` by that name"));
    }
    // A clause with no head among the occurrences has a syntax error, or a condition leaves it out.
    let mut heads = Vec::from_iter(
        all.iter()
            .filter(|it| it.role == Role::ClauseHead)
            .map(|it| (it.name.source, it.name.start)),
    );
    heads.sort();
    for (text, sentence) in own_sentences(parsed) {
        let next = heads.get(heads.partition_point(|&it| it < (sentence.source, sentence.start)));
        let is_read = next.is_some_and(|&it| it < (sentence.source, sentence.end))
            || directive(text, sentence).is_some();
        let is_broken = || {
            parsed.diagnostics.iter().any(|it| {
                it.code == "syntax-error"
                    && it.span.source == sentence.source
                    && bytes(sentence).contains(&(it.span.start as usize))
            })
        };
        if (!is_read || is_broken())
            && let Some(token) = tokens_in(text, sentence).find(|it| it.is_atom(old.name.as_str()))
        {
            return Err(format!(
                "`{}` also stands at {}, in text that has a syntax error or is not compiled",
                old.name,
                place(token.span)
            ));
        }
    }
    Ok(())
}
