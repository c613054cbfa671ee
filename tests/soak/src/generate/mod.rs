//! Random libraries and their hostile clients.
//!
//! The generator believes a type of each variable and writes clauses that respect those beliefs, so
//! the analysis has much to prove. Now and then it makes a mistake on purpose: it takes a near miss
//! for a value, weakens a test or leaves out a precondition. It never needs to know whether a
//! program is right, since plain deep checking is the oracle. Programs end because each recursive
//! call lowers a counter, the fuel, and a predicate calls only earlier ones and those of its own
//! recursive group.
//!
//! Some programs have one subject instead: [`invariants`], [`loops`] or [`maps`].

mod assertions;
mod callees;
mod calls;
mod cases;
mod client;
mod closures;
mod grammar;
mod invariants;
mod library;
mod loops;
mod maps;
mod predicates;
mod random;
mod registry;
mod routes;
mod shadowing;
mod statements;
mod types;
mod values;

use std::collections::BTreeSet;

use crate::program::{Clause, Definition, Import, Layout, Module, Program, SecondFile};
use predicates::Signature;
use random::Random;
use routes::Route;
pub use routes::TRESPASSED;
use shadowing::SharedName;
pub use statements::PASSED;
use types::{Regtype, Type};

/// The name of the module from which the others import meta-predicates and redefined built-ins.
const SUPPORT: &str = "r";

pub fn generate(seed: u64) -> Program {
    let mut random = Random::new(seed);
    let libraries: &[&str] = if random.chance(15) { &["a", "b"] } else { &["a"] };
    let mut generator = Generator {
        random,
        libraries,
        regtypes: Vec::new(),
        library_types: Vec::new(),
        signatures: Vec::new(),
        follow_ups: Vec::new(),
        private_targets: Vec::new(),
        support: Vec::new(),
        taken_names: BTreeSet::new(),
        is_after_plain_file: false,
        shared_names: Vec::new(),
        serial: 0,
        module: ModuleDraft::default(),
        scope: ClauseScope::default(),
    };
    // The seed also selects the configuration, so the subject must not follow from a remainder of it.
    let mut modules = match Random::new(!seed).below(100) {
        0..24 => generator.invariant_program(),
        24..30 => generator.loop_program(),
        30..36 => generator.map_program(),
        _ => generator.general_program(),
    };
    if !generator.support.is_empty() {
        let import = generator.random.pick(&[Import::Whole, Import::Whole, Import::Facade]);
        let layout = Layout { import, ..Layout::default() };
        modules.insert(0, Module { name: SUPPORT, layout, definitions: generator.support });
    }
    Program { modules }
}

struct Generator {
    random: Random,
    libraries: &'static [&'static str],
    regtypes: Vec<Regtype>,
    library_types: Vec<LibraryType>,
    /// The predicates written so far, of all modules.
    signatures: Vec<Signature>,
    /// Goals with which the client collects the terms that the libraries have stored or let out.
    follow_ups: Vec<String>,
    /// Private predicates of one argument that the client tries to reach.
    private_targets: Vec<String>,
    /// The definitions of the module [`SUPPORT`], to which every other module adds what it needs.
    support: Vec<Definition>,
    /// The module, name and arity of each predicate whose name is not unique in the program, such as
    /// a redefined built-in.
    taken_names: BTreeSet<(&'static str, &'static str, usize)>,
    /// Whether the latest module is a plain file. The next is then likelier to be one, and see it.
    is_after_plain_file: bool,
    shared_names: Vec<SharedName>,
    /// A counter that makes names unique in the program.
    serial: usize,
    module: ModuleDraft,
    scope: ClauseScope,
}

/// A library's type, with the exports that make and check its values.
#[derive(Clone)]
struct LibraryType {
    ty: Type,
    maker: String,
    probes: Vec<String>,
}

