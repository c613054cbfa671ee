//! The predicates that directives such as `dynamic` and `doc` name. A parsed module keeps what those
//! mean and not where they stand, so they are read again from the tokens.

use crate::base::ir::PredKey;
use crate::base::syntax::{SourceToken, TokenClass, sentences, tokens_in};
use crate::base::{SourceIndex, Span};
use crate::front::parse::{Indicator, ModuleSource, ParsedModule, is_standard};

/// The directives that list `Name/Arity`.
const WITH_INDICATORS: [&str; 11] = [
    "dynamic",
    "data",
    "concurrent",
    "multifile",
    "discontiguous",
    "impl_defined",
    "redefining",
    "public",
    "table",
    "doc",
    "comment",
];
/// The directives that list heads.
const WITH_HEADS: [&str; 3] = ["meta_predicate", "mode", "fun_return"];

/// The sentences of a module's own files, each with its file's text.
pub fn own_sentences(parsed: &ParsedModule) -> impl Iterator<Item = (&str, Span)> {
    let is_own = |(_, it): &(_, &ModuleSource)| parsed.id.is_standard() || !is_standard(it.path);
    let sources = (0..).map(SourceIndex).zip(&parsed.sources).filter(is_own);
    sources.flat_map(|(source, it)| {
        let text = it.text.as_str();
        sentences(text, source).map(move |sentence| (text, sentence))
    })
}

/// The name of a directive, and the tokens after that.
pub fn directive(
    text: &str,
    sentence: Span,
) -> Option<(String, impl Iterator<Item = SourceToken<'_>>)> {
    let mut tokens = tokens_in(text, sentence);
    tokens.next().filter(|it| it.is_atom(":-") || it.is_atom("?-"))?;
    match tokens.next()?.class {
        TokenClass::Atom(name) => Some((name.into_owned(), tokens)),
        _ => None,
    }
}

/// The predicates that are declared, each with the span of its name.
pub fn declared_predicates(parsed: &ParsedModule) -> Vec<Indicator> {
    let mut found = Vec::new();
    for (text, sentence) in own_sentences(parsed) {
        match directive(text, sentence) {
            Some((name, tokens)) if WITH_INDICATORS.contains(&&*name) => {
                found.extend(indicators(text, &Vec::from_iter(tokens)))
            }
            // A function has one argument less than its predicate.
            Some((name, tokens)) if name == "fun_eval" => {
                let functions = indicators(text, &Vec::from_iter(tokens)).into_iter();
                found.extend(functions.map(|it| Indicator {
                    key: PredKey { arity: it.key.arity + 1, ..it.key },
                    ..it
                }));
            }
            Some((name, tokens)) if WITH_HEADS.contains(&&*name) => {
                found.extend(heads(&Vec::from_iter(tokens)))
            }
            _ => {}
        }
    }
    found
}

pub fn indicators(text: &str, tokens: &[SourceToken]) -> Vec<Indicator> {
    let tokens = Vec::from_iter(tokens.iter().filter(|it| it.class != TokenClass::Punct(b')')));
    let indicator = |window: &[&SourceToken]| {
        let (TokenClass::Atom(name), TokenClass::Atom(slash)) =
            (&window[0].class, &window[1].class)
        else {
            return None;
        };
        let added = ["/", "//"].iter().position(|it| it == slash)? * 2;
        let arity: u16 =
            text[window[2].span.start as usize..window[2].span.end as usize].parse().ok()?;
        Some(Indicator {
            key: PredKey::new(&**name, usize::from(arity) + added),
            span: window[0].span,
        })
    };
    tokens.windows(3).filter_map(indicator).collect()
}

/// The outermost compound terms.
fn heads(tokens: &[SourceToken]) -> Vec<Indicator> {
    let mut found: Vec<Indicator> = Vec::new();
    let mut depth = 0_usize;
    for pair in tokens.windows(2) {
        match (&pair[0].class, &pair[1].class, found.last_mut()) {
            (TokenClass::Atom(name), TokenClass::Punct(b'('), _) if depth == 0 => {
                found.push(Indicator { key: PredKey::new(&**name, 1), span: pair[0].span });
                depth = 1;
            }
            _ if depth == 0 => {}
            (_, TokenClass::Punct(b'(' | b'[' | b'{'), _) => depth += 1,
            (_, TokenClass::Punct(b')' | b']' | b'}'), _) => depth -= 1,
            (_, TokenClass::Punct(b','), Some(head)) if depth == 1 => head.key.arity += 1,
            _ => {}
        }
    }
    found
}
