//! Checks what the analysis believes of the built-ins against what the engine does.
//!
//! Each built-in gets a module of generated calls. One text of it is analysed and another is run,
//! and every run has to agree with the signature and with the analysis's findings. `MODEL_SEEDS=N`
//! runs that many rounds instead of one.

mod calls;
mod claims;
mod runs;
mod values;

use std::collections::BTreeSet;

use crate::base::ir::{Callee, Goal, PredKey};
use crate::base::{CheckOptions, Name};
use crate::checker::analysis::analyse;
use crate::driver::pipeline::{Build, Want, Workspace, on_large_stack};
use crate::front::resolve::Program;
use crate::runtime::{self, Signature, Solutions};
use calls::GeneratedCall;
use claims::Model;
use runs::CallRunner;

const MAIN: &str = "main.pl";
/// Imports what the generated modules do, so that building it gives the objects that they need.
const LIBRARY: &str = ":- module(library, [], [assertions, regtypes, nativeprops, datafacts]).";
/// The built-ins that are never called: generated arguments must not start a program, signal a
/// process or leave a pipe to block on.
const NEVER_RUN: [&str; 3] = ["$spawn", "kill", "pipe"];
/// How many calls are generated for each built-in.
const CALLS: usize = 16;
/// How many calls are generated for each built-in of [`MODELLED`].
const CALLS_OF_MODELLED: usize = 100;
/// The built-ins that the analysis models more exactly than by their signature.
const MODELLED: &str = "= \\= == \\== compare var nonvar ground is < =:= =\\= >= between functor \
    arg =.. copy_term sort keysort length throw $bag_witness $bagof atom_length atom_codes atom_chars \
    char_code number_codes number_chars name succ atom_concat sub_atom";

#[derive(Default)]
struct BuiltinReport {
    faults: Vec<String>,
    has_succeeded: bool,
}

/// Tests one built-in on generated calls. The analysis sees calls of `signature`, and the engine
/// runs the built-in named `running`. The two differ only to test these tests.
fn test_builtin(
    workspace: &mut Workspace,
    signature: &Signature,
    running: &str,
    seed: u64,
) -> BuiltinReport {
    let is_modelled = MODELLED.split_whitespace().any(|name| name == signature.name);
    let count = if is_modelled { CALLS_OF_MODELLED } else { CALLS };
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut calls = GeneratedCall::generate(signature, count, &mut rng);

    let (program, build) = resolve(workspace, &calls::text_to_run(signature, running, &calls));
    let mut runner = CallRunner::new(&program, &build, signature);
    calls.iter_mut().for_each(|call| runner.choose_preconditions(call, &mut rng));

    let (program, _) = resolve(workspace, &calls::text_to_analyse(signature, &calls));
    let imports = workspace.inspect(MAIN.into()).imports();
    let model = Model::new(analyse(&program, &imports, CheckOptions::default()), &program);

    let mut report = BuiltinReport::default();
    for call in &calls {
        if !runner.meets_preconditions(call) {
            continue;
        }
        let (faults, answers) = runner.try_call(call, signature, &model);
        report.has_succeeded |= answers > 0;
        report.faults.extend(faults.iter().map(|fault| format!("{fault}\n    in {call}")));
    }
    if !claims::may_keep(signature) && runner.can_get_hidden_term_back() {
        report.faults.push(format!("signature: {} keeps an argument", signature.name));
    }
    report
}

/// Resolves a module's text, and builds the library that it imports. A predicate that the text
/// declares `impl_defined` stands for the library's built-in of its name.
fn resolve(workspace: &mut Workspace, text: &str) -> (Program, Build) {
    fn bind(goal: &mut Goal) {
        if let Goal::Call(call) = goal
            && runtime::signature(call.callee.key()).is_some()
        {
            call.callee = Callee::Builtin(call.callee.key());
        }
        goal.children_mut().into_iter().for_each(bind);
    }
    workspace.set_sources(&[(MAIN, text), ("library.pl", LIBRARY)]);
    let library = [Name::new("library.pl")];
    let build = workspace.build_files(&library, Want::Objects).unwrap();
    let mut program = workspace.inspect(MAIN.into()).program().clone();
    assert!(!program.incomplete, "this text cannot be read:\n{text}");
    let clauses = program.definitions.values_mut().flat_map(|definition| &mut definition.clauses);
    clauses.for_each(|clause| bind(&mut clause.body));
    (program, build)
}

#[test]
fn every_builtin_does_what_its_signature_and_the_analysis_say() {
    let rounds = std::env::var("MODEL_SEEDS").map_or(1, |count| count.parse().unwrap());
    on_large_stack(|| {
        let mut workspace = Workspace::in_memory();
        let (mut faults, mut untried) = (Vec::new(), BTreeSet::new());
        for (index, signature) in (0..).zip(runtime::signatures()) {
            if NEVER_RUN.contains(&signature.name) {
                continue;
            }
            let mut has_succeeded = matches!(signature.name, "fail" | "false")
                || signature.solutions == Solutions::Never;
            for round in 0..rounds {
                let report =
                    test_builtin(&mut workspace, signature, signature.name, round << 16 | index);
                has_succeeded |= report.has_succeeded;
                faults.extend(report.faults);
            }
            if !has_succeeded {
                untried.insert(PredKey::new(signature.name, signature.args.len()));
            }
        }
        assert!(faults.is_empty(), "\n{}", faults.join("\n"));
        assert!(untried.is_empty(), "no call of {untried:?} succeeded: add one to `EXAMPLES`");
    });
}

#[test]
fn an_engine_that_runs_another_builtin_is_found_out() {
    let swaps: [(_, _, _, &[&str]); _] = [
        ("integer", "number", 1, &["signature: yields", "analysis: no inferred type"]),
        ("==", "=", 2, &["signature: binds", "analysis: it binds"]),
        ("msort", "copy_term", 2, &["signature: requires", "analysis: the call is not false"]),
        ("plus", "between", 3, &["signature: solutions", "analysis: it has several"]),
        ("atom_codes", "=", 2, &["signature: gives out", "analysis: a hidden term"]),
        ("@<", "<", 2, &["analysis: it throws"]),
        ("term", "var", 1, &["analysis: it fails", "analysis: an instance"]),
        ("term", "write", 1, &["signature: prints"]),
        ("write", "assertz", 1, &["signature: write keeps"]),
    ];
    on_large_stack(|| {
        let mut workspace = Workspace::in_memory();
        for (believed, running, arity, expected) in swaps {
            let signature = runtime::signature(PredKey::new(believed, arity)).unwrap();
            for start in expected {
                let is_found = (0..20).any(|seed| {
                    let faults = test_builtin(&mut workspace, signature, running, seed).faults;
                    faults.iter().any(|fault| fault.starts_with(start))
                });
                assert!(is_found, "{running} in place of {believed} shows no `{start}`");
            }
        }
    });
}
