//! The slips that can be reported. Each is a warning, since the code is legal and may be meant.

use crate::base::diagnostics::{Rule, Severity};

pub static RULES: &[&Rule] = &[
    &MISSPELT_CONSTRUCTOR,
    &CONSTRUCTOR_ARITY,
    &UNEVALUATED_EXPRESSION,
    &SWAPPED_ARGUMENTS,
    &LIST_FOR_ELEMENT,
    &BRANCH_SINGLETON,
    &UNBOUND_COMPARISON,
    &DUPLICATE_CLAUSE,
    &FORMAT_MISMATCH,
    &FAILING_CALL,
];

pub static MISSPELT_CONSTRUCTOR: Rule = Rule {
    code: "misspelt-constructor",
    severity: Severity::Warning,
    summary: "A functor or atom meets no other of its name, and a near name is in use",
    explanation: "The module builds this term and never matches it, or matches it and never builds \
        it, and its name is one slip of the fingers away from a name that is used in such places. \
        Correct the name. If both names are meant, list them in a `regtype`.",
    example: "\
:- module(example, [area/2, unit/1], []).

area(circle(R), A) :- A is pi * R * R.
area(square(S), A) :- A is S * S.

unit(A) :- Shape = cricle(1), ( area(Shape, A) -> true ; A = 0 ).
",
};

pub static CONSTRUCTOR_ARITY: Rule = Rule {
    code: "constructor-arity",
    severity: Severity::Warning,
    summary: "A term has more or fewer arguments than the others of its name",
    explanation: "Terms of one name and different arities never unify. The module builds this one \
        and never matches it, or matches it and never builds it. Add or remove the argument. If \
        both arities are meant, list them in a `regtype`.",
    example: "\
:- module(example, [insert/3], []).

insert(K, nil, node(nil, K, nil)).
insert(K, node(L, X, R), node(L1, X, R)) :- K < X, insert(K, L, L1).
insert(K, node(L, X, R), node(L, X, R1, R)) :- K >= X, insert(K, R, R1).
",
};

pub static UNEVALUATED_EXPRESSION: Rule = Rule {
    code: "unevaluated-expression",
    severity: Severity::Warning,
    summary: "An arithmetic expression goes, unevaluated, where numbers go",
    explanation: "Only `is/2` and the comparisons evaluate. After `M = N - 1`, or in the call \
        `p(N - 1)`, the term is `3 - 1` and not `2`, and it matches no number. Compute it with \
        `is`. An expression that is built to be evaluated later, or taken apart, is not reported.",
    example: "\
:- module(example, [stars/1], []).

stars(0) :- !, nl.
stars(N) :- write(*), M = N - 1, stars(M).
",
};

pub static SWAPPED_ARGUMENTS: Rule = Rule {
    code: "swapped-arguments",
    severity: Severity::Warning,
    summary: "A call fits its predicate only with two arguments swapped",
    explanation: "An argument is of a kind that no clause of the predicate takes there, such as a \
        number where it takes lists, and it fits the place of another argument. Swap them.",
    example: "\
:- module(example, [count/2], []).

count([], 0).
count([_|Xs], N) :- count(M, Xs), succ_of(M, N).

succ_of(M, N) :- N is M + 1.
",
};

pub static LIST_FOR_ELEMENT: Rule = Rule {
    code: "list-for-element",
    severity: Severity::Warning,
    summary: "A list stands where an element is expected, or an element where a list is",
    explanation: "The usual causes are `[H, T]` for `[H|T]`, `append(Xs, X, Ys)` for \
        `append(Xs, [X], Ys)`, and brackets around a variable that already holds a list.",
    example: "\
:- module(example, [total/2], []).

total([], 0).
total([X, Xs], Sum) :- total(Xs, Rest), Sum is X + Rest.
",
};

pub static BRANCH_SINGLETON: Rule = Rule {
    code: "branch-singleton",
    severity: Severity::Warning,
    summary: "A variable is alone in a branch, or under a negation",
    explanation: "Its other occurrences are in other branches, or outside the negation, and no \
        binding passes between them and this one. Bind it before the branch or the negation. If \
        any value will do, write `_`.",
    example: "\
:- module(example, [show/1], []).

price(tea, 3).

show(Item) :- ( price(Item, P) -> write(P) ; write(unknown(P)) ).
",
};

pub static UNBOUND_COMPARISON: Rule = Rule {
    code: "unbound-comparison",
    severity: Severity::Warning,
    summary: "`==` or `\\==` compares a variable that nothing has bound yet",
    explanation: "These tests bind nothing, and a new variable is identical to no other term. So \
        `==` always fails, and `\\==` always succeeds. Use `=` or `is` to bind the variable, or \
        move the test after the goal that binds it.",
    example: "\
:- module(example, [first/1], []).

first(List) :- ( List == [X|_] -> write(X) ; write(none) ).
",
};

pub static DUPLICATE_CLAUSE: Rule = Rule {
    code: "duplicate-clause",
    severity: Severity::Warning,
    summary: "A clause is the same as an earlier one",
    explanation: "It gives each answer twice, or is never reached. Most often it is a copy that \
        was meant to be changed. Dynamic predicates and facts without arguments may repeat, and a \
        clause that stands three times, or in a table with many duplicates, is taken to be meant.",
    example: "\
:- module(example, [edge/2], []).

edge(a, b).
edge(b, c).
edge(a, b).
",
};

pub static FORMAT_MISMATCH: Rule = Rule {
    code: "format-mismatch",
    severity: Severity::Warning,
    summary: "The arguments of `format` do not fit its template",
    explanation: "There are more or fewer arguments than directives, an argument is not of the \
        kind that its directive takes, or a directive is unknown. The call raises an error, \
        except that a template with one directive prints a list of the wrong length whole.",
    example: "\
:- module(example, [greet/2]).

greet(Name, Age) :- format(\"~w is ~d, from ~w~n\", [Name, Age]).
",
};

pub static FAILING_CALL: Rule = Rule {
    code: "failing-call",
    severity: Severity::Warning,
    summary: "In a plain file, a goal goes wrong whenever the file's entry points reach it",
    explanation: "The entry points of a file without a `module` directive are its initialization \
        goals and the predicates that nothing else in it calls. In a module, this finding would \
        be a `false-call` or a `never-succeeds`. Here it is only a warning, since other files may call the \
        predicate with other arguments.",
    example: "\
double(X, Y) :- Y is 2 * X.

main :- double(two, Y), write(Y).
",
};
