//! Reads a module's files sentence by sentence, and keeps the state that directives change.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::bulk::BulkState;
use super::conditional::Conditionals;
use super::converted;
use super::files::{Files, is_standard, stem};
use super::functional::Functions;
use super::module::{FileKind, MetaSpec, ModuleSource, ParsedModule};
use super::read_flags::ReadFlags;
use super::rules::{DISCONTIGUOUS, MISSING_PACKAGE, SYNTAX_ERROR};
use super::source::SourceText;
use super::swi_features::Feature;
use super::terms::{is_atom, view};
use crate::base::diagnostics::{Diagnostic, Mend};
use crate::base::ir::PredKey;
use crate::base::syntax::{
    Ast, Dialect, OpType, Reader, Sentence, SyntaxError, indicator_text, insert_among,
    insert_sentence, sentences,
};
use crate::base::{ModuleId, Name, SourceIndex, Span};

/// After so many syntax errors a file is hardly Prolog, and more of them help no one.
const MAX_SYNTAX_ERRORS: usize = 100;

pub(super) struct Loader<'a> {
    pub files: &'a dyn Files,
    pub module: ParsedModule,
    pub read_flags: ReadFlags,
    pub functions: Functions,
    pub facts: Vec<Ast>,
    /// The files being read, the innermost last.
    pub open: Vec<OpenFile>,
    pub packages: FxHashSet<Name>,
    /// Directives that `new_declaration` has made legal.
    pub declarations: FxHashSet<PredKey>,
    pub meta: IndexMap<PredKey, (MetaSpec, Span), FxBuildHasher>,
    /// The predicate of the last clause.
    pub current: Option<PredKey>,
    /// For each predicate, the first clause that stands apart from the earlier ones.
    pub first_discontiguous: FxHashMap<PredKey, Span>,
    pub discontiguous: FxHashSet<PredKey>,
    /// The goals that a plain file writes as directives. They run before its `initialization`
    /// goals.
    pub directive_goals: Vec<Sentence>,
    pub bulk: BulkState,
    /// The features of SWI-Prolog that have had their one diagnostic.
    pub features_named: Vec<Feature>,
    syntax_errors: usize,
}

pub(super) struct OpenFile {
    pub path: Name,
    /// The directive that included this file. The module's own file has none.
    pub named_at: Option<Span>,
    pub is_package: bool,
    /// Whether this file has had the warning that it runs code at compile time.
    pub is_reported: bool,
}

pub(super) fn load(path: Name, text: &SourceText, files: &dyn Files) -> ParsedModule {
    let mut loader = Loader {
        files,
        module: ParsedModule::empty(ModuleId::new(Name::new("user"), path)),
        read_flags: ReadFlags::default(),
        functions: Functions::default(),
        facts: Vec::new(),
        open: Vec::new(),
        packages: FxHashSet::default(),
        declarations: FxHashSet::default(),
        meta: IndexMap::default(),
        current: None,
        first_discontiguous: FxHashMap::default(),
        discontiguous: FxHashSet::default(),
        directive_goals: Vec::new(),
        bulk: BulkState::default(),
        features_named: Vec::new(),
        syntax_errors: 0,
    };
    loader
        .read_file(OpenFile { path, named_at: None, is_package: false, is_reported: false }, text);
    loader.finish()
}

