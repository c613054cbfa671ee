//! `:- test` and `:- texec` assertions. Each runs in a machine of its own.

mod claims;
mod controls;
mod execution;
mod stages;
mod transcript;

use super::harness::Harness;
use super::results::{TestOrigin, TestResult, TestVerdict};
use crate::base::diagnostics::Severity;
use crate::base::{Name, Span};
use crate::checker::Stages;
use crate::driver::pipeline::{Interrupted, Want, Workspace};
use crate::front::parse::{ImportKind, ImportText, ParsedModule, PathSpec, standard_path};
use crate::front::resolve::{Resolved, TestCase};
use crate::tools::report::{self, Finding};

/// The module that every test sees.
const TEST_PROPERTIES: &str = "unittest/unittest_props";

/// Runs the written tests of the harness's module. If a module that only the tests import does
/// not compile, its errors are added to `errors` and no test runs.
pub fn run(
    workspace: &mut Workspace,
    harness: &Harness,
    errors: &mut Vec<Finding>,
) -> Result<Vec<TestResult>, Interrupted> {
    let module = harness.module;
    let Some(parsed) = with_test_properties(workspace.inspect(module.path()).parsed()) else {
        return Ok(Vec::new());
    };
    let imports = parsed.test_imports.iter().filter_map(|import| import.path);
    let files: Vec<Name> = imports.chain([module.path()]).collect();
    let build = workspace.build_files(&files, Want::Objects)?;
    let fatal_findings = report::fatal_findings(workspace, &build);
    if !fatal_findings.is_empty() {
        let is_new = |new: &Finding| errors.iter().all(|old| old.place.file != new.place.file);
        errors.append(&mut fatal_findings.into_iter().filter(is_new).collect());
        return Ok(Vec::new());
    }

    let inspection = workspace.inspect(module.path());
    let (resolved, mut tests) = inspection.resolve_with_tests(&parsed);
    let filter = &harness.settings.filter;
    tests.retain(|test| filter.admits(module.name(), test.predicate, test.comment.as_deref()));
    let program = &resolved.program;
    // The build's object lacks the tests' imports and their auxiliary predicates.
    let stages = Stages::of(program, &inspection.imports(), workspace.project().options);
    let mut objects = vec![stages.instrumented.object];
    objects.extend(build.objects().into_iter().filter(|object| object.linkage.module != module));

    let mut harness = Harness { objects, ..*harness };
    let errors: Vec<_> = tests.iter().map(|test| compile_error(test, &parsed, &resolved)).collect();
    for (index, test) in tests.iter().enumerate().filter(|(index, _)| errors[*index].is_none()) {
        harness.add(module, stages::predicates(index, test, program));
    }
    harness.add(module, vec![stages::signal_log()]);

    let mut results = Vec::new();
    for ((index, test), error) in tests.iter().enumerate().zip(errors) {
        if harness.watchdog.is_cancelled() {
            return Err(Interrupted);
        }
        let verdict =
            error.map_or_else(|| execution::run(&harness, index, test), TestVerdict::failed);
        let origin = TestOrigin::Written { comment: test.comment.clone() };
        results.push(TestResult::new(program, test.predicate, test.span, origin, verdict));
    }
    Ok(results)
}

/// Adds the test properties to a module's test imports. Gives `None` if the module has no tests.
fn with_test_properties(parsed: &ParsedModule) -> Option<ParsedModule> {
    let mut parsed = (!parsed.tests.is_empty()).then(|| parsed.clone())?;
    let spec = PathSpec { alias: Some("library".into()), path: TEST_PROPERTIES.into() };
    let import = ImportText {
        kind: ImportKind::Use,
        spec,
        path: standard_path(spec),
        only: None,
        is_implicit: true,
        span: Span::default(),
    };
    parsed.test_imports.insert(0, import);
    Some(parsed)
}

/// Says why a test cannot be compiled, if it cannot.
fn compile_error(test: &TestCase, parsed: &ParsedModule, resolved: &Resolved) -> Option<String> {
    if let Some(import) = parsed.test_imports.iter().find(|import| import.path.is_none()) {
        return Some(format!("cannot find `{}`, which the tests load", import.spec));
    }
    let is_within = |span: Span| {
        span.source == test.span.source && (test.span.start..test.span.end).contains(&span.start)
    };
    let mut diagnostics = resolved.diagnostics.iter();
    let error = diagnostics.find(|it| it.severity == Severity::Error && is_within(it.span))?;
    let help = error.help.iter().map(|help| format!("\n  help:      {help}"));
    Some(format!("the test does not compile: {}{}", error.message, help.collect::<String>()))
}
