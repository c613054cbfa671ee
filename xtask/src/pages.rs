//! Puts measured figures into the pages under `docs/`.

use std::fs;
use std::thread;

use anyhow::{Context, Result};

use crate::product;

pub const PERFORMANCE: &str = "performance.md";

/// Prints `text`, and writes it between the lines `<!-- NAME -->` and `<!-- /NAME -->` of a page.
pub fn fill(page: &str, name: &str, text: &str) -> Result<()> {
    println!("{text}");
    let path = product::checkout().join("docs").join(page);
    let old = fs::read_to_string(&path).with_context(|| format!("cannot read docs/{page}"))?;
    let (start, end) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let parts =
        old.split_once(&start).and_then(|(before, rest)| Some((before, rest.split_once(&end)?.1)));
    let (before, after) = parts.with_context(|| format!("docs/{page} has no section {name}"))?;
    Ok(fs::write(path, format!("{before}{start}{}\n{end}{after}", text.trim_end()))?)
}

/// The figure to report of several measurements: the middle one, or the greater of the middle two.
pub fn median<T: PartialOrd>(values: impl IntoIterator<Item = T>) -> T {
    let mut values = Vec::from_iter(values);
    values.sort_by(|a, b| a.partial_cmp(b).expect("no measurement is NaN"));
    values.swap_remove(values.len() / 2)
}

/// A Markdown table whose first column is text and whose others are figures.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = "--:|".repeat(header.len() - 1);
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|---|{rule}\n{rows}", header.join(" | "))
}

/// The processor and the system, to name beside figures.
pub fn hardware() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    format!("{model}, {cores} cores, {}", std::env::consts::OS)
}
