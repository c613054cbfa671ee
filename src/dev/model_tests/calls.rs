//! Generated calls of one built-in, and the two texts of the module that makes them.

use std::fmt::{self, Write};

use fastrand::Rng;

use super::values::{self, BUILT_BY_GOALS, EXAMPLES};
use crate::base::ir::{MetaArg, PredKey};
use crate::runtime::{self, BuiltinScope, Role, Shape, Signature};

/// A generated call. The analysis gets to know each of its terms in one of three ways: as it is
/// written, as the result of a call, or by a precondition alone.
#[derive(Default)]
pub struct GeneratedCall {
    pub number: usize,
    name: String,
    args: Vec<String>,
    /// The values of `P0`, `P1` and so on, which a call gives.
    passed: Vec<String>,
    /// The values of `I0`, `I1` and so on, which the client gives. Their variables are the
    /// client's.
    inputs: Vec<String>,
    /// The precondition of each input.
    pub preconditions: Vec<&'static str>,
    /// Whether `I0` is bound to `own(X)` before the call, and `X` is bound only after it.
    pub fills_hole: bool,
}

impl GeneratedCall {
    /// Generates `count` calls. The built-in's examples come first, as they are written.
    pub fn generate(signature: &Signature, count: usize, rng: &mut Rng) -> Vec<GeneratedCall> {
        let rows = EXAMPLES.lines().map(|line| line.split("  ").collect::<Vec<_>>());
        let examples: Vec<_> = rows
            .filter(|row| row[0] == signature.name && row.len() == signature.args.len() + 1)
            .collect();
        let count = if signature.args.is_empty() { 1 } else { count };
        let call = |number| {
            let mut call =
                GeneratedCall { number, name: quoted(signature.name), ..GeneratedCall::default() };
            let is_example = number < examples.len();
            let example = if is_example { Some(&examples[number]) } else { rng.choice(&examples) };
            let example = example.filter(|_| is_example || rng.bool());
            call.fills_hole = !is_example && rng.u8(..8) == 0;
            call.inputs.extend(call.fills_hole.then(|| "X".to_owned()));
            for (position, arg) in signature.args.iter().enumerate() {
                let value = match (example, rng.u8(..8)) {
                    (Some(row), roll) if is_example || roll < 6 => row[position + 1].to_owned(),
                    (_, 0..3) if call.fills_hole => "I0".to_owned(),
                    (_, 0..3) if arg.role != Role::Read => values::variable(rng),
                    (_, 0..6) if arg.requires == Shape::Evaluable => call.expression(rng, 2),
                    (_, 0..6) => values::near(arg.yields, rng),
                    (_, 6) if !call.args.is_empty() => rng.choice(&call.args).unwrap().clone(),
                    _ => values::any(rng),
                };
                let arg = call.introduce(value, is_example, rng);
                call.args.push(arg);
            }
            call
        };
        (0..count).map(call).collect()
    }

    fn expression(&mut self, rng: &mut Rng, depth: usize) -> String {
        let (name, arity) = values::evaluable(rng);
        if depth == 0 || rng.u8(..4) == 0 {
            let value = values::near(Shape::Evaluable, rng);
            return self.introduce(value, false, rng);
        }
        let args: Vec<String> = (0..arity).map(|_| self.expression(rng, depth - 1)).collect();
        applied(&quoted(name), &args)
    }

    /// Chooses how the analysis gets to know a value, and returns the term that stands for it in
    /// the clause.
    fn introduce(&mut self, value: String, is_written: bool, rng: &mut Rng) -> String {
        let is_clients =
            value.contains("foreign") || BUILT_BY_GOALS.iter().any(|(name, _)| value == *name);
        let is_ours =
            value.contains("own(") || has_variable(&value, 'I') || has_variable(&value, 'P');
        let (prefix, all) = match rng.u8(..4) {
            _ if is_clients => ('I', &mut self.inputs),
            _ if is_written => return value,
            0 | 1 if !is_ours => ('I', &mut self.inputs),
            2 => ('P', &mut self.passed),
            _ => return value,
        };
        all.push(value);
        format!("{prefix}{}", all.len() - 1)
    }

    fn input_names(&self) -> Vec<String> {
        (0..self.inputs.len()).map(|index| format!("I{index}")).collect()
    }

    /// Every variable of the clause that matters, the inputs first.
    fn variables(&self) -> String {
        let passed = (0..self.passed.len()).map(|index| format!("P{index}"));
        let locals = ["X", "Y", "Z"].map(str::to_owned);
        self.input_names().into_iter().chain(passed).chain(locals).collect::<Vec<_>>().join(", ")
    }

    fn passes(&self) -> String {
        let pass = |(index, value)| format!("pass{}({value}, P{index}), ", self.number);
        self.passed.iter().enumerate().map(pass).collect()
    }

    fn goal(&self, name: &str) -> String {
        let goal = applied(name, &self.args);
        match self.fills_hole {
            true => format!("I0 = own(X), {goal}, ( X = 1 -> true ; true )"),
            false => goal,
        }
    }

    /// Appends a call's clauses to a module's text. Each call gets a hidden functor of its own, so
    /// that the leaks of one cannot mask another's.
    fn write(&self, text: &mut String, clauses: &str) {
        let own = format!("own{}", self.number);
        let clauses = clauses.replace("own(", &format!("{own}("));
        writeln!(text, ":- hide {own}/1.\npass{}(T, T).\n{clauses}", self.number).unwrap();
    }
}

