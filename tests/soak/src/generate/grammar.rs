//! Grammar rules over lists of a library's values, and `phrase/2,3` of written and computed bodies.

use super::predicates::{Param, Signature};
use super::types::Type;
use super::{Generator, conjunction};
use crate::program::{Clause, Neck};

impl Generator {
    /// A nonterminal with one argument. Other clauses call it as any predicate with three.
    pub(super) fn define_nonterminal(&mut self, exported: bool) {
        let item = self.random.pick(&self.module.usable_types);
        let list = Type::List(item.clone().into());
        let mut signature = Signature {
            name: self.new_name("n"),
            module: self.module.name,
            params: vec![Param::Out(item.clone()), Param::In(list.clone()), Param::Out(list)],
            exported,
            level: 1,
        };
        let count = self.random.pick(&[1, 2, 2, 3]);
        let rules = (0..count).map(|index| {
            let mut body = Vec::new();
            let Clause { head, goals, .. } = self.clause(|this| {
                (this.scope.calls_left, this.scope.may_leak) = (1, true);
                // The last rule needs no input, so that most calls succeed.
                let length = if index + 1 == count { 0 } else { this.random.within(1..=2) };
                body.extend((0..length).map(|_| this.grammar_body(&item, 1)));
                let mut head = format!("{}({})", signature.name, this.value(&item, 1));
                if this.random.chance(25) {
                    head += &format!(", [{}]", this.terminal(&item));
                }
                signature.level = signature.level.max(this.scope.level + 1);
                head
            });
            body.extend(goals.iter().map(|goal| format!("{{{goal}}}")));
            Clause { head, neck: Neck::Grammar, goals: body }
        });
        let rules = rules.collect();
        let mut directives = self.assertions(&signature);
        directives.extend(exported.then(|| format!("export({}/3)", signature.name)));
        self.define(directives, rules);
        self.module.nonterminals.push(signature.clone());
        self.signatures.push(signature);
    }

    /// Runs a grammar body, to parse a list or to make one, and lets the list out.
    pub(super) fn call_phrase(&mut self, unconstrained: &str) {
        let item = self.random.pick(&self.module.usable_types);
        let list = Type::List(item.clone().into());
        let mut body = self.grammar_body(&item, 2);
        let mut goals = Vec::new();
        if self.random.chance(50) {
            body = self.compute(&body, &mut goals);
        }
        let input = self.random.chance(35).then(|| self.value(&list, 1));
        let result = self.fresh_of(&list);
        let args: Vec<String> =
            [Some(body), input, Some(result.clone())].into_iter().flatten().collect();
        goals.push(self.call("phrase", &args));
        self.scope.goals.push(conjunction(&goals));
        self.go_on_after_call(&result, unconstrained);
    }

    /// A grammar body whose terminals are meant to be of the type `item`. The goals that compute
    /// its terms go into the clause.
    fn grammar_body(&mut self, item: &Type, depth: usize) -> String {
        match self.random.below(if depth == 0 { 9 } else { 16 }) {
            0 | 1 => format!("[{}]", self.fresh_of(item)),
            2 => format!("[{}]", self.terminal(item)),
            3 => self.random.pick(&["[]", "!", "\"1\"", "{true}", "{!}"]).to_owned(),
            4 => format!("{{{}}}", self.branch(|this| this.statements(2))),
            5..9 => {
                let (name, result) = (self.nonterminal_to_call(item), self.fresh_of(item));
                let form = self.random.pick(&["$N($X)", "$N($X)", "call($N, $X)", "call($N($X))"]);
                self.expand(form, &[('N', &name), ('X', &result)])
            }
            9 | 10 => {
                let (body, mut before) = (self.grammar_body(item, depth - 1), Vec::new());
                let variable = self.compute(&body, &mut before);
                let call = self.random.pick(&["$B", "phrase($B)"]).replace("$B", &variable);
                format!("({{{}}}, {call})", conjunction(&before))
            }
            _ => {
                const FORMS: [&str; 6] = [
                    "($A, $B)",
                    "($A, $B)",
                    "($A ; $B)",
                    "($A | $B)",
                    "($A -> $B ; [])",
                    "(\\+ $A ; $B)",
                ];
                let [first, second] = [(); 2].map(|()| self.grammar_body(item, depth - 1));
                let form = self.random.pick(&FORMS);
                self.expand(form, &[('A', &first), ('B', &second)])
            }
        }
    }

    /// The name of an earlier nonterminal, or of a new private one that has a single rule.
    fn nonterminal_to_call(&mut self, item: &Type) -> String {
        let earlier = self.module.nonterminals.iter().filter(|one| one.is_callable());
        if let Some(earlier) = self.random.pick_any(earlier).filter(|_| self.random.chance(60)) {
            self.scope.level = self.scope.level.max(earlier.level);
            return earlier.name.clone();
        }
        let name = self.new_name("n");
        let mut body = Vec::new();
        let Clause { head, goals, .. } = self.clause(|this| {
            let term = this.terminal(item);
            let (argument, terminals) =
                this.random.pick(&[(&*term, ""), ("_", &*term), ("X", "X"), (&*term, &*term)]);
            body.push(format!("[{terminals}]"));
            format!("{name}({argument})")
        });
        body.extend(goals.iter().map(|goal| format!("{{{goal}}}")));
        let assertion = match self.random.below(4) {
            0 => Some(format!(
                "calls {name}(_, S, _) : {}",
                self.random.pick(&["var(S)", "list(S)"])
            )),
            1 => Some(format!("success {name}(X, _, _) => {}", self.literal(item, "X"))),
            _ => None,
        };
        let rule = Clause { head, neck: Neck::Grammar, goals: body };
        self.define(assertion.into_iter().collect(), vec![rule]);
        name
    }

    fn terminal(&mut self, item: &Type) -> String {
        if self.random.chance(30) { self.ill_formed(item) } else { self.value(item, 0) }
    }
}
