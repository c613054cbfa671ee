//! The predicates with SWI-Prolog's names, against that system.
//!
//! Each line of `everyday/goals.txt` has a goal, and what `everyday/driver.pl` prints for it on
//! SWI-Prolog.

use std::fmt::Write;
use std::process::Command;

use crate::common::{Output, Project};

const DRIVER: &str = include_str!("everyday/driver.pl");
/// The imports that both systems have.
const IMPORTS: &str = ":- use_module([
    library(aggregate), library(apply), library(assoc), library(dcg/basics), library(debug),
    library(error), library(gensym), library(lists), library(occurs), library(option),
    library(ordsets), library(pairs), library(random), library(solution_sequences), library(sort),
    library(yall)
]).";
const OUR_IMPORTS: &str = ":- use_module([library(everyday), library(cleanup)]).
:- set_prolog_flag(single_var_warnings, off).";

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("everyday/goals.txt").lines().map(|line| line.split_once("  ==>  ").unwrap())
}

/// The program, with each goal made a body by `body`.
fn program(header: &str, body: fn(&str) -> String) -> Project {
    let mut text = format!("{header}\n{IMPORTS}\n{DRIVER}\ncases({}).\n", cases().count());
    for (number, (goal, _)) in (1..).zip(cases()) {
        writeln!(text, "case({number}, R) :- {}.", body(goal)).unwrap();
    }
    Project::new(&[("main.pl", &text)])
}

fn as_module(body: fn(&str) -> String) -> Project {
    program(&format!(":- module(main, [main/0]).\n{OUR_IMPORTS}"), body)
}

fn written(goal: &str) -> String {
    goal.into()
}

/// Compares the output with what SWI-Prolog prints. A goal may leave fewer choice points.
#[track_caller]
fn assert_agrees(output: &Output) {
    assert_eq!(output.stdout.lines().count(), cases().count(), "{output}");
    let wrong = cases().zip(output.stdout.lines()).filter(|&((_, expected), found)| {
        found != expected && Some(found) != expected.strip_suffix('+')
    });
    let wrong = wrong.map(|((goal, expected), found)| format!("{goal}\n  {expected}\n  {found}\n"));
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "each goal, what SWI-Prolog prints, and what was printed:\n{wrong}");
}

fn swipl(project: &Project) -> Option<Output> {
    let is_installed = Command::new("swipl").arg("--version").output().is_ok();
    assert!(is_installed || std::env::var_os("REQUIRE_SWIPL").is_none(), "swipl is not installed");
    let mut command = Command::new("swipl");
    command.args(["-q", "-g", "main", "-t", "halt", "main.pl"]).current_dir(project.root());
    is_installed.then(|| Output::of(&mut command, ""))
}

#[test]
fn swi_prolog_prints_what_is_recorded() {
    let project = program(":- set_prolog_flag(double_quotes, codes).", written);
    swipl(&project).iter().for_each(assert_agrees);
}

#[test]
fn goals_in_a_module_agree() {
    assert_agrees(&as_module(written).run("main.pl", &["--audit"]));
}

#[test]
fn goals_in_a_plain_file_agree() {
    assert_agrees(&program(OUR_IMPORTS, written).run("main.pl", &[]));
}

#[test]
fn goals_that_are_built_at_run_time_agree_while_the_collector_is_stressed() {
    let project = as_module(|goal| format!("Goal = ( {goal} ), call(Goal)"));
    let mut command = project.command(&["run", "main.pl"]);
    assert_agrees(&Output::of(command.env("CIAOBUILD_GC_STRESS", "1"), ""));
}

#[test]
fn emitted_programs_agree() {
    for project in [as_module(written), program(OUR_IMPORTS, written)] {
        for target in ["ciao", "swi"] {
            let out = Project::new(&[]);
            let flags =
                ["build", "main.pl", "--emit", target, "--out", out.root().to_str().unwrap()];
            let build = project.ciaobuild(&flags);
            // Ciao has its random numbers in a foreign library, which emitted programs do not load.
            let is_expected = |line: &str| target == "ciao" && line.contains(": random/");
            let errors = build.stderr.lines().filter(|line| !is_expected(line));
            assert!(errors.map(|line| &line[..5]).eq(["Wrote"]), "{}", build.stderr);
            if target == "swi" {
                swipl(&out).iter().for_each(assert_agrees);
            }
        }
    }
}
