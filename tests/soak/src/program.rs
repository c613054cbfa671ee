//! A generated program, in parts that can be removed one at a time, and its files.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

/// The part of the client that is the same in every program.
const OUTSIDE: &str = include_str!("outside.pl");

/// What to import for each name that generated clauses use.
const IMPORTS: [(&str, &str); 8] = [
    ("outside", "scenario inspect keep keep_atom fetch spoil watch adopt disguise"),
    ("library(lists)", "member append reverse length last"),
    ("library(hiordlib)", "maplist foldl foldr filter"),
    ("library(sort)", "sort keysort"),
    ("library(aggregates)", "findnsols aggregates"),
    ("library(iso_misc)", "call_det"),
    ("library(port_reify)", "once_port_reify"),
    ("engine(runtime_control)", "garbage_collect"),
];

#[derive(Clone)]
pub struct Program {
    pub(crate) modules: Vec<Module>,
}

/// A generated module. The names of its predicates start with its own name and an underscore.
#[derive(Clone)]
pub(crate) struct Module {
    pub name: &'static str,
    pub layout: Layout,
    pub definitions: Vec<Definition>,
}

/// How a module is written to files, and how others import it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Layout {
    /// Whether it is a plain file, which has no `module` directive.
    pub is_plain: bool,
    /// The package that gives a meaning to the modes in its assertions.
    pub modes: Option<&'static str>,
    pub import: Import,
    pub second_file: Option<SecondFile>,
}

/// How other modules get a module's exports.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Import {
    #[default]
    Whole,
    /// By `use_module/2`, with a list of the exports.
    Listed,
    /// From another module, which does nothing but reexport them.
    Facade,
    /// By `reexport/1`, so that a module which imports the importer needs no import of its own.
    Reexported,
}

/// How a module's main file brings in the definitions that stand in a second one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SecondFile {
    Included,
    /// Both are plain files, which see each other's predicates.
    Loaded,
}

/// A predicate, with the directives about it.
#[derive(Clone, Default)]
pub(crate) struct Definition {
    pub directives: Vec<String>,
    pub clauses: Vec<Clause>,
    /// Whether it stands in the module's second file, if there is one.
    pub is_in_second_file: bool,
}

#[derive(Clone)]
pub(crate) struct Clause {
    pub head: String,
    pub neck: Neck,
    pub goals: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) enum Neck {
    Rule,
    Grammar,
}

impl Clause {
    pub fn new(head: impl Into<String>, goals: impl IntoIterator<Item = String>) -> Clause {
        Clause { head: head.into(), neck: Neck::Rule, goals: goals.into_iter().collect() }
    }

    /// Reads `Head` or `Head :- Goals`.
    pub fn parse(text: &str) -> Clause {
        let (head, body) = text.split_once(" :- ").unwrap_or((text, ""));
        Clause::new(head, split_at_commas(body).into_iter().map(str::to_owned))
    }

    /// The clause as an argument of `assertz/1`.
    pub fn as_term(&self) -> String {
        match self.goals.is_empty() {
            true => self.head.clone(),
            false => format!("({} :- {})", self.head, self.goals.join(", ")),
        }
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f)?;
        self.directives.iter().try_for_each(|directive| writeln!(f, ":- {directive}."))?;
        self.clauses.iter().try_for_each(|Clause { head, neck, goals }| {
            let neck = match (neck, goals.is_empty()) {
                (Neck::Rule, true) => "",
                (Neck::Rule, false) => " :-\n    ",
                (Neck::Grammar, true) => " --> []",
                (Neck::Grammar, false) => " -->\n    ",
            };
            writeln!(f, "{head}{neck}{}.", goals.join(",\n    "))
        })
    }
}

impl Module {
    /// The text of the main file's definitions, and that of the second file's.
    fn bodies(&self) -> [String; 2] {
        let mut bodies = [String::new(), String::new()];
        for definition in &self.definitions {
            let is_second = definition.is_in_second_file && self.layout.second_file.is_some();
            write!(bodies[usize::from(is_second)], "{definition}").unwrap();
        }
        bodies
    }

    /// The indicators of its exports, as a Prolog list.
    fn exports(&self) -> String {
        let directives = self.definitions.iter().flat_map(|definition| &definition.directives);
        let exports = directives.filter_map(|it| it.strip_prefix("export(")?.strip_suffix(')'));
        format!("[{}]", exports.collect::<Vec<_>>().join(", "))
    }
}