impl fmt::Display for GeneratedCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.passes(), self.goal(&self.name))?;
        let mut inputs = self.inputs.iter().zip(&self.preconditions).enumerate();
        inputs.try_for_each(|(index, (value, known))| write!(f, "; I{index} = {value} : {known}"))
    }
}

/// Whether the text holds a variable such as `I0`.
fn has_variable(text: &str, prefix: char) -> bool {
    text.match_indices(prefix).any(|(at, _)| text[at + 1..].starts_with(|c: char| c.is_numeric()))
}

fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\"))
}

fn applied(name: &str, args: &[String]) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

/// The start of a generated module. `uses` are the built-ins that the module calls.
fn header(exports: &str, uses: &[PredKey]) -> String {
    let mut text = format!(
        ":- module(main, {exports}, [assertions, regtypes, nativeprops, datafacts]).\n\
         :- data fact/1.\nfact(a).\nfact(f(_)).\n"
    );
    let signatures = uses.iter().map(|&key| runtime::signature(key).unwrap());
    for signature in signatures.filter(|signature| signature.scope == BuiltinScope::Library) {
        let kinds = signature.args.iter().map(|arg| match arg.role {
            Role::Meta(MetaArg::Clause) => "clause".to_owned(),
            Role::Meta(MetaArg::Indicator) => "spec".to_owned(),
            Role::Meta(_) => "goal".to_owned(),
            _ => "?".to_owned(),
        });
        let (name, kinds) = (quoted(signature.name), Vec::from_iter(kinds));
        writeln!(text, ":- impl_defined(({name})/{}).", kinds.len()).unwrap();
        if kinds.iter().any(|kind| kind != "?") {
            writeln!(text, ":- meta_predicate({}).", applied(&name, &kinds)).unwrap();
        }
    }
    text
}

/// The module that is analysed. It exports `callN`, which makes a call and then hands its variables
/// to `afterN`.
pub fn text_to_analyse(signature: &Signature, calls: &[GeneratedCall]) -> String {
    let exports = calls.iter().map(|call| format!("call{}/{}", call.number, call.inputs.len()));
    let exports = format!("[{}]", Vec::from_iter(exports).join(", "));
    let mut text = header(&exports, &[PredKey::new(signature.name, signature.args.len())]);
    // The `comp` assertion makes the analysis infer failure, and the regtype makes it tell small
    // integers apart.
    text += ":- comp small/1 + multi.\nsmall(_).\n:- regtype digit/1.\n";
    (-3..9).for_each(|value| writeln!(text, "digit({value}).").unwrap());
    for call in calls {
        let (number, variables) = (call.number, call.variables());
        let head = applied(&format!("call{number}"), &call.input_names());
        let known = call.preconditions.iter().enumerate();
        let known = known.map(|(index, property)| property.replace('_', &format!("I{index}")));
        let mut clauses = String::new();
        if !call.inputs.is_empty() {
            // A `trust` assertion is not checked, so it adds no effect of its own.
            clauses = format!(":- trust pred {head} : ({}).\n", Vec::from_iter(known).join(", "));
        }
        let (passes, goal) = (call.passes(), call.goal(&call.name));
        writeln!(clauses, "{head} :- {passes}{goal}, after{number}({variables}).").unwrap();
        let anything = vec!["_".to_owned(); variables.split(',').count()];
        write!(clauses, "{}.", applied(&format!("after{number}"), &anything)).unwrap();
        call.write(&mut text, &clauses);
    }
    text
}

/// The module that is run. `inputs(N, Inputs)` makes a call's inputs. `attempt(N, Inputs,
/// Variables, Args, InArgs, Stage)` first answers with the stage `before`, then with `answer` for
/// each answer of the call, or with `threw(Ball)`.
pub fn text_to_run(signature: &Signature, name: &str, calls: &[GeneratedCall]) -> String {
    let mut uses = vec![PredKey::new(name, signature.args.len())];
    let helpers = [
        ("working_directory", 2),
        ("assertz", 2),
        ("$new_counter", 1),
        ("$bump_counter", 2),
        ("$open_memory", 1),
    ];
    let helpers = helpers.map(|(name, arity)| PredKey::new(name, arity));
    uses.extend(helpers.into_iter().filter(|&helper| uses[0] != helper).collect::<Vec<_>>());
    let mut text = header("_", &uses) + include_str!("fixture.pl");
    for call in calls {
        let made =
            BUILT_BY_GOALS.iter().filter(|(name, _)| call.inputs.iter().any(|input| input == name));
        let made: String = made.map(|(_, goal)| format!("{goal}, ")).collect();
        let (number, inputs, names) = (call.number, call.inputs.join(", "), call.input_names());
        let (passes, goal) = (call.passes(), call.goal(&quoted(name)));
        let clauses = format!(
            "inputs({number}, [{inputs}]) :- {made}true.\n\
             attempt({number}, [{}], [{}], Args, InArgs, Stage) :- {passes}\
             Args = [{}], term_variables(Args, InArgs), \
             ( Stage = before ; catch(({goal}, Stage = answer), Ball, Stage = threw(Ball)) ).",
            names.join(", "),
            call.variables(),
            call.args.join(", "),
        );
        call.write(&mut text, &clauses);
    }
    text
}
