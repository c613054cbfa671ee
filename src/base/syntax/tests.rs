//! Tests of reading and writing.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::show::write_ir;
use super::*;
use crate::base::SourceIndex;
use crate::base::ir::Term;

const WRITEQ: WriteOptions = WriteOptions { quoted: true, ..WriteOptions::PLAIN };
const DISPLAYQ: WriteOptions = WriteOptions { notation: Notation::Lists, ..WRITEQ };

fn dialect() -> Dialect {
    let mut dialect = Dialect { hiord: true, ..Dialect::default() };
    for (priority, kind, name) in [
        (200, OpType::Yf, "yf"),
        (100, OpType::Xf, "km"),
        (200, OpType::Yfx, "yfx"),
        (1150, OpType::Fx, "pred"),
        (1150, OpType::Xfx, "pred"),
        (500, OpType::Fx, "?"),
    ] {
        dialect.operators.define(priority, kind, name).unwrap();
    }
    dialect
}

fn lowered(ast: &Ast) -> Term {
    let all = |items: &[Ast]| items.iter().map(lowered).collect();
    match &ast.kind {
        AstKind::Var(index) => Term::Var(crate::base::ir::Var(index.0)),
        AstKind::Int(value) => Term::Int(value.clone()),
        AstKind::Float(value) => Term::Float(*value),
        AstKind::Atom(name) => Term::atom(*name),
        AstKind::Compound(name, args) => Term::compound(*name, all(args)),
        AstKind::List(items, tail) => Term::list(all(items), lowered(tail)),
        AstKind::Codes(text) | AstKind::String(text) => {
            Term::list(text.chars().map(|c| Term::int(c as i64)).collect(), Term::nil())
        }
    }
}

fn rewritten(text: &str, options: &WriteOptions) -> String {
    let dialect = dialect();
    let sentence = read_one(text, &dialect).unwrap_or_else(|error| panic!("{text}: {error}"));
    write_ir(&lowered(&sentence.term), &sentence.var_names, &dialect.operators, options)
}

#[test]
fn reads_operators_and_literals() {
    for (text, expected) in [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3 ^ 4 ^ 5", "-(-(1,2),^(3,^(4,5)))"),
        ("[- 1, -(1), - a, - - 1, a - 1, - (1)]", "[-1,-(1),-(a),-(-1),-(a,1),-(1)]"),
        (
            "[- = a, - =(a,b), \\+ - a, f(-, +), - - -]",
            "[=(-,a),-(=(a,b)),\\+(-(a)),f(-,+),-(-(-))]",
        ),
        ("f(dynamic - 1, pred = a)", "f(-(dynamic,1),=(pred,a))"),
        (":- trust pred p(?a)", ":-(pred(trust,p(?(a))))"),
        (":- dynamic mod/2, pred/1", ":-(dynamic(','(/(mod,2),/(pred,1))))"),
        ("a = \\+", "=(a,\\+)"),
        ("5 km + 2 km", "+(km(5),km(2))"),
        ("(a | b)", "'|'(a,b)"),
        ("'.'(a, [b|[c]])", "[a,b,c]"),
        ("[{}, {a,b}, {}(x), [](x), [ ]]", "[{},{}(','(a,b)),{}(x),[](x),[]]"),
        ("[0'a, 0''', 0'', 0'\\n, 0' , 0xfF, 0o17, 0b11, 36'z]", "[97,39,39,10,32,255,15,3,35]"),
        ("[1.5e3, 1.0E-7, 0.Inf, -0.Inf, 0.Nan]", "[1500.0,1.0e-7,0.Inf,-0.Inf,0.Nan]"),
        ("18446744073709551616", "18446744073709551616"),
        ("['\\x41\\\\101\\\\u00e9', 'a\\\n b', 'a\\c  b', 'it''s']", "['AAé','a b',ab,'it''s']"),
        ("\"a\"\"\\e\\s\\^A\"", "[97,34,27,32,1]"),
        ("\"a\"||\"b\"||T", "[97,98|T]"),
        ("P(X, _(Y))", "call(P,X,''(Y))"),
        ("größe(Über, 日本, →) /* c */ % d", "größe(Über,日本,→)"),
    ] {
        assert_eq!(rewritten(text, &DISPLAYQ), expected, "{text}");
    }
}

#[test]
fn writes_as_ciao_does() {
    let texts = r"-(1)  - -(1)  -a  -(-1)  -(1)^2  -1^2  1- -1  a= \+  [-]  - (-)  \+ (a,b)  - (2+3)
        '.'  '/*'  ''  a is(b,c)  f(;)  a:-b  1*(2+3)  +1  f(',')  = = =  {}(a,b)  'A' is 'B'
        []is{}  [(a,b),(c;d)|(e,f)]  8-(4-2)  (-a)^2  div(a,b)  'a\nb\\\001\'  - (1^2)  -is  :-,a
        [1.0e21,100000000000000000.0,0.00001,1.0e-7,-0.0]";
    for text in texts.lines().flat_map(|line| line.trim().split("  ")) {
        assert_eq!(rewritten(text, &WRITEQ), text);
    }
}

