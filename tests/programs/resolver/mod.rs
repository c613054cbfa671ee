//! The analysis and the engine agree on what a goal names: for every way to write a call, from every
//! kind of frame, to every kind of predicate.
//!
//! Each combination is a module of its own, whose goal leads to its private `store(oops)`. The module
//! also calls `store(1)`, so an analysis that misses the goal proves the check in `store/1` and drops
//! it. An engine that takes the goal for another prints nothing, or reaches a decoy.

mod parts;

use std::fmt::Write;

use self::parts::{FRAMES, SUPPORT, TARGETS, Target, WAYS};
use crate::common::Project;

/// A body that is built at run time is interpreted at first, and compiled once it has run often.
const ROUNDS: usize = 40;

#[test]
fn every_call_reaches_the_predicate_that_the_analysis_expects() {
    let (mut total, mut exact) = (0, 0);
    for target in TARGETS {
        let ways = WAYS.iter().filter_map(|way| target.fill(way));
        let bodies: Vec<String> =
            ways.flat_map(|way| FRAMES.iter().map(move |frame| in_frame(&way, frame))).collect();
        let project = project_of(target, &bodies);
        let output = project.run("main.pl", &[]);
        let mut lines = output.stdout.lines();
        for (number, body) in (0..ROUNDS).flat_map(|_| bodies.iter().enumerate()) {
            let wanted = format!("{number} violation");
            assert_eq!(
                lines.next(),
                Some(&*wanted),
                "\n{}\n{}",
                case(target, body, number),
                output.stderr
            );
        }
        // Where the analysis gives up on a goal it takes every predicate for called, the canary too.
        let report = project.check_json(&[]);
        let conditions = report["conditions"].as_array().unwrap().iter();
        exact += conditions
            .filter(|it| it["predicate"] == "canary/1" && it["status"] == "checked")
            .count();
        total += bodies.len();
    }
    assert!(total > 4000 && exact * 3 > total, "{exact} of {total} goals were resolved exactly");
}

/// A body that runs a way's goal in a frame. The way is `PREPARATION => GOAL`.
fn in_frame(way: &str, frame: &str) -> String {
    let (preparation, goal) = way.split_once(" => ").unwrap_or(("true", way));
    format!("{preparation}, {}", frame.replace("GOAL", &format!("({goal})")))
}

fn project_of(target: &Target, bodies: &[String]) -> Project {
    let project = Project::new(SUPPORT);
    let mut main = String::from(":- module(main, [main/0]).\nstore(_) :- write(decoy).\n");
    let mut calls = Vec::new();
    for (number, body) in bodies.iter().enumerate() {
        project.write(format!("case{number}.pl"), case(target, body, number));
        writeln!(main, ":- use_module(case{number}).").unwrap();
        calls.push(format!("run{number}(C{number}), report(C{number})"));
    }
    main += "report(Handed) :- ( Handed == none -> true ; once(Handed) ), nl.\n";
    writeln!(main, "main :- forall(between(1, {ROUNDS}, _), round).").unwrap();
    writeln!(main, "round :- {}.", calls.join(",\n    ")).unwrap();
    project.write("main.pl", main);
    project
}

fn case(target: &Target, body: &str, number: usize) -> String {
    let import = if body.contains("in_plain_file") { ":- use_module(plain).\n" } else { "" };
    let text = format!(
        "\
:- module(SELF, [runN/1], [classic, assertions, hiord]).
:- use_module(runner).
:- use_module(again).
:- use_module(library(hiordlib)).
:- use_module(library(aggregates)).
{import}{}
:- pred canary(X) : int(X).
canary(_).

store(X) :- catch(check(int(X)), _, write(violation)).

:- meta_predicate own_run(goal), own_apply(pred(1), ?), closure(goal, ?).
own_run(G) :- call(G).
own_apply(G, X) :- call(G, X).
closure(G, G).
:- dynamic kept/1, rule/0.

runN(Handed) :- retractall(kept(_)), retractall(rule), write('N '), store(1), canary(1), {body}, ( var(Handed) -> Handed = none ; true ).
",
        target.declarations
    );
    let text = text.replace("SELF", "caseN").replace("'N '", &format!("'{number} '"));
    ["case", "run", "hook"]
        .iter()
        .fold(text, |text, name| text.replace(&format!("{name}N"), &format!("{name}{number}")))
}
