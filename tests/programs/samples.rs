//! The sample projects, and libraries in other styles: what they print, and what is proved.

use serde_json::Value;

use crate::common::{ALL_MODES, Project, entries_of, in_checkout};

pub const LIBRARIES: [&str; 5] = ["binary-tree", "avl-tree", "b-tree", "heap", "rb-tree"];

pub fn expected_output(sample: &str) -> String {
    std::fs::read_to_string(in_checkout(format!("tests/cases/samples/{sample}.txt"))).unwrap()
}

#[test]
fn each_sample_prints_the_same_in_every_mode() {
    let project = Project::copy_of("sample-projects");
    for sample in LIBRARIES.into_iter().chain(["multi-library"]) {
        for mode in ALL_MODES {
            for audit in [&[][..], &["--audit"]] {
                let flags = [&["--mode", mode], audit].concat();
                let printed = project.run(&format!("{sample}/main.pl"), &flags).success();
                assert_eq!(printed, expected_output(sample), "{sample} {flags:?}");
            }
        }
    }
}

#[test]
fn the_trees_behave_as_sorted_lists_and_stay_balanced() {
    const SET: &str = "add(K, T0, T) :- P_insert(K, T0, T). remove(K, T0, T) :- P_delete(K, T0, T).
        keys(T, Ks) :- P_to_list(T, Ks).";
    const MAP: &str = "add(K, T0, T) :- P_insert(K, v(K), T0, T).
        remove(K, T0, T) :- P_delete(K, T0, V, T), V == v(K).
        keys(T, Ks) :- P_to_list(T, Es), findall(K, member(K-v(K), Es), Ks).";
    for (sample, module, prefix, operations, invariant) in [
        ("binary-tree", "binary_tree", "bt_", SET, "int_tree"),
        ("avl-tree", "avl_tree", "avl_", MAP, "balanced"),
        ("b-tree", "b_tree", "btree_", SET, "level"),
        ("rb-tree", "rb_tree", "rb_", MAP, "coloured"),
    ] {
        let project = Project::copy_of(format!("sample-projects/{sample}"));
        let file = format!("{module}.pl");
        project.write(&file, format!("{}:- export({invariant}/1).\n", project.read(&file)));
        project.write("model.pl", include_str!("../cases/samples/model.pl"));
        let client = format!(
            ":- module(main, [main/0]). :- use_module({module}). :- include(model).
            new(T) :- P_new(T). sound(T) :- {invariant}(T). {operations}\n"
        );
        project.write("main.pl", client.replace("P_", prefix));
        assert_eq!(project.run("main.pl", &["--audit"]).success(), "agrees\n", "{sample}");
    }
}

#[test]
fn only_shallow_checks_at_the_boundary_remain_in_the_sample_libraries() {
    for sample in LIBRARIES {
        let report = Project::copy_of(format!("sample-projects/{sample}")).check_json(&[]);
        assert_eq!(report["diagnostics"], Value::Array(Vec::new()), "{sample}");
        assert_eq!(unexpected_run_time_checks(&report), Vec::<String>::new(), "{sample}");
    }
}

#[test]
fn libraries_in_other_styles_print_the_same_in_every_mode() {
    for library in entries_of("tests/cases/libraries") {
        let project = Project::copy_of(&library);
        for mode in ALL_MODES {
            let printed = project.run("main.pl", &["--mode", mode, "--audit"]).success();
            assert_eq!(printed, project.read("expected.txt"), "{library:?} {mode}");
        }
    }
}

#[test]
fn libraries_in_other_styles_are_proved_and_shallow_too() {
    let mut left = Vec::new();
    for library in entries_of("tests/cases/libraries") {
        left.extend(unexpected_run_time_checks(&Project::copy_of(library).check_json(&[])));
    }
    // Ordering is no regular type: it is checked where a set is made, and nowhere else.
    let makers = ["set_new/1", "set_add/3"];
    assert_eq!(left, makers.map(|it| format!("sorted_set:{it} success check deep")));
}

#[test]
fn check_finds_the_certain_mistakes_of_the_buggy_sample() {
    let project = Project::copy_of("sample-projects/buggy");
    let report = project.ciaobuild(&["check", "--format", "json"]).expect_code(1).json();
    let text = project.read("invoice.pl");
    let found: Vec<(&str, &str)> = (report["diagnostics"].as_array().unwrap().iter())
        .filter(|finding| finding["file"] == "invoice.pl")
        .map(|finding| {
            let line = text.lines().nth(finding["line"].as_u64().unwrap() as usize - 1);
            (finding["severity"].as_str().unwrap(), line.unwrap().trim())
        })
        .collect();
    for finding in [
        ("error", ":- pred average(Lines, Cents) : list(line, Lines) => int(Cents)."),
        ("error", "labelled(Cents, total, Text)."),
        ("warning", "rate(oversees, 1200)."),
    ] {
        assert!(found.contains(&finding), "{finding:?} is not among {found:?}");
    }
}

#[test]
fn the_buggy_client_meets_a_violation_unless_checks_are_off() {
    let project = Project::copy_of("sample-projects/buggy");
    let checked = project.run("main.pl", &[]).expect_code(3);
    assert_eq!(checked.stdout, "now serving 101\n");
    assert!(checked.stderr.contains("serve/3"), "{checked}");
    assert!(project.run("main.pl", &["--mode", "unsafe"]).success().ends_with("waiting\n"));
}

/// The conditions that are neither proved nor an export's shallow calls condition.
fn unexpected_run_time_checks(report: &Value) -> Vec<String> {
    let conditions = report["conditions"].as_array().unwrap();
    assert!(conditions.len() >= 4, "{report}");
    conditions
        .iter()
        .filter(|condition| {
            let at_boundary = condition["exported"] == true && condition["kind"] == "calls";
            let proved = condition["status"] == "checked" && condition["runtime"] == "none";
            !(proved || at_boundary && condition["runtime"] == "shallow")
        })
        .map(|condition| {
            let [module, predicate, kind, status, runtime] =
                ["module", "predicate", "kind", "status", "runtime"]
                    .map(|field| condition[field].as_str().unwrap());
            format!("{module}:{predicate} {kind} {status} {runtime}")
        })
        .collect()
}
