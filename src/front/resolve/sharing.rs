//! The sharing properties `ivar/1` and `mshare/1`, which depend on all the arguments of a head,
//! even those that they do not name.

use super::heads::AssertionHead;
use super::resolver::Resolver;
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, AstKind};
use crate::front::parse::terms::{as_list, as_var, binary, build, conjunction, key_of, list, view};

impl Resolver<'_> {
    /// The goal that tests `ivar/1` or `mshare/1` against all the head's arguments. Returns `None`
    /// for any other property.
    pub fn sharing_goal(&mut self, property: &Ast, head: &AssertionHead) -> Option<Ast> {
        let is_standard = |key| self.scope.lookup(key).is_some_and(|it| it.is_standard());
        let (name @ ("ivar" | "mshare"), [subject]) = view(property)? else { return None };
        if !head.other_vars_are_local || !is_standard(key_of(property)?) {
            return None;
        }
        let span = property.span;
        let list_of = |items| list(items, build("[]", Vec::new(), span), span);
        let position = |term: &Ast| {
            head.args.iter().position(|arg| as_var(arg).is_some() && as_var(arg) == as_var(term))
        };
        if name == "ivar" {
            let mut others = head.args.clone();
            others.remove(position(subject)?);
            let apart = build("indep", vec![subject.clone(), list_of(others)], span);
            let both = conjunction(vec![property.clone(), apart], span);
            return is_standard(PredKey::new("indep", 2)).then_some(both);
        }
        // With their positions, two arguments that are the same term are still told apart.
        let numbered = |arg: &Ast| {
            let number = Ast { kind: AstKind::Int(position(arg)?.into()), span };
            Some(binary("-", number, arg.clone()))
        };
        let all_numbered =
            |args: &[Ast]| args.iter().map(numbered).collect::<Option<_>>().map(list_of);
        let sets = as_list(subject)?.iter().map(|set| all_numbered(as_list(set)?));
        let args = vec![all_numbered(&head.args)?, list_of(sets.collect::<Option<_>>()?)];
        is_standard(PredKey::new("mshare", 2)).then(|| build("mshare", args, span))
    }
}
