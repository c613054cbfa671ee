//! Checks the properties of a test's `+` field against what its goal did.

use crate::base::ir::PredKey;
use crate::front::parse::is_in_ciao_library;
use crate::runtime::{Heap, HeapNode, HeapTerm, Outcome, SavedTerm};
use crate::tools::report::counted;
use crate::tools::testing::harness::describe_outcome;
use crate::tools::testing::results::{TestStatus, TestVerdict};

/// Terms in a message are cut short below this depth.
const SHOWN_DEPTH: usize = 30;

/// What a test's goal did.
#[derive(Default)]
pub struct Observed {
    /// The head at each solution, and whether a choice point was left.
    pub answers: Vec<(SavedTerm, bool)>,
    pub end: SearchEnd,
    /// What the goal wrote to standard output and to standard error. Each has the text up to the
    /// first solution, if there was one, and then the whole text.
    written: [Vec<String>; 2],
    pub signals: Vec<SavedTerm>,
    /// How far the goal got, if it has failed.
    pub failure: String,
}

/// What followed the last solution that was asked for.
#[derive(Default)]
pub enum SearchEnd {
    /// No further solution was asked for.
    #[default]
    Stopped,
    /// The goal failed.
    Exhausted,
    Thrown(Outcome, SavedTerm),
}

impl Observed {
    pub fn note_written(&mut self, texts: [String; 2]) {
        self.written.iter_mut().zip(texts).for_each(|(stream, text)| stream.push(text));
    }

    fn is_exhausted(&self) -> bool {
        matches!(self.end, SearchEnd::Exhausted)
    }
}

/// The verdict on a goal, given the list of the test's properties. An exception or a failure that
/// no property speaks of gets the status `if_surprised`, and such a violation fails the test.
pub fn judge(
    heap: &Heap,
    properties: HeapTerm,
    observed: &Observed,
    if_surprised: TestStatus,
) -> TestVerdict {
    let (mut verdict, mut is_end_expected) = (TestVerdict::default(), false);
    for property in properties.items().unwrap_or_default() {
        let (name, args) = name_and_args(property);
        let text = args.first().filter(|_| name.starts_with("user_"));
        let written = match text.and_then(|&text| text_of(text)) {
            Some(text) => format!("{name}({text:?})"),
            None => shown(property),
        };
        verdict = verdict.or_worse(match check_property(heap, &name, &args, observed) {
            PropertyCheck::Holds => TestVerdict::default(),
            PropertyCheck::Violated(fact) => {
                TestVerdict::failed(format!("{written} does not hold: {fact}"))
            }
            PropertyCheck::Unknown => {
                TestVerdict::new(TestStatus::Warning, format!("{written} is not a known property"))
            }
        });
        is_end_expected |= match observed.end {
            SearchEnd::Thrown(..) => matches!(&*name, "exception" | "possible_exceptions"),
            _ => matches!(
                &*name,
                "fails" | "possibly_fails" | "semidet" | "solutions" | "num_solutions"
            ),
        };
    }
    let surprise = match &observed.end {
        _ if is_end_expected => return verdict,
        SearchEnd::Thrown(outcome @ Outcome::Violation(_), _) => {
            return TestVerdict::failed(describe_outcome("the goal", outcome));
        }
        SearchEnd::Thrown(outcome, _) => describe_outcome("the goal", outcome),
        SearchEnd::Exhausted if observed.answers.is_empty() => match if_surprised {
            TestStatus::Failed => "the goal failed, and the test does not say `fails`".into(),
            _ => "the goal failed, and the test says neither `fails` nor `not_fails`".into(),
        },
        _ => return verdict,
    };
    verdict.or_worse(TestVerdict::new(if_surprised, surprise))
}

/// How many solutions `solutions/1` or `num_solutions/1` expects, if the test has either.
pub fn expected_count(properties: HeapTerm) -> Option<usize> {
    let count = |property: HeapTerm| match property.matching("solutions") {
        Some([list]) => list.items().map(|items| items.len()),
        None => usize::try_from(property.matching::<1>("num_solutions")?[0].as_small()?).ok(),
    };
    properties.items()?.into_iter().filter_map(count).max()
}

/// The result of checking one property.
enum PropertyCheck {
    Holds,
    /// The property does not hold. The text says what happened instead.
    Violated(String),
    Unknown,
}

