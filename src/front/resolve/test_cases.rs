//! `:- test` and `:- texec` assertions, resolved for the test runner.

use std::sync::Arc;

use super::heads::AssertionHead;
use super::program::{CompProperty, Formula};
use super::resolver::Resolver;
use super::{Resolved, imports};
use crate::base::ir::{Goal, PredKey};
use crate::base::{Name, Span};
use crate::front::interface::Exports;
use crate::front::parse::terms::{build, items, view};
use crate::front::parse::{AssertionText, ParsedModule};

/// A resolved `:- test` or `:- texec`. All its parts share one numbering of variables, and run in
/// the module that holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestCase {
    pub predicate: PredKey,
    /// The `:` field, which builds the call.
    pub pre: Goal,
    /// The call under test, which is the assertion's head.
    pub goal: Goal,
    pub post: Formula,
    /// The `+` field, without `setup/1` and `cleanup/1`.
    pub comp: Vec<CompProperty>,
    pub setup: Goal,
    pub cleanup: Goal,
    pub comment: Option<Box<str>>,
    /// The name of each variable.
    pub var_names: Vec<Name>,
    pub span: Span,
}

/// Resolves a module together with its tests. Unlike [`super::resolve`], it puts the imports of
/// `load_test_module` in scope, and adds the auxiliary predicates that the tests need to the
/// program.
pub fn resolve_with_tests(
    parsed: &ParsedModule,
    exports_of: &dyn Fn(Name) -> Arc<Exports>,
) -> (Resolved, Vec<TestCase>) {
    let mut resolver = resolver_for_tests(parsed, exports_of);
    let tests = parsed.tests.iter().map(|text| resolver.test_case(text)).collect();
    (resolver.finish(), tests)
}

pub(super) fn resolver_for_tests<'a>(
    parsed: &'a ParsedModule,
    exports_of: &dyn Fn(Name) -> Arc<Exports>,
) -> Resolver<'a> {
    // The test imports come first, so that they change the meaning of no name in the module's
    // clauses.
    let mut all_imports = parsed.imports.clone();
    let after_prelude = all_imports.len().min(1);
    all_imports.splice(after_prelude..after_prelude, parsed.test_imports.iter().cloned());
    Resolver::new(parsed, imports::link(parsed, &all_imports, exports_of))
}

impl Resolver<'_> {
    pub fn test_case(&mut self, text: &AssertionText) -> TestCase {
        self.begin_assertion(text);
        let args = match &text.args {
            Some(args) => args.to_vec(),
            None => self.head(text).args,
        };
        let goal = self.goal(&build(text.key.name, args.clone(), text.head_span));
        // A test's `:` field is run and not checked, so a ground one is a goal and not a product.
        let pre = match &text.pre {
            Some(pre) if text.args.is_some() => self.called_goal(pre),
            Some(product) => {
                let pre = self.expand_products(product, text, &args);
                self.called_goal(&pre)
            }
            None => Goal::True,
        };
        let post = match &text.post {
            Some(post) if text.args.is_some() => {
                let post = self.expand_part(post, false, text.key, &args);
                self.formula(&post, &AssertionHead::default())
            }
            Some(product) => {
                let post = self.expand_products(product, text, &args);
                self.formula(&post, &AssertionHead::default())
            }
            None => Formula::TRUE,
        };
        let (mut comp, mut setup, mut cleanup) = (Vec::new(), Vec::new(), Vec::new());
        for item in text.comp.iter().flat_map(items) {
            match view(item) {
                Some(("setup", [goal])) => setup.push(self.called_goal(goal)),
                Some(("cleanup", [goal])) => cleanup.push(self.called_goal(goal)),
                _ => comp.extend(self.comp_properties(item, None)),
            }
        }
        TestCase {
            predicate: text.key,
            pre,
            goal,
            post,
            comp,
            setup: Goal::all(setup),
            cleanup: Goal::all(cleanup),
            comment: text.comment.clone(),
            var_names: self.clause_vars.names.clone(),
            span: text.span,
        }
    }
}
