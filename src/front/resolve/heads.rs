//! The head of an assertion: a variable for each argument, and what its modes and patterns say.

use super::resolver::Resolver;
use super::rules::UNKNOWN_MODE;
use crate::base::ir::PredKey;
use crate::base::syntax::Ast;
use crate::base::{Name, Span};
use crate::front::parse::AssertionText;
use crate::front::parse::terms::{as_var, binary, callable, map_children, view, with_arguments};

#[derive(Default)]
pub(super) struct AssertionHead {
    /// A distinct variable for each argument.
    pub args: Vec<Ast>,
    /// Whether a variable that is no argument is local to each property, as in a `pred` assertion.
    /// At a program point or in a test, all variables are shared.
    pub other_vars_are_local: bool,
    /// `Argument = Pattern`, for each argument that is written as some other term.
    pub patterns: Vec<Ast>,
    /// What the modes add to each field.
    pub compat: Vec<Ast>,
    pub pre: Vec<Ast>,
    pub post: Vec<Ast>,
    pub comp: Vec<Ast>,
}

impl Resolver<'_> {
    pub fn head(&mut self, text: &AssertionText) -> AssertionHead {
        let mut head = AssertionHead { other_vars_are_local: true, ..AssertionHead::default() };
        let Some(written) = &text.args else {
            head.args = (0..text.key.arity).map(|_| self.named_variable(text.head_span)).collect();
            return head;
        };
        for arg in written {
            let subject = self.apply_mode(arg, &mut head).unwrap_or_else(|| arg.clone());
            let is_new = |var| head.args.iter().all(|earlier| as_var(earlier) != Some(var));
            if as_var(&subject).is_some_and(is_new) {
                head.args.push(self.renamed_if_anonymous(subject));
            } else {
                let variable = self.named_variable(arg.span);
                head.patterns.push(binary("=", variable.clone(), subject));
                head.args.push(variable);
            }
        }
        head
    }

    /// If `arg` is a mode, such as `+`, `+X`, `+int` or `in(X, int)`, adds its properties to `head`
    /// and returns the variable that it describes.
    fn apply_mode(&mut self, arg: &Ast, head: &mut AssertionHead) -> Option<Ast> {
        let (name, given) = callable(arg)?;
        let modes = &self.parsed.modes;
        let names_variable = given.first().is_some_and(|first| as_var(first).is_some());
        let key = PredKey::new(name, given.len() + usize::from(!names_variable));
        let mode = modes.get(&key);
        let looks_like_mode =
            matches!(key.parts(), ("+" | "-" | "?" | "@", 1 | 2)) && given.len() < 2;
        if mode.is_none() && !looks_like_mode {
            return None;
        }
        let mut actual = given.to_vec();
        if !names_variable {
            actual.insert(0, self.named_variable(arg.span));
        }
        let Some(mode) = mode else {
            if !self.parsed.gaps.is_opaque {
                let message = format!("no package or `modedef` gives `{name}` a meaning as a mode");
                let help = "add one of the packages `modes`, `isomodes` and `basicmodes`";
                self.diagnostics.push(UNKNOWN_MODE.at(arg.span, message).with_help(help));
            }
            return actual.into_iter().next();
        };
        let mut values: Vec<Option<Ast>> = vec![None; mode.var_names.len()];
        for (formal, value) in mode.args.iter().flatten().zip(&actual) {
            if let Some(var) = as_var(formal) {
                values[var.0 as usize] = Some(value.clone());
            }
        }
        let fields = [
            (&mode.compat, &mut head.compat),
            (&mode.pre, &mut head.pre),
            (&mode.post, &mut head.post),
            (&mode.comp, &mut head.comp),
        ];
        for (field, added) in fields {
            added.extend(field.as_ref().map(|f| self.instantiate(f, &mut values, arg.span)));
        }
        actual.into_iter().next()
    }

    /// A field of a mode's definition, as if it were written at `span`.
    fn instantiate(&mut self, ast: &Ast, values: &mut [Option<Ast>], span: Span) -> Ast {
        if let Some(var) = as_var(ast) {
            return values[var.0 as usize].get_or_insert_with(|| self.fresh_ast(span)).clone();
        }
        let copy = Ast { span, ..map_children(ast, |part| self.instantiate(part, values, span)) };
        match view(&copy) {
            Some(("call", [property, rest @ ..])) if callable(property).is_some() => {
                Ast { span, ..applied(property, rest) }
            }
            _ => copy,
        }
    }

    fn renamed_if_anonymous(&mut self, variable: Ast) -> Ast {
        if let Some(var) =
            as_var(&variable).filter(|v| self.sentence.var_names[v.0 as usize] == "_")
        {
            self.sentence.var_names[var.0 as usize] = self.unused_name();
        }
        variable
    }

    /// A new variable with a name that messages can show.
    pub fn named_variable(&mut self, span: Span) -> Ast {
        let variable = self.fresh_ast(span);
        self.renamed_if_anonymous(variable)
    }

    fn unused_name(&self) -> Name {
        let names = &self.sentence.var_names;
        let letters = ('A'..='Z').map(String::from);
        let candidates = letters.chain((names.len()..).map(|number| format!("A{number}")));
        let mut unused = candidates.map(|text| Name::new(&text)).filter(|n| !names.contains(n));
        unused.next().expect("the candidates never end")
    }
}

/// Applies a type to its last arguments. The type may combine several, as in `{list, ground}` or
/// `(int ; atm)`.
pub(super) fn applied(property: &Ast, args: &[Ast]) -> Ast {
    match view(property) {
        Some(("{}", [inner])) => applied(inner, args),
        Some(("," | ";", [_, _])) => map_children(property, |part| applied(part, args)),
        _ => with_arguments(property, args.to_vec()),
    }
}
