//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::text::{printable, summary};
use super::{DisplayOptions, Place, Report};
use crate::base::diagnostics::Severity;

pub fn write(out: &mut dyn Write, report: &Report, display: &DisplayOptions) -> io::Result<()> {
    for finding in &report.findings {
        let command = match finding.severity {
            Severity::Note => "notice",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        let Place { file, start, end, .. } = finding.place;
        let file = escape_property(display.in_repository(file).as_str());
        write!(out, "::{command} file={file},line={}", start.line)?;
        // GitHub takes columns only within one line.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        } else {
            write!(out, ",endLine={}", end.line)?;
        }
        writeln!(out, ",title={}::{}", finding.code, escape_data(&finding.message_with_help()))?;
    }
    writeln!(out, "{}", summary(report))
}

fn escape_data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
