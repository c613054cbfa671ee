//! Proofs, findings, escaping terms and `explain`, through the command line.

#[path = "../common/mod.rs"]
mod common;
mod explain;
#[path = "../language/markdown.rs"]
mod markdown;
mod misfits;
mod mistakes;
mod slips;

#[test]
fn proofs() {
    markdown::run_suite("tests/analysis/proofs.md");
}

#[test]
fn precision() {
    markdown::run_suite("tests/analysis/precision.md");
}

#[test]
fn findings() {
    markdown::run_suite("tests/analysis/findings.md");
}

#[test]
fn computation() {
    markdown::run_suite("tests/analysis/computation.md");
}

#[test]
fn escaping() {
    markdown::run_suite("tests/analysis/escaping.md");
}

#[test]
fn escaping_terms_too_many_to_describe_leave_checks_deep() {
    let mut library = ":- module(wide, _, [assertions, regtypes]).
        :- hide w/1.
        :- regtype good/1.
        good(w(X)) :- int(X).
        bad(w(a)).
        :- pred use(T) : good(T).
        use(_).\n"
        .to_owned();
    library.extend((0..2100).map(|n| format!(":- hide h{n}/1.\np{n}(h{n}(a{n})).\n")));
    let main = ":- module(main, [main/0]).\n:- use_module(wide).\nmain :- bad(T), use(T).";
    let project = common::Project::new(&[("wide.pl", &library), ("main.pl", main)]);
    let output = project.run("main.pl", &[]);
    assert!(output.code == Some(3) && output.stderr.contains("wide:use/1"), "{output}");
}

#[test]
fn a_finding_points_at_the_assertion_that_it_rests_on_and_at_no_other() {
    let text = "\
:- module(main, [main/2], [assertions]).
:- pred main(X, _) : atm(X).
main(_, Y) :- near(Y).
:- pred near(Y) : int(Y).
near(_) :- atom_length(f(x), _).
main(X, _) :- far(X).
far(X) :- arg(1, X, _).
";
    let report = common::Project::new(&[("main.pl", text)]).check_json(&[]);
    let related = |line: u64| -> Vec<u64> {
        let all = report["diagnostics"].as_array().unwrap();
        let found = all.iter().find(|it| it["code"] == "false-call" && it["line"] == line).unwrap();
        let places = found["related"].as_array().into_iter().flatten();
        places.map(|it| it["line"].as_u64().unwrap()).collect()
    };
    assert_eq!((related(5), related(7)), (vec![], vec![2]));
}

#[test]
fn an_unsafe_run_leaves_no_record_that_hides_a_finding_from_check() {
    let main =
        ":- module(main, [main/0], [assertions]).\n:- pred p(X) : int(X).\np(_).\nmain :- p(a).";
    let project = common::Project::new(&[("main.pl", main)]);
    project.ciaobuild(&["run", "main.pl", "--mode", "unsafe"]).expect_code(0);
    let output = project.ciaobuild(&["check", "--mode", "unsafe"]).expect_code(1);
    assert!(output.stdout.contains("false-call"), "{output}");
}
