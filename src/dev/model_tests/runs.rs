//! Runs generated calls, and lists the ways in which each departs from what was claimed.

use std::collections::BTreeSet;
use std::fs;
use std::sync::Arc;

use fastrand::Rng;
use tempfile::TempDir;

use super::calls::GeneratedCall;
use super::claims::{Model, has_shape, hidden_parts, may_keep};
use crate::base::ir::PredKey;
use crate::checker::analysis::Effects;
use crate::checker::instrument::unchecked_object;
use crate::driver::pipeline::{Build, Captured};
use crate::front::resolve::Program;
use crate::runtime::{
    Effect, HeapTerm, Outcome, ProgramState, Query, Role, Session, SessionSettings, Shape,
    Signature, Solutions,
};

const MAX_ANSWERS: usize = 4;
const HIDDEN: [&str; 2] = ["own", "foreign"];
/// The built-ins that may use files. Every other one is denied files and processes, so that a new
/// one can do no harm here.
const USE_FILES: &str = "open file_exists file_properties directory_files working_directory \
    $absolute_path delete_file delete_directory touch make_directory chmod rename_file $copy_file \
    $copy_time $symlink mktemp";
const PRECONDITIONS: [(&str, Shape); 12] = [
    ("term(_)", Shape::Any),
    ("nonvar(_)", Shape::Nonvar),
    ("gnd(_)", Shape::Ground),
    ("atm(_)", Shape::Atom),
    ("num(_)", Shape::Number),
    ("int(_)", Shape::Integer),
    ("nnegint(_)", Shape::Natural),
    ("flt(_)", Shape::Float),
    ("struct(_)", Shape::Compound),
    ("list(_)", Shape::List),
    ("list(nnegint, _)", Shape::Codes),
    ("list(atm, _)", Shape::Atoms),
];

/// Runs calls, in a session whose working directory is a temporary folder.
pub struct CallRunner {
    session: Session,
    streams: Captured,
    _folder: TempDir,
}

/// A call's terms at one of its stages.
struct CallTerms<'h> {
    inputs: HeapTerm<'h>,
    variables: Vec<HeapTerm<'h>>,
    args: Vec<HeapTerm<'h>>,
    /// The current values of the variables that the inputs had before the call.
    in_inputs: Vec<HeapTerm<'h>>,
    /// The current values of the variables that the arguments had before the call.
    in_args: Vec<HeapTerm<'h>>,
    ball: Option<HeapTerm<'h>>,
}

/// How a run of a call went.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct RunSummary {
    answers: usize,
    /// Whether the call threw or halted.
    is_cut_short: bool,
}

impl CallRunner {
    pub fn new(program: &Program, library: &Build, signature: &Signature) -> CallRunner {
        let folder = TempDir::with_prefix("ciaobuild-test-").unwrap();
        fs::write(folder.path().join("file"), "f(A, B, A). a. 12.\n".repeat(50)).unwrap();
        fs::create_dir(folder.path().join("folder")).unwrap();
        let (module, streams) = (program.linkage.module, Captured::default());
        let mut objects = library.objects();
        objects.push(Arc::new(unchecked_object(program)));
        let state = ProgramState::new(streams.console(), Vec::new());
        let settings =
            SessionSettings { stack_limit: 4 << 20, state, ..SessionSettings::default() };
        let mut session = Session::new(&objects, module, settings).unwrap();

        let [input, output] = match signature.name {
            "get_byte" | "peek_byte" | "put_byte" => ["bytes", "sink"],
            "at_end_of_stream" => ["user_input", "user_output"],
            _ => ["text", "user_output"],
        };
        let args = [folder.path().to_str().unwrap(), input, output];
        let prepare = session.query_in(module, |heap| {
            Some(heap.term("prepare", &args.map(|text| heap.term(text, &[]))))
        });
        assert!(prepare.unwrap().advance());
        if !USE_FILES.split_whitespace().any(|name| name == signature.name) {
            session.state().deny_files();
        }
        CallRunner { session, streams, _folder: folder }
    }

