//! The findings of parsing.

use crate::base::diagnostics::{Rule, Severity};

pub static RULES: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNREADABLE_FILE,
    &LEGACY_ENCODING,
    &PERL_FILE,
    &INVALID_CLAUSE,
    &INVALID_DIRECTIVE,
    &UNKNOWN_DIRECTIVE,
    &UNSUPPORTED_FEATURE,
    &UNKNOWN_CONDITION,
    &INVALID_HIDE,
    &MALFORMED_ASSERTION,
    &MODULE_NAME_MISMATCH,
    &UNRESOLVED_IMPORT,
    &MISSING_PACKAGE,
    &UNSUPPORTED_PACKAGE,
    &INCLUDE_CYCLE,
    &SINGLETON_VARIABLE,
    &DISCONTIGUOUS,
    &UNUSED_DECLARATION,
];

pub static SYNTAX_ERROR: Rule = Rule {
    code: "syntax-error",
    severity: Severity::Error,
    summary: "A clause or a directive cannot be read",
    explanation: "It is left out, and reading goes on after the next full stop. Operators hold \
        only in the file that declares them, includes them or uses their package.",
    example: ":- module(example, [main/0]).\n\nmain :- write(hello) nl.\n",
};

pub static UNREADABLE_FILE: Rule = Rule {
    code: "unreadable-file",
    severity: Severity::Error,
    summary: "A file is binary, too large, or not in any one encoding",
    explanation: "Source files are UTF-8, UTF-16, UTF-32 or Latin-1 text of at most 512 MiB. One \
        that is partly UTF-8 and partly not has been edited in two encodings, and is refused \
        rather than misread.",
    example: "greeting(hello).\0\n",
};

pub static LEGACY_ENCODING: Rule = Rule {
    code: "legacy-encoding",
    severity: Severity::Warning,
    summary: "A file is not UTF-8, and is read as Latin-1",
    explanation: "Nothing in such a file says which code page it has. It is read as Latin-1, with \
        the additions of Windows-1252; if it has another, its atoms and strings are wrong. Save it \
        as UTF-8. The example draws the warning when it is saved as Latin-1.",
    example: "drink(café).\n",
};

pub static PERL_FILE: Rule = Rule {
    code: "perl-file",
    severity: Severity::Warning,
    summary: "A file named `.pl` holds Perl",
    explanation: "It is known by its `#!` line or by its first statement, and is skipped.",
    example: "#!/usr/bin/perl\nuse strict;\nprint \"hello\\n\";\n",
};

pub static INVALID_CLAUSE: Rule = Rule {
    code: "invalid-clause",
    severity: Severity::Error,
    summary: "A term that was read cannot be a clause",
    explanation: "A head is an atom or a compound term, other than a control construct, and \
        belongs to the file's own module. A conjunction as a head is nearly always the rest of a \
        body, after a full stop that should be a comma.",
    example: ":- module(example, [main/0]).\n\nmain :-\n    write(one).\n    write(two),\n    nl.\n",
};

pub static INVALID_DIRECTIVE: Rule = Rule {
    code: "invalid-directive",
    severity: Severity::Error,
    summary: "A directive has an argument of the wrong form, or stands in the wrong place",
    explanation: "The faulty part is left out. Predicates are named `Name/Arity`; files are named \
        `util`, `'sub/util'`, `.(sub/util)` or `library(lists)`.",
    example: ":- module(example, []).\n:- dynamic counter.\n",
};

pub static UNKNOWN_DIRECTIVE: Rule = Rule {
    code: "unknown-directive",
    severity: Severity::Error,
    summary: "A module has a directive that nothing has declared",
    explanation: "In a module, `:- Goal.` does not run the goal; `:- initialization(Goal).` does. \
        Packages add directives with `new_declaration/1`.",
    example: ":- module(example, []).\n:- write(loaded).\n",
};

pub static UNSUPPORTED_FEATURE: Rule = Rule {
    code: "unsupported-feature",
    severity: Severity::Error,
    summary: "The text uses a feature of SWI-Prolog that ciaobuild does not have",
    explanation: "Among these are tabling, `=>` rules, dicts, constraints and PlUnit's tests. The \
        message says what to write instead. Only the first use of each feature in a module is \
        reported. The sentences that use it are left out, and the names that they may define are \
        not reported as undefined.",
    example: ":- module(example, [fib/2]).\n:- table fib/2.\n\nfib(0, 0).\n",
};

pub static UNKNOWN_CONDITION: Rule = Rule {
    code: "unknown-condition",
    severity: Severity::Warning,
    summary: "The condition of an `if` directive is not one that can be decided",
    explanation: "No goal is run while a file is read. A condition is made of `true`, `fail`, \
        `defined(Name)` and the facts of `compilation_fact/1`, with `,`, `;` and `\\+`. Anything \
        else is taken as false.",
    example: ":- module(example, []).\n:- if(current_predicate(msort/2)).\n:- endif.\n",
};

