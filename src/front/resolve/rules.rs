//! The findings of name resolution.

use crate::base::diagnostics::{Rule, Severity};

pub static RULES: &[&Rule] = &[
    &UNDEFINED_PREDICATE,
    &UNDEFINED_PROPERTY,
    &UNKNOWN_PREDICATE,
    &NOT_IMPORTED,
    &BAD_IMPORT,
    &IMPORT_CLASH,
    &UNDEFINED_EXPORT,
    &NOT_CALLABLE,
    &UNUSED_HIDE,
    &ARITY_MISMATCH,
    &UNKNOWN_MODE,
    &FOREIGN_ASSERTION,
    &CANCELLED_PRECONDITION,
    &STRAY_VARIABLE,
];

pub static UNDEFINED_PREDICATE: Rule = Rule {
    code: "undefined-predicate",
    severity: Severity::Error,
    summary: "A module names a predicate that it neither defines nor imports",
    explanation: "A module calls its own predicates, those that it imports and the built-ins, and \
        no others. Mend the name or the number of arguments, import the predicate, or declare it \
        `dynamic` if its clauses are asserted at run time.",
    example: ":- module(example, [main/0]).\n\nmain :- gret(world).\n\ngreet(Name) :- write(Name).\n",
};

pub static UNDEFINED_PROPERTY: Rule = Rule {
    code: "undefined-property",
    severity: Severity::Error,
    summary: "An assertion names a property that is neither defined nor imported",
    explanation: "A property is an ordinary predicate, so the module has to define it or import \
        it. Check the spelling and the arity, which counts arguments that are not written. In `p/1 \
        : list(int)` and in `p(+list(int))`, the argument of `p` is added last, so the property is \
        `list/2`. After `+`, the goal is added first, so `+ det` names `det/1`. Most properties \
        that follow `+` need the package `nativeprops`.",
    example: ":- module(example, [double/2], [assertions]).\n\n\
        :- pred double(X, Y) : itn(X) => int(Y).\ndouble(X, Y) :- Y is 2 * X.\n",
};

pub static UNKNOWN_PREDICATE: Rule = Rule {
    code: "unknown-predicate",
    severity: Severity::Warning,
    summary: "A predicate is not defined, but the program may still run",
    explanation: "Calling it raises an existence error, unless the program has asserted it by \
        then. Mend the name, import the predicate, or declare it `dynamic`. An undefined predicate \
        is usually the error `undefined-predicate`. It is only this warning where the program may \
        be right: in a file without a `module` directive, in `catch(missing, _, true)`, and in \
        `assertz(missing(1))` and the like. It is also this warning for predicates that Ciao has \
        and ciaobuild lacks: those of its engine, whose names start with `$`, and `use_module/1` \
        as a goal. `check` proves nothing about the results of such a call.",
    example: "main :- gret(world).\n\ngreet(Name) :- write(Name).\n",
};

pub static NOT_IMPORTED: Rule = Rule {
    code: "not-imported",
    severity: Severity::Error,
    summary: "A qualified goal names a predicate that is not imported from that module",
    explanation: "`Module:Goal` chooses among the predicates that are imported. It does not get \
        round an export list or an import list.",
    example: ":- module(example, [main/0], []).\n:- use_module(library(lists), [append/3]).\n\n\
        main :- lists:reverse([a, b], _).\n",
};

pub static BAD_IMPORT: Rule = Rule {
    code: "bad-import",
    severity: Severity::Error,
    summary: "An import asks for something that the file does not export",
    explanation: "Each predicate in an import list has to be among the module's exports, with the \
        same arity. A package is loaded with `use_package`, not with `use_module`.",
    example: ":- module(example, [], []).\n:- use_module(library(lists), [append/4]).\n",
};

pub static IMPORT_CLASH: Rule = Rule {
    code: "import-clash",
    severity: Severity::Warning,
    summary: "A goal could mean more than one predicate",
    explanation: "A module's own predicate beats an import, and a later import beats an earlier \
        one. Qualify the goal with its module, shorten an import list, or declare \
        `:- redefining(Name/Arity).` to say that this is meant.",
    example: ":- module(example, [main/0], []).\n:- use_module(library(lists), [last/2]).\n\n\
        main :- last(week, _).\n\nlast(week, sunday).\n",
};

