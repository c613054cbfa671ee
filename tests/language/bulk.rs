//! Past some thousands, a module's plain facts are kept in bulk. They mean what they did before.

use serde_json::Value;

use crate::common::Project;

/// A number of facts above the threshold from which they are kept in bulk.
const COUNT: usize = 10_400;

const TERMS: [&str; 17] = [
    "pair(_, _)",
    "plain",
    "'two wörds'",
    "''",
    "[]",
    "0'a",
    "-7",
    "536870912",
    "-123456789012345678901234567890",
    "-0.0",
    "2.5e300",
    "\"codes\"",
    "\"\"",
    "[a, [1, \"b\"] | [c | end]]",
    "f(g(x, - 1), {y})",
    "a- (-1)*b",
    "'.'(x, \"y\" || [])",
];

fn facts(fact: impl Fn(usize) -> String) -> String {
    (0..COUNT).map(|number| fact(number) + "\n").collect()
}

fn numbers() -> String {
    facts(|number| format!("row({number}, n{number})."))
}

fn findings(report: &Value) -> Vec<(u64, &str)> {
    let all = report["diagnostics"].as_array().unwrap().iter();
    all.map(|it| (it["line"].as_u64().unwrap(), it["code"].as_str().unwrap())).collect()
}

#[test]
fn bulk_facts_give_the_answers_of_clauses_from_source_and_from_the_cache() {
    let program = |declaration: &str, body: &str| {
        let rows = facts(|number| match number {
            10_200 => "row(_, open).".into(),
            10_250 => "row(0, pair(Same, Same)).".into(),
            10_300 => "row(N, rule) :- N = 0.".into(),
            _ => format!("row({number}, {}){body}.", TERMS[number % TERMS.len()]),
        });
        let main = "main :- row(N, T), numbervars(N-T, 0, _), writeq(N-T), nl, fail.\nmain.";
        Project::new(&[("main.pl", &format!("{declaration}\n{rows}{main}"))])
    };
    let expected = program("", " :- true").run("main.pl", &[]).success();
    assert_eq!(expected.lines().count(), COUNT);
    for project in [program("", ""), program(":- dynamic row/2.", "")] {
        for _ in ["cold", "warm"] {
            assert!(project.run("main.pl", &[]).success() == expected);
        }
    }
}

#[test]
fn dynamic_bulk_facts_can_be_read_and_retracted() {
    let project = Project::new(&[("main.pl", &format!(":- dynamic row/2.\n{}", numbers()))]);
    let goal = "clause(row(10390, A), B), retract(row(N, A)), \\+ row(N, _), write(A-B-N)";
    assert_eq!(project.run("main.pl", &["-g", goal]).success(), "n10390-true-10390");
}

#[test]
fn the_types_of_bulk_facts_are_proved_and_an_ill_typed_one_is_found() {
    let header = ":- module(main, [row/2, known/0], [assertions]).\n:- pred row/2 => int * atm.\n";
    let text = format!("{header}{}known :- row(10399, n10399).\n", numbers());
    let project = Project::new(&[("main.pl", &text)]);
    let status = |report: &Value| report["conditions"][1]["status"].clone();
    let report = project.check_json(&[]);
    assert_eq!((findings(&report), status(&report)), (vec![], "checked".into()));

    project.edit("main.pl", "row(10300, n10300)", "row(10300, 7)");
    assert_eq!(findings(&project.check_json(&[])), [(10_303, "clause-breaks-postcondition")]);
}

#[test]
fn a_value_that_only_a_late_row_has_is_not_proved_away() {
    let header = ":- module(main, [row/1], [assertions, regtypes]).\n:- pred row/1 => good.\n\
        :- regtype good/1.\ngood(f([a|T], N)) :- list(T), nnegint(N).\n";
    for bad in ["f([b], 1)", "f([a], -1)", "f([a|b], 1)", "f([a|_], 1)"] {
        // So many shapes come first that the bad one gets no clause of its own.
        let rows = facts(|number| match number {
            10_100..10_200 => format!("row(f([a, shape{number}(x)], 1))."),
            10_300 => format!("row({bad})."),
            _ => "row(f([a], 1)).".into(),
        });
        let project = Project::new(&[("main.pl", &format!("{header}{rows}"))]);
        project.run("main.pl", &["-g", "row(_), fail"]).expect_code(3);
    }
}

#[test]
fn bulk_facts_can_hold_hidden_terms_and_define_a_type() {
    let text = format!(
        ":- module(main, [row/2, take/1], [assertions, regtypes]).\n{}{}\
         :- hide n10390/0.\n:- regtype name/1.\n:- pred take/1 : name.\ntake(_).\n",
        numbers(),
        (0..200).map(|number| format!("name(n{number}).\n")).collect::<String>(),
    );
    let project = Project::new(&[("main.pl", &text)]);
    assert_eq!(findings(&project.check_json(&[])), []);
    let goal = "row(10390, A), \\+ row(_, n10390), take(n199), print(A), take(n200)";
    assert_eq!(project.run("main.pl", &["-g", goal]).expect_code(3).stdout, "main:n10390");
}

#[test]
fn sentences_between_bulk_facts_are_read_as_usual() {
    let between = "row(a b).\nrow(Lonely, x).\nother.\nrow(1, a).\n\
        :- if(fail).\nrow(skipped, x).\n:- endif.\nrow(2, b).\n";
    let project = Project::new(&[("main.pl", &(numbers() + between))]);
    let expected = [(1, "syntax-error"), (2, "singleton-variable"), (4, "discontiguous-clauses")];
    let expected = expected.map(|(line, code)| (COUNT as u64 + line, code));
    assert_eq!(findings(&project.check_json(&[])), expected);
    project.edit("main.pl", "row(a b).\nrow(Lonely, x).", "");
    project.run("main.pl", &["-g", "\\+ row(skipped, _), row(2, b)"]).success();
}

#[test]
fn bulk_facts_are_emitted_one_by_one() {
    let text = format!(":- module(main, [row/2], []).\n{}row(_, _).\nrow(_, _).\n", numbers());
    let project = Project::new(&[("main.pl", &text)]);
    project.ciaobuild(&["build", "--emit", "swi", "--out", "out"]).success();
    let emitted = project.read("out/main.pl");
    assert_eq!(emitted.lines().filter(|line| line.starts_with("row(")).count(), COUNT + 2);
    assert_eq!(emitted.matches("row(_, _).").count(), 2, "{}", &emitted[emitted.len() - 200..]);
}