pub static INVALID_HIDE: Rule = Rule {
    code: "invalid-hide",
    severity: Severity::Error,
    summary: "`hide` names a functor that cannot be hidden",
    explanation: "The parts of a list, `[]` and `'.'/2`, cannot be hidden. Nor can control \
        constructs such as `,/2`, `;/2` and `catch/3`. They have to mean the same in every module. \
        To keep other modules out of a list, wrap it in a functor of your own, as in \
        `stack(Items)`, and hide `stack/1`.",
    example: ":- module(example, [], []).\n:- hide '[]'/0.\n",
};

pub static MALFORMED_ASSERTION: Rule = Rule {
    code: "malformed-assertion",
    severity: Severity::Error,
    summary: "An assertion does not have the form that its kind needs",
    explanation: "The form is `:- Status Kind Head :: Compat : Pre => Post + Comp # \"Comment\"`, \
        in that order, with the fields that the kind allows. A goal that is written with an \
        operator, such as `X > 0`, needs parentheses.",
    example: ":- module(example, [root/2], [assertions]).\n\n:- pred root(X, Y) : X > 0.\n\
        root(X, Y) :- Y is sqrt(X).\n",
};

pub static MODULE_NAME_MISMATCH: Rule = Rule {
    code: "module-name-mismatch",
    severity: Severity::Warning,
    summary: "A module's name is not the name of its file",
    explanation: "The module keeps the name that it declares, but Ciao reports an error. With \
        `:- module(_, ...)` it takes its file's name.",
    example: ":- module(sample, []).\n",
};

pub static UNRESOLVED_IMPORT: Rule = Rule {
    code: "unresolved-import",
    severity: Severity::Warning,
    summary: "A module, a package or an include was not found",
    explanation: "Check the spelling of its name. If it is a `library(...)` that ciaobuild does \
        not have, name the folder that holds it with `--lib-path`. Until it is found, `run` \
        refuses the program. `check` goes on: it assumes that an undefined predicate may come from \
        the missing file, so it does not report the call, and proves nothing about its results.",
    example: ":- module(example, []).\n:- use_module(library(no_such_module)).\n",
};

pub static MISSING_PACKAGE: Rule = Rule {
    code: "missing-package",
    severity: Severity::Warning,
    summary: "A file without a `module` directive uses a package that it does not load",
    explanation: "Some directives come with a package: `:- pred`, for example, needs `assertions`. \
        ciaobuild loads the package and goes on, but Ciao would refuse the file. Add `:- \
        use_package(assertions).`, or whichever package the message names, at the top. In a \
        module, the same mistake is a `syntax-error`.",
    example: ":- pred double(X, Y) : int(X) => int(Y).\ndouble(X, Y) :- Y is 2 * X.\n",
};

pub static UNSUPPORTED_PACKAGE: Rule = Rule {
    code: "unsupported-package",
    severity: Severity::Warning,
    summary: "A package rewrites the module's clauses, which ciaobuild cannot do",
    explanation: "Packages such as `clpfd` and `argnames` run code of their own at compile time to \
        rewrite the module. ciaobuild runs no such code, so it cannot run the program. `check` \
        goes on with the clauses as they are written, and with the package's operators and \
        imports. Since the package may define or export anything, syntax errors and undefined \
        names in the module are not reported, nor are names that importers may get from it. No \
        assertion of the module is reported as false.",
    example: ":- module(example, []).\n:- add_sentence_trans(rewrite:sentence/3, 500).\n",
};

pub static INCLUDE_CYCLE: Rule = Rule {
    code: "include-cycle",
    severity: Severity::Error,
    summary: "A file includes itself, directly or through others",
    explanation: "`include` inserts text, so this would never end. Modules may import one another \
        in a cycle.",
    example: ":- module(example, []).\n:- include(example).\n",
};

pub static SINGLETON_VARIABLE: Rule = Rule {
    code: "singleton-variable",
    severity: Severity::Warning,
    summary: "A variable occurs only once in its clause",
    explanation: "That is often a misspelled name. Where it is meant, start the name with `_`.",
    example: ":- module(example, [double/2]).\n\ndouble(X, Result) :- Reslt is 2 * X.\n",
};

pub static DISCONTIGUOUS: Rule = Rule {
    code: "discontiguous-clauses",
    severity: Severity::Warning,
    summary: "The clauses of a predicate are not next to one another",
    explanation: "They are all kept. A clause between them often has a misspelled name or a wrong \
        number of arguments. Where it is meant, declare `:- discontiguous Name/Arity.`",
    example: ":- module(example, [colour/1]).\n\ncolour(red).\ncolor(green).\ncolour(blue).\n",
};

pub static UNUSED_DECLARATION: Rule = Rule {
    code: "unused-declaration",
    severity: Severity::Warning,
    summary: "A `meta_predicate` declaration describes no predicate of its module",
    explanation: "With a wrong name or number of arguments, the predicate that was meant resolves \
        its goals in its own module, and not in its caller's.",
    example: ":- module(example, [twice/1]).\n:- meta_predicate twice(goal, ?).\n\n\
        twice(Goal) :- call(Goal), call(Goal).\n",
};
