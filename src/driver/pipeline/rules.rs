//! The findings of a build as a whole, and the list of every stage's rules.

use std::sync::LazyLock;

use crate::base::diagnostics::{Rule, Severity};
use crate::checker::{analysis, instrument, slips};
use crate::front::parse;
use crate::front::resolve;

/// Sorted by code.
pub fn all_rules() -> &'static [&'static Rule] {
    static ALL: LazyLock<Vec<&Rule>> = LazyLock::new(|| {
        let mut all =
            [parse::RULES, resolve::RULES, analysis::RULES, instrument::RULES, slips::RULES, RULES]
                .concat();
        all.sort_by_key(|rule| rule.code);
        all
    });
    &ALL
}

static RULES: &[&Rule] = &[
    &BAD_ALLOW_COMMENT,
    &BASELINE_REGRESSION,
    &BROKEN_LIBRARY,
    &INTERNAL_ERROR,
    &NESTED_CONFIGURATION,
    &UNPROVED_CONDITION,
    &UNREADABLE_PATH,
];

pub static BAD_ALLOW_COMMENT: Rule = Rule {
    code: "bad-allow-comment",
    severity: Severity::Warning,
    summary: "A comment meant to silence a diagnostic has no effect",
    explanation: "The form is `% ciaobuild: allow(CODE, ...)`, with the codes of the diagnostics. \
        It goes above a clause, inside it, or after it on its last line.",
    example: "\
:- module(example, [first/2], []).

% ciaobuild: allow(no-such-code)
first([X|_], X).
",
};

pub static BASELINE_REGRESSION: Rule = Rule {
    code: "baseline-regression",
    severity: Severity::Error,
    summary: "A condition is worse off than the baseline records",
    explanation: "Under `check --baseline FILE`, a condition that was `checked` is so no longer, \
        or a check that was `shallow` is now `deep`. `ciaobuild explain` shows where the proof \
        is lost. If the change is meant, record it with `--update-baseline`.",
    example: "",
};

pub static BROKEN_LIBRARY: Rule = Rule {
    code: "broken-library",
    severity: Severity::Warning,
    summary: "An imported module from outside the project does not compile",
    explanation: "Modules that are excluded, or that lie in a library path outside the project, \
        are read but not reported on. This one has an error that would keep a program from \
        running. To see all its findings, check it by name.",
    example: "",
};

pub static INTERNAL_ERROR: Rule = Rule {
    code: "internal-error",
    severity: Severity::Error,
    summary: "ciaobuild failed on a file through a bug of its own",
    explanation: "The file and the modules that import it were not checked, and the exit code is \
        70. Please report it, with the file and the output under `RUST_BACKTRACE=1`.",
    example: "",
};

pub static NESTED_CONFIGURATION: Rule = Rule {
    code: "nested-configuration",
    severity: Severity::Warning,
    summary: "A ciaobuild.toml below the project root is not read",
    explanation: "One run has one root and one configuration, so the files of that folder are \
        checked without their own library paths, aliases, mode and levels. Check the folder in a \
        run of its own, and list it under `exclude` in the root's ciaobuild.toml.",
    example: "",
};

pub static UNPROVED_CONDITION: Rule = Rule {
    code: "unproved-condition",
    severity: Severity::Error,
    summary: "A condition is left to run time under `--deny-unproved`",
    explanation: "The analysis could neither prove nor refute the condition. `ciaobuild explain` \
        shows where the proof is lost and which assertion would mend it. The calls conditions \
        of exports are exempt, since their clients are unknown.",
    example: "\
:- module(example, [same/2], [assertions]).

:- pred same(X, Y) => int(Y).
same(X, X).
",
};

pub static UNREADABLE_PATH: Rule = Rule {
    code: "unreadable-path",
    severity: Severity::Error,
    summary: "A file or folder of the project cannot be opened",
    explanation: "The message gives the system's reason, most often a lack of permission. If the \
        path is no part of the project, list it under `exclude` in ciaobuild.toml.",
    example: "",
};
