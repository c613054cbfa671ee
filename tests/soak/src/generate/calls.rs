//! The ways to write a call other than as a plain goal: through `call/N`, qualified, computed at
//! run time, and inside control constructs and meta-predicates.

use super::{Generator, application, conjunction};
use crate::program::{Clause, words};

/// Goals that run the goal `$G`. `$T` holds the variables whose bindings the clause goes on to use.
const WRAPPERS: [&str; 44] = [
    "call($G)",
    "call(call, $G)",
    "call(call(call), $G)",
    "once($G)",
    "call(once, $G)",
    "($G, true)",
    "(otherwise, $G)",
    "(false ; $G)",
    "($G -> true)",
    "($G -> true ; true)",
    "(fail -> true ; $G)",
    "call((true, $G, !))",
    "call(',', true, $G)",
    "call(;, fail, $G)",
    "if($G, true, fail)",
    "\\+ \\+ $G",
    "(call(\\+, $G) ; true)",
    "forall($G, true)",
    "forall(true, $G)",
    "catch($G, local, true)",
    "catch(throw(local), local, $G)",
    "intercept($G, local, true)",
    "intercept(send_signal(local), local, $G)",
    "findall($T, $G, [$T|_])",
    "findall($T, $G, [$T|_], [])",
    "call(findall($T), $G, [$T|_])",
    "findnsols(2, $T, $G, [$T|_])",
    "(findnsols(3, $T, $G, $A), $A = [$T|_])",
    "(findnsols(1, $T, $G, $A, []), $A = [$T])",
    "aggregates:findnsols(2, $T, $G, [$T|_])",
    "bagof($T, $G, [$T|_])",
    "bagof(x, $T^$G, _)",
    "setof(x, $G, _)",
    "(setof($T, $A^$G, $B), $B = [$T|_])",
    "call($A^$G)",
    "maplist(call, [$G])",
    "filter(call, [$G], [_])",
    "foldl(catch, [$G], local, true)",
    "(once_port_reify($G, $A), port_call($A))",
    "(call_det($G, $A), write($A))",
    "phrase({$G}, [])",
    "phrase(([x], {$G}), [x], _)",
    "($M:$G)",
    "call($M:call, $G)",
];

/// Goals that bind `$Y` to the goal, closure or grammar body `$X`.
const COMPUTATIONS: [&str; 10] = [
    "$Y = $X",
    "$Y = $X",
    "$Y = $X",
    "$Y = $X",
    "$Y = $X",
    "w($Y) = w($X)",
    "@@same($X, $Y)",
    "($Y = $X ; $Y = fail)",
    "(@@off -> $Y = true ; $Y = $X)",
    "$Y = $M:$A, $A = $X",
];

/// Goals that bind `$Y` to `$X` in ways that the analysis need not follow.
const OPAQUE_COMPUTATIONS: [&str; 3] =
    ["disguise($X, $Y)", "arg(1, w($X), $Y)", "w($X) =.. [_, $Y]"];

/// How a meta-predicate declares its argument, how a caller passes the goal `$G`, and the parameter
/// and body of its clause.
const RUNNERS: [(&str, &str, &str, &str); 9] = [
    ("goal", "$G", "G", "call(G)"),
    ("goal", "$G", "G", "G"),
    ("goal", "$G", "G", "C = once(G), call(C)"),
    ("0", "$G", "G", "catch(G, local, true)"),
    (":", "$G", "G", "call(G)"),
    ("^", "_^$G", "G", "bagof(x, G, _)"),
    ("//", "{$G}", "G", "phrase(G, [])"),
    ("pred(1)", "catch($G, local)", "G", "call(G, true)"),
    ("list(goal)", "[true, $G]", "[F, G]", "call(F), call(G)"),
];

impl Generator {
    /// A call, written indirectly as often as the module's style says.
    pub(super) fn call(&mut self, name: &str, args: &[String]) -> String {
        match self.random.chance(self.module.indirect_call_percent) {
            true => self.indirect_call(name, args),
            false => application(name, args),
        }
    }

    pub(super) fn indirect_call(&mut self, name: &str, args: &[String]) -> String {
        let mut before = Vec::new();
        let goal = self.split_call(name, args, &mut before);
        self.wrap(goal, before)
    }

