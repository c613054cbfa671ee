//! Recognizes features of SWI-Prolog that this dialect lacks, so that an error can name them.

use rustc_hash::FxHashSet;

use super::loader::Loader;
use super::module::PredicateText;
use super::rules::UNSUPPORTED_FEATURE;
use super::terms::{callable, children, key_of, operands, view};
use crate::base::Span;
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, Dialect, OpType, Reader, SyntaxError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    Tabling,
    SingleSidedRules,
    Dicts,
    EmptyArguments,
    Variants,
    SoftCut,
    Constraints,
    HandlingRules,
    UnitTests,
    Threads,
    Autoloading,
    Determinism,
    Transparency,
    Records,
    ForeignCode,
    ToolDeclarations,
}

/// The operators of SWI-Prolog's libraries that are known here: priority, type and names.
const LIBRARY_OPERATORS: [(u16, OpType, &str); 4] = [
    (1150, OpType::Fx, "chr_constraint record persistent"),
    (900, OpType::Fy, "tnot"),
    (700, OpType::Xfx, "#= #\\= #< #> #=< #>= in ins"),
    (450, OpType::Xfx, ".."),
];

/// What to say of a goal that is one of SWI-Prolog's directives. A plain file runs its directives.
pub fn swi_directive(key: PredKey) -> Option<&'static str> {
    Feature::of_directive(key).map(|feature| feature.words().1)
}

impl Feature {
    pub(super) fn of_directive(key: PredKey) -> Option<Feature> {
        Some(match key.parts() {
            ("table", 1) => Feature::Tabling,
            ("chr_constraint", 1) => Feature::HandlingRules,
            ("begin_tests", 1 | 2) | ("end_tests", 1) => Feature::UnitTests,
            ("thread_local" | "thread_initialization", 1) => Feature::Threads,
            ("autoload", 1 | 2) => Feature::Autoloading,
            ("det", 1) => Feature::Determinism,
            ("module_transparent", 1) => Feature::Transparency,
            ("use_foreign_library", 1 | 2) => Feature::ForeignCode,
            ("predicate_options", 3) | ("license", 1..=3) | ("style_check" | "encoding", 1) => {
                Feature::ToolDeclarations
            }
            _ => return None,
        })
    }

    /// The feature that a term shows if it is written with an operator. Programs also declare `as`
    /// and `in` for their own ends, so those show none.
    fn of_operator(key: PredKey) -> Option<Feature> {
        Some(match key.parts() {
            ("tnot", 1) => Feature::Tabling,
            ("=@=" | "\\=@=", 2) => Feature::Variants,
            ("*->", 2) => Feature::SoftCut,
            ("#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "ins" | "..", 2) => Feature::Constraints,
            ("record" | "persistent", 1) => Feature::Records,
            ("$", 1) => Feature::Determinism,
            _ => return Feature::of_directive(key),
        })
    }

    /// The feature's name, and what to do without it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Feature::Tabling => (
                "tabling (`:- table`)",
                "without tabling, keep the answers in a dynamic predicate, and avoid left recursion",
            ),
            Feature::SingleSidedRules => (
                "single-sided unification (`=>` rules)",
                "write `Head :- Guard, !, Body`, and mind that such a head may bind the caller's variables",
            ),
            Feature::Dicts => ("dicts (`Tag{...}`)", "use a compound term, or `library(assoc)`"),
            Feature::EmptyArguments => {
                ("compound terms without arguments (`name()`)", "leave the parentheses out")
            }
            Feature::Variants => {
                ("variant operators (`=@=`)", "use `variant/2` of `library(terms_check)`")
            }
            Feature::SoftCut => ("soft-cut operator (`*->`)", "write `if(Condition, Then, Else)`"),
            Feature::Constraints => (
                "finite-domain constraints (`library(clpfd)`)",
                "compute with `is/2`, and search with `between/3`",
            ),
            Feature::HandlingRules => {
                ("constraint handling rules (CHR)", "without CHR, write the rules as predicates")
            }
            Feature::UnitTests => (
                "PlUnit tests (`:- begin_tests`)",
                "in place of PlUnit's tests, write `:- test` assertions, which `ciaobuild test` runs",
            ),
            Feature::Threads => (
                "threads (`:- thread_local`)",
                "there are no threads, so `:- dynamic` and `:- initialization` do the same",
            ),
            Feature::Autoloading => {
                ("autoloading (`:- autoload`)", "in place of autoloading, write `:- use_module`")
            }
            Feature::Determinism => (
                "determinism declarations (`:- det` and `$`)",
                "declare determinism with `:- comp Name/Arity + det.` and the package `nativeprops`",
            ),
            Feature::Transparency => (
                "transparent predicates (`:- module_transparent`)",
                "in place of transparency, declare the goal arguments with `:- meta_predicate`",
            ),
            Feature::Records => (
                "generated predicates (`:- record` and `:- persistent`)",
                "write the predicates out",
            ),
            Feature::ForeignCode => {
                ("foreign libraries (`:- use_foreign_library`)", "no foreign code can be loaded")
            }
            Feature::ToolDeclarations => (
                "declarations for its own tools (such as `:- style_check` and `:- license`)",
                "leave it out, since only SWI-Prolog's tools read it",
            ),
        }
    }

    /// Whether the feature brings in predicates that the text does not show.
    fn declares_predicates(self) -> bool {
        use Feature::{Autoloading, ForeignCode, HandlingRules, Records, Threads, UnitTests};
        matches!(self, Autoloading | ForeignCode | HandlingRules | Records | Threads | UnitTests)
    }
}

