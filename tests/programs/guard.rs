//! Shallow checks that rest on a run-time guard, with the library and clients in `tests/cases/guard`.

use crate::common::{CHECKING_MODES, Project};
use crate::emit::System;

const CAUGHT: &str = "rejected rejected rejected accepted \n";

fn project() -> Project {
    Project::copy_of("tests/cases/guard")
}

fn hostile_cases(project: &Project) -> Vec<String> {
    let text = project.read("hostile.pl");
    let names = text.lines().filter_map(|line| line.strip_prefix("case(")?.split_once(')'));
    let names: Vec<String> = names.map(|(name, _)| name.to_owned()).collect();
    assert!(names.len() >= 20);
    names
}

/// Whether a check of 1,000 new nodes walks them, after the goal.
fn trips(project: &Project, goal: &str) -> bool {
    let [before, after] = ["true", "check_all(S)"].map(|last| {
        let goal = format!("{goal}, fresh(S), {last}");
        let output = project.run("honest.pl", &["--stats", "-g", &goal]);
        output.expect_code(0).stat("check_steps")
    });
    after - before > 100
}

#[test]
fn no_check_of_the_library_or_of_its_types_is_deep() {
    for mode in ["client-safe", "safe-ct-rt"] {
        let report = project().check_json(&["--mode", mode]);
        let all = report["conditions"].as_array().unwrap();
        let calls = all.iter().filter(|it| it["kind"] == "calls");
        let runtimes: Vec<_> = calls.map(|it| it["runtime"].as_str().unwrap()).collect();
        assert_eq!(runtimes, ["shallow"; 10], "{report}");
    }
}

#[test]
fn a_client_that_gets_hold_of_a_hole_is_caught_from_then_on() {
    let project = project();
    for case in hostile_cases(&project) {
        for mode in CHECKING_MODES {
            for flags in [&[][..], &["--no-memo"], &["--audit"]] {
                let goal = format!("try({case})");
                let output =
                    project.run("hostile.pl", &[&["--mode", mode, "-g", &goal], flags].concat());
                assert_eq!(output.stdout, CAUGHT, "{case} {mode} {flags:?}\n{output}");
            }
        }
    }
}

#[test]
fn it_is_caught_in_emitted_prolog_too() {
    let project = project();
    for system in System::installed() {
        for case in hostile_cases(&project) {
            let main = ":- module(main, [main/0]).\n:- use_module(hostile).";
            project.write("main.pl", format!("{main}\nmain :- try({case}).\n"));
            system.assert_prints(&project, "main.pl", &[], CAUGHT);
        }
    }
}

#[test]
fn honest_calls_leave_the_guard_intact_however_large_their_terms() {
    let project = project();
    for case in
        ["nothing", "maps", "nested", "bound", "splits", "catcher", "handler", "new_outputs"]
    {
        assert!(!trips(&project, &format!("case({case}, 70000)")), "{case}");
    }
}

#[test]
fn honest_calls_leave_it_intact_in_emitted_prolog_too() {
    if !System::Swi.is_installed() {
        return;
    }
    let project = project();
    project.ciaobuild(&["build", "honest.pl", "--emit", "swi", "--out", "out"]).expect_code(0);
    let goal = "forall(member(C, [maps, nested, bound, splits, catcher, handler, new_outputs, \
        unknown_outputs]), case(C, 50)), ciaobuild_rt:guard_intact(seq), write(intact)";
    assert_eq!(crate::emit::swipl(&project, "out/honest.pl", goal).success(), "intact");
}

#[test]
fn a_call_with_a_new_output_is_not_tested() {
    let project = project();
    let flags = ["--stats", "-g", "case(new_outputs, 20000)"];
    assert!(project.run("honest.pl", &flags).expect_code(0).stat("check_steps") < 100);
}

#[test]
fn tests_that_cost_more_than_the_calls_give_way_to_deep_checks() {
    let project = project();
    let goal = "case(unknown_outputs, 20000)";
    assert!(trips(&project, goal));
    let steps = project.run("honest.pl", &["--stats", "-g", goal]).stat("check_steps");
    assert!(steps <= 50 * 20000, "{steps}");
}

#[test]
fn explain_names_what_the_guard_tests() {
    let text = project().ciaobuild(&["explain", "seq.pl"]).success();
    for wanted in [
        "argument 3 of map/3 is a variable that another argument",
        "argument 3 of halves/3 is bound, or",
        "It turns deep if the guard of module `seq` trips.",
    ] {
        assert!(text.contains(wanted), "{text}");
    }
    assert!(!text.contains("of push/3 is"), "{text}");
}

#[test]
fn a_check_that_takes_constant_time_anyway_gets_no_guard() {
    let library = |field: &str| {
        let text = format!(
            ":- module(main, [make/2, probe/1], [assertions, regtypes, hiord]).
            :- hide box/1.
            :- regtype box/1.
            box(box(X)) :- {field}.
            :- meta_predicate make(goal, ?).
            make(Hook, box(X)) :- call(Hook), {field}.
            :- pred probe(B) : box(B).
            probe(_)."
        );
        Project::new(&[("main.pl", &text)]).ciaobuild(&["explain", "main.pl"]).success()
    };
    assert!(!library("int(X)").contains("guard"));
    assert!(library("list(X)").contains("guard"));
}
