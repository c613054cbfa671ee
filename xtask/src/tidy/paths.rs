//! Finds the paths by which a file names other modules of its crate. It reads tokens rather than
//! a syntax tree, so that it also sees into macros.

use anyhow::{Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path after `crate::`.
pub type ModulePath = Vec<String>;

pub struct NamedPath {
    pub path: ModulePath,
    pub line: usize,
}

/// The module that a file under `src/` holds.
pub fn module_of(file: &str) -> ModulePath {
    let path = file.trim_end_matches(".rs").trim_end_matches("/mod");
    path.split('/').map(String::from).collect()
}

/// Every path in the text of `module` that starts with `crate::` or `super::`, made absolute.
pub fn named_in(text: &str, module: &ModulePath) -> Result<Vec<NamedPath>> {
    let tokens: TokenStream = text.parse().map_err(|error| anyhow!("{error}"))?;
    let mut found = Vec::new();
    scan(&Vec::from_iter(tokens), module, &mut found);
    Ok(found)
}

fn scan(mut tokens: &[TokenTree], module: &ModulePath, found: &mut Vec<NamedPath>) {
    use TokenTree::{Group, Ident};
    loop {
        tokens = match tokens {
            [] => return,
            [Ident(start), rest @ ..]
                if (start == "crate" || start == "super") && after_colons(rest).is_some() =>
            {
                follow(tokens, module.clone(), found)
            }
            [Ident(keyword), Ident(name), Group(body), rest @ ..] if keyword == "mod" => {
                let inner = [&module[..], &[name.to_string()]].concat();
                scan(&Vec::from_iter(body.stream()), &inner, found);
                rest
            }
            [Group(group), rest @ ..] => {
                scan(&Vec::from_iter(group.stream()), module, found);
                rest
            }
            [_, rest @ ..] => rest,
        };
    }
}

/// Reads the path or `use` tree at the start of `tokens`, and returns the tokens after it.
fn follow<'a>(
    tokens: &'a [TokenTree],
    mut path: ModulePath,
    found: &mut Vec<NamedPath>,
) -> &'a [TokenTree] {
    let Some((first, rest)) = tokens.split_first() else { return tokens };
    match first {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            for branch in Vec::from_iter(group.stream()).split(|token| is_mark(token, ',')) {
                follow(branch, path.clone(), found);
            }
            return rest;
        }
        TokenTree::Ident(name) if name == "crate" => path.clear(),
        TokenTree::Ident(name) if name == "super" => _ = path.pop(),
        segment => path.push(segment.to_string()),
    }
    if let Some(rest) = after_colons(rest) {
        return follow(rest, path, found);
    }
    found.push(NamedPath { path, line: first.span().start().line });
    rest
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let (colons, rest) = tokens.split_at_checked(2)?;
    colons.iter().all(|token| is_mark(token, ':')).then_some(rest)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
