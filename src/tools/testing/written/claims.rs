//! Holds the properties of a test's `+` field against what its goal did.

use crate::base::ir::PredKey;
use crate::front::parse::how_to_import;
use crate::runtime::{Heap, HeapNode, HeapTerm, Outcome, SavedTerm};
use crate::tools::report::counted;
use crate::tools::testing::harness::mishap;
use crate::tools::testing::results::{Status, Verdict};

/// Terms in a message are cut short below this depth.
const SHOWN_DEPTH: usize = 30;

#[derive(Default)]
pub struct Observed {
    /// The head at each solution, and whether a choice point was left.
    pub answers: Vec<(SavedTerm, bool)>,
    pub end: End,
    /// For the standard output and the standard error: by the first solution, and in all.
    written: [Vec<String>; 2],
    pub signals: Vec<SavedTerm>,
}

/// What followed the last solution that was asked for.
#[derive(Default)]
pub enum End {
    #[default]
    Unseen,
    Exhausted,
    Thrown(Outcome, SavedTerm),
}

impl Observed {
    pub fn note_written(&mut self, texts: [String; 2]) {
        self.written.iter_mut().zip(texts).for_each(|(stream, text)| stream.push(text));
    }

    fn is_exhausted(&self) -> bool {
        matches!(self.end, End::Exhausted)
    }
}

pub fn judge(heap: &Heap, properties: HeapTerm, observed: &Observed) -> Verdict {
    let (mut verdict, mut is_end_foreseen) = (Verdict::default(), false);
    for property in properties.items().unwrap_or_default() {
        let (name, args) = name_and_args(property);
        let text = args.first().filter(|_| name.starts_with("user_"));
        let written = match text.and_then(|&text| text_of(text)) {
            Some(text) => format!("{name}({text:?})"),
            None => shown(property),
        };
        verdict = verdict.or_worse(match objection(heap, &name, &args, observed) {
            Objection::None => Verdict::default(),
            Objection::Found(fact) => Verdict::failed(format!("{written} does not hold: {fact}")),
            Objection::Unknown => {
                Verdict::new(Status::Warning, format!("{written} is not a known property"))
            }
        });
        is_end_foreseen |= match observed.end {
            End::Thrown(..) => matches!(&*name, "exception" | "possible_exceptions"),
            _ => matches!(
                &*name,
                "fails" | "possibly_fails" | "semidet" | "solutions" | "num_solutions"
            ),
        };
    }
    let surprise = match &observed.end {
        _ if is_end_foreseen => return verdict,
        End::Thrown(outcome @ Outcome::Violation(_), _) => {
            return Verdict::failed(mishap("the goal", outcome));
        }
        End::Thrown(outcome, _) => mishap("the goal", outcome),
        End::Exhausted if observed.answers.is_empty() => {
            "the goal failed, and the test says neither `fails` nor `not_fails`".into()
        }
        _ => return verdict,
    };
    verdict.or_worse(Verdict::new(Status::Warning, surprise))
}

/// How many solutions the properties call for, if they say.
pub fn expected_count(properties: HeapTerm) -> Option<usize> {
    let count = |property: HeapTerm| match property.matching("solutions") {
        Some([list]) => list.items().map(|items| items.len()),
        None => usize::try_from(property.matching::<1>("num_solutions")?[0].as_small()?).ok(),
    };
    properties.items()?.into_iter().filter_map(count).max()
}

enum Objection {
    None,
    /// What happened instead.
    Found(String),
    Unknown,
}

fn objection(heap: &Heap, name: &str, args: &[HeapTerm], observed: &Observed) -> Objection {
    let count = observed.answers.len();
    let has_failed = count == 0 && observed.is_exhausted();
    let ball = match &observed.end {
        End::Thrown(_, ball) => Some(heap.load(ball)),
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
            Some(expected) => miscounts(observed, expected),
            None => return Objection::Found("its argument is not an integer".into()),
        },
        ("solutions", &[list]) => match list.items() {
            Some(expected) => {
                miscounts(observed, expected.len() as i64)
                    || expected.iter().zip(&heads).any(|(&a, &b)| !a.can_unify(b))
            }
            None => return Objection::Found("its argument is not a list".into()),
        },
        ("no_choicepoints", []) => return Objection::when(leaves(true), "a choice point was left"),
        ("leaves_choicepoints", []) => return Objection::when(leaves(false), "none was left"),
        ("signal" | "no_signal", [] | [_]) => {
            let is_violated = signals.iter().any(|&signal| fits(signal)) == (name == "no_signal");
            let sent = heap.list(&signals);
            let fact = format!("the signals sent were {}", shown(sent));
            return Objection::when(is_violated, &fact);
        }
        ("user_output" | "user_error", &[text]) => {
            let written = &observed.written[usize::from(name == "user_error")];
            let is_violated = !text_of(text).is_some_and(|text| written.contains(&text));
            let all: String =
                written.last().into_iter().flat_map(|it| it.chars()).take(200).collect();
            return Objection::when(is_violated, &format!("the goal wrote {all:?}"));
        }
        ("true", []) => false,
        _ if is_standard(name, args.len() + 1) => false,
        _ => return Objection::Unknown,
    };
    Objection::when(is_violated, &course(heap, &heads, ball, observed))
}

impl Objection {
    fn when(is_violated: bool, fact: &str) -> Objection {
        if is_violated { Objection::Found(fact.into()) } else { Objection::None }
    }
}

fn miscounts(observed: &Observed, expected: i64) -> bool {
    let count = observed.answers.len() as i64;
    count > expected || (count < expected && observed.is_exhausted())
}

/// Such a property is accepted, though nothing checks it.
fn is_standard(name: &str, arity: usize) -> bool {
    how_to_import(PredKey::new(name, arity)).is_some()
}

/// What the goal did, in words.
fn course(heap: &Heap, heads: &[HeapTerm], ball: Option<HeapTerm>, observed: &Observed) -> String {
    let mut text = match (ball, &observed.end) {
        (Some(ball), _) => format!("the goal raised {}", shown(ball)),
        _ if heads.is_empty() => "the goal failed".into(),
        (_, End::Unseen) => format!("the goal had at least {}", counted(heads.len(), "solution")),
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
