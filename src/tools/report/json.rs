//! `--format json`: one document on one line.

use std::io::{self, BufWriter, Write};

use serde::{Serialize, Serializer};

use super::{Condition, Finding, Place, PlacedMend, Report};
use crate::base::Name;
use crate::base::diagnostics::{Applicability, Severity};
use crate::base::ir::{PredKey, ViolationKind};
use crate::checker::instrument::{Proof, RuntimeCost};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let document = Document {
        version: 1,
        modules: Modules { total: report.modules.len(), rebuilt: &report.rebuilt },
        conditions: &report.conditions,
        diagnostics: report.findings.iter().map(JsonFinding::from).collect(),
    };
    // The buffer has a concrete type, so that serde's many small writes are inlined.
    let mut out = BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut out, &document)?;
    writeln!(out)?;
    out.flush()
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    modules: Modules<'a>,
    #[serde(serialize_with = "conditions")]
    conditions: &'a [Condition<'a>],
    diagnostics: Vec<JsonFinding<'a>>,
}

#[derive(Serialize)]
struct Modules<'a> {
    total: usize,
    rebuilt: &'a [Name],
}

#[derive(Serialize)]
struct JsonCondition {
    module: Name,
    #[serde(serialize_with = "indicator")]
    predicate: PredKey,
    kind: ViolationKind,
    exported: bool,
    status: Proof,
    runtime: RuntimeCost,
    remembered: bool,
    file: Name,
    line: u32,
}

#[derive(Serialize)]
pub struct JsonFinding<'a> {
    severity: Severity,
    code: Name,
    #[serde(flatten)]
    located: LocatedMessage<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<LocatedMessage<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    mends: Vec<JsonMend<'a>>,
}

#[derive(Serialize)]
struct JsonMend<'a> {
    title: &'a str,
    applicability: Applicability,
    edits: Vec<JsonEdit<'a>>,
}

#[derive(Serialize)]
struct JsonEdit<'a> {
    #[serde(flatten)]
    place: JsonPlace,
    text: &'a str,
}

#[derive(Serialize)]
struct LocatedMessage<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: JsonPlace,
}

#[derive(Serialize)]
struct JsonPlace {
    file: Name,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

fn conditions<S: Serializer>(all: &[Condition], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(all.iter().map(JsonCondition::from))
}

fn indicator<S: Serializer>(key: &PredKey, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(key)
}

impl From<&Condition<'_>> for JsonCondition {
    fn from(Condition { module, file, verdict }: &Condition) -> JsonCondition {
        JsonCondition {
            module: module.name(),
            predicate: verdict.predicate,
            kind: verdict.kind,
            exported: verdict.exported,
            status: verdict.proof,
            runtime: verdict.runtime,
            remembered: verdict.is_remembered(),
            file: *file,
            line: verdict.span.line,
        }
    }
}

impl<'a> From<&'a Finding> for JsonFinding<'a> {
    fn from(finding: &'a Finding) -> JsonFinding<'a> {
        JsonFinding {
            severity: finding.severity,
            code: finding.code,
            located: LocatedMessage::new(&finding.place, &finding.message),
            help: finding.help.as_deref(),
            related: finding
                .related
                .iter()
                .map(|(at, label)| LocatedMessage::new(at, label))
                .collect(),
            mends: finding.mends.iter().map(JsonMend::from).collect(),
        }
    }
}

impl<'a> LocatedMessage<'a> {
    fn new(place: &Place, message: &'a str) -> LocatedMessage<'a> {
        LocatedMessage { message, place: place.into() }
    }
}

impl<'a> From<&'a PlacedMend> for JsonMend<'a> {
    fn from(PlacedMend { title, applicability, edits }: &'a PlacedMend) -> JsonMend<'a> {
        let edits = edits.iter().map(|it| JsonEdit { place: (&it.place).into(), text: &it.text });
        JsonMend { title, applicability: *applicability, edits: edits.collect() }
    }
}

impl From<&Place> for JsonPlace {
    fn from(place: &Place) -> JsonPlace {
        JsonPlace {
            file: place.file,
            line: place.start.line,
            column: place.start.column,
            end_line: place.end.line,
            end_column: place.end.column,
        }
    }
}
