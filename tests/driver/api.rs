//! The Rust interface, as another crate sees it.

use ciaobuild::{ConditionKind, Mode, Options, Outcome, Project, Runtime, Severity, Status};

use crate::support::*;

#[test]
fn a_project_and_its_results_can_go_to_another_thread() {
    fn is_send<T: Send>() {}
    fn is_shared<T: Send + Sync>() {}
    is_send::<Project>();
    is_shared::<(Options, ciaobuild::Report, ciaobuild::Run, ciaobuild::Error)>();
}

#[test]
fn check_sees_an_edit_and_places_its_finding() {
    let files = stack_project();
    let mut project = Project::open(files.root(), &Options::default()).unwrap();
    let report = project.check().unwrap();
    let top = report.conditions.iter().find(|it| it.predicate == "top/2").unwrap();
    let expected = (ConditionKind::Calls, Status::Check, Runtime::Shallow);
    assert_eq!((top.kind, top.status, top.runtime), expected);
    assert!(report.is_clean());

    files.edit("main.pl", "push(1,", "push(a,");
    let report = project.check().unwrap();
    let found = &report.diagnostics[0];
    assert_eq!((found.severity, found.code.as_str()), (Severity::Error, "false-call"));
    assert_eq!((found.line, found.column, found.end_line, found.end_column), (3, 18, 3, 32));
    assert_has(found.help.as_deref().unwrap(), "stack.pl");
    assert!(!report.is_clean());
}

#[test]
fn run_tells_how_a_goal_ended() {
    let files = stack_project();
    let mut options = Options::default();
    options.mode = Some(Mode::SafeRt);
    let mut project = Project::open(files.root(), &options).unwrap();
    let mut outcome = |goal| project.run("stack.pl", goal).map(|run| run.outcome);
    assert_eq!(outcome("fail").unwrap(), Outcome::Failure);
    assert_eq!(outcome("halt(4)").unwrap(), Outcome::Halt(4));
    let Ok(Outcome::Error { message, .. }) = outcome("throw(ball)") else { panic!() };
    assert_has(&message, "ball");
    let Ok(Outcome::Violation { message, .. }) = outcome("top(x, _)") else { panic!() };
    assert_has(&message, "top/2");
    assert_has(&outcome("a b").unwrap_err().to_string(), "cannot read the goal");
}
