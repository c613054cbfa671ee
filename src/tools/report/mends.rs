//! The mends of findings, with their places looked up, and the choice of those to make unasked.

use std::collections::BTreeMap;

use super::{Finding, Place};
use crate::base::diagnostics::{Applicability, Mend};
use crate::base::{Name, Span};

#[derive(Clone, Debug)]
pub struct PlacedMend {
    pub title: String,
    pub applicability: Applicability,
    /// The edits, sorted by file and position.
    pub edits: Vec<PlacedEdit>,
}

#[derive(Clone, Debug)]
pub struct PlacedEdit {
    pub place: Place,
    pub text: String,
}

impl PlacedMend {
    pub fn new(mend: &Mend, place: impl Fn(Span) -> Place) -> PlacedMend {
        let placed =
            mend.edits.iter().map(|it| PlacedEdit { place: place(it.span), text: it.text.clone() });
        let mut edits: Vec<PlacedEdit> = placed.collect();
        edits.sort_by_key(PlacedEdit::position);
        PlacedMend { title: mend.title.clone(), applicability: mend.applicability, edits }
    }

    pub fn edits_by_file(&self) -> impl Iterator<Item = &[PlacedEdit]> {
        self.edits.chunk_by(|a, b| a.place.file == b.place.file)
    }
}

impl PlacedEdit {
    pub fn position(&self) -> (Name, usize, usize) {
        (self.place.file, self.place.bytes.start, self.place.bytes.end)
    }

    fn inserts_whole_lines(&self) -> bool {
        self.place.bytes.is_empty() && self.place.start.column == 1 && self.text.ends_with('\n')
    }

    /// Whether the two edits overlap or touch, so that one may count on text that the other changes.
    fn conflicts_with(&self, other: &PlacedEdit) -> bool {
        let (a, b) = (&self.place.bytes, &other.place.bytes);
        let are_independent_lines =
            self.inserts_whole_lines() && other.inserts_whole_lines() && self.text != other.text;
        self.place.file == other.place.file
            && a.start <= b.end
            && b.start <= a.end
            && !are_independent_lines
    }
}

impl Finding {
    /// The mend that may be made without asking. A safe mend that is not the likeliest would only
    /// silence the finding, as `_Lsit` does where `List` was meant.
    pub fn automatic_mend(&self) -> Option<&PlacedMend> {
        self.mends
            .first()
            .filter(|it| it.applicability == Applicability::Safe && !it.edits.is_empty())
    }
}

/// The automatic mends that can be made together. Of two that conflict, the first is taken.
pub fn compatible_mends<'f>(
    findings: impl IntoIterator<Item = &'f Finding>,
) -> Vec<(&'f Finding, &'f PlacedMend)> {
    let mut taken: BTreeMap<(Name, usize, usize), Vec<&PlacedEdit>> = BTreeMap::new();
    let mut chosen = Vec::new();
    for finding in findings {
        let Some(mend) = finding.automatic_mend() else { continue };
        let is_free = |edit: &PlacedEdit| {
            // The edits taken do not overlap, so the last to start before this one's end decides.
            let nearest =
                taken.range(..=(edit.place.file, edit.place.bytes.end, usize::MAX)).next_back();
            nearest.is_none_or(|(_, others)| !others.iter().any(|other| edit.conflicts_with(other)))
        };
        if mend.edits.iter().all(is_free) {
            mend.edits.iter().for_each(|edit| taken.entry(edit.position()).or_default().push(edit));
            chosen.push((finding, mend));
        }
    }
    chosen
}

#[test]
fn edits_that_overlap_or_touch_are_not_made_together() {
    use crate::base::diagnostics::{Edit, Severity};
    use crate::front::parse::SourceText;

    let place = |span| Place::new(Name::new("a.pl"), SourceText::new("0123456789"), span);
    let finding = |&(start, end, text): &(u32, u32, &str)| {
        let span = Span { start, end, line: 1, ..Span::default() };
        let mend = PlacedMend::new(&Mend::safe(text, vec![Edit::replace(span, text)]), place);
        Finding {
            code: Name::new("code"),
            severity: Severity::Warning,
            message: String::new(),
            place: place(span),
            related: Vec::new(),
            help: None,
            mends: vec![mend],
        }
    };
    let lines = [(0, 0, "a\n"), (0, 0, "b\n"), (0, 0, "a\n"), (0, 0, "part")];
    let spans = [(3, 6, "c"), (4, 5, "inside"), (2, 9, "around"), (6, 7, "touching"), (8, 9, "d")];
    let findings: Vec<Finding> = lines.iter().chain(&spans).map(finding).collect();
    let titles = compatible_mends(&findings).into_iter().map(|(_, mend)| mend.title.as_str());
    assert_eq!(Vec::from_iter(titles), ["a\n", "b\n", "c", "d"]);
}
