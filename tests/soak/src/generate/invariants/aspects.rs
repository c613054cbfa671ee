//! The parts of which recursive properties are made. The texts are templates of
//! [`Structure::expand`](super::structure::Structure::expand).

/// Some arguments of a recursive property, with the goals that use them. No two aspects share a
/// variable, so a property can have any of them together.
pub(super) struct Aspect {
    /// The arguments of the first call. `In` is the client's key, and `#OUT` an output.
    pub start: &'static str,
    /// The arguments in the heads for a leaf and for a node.
    pub leaf: &'static str,
    pub node: &'static str,
    /// The arguments of the calls on the children.
    pub left: &'static str,
    pub right: &'static str,
    /// The goals before and after those calls.
    pub before: &'static str,
    pub after: &'static str,
    /// The goals that stand in for the call on the left child, in a shape that has none.
    pub without_left: &'static str,
}

const fn down(start: &'static str, arguments: [&'static str; 4], before: &'static str) -> Aspect {
    let [leaf, node, left, right] = arguments;
    Aspect { start, leaf, node, left, right, before, after: "", without_left: "" }
}

const fn up(
    arguments: [&'static str; 4],
    after: &'static str,
    without_left: &'static str,
) -> Aspect {
    Aspect { after, without_left, ..down("#OUT", arguments, "") }
}

/// The first argument of the aspect that passes a closure down.
pub(super) const CLOSURE: &str = "G";

pub(super) const INPUTS: [Aspect; 10] = [
    down("In, #TOP", ["_, _", "Lo, Hi", "Lo, K", "K, Hi"], "Lo #< K, K #< Hi"),
    down(
        "w(In), none",
        ["_, _", "Lw, Hw", "Lw, w(K)", "w(K), Hw"],
        "a_above(Lw, K), a_under(Hw, K)",
    ),
    down(
        "In, _",
        ["_, _", "Lv, Hv", "Lv, K", "K, Hv"],
        "(var(Lv) -> true ; Lv #< K), (var(Hv) -> true ; K #< Hv)",
    ),
    down("In-_", ["_", "Lp-Hp", "Lp-K", "K-Hp"], "Lp #< K, \\+ (nonvar(Hp), Hp #< K)"),
    down("0", ["_", "D", "D1", "D1"], "D1 is D + 1, D1 =< #SIZE"),
    down("0.5", ["_", "Df", "Df1", "Df1"], "Df1 is Df + 1, (K == #SPECIAL -> Df < #DEPTH ; true)"),
    down("In", ["_", "P", "P", "P"], "K \\== P"),
    down("a_differs(In)", ["_", CLOSURE, CLOSURE, CLOSURE], "call(G, K)"),
    down("[In]", ["_", "Path", "[K|Path]", "[K|Path]"], "Path = [Last|_], Last \\== K"),
    down("In", ["_", "Other", "R", "Other"], "Other \\== K, Other \\== junk"),
];

pub(super) const OUTPUTS: [Aspect; 13] = [
    up(["0", "Z", "ZL", "ZR"], "Z is ZL + ZR + 1", "ZL = 0"),
    up(["0", "S", "SL", "SR"], "S =:= SL + SR + 1", "SL = 0"),
    up(["0.5", "F", "FL", "FR"], "F is FL / 2 + FR + 1", "FL = 0"),
    up(["1", "B", "BL", "BR"], "B is BL + BR + 100000000000000000000", "BL = 0"),
    up(["z", "w(H)", "_", "H"], "", ""),
    up(["one", "Y", "Y", "Y"], "", ""),
    up(
        ["none", "Min-Max", "PL", "PR"],
        "(PL = Min-Under -> Under #< K ; Min = K), (PR = Over-Max -> K #< Over ; Max = K)",
        "PL = none",
    ),
    up(["none", "W", "_", "WR"], "(WR == none -> W = V ; W = WR)", ""),
    up(["f(_)", "g(N, _)", "_", "NR"], "arg(1, NR, N)", ""),
    up(["#LEAF", "R", "_", "_"], "", ""),
    up(["_", "U", "UL", "UR"], "(K == #SPECIAL -> U = V ; nonvar(UL) -> U = UL ; U = UR)", ""),
    Aspect { start: "[], #OUT", ..up(["A, A", "A0, A2", "A0, A1", "[K|A1], A2"], "", "A1 = A0") },
    Aspect {
        start: "0, #OUT",
        before: "C1 is C0 + 1",
        ..up(["C, C", "C0, C3", "C1, C2", "C2, C3"], "", "C2 = C1")
    },
];

/// Pure tests of a node's parts. Many tell an unbound part from a bound one. None orders two
/// variables, since that goes by their addresses.
pub(super) const TESTS: [&str; 24] = [
    "V \\== junk",
    "V \\== f(junk)",
    "K \\= junk",
    "\\+ V == junk",
    "\\+ \\+ V \\== junk",
    "(var(V) -> true ; V \\= f(junk))",
    "(var(K) -> true ; K \\== junk)",
    "(var(V) ; nonvar(V), V \\== junk)",
    "nonvar(K)",
    "nonvar(R)",
    "ground(K)",
    "V @< h(a, a, a)",
    "K @> 0.5",
    "V \\== R",
    "compare(Order, V, junk), Order \\== (=)",
    "(compound(V) -> arg(1, V, Arg), Arg \\== junk ; true)",
    "(nonvar(V) -> functor(V, Name, _), Name \\== junk ; true)",
    "(nonvar(V), V = [_|_] -> once(length(V, Length)), Length =:= 2 ; true)",
    "(nonvar(V), V = [_|_] -> length(V, 2) ; true)",
    "term_variables(K-V, Holes), Holes \\= [_, _|_]",
    "copy_term(V, Copy), Copy \\== junk",
    "catch(S > 0, _, fail)",
    "findall(E, (member(E, [K, V]), E == junk), [])",
    "maplist(a_differs(junk), [K, V])",
];

/// Tests that pass only where the good values are ground, and only where they are not.
pub(super) const GROUND_TESTS: [&str; 3] = ["V \\= junk", "ground(V)", "\\+ V = f(junk)"];
pub(super) const OPEN_TESTS: [&str; 2] = ["\\+ ground(V)", "\\+ \\+ (V = junk ; V = f(junk))"];

/// Tests that read or change state, or print.
pub(super) const IMPURE_TESTS: [&str; 6] = [
    "\\+ a_banned(K)",
    "(K == #SPECIAL -> \\+ a_banned(_) ; true)",
    "(K == #SPECIAL -> findall(Ban, clause(a_banned(Ban), true), []) ; true)",
    "(K == #SPECIAL -> write(k) ; true)",
    "(K == #SPECIAL -> (retract(a_banned(_)) -> fail ; true) ; true)",
    "(K == #SPECIAL -> a_ask(Question), call(Question) ; true)",
];

/// Goals with a second answer at the special node alone. At every node, that would take
/// exponential time.
pub(super) const SECOND_ANSWERS: [&str; 3] = [
    "(true ; K == #SPECIAL)",
    "(true ; K == #SPECIAL, throw(ball(two)))",
    "(K == #SPECIAL -> (true ; write(two)) ; true)",
];