    /// A goal that calls `name`, perhaps as a closure to which the last arguments are added.
    /// The goals that have to run first go into `before`.
    fn split_call(&mut self, name: &str, args: &[String], before: &mut Vec<String>) -> String {
        if self.random.chance(35) {
            return application(name, args);
        }
        if self.module.has_opaque_goals && self.random.chance(20) {
            let goal = self.fresh();
            before.push(format!("{goal} =.. [{name}|[{}]]", args.join(", ")));
            return format!("call({goal})");
        }
        let (given, added) = args.split_at(self.random.within(0..=args.len()));
        let mut closure = application(name, given);
        if self.random.chance(12) {
            closure = format!("{}:({closure})", self.qualifier());
        }
        if self.random.chance(30) {
            closure = self.compute(&closure, before);
        }
        let lists: Vec<String> = added.iter().map(|arg| format!("[{arg}]")).collect();
        let apply = |name, args: &[String]| {
            application(name, &[std::slice::from_ref(&closure), args].concat())
        };
        match (self.random.below(10), added) {
            (0 | 1, _) if (1..=5).contains(&added.len()) => apply("maplist", &lists),
            (2 | 3, [_, _]) => apply("phrase", added),
            (2 | 3, [_, start, end]) => {
                let name = self.random.pick(&["foldl", "foldr"]);
                apply(name, &[lists[0].clone(), start.clone(), end.clone()])
            }
            (2, [_]) => apply("filter", &[lists[0].clone(), "_".to_owned()]),
            (4, [first, rest @ ..]) => {
                application("call", &[&[format!("call({closure}, {first})")], rest].concat())
            }
            _ => apply("call", added),
        }
    }

    /// Nests a goal in up to three wrappers, and has some of the nested goals computed.
    /// `before` holds the goals that have to run first.
    pub(super) fn wrap(&mut self, mut goal: String, mut before: Vec<String>) -> String {
        let mut variables: Vec<&str> = words(&goal).filter(|word| word.starts_with('V')).collect();
        variables.sort_unstable();
        variables.dedup();
        let variables = format!("[{}]", variables.join(", "));
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 1, 2, 2, 3]) {
            if self.random.chance(40) {
                goal = self.compute(&goal, &mut before);
            }
            goal = if self.random.chance(18) {
                self.call_of_runner(&goal)
            } else {
                let (wrapper, module) = (self.random.pick(&WRAPPERS), self.qualifier());
                self.expand(
                    wrapper,
                    &[('G', &format!("({goal})")), ('T', &variables), ('M', module)],
                )
            };
        }
        if self.random.chance(35) {
            goal = format!("call({})", self.compute(&goal, &mut before));
        }
        before.push(goal);
        conjunction(&before)
    }

    /// A variable that holds `term` once the goal that this adds to `before` has run.
    pub(super) fn compute(&mut self, term: &str, before: &mut Vec<String>) -> String {
        let (variable, module) = (self.fresh(), self.qualifier());
        let is_opaque = self.module.has_opaque_goals && self.random.chance(40);
        let template =
            self.random.pick(if is_opaque { &OPAQUE_COMPUTATIONS[..] } else { &COMPUTATIONS });
        let terms = [('X', &*format!("({term})")), ('Y', &variable), ('M', module)];
        before.push(self.expand(template, &terms));
        variable
    }

    /// The name by which the module qualifies its own goals.
    fn qualifier(&self) -> &'static str {
        if self.module.layout.is_plain { "user" } else { self.module.name }
    }

    /// Defines a meta-predicate that runs a goal, and gives a call to it. The meta-predicate is
    /// the module's own or imported, and static, dynamic or multifile.
    fn call_of_runner(&mut self, goal: &str) -> String {
        let is_imported = self.random.chance(55);
        let name = if is_imported { self.new_support_name("run") } else { self.new_name("run") };
        let (specifier, argument, parameter, body) = self.random.pick(&RUNNERS);
        let storage = self.random.pick(&[None, Some("dynamic"), Some("multifile")]);
        let mut directives: Vec<String> =
            storage.iter().map(|storage| format!("{storage} {name}/1")).collect();
        if is_imported || self.random.chance(80) {
            directives.push(format!("meta_predicate {name}({specifier})"));
        }
        let clauses = vec![Clause::new(format!("{name}({parameter})"), [body.to_owned()])];
        if is_imported {
            if storage == Some("multifile") && self.random.chance(30) {
                self.define(directives.clone(), Vec::new());
            }
            directives.push(format!("export({name}/1)"));
            self.define_in_support(directives, clauses);
        } else {
            self.define(directives, clauses);
        }
        format!("{name}({})", argument.replace("$G", &format!("({goal})")))
    }
}
