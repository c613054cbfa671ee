//! The default text report: what needs attention, and a line for each module.

use crate::common::Project;
use crate::support::*;

#[test]
fn findings_and_open_conditions_come_before_the_modules() {
    let project = stack_project();
    project.edit("main.pl", "write(X)", "write(X-Y)");
    let reader =
        ":- module(input, [ask/1], [assertions]).\n:- pred ask(N) => int(N).\nask(N) :- read(N).\n";
    project.write("input.pl", reader);
    insta::assert_snapshot!(project.ciaobuild(&["check"]).success());
}

#[test]
fn a_long_list_of_open_conditions_is_cut_short() {
    let asks: String =
        (0..25).map(|n| format!(":- pred p{n}(N) => int(N).\np{n}(N) :- read(N).\n")).collect();
    let project = Project::new(&[("a.pl", &format!(":- module(a, _, [assertions]).\n{asks}"))]);
    let report = project.ciaobuild(&["check"]).success();
    assert_eq!(report.matches("  a.pl:").count(), 20, "{report}");
    assert_has(&report, "and 5 more");
    assert_eq!(
        project.ciaobuild(&["check", "-q", "-v"]).success().matches(" success ").count(),
        25
    );
}

#[test]
fn many_modules_with_nothing_to_report_share_a_line() {
    let project = stack_project();
    (0..30).for_each(|n| project.write(format!("m{n}.pl"), module(&format!("m{n}"), &[])));
    let report = project.ciaobuild(&["check"]).success();
    let expected = "stack.pl  6 conditions: 4 proved, 2 shallow\n31 modules have no conditions and no findings\n\n";
    assert!(report.starts_with(expected), "{report}");
}