    /// Runs a goal up to its first answer, which it must have.
    fn solve(&mut self, goal: &str) -> Query<'_> {
        let mut query = self.session.query(goal).unwrap();
        assert!(query.advance(), "`{goal}` has no answer");
        query
    }

    /// For each input, the properties that it has now. The narrower ones come later.
    fn properties(&mut self, call: &GeneratedCall) -> Vec<Vec<&'static str>> {
        let query = self.solve(&format!("inputs({}, Inputs)", call.number));
        let of_input = |input: HeapTerm| {
            let fitting = PRECONDITIONS.iter().filter(|(_, shape)| has_shape(input, *shape));
            let mut fitting: Vec<&str> = fitting.map(|(property, _)| *property).collect();
            fitting.extend(input.is_var().then_some("var(_)"));
            fitting.extend(matches!(input.as_small(), Some(-3..9)).then_some("digit(_)"));
            fitting
        };
        items(items(query.answer().unwrap())[0]).into_iter().map(of_input).collect()
    }

    /// Chooses a precondition that each input meets. It favours narrow ones, which give the
    /// analysis more to get wrong.
    pub fn choose_preconditions(&mut self, call: &mut GeneratedCall, rng: &mut Rng) {
        for fitting in self.properties(call) {
            let chosen = rng.usize(..fitting.len()).max(rng.usize(..fitting.len()));
            call.preconditions.push(fitting[chosen]);
        }
    }

    /// Whether the inputs still meet their preconditions. An earlier call may have changed an
    /// input, by closing the current stream.
    pub fn meets_preconditions(&mut self, call: &GeneratedCall) -> bool {
        let properties = self.properties(call);
        properties.iter().zip(&call.preconditions).all(|(all, chosen)| all.contains(chosen))
    }

    /// Runs a call, and passes its terms to `inspect`: before it runs, and then at each answer or
    /// exception. The goal `first` runs before the call, and may bind the `Variables` of the
    /// inputs.
    fn run(
        &mut self,
        call: &GeneratedCall,
        first: &str,
        mut inspect: impl FnMut(CallTerms),
    ) -> RunSummary {
        let goal = format!(
            "inputs({0}, Inputs), term_variables(Inputs, Variables), {first}, \
             intercept(attempt({0}, Inputs, All, Args, InArgs, Stage), f(_), true)",
            call.number
        );
        let (mut query, mut summary) = (self.solve(&goal), RunSummary::default());
        while let Some(answer) = query.answer().filter(|_| summary.answers < MAX_ANSWERS) {
            let [inputs, in_inputs, variables, args, in_args, stage] = items(answer)[..] else {
                unreachable!("the goal has these variables")
            };
            let ball = stage.matching("threw").map(|[ball]| ball);
            summary.answers += usize::from(stage.matching::<0>("answer").is_some());
            summary.is_cut_short |= ball.is_some();
            let [variables, args, in_inputs, in_args] =
                [variables, args, in_inputs, in_args].map(items);
            inspect(CallTerms { inputs, variables, args, in_inputs, in_args, ball });
            query.advance();
        }
        summary.is_cut_short |= !matches!(query.outcome(), Outcome::Success | Outcome::Failure);
        summary
    }

    /// Runs a call, and returns the claims that it contradicts and the number of its answers.
    pub fn try_call(
        &mut self,
        call: &GeneratedCall,
        signature: &Signature,
        model: &Model,
    ) -> (BTreeSet<&'static str>, usize) {
        let export =
            PredKey::new(format!("call{}", call.number).as_str(), call.preconditions.len());
        let (effects, after) = (model.effects(export), format!("after{}", call.number));
        let printed = self.printed();
        let mut faults = Faults::default();
        let (mut variable_roles, mut is_admissible, mut binds) = (None, true, false);
        let summary = self.run(call, "true", |terms| {
            let Some(variable_roles) = &variable_roles else {
                let mut args = terms.args.iter().zip(signature.args);
                is_admissible = args.all(|(&term, arg)| has_shape(term, arg.requires));
                variable_roles = Some(terms.variable_roles(signature));
                return;
            };
            let is_accounted_for = model.covers_leaks(terms.ball.unwrap_or(terms.inputs));
            faults.unless(is_accounted_for, "analysis: a hidden term gets out unnoticed");
            if let Some(ball) = terms.ball {
                let is_public = hidden_parts(ball, &HIDDEN).is_empty();
                return faults.unless(is_public || may_keep(signature), "signature: throws it");
            }
            let is_predicted = model.predicts(export, &after, &terms.variables);
            faults.unless(is_predicted, "analysis: no inferred type holds this answer");
            binds |= !are_distinct_variables(&terms.in_inputs);
            if !call.fills_hole {
                terms.check_signature(signature, variable_roles, &mut faults);
            }
        });

        let RunSummary { answers, is_cut_short } = summary;
        let is_refused = answers == 0 && is_cut_short;
        let is_count_right = match signature.solutions {
            Solutions::Never => is_refused,
            Solutions::One => answers == 1 || is_refused,
            Solutions::AtMostOne => answers <= 1,
            Solutions::Many => true,
        };
        let is_pure = matches!(signature.effect, Effect::Logical | Effect::Test);
        faults.unless(is_count_right, "signature: solutions");
        faults.unless(is_admissible || is_refused || call.fills_hole, "signature: requires");
        faults.unless(!is_pure || self.printed() == printed, "signature: prints");
        faults.unless(!model.is_false(export) || is_refused, "analysis: the call is not false");
        for (happens, effect, fault) in [
            (binds, Effects::BINDS, "analysis: it binds the client's variable"),
            (answers > 1, Effects::MANY, "analysis: it has several answers"),
            (answers == 0 && !is_cut_short, Effects::FAILS, "analysis: it fails"),
            (is_cut_short, Effects::THROWS, "analysis: it throws"),
        ] {
            faults.unless(!happens || effects.has(effect), fault);
        }

        // A property that has passed is not run again, unless it inspects its terms.
        let is_stable = !effects.has(Effects::INSPECTS) && !call.preconditions.contains(&"var(_)");
        for value in ["a", "1"].iter().filter(|_| is_stable) {
            let other = self.run(call, &format!("instantiate(Variables, {value})"), |_| {});
            faults.unless(other == summary, "analysis: an instance goes another way");
        }
        (faults.0, answers)
    }

    fn printed(&mut self) -> usize {
        _ = self.session.state().flush();
        self.streams.output.text().len()
    }

    pub fn can_get_hidden_term_back(&mut self) -> bool {
        let query = self.solve("findall(T, kept(T), Kept)");
        !hidden_parts(query.answer().unwrap(), &HIDDEN).is_empty()
    }
}