pub static UNDEFINED_EXPORT: Rule = Rule {
    code: "undefined-export",
    severity: Severity::Warning,
    summary: "A module exports a predicate that it does not define",
    explanation: "Calling it raises an existence error. Mend the name or the arity, or use \
        `reexport` to pass on a predicate of another module.",
    example: ":- module(example, [greet/2]).\n\ngreet(Name) :- write(Name).\n",
};

pub static NOT_CALLABLE: Rule = Rule {
    code: "not-callable",
    severity: Severity::Error,
    summary: "A number, a list or a string stands where a goal or a property is needed",
    explanation: "A goal is an atom, a compound term or a variable. In a grammar rule, lists and \
        strings are terminals, but only after `-->`.",
    example: ":- module(example, [main/0]).\n\nmain :- write(one), 2.\n",
};

pub static UNUSED_HIDE: Rule = Rule {
    code: "unused-hide",
    severity: Severity::Warning,
    summary: "A hidden functor occurs in no term of its module",
    explanation: "`hide` applies to terms with exactly this name and arity, and not to predicates. \
        With a wrong arity, the functor that was meant stays public.",
    example: ":- module(example, [new/1], []).\n:- hide queue/1.\n\nnew(queue([], [])).\n",
};

pub static ARITY_MISMATCH: Rule = Rule {
    code: "arity-mismatch",
    severity: Severity::Error,
    summary: "A product in an assertion does not have one factor for each argument",
    explanation: "In `p/2 : int * list`, each factor describes the argument in its place, and \
        `term` stands for any. A field without variables is a product too, of one factor. Several \
        properties of one argument go in braces: `{list, ground}`.",
    example: ":- module(example, [add/3], [assertions]).\n\n:- pred add/3 : int * int.\n\
        add(X, Y, Z) :- Z is X + Y.\n",
};

pub static UNKNOWN_MODE: Rule = Rule {
    code: "unknown-mode",
    severity: Severity::Warning,
    summary: "The head of an assertion has a mode that nothing defines",
    explanation: "`+`, `-`, `?` and `@` mean something different in each of the packages `modes`, \
        `isomodes` and `basicmodes`, and nothing without one. The argument is left unchecked.",
    example: ":- module(example, [show/1], [assertions]).\n\n:- pred show(+int).\n\
        show(X) :- write(X).\n",
};

pub static FOREIGN_ASSERTION: Rule = Rule {
    code: "foreign-assertion",
    severity: Severity::Warning,
    summary: "An assertion describes a predicate of another module",
    explanation: "Only the module that defines a predicate says what holds of it. Move the \
        assertion there, or put `check/1` goals around the call.",
    example: ":- module(example, [], [assertions]).\n:- use_module(library(lists)).\n\n\
        :- pred append(A, B, C) : list(A).\n",
};

pub static CANCELLED_PRECONDITION: Rule = Rule {
    code: "cancelled-precondition",
    severity: Severity::Warning,
    summary: "A `pred` that holds only a comment switches off the other preconditions",
    explanation: "The preconditions of a predicate's `pred` and `calls` assertions are \
        alternatives, and one that is left out admits every call. Move the comment to another \
        assertion, or write it as `:- doc(Name/Arity, \"...\").`",
    example: ":- module(example, [double/2], [assertions]).\n\n\
        :- pred double(X, Y) # \"Y is twice X.\".\n:- pred double(X, Y) : int(X) => int(Y).\n\
        double(X, Y) :- Y is 2 * X.\n",
};

pub static STRAY_VARIABLE: Rule = Rule {
    code: "stray-variable",
    severity: Severity::Warning,
    summary: "A property in an assertion names no argument of the head",
    explanation: "Its variables are unbound at every check, so it holds of all calls or of none. \
        Most often a name is misspelled. Properties share no variables but those of the head: to \
        describe a part of an argument, write a pattern there.",
    example: ":- module(example, [same/2], [assertions]).\n\n\
        :- pred same(Items, Copy) : list(Item) => list(Copy).\nsame(Items, Items).\n",
};
