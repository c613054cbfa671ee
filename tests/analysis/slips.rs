//! The lints for slips: what they report, and that their mends give the program that was meant.

use serde_json::Value;

use crate::common::{Output, Project, in_checkout};

#[test]
fn findings() {
    crate::markdown::run_suite("tests/analysis/slips.md");
}

const PROGRAM: &str = "\
area(circle(R), A) :- A is 3 * R * R.
area(rect(W, H), A) :- A is W * H.

areas([], 0).
areas([S|Ss], Sum) :- area(S, A), areas(Ss, Rest), Sum is A+Rest.

push(X, Xs, Ys) :- append(Xs, [X], Ys).

main :-
    areas([circle(1), circle(2), rect(2, 3), rect(1, 1)], Sum),
    Sums = [Sum],
    push(0, Sums, All),
    format(\"~w~n\", [[All, Sum]]).
";

/// The text after the first mend of the diagnostic with this code.
fn mended(text: &str, code: &str) -> String {
    let report = Project::new(&[("main.pl", text)]).check_json(&[]);
    let found = report["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == code);
    let mend = &found.unwrap_or_else(|| panic!("no {code} in {report:#}"))["mends"][0];
    let offset = |edit: &Value, line: &str, column: &str| {
        let before = text.split_inclusive('\n').take(edit[line].as_u64().unwrap() as usize - 1);
        before.map(str::len).sum::<usize>() + edit[column].as_u64().unwrap() as usize - 1
    };
    let mut mended = text.to_owned();
    for edit in mend["edits"].as_array().unwrap().iter().rev() {
        let range = offset(edit, "line", "column")..offset(edit, "end_line", "end_column");
        mended.replace_range(range, edit["text"].as_str().unwrap());
    }
    mended
}

#[test]
fn each_mend_restores_the_program() {
    let report = Project::new(&[("main.pl", PROGRAM)]).check_json(&[]);
    assert_eq!(report["diagnostics"], serde_json::json!([]));
    let first_clause = PROGRAM.split_inclusive('\n').next().unwrap();
    let slips = [
        ("misspelt-constructor", "circle(2)", "circel(2)"),
        ("constructor-arity", "rect(1, 1)", "rect(1, 1, 0)"),
        ("unevaluated-expression", "Sum is A+Rest", "Sum = A+Rest"),
        ("swapped-arguments", "areas(Ss, Rest)", "areas(Rest, Ss)"),
        ("list-for-element", "[S|Ss]", "[S,Ss]"),
        ("list-for-element", "Xs, [X], Ys", "Xs, X, Ys"),
        // The analysis sees this one too, and its finding gets the mend.
        ("never-succeeds", "Sums = [Sum]", "Sums == [Sum]"),
        ("duplicate-clause", first_clause, &first_clause.repeat(2)),
        ("format-mismatch", "[[All, Sum]]", "[All, Sum]"),
    ];
    for (code, right, wrong) in slips {
        assert!(PROGRAM.contains(right));
        assert_eq!(mended(&PROGRAM.replace(right, wrong), code), PROGRAM, "{code}");
    }
}

#[test]
fn a_slip_changes_no_exit_code_and_is_never_fixed_without_asking() {
    let text = PROGRAM.replace("Sum is A+Rest", "Sum = A+Rest");
    let project = Project::new(&[("main.pl", &text)]);
    let Output { stdout, .. } = project.ciaobuild(&["check", "--fix"]).expect_code(0);
    assert!(stdout.contains("unevaluated-expression"), "{stdout}");
    assert_eq!(project.read("main.pl"), text);
}

#[test]
fn a_slip_against_an_import_follows_an_edit_of_that_import() {
    let main =
        ":- module(main, [main/0]).\n:- use_module(shapes).\nmain :- \\+ area(circel(1), _).";
    let shapes = ":- module(shapes, [area/2]).\narea(circle(R), R).";
    let project = Project::new(&[("main.pl", main), ("shapes.pl", shapes)]);
    let count = || project.check_json(&[])["diagnostics"].as_array().unwrap().len();
    assert_eq!(count(), 1);
    project.edit("shapes.pl", "circle", "circel");
    assert_eq!(count(), 0);
}

#[test]
fn the_benchmarks_draw_no_warning() {
    let report = Project::copy_of(in_checkout("xtask/benchmarks/speed")).check_json(&[]);
    assert!(report["modules"]["total"].as_u64().unwrap() > 10);
    let all = report["diagnostics"].as_array().unwrap();
    assert_eq!(
        all.iter().filter(|it| it["severity"] == "warning").collect::<Vec<_>>(),
        [] as [&Value; 0]
    );
}

#[test]
fn the_lint_and_the_engine_know_the_same_directives() {
    let clause =
        |letter: u8| format!("try({letter}) :- format_to_string([126, {letter}], ARGS, _).\n");
    let letters = || (b' '..=b'~').filter(|it| !it.is_ascii_digit() && !b"*`".contains(it));
    for arguments in ["[]", "[40]"] {
        let clauses: String = letters().map(|it| clause(it).replace("ARGS", arguments)).collect();
        let main =
            "main :- between(32, 126, C), catch((try(C), fail), _, (write(C), nl)), fail ; true.";
        let project = Project::new(&[("main.pl", &format!("{clauses}{main}"))]);
        let raised = project.run("main.pl", &[]).success();
        let report = project.check_json(&[]);
        let lines = report["diagnostics"].as_array().unwrap().iter().map(|it| it["line"].as_u64());
        let warned = lines.map(|line| letters().nth(line.unwrap() as usize - 1).unwrap());
        // With no argument, one directive takes the empty list.
        let takes_the_list = |it: &u8| arguments == "[]" && b"aikpqsw".contains(it);
        let warned: String =
            warned.filter(|it| !takes_the_list(it)).map(|it| format!("{it}\n")).collect();
        assert_eq!(warned, raised, "{arguments}");
    }
}

#[test]
fn deep_and_long_clauses_are_no_trouble() {
    let sum = format!("{}X{}", "(".repeat(200), " - Y)".repeat(200));
    let steps: String = (0..3000).map(|n| format!("X{} = X{n} + 1, ", n + 1)).collect();
    let text = format!(
        ":- module(main, [deep/2, long/1]).\ndeep(X, Y) :- Z = {sum}, zero(Z).\nzero(0).\nlong(X0) :- {steps}zero(X3000)."
    );
    let report = Project::new(&[("main.pl", &text)]).check_json(&[]);
    let is_slip = |it: &&Value| it["code"] == "unevaluated-expression";
    let slips = report["diagnostics"].as_array().unwrap().iter().filter(is_slip);
    assert_eq!(slips.map(|it| it["line"].as_u64()).collect::<Vec<_>>(), [Some(2)]);
}

#[test]
fn a_run_spares_itself_the_slips_of_a_plain_file_and_hides_none_from_check() {
    let text = "count(0).\ncount(N) :- M = N - 1, count(M).\nmain :- count(0).";
    let project = Project::new(&[("main.pl", text)]);
    let rebuilt = |report: &Value| report["modules"]["rebuilt"].as_array().unwrap().len();
    project.run("main.pl", &[]).success();
    let report = project.check_json(&[]);
    assert_eq!(report["diagnostics"][0]["code"], "unevaluated-expression");
    assert_eq!(rebuilt(&report), 1);

    project.run("main.pl", &[]).success();
    let again = project.check_json(&[]);
    assert_eq!((rebuilt(&again), &again["diagnostics"]), (0, &report["diagnostics"]));
}

#[test]
fn no_name_in_a_data_set_is_suspect() {
    let slips = |rows: usize| {
        let filler: String = (0..rows).map(|n| format!("item(i{n}).\n")).collect();
        let text =
            format!("{filler}item(stoped(1)).\nitem(stopped(2)).\nmain :- item(stopped(_)).");
        Project::new(&[("main.pl", &text)]).check_json(&[])["diagnostics"].as_array().unwrap().len()
    };
    assert_eq!((slips(10), slips(2000)), (1, 0));
}