#[derive(Default)]
struct Faults(BTreeSet<&'static str>);

impl Faults {
    fn unless(&mut self, holds: bool, fault: &'static str) {
        self.0.extend((!holds).then_some(fault));
    }
}

impl CallTerms<'_> {
    /// For each variable of the arguments, the roles of the arguments that it occurs in.
    fn variable_roles<'s>(&self, signature: &'s Signature) -> Vec<Vec<&'s Role>> {
        let roles = |variable| {
            let args = self.args.iter().zip(signature.args);
            let holding = args.filter(|(term, _)| term.variables().contains(variable));
            holding.map(|(_, arg)| &arg.role).collect()
        };
        self.in_args.iter().map(roles).collect()
    }

    fn check_signature(
        &self,
        signature: &Signature,
        variable_roles: &[Vec<&Role>],
        faults: &mut Faults,
    ) {
        let mut args = self.args.iter().zip(signature.args);
        faults.unless(args.all(|(&term, arg)| has_shape(term, arg.yields)), "signature: yields");
        for (index, (&value, roles)) in self.in_args.iter().zip(variable_roles).enumerate() {
            if roles.iter().all(|&role| *role == Role::Read) {
                let mut all = self.in_args.iter().enumerate();
                let is_shared =
                    all.any(|(at, other)| at != index && other.variables().contains(&value));
                faults.unless(value.is_var() && !is_shared, "signature: binds what it reads");
            }
            if roles.iter().all(|role| matches!(role, Role::Read | Role::Bind)) {
                let is_public = hidden_parts(value, &HIDDEN).is_empty();
                faults.unless(is_public, "signature: gives out a hidden term");
            }
        }
    }
}

fn items(list: HeapTerm<'_>) -> Vec<HeapTerm<'_>> {
    list.items().expect("it is a list")
}

fn are_distinct_variables(terms: &[HeapTerm]) -> bool {
    terms.iter().enumerate().all(|(index, term)| term.is_var() && !terms[..index].contains(term))
}
