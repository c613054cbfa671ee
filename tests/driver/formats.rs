//! The forms of a report.

use serde_json::json;

use crate::common::{Output, Project};
use crate::support::*;

const ODD_FILE: &str = "a, b: 100% <é>.pl";

/// A project with an undefined predicate whose name would break out of any format that did not
/// escape it.
fn odd_project() -> Project {
    let text =
        ":- module(_, [p/0], []).\n'é😀'. p :- '<&\">%0A\\n::error::[x](y)\u{1b}[31m\u{9b}'.\n";
    Project::new(&[(ODD_FILE, text)])
}

fn check(project: &Project, format: &str) -> Output {
    project.ciaobuild(&["check", "--format", format])
}

#[test]
fn json_has_the_promised_shape() {
    let project = stack_project();
    project.edit("main.pl", "push(1,", "push(one,");
    let report = check(&project, "json").expect_code(1).json();
    assert_eq!(report["version"], 1);
    assert_eq!(report["modules"], json!({ "total": 2, "rebuilt": ["main", "stack"] }));
    let calls = json!({
        "module": "stack", "predicate": "push/3", "kind": "calls", "exported": true,
        "status": "check", "runtime": "shallow", "remembered": false, "file": "stack.pl", "line": 9,
    });
    assert_eq!(condition(&report, "push/3", "calls"), &calls);
    let finding = &report["diagnostics"][0];
    let fields = ["severity", "code", "file", "line", "column"].map(|field| &finding[field]);
    assert_eq!(json!(fields), json!(["error", "false-call", "main.pl", 3, 18]));
}

#[test]
fn verbose_text_lists_conditions_then_findings_then_a_count() {
    let project = stack_project();
    project.edit("main.pl", "write(X)", "write(X-Y)");
    insta::assert_snapshot!(project.ciaobuild(&["check", "-v"]).success());
    assert!(project.ciaobuild(&["check", "-q"]).success().starts_with("warning["));
}

#[test]
fn columns_count_characters() {
    let report = check(&odd_project(), "json").json();
    assert_eq!(report["diagnostics"][0]["file"], ODD_FILE);
    assert_eq!(report["diagnostics"][0]["column"], 12);
}

#[test]
fn text_lets_no_control_character_through_and_has_color_only_on_request() {
    let project = odd_project();
    let with = |variables: &[(&str, &str)]| {
        let mut command = project.command(&["check"]);
        Output::of(command.env_remove("NO_COLOR").envs(variables.iter().copied()), "")
    };
    let plain = with(&[]);
    assert!(!plain.stdout.contains(|c: char| c.is_control() && c != '\n'), "{plain}");
    assert_eq!(plain.stderr, "", "no progress bar in a pipe");
    assert_has(&with(&[("CLICOLOR_FORCE", "1")]).stdout, "\x1b[1m");
    assert_eq!(with(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).stdout, plain.stdout);
}

#[test]
fn github_has_one_command_for_each_finding() {
    let output = check(&odd_project(), "github").expect_code(1).stdout;
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!(lines.len(), 2, "{output}");
    assert!(
        lines[0].starts_with("::error file=a%2C b%3A 100%25 <é>.pl,line=2,col=12,"),
        "{output}"
    );
    assert_has(lines[0], "title=undefined-predicate::");
    assert_has(lines[0], "%250A");
    assert!(!lines[1].starts_with("::"));
}

#[test]
fn sarif_describes_each_rule_that_it_uses() {
    let log = check(&odd_project(), "sarif").expect_code(1).json();
    assert_eq!(log["version"], "2.1.0");
    let run = &log["runs"][0];
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "undefined-predicate");
    let result = &run["results"][0];
    assert_eq!((text(&result["ruleId"]), text(&result["level"])), ("undefined-predicate", "error"));
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "a%2C%20b%3A%20100%25%20%3C%C3%A9%3E.pl");
    assert_eq!(location["region"]["startColumn"], 12);
    assert_eq!(check(&stack_project(), "sarif").json()["runs"][0]["results"], json!([]));
}

#[test]
fn sarif_doubles_braces_in_messages_and_not_in_paths() {
    let project = Project::new(&[("{0}.pl", ":- module(_, [q/0]).\nq :- '{1}'.\n")]);
    let log = check(&project, "sarif").json();
    let result = &log["runs"][0]["results"][0];
    assert_has(text(&result["message"]["text"]), "{{1}}");
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "%7B0%7D.pl");
}

#[test]
fn annotations_name_paths_from_the_top_of_the_repository() {
    let project = Project::new(&[(".git/HEAD", ""), ("app/a.pl", "p(Lonely).\n")]);
    let output = project.ciaobuild(&["check", "app", "--format", "github"]).success();
    assert!(output.starts_with("::warning file=app/a.pl,line=1,"), "{output}");
}

#[test]
fn junit_is_well_formed_and_counts_its_cases() {
    let project = odd_project();
    project.write("stack.pl", STACK);
    let xml = check(&project, "junit").expect_code(1).stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |name| document.descendants().filter(move |node| node.has_tag_name(name));
    let count = |attribute| document.root_element().attribute(attribute).unwrap().parse().unwrap();
    assert_eq!((named("testcase").count(), named("failure").count()), (count("tests"), 1));
    assert_eq!(count("failures"), 1);
    assert_has(named("failure").next().unwrap().attribute("message").unwrap(), "<&\">");
    assert!(named("testcase").any(|case| case.attribute("name") == Some("push/3 calls (line 9)")));
}

#[test]
fn a_finding_on_a_huge_line_is_shown_without_the_line() {
    let text = format!("p([{}Lonely]).\n", "1,".repeat(100_000));
    let output = Project::new(&[("a.pl", &text)]).ciaobuild(&["check"]).success();
    assert_has(&output, "a.pl:1:200004");
    assert!(output.len() < 1000, "{output}");
}