impl Program {
    /// Pairs of a file's name and its text. The program starts at `main.pl`.
    pub fn files(&self) -> Vec<(String, String)> {
        let mut files = vec![("outside".to_owned(), OUTSIDE.to_owned())];
        for module in &self.modules {
            let Module { name, layout, .. } = module;
            let [mut body, mut second] = module.bodies();
            let header = self.header(module, &format!("{body}{second}"));
            if layout.is_plain {
                [body, second] = [body, second].map(|text| without_exports(&text));
            } else if layout.import == Import::Facade {
                let facade = format!(":- module(_, [], []).\n:- reexport({name}).\n");
                files.push((format!("{name}_facade"), facade));
            }
            match layout.second_file {
                Some(SecondFile::Included) => {
                    body += &format!("\n:- include({name}_second).\n");
                    files.push((format!("{name}_second"), second));
                }
                Some(SecondFile::Loaded) => {
                    body += &format!("\n:- ensure_loaded({name}_second).\n");
                    files.push((format!("{name}_second"), header.clone() + &second));
                }
                None => {}
            }
            files.push((name.to_string(), header + &body));
        }
        files.into_iter().map(|(name, text)| (name + ".pl", text)).collect()
    }

    /// The packages and imports that a module's text needs. Having no others lets import cycles and
    /// library modules come and go.
    fn header(&self, module: &Module, body: &str) -> String {
        let used: BTreeSet<&str> = words(body).collect();
        let mut packages = vec!["assertions", "regtypes", "nativeprops", "hiord"];
        packages.extend((used.contains("phrase") || body.contains("-->")).then_some("dcg"));
        packages.extend(body.contains("_fact").then_some("datafacts"));
        packages.extend(module.layout.modes);
        let packages = packages.join(", ");
        let mut directives = vec![match module.layout.is_plain {
            true => format!("use_package([{packages}])"),
            false => format!("module({}, [], [{packages}])", module.name),
        }];
        let fixed = IMPORTS.iter().filter(|(_, names)| words(names).any(|it| used.contains(it)));
        directives.extend(fixed.map(|(import, _)| format!("use_module({import})")));
        let imports = self.imports_of(module, body);
        for import in &imports {
            let name = import.name;
            match (import.layout.is_plain, import.layout.import) {
                (true, _) => {
                    directives.push(format!("ensure_loaded({name})"));
                    if !module.layout.is_plain {
                        directives.push(format!("use_module(user, {})", import.exports()));
                    }
                }
                (_, Import::Whole) => directives.push(format!("use_module({name})")),
                (_, Import::Listed) => {
                    directives.push(format!("use_module({name}, {})", import.exports()));
                }
                (_, Import::Facade) => directives.push(format!("use_module({name}_facade)")),
                (_, Import::Reexported) if module.name != "main" && !module.layout.is_plain => {
                    directives.push(format!("reexport({name})"));
                }
                (_, Import::Reexported) if imports.iter().any(|it| self.passes_on(it, name)) => {}
                (_, Import::Reexported) => directives.push(format!("use_module({name})")),
            }
        }
        directives.iter().map(|directive| format!(":- {directive}.\n")).collect()
    }

    /// The other generated modules whose predicates a module's text names.
    fn imports_of(&self, module: &Module, body: &str) -> Vec<&Module> {
        let prefixes: BTreeSet<&str> =
            words(body).filter_map(|word| Some(word.split_once('_')?.0)).collect();
        let is_imported =
            |other: &&Module| other.name != module.name && prefixes.contains(other.name);
        self.modules.iter().filter(is_imported).collect()
    }

    /// Whether importing `module` brings the exports of the reexported module `name` as well.
    fn passes_on(&self, module: &Module, name: &str) -> bool {
        module.name != "main"
            && !module.layout.is_plain
            && matches!(module.layout.import, Import::Whole | Import::Facade)
            && self.imports_of(module, &module.bodies().concat()).iter().any(|it| it.name == name)
    }
}

fn without_exports(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with(":- export(")).collect()
}

/// The goals of a conjunction, or the arguments in a sequence. Empty ones are left out.
pub(crate) fn split_at_commas(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let parts = text.split(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// The names, variables and numbers in a text.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}
