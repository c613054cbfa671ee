//! The analysis's budget: ordinary grammars stay far below it, and cancellation reaches inside.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::base::{CheckOptions, ModuleId};
use crate::checker::analysis::{Analysis, Imports, Summary, analyse};
use crate::checker::types::{Cancellation, Contracts};
use crate::driver::pipeline::{Abort, Interrupted, Workspace, attempt, on_large_stack};
use crate::front::resolve::{Program, Scope};

const MAIN: &str = "main.pl";

/// A grammar whose nonterminals all call one another, each with a functor of its own.
fn tangled_grammar(size: usize) -> String {
    let rules = (0..size).map(|i| {
        let (left, right) = ((7 * i + 1) % size, (3 * i + 2) % size);
        format!("n{i}(t{i}(A, B)) --> [k{i}], n{left}(A), n{right}(B).\nn{i}(l{i}) --> [e].\n")
    });
    format!(":- module(main, [n0/3], [dcg]).\n{}", String::from_iter(rules))
}

/// A grammar of expressions with this many levels of left-associative operators.
fn expression_grammar(levels: usize) -> String {
    let rules = (0..levels).map(|i| {
        let next = i + 1;
        format!(
            "e{i}(T) --> e{next}(A), r{i}(A, T).\n\
             r{i}(A, T) --> [op{i}], !, e{next}(B), r{i}(b{i}(A, B), T).\nr{i}(A, A) --> [].\n"
        )
    });
    format!(
        ":- module(main, [e0/3], [dcg]).\n{}e{levels}(num(N)) --> [N], {{ integer(N) }}.\n\
         e{levels}(T) --> [open], e0(T), [close].\n",
        String::from_iter(rules)
    )
}

fn with_module<T: Send>(text: &str, work: impl FnOnce(&Workspace) -> T + Send) -> T {
    on_large_stack(|| {
        let mut workspace = Workspace::in_memory();
        workspace.set_sources(&[(MAIN, text)]);
        work(&workspace)
    })
}

fn analysed(workspace: &Workspace) -> Analysis {
    let inspection = workspace.inspect(MAIN.into());
    analyse(inspection.program(), &inspection.imports(), CheckOptions::default())
}

#[test]
fn grammars_take_a_small_part_of_the_budget() {
    let grammars = [10, 20, 80].map(tangled_grammar).into_iter();
    for text in grammars.chain([8, 30].map(expression_grammar)) {
        let (analysis, clauses) = (with_module(&text, analysed), text.lines().count() as u64);
        let budget = 2_000_000 + 20_000 * clauses;
        assert!(analysis.is_complete, "{clauses} clauses");
        assert!(analysis.types.steps < budget / 4, "{clauses}: {}", analysis.types.steps);
    }
}

#[test]
fn the_workspace_s_interrupt_stops_the_operations_on_types() {
    with_module(&tangled_grammar(3), |workspace| {
        let mut types = analysed(workspace).working_types();
        assert!(attempt(|| types.charge(10_000)).is_ok());
        workspace.interrupt().raise();
        assert!(matches!(attempt(|| types.charge(10_000)), Err(Abort::Interrupted)));
    });
}

/// A module's imports, with a cancellation that unwinds when it has been polled `patience` times.
struct Impatient<I> {
    imports: I,
    patience: Arc<AtomicU32>,
}

impl<I: Imports> Imports for Impatient<I> {
    fn contracts(&self, module: ModuleId) -> Option<Arc<Contracts>> {
        self.imports.contracts(module)
    }

    fn summary(&self, module: ModuleId) -> Option<Arc<Summary>> {
        self.imports.summary(module)
    }

    fn standard(&self, module: ModuleId) -> Option<Arc<Program>> {
        self.imports.standard(module)
    }

    fn scope(&self, module: ModuleId) -> Option<Scope> {
        self.imports.scope(module)
    }

    fn cancellation(&self) -> Cancellation {
        let patience = self.patience.clone();
        Cancellation::new(move || {
            if patience.fetch_sub(1, Ordering::Relaxed) == 1 {
                resume_unwind(Box::new(Interrupted));
            }
        })
    }
}

#[test]
fn cancellation_stops_an_analysis_in_its_middle() {
    with_module(&tangled_grammar(20), |workspace| {
        let inspection = workspace.inspect(MAIN.into());
        let imports = Impatient { imports: inspection.imports(), patience: Arc::new(10.into()) };
        let result = attempt(|| analyse(inspection.program(), &imports, CheckOptions::default()));
        assert!(matches!(result, Err(Abort::Interrupted)));
    });
}

#[test]
fn an_analysis_that_is_skipped_takes_no_steps_and_reports_nothing() {
    let analysis = with_module(&tangled_grammar(20), |workspace| {
        let inspection = workspace.inspect(MAIN.into());
        let options = CheckOptions { skips_analysis: true, ..CheckOptions::default() };
        analyse(inspection.program(), &inspection.imports(), options)
    });
    assert!(analysis.types.steps < 100, "{}", analysis.types.steps);
    assert!(!analysis.is_complete && analysis.diagnostics.is_empty());
}
