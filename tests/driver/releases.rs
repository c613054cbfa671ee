//! What each release wrote or accepted still works. The folders under `releases/` never change.

use serde_json::Value;

use crate::common::{Project, entries_of};
use crate::support::*;

/// The JSON fields whose values may change between releases. Only their types are promised.
const UNSTABLE_FIELDS: [&str; 8] = [
    "message",
    "help",
    "rebuilt",
    "runtime",
    "check_steps",
    "peak_heap_bytes",
    "calls",
    "collections",
];

fn releases() -> impl Iterator<Item = Project> {
    entries_of("tests/driver/releases").into_iter().map(Project::copy_of)
}

/// Asserts that `new` keeps all that `old` holds. It may have further fields.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value) {
    match (old, new) {
        (Value::Object(fields), _) => fields.iter().for_each(|(name, old)| {
            let new = new.get(name).unwrap_or_else(|| panic!("`{name}` is gone from {new}"));
            assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{name}");
            if !UNSTABLE_FIELDS.contains(&name.as_str()) {
                assert_keeps(old, new);
            }
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new));
        }
        _ => assert_eq!(old, new),
    }
}

#[test]
fn json_keeps_its_fields() {
    for project in releases() {
        let stored = |file| serde_json::from_str::<Value>(&project.read(file)).unwrap();
        assert_keeps(&stored("check.json"), &project.check_json(&[]));
        let tests = project.ciaobuild(&["test", "--format", "json"]).expect_code(1);
        assert_keeps(&stored("test.json"), &tests.json());
        let run = project.run("src/stack.pl", &["-g", "new(_)", "--stats"]);
        assert_keeps(&stored("stats.json"), &serde_json::from_str(&run.stderr).unwrap());
    }
}

#[test]
fn a_baseline_still_passes_and_still_finds_a_lost_proof() {
    for project in releases() {
        let compare = ["check", "src/stack.pl", "--baseline", "ciaobuild.baseline"];
        project.ciaobuild(&compare).success();
        project.edit("src/stack.pl", "new(empty).", "new(S) :- read(S).");
        assert_has(&project.ciaobuild(&compare).expect_code(1).stdout, "stack:new/1 was `checked`");
    }
}

#[test]
fn each_command_keeps_its_flags() {
    for project in releases() {
        for line in project.read("flags.txt").lines() {
            let mut words = line.split(' ');
            let command = words.next().unwrap();
            let help = project.ciaobuild(&[command, "--help"]).success();
            let (options, _examples) = help.split_once("Example").unwrap_or((&help, ""));
            let offered: Vec<&str> = options.split([' ', ',', '\n', ':', ']']).collect();
            words.for_each(|word| assert!(offered.contains(&word), "{command} {word}"));
        }
    }
}
