//! Tests of reading in SWI-Prolog's syntax. `cargo xtask differential --reader` holds it against
//! `swipl`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::base::syntax::*;
use crate::base::{SourceIndex, Span};

fn parts(term: &Ast) -> Vec<&Ast> {
    match &term.kind {
        AstKind::Compound(_, args) => args.iter().collect(),
        AstKind::List(items, tail) => items.iter().chain([&**tail]).collect(),
        _ => Vec::new(),
    }
}

/// A term without operators or quotes.
fn plain(term: &Ast) -> String {
    let inside = Vec::from_iter(parts(term).into_iter().map(plain)).join(" ");
    match &term.kind {
        AstKind::Var(index) => format!("_{}", index.0),
        AstKind::Int(value) => value.to_string(),
        AstKind::Float(value) => format!("{:?}", value.get()),
        AstKind::Atom(name) => name.to_string(),
        AstKind::Compound(name, _) => format!("{name}({inside})"),
        AstKind::List(..) => format!("[{inside}]"),
        AstKind::Codes(text) => format!("codes:{text}"),
        AstKind::String(text) => format!("string:{text}"),
    }
}

#[track_caller]
fn assert_reads(dialect: &Dialect, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let read = read_one(text, dialect).map(|sentence| plain(&sentence.term));
        assert_eq!(read.as_deref(), Ok(*expected), "{text}");
    }
}

/// Each sentence of a text, or the line of its error.
fn sentences_of(text: &str) -> Vec<Result<String, u32>> {
    let dialect = Dialect::swi();
    let mut reader = Reader::in_syntax(text, SourceIndex::default(), dialect.syntax);
    let all = std::iter::from_fn(|| reader.next_sentence(&dialect));
    all.map(|read| read.map(|it| plain(&it.term)).map_err(|error| error.span.line)).collect()
}

#[test]
fn operators() {
    let cases = [
        ("h, g => a *-> b ; c", "=>(,(h g) ;(*->(a b) c))"),
        (":- table p/1 as shared", ":-(table(as(/(p 1) shared)))"),
        ("a:b:c", ":(a :(b c))"),
        ("- 1 + -1 - (-(1))", "-(+(-(1) -1) -(1))"),
        ("a- -1 -1", "-(-(a -1) 1)"),
        ("[- , * = *, dynamic]", "[- =(* *) dynamic []]"),
        ("$, $g", ",($ $(g))"),
        ("f(a :- b, c | d)", "f(:-(a b) |(c d))"),
        ("[a ; b | c -> d]", "[;(a b) ->(c d)]"),
        ("a =(b, c)", "=(a ,(b c))"),
        ("a ',' b", ",(a b)"),
    ];
    assert_reads(&Dialect::swi(), &cases);
}

#[test]
fn postfix_and_block_operators() {
    let mut dialect = Dialect::swi();
    for (priority, kind, name) in [
        (100, OpType::Yf, "[]"),
        (150, OpType::Xfy, "{}"),
        (300, OpType::Xf, "both"),
        (700, OpType::Xfx, "both"),
    ] {
        dialect.operators.define(priority, kind, name).unwrap();
    }
    let cases = [
        ("m[1][2]", "[]([2 []] []([1 []] m))"),
        ("m[]", "[](m)"),
        ("a {b} c", "{}({}(b) a c)"),
        ("f(1 both, 1 both 2)", "f(both(1) both(1 2))"),
    ];
    assert_reads(&dialect, &cases);
}

#[test]
fn numbers() {
    let cases = [
        ("f(1 000 000, 1_\n  000, 0xf_f, 2'1 0)", "f(1000000 1000 255 2)"),
        ("f(1e3, 1.5E-1, -1.0Inf, 1.5NaN)", "f(1000.0 0.15 -inf NaN)"),
        ("f(-2r6, 4r2)", "f($$rational(-1 3) 2)"),
        (r"f(0'a, 0' , 0''', 0'', 0'\s, 0'\x41)", "f(97 32 39 39 32 65)"),
        ("٤_٢", "42"),
    ];
    assert_reads(&Dialect::swi(), &cases);
}

