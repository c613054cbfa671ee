//! The findings that the analysis can report.

use crate::base::diagnostics::{Rule, Severity};

pub static RULES: &[&Rule] = &[
    &FALSE_CALL,
    &FALSE_PRECONDITION,
    &FALSE_POSTCONDITION,
    &FALSE_CHECK,
    &CLAUSE_BREAKS_POSTCONDITION,
    &IMPOSSIBLE_PRECONDITION,
    &NEVER_SUCCEEDS,
    &IRREGULAR_REGTYPE,
    &ANALYSIS_BUDGET,
];

pub static FALSE_CALL: Rule = Rule {
    code: "false-call",
    severity: Severity::Error,
    summary: "A call violates its callee's precondition whenever it is reached",
    explanation: "Whatever values the arguments have here, they violate the predicate's \
        precondition, or make the built-in raise an error. Fix the call, or widen the assertion. \
        A built-in's error is not reported if a `catch/3` in the same clause may take it.",
    example: "\
:- module(example, [main/0], [assertions]).

:- pred double(X, Y) : int(X) => int(Y).
double(X, Y) :- Y is 2 * X.

main :- double(two, _).
",
};

pub static FALSE_PRECONDITION: Rule = Rule {
    code: "false-precondition",
    severity: Severity::Error,
    summary: "A predicate's assertions admit no call at all",
    explanation: "Whatever its clients pass, the call is a violation. Look for the type of an \
        output after `:`, for a property with its arguments reversed, as in `list(Xs, int)`, and \
        for a type on a meta-argument, as in `atm(Goal)`: the argument is a closure, not the goal.",
    example: "\
:- module(example, [double/2], [assertions, isomodes]).

:- pred double(+X, -Y) : int * int.
double(X, Y) :- Y is 2 * X.
",
};

pub static FALSE_POSTCONDITION: Rule = Rule {
    code: "false-postcondition",
    severity: Severity::Error,
    summary: "No solution of a predicate meets its postcondition",
    explanation: "Every solution of every call that the assertion covers violates it. Fix the \
        clauses, or the assertion.",
    example: "\
:- module(example, [half/2], [assertions]).

:- pred half(X, Y) : int(X) => int(Y).
half(X, Y) :- Y is X / 2.
",
};

pub static FALSE_CHECK: Rule = Rule {
    code: "false-check",
    severity: Severity::Error,
    summary: "A program-point assertion is violated whenever it is reached",
    explanation: "No value that the variables can have at this point meets the property.",
    example: "\
:- module(example, [size/2], [assertions]).

size(Name, N) :- atom_length(Name, N), check(atm(N)).
",
};

pub static CLAUSE_BREAKS_POSTCONDITION: Rule = Rule {
    code: "clause-breaks-postcondition",
    severity: Severity::Warning,
    summary: "Every solution of one clause violates the postcondition",
    explanation: "Other clauses can meet the postcondition, so it is not false and stays a \
        run-time check. That check will fail as soon as this clause succeeds.",
    example: "\
:- module(example, [size/2], [assertions]).

:- success size(_, N) => int(N).
size(shoe, 42).
size(shirt, large).
",
};

pub static IMPOSSIBLE_PRECONDITION: Rule = Rule {
    code: "impossible-precondition",
    severity: Severity::Warning,
    summary: "No call can meet the precondition of one assertion",
    explanation: "It asks that an argument is unbound and has a type, or that it has two types \
        with no term in common. So the calls that it was meant for are violations, unless another \
        assertion admits them. Most often the type of an output stands after `:`, and belongs \
        after `=>` or `::`.",
    example: "\
:- module(example, [zero/1], [assertions, isomodes]).

:- pred zero(+N) : int.
:- pred zero(-N) : int.
zero(0).
",
};

pub static NEVER_SUCCEEDS: Rule = Rule {
    code: "never-succeeds",
    severity: Severity::Warning,
    summary: "A call or a clause can never succeed",
    explanation: "The call's arguments fit no clause and no solution of its predicate, or the \
        clause's head fits no term of the type that the predicate is called with. A misspelt \
        functor and swapped arguments are the usual causes. A call in the condition of an \
        if-then-else, or before a cut, is not reported, since it may be meant to fail.",
    example: "\
:- module(example, [total/2], [assertions]).

:- pred total(Xs, _) : list(int, Xs).
total(nil, 0).
total([X|Xs], Sum) :- total(Xs, Rest), Sum is X + Rest.
",
};

pub static IRREGULAR_REGTYPE: Rule = Rule {
    code: "irregular-regtype",
    severity: Severity::Warning,
    summary: "The clauses of a `regtype` are not a regular type",
    explanation: "In a regular type each head is a pattern with no variable twice, and each goal \
        applies a type to one of those variables. This predicate is run as a plain property \
        instead: it works, but more slowly, and little can be proved about it. Declare it `prop`, \
        and keep a `regtype` for the shape alone.",
    example: "\
:- module(example, [pair/1], [assertions, regtypes]).

:- regtype pair/1.
pair(X-X) :- int(X).
",
};

pub static ANALYSIS_BUDGET: Rule = Rule {
    code: "analysis-budget",
    severity: Severity::Note,
    summary: "The analysis of a module went past its limits",
    explanation: "Nothing is proved in this module, and its checks stay deep. The limits are a \
        number of steps that grows with the number of clauses, 64 conditions on the solutions of \
        one predicate, and 40 levels of nesting above a hidden functor in one written term. \
        Splitting the module, or the term, helps.",
    example: "\
:- module(example, [deep/1], [assertions]).
:- hide s/1.

deep(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(s(
    0))))))))))))))))))))))))))))))))))))))))))).
",
};
