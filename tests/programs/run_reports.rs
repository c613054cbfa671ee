//! What `run` says at its end under `--violations report` and `--profile`.

use crate::common::{Output, Project};

const LIBRARY: &str = ":- module(main, [half/2, either/1, pick/1, tree/1, root/2, count/1], [assertions, nativeprops, regtypes]).
:- pred half(X, Y) : (int(X), nnegint(X)) => int(Y).
half(X, Y) :- Y is X / 2.
:- pred either(X) : int(X).
:- pred either(X) : atm(X).
either(X) :- check(gnd(X)).
:- comp pick(_) + is_det.
pick(1).
pick(2).
:- hide t/1.
:- regtype good/1.
good(t(K)) :- int(K).
:- trust success tree(T) => good(T).
tree(t(bad)).
:- pred root(T, _) : good(T).
root(t(K), Kind) :- ( integer(K) -> Kind = int ; Kind = other ).
:- pred count(N) : int(N).
count(0) :- !.
count(N) :- M is N - 1, count(M).
";

fn run(goal: &str, flags: &[&str]) -> Output {
    Project::new(&[("main.pl", LIBRARY)]).run("main.pl", &[flags, &["-g", goal]].concat())
}

fn report(goal: &str) -> Output {
    run(goal, &["--violations", "report"])
}

/// For each paragraph of a report, the property and how often it broke.
fn broken(output: &Output) -> Vec<String> {
    let after = |label| output.stderr.lines().filter_map(move |it| it.trim().strip_prefix(label));
    let pairs = after("property:").zip(after("broken:"));
    pairs
        .map(|(property, count)| {
            format!("{} {}", property.trim(), count.trim().split(';').next().unwrap())
        })
        .collect()
}

#[test]
fn each_broken_condition_is_named_once_with_its_count_and_first_culprit() {
    let goal = "half(1, _), half(-1.5, _), half(3, _), half(-4, _), either(f(x)), either(g(_)), write(done)";
    let output = report(goal).expect_code(3);
    assert_eq!(output.stdout, "done");
    // A call that breaks the precondition is not held to the postcondition.
    assert_eq!(
        broken(&output)[..3],
        ["int(0.5) 2 times", "int(-1.5) 2 times", "int(f(x)) 2 times"]
    );
    assert!(
        broken(&output)[3].starts_with("gnd(g(_")
            && output.stderr.ends_with("The run broke 4 conditions.\n")
    );
}

#[test]
fn answers_go_on_past_a_computation_property() {
    let output = report("findall(X, pick(X), L), write(L)").expect_code(3);
    assert_eq!((output.stdout.as_str(), broken(&output).len()), ("[1,2]", 1));
}

#[test]
fn nothing_rests_on_an_assertion() {
    for flags in [&[][..], &["--audit"], &["--mode", "unsafe"]] {
        let flags = [flags, &["--violations", "report"]].concat();
        let output = run("tree(T), root(T, Kind), write(Kind)", &flags).expect_code(3);
        assert_eq!(output.stdout, "other");
        assert_eq!(broken(&output), ["good(main:t(bad)) once"; 2]);
    }
}

#[test]
fn the_exit_code_is_3_however_the_run_ends_and_only_after_a_violation() {
    for ending in ["true", "fail", "halt(0)", "throw(x)"] {
        assert_eq!(broken(&report(&format!("half(1, _), {ending}")).expect_code(3)).len(), 1);
    }
    assert_eq!(report("either(1)").expect_code(0).stderr, "");
    report("either(1), fail").expect_code(1);
}

#[test]
fn a_property_runs_as_often_as_in_safe_rt_and_its_helpers_violations_count() {
    let text = ":- module(main, [shown/2, use/1], [assertions]).
        :- prop loud/1. loud(X) :- write(X).
        :- pred shown(X, Y) : loud(X) => int(Y). shown(_, 1).
        :- prop fine/1. fine([]). fine([X|L]) :- item(X), fine(L).
        :- pred item(X) : int(X). item(_).
        :- pred use(L) : fine(L). use(_).\n";
    let flags = ["--violations", "report", "-g", "shown(x, _), L = [1, a], use(L), use(L), use(L)"];
    let output = Project::new(&[("main.pl", text)]).run("main.pl", &flags).expect_code(3);
    assert_eq!((output.stdout.as_str(), broken(&output)), ("x", vec!["int(a) 3 times".to_owned()]));
}

#[test]
fn an_uncaught_violation_mentions_the_report() {
    assert!(run("half(1, _)", &[]).expect_code(3).stderr.contains("`--violations report`"));
}

#[test]
fn a_profile_counts_calls_and_checks() {
    let output =
        run("count(500), either(a), write(done)", &["--profile", "--mode", "safe-rt", "--stats"]);
    let count = |name: &str| {
        let row = output.stderr.lines().find(|row| row.ends_with(&format!("  {name}")));
        row.unwrap_or_else(|| panic!("{}", output.stderr))
            .split_whitespace()
            .nth(1)
            .unwrap()
            .to_owned()
    };
    assert_eq!(output.stdout, "done");
    assert_eq!(count("main:count/1"), "501");
    assert_eq!(count("calls of main:count/1 at main.pl:17"), "501");
    assert_eq!(count("check of main:either/1 at main.pl:6"), "1");
    assert!(output.stat("calls") > 500);
}

#[test]
fn a_profile_changes_no_answer_and_no_last_call() {
    let flags = ["--profile", "--stack-limit", "2M"];
    let goal = "count(300000), catch(half(1, _), error(assertion_violation(K, _, _), _), write(K))";
    assert_eq!(run(goal, &flags).expect_code(0).stdout, "success");
}
