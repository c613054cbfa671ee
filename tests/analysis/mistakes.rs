//! Mistakes of many kinds, made one at a time in a program of four modules without assertions.

use crate::common::{Project, in_checkout};

/// A file, a piece of it, and what is typed instead.
type Mistake = (&'static str, &'static str, &'static str);

const SEEN_BY_CHECK: &[Mistake] = &[
    ("formula.pl", "token(literal(Value))", "token(litteral(Value))"),
    ("formula.pl", "factor(constant(Value))", "factor(contsant(Value))"),
    ("formula.pl", "binary(minus, Left, Right)", "binary(minus, Left, Right, 0)"),
    ("formula.pl", "Value1 is Value0 * 10", "Value1 = Value0 * 10"),
    ("formula.pl", "Column is Letter", "Column = Letter"),
    ("formula.pl", "references(Left, LeftCells)", "references(LeftCells, Left)"),
    ("formula.pl", "letters([Code|Codes])", "letters([Code, Codes])"),
    (
        "store.pl",
        "node(K, V, Left0, Right), node(K, V, Left, Right)",
        "node(K, V, Left0, Right), node(K, Left, Right)",
    ),
    ("store.pl", "store_size(empty, 0)", "store_size(emtpy, 0)"),
    ("store.pl", "Size is LeftSize", "Size = LeftSize"),
    ("sheet.pl", "value(reference(Cell)", "value(refernce(Cell)"),
    ("sheet.pl", "value(choice(Test, Then, Else)", "value(choice(Test, Then, Else, _)"),
    ("sheet.pl", "operate(times,", "operate(tiems,"),
    ("sheet.pl", "Sum1 is Sum0", "Sum1 = Sum0"),
    ("sheet.pl", "total(Numbers, 0, Sum),\n    length", "total(0, Numbers, Sum),\n    length"),
    ("sheet.pl", "-> Largest1 = Number", "-> Largest1 == Number"),
    ("sheet.pl", "Branch = Else ;", "Brunch = Else ;"),
    ("sheet.pl", "operate(minus, X, Y, Z) :- Z is X - Y.", "operate(plus, X, Y, Z) :- Z is X + Y."),
    (
        "sheet.pl",
        "    fetch_all(Cells, Values, Numbers),\n    summary",
        "    fetchall(Cells, Values, Numbers),\n    summary",
    ),
    ("sheet.pl", "[Cell|Done]", "[Done|Cell]"),
    ("main.pl", "Field = vacant", "Field = vacnat"),
    ("main.pl", "Field = vacant", "Field = vacant(Value)"),
    ("main.pl", "Previous is Column", "Previous = Column"),
    ("main.pl", "[Size, Depth]", "[Size]"),
    ("main.pl", "entry(cell(1, 2),", "entry(cel(1, 2),"),
    ("main.pl", "computed(Entries, Values)", "computed(Values, Entries)"),
];

/// The mistakes that only a run shows, each with a place that its message names.
const SEEN_BY_RUN: &[(Mistake, &str)] = &[
    (
        ("formula.pl", "references(reference(Cell), [Cell])", "references(reference(Cell), Cell)"),
        "formula.pl:74",
    ),
    (
        ("store.pl", "store(Key, Value, Right0, Right)", "store(Key, Right0, Value, Right)"),
        "store.pl:6",
    ),
    (("sheet.pl", "Mean is Sum // Count", "Mean is Sum // (Count - 3)"), "sheet.pl:66"),
];

fn spreadsheet() -> Project {
    Project::copy_of(in_checkout("tests/cases/spreadsheet"))
}

/// Makes the mistake, and returns its line.
fn make(project: &Project, (file, right, wrong): Mistake) -> usize {
    let text = project.read(file);
    project.write(file, text.replacen(right, wrong, 1));
    text.split_once(right).expect(right).0.matches('\n').count() + 1
}

#[test]
fn the_program_is_right_as_it_stands() {
    let project = spreadsheet();
    assert_eq!(project.check_json(&[])["diagnostics"], serde_json::json!([]));
    let printed = project.run("main.pl", &[]).success();
    assert!(printed.starts_with("120; 225; 45; \n75; 75; -; \n30; 225; 92; \n"), "{printed}");
}

#[test]
fn check_names_the_line() {
    for &mistake in SEEN_BY_CHECK {
        let project = spreadsheet();
        let line = make(&project, mistake);
        let report = project.check_json(&[]);
        let mut found = report["diagnostics"].as_array().unwrap().iter();
        assert!(
            found.any(|it| it["file"] == mistake.0 && it["line"] == line),
            "{mistake:?}: {report:#}"
        );
    }
}

#[test]
fn a_run_names_the_place() {
    for &(mistake, place) in SEEN_BY_RUN {
        let project = spreadsheet();
        make(&project, mistake);
        let output = project.run("main.pl", &[]).expect_code(1);
        assert!(output.stderr.contains(place), "{mistake:?}: {output}");
    }
}