impl Loader<'_> {
    /// SWI-Prolog's settings, with the operators that the text has declared so far.
    fn swi_dialect(&self) -> Dialect {
        let mut dialect = Dialect::swi();
        dialect.operators.repeat_changes(&self.read_flags.dialect.operators);
        dialect
    }

    /// Adds to the help of an error that SWI-Prolog reads the sentence at `start`, if it does.
    pub(super) fn note_swi_syntax(&self, error: &mut SyntaxError, text: &str, start: Span) {
        const NOTE: &str =
            "the sentence is valid in SWI-Prolog's syntax, but this is read as Ciao's";
        if read_at(text, start, &self.swi_dialect()).is_some() {
            error.help =
                Some(error.help.take().map_or(NOTE.into(), |help| format!("{help}; {NOTE}")));
        }
    }

    /// The feature that explains a syntax error in the sentence at `start`, and where it shows.
    /// `text` ends with that sentence.
    pub(super) fn feature_behind(
        &self,
        error: &SyntaxError,
        text: &str,
        start: Span,
    ) -> Option<(Feature, Span)> {
        let (before, after) = text.split_at_checked(error.span.start as usize)?;
        // These two show even in a sentence that has further errors.
        let ends_in_name = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if after.starts_with('{') && ends_in_name(before) {
            return Some((Feature::Dicts, error.span));
        }
        if after.starts_with(')') && before.strip_suffix('(').is_some_and(ends_in_name) {
            return Some((Feature::EmptyArguments, error.span));
        }
        let own = &self.read_flags.dialect;
        let mut dialect = Dialect { hiord: own.hiord, ..self.swi_dialect() };
        for (priority, kind, names) in LIBRARY_OPERATORS {
            for name in names.split(' ').filter(|name| !own.operators.has(name)) {
                dialect.operators.define(priority, kind, name).ok()?;
            }
        }
        // Assertions give this operator another priority.
        dialect.operators.define(1200, OpType::Xfx, "=>").ok()?;
        let term = read_at(text, start, &dialect)?;
        // An operator is at fault only where it is written as one, and `=>` only between head and body.
        let operator = |part: &Ast| {
            let key = key_of(part)?;
            let after_name = text[part.span.start as usize..].strip_prefix(key.name.as_str());
            let is_operator = dialect.operators.has(key.name.as_str());
            (is_operator && !after_name.is_some_and(|it| it.starts_with('('))).then_some(key)
        };
        if operator(&term) == Some(PredKey::new("=>", 2)) {
            return Some((Feature::SingleSidedRules, term.span));
        }
        let feature = |part: &Ast| {
            Feature::of_operator(
                operator(part).filter(|key| !own.operators.has(key.name.as_str()))?,
            )
        };
        let found = find(&term, &|part| feature(part).is_some())?;
        Some((feature(found)?, found.span))
    }

    pub(super) fn report_feature(&mut self, feature: Feature, span: Span) {
        self.module.gaps.has_lost_text |= feature != Feature::ToolDeclarations;
        self.module.gaps.has_lost_declaration |= feature.declares_predicates();
        if !self.features_named.contains(&feature) {
            self.features_named.push(feature);
            let (name, help) = feature.words();
            let message = format!("ciaobuild does not have SWI-Prolog's {name}");
            self.report_unless_opaque(UNSUPPORTED_FEATURE.at(span, message).with_help(help));
        }
        // The rules that follow have a syntax of their own.
        self.module.gaps.is_opaque |= feature == Feature::HandlingRules;
    }

    /// Reports a `=>` rule that was read as a conjunction or the like, and tells whether `term` is
    /// one. That happens where `=>` is the operator of assertions, which binds more tightly than a comma.
    pub(super) fn drop_if_split_rule(&mut self, term: &Ast) -> bool {
        let mut first = term;
        while let Some((";" | "->", [left, _])) = view(first) {
            first = left;
        }
        let is_split = matches!(view(term), Some(("," | ";" | "->", [_, _])))
            && operands(first, ",").iter().any(|part| matches!(view(part), Some(("=>", [_, _]))));
        if is_split {
            while let Some(("," | "=>", [left, _])) = view(first) {
                first = left;
            }
            self.module.gaps.lost_names.extend(callable(first).map(|(name, _)| name));
            self.report_feature(Feature::SingleSidedRules, first.span);
        }
        is_split
    }

    /// Reports the `=>` rules of one goal that were read as facts of `=>/2`, by the operator of
    /// assertions. They are rules if nothing uses `=>/2`, and something uses one of their heads.
    pub(super) fn drop_misread_rules(&mut self) {
        let (module, arrow) = (&self.module, PredKey::new("=>", 2));
        let is_private = |facts: &&PredicateText| !facts.dynamic && !facts.multifile;
        let Some(facts) = module.predicates.get(&arrow).filter(is_private) else { return };
        let clauses = module.predicates.values().flat_map(|predicate| &predicate.clauses);
        let goals = (clauses.filter_map(|clause| clause.body.as_deref()))
            .chain(module.initialization.iter().chain(&self.directive_goals).map(|it| &it.term));
        let mut used: FxHashSet<PredKey> =
            module.exports.iter().flatten().map(|it| it.key).collect();
        goals.for_each(|goal| add_functors(goal, &mut used));
        if !module.features.assertions || used.iter().any(|key| key.name == arrow.name) {
            return;
        }
        let heads = Vec::from_iter(facts.clauses.iter().filter_map(|it| children(&it.head).next()));
        let keys = Vec::from_iter(heads.iter().filter_map(|head| key_of(head)));
        let is_needed = |key: &PredKey| used.contains(key) && !module.predicates.contains_key(key);
        let are_rules = self.features_named.contains(&Feature::SingleSidedRules)
            || module.exports.is_some() && keys.iter().any(is_needed);
        if let Some(span) = heads.first().map(|head| head.span).filter(|_| are_rules) {
            self.module.gaps.lost_names.extend(keys.iter().map(|key| key.name));
            self.module.predicates.shift_remove(&arrow);
            self.first_discontiguous.remove(&arrow);
            self.report_feature(Feature::SingleSidedRules, span);
        }
    }
}

fn add_functors(ast: &Ast, found: &mut FxHashSet<PredKey>) {
    found.extend(key_of(ast));
    children(ast).for_each(|child| add_functors(child, found));
}

fn read_at(text: &str, start: Span, dialect: &Dialect) -> Option<Ast> {
    let mut reader = Reader::in_syntax(text, start.source, dialect.syntax);
    reader.seek(start);
    Some(reader.next_sentence(dialect)?.ok()?.term)
}

/// The first part of a term that passes the test, from the outside in.
fn find<'t>(ast: &'t Ast, test: &dyn Fn(&Ast) -> bool) -> Option<&'t Ast> {
    if test(ast) { Some(ast) } else { children(ast).find_map(|child| find(child, test)) }
}
