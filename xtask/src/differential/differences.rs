//! The known differences. Each covers only the goals that its text explains.

/// A goal on which both other systems agree, and ciaobuild does not.
pub struct Case<'a> {
    pub goal: &'a str,
    pub theirs: &'a str,
    pub ours: &'a str,
}

pub struct Difference {
    /// The difference, as the docs state it.
    pub text: &'static str,
    pub covers: fn(&Case) -> bool,
}

impl Case<'_> {
    fn starts(&self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.goal.starts_with(start))
    }

    fn has(&self, parts: &[&str]) -> bool {
        parts.iter().any(|part| self.goal.contains(part))
    }

    /// Whether the outcomes are the same but for these characters.
    fn differ_only_in(&self, chars: &[char]) -> bool {
        self.theirs.replace(chars, "") == self.ours.replace(chars, "")
    }
}

pub const DIFFERENCES: &[Difference] = &[
    Difference {
        text: "A list is no goal that loads files: `'.'/2` is a predicate like any other",
        covers: |case| {
            let takes_goal =
                ["\\+ ([", "call(([", "once(([", "catch(([", "bagof(X, ([", "setof(X, (["];
            case.starts(&takes_goal)
                || case.starts(&["findall("]) && case.has(&[", (["])
                || case.theirs.ends_with("procedure,'/'('.',2))")
        },
    },
    Difference {
        text: "`current_predicate(p/(-1))` is a `type_error(predicate_indicator, _)`",
        covers: |case| {
            case.starts(&["current_predicate("])
                && case.theirs.starts_with("domain_error(not_less_than_zero")
        },
    },
    Difference {
        text: "`/` by zero gives an infinite float, as on Ciao",
        covers: |case| case.has(&["/("]) && case.theirs == "evaluation_error(zero_divisor)",
    },
    Difference {
        text: "`atan2(0, 0)` is an `evaluation_error(undefined)`, as ISO says",
        covers: |case| case.has(&["atan2("]) && case.ours == "evaluation_error(undefined)",
    },
    Difference {
        text: "`2^(-1)` is a `type_error(float, 2)`, as ISO says",
        covers: |case| case.has(&["^("]) && case.ours.starts_with("type_error(float,"),
    },
    Difference {
        text: "An operator may be an operand without parentheses, as in `- = a`, as on Ciao",
        covers: |case| {
            case.starts(&["reads("])
                && case.theirs == "syntax_error"
                && has_operator_atom(case.ours)
        },
    },
    Difference {
        text: "`op/3` on an improper list names the whole list, as ISO says",
        covers: |case| case.starts(&["with_op("]) && case.ours.starts_with("type_error(list,["),
    },
    Difference {
        text: "`number_chars/2` skips a leading comment, as ISO says",
        covers: |case| case.starts(&["atom_chars('/**/1'"]),
    },
    Difference {
        text: "An unknown escape such as `'\\z'` stands for its letter, as on Ciao",
        covers: |case| case.has(&["\\z"]) && case.theirs == "syntax_error",
    },
    Difference {
        text: "Operators are written with Ciao's parentheses and spaces: `a^is`, `- (1+2)`, `a is(b,c)`",
        covers: |case| case.starts(&["writes("]) && case.differ_only_in(&['(', ')', ' ', '\'']),
    },
];

/// Whether a term, as the driver prints it, has an operator as a whole argument.
fn has_operator_atom(term: &str) -> bool {
    let operators =
        ["'-'", "'+'", "'*'", "'^'", "'='", "'\\+'", "':-'", "';'", "'->'", "mod", "'--'", "'++'"];
    operators.iter().any(|name| [",", ")"].iter().any(|end| term.contains(&format!("{name}{end}"))))
}
