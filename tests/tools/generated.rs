//! `ciaobuild test --generate`.

use std::fs;

use serde_json::Value;

use crate::common::Project;
use crate::written::{expectation, tests_of};

fn generate(project: &Project, paths: &[&str], calls: &str, seed: &str) -> Value {
    let flags = ["test", "--format", "json", "--generate", calls, "--seed", seed];
    project.ciaobuild(&[&flags, paths].concat()).json()
}

/// The predicate and the goal of each test that neither passed nor was skipped.
fn faults(report: &Value) -> Vec<(&str, &str)> {
    let tests = tests_of(report).iter();
    tests.filter_map(|test| test["predicate"].as_str().zip(test["goal"].as_str())).collect()
}

#[test]
fn it_finds_and_shrinks_each_run_time_bug() {
    let project = Project::copy_of("sample-projects/buggy");
    for seed in ["1", "2", "3"] {
        let report = generate(&project, &["readings.pl", "ticket_queue.pl"], "100", seed);
        let [warmest, record, serve, leave] = faults(&report)[..] else { panic!("{report:#}") };
        assert_eq!(warmest, ("warmest/2", "warmest([-1], _)"));
        assert_eq!(record, ("record/3", "record([0], 0, _)"));
        assert_eq!(leave, ("leave/3", "queue_new(Q0), leave(0, Q0, _)"));
        assert_eq!((serve.0, serve.1.matches("join(").count()), ("serve/3", 2));
        project.run("ticket_queue.pl", &["-g", serve.1]).expect_code(3);
    }
}

#[test]
fn it_finds_nothing_in_correct_libraries_and_reaches_their_predicates() {
    let samples = ["avl-tree", "b-tree", "binary-tree", "heap", "rb-tree", "multi-library"];
    for (folder, paths) in [("sample-projects", &samples[..]), ("tests/cases/libraries", &[])] {
        let report = generate(&Project::copy_of(folder), paths, "30", "1");
        assert!(tests_of(&report).len() > 40, "{report:#}");
        for test in tests_of(&report).iter().filter(|test| test["predicate"] != "map_fold/4") {
            assert_eq!(test["status"], "passed", "{test:#}");
        }
    }
}

#[test]
fn it_builds_trees_that_are_deep_enough_for_a_double_rotation() {
    let project = Project::copy_of("sample-projects/avl-tree");
    let promise = ":- success avl_insert(_, _, _, T) => balanced(T).\n:- prop balanced/1";
    project.edit("avl_tree.pl", ":- prop balanced/1", promise);
    assert_eq!(faults(&generate(&project, &["avl_tree.pl"], "200", "1")), []);
    project.edit("avl_tree.pl", "halves(left, even, right)", "halves(left, even, even)");
    let report = generate(&project, &["avl_tree.pl"], "200", "1");
    let (_, goal) = *faults(&report).iter().find(|it| it.0 == "avl_insert/4").expect("it is found");
    assert!(goal.matches("avl_insert(").count() <= 10, "{goal}");
    project.run("avl_tree.pl", &["-g", goal]).expect_code(3);
}

#[test]
fn it_deletes_often_enough_from_large_trees_to_meet_a_rare_rebalancing() {
    let project = Project::copy_of("sample-projects/rb-tree");
    let promise = ":- success rb_delete(_, _, _, M) => coloured(M).\n:- prop coloured/1";
    project.edit("rb_tree.pl", ":- prop coloured/1", promise);
    assert_eq!(faults(&generate(&project, &["rb_tree.pl"], "100", "1")), []);
    project.edit("rb_tree.pl", "V, black(C1, Z, W, D))", "V, red(C1, Z, W, D))");
    for seed in ["1", "2", "3"] {
        let report = generate(&project, &["rb_tree.pl"], "100", seed);
        let [("rb_delete/4", goal)] = faults(&report)[..] else { panic!("{report:#}") };
        project.run("rb_tree.pl", &["-g", goal]).expect_code(3);
    }
}

#[test]
fn each_kind_of_predicate_gets_its_verdict_and_no_file_is_touched() {
    let project = Project::copy_of("tests/tools/fixtures/generated.pl");
    let text = project.read("generated.pl");
    let report = generate(&project, &["--no-cache"], "300", "1");
    let comments: Vec<&str> =
        text.split("# \"").skip(1).map(|it| it.split_once('"').unwrap().0).collect();
    assert_eq!(tests_of(&report).len(), comments.len());
    let is_wrong = |(test, comment): &(&Value, &str)| {
        let shown = test["goal"].as_str().or(test["message"].as_str()).unwrap_or_default();
        (test["status"].as_str().unwrap(), shown) != expectation(comment)
    };
    let wrong: Vec<_> = tests_of(&report).iter().zip(comments).filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    let files: Vec<_> =
        fs::read_dir(project.root()).unwrap().map(|it| it.unwrap().file_name()).collect();
    assert_eq!(files, ["generated.pl"]);
}

#[test]
fn a_mistake_in_the_database_is_shown_with_the_calls_that_lead_to_it() {
    let text = "\
:- module(seats, [book/0, release/0, free/1], [assertions, datafacts]).
:- data left/1.
left(2).
book :- retract_fact(left(N)), !, M is N - 1, assertz_fact(left(M)).
release :- retractall_fact(left(_)), assertz_fact(left(2)).
:- pred free(N) => nnegint(N).
free(N) :- left(N).
";
    let report = generate(&Project::new(&[("seats.pl", text)]), &[], "100", "1");
    assert_eq!(faults(&report), [("free/1", "book, book, book, free(_)")]);
}

#[test]
fn an_initialization_that_uses_files_is_kept_from_them() {
    let text = "\
:- module(log, [note/1], [assertions]).
:- initialization(catch((open('log.txt', write, S), close(S)), _, true)).
:- pred note(X) : int(X).
note(_).
";
    let project = Project::new(&[("log.pl", text), ("log.txt", "kept")]);
    let output = project.ciaobuild(&["test", "--generate", "5"]).success();
    assert!(output.contains("skipped  the initialization uses the file system"), "{output}");
    assert_eq!(project.read("log.txt"), "kept");
}

#[test]
fn the_printed_seed_repeats_a_run_even_of_one_file() {
    let project = Project::copy_of("sample-projects/buggy");
    let first = project.ciaobuild(&["test", "--generate", "50", "--format", "json"]).json();
    let seed = first["seed"].to_string();
    assert_eq!(generate(&project, &[], "50", &seed), first);
    let alone = generate(&project, &["ticket_queue.pl"], "50", &seed);
    assert!(tests_of(&first).ends_with(tests_of(&alone)), "seed {seed}");
    assert_ne!(
        tests_of(&generate(&project, &[], "50", "1")),
        tests_of(&generate(&project, &[], "50", "2"))
    );
}
