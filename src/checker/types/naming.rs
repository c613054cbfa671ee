//! Names for inferred types, made of the names of their constructors.

use super::print::kind_names;
use super::{Functor, FunctorId, TypeId, Types};

/// A type with more constructors is named after the first few.
const MAX_WORDS: usize = 3;
const MAX_WORD_LENGTH: usize = 14;

/// A name such as `empty_or_tree`, `num_bin_let_etc` or `pair_term`. It needs no quotes.
pub fn name_after_constructors(types: &Types, id: TypeId) -> String {
    let kinds = kind_names(types.kinds(id)).into_iter().map(String::from);
    let mut words: Vec<String> = kinds.collect();
    for rule in types.rules(id) {
        let word = word_for(types, rule.functor);
        if !words.contains(&word) {
            words.push(word);
        }
        if words.len() > MAX_WORDS {
            return format!("{}_etc", words[..MAX_WORDS].join("_"));
        }
    }
    match &words[..] {
        [] => "nothing".to_owned(),
        [_] if types.rules(id).iter().any(|rule| rule.functor == FunctorId::CONS) => {
            "nonempty_list".to_owned()
        }
        [only] => format!("{only}_term"),
        several => several.join("_or_"),
    }
}

fn word_for(types: &Types, functor: FunctorId) -> String {
    let symbol = match types.functor(functor) {
        _ if functor == FunctorId::NIL => return "nil".to_owned(),
        _ if functor == FunctorId::CONS => return "cons".to_owned(),
        Functor::Symbol(symbol) => symbol,
        Functor::Int(_) | Functor::Float(_) => return "number".to_owned(),
        Functor::Closure { .. } | Functor::Sealed(_) => return "closure".to_owned(),
    };
    let letters = symbol.name.as_str().chars().skip_while(|c| !c.is_ascii_alphabetic());
    let letters =
        letters.take(MAX_WORD_LENGTH).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    match letters.collect::<String>().trim_end_matches('_') {
        "" if symbol.is_public("-", 2) => "pair".to_owned(),
        "" => "symbol".to_owned(),
        word => word.to_ascii_lowercase(),
    }
}
