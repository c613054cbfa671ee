//! Commands under limits on the address space and on the size of files.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::common::{Output, Project};
use crate::support::*;

/// Runs `ciaobuild ARGS --no-cache` under `ulimit LIMIT`. A write past the limit fails, as on a
/// full disk.
fn under(limit: &str, project: &Project, args: &str) -> Output {
    let script = format!("trap '' XFSZ; ulimit {limit} && exec \"$0\" {args} --no-cache");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_ciaobuild")]).current_dir(project.root());
    Output::of(&mut shell, "")
}

fn new_project() -> Project {
    let project = Project::new(&[]);
    project.ciaobuild(&["init"]).success();
    project
}

#[test]
fn every_command_works_in_a_limited_address_space() {
    let project = new_project();
    for limit in ["-v 4000000", "-v 2000000", "-v 1200000", "-d 2000000"] {
        for args in ["run main.pl", "test --generate 5", "check", "build"] {
            under(limit, &project, &format!("{args} -j16")).success();
        }
    }
    under("-v 300000", &project, "check -j1024").success();
}

#[test]
fn a_machine_that_does_not_fit_is_an_error_and_fails_the_tests() {
    let project = new_project();
    let needs = "MiB are needed";
    assert_has(&under("-v 400000", &project, "run main.pl").expect_code(2).stderr, needs);
    assert_has(&under("-v 400000", &project, "test").expect_code(1).stdout, needs);
    let only_generated = under("-v 400000", &stack_project(), "test --generate 5");
    assert_has(&only_generated.expect_code(1).stdout, needs);
}

#[test]
fn a_lowered_stack_limit_is_kept_like_any_other() {
    let program = "
        main :- forall(member(G, [heap([]), stack, choices(_), native]), tried(G)), heap([]).
        tried(G) :- catch(G, error(resource_error(_), _), write(full)), nl.
        heap(L) :- heap([x|L]).
        stack :- stack, nl.
        choices(X) :- member(X, [f(Y), g]), choices(Y).
        native :- length(L, 100000000), L = [_|_].";
    let project = Project::new(&[("main.pl", program)]);
    let output = under("-v 1100000", &project, "run main.pl").expect_code(1);
    assert_eq!(output.stdout, "full\n".repeat(4));
    assert_has(&output.stderr, "lowered to what fits");
}

#[test]
fn memory_that_runs_out_outside_the_stacks_ends_the_run_with_a_message() {
    let program = ":- dynamic(p/1).
        main :- length(L, 50000), repeat, assertz(p(L)), fail.";
    let output = under("-v 1100000", &Project::new(&[("main.pl", program)]), "run main.pl");
    assert_has(&output.expect_code(2).stderr, "error: out of memory");
}

#[test]
fn a_failed_write_leaves_the_emitted_program_whole() {
    let project = stack_project();
    let emit = "build main.pl --emit swi --out dist";
    under("-f 0", &project, emit).expect_code(2);
    under("-f unlimited", &project, emit).success();
    let texts = || {
        let files = fs::read_dir(project.path("dist")).unwrap().map(|file| file.unwrap().path());
        files.map(|file| (project.read(&file), file)).collect::<std::collections::BTreeSet<_>>()
    };
    let before = texts();
    project.edit("main.pl", "push(1", "push(2");
    project.write("stack.pl", format!("{STACK}top({}, 0).\n", "a".repeat(9000)));
    assert_has(&under("-f 8", &project, emit).expect_code(2).stderr, "cannot write dist/stack.pl");
    assert_eq!(texts(), before);
}

#[test]
fn a_baseline_is_replaced_whole_and_keeps_its_link_and_its_permissions() {
    let project = stack_project();
    let update = "check -q --baseline proofs --update-baseline >/dev/null";
    project.write("real", "ciaobuild baseline 1\n");
    fs::set_permissions(project.path("real"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real", project.path("proofs")).unwrap();
    under("-f 0", &project, update).expect_code(2);
    assert_eq!(project.read("real"), "ciaobuild baseline 1\n");
    under("-f unlimited", &project, update).success();
    assert_has(&project.read("real"), "push/3");
    assert_eq!(fs::metadata(project.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(project.root()).unwrap().count(), 4);
}