impl Loader<'_> {
    pub fn read_file(&mut self, file: OpenFile, text: &SourceText) {
        let source = SourceIndex(self.module.sources.len() as u32);
        self.module.sources.push(ModuleSource { path: file.path, text: text.clone() });
        self.module.diagnostics.extend(text.diagnostic(source));
        let is_root = self.open.is_empty();
        if !text.is_prolog() {
            self.module.gaps.is_opaque = true;
            if is_root {
                self.module.kind = FileKind::Unreadable;
            }
            return;
        }
        self.open.push(file);
        let mut reader = Reader::new(text.as_str(), source);
        if is_root {
            self.header(&mut reader, text.as_str());
        }
        let mut conditionals = Conditionals::default();
        loop {
            let is_literal =
                !self.module.features.fsyntax && self.read_flags.conversions().is_none();
            if self.bulk.should_try_rows() && is_literal {
                reader.seek(self.read_rows(text.as_str(), reader.position()));
            }
            let start = reader.position();
            let Some(read) = self.next_sentence(&mut reader, text.as_str()) else { break };
            let rest = &text.as_str()[start.start as usize..];
            match read {
                Ok(sentence) if is_atom(&sentence.term, "end_of_file") => break,
                Ok(sentence) => self.sentence(sentence, &mut conditionals),
                Err(_) if conditionals.is_skipping() => {}
                Err(error) if self.load_missing_package(&error, start, rest) => reader.seek(start),
                Err(error) if self.syntax_errors > MAX_SYNTAX_ERRORS => {
                    self.syntax_error(error, text.as_str(), start)
                }
                Err(error) => {
                    let so_far = &text.as_str()[..reader.position().start as usize];
                    match self.feature_behind(&error, so_far, start) {
                        Some((feature, span)) => {
                            self.note_lost_sentence(rest);
                            self.report_feature(feature, span);
                        }
                        None => self.syntax_error(error, text.as_str(), start),
                    }
                }
            }
        }
        self.module.diagnostics.extend(conditionals.unclosed());
        self.open.pop();
    }

    /// Reads the first sentence, which tells the kind of file and so how the rest is read.
    fn header(&mut self, reader: &mut Reader, text: &str) {
        let start = reader.position();
        let first = reader.next_sentence(&self.read_flags.dialect);
        let rest = &text[start.start as usize..];
        let directive = match &first {
            Some(Ok(sentence)) => as_directive(&sentence.term),
            Some(Err(error)) if directive_word(rest) == Some("module") => {
                self.syntax_error(error.clone(), text, start);
                self.module.gaps.is_opaque = true;
                return self.begin_module(None, start);
            }
            _ => None,
        };
        let is_header =
            |it: &&Ast| matches!(view(it), Some(("module" | "package" | "use_package", [_, ..])));
        self.module.header = directive.filter(is_header).map(|directive| directive.span);
        match directive.and_then(view) {
            Some(("module", args @ ([_, _] | [_, _, _]))) => {
                return self.begin_module(Some(args), start);
            }
            Some(("package", [_])) => self.begin_package(),
            Some(("use_package", [_])) => self.begin_plain_file("classic_predicates", start),
            _ => self.begin_plain_file("iso_file", start),
        }
        reader.seek(start);
    }

    /// Reads a sentence. `hide` is an operator only at the start of a directive, so that it breaks
    /// no program. In a plain file, that also holds for the old compilers' `mode` and `public`.
    fn next_sentence(
        &mut self,
        reader: &mut Reader,
        text: &str,
    ) -> Option<Result<Sentence, SyntaxError>> {
        let start = reader.position();
        let next = |reader: &mut Reader, dialect: &Dialect| match self.read_flags.conversions() {
            Some(conversions) => converted::next_sentence(reader, text, conversions, dialect),
            None => reader.next_sentence(dialect),
        };
        let read = next(reader, &self.read_flags.dialect)?;
        if read.is_ok() {
            return Some(read);
        }
        let word = match directive_word(&text[start.start as usize..]) {
            Some(word @ "hide") => word,
            Some(word @ ("mode" | "public")) if self.module.kind == FileKind::Plain => word,
            _ => return Some(read),
        };
        let mut dialect = self.read_flags.dialect.clone();
        if dialect.operators.define(1150, OpType::Fx, word).is_err() {
            return Some(read);
        }
        reader.seek(start);
        next(reader, &dialect)
    }

    fn sentence(&mut self, sentence: Sentence, conditionals: &mut Conditionals) {
        let Some(directive) = as_directive(&sentence.term) else {
            if !conditionals.is_skipping() {
                self.clause(sentence);
            }
            return;
        };
        let is_conditional =
            conditionals.apply(directive, &self.facts, &mut self.module.diagnostics);
        match (is_conditional, conditionals.is_skipping()) {
            (true, _) => {}
            (false, true) => self.skip_directive(directive),
            (false, false) => self.directive(directive, &sentence),
        }
    }

    /// If the directive with which `text` starts lacks its package, reports that once and loads it.
    fn load_missing_package(&mut self, error: &SyntaxError, start: Span, text: &str) -> bool {
        let needed =
            directive_word(text).and_then(|word| Some((word, package_with_operator(word)?)));
        let Some((word, package)) = needed else { return false };
        if self.module.gaps.is_opaque || self.packages.iter().any(|&used| stem(used) == package) {
            return false;
        }
        let rule =
            if self.module.kind == FileKind::Plain { &MISSING_PACKAGE } else { &SYNTAX_ERROR };
        let diagnostic =
            rule.at(error.span, format!("`:- {word}` needs the package `{package}`")).with_help(
                format!("add it to the module's packages, or write `:- use_package({package}).`"),
            );
        let directive = format!(":- use_package({package}).");
        let edit = insert_sentence(self.module.text_around(start), start, &directive);
        self.module
            .diagnostics
            .push(diagnostic.with_suggestion(format!("Add `{directive}`"), edit));
        self.use_standard_package(package, error.span);
        true
    }

    /// Notes what a sentence that cannot be read may have defined. `text` starts with that sentence.
    fn note_lost_sentence(&mut self, text: &str) {
        let gaps = &mut self.module.gaps;
        gaps.has_lost_text = true;
        let word = directive_word(text);
        match word {
            Some(word) => gaps.has_lost_declaration |= DECLARING.contains(&word),
            None => _ = gaps.lost_names.insert(Name::new(first_name(text))),
        }
    }

    /// Reports a syntax error in the sentence at `start`.
    fn syntax_error(&mut self, mut error: SyntaxError, text: &str, start: Span) {
        self.note_lost_sentence(&text[start.start as usize..]);
        // Under a package that is not understood, the text may well be right.
        if self.module.gaps.is_opaque || self.syntax_errors > MAX_SYNTAX_ERRORS {
            return;
        }
        self.syntax_errors += 1;
        self.note_swi_syntax(&mut error, text, start);
        let mut diagnostic = SYNTAX_ERROR.at(error.span, error.message);
        diagnostic.help = match self.syntax_errors > MAX_SYNTAX_ERRORS {
            true => Some("further syntax errors in this module are not shown".into()),
            false => error.help,
        };
        diagnostic.mends = error.mends.into();
        self.module.diagnostics.push(diagnostic);
    }

    /// Reports a finding, unless the module uses an unsupported package, which might explain it.
    pub fn report_unless_opaque(&mut self, diagnostic: Diagnostic) {
        if !self.module.gaps.is_opaque {
            self.module.diagnostics.push(diagnostic);
        }
    }

    pub fn file(&self) -> &OpenFile {
        self.open.last().expect("directives are read from an open file")
    }

    /// Whether the text being read is a standard package, and so none of the user's.
    pub fn is_in_standard_package(&self) -> bool {
        self.file().is_package && is_standard(self.file().path)
    }

    /// The mend that declares a predicate discontiguous, before its first clause.
    fn declare_discontiguous(&self, key: PredKey, first: Span, spans: &[Span]) -> Option<Mend> {
        let operators = &self.read_flags.dialect.operators;
        let directive = match (indicator_text(key, operators), operators.prefix("discontiguous")) {
            (indicator, Some(_)) => format!(":- discontiguous {indicator}."),
            (indicator, None) => format!(":- discontiguous({indicator})."),
        };
        let edit = insert_among(self.module.text_around(first), spans, first, &directive)?;
        Some(Mend::safe(format!("Add `{directive}`"), vec![edit]))
    }

    fn finish(mut self) -> ParsedModule {
        self.drop_misread_rules();
        self.attach_meta_declarations();
        let mut sentence_spans: FxHashMap<SourceIndex, Vec<Span>> = FxHashMap::default();
        for (key, span) in std::mem::take(&mut self.first_discontiguous) {
            let predicate = &self.module.predicates[&key];
            if !self.discontiguous.contains(&key) && !predicate.multifile {
                let mut diagnostic = DISCONTIGUOUS
                    .at(span, format!("the clauses of `{key}` are not together"))
                    .with_related(predicate.span, "its first clause")
                    .with_help(format!("move it, or declare `:- discontiguous {key}.`"));
                let (first, text) = (predicate.span, self.module.text_around(predicate.span));
                let spans = sentence_spans
                    .entry(first.source)
                    .or_insert_with(|| sentences(text, first.source).collect());
                diagnostic.mends.extend(self.declare_discontiguous(key, first, spans));
                self.report_unless_opaque(diagnostic);
            }
        }
        self.module.initialization.splice(..0, self.directive_goals);
        for predicate in self.module.predicates.values_mut() {
            predicate.clauses.shrink_to_fit();
            predicate.rows.iter_mut().for_each(|(_, rows)| Arc::make_mut(rows).shrink_to_fit());
        }
        self.module
    }
}

