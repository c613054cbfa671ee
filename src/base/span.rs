//! Places in a module's text.

use serde::{Deserialize, Serialize};

/// The index of one of a module's files. The default is the module's own file; includes and
/// packages follow.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct SourceIndex(pub u32);

/// A range of bytes in decoded text. The default span has line 0 and means "no location".
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Span {
    pub source: SourceIndex,
    pub start: u32,
    pub end: u32,
    /// The line of `start`, from 1, so that objects can name lines without the text.
    pub line: u32,
}

impl Span {
    /// All of a module's own file, however long that is.
    pub const WHOLE_FILE: Span = Span { source: SourceIndex(0), start: 0, end: u32::MAX, line: 1 };

    /// The span from the start of this one to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}