fn check_property(
    heap: &Heap,
    name: &str,
    args: &[HeapTerm],
    observed: &Observed,
) -> PropertyCheck {
    let count = observed.answers.len();
    let has_failed = count == 0 && observed.is_exhausted();
    let ball = match &observed.end {
        SearchEnd::Thrown(_, ball) => Some(heap.load(ball)),
        _ => None,
    };
    let heads: Vec<HeapTerm> = observed.answers.iter().map(|(head, _)| heap.load(head)).collect();
    let signals: Vec<HeapTerm> = observed.signals.iter().map(|signal| heap.load(signal)).collect();
    let fits = |term: HeapTerm| args.first().is_none_or(|&it| it.can_unify(term));
    let leaves = |wanted| observed.answers.iter().any(|&(_, leaves)| leaves == wanted);

    let is_violated = match (name, args) {
        ("det", []) => has_failed || count > 1,
        ("semidet" | "is_det", []) => count > 1,
        ("multi" | "succeeds", []) => has_failed,
        ("not_fails", []) => has_failed || ball.is_some(),
        ("fails", []) => count > 0,
        ("non_det", []) => count == 1 && observed.is_exhausted(),
        ("exception", [] | [_]) => count > 0 || !ball.is_some_and(fits),
        ("no_exception", [] | [_]) => ball.is_some_and(fits),
        ("possible_exceptions", &[list]) => ball.is_some_and(|ball| {
            !list.items().unwrap_or_default().into_iter().any(|it| it.can_unify(ball))
        }),
        ("num_solutions", &[expected]) => match expected.as_small() {
            Some(expected) => has_wrong_count(observed, expected),
            None => return PropertyCheck::Violated("its argument is not an integer".into()),
        },
        ("solutions", &[list]) => match list.items() {
            Some(expected) => {
                has_wrong_count(observed, expected.len() as i64)
                    || expected.iter().zip(&heads).any(|(&a, &b)| !a.can_unify(b))
            }
            None => return PropertyCheck::Violated("its argument is not a list".into()),
        },
        ("no_choicepoints", []) => {
            return PropertyCheck::violated_if(leaves(true), "a choice point was left");
        }
        ("leaves_choicepoints", []) => {
            return PropertyCheck::violated_if(leaves(false), "none was left");
        }
        ("signal" | "no_signal", [] | [_]) => {
            let is_violated = signals.iter().any(|&signal| fits(signal)) == (name == "no_signal");
            let sent = heap.list(&signals);
            let fact = format!("the signals sent were {}", shown(sent));
            return PropertyCheck::violated_if(is_violated, &fact);
        }
        ("user_output" | "user_error", &[text]) => {
            let written = &observed.written[usize::from(name == "user_error")];
            let is_violated = !text_of(text).is_some_and(|text| written.contains(&text));
            let all: String =
                written.last().into_iter().flat_map(|it| it.chars()).take(200).collect();
            return PropertyCheck::violated_if(is_violated, &format!("the goal wrote {all:?}"));
        }
        ("true", []) => false,
        _ if is_standard(name, args.len() + 1) => false,
        _ => return PropertyCheck::Unknown,
    };
    PropertyCheck::violated_if(is_violated, &describe_run(heap, &heads, ball, observed))
}

impl PropertyCheck {
    fn violated_if(is_violated: bool, fact: &str) -> PropertyCheck {
        if is_violated { PropertyCheck::Violated(fact.into()) } else { PropertyCheck::Holds }
    }
}

/// Whether the goal is known to have a number of solutions other than `expected`.
fn has_wrong_count(observed: &Observed, expected: i64) -> bool {
    let count = observed.answers.len() as i64;
    count > expected || (count < expected && observed.is_exhausted())
}

/// Whether the standard library declares a property. A test may name such a property, though
/// nothing checks it.
fn is_standard(name: &str, arity: usize) -> bool {
    is_in_ciao_library(PredKey::new(name, arity))
}

/// What the goal did, in words.
fn describe_run(
    heap: &Heap,
    heads: &[HeapTerm],
    ball: Option<HeapTerm>,
    observed: &Observed,
) -> String {
    let mut text = match (ball, &observed.end) {
        (Some(ball), _) => format!("the goal raised {}", shown(ball)),
        _ if heads.is_empty() => "the goal failed".into(),
        (_, SearchEnd::Stopped) => {
            format!("the goal had at least {}", counted(heads.len(), "solution"))
        }
        _ => format!("the goal had {}", counted(heads.len(), "solution")),
    };
    if !heads.is_empty() {
        let heads = heap.list(heads);
        text += &format!("\n  answers:   {}", shown(heads));
    }
    text
}

/// The text of an atom or of a list of codes.
fn text_of(term: HeapTerm) -> Option<String> {
    let character = |code: HeapTerm| char::from_u32(code.as_small()?.try_into().ok()?);
    match (term.items(), term.node()) {
        (Some(codes), _) => codes.into_iter().map(character).collect(),
        (None, HeapNode::App { name, args, owner: None }) if args.is_empty() => {
            Some(name.to_string())
        }
        _ => None,
    }
}

/// The name and the arguments of a property. Both are empty unless its symbol is public.
fn name_and_args(property: HeapTerm<'_>) -> (String, Vec<HeapTerm<'_>>) {
    match property.node() {
        HeapNode::App { name, args, owner: None } => (name.to_string(), args),
        _ => Default::default(),
    }
}

/// A term for a message. Each variable shows as `_`, so that the text is the same from run to run.
pub fn shown(term: HeapTerm) -> String {
    term.show_anonymous(SHOWN_DEPTH)
}