/// The directives that can bring a predicate into scope.
const DECLARING: [&str; 9] = [
    "module",
    "use_module",
    "reexport",
    "use_package",
    "include",
    "ensure_loaded",
    "dynamic",
    "data",
    "multifile",
];

fn package_with_operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "pred" | "prop" | "calls" | "success" | "comp" | "entry" | "exit" | "test" | "texec"
        | "modedef" | "decl" | "check" | "trust" => "assertions",
        "regtype" => "regtypes",
        "data" => "datafacts",
        "fun_eval" => "fsyntax",
        _ => return None,
    })
}

pub(super) fn as_directive(sentence: &Ast) -> Option<&Ast> {
    match view(sentence)? {
        (":-" | "?-", [directive]) => Some(directive),
        _ => None,
    }
}

fn directive_word(text: &str) -> Option<&str> {
    text.strip_prefix(":-").map(|rest| first_name(rest.trim_start()))
}

/// The atom with which a text starts, as far as that can be told without reading it.
fn first_name(text: &str) -> &str {
    let mut pieces = match text.strip_prefix('\'') {
        Some(quoted) => return quoted.split(['\'', '\n']).next().unwrap_or_default(),
        None => text.split(|c: char| !c.is_alphanumeric() && c != '_'),
    };
    pieces.next().unwrap_or_default()
}
