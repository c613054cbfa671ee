//! What the soak worker is asked and answers. The crate `soak`, which asks, includes this file too.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Request<Options> {
    /// Paths and texts. The program starts at `main.pl`.
    pub files: Vec<(String, String)>,
    pub options: Options,
    pub call_limit: u64,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Reply {
    pub printed: String,
    pub termination: Termination,
    /// The files and lines of the calls that `check` says are certain to be violations.
    pub false_calls: Vec<(String, usize)>,
    pub conditions: usize,
    pub proved: usize,
    pub shallow: usize,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Termination {
    #[default]
    Success,
    /// Failure, or anything uncaught.
    Other(String),
    Disagreement(String),
    DoesNotCompile(String),
    OutOfTime,
    Crash(String),
}
