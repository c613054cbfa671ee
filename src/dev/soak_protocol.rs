//! What the soak worker is asked and answers. The crate `soak`, which asks, includes this file too.

use serde::{Deserialize, Serialize};

/// A program for the worker to compile and run.
#[derive(Serialize, Deserialize)]
pub struct Request<Options> {
    /// The path and the text of each file. The program starts at `main.pl`.
    pub files: Vec<(String, String)>,
    pub options: Options,
    pub call_limit: u64,
}

/// What the checker found in a program, and what the program did.
#[derive(Default, Serialize, Deserialize)]
pub struct Reply {
    pub printed: String,
    pub termination: Termination,
    /// The files and lines of the calls that `check` says are certain to be violations.
    pub false_calls: Vec<(String, usize)>,
    pub conditions: usize,
    pub proved: usize,
    pub shallow: usize,
    /// The calls that the run made.
    pub calls: u64,
}

/// How the run of a program ended.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Termination {
    #[default]
    Success,
    /// The goal failed, halted or threw something that nothing caught.
    Other(String),
    /// An audit found that an optimized check and the plain deep check disagree.
    Disagreement(String),
    DoesNotCompile(String),
    /// The program reached the request's limit on calls.
    OutOfTime,
    Crash(String),
}
