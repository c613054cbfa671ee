//! A generated program, in parts that can be removed one at a time, and its text.

use std::collections::BTreeSet;
use std::fmt::Write;

/// The part of the client that is the same in every program.
const OUTSIDE: &str = include_str!("outside.pl");

/// What to import for each name that generated clauses use.
const IMPORTS: [(&str, &[&str]); 5] = [
    (
        "outside",
        &[
            "scenario",
            "inspect",
            "keep",
            "keep_atom",
            "fetch",
            "spoil",
            "watch",
            "adopt",
            "disguise",
        ],
    ),
    ("library(lists)", &["member", "append", "reverse", "length", "select", "last", "nth"]),
    ("library(hiordlib)", &["maplist", "foldl"]),
    ("library(sort)", &["sort", "keysort"]),
    ("engine(runtime_control)", &["garbage_collect"]),
];

#[derive(Clone)]
pub struct Program {
    pub(crate) modules: Vec<Module>,
}

/// A generated module. The names of its predicates start with its own name and an underscore.
#[derive(Clone)]
pub(crate) struct Module {
    pub name: &'static str,
    pub definitions: Vec<Definition>,
}

/// A predicate, with the directives about it.
#[derive(Clone, Default)]
pub(crate) struct Definition {
    pub directives: Vec<String>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone)]
pub(crate) struct Clause {
    pub head: String,
    pub goals: Vec<String>,
}

impl Clause {
    pub fn new(head: impl Into<String>, goals: impl IntoIterator<Item = String>) -> Clause {
        Clause { head: head.into(), goals: goals.into_iter().collect() }
    }
}

impl Program {
    /// Pairs of a file's name and its text. The program starts at `main.pl`.
    pub fn files(&self) -> Vec<(String, String)> {
        let generated = self.modules.iter().map(|module| (module.name, self.text_of(module)));
        (generated.chain([("outside", OUTSIDE.to_owned())]))
            .map(|(name, text)| (format!("{name}.pl"), text))
            .collect()
    }

    fn text_of(&self, module: &Module) -> String {
        let mut body = String::new();
        for definition in &module.definitions {
            body.push('\n');
            for directive in &definition.directives {
                writeln!(body, ":- {directive}.").unwrap();
            }
            for Clause { head, goals } in &definition.clauses {
                let neck = if goals.is_empty() { "" } else { " :-\n    " };
                writeln!(body, "{head}{neck}{}.", goals.join(",\n    ")).unwrap();
            }
        }
        let packages = "[assertions, regtypes, nativeprops, hiord]";
        let mut text = format!(":- module({}, [], {packages}).\n", module.name);
        for import in self.imports_of(&body).into_iter().filter(|&name| name != module.name) {
            writeln!(text, ":- use_module({import}).").unwrap();
        }
        text + &body
    }

    /// The modules that a module's text needs. Importing no others lets import cycles and library
    /// modules come and go.
    fn imports_of(&self, body: &str) -> BTreeSet<&'static str> {
        let words: BTreeSet<&str> =
            body.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let fixed = (IMPORTS.iter())
            .filter(|(_, names)| names.iter().any(|name| words.contains(name)))
            .map(|&(import, _)| import);
        let prefixes: BTreeSet<&str> =
            words.iter().filter_map(|word| Some(word.split_once('_')?.0)).collect();
        let generated = self.modules.iter().map(|module| module.name);
        fixed.chain(generated.filter(|name| prefixes.contains(name))).collect()
    }
}