#[test]
fn shows_source_with_spaces() {
    let sentence = read_one("p(X,\"s\",[1,2|_]):- \\+X=1+2,q", &dialect()).unwrap();
    let shown = show_ast(&sentence.term, &sentence.var_names);
    assert_eq!(shown, "p(X, \"s\", [1, 2|_]) :- \\+ X = 1+2, q");
}

/// Each sentence, or the text at its error with the line and the message.
fn sentences(text: &str) -> Vec<String> {
    let mut reader = Reader::new(text, SourceIndex::default());
    std::iter::from_fn(|| reader.next_sentence(&Dialect::default()))
        .map(|read| match read {
            Ok(sentence) => show_ast(&sentence.term, &sentence.var_names),
            Err(SyntaxError { message, span, .. }) => {
                format!(
                    "{} {}: {message}",
                    span.line,
                    &text[span.start as usize..span.end as usize]
                )
            }
        })
        .collect()
}

#[test]
fn reports_the_mistake_and_goes_on() {
    let text = "a(1 2).\nb(.\nf(a:-b).\na=b=c.\nc('x).\nok.\nd(\"y).\ne('\\xg').\nlast";
    assert_eq!(
        sentences(text),
        [
            "1 2: expected an operator, `,` or `)`, found a number",
            "2 .: expected a term, found a full stop",
            "3 :-: the operator `:-` has priority 1200, and at most 999 fits here",
            "4 =: the term to the left of the operator `=` has a priority above 699",
            "5 'x): this quoted atom has no closing quote on its line",
            "ok",
            "7 \"y): this string has no closing quote",
            "8 '\\xg': a numeric escape sequence ends with a backslash, as in `\\x41\\`",
            "9 last: expected an operator or a full stop, found the end of the text",
        ]
    );
    assert_eq!(sentences("a.\n/* b."), ["a", "2 /*: this comment has no closing `*/`"]);
}

#[test]
fn bounds_depth_but_not_length() {
    let deep = format!("{}a{}. ok.", "f(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(sentences(&deep), ["1 f: this term is nested more than 10000 levels deep", "ok"]);
    let long = format!("[{}0]", "0, ".repeat(100_000));
    assert_eq!(sentences(&format!("{long}.")), [long]);
}

#[test]
fn finds_the_end_of_a_sentence_line_by_line() {
    assert_eq!(find_sentence_end("a('. ', 0'.). b.\n", 0), SentenceEnd::At(13));
    assert_eq!(find_sentence_end("a(\"x.\n", 0), SentenceEnd::Beyond(2));
    assert_eq!(find_sentence_end("a(\"x.\n\").\n", 2), SentenceEnd::At(9));
}

fn terms() -> impl Strategy<Value = Term> {
    let names = || {
        let all =
            r"a - + \ \+ = : ^ ** * , | ; :- --> [] {} ! mod div yf km yfx pred ? dynamic A é ' /*";
        prop::sample::select(all.split(' ').chain(["", " ", "\n"]).collect::<Vec<_>>())
    };
    let leaves = prop_oneof![
        4 => names().prop_map(Term::atom),
        1 => any::<String>().prop_map(|name| Term::atom(&*name)),
        2 => (-2..3i64).prop_map(Term::int),
        1 => any::<f64>().prop_map(|value| Term::Float(crate::base::Float::new(value))),
    ];
    leaves.prop_recursive(5, 24, 2, move |inner| {
        prop_oneof![
            6 => (names(), prop::collection::vec(inner.clone(), 1..=2))
                .prop_map(|(name, args)| Term::compound(name, args)),
            1 => (inner.clone(), inner).prop_map(|(head, tail)| match tail {
                Term::List(..) => tail,
                _ => Term::list(vec![head], tail),
            }),
        ]
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn what_is_written_reads_back(term in terms()) {
        let dialect = dialect();
        for options in [WRITEQ, DISPLAYQ, WriteOptions::SOURCE] {
            let text = write_ir(&term, &[], &dialect.operators, &options);
            let read = read_one(&text, &dialect).map(|sentence| lowered(&sentence.term));
            prop_assert_eq!(read.as_ref(), Ok(&term), "{}", text);
        }
    }

    #[test]
    fn any_text_is_read_to_its_end(text in r#"[a-cA_01.,|'"\\()\[\]{}%/*+ \né-]{0,40}"#) {
        prop_assert!(sentences(&text).len() <= text.len());
    }
}
