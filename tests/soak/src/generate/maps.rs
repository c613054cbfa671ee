//! Programs that hunt guarded shallow checks: a library calls a closure while its output has a hole,
//! and the client smuggles the output variable to where its own code can look at it.

use super::Generator;
use crate::program::Module;

/// Recursive clauses of `a_over(T0, G, T)`, for a sequence `a_node(Value, Rest)`. `#` is the call of the
/// closure on `X` and `Y`.
const TRAVERSALS: [&str; 7] = [
    "a_over(a_node(X, R0), G, a_node(Y, R)) :- #, a_over(R0, G, R)",
    "a_over(a_node(X, R0), G, a_node(Y, R)) :- #, a_over(R0, G, R)",
    "a_over(a_node(X, R0), G, a_node(Y, R)) :- a_over(R0, G, R), #",
    "a_over(a_node(X, R0), G, T) :- #, T = a_node(Y, R), a_over(R0, G, R)",
    "a_over(a_node(X, R0), G, T) :- #, a_over(R0, G, R), T = a_node(Y, R)",
    "a_over(a_node(X, R0), G, T) :- (# -> T = a_node(Y, R) ; T = R), a_over(R0, G, R)",
    "a_over(a_node(X, R0), G, a_node(Y, R)) :- #, a_map(G, R0, R)",
];

/// Clauses of the export. In the last ones the library itself hands the output to the closure.
const EXPORTS: [&str; 10] = [
    "a_map(G, T0, T) :- a_over(T0, G, T)",
    "a_map(G, T0, T) :- a_over(T0, G, T)",
    "a_map(G, T0, T) :- a_over(T0, G, T)",
    "a_map(G, T0, T) :- a_over(T0, G, T)",
    "a_map(G, T0, T) :- T = T1, a_over(T0, G, T1)",
    "a_map(G, T0, T) :- a_over(T0, G, T1), T = T1",
    "a_map(G, T0, a_node(1, T)) :- a_over(T0, G, T)",
    "a_map(G, T0, T) :- a_over(a_node(f(T), T0), G, T)",
    "a_map(G, T0, T) :- call(G, T, _), a_over(T0, G, T)",
    "a_map(G, T0, T) :- a_over(T0, G, T), (true ; T = a_node(_, R), a_over(T0, G, R))",
];

/// Calls that keep the output `Out` from the client's code. `#MAP` is the predicate to call, and `In`
/// a good sequence.
const HONEST: [&str; 5] = [
    "#MAP(main_value, In, Out)",
    "#MAP(main_look(In), In, Out)",
    "#MAP(main_look(_), In, Out)",
    "#MAP(main_look(one), In, Mid), #MAP(main_look(Mid), Mid, Out)",
    "#MAP(main_value, In, Out), #MAP(main_look(Out), In, Out)",
];

/// Calls that let the client's code reach `Out` while it has a hole.
const SMUGGLING: [&str; 17] = [
    "#MAP(main_look(Out), In, Out)",
    "#MAP(main_look(f([a, Out])), In, Out)",
    "Alias = Out, #MAP(main_look(Alias), In, Out)",
    "disguise(Alias, Out), #MAP(main_look(Alias), In, Out)",
    "main_bury(#DEPTH, Out, Deep), #MAP(main_look(Deep), In, Out)",
    "a_push(Out, In, In1), a_push(1, In1, In2), #MAP(main_value, In2, Out)",
    "main_bury(#DEPTH, Out, Deep), a_push(Deep, In, In1), a_push(1, In1, In2), #MAP(main_value, In2, Out)",
    "a_push(f(Out), In, In1), main_pad(#DEPTH, In1, In2), #MAP(main_value, In2, Out)",
    "intercept(#MAP(main_signal, In, Out), p, main_see(Out))",
    "intercept(once((true, #MAP(main_signal, In, Out))), p, main_see(Out))",
    "intercept(intercept(#MAP(main_signal, In, Out), k, true), p, main_see(Out))",
    "catch(#MAP(main_throw(Out), In, Out), ball(Copy), main_see(Copy))",
    "a_push(H, In, Out), #MAP(main_look(Out), In, H)",
    "a_push(_, In, In1), #MAP(main_link(Out), In1, Out)",
    "#MAP(main_nested(In, Out), In, Out)",
    "#MAP(main_fill(Out), In, Out)",
    "(Alias = one ; Alias = Out), #MAP(main_look(Alias), In, Out)",
];

/// The client's closures and helpers. Each closure gives the value 1, which suits every type.
const CLIENT: [&[&str]; 11] = [
    &["main_look(Stash, _, 1) :- main_see(Stash)"],
    &["main_value(X, 1) :- main_see(X)"],
    &["main_signal(_, 1) :- send_signal(p)"],
    &["main_throw(Out, _, 1) :- (var(Out) -> true ; throw(ball(Out)))"],
    &["main_link(Out, X, 1) :- (var(X) -> X = Out ; true), main_see(Out)"],
    &["main_nested(In, Out, _, 1) :- a_map(main_look(Out), In, _)"],
    &["main_fill(Out, _, 1) :- \\+ \\+ (spoil(Out), main_see(Out))"],
    &["main_bury(0, X, X) :- !", "main_bury(N, X, w(Y)) :- M is N - 1, main_bury(M, X, Y)"],
    &[
        "main_pad(0, T, T) :- !",
        "main_pad(N, T0, T) :- a_push(1, T0, T1), M is N - 1, main_pad(M, T1, T)",
    ],
    &["main_pass(G, In, Out) :- a_map(G, In, Out)"],
    &["main_computed(G, In, Out) :- disguise(a_map(G, In, Out), Goal), call(Goal)"],
];

