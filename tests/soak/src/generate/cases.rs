//! Small predicates whose clauses split on two arguments, with or without gaps and overlaps, and
//! with a claim about their answers. The client tries each on every pair of some values.

use super::{Generator, conjunction};
use crate::program::Clause;

/// What the arguments are believed to be, their patterns in heads, and the tests that suit them.
struct Domain {
    types: &'static [&'static str],
    patterns: &'static [&'static str],
    tests: &'static [&'static str],
    values: &'static str,
}

const ARITHMETIC: &[&str] = &["<", "=<", "=:=", "=\\=", ">=", ">", "==", "\\==", "@<", "@>="];
const IDENTITY: &[&str] = &["==", "\\==", "\\=", "="];

/// The domains to choose from. Only ground terms are compared by order, since variables order by
/// their addresses.
const DOMAINS: [Domain; 4] = [
    Domain {
        types: &["int", "int", "nnegint"],
        patterns: &["0", "1", "X"],
        tests: ARITHMETIC,
        values: "-1, 0, 1, 2",
    },
    Domain {
        types: &["num", "int", "flt", "gnd"],
        patterns: &["0", "1.0", "X"],
        tests: ARITHMETIC,
        values: "0, 1, 1.0, -0.0, 0.Nan, 0+1",
    },
    Domain {
        types: &["gnd", "atm", "list(int)"],
        patterns: &["a", "[]", "[X]", "[_|Y]", "X"],
        tests: &["==", "\\==", "\\=", "=", "@<", "@=<", "@>", "@>="],
        values: "a, b, [], [0], [1], [0, 1]",
    },
    Domain {
        types: &["term", "nonvar", "list", "struct"],
        patterns: &["a", "[]", "[X]", "[Y]", "[1|_]", "X"],
        tests: IDENTITY,
        values: "a, [], [1], [$H], [$H|_], $H, _",
    },
];

const CLAIMS: [&str; 10] = [
    "+ no_choicepoints",
    "+ leaves_choicepoints",
    "+ det",
    "+ det",
    "+ semidet",
    "+ semidet",
    "+ multi",
    "=> nnegint(R)",
    "=> nnegint(R)",
    "=> flt(R)",
];
const RESULTS: [&str; 6] = ["X - Y", "Y - X", "X - Y - 1", "X - 1", "max(X, Y)", "X * Y"];

impl Generator {
    pub(super) fn define_cases(&mut self) {
        let name = self.new_name("cases");
        let domain = &DOMAINS[self.random.below(DOMAINS.len())];
        let mut pre = ["X", "Y"].map(|arg| self.typed(domain, arg)).to_vec();
        pre.push("var(R)".to_owned());
        if self.random.chance(20) {
            pre.push(self.comparison(domain));
        }
        let claim = self.random.pick(&CLAIMS);
        let computes = domain.tests == ARITHMETIC && claim.starts_with("=>");
        let clauses = (0..self.random.within(1..=3)).map(|_| {
            let [first, second] = ["X", "Y"].map(|own| match self.random.chance(30) {
                true => self.random.pick(domain.patterns),
                false => own,
            });
            let mut goals: Vec<String> =
                (0..self.random.pick(&[0, 1, 1, 1, 2])).map(|_| self.case_test(domain)).collect();
            // A test that follows a check may not be used to choose the clause.
            if self.random.chance(if claim.ends_with("choicepoints") { 50 } else { 5 }) {
                let check = self.case_check(domain);
                goals.insert(self.random.pick(&[0, 0, goals.len()]), check);
            }
            goals.extend(self.random.chance(20).then(|| "!".to_owned()));
            goals.extend(computes.then(|| format!("R is {}", self.random.pick(&RESULTS))));
            Clause::new(
                format!("{name}({first}, {second}, {})", if computes { "R" } else { "1" }),
                goals,
            )
        });
        let clauses = clauses.collect();
        let assertion = format!("pred {name}(X, Y, R) : {} {claim}", conjunction(&pre));
        self.define(vec![format!("export({name}/3)"), assertion], clauses);
        self.follow_ups.push(format!(
            "(member($X, [{0}]), member($Y, [{0}]), \
             catch(({name}($X, $Y, _), write(+)), _, write(-)), fail ; true)",
            domain.values
        ));
    }

    fn typed(&mut self, domain: &Domain, arg: &str) -> String {
        match self.random.pick(domain.types) {
            "list(int)" => format!("list(int, {arg})"),
            name => format!("{name}({arg})"),
        }
    }

    fn comparison(&mut self, domain: &Domain) -> String {
        let (left, right) = self.random.pick(&[("X", "Y"), ("X", "Y"), ("Y", "X"), ("X", "0")]);
        format!("{left} {} {right}", self.random.pick(domain.tests))
    }

    /// A `check/1` of an argument, or a call to a predicate that only has an assertion to check.
    fn case_check(&mut self, domain: &Domain) -> String {
        let argument = self.random.pick(&["X", "Y"]);
        let property = self.typed(domain, argument);
        if self.random.chance(70) {
            return format!("check({property})");
        }
        let call = format!("{}({argument})", self.new_name("w"));
        let claim = self.random.pick(&["", " + det", " + not_fails", " + no_exception"]);
        self.define(vec![format!("pred {call} : {property}{claim}")], vec![Clause::new(&call, [])]);
        call
    }

    fn case_test(&mut self, domain: &Domain) -> String {
        if self.random.chance(15) {
            let argument = self.random.pick(&["X", "Y"]);
            return format!("{argument} = {}", self.random.pick(&domain.patterns[..2]));
        }
        if self.random.chance(80) {
            return self.comparison(domain);
        }
        let test = self.random.pick(&["var", "nonvar", "integer", "atom", "ground"]);
        format!("{test}({})", self.random.pick(&["X", "Y"]))
    }
}
