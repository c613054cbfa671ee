//! Runs generated calls, and lists the ways in which each departs from what was claimed.

use std::collections::BTreeSet;
use std::fs;
use std::sync::Arc;

use fastrand::Rng;
use tempfile::TempDir;

use super::calls::Call;
use super::claims::{Model, has_shape, hidden_parts, may_keep};
use crate::base::ir::PredKey;
use crate::checker::analysis::Effects;
use crate::checker::instrument::unchecked_object;
use crate::driver::pipeline::{Build, Captured};
use crate::front::resolve::Program;
use crate::runtime::{
    Effect, HeapTerm, Outcome, Query, Role, Session, Settings, Shape, Signature, Solutions, State,
};

const MAX_ANSWERS: usize = 4;
const HIDDEN: [&str; 2] = ["own", "foreign"];
/// Every other built-in is denied files and processes, so that a new one can do no harm here.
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

/// A machine whose working directory is a temporary folder.
pub struct Bench {
    session: Session,
    streams: Captured,
    _folder: TempDir,
}

/// A call's terms at one of its stages.
struct Scene<'h> {
    inputs: HeapTerm<'h>,
    variables: Vec<HeapTerm<'h>>,
    args: Vec<HeapTerm<'h>>,
    /// What has become of the variables that the inputs had, and of those that the arguments had.
    in_inputs: Vec<HeapTerm<'h>>,
    in_args: Vec<HeapTerm<'h>>,
    ball: Option<HeapTerm<'h>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    answers: usize,
    /// It threw or halted.
    is_cut_short: bool,
}

impl Bench {
    pub fn new(program: &Program, library: &Build, signature: &Signature) -> Bench {
        let folder = TempDir::with_prefix("ciaobuild-test-").unwrap();
        fs::write(folder.path().join("file"), "f(A, B, A). a. 12.\n".repeat(50)).unwrap();
        fs::create_dir(folder.path().join("folder")).unwrap();
        let (module, streams) = (program.linkage.module, Captured::default());
        let mut objects = library.objects();
        objects.push(Arc::new(unchecked_object(program)));
        let state = State::new(streams.console(), Vec::new());
        let settings = Settings { stack_limit: 4 << 20, state, ..Settings::default() };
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
        Bench { session, streams, _folder: folder }
    }

    /// Runs a goal up to its first answer, which it must have.
    fn solve(&mut self, goal: &str) -> Query<'_> {
        let mut query = self.session.query(goal).unwrap();
        assert!(query.advance(), "`{goal}` has no answer");
        query
    }

    /// For each input, the properties that it has now. The narrower ones come later.
    fn properties(&mut self, call: &Call) -> Vec<Vec<&'static str>> {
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

    /// It favours narrow ones, which give the analysis more to get wrong.
    pub fn choose_preconditions(&mut self, call: &mut Call, dice: &mut Rng) {
        for fitting in self.properties(call) {
            let chosen = dice.usize(..fitting.len()).max(dice.usize(..fitting.len()));
            call.preconditions.push(fitting[chosen]);
        }
    }

    /// An earlier call may have changed an input, by closing the current stream.
    pub fn meets_preconditions(&mut self, call: &Call) -> bool {
        let properties = self.properties(call);
        properties.iter().zip(&call.preconditions).all(|(all, chosen)| all.contains(chosen))
    }

    /// Shows `look` the call before it runs, and then each answer or the ball. The goal `first`
    /// may bind the `Variables` of the inputs.
    fn run(&mut self, call: &Call, first: &str, mut look: impl FnMut(Scene)) -> Tally {
        let goal = format!(
            "inputs({0}, Inputs), term_variables(Inputs, Variables), {first}, \
             intercept(attempt({0}, Inputs, All, Args, InArgs, Stage), f(_), true)",
            call.number
        );
        let (mut query, mut tally) = (self.solve(&goal), Tally::default());
        while let Some(answer) = query.answer().filter(|_| tally.answers < MAX_ANSWERS) {
            let [inputs, in_inputs, variables, args, in_args, stage] = items(answer)[..] else {
                unreachable!("the goal has these variables")
            };
            let ball = stage.matching("threw").map(|[ball]| ball);
            tally.answers += usize::from(stage.matching::<0>("answer").is_some());
            tally.is_cut_short |= ball.is_some();
            let [variables, args, in_inputs, in_args] =
                [variables, args, in_inputs, in_args].map(items);
            look(Scene { inputs, variables, args, in_inputs, in_args, ball });
            query.advance();
        }
        tally.is_cut_short |= !matches!(query.outcome(), Outcome::Success | Outcome::Failure);
        tally
    }

    /// The faults, and the number of answers.
    pub fn try_call(
        &mut self,
        call: &Call,
        signature: &Signature,
        model: &Model,
    ) -> (BTreeSet<&'static str>, usize) {
        let export =
            PredKey::new(format!("call{}", call.number).as_str(), call.preconditions.len());
        let (effects, after) = (model.effects(export), format!("after{}", call.number));
        let printed = self.printed();
        let mut faults = Faults::default();
        let (mut holders, mut is_admissible, mut binds) = (None, true, false);
        let tally = self.run(call, "true", |scene| {
            let Some(holders) = &holders else {
                let mut args = scene.args.iter().zip(signature.args);
                is_admissible = args.all(|(&term, arg)| has_shape(term, arg.requires));
                holders = Some(scene.holders(signature));
                return;
            };
            let is_accounted_for = model.has_leaked(scene.ball.unwrap_or(scene.inputs));
            faults.unless(is_accounted_for, "analysis: a hidden term gets out unnoticed");
            if let Some(ball) = scene.ball {
                let is_public = hidden_parts(ball, &HIDDEN).is_empty();
                return faults.unless(is_public || may_keep(signature), "signature: throws it");
            }
            let is_foreseen = model.foresees(export, &after, &scene.variables);
            faults.unless(is_foreseen, "analysis: no inferred type holds this answer");
            binds |= !are_distinct_variables(&scene.in_inputs);
            if !call.fills_hole {
                scene.hold_against(signature, holders, &mut faults);
            }
        });

        let Tally { answers, is_cut_short } = tally;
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
            faults.unless(other == tally, "analysis: an instance goes another way");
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

impl Scene<'_> {
    /// For each variable of the arguments, the roles of those that it stands in.
    fn holders<'s>(&self, signature: &'s Signature) -> Vec<Vec<&'s Role>> {
        let roles = |variable| {
            let args = self.args.iter().zip(signature.args);
            let holding = args.filter(|(term, _)| term.variables().contains(variable));
            holding.map(|(_, arg)| &arg.role).collect()
        };
        self.in_args.iter().map(roles).collect()
    }

    fn hold_against(&self, signature: &Signature, holders: &[Vec<&Role>], faults: &mut Faults) {
        let mut args = self.args.iter().zip(signature.args);
        faults.unless(args.all(|(&term, arg)| has_shape(term, arg.yields)), "signature: yields");
        for (index, (&value, roles)) in self.in_args.iter().zip(holders).enumerate() {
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