impl Generator {
    pub(super) fn map_program(&mut self) -> Vec<Module> {
        vec![self.map_library(), self.map_client()]
    }

    fn map_library(&mut self) -> Module {
        self.start_module("a", &[0], &[0]);
        self.hide("a_nil/0, a_node/2");
        let value = self.random.pick(&["term", "term", "term", "nonvar"]);
        let node = format!("a_seq(a_node(X, R)) :- {value}(X), a_seq(R)");
        self.define_text(&["regtype a_seq/1"], &["a_seq(a_nil)", &node]);
        self.define_text(&["export(a_new/1)", "pred a_new(T) => a_seq(T)"], &["a_new(a_nil)"]);
        let push = "pred a_push(_, T0, T) : a_seq(T0) => a_seq(T)";
        self.define_text(&["export(a_push/3)", push], &["a_push(X, T, a_node(X, T))"]);
        self.define_text(&["export(a_probe/1)", "pred a_probe(T) : a_seq(T)"], &["a_probe(_)"]);

        let assertion = self.random.pick(&[
            "pred a_map(_, T0, T) : a_seq(T0) => a_seq(T)",
            "pred a_map(_, T0, T) : a_seq(T0) => a_seq(T)",
            "pred a_map(_, T0, T) : (a_seq(T0), var(T)) => a_seq(T)",
            "pred a_map(_, T0, _) : a_seq(T0)",
        ]);
        let directives = ["export(a_map/3)", "meta_predicate a_map(pred(2), ?, ?)", assertion];
        let (export, traversal) = (self.random.pick(&EXPORTS), self.random.pick(&TRAVERSALS));
        // A traversal that returns to an export which adds a node would never end.
        let export = if traversal.contains("a_map") { EXPORTS[0] } else { export };
        self.define_text(&directives, &[export]);
        let call = self.random.pick(&[
            "call(G, X, Y)",
            "call(G, X, Y)",
            "once(call(G, X, Y))",
            "maplist(G, [X], [Y])",
        ]);
        let clauses = ["a_over(a_nil, _, a_nil)", &traversal.replace('#', call)];
        self.define_text(&["meta_predicate a_over(?, pred(2), ?)"], &clauses);
        self.finish_module()
    }

    fn map_client(&mut self) -> Module {
        self.start_module("main", &[0], &[0]);
        self.define_text(&["multifile probe/1"], &["probe(P) :- main_seal(a_probe, P)"]);
        for clauses in CLIENT {
            let name = clauses[0].split('(').next().unwrap_or_default();
            let meta = format!("meta_predicate {name}(pred(2), ?, ?)");
            self.define_text(&[if clauses[0].contains("(G, ") { &meta } else { "" }], clauses);
        }
        // The client looks at the term at once, or stores a copy for after the call.
        let look =
            self.random.pick(&["inspect(X)", "inspect(X)", "keep(X)", "asserta(main_kept(X))"]);
        let unwrap = "main_see(X) :- nonvar(X), X = w(Y), !, main_see(Y)";
        let see = format!("main_see(X) :- ((var(X) ; X == 1) -> true ; {look})");
        self.define_text(&[], &[unwrap, &see]);
        self.define_text(&["dynamic main_kept/1"], &[""; 0]);

        // One smuggled output may turn checks deep for good, so the first one matters most.
        let mut calls =
            Vec::from_iter((0..self.random.below(3)).map(|_| self.random.pick(&HONEST)));
        calls.extend((0..self.random.within(1..=2)).map(|_| self.random.pick(&SMUGGLING)));
        calls.push(self.random.pick(&HONEST));
        let scenarios = Vec::from_iter(calls.into_iter().map(|call| {
            let name = self.new_name("s");
            let map = self.random.pick(&["a_map", "a_map", "a_map", "main_pass", "main_computed"]);
            let depth = self.random.pick(&["1", "10", "70", "300"]);
            let call = call.replace("#MAP", map).replace("#DEPTH", depth);
            let length = self.random.within(2..=4);
            // An output in the head is not known to be a new variable.
            let (head, goal) = match self.random.chance(25) {
                true => (format!("{name}(Out)"), format!("{name}(_)")),
                false => (name.clone(), name),
            };
            let clause = format!(
                "{head} :- a_new(Empty), main_pad({length}, Empty, In), {call}, a_probe(Out), \
                 (retract(main_kept(Kept)), inspect(Kept), fail ; true)"
            );
            self.define_text(&[], &[clause]);
            goal
        }));
        self.finish_client(&scenarios)
    }
}
