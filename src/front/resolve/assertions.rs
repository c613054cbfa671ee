//! Assertions in normal form: products and modes expanded, and each property resolved.

use indexmap::IndexMap;

use super::goals::with_local_cuts;
use super::heads::{AssertionHead, applied};
use super::program::{
    Assertion, AssertionKind, CompProperty, Definition, Formula, Literal, PropertyDeclaration,
    Status,
};
use super::resolver::Resolver;
use super::rules::{ARITY_MISMATCH, CANCELLED_PRECONDITION, NOT_CALLABLE, STRAY_VARIABLE};
use super::unknown::NameUse;
use crate::base::diagnostics::Edit;
use crate::base::ir::{Goal, MetaArg, PredKey, Term};
use crate::base::syntax::{Ast, Operators, VarIndex, indicator_text, tokens_in};
use crate::base::{Name, Span};
use crate::front::interface::Binding;
use crate::front::parse::AssertionText;
use crate::front::parse::terms::{
    as_atom, as_var, build, callable, children, conjunction, is_atom, is_ground, items, operands,
    variables, view,
};

pub(super) fn status_named(name: Name) -> Option<Status> {
    Some(match name.as_str() {
        "check" => Status::Check,
        "trust" => Status::Trust,
        "true" => Status::True,
        "checked" => Status::Checked,
        "false" => Status::False,
        _ => return None,
    })
}

fn kind_named(name: Name) -> Option<AssertionKind> {
    Some(match name.as_str() {
        "pred" => AssertionKind::Pred,
        "calls" => AssertionKind::Calls,
        "success" => AssertionKind::Success,
        "comp" => AssertionKind::Comp,
        "entry" => AssertionKind::Entry,
        "exit" => AssertionKind::Exit,
        _ => return None,
    })
}

