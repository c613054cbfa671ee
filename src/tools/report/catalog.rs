//! The rules in words: `ciaobuild explain CODE`, and docs/diagnostics.md.

use crate::base::diagnostics::{Rule, Severity};

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    }
}

/// Describes a rule in Markdown that also reads well as plain text.
pub fn describe_rule(rule: &Rule) -> String {
    let Rule { code, severity, summary, explanation, example } = *rule;
    let summary = summary.trim_end_matches('.');
    let level = severity_name(severity);
    let mut text = format!("## {code}\n\n{summary} ({level}).\n\n{}\n", explanation.trim());
    if !example.is_empty() {
        // A NUL would make the page a binary file.
        let example = example.trim_matches('\n').replace('\0', "\u{2400}");
        text += &format!("\n```prolog\n{example}\n```\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::driver::pipeline::{Want, Workspace, all_rules, on_large_stack};
    use crate::driver::project::{CacheChoice, Request};
    use crate::tools::report::Report;

    const INTRODUCTION: &str = "\
# Diagnostics

Each diagnostic has a stable code, and `ciaobuild explain CODE` prints its section of this page.
An example is a whole file, `example.pl`. [Configuration](configuration.md#diagnostics) shows how to change
a level or to silence one finding.

<!-- Generated from the rules in the source. To update: UPDATE_DOCS=1 cargo test --lib catalog -->

| Code | Level | Meaning |
|---|---|---|
";

    #[test]
    fn the_page_is_fresh() {
        let rows = all_rules().iter().map(|Rule { code, severity, summary, .. }| {
            let summary = summary.trim_end_matches('.').replace('|', "\\|");
            format!("| [`{code}`](#{code}) | {} | {summary} |\n", severity_name(*severity))
        });
        let sections = all_rules().iter().map(|rule| format!("\n{}", describe_rule(rule)));
        let page: String =
            [INTRODUCTION.to_owned()].into_iter().chain(rows).chain(sections).collect();
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/diagnostics.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            fs::write(path, &page).unwrap();
        }
        let is_fresh = fs::read_to_string(path).unwrap() == page;
        assert!(is_fresh, "docs/diagnostics.md is stale: UPDATE_DOCS=1 cargo test --lib catalog");
    }

    #[test]
    fn each_code_has_one_rule() {
        let duplicates: Vec<_> =
            all_rules().windows(2).filter(|two| two[0].code == two[1].code).collect();
        assert!(duplicates.is_empty(), "{duplicates:?}");
    }

    #[test]
    fn each_example_triggers_its_rule() {
        let folder = tempfile::tempdir().unwrap();
        let (root, cache) = (folder.path().canonicalize().ok(), CacheChoice::Off);
        let mut workspace = Workspace::open(Request { root, cache, ..Request::default() }).unwrap();
        let mut fails_to_trigger = |rule: &Rule| {
            let bytes = match rule.code {
                "legacy-encoding" => rule.example.chars().map(|latin| latin as u8).collect(),
                _ => rule.example.as_bytes().to_vec(),
            };
            fs::write(folder.path().join("example.pl"), bytes).unwrap();
            workspace.refresh().unwrap();
            let build = workspace.build_files(&["example.pl".into()], Want::Findings).unwrap();
            let mut report = Report::new(&workspace, &build);
            report.deny_unproved(&workspace);
            !report.findings.iter().any(|finding| finding.code == rule.code)
        };
        let examples = all_rules().iter().filter(|rule| !rule.example.is_empty());
        let failing: Vec<_> = on_large_stack(|| {
            examples.filter(|rule| fails_to_trigger(rule)).map(|rule| rule.code).collect()
        });
        assert_eq!(failing, [""; 0]);
    }
}
