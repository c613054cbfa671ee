//! The kinds of predicate, the ways to write a call, and the frames to call from.

/// A goal that leads to `store(oops)`, with what its module needs for that.
pub struct Target {
    name: &'static str,
    args: &'static [&'static str],
    pub declarations: &'static str,
}

const STORE: &str = "store(oops)";

const fn target(
    name: &'static str,
    args: &'static [&'static str],
    declarations: &'static str,
) -> Target {
    Target { name, args, declarations }
}

pub const TARGETS: &[Target] = &[
    // The module's own predicates.
    target("store", &["oops"], ""),
    target("store", &["oops"], ":- hide store/1."),
    target("own_run", &[STORE], ""),
    target("changing", &["oops"], ":- dynamic changing/1.\nchanging(X) :- store(X)."),
    target(
        "changing",
        &[STORE],
        ":- dynamic changing/1.\n:- meta_predicate changing(goal).\nchanging(G) :- call(G).",
    ),
    target(
        "hookN",
        &[STORE],
        ":- multifile hookN/1.\n:- meta_predicate hookN(goal).\nhookN(G) :- call(G).",
    ),
    // Those that take the name of a built-in or of a library's predicate.
    target("false", &[], "false :- store(oops)."),
    target("otherwise", &[], "otherwise :- store(oops)."),
    target("last", &["oops", "x"], ":- redefining(last/2).\nlast(X, _) :- store(X)."),
    // Imports.
    target("lib_run", &[STORE], ""),
    target("lib_run_all", &["[store(oops)]"], ""),
    target("lib_shared", &[STORE], ""),
    target("lib_changing", &[STORE], ""),
    target("lib_tagged", &[STORE], ""),
    target("lib_wide", &["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", STORE], ""),
    target("far_run", &[STORE], ""),
    // Forms, built-ins and the standard library.
    target("call", &["store", "oops"], ""),
    target("once", &[STORE], ""),
    target("forall", &["true", STORE], ""),
    target("catch", &[STORE, "none", "true"], ""),
    target("findall", &["x", STORE, "_"], ""),
    target("','", &["true", STORE], ""),
    target("if", &["true", STORE, "fail"], ""),
    target("intercept", &[STORE, "none", "true"], ""),
    target("maplist", &["store", "[oops]"], ""),
    target("phrase", &["{store(oops)}", "[]"], "{_}.\n'{}'(_, _, _)."),
];

/// Each is a goal, or `PREPARATION => GOAL`. `WHOLE` is the target's goal, `NAME` and `ARGS` its parts,
/// and `PARTIAL` the goal without its `LAST` argument.
pub const WAYS: &[&str] = &[
    "WHOLE",
    "SELF:WHOLE",
    "call(WHOLE)",
    "call(NAME, ARGS)",
    "call(PARTIAL, LAST)",
    "own_apply(PARTIAL, LAST)",
    "lib_apply(PARTIAL, LAST)",
    "maplist(PARTIAL, [LAST])",
    "G = WHOLE => G",
    "G = SELF:WHOLE => G",
    "G = call(NAME, ARGS) => G",
    "G = NAME => call(G, ARGS)",
    "G = PARTIAL => maplist(G, [LAST])",
    "G = (true, WHOLE) => G",
    "G = SELF:(fail ; true -> WHOLE) => G",
    "G = (\\+ \\+ WHOLE) => G",
    "G =.. [NAME, ARGS] => G",
    "assertz(kept(WHOLE)), kept(G) => G",
    "closure(WHOLE, G) => G",
];

/// Each runs `GOAL` once, or binds `Handed` to a closure for the main module to call.
pub const FRAMES: &[&str] = &[
    "once(GOAL)",
    "own_run(GOAL)",
    "lib_run(GOAL)",
    "in_plain_file(GOAL)",
    "F = GOAL, findnsols(1, x, F, _)",
    "F = GOAL, bagof(x, F, _)",
    "F = GOAL, maplist(call, [F])",
    "F = GOAL, lib_shared(F)",
    "assertz((rule :- GOAL)), rule",
    "F = GOAL, closure(F, Handed)",
];

pub const SUPPORT: &[(&str, &str)] = &[
    (
        "runner.pl",
        "\
:- module(runner, [lib_run/1, lib_apply/2, lib_run_all/1, lib_shared/1, lib_changing/1,
    lib_tagged/1, lib_wide/11]).
:- multifile lib_shared/1.
:- dynamic lib_changing/1.
:- meta_predicate lib_run(goal), lib_apply(pred(1), ?), lib_run_all(list(goal)), lib_shared(goal),
    lib_changing(goal), lib_tagged(addmodule(goal)), lib_wide(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, goal).
lib_run(G) :- call(G).
lib_apply(G, X) :- call(G, X).
lib_run_all([]).
lib_run_all([G|Gs]) :- call(G), lib_run_all(Gs).
lib_shared(G) :- call(G).
lib_changing(G) :- call(G).
lib_tagged(G, _) :- call(G).
lib_wide(_, _, _, _, _, _, _, _, _, _, G) :- call(G).
store(_) :- write(decoy).
",
    ),
    ("again.pl", ":- module(again, []).\n:- reexport(far).\n"),
    (
        "far.pl",
        ":- module(far, [far_run/1]).\n:- meta_predicate far_run(goal).\nfar_run(G) :- call(G).\n",
    ),
    ("plain.pl", ":- meta_predicate in_plain_file(goal).\nin_plain_file(G) :- call(G).\n"),
];

impl Target {
    /// A way with this target in it. `None` if the way needs an argument, and the target has none.
    pub fn fill(&self, way: &str) -> Option<String> {
        let applied = |args: &[&str]| match args {
            [] => self.name.to_owned(),
            _ => format!("{}({})", self.name, args.join(", ")),
        };
        let way = way.replace("WHOLE", &applied(self.args));
        let Some((last, first)) = self.args.split_last() else {
            return (!way.contains("ARGS") && !way.contains("LAST")).then_some(way);
        };
        let way = way.replace("PARTIAL", &applied(first)).replace("LAST", last);
        Some(way.replace("NAME", self.name).replace("ARGS", &self.args.join(", ")))
    }
}
