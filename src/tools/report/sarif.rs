//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::catalog::severity_name;
use super::{DisplayOptions, Finding, Place, PlacedMend, Report, percent_encoded};
use crate::base::diagnostics::Rule;
use crate::driver::pipeline::all_rules;

pub fn write(out: &mut dyn Write, report: &Report, display: &DisplayOptions) -> io::Result<()> {
    let codes: BTreeSet<&str> = report.findings.iter().map(|found| found.code.as_str()).collect();
    let rules = all_rules().iter().filter(|rule| codes.contains(rule.code));
    let results = report.findings.iter().map(|finding| result(finding, display));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "ciaobuild",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.map(|rule| descriptor(rule)).collect::<Value>(),
            }},
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Value>(),
        }],
    });
    writeln!(out, "{log:#}")
}

fn descriptor(rule: &Rule) -> Value {
    json!({
        "id": rule.code,
        "shortDescription": message_string(rule.summary),
        "fullDescription": message_string(rule.explanation),
        "help": message_string(rule.explanation),
        "defaultConfiguration": { "level": severity_name(rule.severity) },
    })
}

fn result(finding: &Finding, display: &DisplayOptions) -> Value {
    let related = finding.related.iter().enumerate().map(|(id, (place, label))| {
        json!({ "id": id, "physicalLocation": location(place, display), "message": message(label) })
    });
    let mut result = json!({
        "ruleId": finding.code,
        "level": finding.severity_name(),
        "message": message(&finding.message_with_help()),
        "locations": [{ "physicalLocation": location(&finding.place, display) }],
        "relatedLocations": related.collect::<Value>(),
    });
    if !finding.mends.is_empty() {
        result["fixes"] = finding.mends.iter().map(|mend| fix(mend, display)).collect();
    }
    result
}

/// A `fix` object (section 3.55). Every region is one of the file as it is before the fix.
fn fix(mend: &PlacedMend, display: &DisplayOptions) -> Value {
    let changes = mend.edits_by_file().map(|edits| {
        let replacements = edits.iter().map(|edit| {
            json!({ "deletedRegion": region(&edit.place), "insertedContent": { "text": edit.text } })
        });
        json!({
            "artifactLocation": artifact(&edits[0].place, display),
            "replacements": replacements.collect::<Value>(),
        })
    });
    json!({
        "description": message(&mend.title),
        "artifactChanges": changes.collect::<Value>(),
        "properties": { "applicability": mend.applicability },
    })
}

/// A SARIF message. `](` is escaped, since SARIF reads `[text](target)` as a link even in plain
/// text.
fn message(text: &str) -> Value {
    message_string(&text.replace("](", "\\]("))
}

/// A plain message string. Its braces are doubled, since SARIF reads `{0}` as a placeholder
/// (section 3.11.5).
fn message_string(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(place: &Place, display: &DisplayOptions) -> Value {
    json!({ "artifactLocation": artifact(place, display), "region": region(place) })
}

fn artifact(place: &Place, display: &DisplayOptions) -> Value {
    json!({ "uri": percent_encoded(display.in_repository(place.file).as_str()) })
}

fn region(place: &Place) -> Value {
    json!({
        "startLine": place.start.line,
        "startColumn": place.start.column,
        "endLine": place.end.line,
        "endColumn": place.end.column,
    })
}

#[test]
fn the_descriptions_of_rules_have_their_braces_doubled() {
    let rule = all_rules().iter().find(|rule| rule.explanation.contains("`{list, ground}`"));
    let descriptor = descriptor(rule.unwrap());
    for field in ["fullDescription", "help"] {
        assert!(descriptor[field]["text"].as_str().unwrap().contains("`{{list, ground}}`"));
    }
}