/// The module that is being written.
#[derive(Default)]
struct ModuleDraft {
    name: &'static str,
    layout: Layout,
    definitions: Vec<Definition>,
    nonterminals: Vec<Signature>,
    /// The regular types that its predicates work on, imported ones among them.
    usable_types: Vec<Type>,
    routes: Vec<Route>,
    /// How often a choice is a mistake, in percent.
    mistake_percent: usize,
    /// How often a value is bound indirectly, as through `findall/3` or the database, in percent.
    indirection_percent: usize,
    /// How often a call is made indirectly, as through `call/N` or a computed goal, in percent.
    indirect_call_percent: usize,
    /// Whether some goals are computed in ways that no analysis follows. One such goal makes all
    /// private predicates count as exports, and so hides a call that the analysis has missed.
    has_opaque_goals: bool,
}

/// The clause that is being written.
#[derive(Default)]
struct ClauseScope {
    goals: Vec<String>,
    /// The variables in scope, with the types that they are believed to have.
    known: Vec<(String, Type)>,
    /// Variables that stand in a term already and have yet to get a value of their type.
    holes: Vec<(String, Type)>,
    /// An argument that another module may hold, of which no assertion speaks.
    unconstrained: Option<String>,
    closure: Option<String>,
    /// The variable that holds the fuel left for recursive calls, and the predicates that they may
    /// go to.
    recursion: Option<(String, Vec<Signature>)>,
    calls_left: usize,
    /// The greatest level among the predicates that the clause calls.
    level: usize,
    /// Whether the clause may send terms out. What the client calls while it inspects a term may
    /// not.
    may_leak: bool,
    variables: usize,
}

impl Generator {
    fn general_program(&mut self) -> Vec<Module> {
        let mut modules: Vec<Module> = self.libraries.iter().map(|it| self.library(it)).collect();
        modules.push(self.client());
        modules
    }

    /// Starts a module that may use the types of all earlier libraries.
    fn start_module(&mut self, name: &'static str, mistakes: &[usize], indirections: &[usize]) {
        let is_plain = self.random.chance(if self.is_after_plain_file { 50 } else { 8 });
        self.is_after_plain_file = is_plain;
        let second_file = match self.random.below(10) {
            0 => Some(SecondFile::Included),
            // A library's hidden functors would be others in a file that is only loaded.
            1..7 if is_plain && name == "main" => Some(SecondFile::Loaded),
            _ => None,
        };
        let modes = self.random.pick(&["modes", "isomodes", "basicmodes"]);
        let import = match self.random.below(16) {
            0 => Import::Listed,
            1 if name != "main" => Import::Facade,
            2..6 if name != "main" => Import::Reexported,
            _ => Import::Whole,
        };
        let modes = self.random.chance(15).then_some(modes);
        self.module = ModuleDraft {
            name,
            layout: Layout { is_plain, modes, import, second_file },
            usable_types: self.library_types.iter().map(|it| it.ty.clone()).collect(),
            mistake_percent: self.random.pick(mistakes),
            indirection_percent: self.random.pick(indirections),
            indirect_call_percent: self.random.pick(&[0, 0, 0, 0, 10, 40]),
            has_opaque_goals: self.random.chance(20),
            ..ModuleDraft::default()
        };
    }

    fn makes_mistake(&mut self) -> bool {
        self.random.chance(self.module.mistake_percent)
    }

    fn fresh(&mut self) -> String {
        self.scope.variables += 1;
        format!("V{}", self.scope.variables)
    }

    fn fresh_of(&mut self, ty: &Type) -> String {
        let variable = self.fresh();
        self.scope.known.push((variable.clone(), ty.clone()));
        variable
    }

    fn new_name(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{}_{stem}{}", self.module.name, self.serial)
    }

    fn new_support_name(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{SUPPORT}_{stem}{}", self.serial)
    }

