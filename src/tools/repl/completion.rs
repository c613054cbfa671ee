//! Completes the names of predicates in the line editor.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::base::Name;

#[derive(Default)]
pub struct NameCompleter(pub Rc<BTreeSet<Name>>);

impl NameCompleter {
    /// Where the last word of `typed` starts, and the names that begin with it.
    fn candidates(&self, typed: &str) -> (usize, Vec<String>) {
        let start = typed.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let word = &typed[start..];
        let names =
            self.0.iter().filter(|name| !word.is_empty() && name.as_str().starts_with(word));
        (start, names.map(Name::to_string).collect())
    }
}

impl Completer for NameCompleter {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(&line[..at]))
    }
}

impl Hinter for NameCompleter {
    type Hint = String;
}

impl Highlighter for NameCompleter {}
impl Validator for NameCompleter {}
impl Helper for NameCompleter {}

#[test]
fn only_the_last_word_is_completed() {
    let names = NameCompleter(Rc::new(["pop", "push", "total"].map(Name::new).into()));
    assert_eq!(names.candidates("é(S), p"), (7, vec!["pop".into(), "push".into()]));
    assert_eq!(names.candidates("total("), (6, vec![]));
}
