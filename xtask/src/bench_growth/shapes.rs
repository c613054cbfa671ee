//! Programs that grow in one direction each. The benchmark times them, and `tests/growth.rs` counts
//! the memory that they take to check and run.

/// A family of programs. In each, `p(3, Y)` gives `Y = 3`.
pub struct Shape {
    pub name: &'static str,
    /// The assertion on `p/2`.
    assertion: &'static str,
    /// The clauses are the opening, the repeated part, the middle, the closing part as often as the
    /// repeated one, and the end. In the repeated part `#` counts from 0, and `@` is one more. In the
    /// middle `#` is the size.
    parts: [&'static str; 5],
}

const TYPED: &str = ":- pred p(X, Y) : int(X) => int(Y).";
const DET: &str = ":- pred p(X, Y) : int(X) => int(Y) + semidet.";

const fn clauses(name: &'static str, assertion: &'static str, clause: &'static str) -> Shape {
    Shape { name, assertion, parts: ["", clause, "", "", ""] }
}

const fn body(name: &'static str, repeated: &'static str, last: &'static str) -> Shape {
    Shape { name, assertion: TYPED, parts: ["p(X, Y) :- ( ", repeated, last, "", " ), q(Y).\n"] }
}

const fn nest(name: &'static str, open: &'static str, close: &'static str) -> Shape {
    Shape { name, assertion: TYPED, parts: ["p(X, Y) :- ", open, "X > 0", close, ", Y = X.\n"] }
}

pub const SHAPES: &[Shape] = &[
    clauses("facts", DET, "p(#, #).\n"),
    Shape {
        name: "facts with compound terms",
        assertion: TYPED,
        parts: ["p(X, X) :- row(X, _).\n", "row(#, f(a#, _)).\n", "", "", ""],
    },
    clauses("rules", TYPED, "p(#, Y) :- same(#, Y).\n"),
    clauses("clauses with a test and a cut", DET, "p(X, Y) :- X < @, !, Y = #.\n"),
    clauses("clauses with a key and a cut", DET, "p(#, Y) :- !, Y = #.\n"),
    clauses("clauses with a call and a cut", TYPED, "p(X, Y) :- same(X, #), !, Y = #.\n"),
    clauses("clauses with guards", DET, "p(X, Y) :- X >= #, X < @, Y = #.\n"),
    Shape {
        name: "clauses over a large type",
        assertion: ":- pred p(X, Y) : key(X) => int(Y) + semidet.\n:- regtype key/1.",
        parts: ["", "key(a#).\np(a#, Y) :- !, Y = #.\n", "key(3).\np(3, 3).\n", "", ""],
    },
    body("else-if chain of tests", "X =:= # -> Y = # ; ", "Y = 0"),
    body("else-if chain of calls", "same(X, Z#), Z# = # -> same(Z#, Y) ; ", "Y = 0"),
    body("disjunction", "same(X, Z#), Z# = #, same(Z#, Y) ; ", "Y = 0"),
    Shape {
        name: "long body of calls",
        assertion: TYPED,
        parts: ["p(Z0, Y) :- ", "same(Z#, Z@), ", "Y = Z#", "", ".\n"],
    },
    body("long body of if-then-elses", "( X > # -> Z# = 1 ; Z# = 2 ), q(Z#), ", "Y = X"),
    nest("nested then branches", "( X > -@ -> ", " ; q(X) )"),
    nest("nested conditions", "( ", " -> q(X) ; q(0) )"),
    nest("nested disjunctions", "( q(X), ", " ; q(0) )"),
    nest("nested negations", "\\+ \\+ ", ""),
    nest("nested `catch/3`", "catch(", ", ball, true)"),
    nest("nested `findall/3`", "findall(Z#, ( Z# = 1, ", " ), _)"),
    nest("nested `forall/2`", "forall(q(X), ", ")"),
    nest("nested `once/1`", "once(", ")"),
    nest("nested `call/1`", "call(", ")"),
    nest("nested meta-arguments", "twice(( q(X), ", " ), true)"),
    Shape {
        name: "alternatives of a grammar rule",
        assertion: TYPED,
        parts: [
            "p(X, X) :- word(_, [k3], []).\nword(T) --> ",
            "[k#], { T = t# } | ",
            "[].\n",
            "",
            "",
        ],
    },
    Shape {
        name: "mutually recursive grammar rules",
        assertion: TYPED,
        parts: [
            "p(X, X) :- n0(_, [k0, e, e], []).\n",
            "n#(t#(A, B)) --> [k#], n@(A), n0(B).\nn#(l#) --> [e].\n",
            "n#(T) --> n0(T).\n",
            "",
            "",
        ],
    },
];

impl Shape {
    /// The module `shape`, which exports `p/2` and `main/0`. `main` prints `3`.
    pub fn module(&self, size: usize) -> String {
        let header = ":- module(shape, [main/0, p/2], [assertions, regtypes, nativeprops, dcg]).";
        format!("{header}\n{}\n{}", self.assertion, self.plain_file(size))
    }

    /// The same clauses as in [`Shape::module`], for a system that has no assertions.
    pub fn plain_file(&self, size: usize) -> String {
        let [opening, repeated, middle, closing, end] = self.parts;
        let numbered = |text: &str, number: usize| {
            text.replace('#', &number.to_string()).replace('@', &(number + 1).to_string())
        };
        let repeated: String = (0..size).map(|number| numbered(repeated, number)).collect();
        let (middle, closing) = (numbered(middle, size), closing.repeat(size));
        format!(
            ":- discontiguous(p/2).\n:- meta_predicate(twice(0, 0)).\n\
             main :- p(3, Y), write(Y), nl.\nq(_).\nsame(X, X).\ntwice(A, B) :- call(A), call(B).\n\
             {opening}{repeated}{middle}{closing}{end}"
        )
    }
}
