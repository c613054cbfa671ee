//! What the fuzz targets run. Each takes any bytes, and panics only on a fault of ours.

use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::diagnostics::Diagnostic;
use crate::base::object::Object;
use crate::base::syntax::{self, Ast, Dialect, OpType, Reader};
use crate::base::{Name, SourceIndex, Span};
use crate::driver::cache;
use crate::driver::pipeline::{Want, Workspace};
use crate::front::interface::{self, Exports, Interface};
use crate::front::parse::{self, Files, PathSpec, SourceText};
use crate::front::resolve;

/// Reads text in both syntaxes. Each error must lie inside it, and each term in Ciao's syntax must
/// read back as it is shown.
pub fn reader(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    swi_reader(&text);
    let dialect = Dialect { hiord: true, ..Dialect::default() };
    let mut reader = Reader::new(&text, SourceIndex::default());
    while let Some(read) = reader.next_sentence(&dialect) {
        match read {
            Ok(sentence) => {
                let shown = syntax::show_ast(&sentence.term, &sentence.var_names);
                let again = syntax::read_one(&shown, &dialect)
                    .map(|again| syntax::show_ast(&again.term, &again.var_names));
                assert_eq!(again.as_ref(), Ok(&shown));
            }
            Err(error) => assert_inside(error.span, &text),
        }
    }
}

/// Reads text in SWI-Prolog's syntax, with settings chosen by its length. The tools that only
/// tokenize must find the sentences that the reader finds.
fn swi_reader(text: &str) {
    let mut dialect = Dialect::swi();
    match text.len() % 4 {
        0 => assert!(dialect.set_swi_flag("character_escapes", "false")),
        1 => assert!(dialect.set_swi_flag("back_quotes", "symbol_char")),
        2 => [(OpType::Yf, "[]"), (OpType::Fy, "{}"), (OpType::Xf, "-")]
            .into_iter()
            .for_each(|(kind, name)| dialect.operators.define(100, kind, name).unwrap()),
        _ => {}
    }
    let mut reader = Reader::in_syntax(text, SourceIndex::default(), dialect.syntax);
    for span in dialect.syntax.sentences(text, SourceIndex::default()) {
        match reader.next_sentence(&dialect).expect("the tokens make a sentence") {
            Ok(sentence) => assert_nested(&sentence.term, span, text),
            Err(error) => assert_inside(error.span, text),
        }
    }
    assert!(reader.next_sentence(&dialect).is_none());
}

fn assert_nested(term: &Ast, outer: Span, text: &str) {
    assert_inside(term.span, text);
    assert!(outer.start <= term.span.start && term.span.end <= outer.end, "{:?}", term.span);
    parse::terms::children(term).for_each(|child| assert_nested(child, term.span, text));
}

/// Makes a module with assertions whose body is `bytes`. Reading further packages takes most of a
/// short run's time, so only some inputs get them, chosen by their length.
fn module(bytes: &[u8]) -> SourceText {
    let more = ["", "", ", modes", ", isomodes, nativeprops", ", fsyntax", ", hiord, dcg"];
    let header = format!(":- module(m, _, [regtypes{}]).\n", more[bytes.len() % more.len()]);
    SourceText::decode([header.as_bytes(), bytes].concat())
}

/// Takes a module through every stage, as far as its object. None may panic.
pub fn checker(bytes: &[u8]) {
    static WORKSPACE: LazyLock<Mutex<Workspace>> = LazyLock::new(|| Workspace::in_memory().into());
    let mut workspace = WORKSPACE.lock().unwrap();
    workspace.set_sources(&[("m.pl", module(bytes).as_str())]);
    assert!(workspace.build(Want::Objects).is_ok_and(|build| !build.has_panicked));
}

/// Parses and resolves a module. Its findings must lie inside its text.
pub fn assertions(bytes: &[u8]) {
    let text = module(bytes);
    let parsed = parse::parse(Name::new("m.pl"), &text, &StandardLibrary);
    let resolved = resolve::resolve(&parsed, &standard_exports);
    for diagnostic in parsed.diagnostics.iter().chain(&resolved.diagnostics) {
        if diagnostic.span.source == SourceIndex::default() {
            assert_inside(diagnostic.span, text.as_str());
        }
    }
}

/// Decodes the bytes as each kind of value that the cache holds, as if their checksum were right.
pub fn cache_decoder(bytes: &[u8]) {
    decode::<Object>(bytes);
    decode::<Interface>(bytes);
    decode::<Exports>(bytes);
    decode::<Vec<Diagnostic>>(bytes);
}

fn decode<T: DeserializeOwned + Serialize + PartialEq>(bytes: &[u8]) {
    if let Some(value) = cache::decode::<T>(bytes) {
        assert!(cache::decode::<T>(&cache::encode(&value)) == Some(value));
    }
}

fn assert_inside(span: Span, text: &str) {
    assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?}");
}

struct StandardLibrary;

impl Files for StandardLibrary {
    fn find(&self, _: Name, spec: PathSpec) -> Option<Name> {
        parse::standard_path(spec)
    }

    fn text(&self, path: Name) -> Option<SourceText> {
        parse::standard_text(path)
    }
}

fn standard_exports(path: Name) -> Arc<Exports> {
    static KNOWN: LazyLock<Mutex<FxHashMap<Name, Arc<Exports>>>> = LazyLock::new(Mutex::default);
    let interface_of = |path| {
        let text = parse::standard_text(path).unwrap_or_else(|| SourceText::new(""));
        Arc::new(interface::interface(&parse::parse(path, &text, &StandardLibrary)))
    };
    let mut known = KNOWN.lock().unwrap();
    known.entry(path).or_insert_with(|| Arc::new(interface::exports(path, &interface_of))).clone()
}