#[test]
fn quoted_text() {
    let cases = [
        (r#"f("a""b", `c`, 'it''s')"#, "f(string:a\"b codes:c it's)"),
        (r"'\e\s\x41-\x42\\103\\u00e9'", "\u{1b} A-BCé"),
        ("'a\\c \n b\\\n  c\nd'", "abc\nd"),
    ];
    assert_reads(&Dialect::swi(), &cases);
}

#[test]
fn a_flag_holds_from_the_next_token() {
    let mut dialect = Dialect::swi();
    let mut reader = Reader::new("a. '\\z' - \"b\" - `c`. ` .", SourceIndex::default());
    let mut next = |dialect: &Dialect| plain(&reader.next_sentence(dialect).unwrap().unwrap().term);
    assert_eq!(next(&dialect), "a");
    assert!(dialect.set_swi_flag("character_escapes", "false"));
    assert!(dialect.set_swi_flag("double_quotes", "chars"));
    assert!(dialect.set_swi_flag("back_quotes", "string"));
    assert_eq!(next(&dialect), "-(-(\\z [b []]) string:c)");
    assert!(dialect.set_swi_flag("back_quotes", "symbol_char"));
    assert_eq!(next(&dialect), "`");
    assert!(!dialect.set_swi_flag("back_quotes", "atom"));
    assert!(!Dialect::default().set_swi_flag("double_quotes", "string"));
}

#[test]
fn reserved_terms() {
    let cases = [
        ("p{y: Y, x: a:-b, 3: Y}", "$$dict(p [-(3 _0) -(x :-(a b)) -(y _0) []])"),
        ("_{}", "$$dict(_0 [])"),
        ("D.put(k, 1).k", "$$dot($$dot(_0 put(k 1)) k)"),
        ("f()", "$$no_arguments(f)"),
        ("{|html(X)||it's. <b>|}", "$$quotation(html(_0) string:it's. <b>)"),
        ("'[|]'(a, [b])", "[a b []]"),
        ("f([ ], '[]', '{}')", "f([] $$[] {})"),
    ];
    assert_reads(&Dialect::swi(), &cases);
    let term = read_one("f()", &Dialect::swi()).unwrap().term;
    assert!(matches!(Reserved::of(&term), Some((Reserved::NoArguments, [_]))));
}

#[test]
fn spans_cover_what_was_written() {
    let text = "(a , b) = t{k: -1} + X.f() + {|q||z|}";
    let term = read_one(text, &Dialect::swi()).unwrap().term;
    let (mut found, mut todo) = (Vec::new(), vec![&term]);
    while let Some(term) = todo.pop() {
        found.push(&text[term.span.start as usize..term.span.end as usize]);
        todo.extend(parts(term));
    }
    for part in [text, "a , b", "t{k: -1}", "k: -1", "-1", "X.f()", "f()", "{|q||z|}", "z"] {
        assert!(found.contains(&part), "{part} is not in {found:?}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (text, at, message) in [
        ("a = b = c", "=", "an operand of `=` has priority 700, and at most 699 fits"),
        ("a 'mod' b", "'mod'", "expected an operator or a full stop"),
        ("f(a, )", ")", "expected a term"),
        ("[a|b, c]", ",", "expected an operator or `]`"),
        (r"'\z'", r"'\z'", r"`\z` is no escape sequence"),
        ("t{k: 1, k: 2}", "k", "has this key already"),
        ("t{K: 1}", "K", "expected a key"),
        ("t{k = 1}", "=", "expected `:`"),
        ("1r0", "1r0", "denominator"),
        ("1.0NaN", "1.0NaN", "`1.5NaN`"),
        ("{|1||a|}", "1", "an atom or a compound term"),
        ("{|q||a", "||a", "has no `|}`"),
        ("/* /* */ a", "/*", "no closing `*/`"),
    ] {
        let error = read_one(text, &Dialect::swi()).unwrap_err();
        assert!(error.message.contains(message), "{text}: {error}");
        assert_eq!(&text[error.span.start as usize..error.span.end as usize], at);
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    let text = "#!/usr/bin/env swipl\n/* /* a. */ b. */ c.\nd e.\nf('g).\nh({|q||i).\nj.\n";
    assert_eq!(sentences_of(text), [Ok("c".into()), Err(3), Err(4), Err(5), Ok("j".into())]);
}

#[test]
fn depth_is_bounded() {
    let deep = MAX_DEPTH as usize + 2;
    let read = move || {
        for text in ["f(".repeat(deep), "- ".repeat(deep) + "a", format!("X{}", ".k".repeat(deep))]
        {
            assert!(read_one(&text, &Dialect::swi()).unwrap_err().message.contains("levels deep"));
        }
    };
    // Dropping a deep term recurses.
    std::thread::Builder::new().stack_size(64 << 20).spawn(read).unwrap().join().unwrap();
}

#[test]
fn tools_find_the_same_sentences() {
    let (syntax, text) = (Dialect::swi().syntax, "a(`. `, {|q||. '|}). /* /* */ . */ b('\n').\n");
    let written = |span: Span| &text[span.start as usize..span.end as usize];
    let all = Vec::from_iter(syntax.sentences(text, SourceIndex::default()).map(written));
    assert_eq!(all, ["a(`. `, {|q||. '|}).", "b('\n')."]);
    assert_eq!(syntax.find_sentence_end(text, 0), SentenceEnd::At(all[0].len()));
    assert_eq!(syntax.find_sentence_end("a({|q||.\n", 0), SentenceEnd::Beyond(5));
}

fn assert_nested(term: &Ast, text: &str) {
    assert!(text.get(term.span.start as usize..term.span.end as usize).is_some());
    for part in parts(term) {
        assert!(term.span.start <= part.span.start && part.span.end <= term.span.end, "{text}");
        assert_nested(part, text);
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_gives_nested_terms_or_errors(
        text in r#"(a|X|é|0|1|r|e|-|:|=|,|\.|\. |\n| |'|"|`|\\|\(|\)|\[|\]|\{|\}|\||\{\||\|\}|/\*|\*/|t\{k:){0,12}"#,
        has_blocks: bool,
    ) {
        let mut dialect = Dialect::swi();
        if has_blocks {
            dialect.operators.define(100, OpType::Yf, "[]").unwrap();
            dialect.operators.define(200, OpType::Fy, "{}").unwrap();
        }
        let mut reader = Reader::in_syntax(&text, SourceIndex::default(), dialect.syntax);
        while let Some(read) = reader.next_sentence(&dialect) {
            match read {
                Ok(sentence) => assert_nested(&sentence.term, &text),
                Err(SyntaxError { span, .. }) => {
                    prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
                }
            }
        }
    }
}
