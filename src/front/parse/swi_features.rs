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

/// The operators by which features are known: feature, priority, type and names.
const OPERATORS: [(Feature, u16, OpType, &str); 14] = [
    (Feature::Tabling, 1150, OpType::Fx, "table"),
    (Feature::Tabling, 900, OpType::Fy, "tnot"),
    (Feature::Tabling, 700, OpType::Xfx, "as"),
    (Feature::SingleSidedRules, 1200, OpType::Xfx, "=>"),
    (Feature::Variants, 700, OpType::Xfx, "=@= \\=@="),
    (Feature::SoftCut, 1050, OpType::Xfy, "*->"),
    (Feature::Constraints, 700, OpType::Xfx, "#= #\\= #< #> #=< #>= ins"),
    (Feature::Constraints, 450, OpType::Xfx, ".."),
    (Feature::HandlingRules, 1150, OpType::Fx, "chr_constraint"),
    (Feature::Threads, 1150, OpType::Fx, "thread_local thread_initialization"),
    (Feature::Transparency, 1150, OpType::Fx, "module_transparent"),
    (Feature::Records, 1150, OpType::Fx, "record persistent"),
    (Feature::Constraints, 700, OpType::Xfx, "in"),
    (Feature::Determinism, 1, OpType::Fx, "$"),
];

/// The operators that programs also declare for their own ends, and so show no feature by themselves.
const AMBIGUOUS: [&str; 2] = ["as", "in"];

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
    /// The feature that explains a syntax error in the sentence at `start`, and where it shows.
    pub(super) fn feature_behind(
        &self,
        error: &SyntaxError,
        text: &str,
        start: Span,
    ) -> Option<(Feature, Span)> {
        let (before, after) = text.split_at_checked(error.span.start as usize)?;
        let ends_in_name = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if after.starts_with('{') && ends_in_name(before) {
            return Some((Feature::Dicts, error.span));
        }
        if after.starts_with(')') && before.strip_suffix('(').is_some_and(ends_in_name) {
            return Some((Feature::EmptyArguments, error.span));
        }
        let (dialect, added) = with_swi_operators(&self.read_flags.dialect);
        let mut reader = Reader::new(text, start.source);
        reader.seek(start);
        let term = reader.next_sentence(&dialect)?.ok()?.term;
        // An operator is at fault only where it is written as one, and `=>` only between head and body.
        added.into_iter().find_map(|(feature, key)| {
            let is_use = |part: &Ast| {
                let after_name = text[part.span.start as usize..].strip_prefix(key.name.as_str());
                key_of(part) == Some(key) && !after_name.is_some_and(|it| it.starts_with('('))
            };
            let found = match feature {
                Feature::SingleSidedRules => Some(&term).filter(|it| is_use(it)),
                _ => find(&term, &is_use),
            };
            Some((feature, found?.span))
        })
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

/// The dialect with those of [`OPERATORS`] that it lacks, and the functors by which they show a feature.
fn with_swi_operators(dialect: &Dialect) -> (Dialect, Vec<(Feature, PredKey)>) {
    let (mut dialect, mut added) = (dialect.clone(), Vec::new());
    for (feature, priority, kind, names) in OPERATORS {
        let arity = if matches!(kind, OpType::Fx | OpType::Fy) { 1 } else { 2 };
        for name in names.split(' ') {
            // Assertions have `=>` too, with a lower priority.
            let is_lacking = name == "=>"
                || dialect.operators.prefix(name).or(dialect.operators.infix(name)).is_none();
            if is_lacking
                && dialect.operators.define(priority, kind, name).is_ok()
                && !AMBIGUOUS.contains(&name)
            {
                added.push((feature, PredKey::new(name, arity)));
            }
        }
    }
    (dialect, added)
}

fn add_functors(ast: &Ast, found: &mut FxHashSet<PredKey>) {
    found.extend(key_of(ast));
    children(ast).for_each(|child| add_functors(child, found));
}

/// The first part of a term that passes the test, from the outside in.
fn find<'t>(ast: &'t Ast, test: &dyn Fn(&Ast) -> bool) -> Option<&'t Ast> {
    if test(ast) { Some(ast) } else { children(ast).find_map(|child| find(child, test)) }
}
