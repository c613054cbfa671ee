//! How `explain` and diagnostics describe types: by what does not fit, and within the line.

use crate::common::Project;

const PARSER: &str = "\
:- module(m, [parse/2], [assertions, regtypes, dcg]).
:- regtype expr/1.
expr(num(N)) :- int(N).
expr(var(X)) :- atm(X).
expr(add(A, B)) :- expr(A), expr(B).
:- pred parse(_, E) => expr(E).
parse(Tokens, E) :- phrase(sum(E), Tokens).
sum(add(A, B)) --> [id(plus)], primary(A), sum(B).
sum(A) --> [num(N)], { integer(N), A = num(N) }.
primary(id(X)) --> [id(X)], { atom(X) }.
";

fn output(source: &str, args: &[&str]) -> String {
    let text = Project::new(&[("m.pl", source)]).ciaobuild(&[args, &["m.pl"]].concat()).stdout;
    let is_excerpt = |line: &str| {
        line.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ').starts_with('|')
    };
    assert!(text.lines().all(|line| line.chars().count() <= 120 || is_excerpt(line)), "{text}");
    text
}

#[test]
fn a_wrong_constructor_is_named_with_the_line_that_builds_it() {
    insta::assert_snapshot!(output(PARSER, &["explain"]));
}

#[test]
fn a_wrong_arity_or_atom_is_named_too() {
    for (built, named) in [
        ("var(X, 1)", "`var/2`"),
        ("nothing", "`nothing`"),
        ("var(f(X))", "argument 1 of `var/1` may be `f/1`"),
    ] {
        let text =
            output(&PARSER.replace("primary(id(X))", &format!("primary({built})")), &["explain"]);
        assert!(text.contains(named) && text.contains("built on line 10"), "{text}");
    }
}

#[test]
fn a_functor_that_some_clause_of_the_type_has_is_not_blamed() {
    let source = ":- module(m, [p/3], [assertions, regtypes]).\n:- regtype t/1.\nt(f(a, X)) :- int(X).\nt(f(b, X)) :- atm(X).\n\
                  :- pred p(_, X, T) : int(X) => t(T).\np(K, X, f(Tag, X)) :- tag(K, Tag).\ntag(1, a).\ntag(2, b).\n";
    let text = output(source, &["explain"]);
    assert!(text.contains("the arguments of `f/2` may not fit the same clause of `t`."), "{text}");
}

#[test]
fn a_diagnostic_names_the_part_of_a_large_term_that_does_not_fit() {
    let call = ":- pred eval(E) : expr(E).\neval(_).\n\
                :- export(main/0).\nmain :- eval(add(add(num(1), add(var(a), var(b))), add(num(2), add(num(3), id(c))))).\n";
    let text = output(&format!("{PARSER}{call}"), &["check", "-q"]);
    assert!(text.contains("found `id(c)` as argument 2 of `add/2`"), "{text}");
}

#[test]
fn long_names_and_wide_terms_stay_within_the_line_and_can_be_pasted() {
    let (atom, variable, number) = ("a".repeat(300), "V".repeat(300), "7".repeat(300));
    let wide = format!("w({})", vec!["x"; 200].join(", "));
    let source = format!(
        ":- module(m, [p/1, q/1, {atom}/1], [assertions, regtypes]).\n:- hide {atom}/2.\n\
         :- regtype t/1.\nt({atom}(A, B)) :- int(A), t(B).\nt(nil).\n\
         :- pred p({variable}) => t({variable}).\np({atom}(1, {atom})).\np({wide}).\np(nil).\n\
         :- pred q(X) : t(X).\nq(_).\n{atom}({number}).\n{atom}({wide}).\n{atom}('{atom} '(1)).\n"
    );
    output(&source, &["check", "-q"]);
    let text = output(&source, &["explain"]);
    let (_, inferred) = text.split_once("% Inferred types\n").unwrap();
    let report = Project::new(&[("m.pl", &format!("{source}{inferred}"))]).check_json(&[]);
    let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
    assert!(diagnostics.all(|it| it["severity"] != "error"), "{report:#}");
}

#[test]
fn an_inferred_type_takes_no_name_that_the_module_has() {
    let source = ":- module(m, [p/1], [assertions, regtypes]).\np(on).\np(off).\non_or_off(_).\n";
    let text = output(source, &["explain"]);
    assert!(text.contains(":- pred p(A) => on_or_off_2(A)."), "{text}");
}
