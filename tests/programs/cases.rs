//! The programs under `tests/cases`. In a folder, `main.pl` prints `expected.txt`; in
//! `assertions`, a file's first line names its first violation.

use std::path::Path;

use crate::common::{ALL_MODES, CHECKING_MODES, Project, entries_of};

const OPTIMIZATIONS: [&[&str]; 5] =
    [&[], &["--no-shallow"], &["--no-memo"], &["--no-shallow", "--no-memo"], &["--audit"]];

#[test]
fn language_cases_print_what_ciao_prints() {
    assert_all("language", |case| wrong_output(case, &[vec![]]));
}

#[test]
fn language_cases_print_the_same_in_every_mode() {
    assert_all("language", |case| {
        wrong_output(case, &ALL_MODES.map(|mode| vec!["--mode", mode])[..3])
    });
}

#[test]
fn faults_reported_against_other_systems_are_absent() {
    assert_all("reported", |case| wrong_output(case, &[vec![]]));
}

#[test]
fn no_ill_formed_hidden_term_gets_past_a_check() {
    let configurations: Vec<Vec<&str>> = CHECKING_MODES
        .iter()
        .flat_map(|&mode| OPTIMIZATIONS.map(|flags| [&["--mode", mode], flags].concat()))
        .collect();
    assert_all("hiding", |case| wrong_output(case, &configurations));
}

#[test]
fn proofs_and_shallow_checks_change_nothing_that_a_program_does() {
    let configurations: Vec<Vec<&str>> = ["safe-rt", "safe-ct-rt"]
        .iter()
        .flat_map(|&mode| OPTIMIZATIONS.map(|flags| [&["--mode", mode], flags].concat()))
        .collect();
    assert_all("promise", |case| wrong_output(case, &configurations));
}

#[test]
fn assertion_cases_meet_the_violation_they_name() {
    assert_all("assertions", |case| {
        ["safe-rt", "safe-ct-rt"]
            .iter()
            .flat_map(|&mode| [vec!["--mode", mode], vec!["--mode", mode, "--audit"]])
            .find_map(|flags| wrong_violation(case, &flags))
    });
}

/// Tries every case before failing, so that one run shows all that is broken.
fn assert_all(kind: &str, fault: impl Fn(&Path) -> Option<String>) {
    let faults: Vec<String> = entries_of(&format!("tests/cases/{kind}"))
        .iter()
        .filter_map(|case| Some(format!("=== {}\n{}", case.display(), fault(case)?)))
        .collect();
    assert!(faults.is_empty(), "{} failed\n{}", faults.len(), faults.join("\n"));
}

fn wrong_output(case: &Path, configurations: &[Vec<&str>]) -> Option<String> {
    let project = Project::copy_of(case);
    let expected = project.read("expected.txt");
    configurations
        .iter()
        .map(|flags| project.run("main.pl", flags))
        .find(|output| output.code != Some(0) || output.stdout != expected)
        .map(|output| format!("{output}--- expected\n{expected}"))
}

fn wrong_violation(case: &Path, flags: &[&str]) -> Option<String> {
    const SHOW: &str = "catch((main, write(ok)), \
        error(assertion_violation(Kind, _:Predicate, _), _), \
        (write(Kind), (Kind == check -> true ; write(' '), write(Predicate))))";
    let project = Project::copy_of(case);
    let file = case.file_name().unwrap().to_str().unwrap();
    let text = project.read(file);
    let expected = text.lines().next().and_then(|line| line.strip_prefix("% expect: ")).unwrap();
    // Only an audit checks what the default mode takes on trust.
    let is_believed = text.contains(":- trust ") && flags == ["--mode", "safe-ct-rt"];
    let expected = if is_believed { "ok" } else { expected };

    let caught = project.run(file, &[flags, &["-g", SHOW]].concat());
    if caught.stdout.lines().last() != Some(expected) {
        return Some(format!("{caught}--- expected\n{expected}"));
    }
    let uncaught = project.run(file, flags);
    let code = if expected == "ok" { 0 } else { 3 };
    (uncaught.code != Some(code)).then(|| format!("{uncaught}--- expected exit code {code}"))
}
