//! Types in a few words, for messages.

use super::print::kind_names;
use super::{Functor, FunctorId, Misfit, TypeId, TypePrinter, TypeRule};
use crate::base::columns::{shortened, width};
use crate::base::ir::{Symbol, Term};
use crate::base::syntax::show_term;

/// How deep a description goes, and how many alternatives or arguments it has at one level.
const MAX_DEPTH: usize = 3;
const MAX_PARTS: usize = 6;
/// The most columns that a description, or a property in a message, takes.
pub const MAX_DESCRIPTION_WIDTH: usize = 44;
/// The most columns of a misfit, whose place follows it on the line.
const MAX_MISFIT_WIDTH: usize = 24;
const MAX_NAME_WIDTH: usize = 60;
/// What stands for the parts that are left out.
const OMITTED: &str = "...";

impl TypePrinter<'_> {
    /// The type in a part of a line, such as `empty | tree(int_tree,term,int_tree)`.
    pub fn describe(&mut self, id: TypeId) -> String {
        let mut text = String::new();
        for depth in (1..=MAX_DEPTH).rev() {
            text = self.describe_to(id, depth);
            if width(&text) <= MAX_DESCRIPTION_WIDTH {
                break;
            }
        }
        shortened(&text, MAX_DESCRIPTION_WIDTH)
    }

    /// What was found in place of the expected type, in backquotes: the whole of it if that is
    /// short, and else the part that does not fit.
    pub fn describe_mismatch(&mut self, found: TypeId, expected: Option<TypeId>) -> String {
        let whole = self.describe(found);
        let expected = expected.filter(|_| whole.contains(OMITTED));
        match expected.and_then(|expected| self.types.misfits(found, expected).first().copied()) {
            Some(misfit) if misfit.within.is_some() => {
                let part = shortened(&self.describe_to(misfit.found, 1), MAX_MISFIT_WIDTH);
                format!(
                    "`{part}` as {}",
                    shortened(&self.describe_place(&misfit), MAX_DESCRIPTION_WIDTH)
                )
            }
            _ => format!("`{whole}`"),
        }
    }

    /// Where a misfit stands, as in "argument 2 of `tree/3`".
    pub fn describe_place(&self, misfit: &Misfit) -> String {
        match misfit.within {
            None => "the term".to_owned(),
            Some((FunctorId::CONS, 0)) => "an element of a list".to_owned(),
            Some((FunctorId::CONS, _)) => "the tail of a list".to_owned(),
            Some((functor, position)) => {
                format!("argument {} of `{}`", position + 1, self.indicator(functor))
            }
        }
    }

    /// A functor as `name/arity`, or a constant as itself.
    pub fn indicator(&self, functor: FunctorId) -> String {
        match self.types.functor(functor).arity() {
            _ if functor == FunctorId::CONS => "[_|_]".to_owned(),
            0 => self.functor_name(functor),
            arity => format!("{}/{arity}", self.functor_name(functor)),
        }
    }

    fn functor_name(&self, functor: FunctorId) -> String {
        let name = match (self.term(functor, Vec::new()), self.types.functor(functor)) {
            (Some(Term::App(symbol, _)), _) => {
                Term::App(Symbol { arity: 0, ..symbol }, Box::default())
            }
            (Some(number), _) => number,
            (None, Functor::Int(value)) => Term::Int(value.clone()),
            (None, _) => Term::atom("closure"),
        };
        shortened(&show_term(&name, &[]), MAX_NAME_WIDTH)
    }

    fn describe_to(&mut self, id: TypeId, depth: usize) -> String {
        match id {
            TypeId::UNBOUND => return "var".to_owned(),
            TypeId::EMPTY => return "nothing".to_owned(),
            _ => {}
        }
        if let Some(name) = self.known_name(id) {
            return show_term(&name, &[]);
        }
        if depth == 0 && self.types.content(id).depth > 0 {
            return OMITTED.to_owned();
        }
        let depth = depth.saturating_sub(1);
        if let Some(element) = self.list_element(id) {
            return format!("list({})", self.describe_to(element, depth));
        }
        let node = self.types.node(id);
        let mut parts: Vec<String> = kind_names(node.kinds).into_iter().map(String::from).collect();
        parts.extend(node.rules.iter().take(MAX_PARTS).map(|rule| self.describe_rule(rule, depth)));
        parts.extend((node.rules.len() > MAX_PARTS).then(|| OMITTED.to_owned()));
        parts.join(" | ")
    }

    fn describe_rule(&mut self, rule: &TypeRule, depth: usize) -> String {
        if rule.functor == FunctorId::CONS {
            let head = self.describe_to(rule.args[0], depth);
            let is_endless = self.types.content(rule.args[1]).recursion;
            let tail = self.describe_to(rule.args[1], depth + usize::from(!is_endless));
            return match tail.strip_prefix('[') {
                Some("]") => format!("[{head}]"),
                Some(rest) if self.types.rules(rule.args[1]).len() == 1 => {
                    format!("[{head},{rest}")
                }
                _ => format!("[{head}|{tail}]"),
            };
        }
        let name = self.functor_name(rule.functor);
        if rule.args.is_empty() || self.types.functor(rule.functor).is_closure() {
            return name;
        }
        let shown = rule.args.iter().take(MAX_PARTS).map(|&arg| self.describe_to(arg, depth));
        let mut args: Vec<String> = shown.collect();
        args.extend((rule.args.len() > MAX_PARTS).then(|| OMITTED.to_owned()));
        format!("{name}({})", args.join(","))
    }
}
