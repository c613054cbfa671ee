//! Runs the suites under `programs/`, plainly and with a collection at every call.

use crate::common::{Project, in_checkout};
use crate::run_stressed;

pub fn project(suite: &str) -> Project {
    let project = Project::copy_of(in_checkout("tests/engine/programs"));
    project.write("main.pl", project.read(format!("{suite}.pl")));
    project
}

fn passes(suite: &str, flags: &[&str]) {
    let project = project(suite);
    assert_eq!(project.run("main.pl", flags).success(), "passed\n");
    assert_eq!(run_stressed(&project, flags).success(), "passed\n");
}

#[test]
fn control_constructs_and_determinism() {
    passes("control", &[]);
}

#[test]
fn arithmetic_at_the_edges_of_each_size_of_integer() {
    passes("arithmetic", &[]);
}

#[test]
fn the_database_keeps_the_logical_update_view() {
    passes("database", &[]);
}

#[test]
fn deep_and_partial_keys_find_the_right_clauses() {
    passes("indexes", &[]);
}

#[test]
fn a_body_means_the_same_interpreted_and_compiled() {
    passes("bodies", &[]);
}

#[test]
fn no_goal_gets_round_an_export_list() {
    passes("discipline", &[]);
}

#[test]
fn a_goal_that_is_stored_or_bound_late_keeps_its_module() {
    for flags in [&[][..], &["--audit"], &["--mode", "unsafe"]] {
        passes("late_goals", flags);
    }
}

#[test]
fn output_and_signals_are_watched() {
    passes("watched", &[]);
    passes("watched", &["--mode", "safe-rt"]);
}

#[test]
fn checks_are_right_with_and_without_marks() {
    passes("checks", &["--mode", "safe-rt", "--no-shallow"]);
    passes("checks", &["--mode", "safe-rt", "--no-shallow", "--no-memo"]);
    passes("checks", &["--audit"]);
}

#[test]
fn type_checks_agree_with_plain_predicates() {
    for flags in [&[][..], &["--no-memo"], &["--stats"]] {
        let flags = [&["--mode", "safe-rt"], flags].concat();
        assert_eq!(project("membership").run("main.pl", &flags).success(), "passed\n");
    }
}

#[test]
fn an_atom_lives_while_anything_refers_to_it() {
    passes("atoms", &[]);
}

#[test]
fn long_deep_shared_and_cyclic_terms() {
    assert_eq!(project("large").run("main.pl", &[]).success(), "passed\n");
}