impl Resolver<'_> {
    pub fn attach_assertions(&mut self, definitions: &mut IndexMap<PredKey, Definition>) {
        for text in &self.parsed.assertions {
            let Some(binding) = self.scope.own.get(&text.key).cloned() else {
                self.report_stray_assertion(text);
                continue;
            };
            let definition = &mut definitions[&binding.extended.unwrap_or(text.key)];
            if text.declares_property() {
                let first = PropertyDeclaration { is_regtype: false, span: text.span };
                definition.property.get_or_insert(first).is_regtype |= text.declares_regtype();
            } else if let Some(kind) = kind_named(text.kind) {
                definition.assertions.push(self.assertion(text, kind, &binding));
            }
        }
        for (key, definition) in definitions.iter() {
            self.report_cancelled_preconditions(*key, &definition.assertions);
        }
    }

    pub fn begin_assertion(&mut self, text: &AssertionText) {
        let fields = [&text.compat, &text.pre, &text.post, &text.comp].into_iter().flatten();
        self.begin(text.key, &text.var_names, text.args.iter().flatten().chain(fields));
    }

    fn assertion(
        &mut self,
        text: &AssertionText,
        kind: AssertionKind,
        binding: &Binding,
    ) -> Assertion {
        self.begin_assertion(text);
        self.sentence.is_assertion = true;
        let head = self.head(text);
        for (position, arg) in (0..).zip(&head.args) {
            self.term(arg);
            if binding.added.iter().any(|&(after, _)| after == position) {
                self.fresh_var();
            }
        }
        self.note_sealed(head.args.iter(), binding);

        let mut field = |modes: &[Ast], written: &Option<Ast>| {
            let written =
                written.as_ref().map(|field| self.expand_products(field, text, &head.args));
            all(modes.iter().chain(&written).map(|part| self.formula(part, &head)).collect())
        };
        let compat = field(&head.compat, &text.compat);
        // A mode may add to fields that this kind of assertion lacks. Those additions are dropped.
        let has_post =
            !matches!(kind, AssertionKind::Calls | AssertionKind::Entry | AssertionKind::Comp);
        let has_comp = matches!(kind, AssertionKind::Pred | AssertionKind::Comp);
        let mut pre = field(&head.pre, &text.pre);
        let mut post = if has_post { field(&head.post, &text.post) } else { Formula::TRUE };
        if !head.patterns.is_empty() {
            (pre, post) = self.restrict_to_patterns(pre, post, &head, text.head_span);
        }
        let mut comp = Vec::new();
        for part in head.comp.iter().filter(|_| has_comp) {
            comp.extend(self.comp_properties(part, None));
        }
        comp.extend(
            text.comp.iter().flat_map(|field| self.comp_properties(field, Some(NameUse::Call))),
        );

        let status = text.status.and_then(status_named).unwrap_or(Status::Check);
        let var_names = self.clause_vars.names.clone();
        Assertion { kind, status, compat, pre, post, comp, var_names, span: text.span }
    }

    /// A field with each product replaced by its factors, applied to the arguments: for `p(A, B)`,
    /// `int * list` becomes `int(A), list(B)`.
    pub fn expand_products(&mut self, field: &Ast, text: &AssertionText, args: &[Ast]) -> Ast {
        let names_no_argument = is_ground(field) || text.args.is_none();
        self.expand_part(field, names_no_argument && !args.is_empty(), text.key, args)
    }

    /// Expands the products in part of a field. With `is_product`, a lone property counts as a
    /// product of one factor.
    pub fn expand_part(&mut self, part: &Ast, is_product: bool, key: PredKey, args: &[Ast]) -> Ast {
        let factors = match view(part) {
            Some((operator @ ("," | ";"), sides @ [_, _])) => {
                let sides = sides.iter().map(|side| self.expand_part(side, is_product, key, args));
                return build(operator, sides.collect(), part.span);
            }
            Some(("*", [_, _])) => operands(part, "*"),
            _ if is_product && !is_atom(part, "true") => vec![part],
            _ => return part.clone(),
        };
        if factors.len() != args.len() {
            let count = factors.len();
            let noun = if count == 1 { "factor" } else { "factors" };
            let message = format!("this product has {count} {noun}, but it describes `{key}`");
            let help = "give one type for each argument, with `term` where any will do";
            self.diagnostics.push(ARITY_MISMATCH.at(part.span, message).with_help(help));
            return build("true", Vec::new(), part.span);
        }
        let goals = factors.iter().zip(args.chunks(1)).map(|(factor, arg)| applied(factor, arg));
        conjunction(goals.collect(), part.span)
    }

    pub fn point_formula(&mut self, ast: &Ast) -> Formula {
        // Number the variables now, so that none is taken for a free type: the clause may use it
        // later.
        variables(ast).into_iter().for_each(|var| _ = self.var(var));
        let was_assertion = std::mem::replace(&mut self.sentence.is_assertion, true);
        let formula = self.formula(ast, &AssertionHead::default());
        self.sentence.is_assertion = was_assertion;
        formula
    }

    pub fn formula(&mut self, ast: &Ast, head: &AssertionHead) -> Formula {
        match view(ast) {
            Some(("true", [])) => Formula::TRUE,
            Some((",", [_, _])) => {
                all(operands(ast, ",").into_iter().map(|part| self.formula(part, head)).collect())
            }
            Some((";", [left, right])) if !matches!(view(left), Some(("->" | "*->", [_, _]))) => {
                let sides = [self.formula(left, head), self.formula(right, head)];
                let flat = sides.into_iter().flat_map(|side| match side {
                    Formula::Or(parts) => parts,
                    other => vec![other],
                });
                Formula::Or(flat.collect())
            }
            _ => {
                let sharing = self.sharing_goal(ast, head);
                let goal = self.property_goal(sharing.as_ref().unwrap_or(ast), head);
                self.literal(goal, ast)
            }
        }
    }

    fn literal(&mut self, goal: Goal, written: &Ast) -> Formula {
        let span = written.span;
        let written = self.unsealed_term(written, &MetaArg::Goal(0));
        Formula::Literal(Box::new(Literal { goal, written, span }))
    }

    /// The goal that checks one property. If the property names a variable of a pattern in the
    /// head, the goal first unifies the argument with that pattern. A variable that is not in the
    /// head is local to the property, which may bind it: `X = f(_)` holds of `f(1)`.
    fn property_goal(&mut self, property: &Ast, head: &AssertionHead) -> Goal {
        if !head.other_vars_are_local {
            return with_local_cuts(self.goal(property));
        }
        let is_argument = |var: &VarIndex| head.args.iter().any(|arg| as_var(arg) == Some(*var));
        let (arguments, mut others): (Vec<_>, Vec<_>) =
            variables(property).into_iter().partition(is_argument);
        let is_needed = |pattern: &&Ast| variables(pattern).iter().any(|var| others.contains(var));
        let mut goals: Vec<Ast> = head.patterns.iter().filter(is_needed).cloned().collect();
        if goals.is_empty() {
            // Only resolving the goal shows which of its variables stand for types.
            let goal = with_local_cuts(self.goal(property));
            others.retain(|var| !self.sentence.free_types.contains(var));
            match others.first() {
                None => return goal,
                Some(&stray) if arguments.is_empty() => {
                    self.report_stray_variable(stray, property.span)
                }
                Some(_) => {}
            }
        }
        goals.push(property.clone());
        self.goal_on_arguments(&conjunction(goals, property.span), head)
    }

    fn report_stray_variable(&mut self, var: VarIndex, span: Span) {
        let name = self.sentence.var_names[var.0 as usize];
        let message = format!("`{name}` is not in the head, so this says nothing of the call");
        let help = "each property is checked on its own, where other variables are unbound";
        self.diagnostics.push(STRAY_VARIABLE.at(span, message).with_help(help));
    }

    /// A call to a new auxiliary predicate that runs `goal`. Only the head's arguments are passed,
    /// so the other variables of `goal` are local to it.
    fn goal_on_arguments(&mut self, goal: &Ast, head: &AssertionHead) -> Goal {
        let used = variables(goal);
        let is_used = |arg: &&Ast| as_var(arg).is_some_and(|var| used.contains(&var));
        let args: Vec<Ast> = head.args.iter().filter(is_used).cloned().collect();
        let callee =
            self.auxiliary(goal.span, |resolver| (resolver.terms(&args), resolver.goal(goal)));
        let args = self.terms(&args);
        self.direct_call(callee, args, goal.span)
    }

    /// Restricts `pre` and `post` to the head's patterns. An assertion on `p([X|Xs])` speaks only
    /// of the calls, and of the answers, that unify with that head.
    fn restrict_to_patterns(
        &mut self,
        pre: Formula,
        post: Formula,
        head: &AssertionHead,
        span: Span,
    ) -> (Formula, Formula) {
        let unification = conjunction(head.patterns.clone(), span);
        let differs = build("\\+", vec![unification.clone()], span);
        let fits = self.goal_on_arguments(&build("\\+", vec![differs.clone()], span), head);
        let pre = all(vec![self.literal(fits, &unification), pre]);
        if post == Formula::TRUE {
            return (pre, post);
        }
        let goal = self.goal_on_arguments(&differs, head);
        (pre, Formula::Or(vec![post, self.literal(goal, &differs)]))
    }

    /// Resolves the properties of a `+` field. Names that are not in scope are reported only if
    /// `usage` is given.
    pub fn comp_properties(&mut self, field: &Ast, usage: Option<NameUse>) -> Vec<CompProperty> {
        let mut found = Vec::new();
        for item in items(field) {
            let (module, property) = match view(item) {
                Some(("{}", [inner])) => {
                    found.extend(self.comp_properties(inner, usage));
                    continue;
                }
                Some((":", [module, property])) => (as_atom(module), property),
                _ => (None, item),
            };
            let Some((name, args)) = callable(property) else {
                let message = "a property must be an atom or a compound term";
                self.diagnostics.push(NOT_CALLABLE.at(item.span, message));
                continue;
            };
            let key = PredKey::new(name, args.len() + 1);
            match (self.binding(module, key, item.span), usage) {
                // Only the standard properties have a meaning here, whatever others are called.
                (Some(binding), _) if !binding.is_standard() => continue,
                (None, Some(usage)) => self.report_unknown(module, key, item.span, usage),
                _ => {}
            }
            let args: Vec<Term> = children(property).map(|arg| self.term(arg)).collect();
            found.push(CompProperty { name, args, span: item.span });
        }
        found
    }

    fn report_cancelled_preconditions(&mut self, key: PredKey, assertions: &[Assertion]) {
        let is_comment = |a: &&Assertion| {
            let fields = [&a.compat, &a.pre, &a.post];
            a.kind == AssertionKind::Pred
                && a.status == Status::Check
                && a.comp.is_empty()
                && fields.into_iter().all(|field| *field == Formula::TRUE)
        };
        let has_precondition = |a: &&Assertion| {
            matches!(a.kind, AssertionKind::Pred | AssertionKind::Calls) && a.pre != Formula::TRUE
        };
        let Some(sibling) = assertions.iter().find(has_precondition) else { return };
        for comment in assertions.iter().filter(is_comment) {
            let message = format!("this `pred` has no precondition, so `{key}` admits every call");
            let diagnostic = (CANCELLED_PRECONDITION.at(comment.span, message))
                .with_related(sibling.span, "this precondition is never enforced")
                .with_help(format!("for a comment alone, write `:- doc({key}, \"...\").`"));
            let edit = self.as_doc_directive(key, comment.span);
            self.diagnostics.push(diagnostic.with_suggestion("Make it a `doc` directive", edit));
        }
    }

    /// The edit that turns an assertion which ends in a comment into a `doc` directive.
    fn as_doc_directive(&self, key: PredKey, assertion: Span) -> Option<Edit> {
        let text = self.parsed.text_around(assertion);
        let last = tokens_in(text, assertion).last()?.span;
        let comment =
            Some(&text[last.start as usize..last.end as usize]).filter(|it| it.starts_with('"'))?;
        let indicator = indicator_text(key, Operators::standard());
        Some(Edit::replace(assertion, format!(":- doc({indicator}, {comment})")))
    }
}

/// A flat conjunction.
fn all(parts: Vec<Formula>) -> Formula {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Formula::And(inner) => flat.extend(inner),
            other => flat.push(other),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Formula::And(flat) }
}