    /// Fills in a template. `$` and a capital stand for one of `terms`, or else for a new variable,
    /// and `@@` stands for the module's prefix.
    fn expand(&mut self, template: &str, terms: &[(char, &str)]) -> String {
        let mut meanings: Vec<(char, String)> =
            terms.iter().map(|&(letter, term)| (letter, term.to_owned())).collect();
        let template = template.replace("@@", &format!("{}_", self.module.name));
        let mut parts = template.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let letter = char::from(part.as_bytes()[0]);
            let index =
                meanings.iter().position(|(known, _)| *known == letter).unwrap_or_else(|| {
                    meanings.push((letter, self.fresh()));
                    meanings.len() - 1
                });
            text += &meanings[index].1;
            text += &part[1..];
        }
        text
    }

    fn push(&mut self, template: &str, terms: &[(char, &str)]) {
        let goal = self.expand(template, terms);
        self.scope.goals.push(goal);
    }

    fn push_one_of(&mut self, templates: &[&str], terms: &[(char, &str)]) {
        let template = self.random.pick(templates);
        self.push(template, terms);
    }

    /// The goals that `write` adds, as one conjunction. Its variables go out of scope after it.
    fn branch(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let outer_goals = std::mem::take(&mut self.scope.goals);
        let outer_holes = std::mem::take(&mut self.scope.holes);
        let outer_known = self.scope.known.len();
        write(self);
        self.fill_holes();
        self.scope.known.truncate(outer_known);
        self.scope.holes = outer_holes;
        conjunction(&std::mem::replace(&mut self.scope.goals, outer_goals))
    }

    /// Writes a new clause, even in the middle of another. `write` adds goals and gives the head.
    fn clause(&mut self, write: impl FnOnce(&mut Self) -> String) -> Clause {
        let outer = std::mem::take(&mut self.scope);
        let head = write(self);
        self.fill_holes();
        Clause::new(head, std::mem::replace(&mut self.scope, outer).goals)
    }

    fn define(&mut self, directives: Vec<String>, clauses: Vec<Clause>) {
        let is_in_second_file = self.random.chance(40);
        self.module.definitions.push(Definition { directives, clauses, is_in_second_file });
    }

    /// Defines a predicate from the texts of its directives and of its clauses.
    fn define_text(&mut self, directives: &[&str], clauses: &[impl AsRef<str>]) {
        let directives = directives.iter().filter(|it| !it.is_empty()).map(|it| it.to_string());
        let clauses = clauses.iter().map(|text| Clause::parse(text.as_ref()));
        self.define(directives.collect(), clauses.collect());
    }

    fn hide(&mut self, functors: &str) {
        self.define(vec![format!("hide([{functors}])")], Vec::new());
    }

    fn define_in_support(&mut self, directives: Vec<String>, clauses: Vec<Clause>) {
        self.support.push(Definition { directives, clauses, is_in_second_file: false });
    }

    /// Ends the module, with those of the fixed helpers that its clauses use.
    fn finish_module(&mut self) -> Module {
        const HELPERS: [(&str, &[&str], &[&str]); 7] = [
            ("@@same", &[], &["@@same(X, X)"]),
            ("@@either", &[], &["@@either(X, _, X)", "@@either(_, X, X)"]),
            ("@@latest", &[], &["@@latest(X, _, X)"]),
            ("@@seal", &["meta_predicate @@seal(pred(1), ?)"], &["@@seal(P, P)"]),
            ("@@cell", &["dynamic @@cell/1"], &[]),
            ("@@off", &["dynamic @@off/0"], &[]),
            ("hook(", &["multifile hook/1"], &[]),
        ];
        let goals = self.module.definitions.iter().flat_map(|d| &d.clauses).flat_map(|c| &c.goals);
        let used: String = goals.map(String::as_str).collect();
        for (name, directives, facts) in HELPERS {
            // A plain file may assert a predicate that nobody declared.
            let is_undeclared =
                name == "@@cell" && self.module.layout.is_plain && self.random.chance(70);
            if used.contains(&self.expand(name, &[])) && !is_undeclared {
                let directives = directives.iter().map(|text| self.expand(text, &[])).collect();
                let facts = facts.iter().map(|head| Clause::new(self.expand(head, &[]), []));
                let clauses = facts.collect();
                self.define(directives, clauses);
            }
        }
        let ModuleDraft { name, layout, definitions, .. } = std::mem::take(&mut self.module);
        Module { name, layout, definitions }
    }
}

fn conjunction(goals: &[String]) -> String {
    match goals {
        [] => "true".to_owned(),
        _ => format!("({})", goals.join(", ")),
    }
}

fn application(name: &str, args: &[String]) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}
