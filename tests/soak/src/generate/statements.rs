//! Goals that do not compute a wanted value: tests, aliasing, control, and observations.

use super::Generator;
use super::types::Type;

/// The marker that is printed, with a number, when an observation's check has passed.
pub const PASSED: &str = "passed";

/// The conditions of if-then-elses. Only ground terms are compared by order, since variables order
/// by their addresses.
const TESTS: [&str; 14] = [
    "var($X)",
    "nonvar($X)",
    "ground($X)",
    "\\+ ground($X)",
    "atom($X)",
    "integer($X)",
    "atomic($X)",
    "compound($X)",
    "$X == $Y",
    "$X \\== $Y",
    "$X = $Y",
    "$X \\= $Y",
    "(ground($X-$Y), $X @< $Y)",
    "(integer($X), $X > 1)",
];

/// Goals that make `$X` and `$Y` share, bind them, or only seem to.
const ALIASES: [&str; 16] = [
    "($X = $Y -> true ; true)",
    "($X = $Y ; true)",
    "($X = w($Y) -> true ; true)",
    "($X = [$Y|_] -> true ; true)",
    "(@@same($X, $Y) -> true ; true)",
    "(var($X) -> $X = $J ; true)",
    "($X = $J -> true ; true)",
    "\\+ \\+ ($X = $Y ; true)",
    "(term_variables($X, [$A|_]) -> $A = $J ; true)",
    "(term_variables($X, [$Y|_]) -> true ; true)",
    "(copy_term($X, $Y) -> true ; true)",
    "(@@same(w($A, $A), w($B, $C)), $X = $B -> ($C = $J ; true) ; true)",
    "(@@same(w($A), w(1)), $X = $A -> true ; true)",
    "(bagof($A, member($B-$A, [$X-1, $J-$Y]), _), $B = $Y -> true ; true)",
    "(catch(arg(1, $X, $Y), _, fail) -> true ; true)",
    "(catch(functor($X, w, 1), _, fail) -> true ; true)",
];

impl Generator {
    pub(super) fn statements(&mut self, most: usize) {
        for _ in 0..self.random.within(0..=most) {
            self.statement();
        }
    }

    fn statement(&mut self) {
        let is_indirect = self.random.chance(self.module.indirection_percent * 2);
        match self.random.below(20) {
            0..7 => self.observe(),
            7..9 => self.call_something(),
            9 => self.conditional(|this| this.statements(2), |this| this.statements(1)),
            10 => self.fill_holes(),
            11 | 12 if self.scope.may_leak => self.use_some_route(),
            13..17 if is_indirect => {
                let [one, other] = [(); 2].map(|()| self.any_variable());
                let junk = self.junk();
                self.push_one_of(&ALIASES, &[('X', &one), ('Y', &other), ('J', &junk)]);
                self.observe();
            }
            17 if is_indirect => {
                let inner = self.branch(|this| this.statements(2));
                const AROUND: [&str; 4] =
                    ["\\+ \\+ $G", "($G, fail ; true)", "findall(x, $G, _)", "catch($G, _, true)"];
                self.push_one_of(&AROUND, &[('G', &inner)]);
            }
            17 if self.module.indirect_call_percent > 0 => {
                let inner = self.branch(|this| this.statements(2));
                let goal = self.wrap(inner, Vec::new());
                self.scope.goals.push(goal);
            }
            18 if is_indirect => self.push_one_of(&["assertz(@@off)", "retractall(@@off)"], &[]),
            19 => self.push_one_of(&["!", "!", "garbage_collect"], &[]),
            _ => self.observe(),
        }
    }

    fn any_variable(&mut self) -> String {
        let known = self.known_variable(&Type::Any).filter(|_| self.random.chance(80));
        known.unwrap_or_else(|| self.fresh_of(&Type::Any))
    }

    /// An if-then-else. Its condition may take a value apart, for the first branch to use.
    pub(super) fn conditional(
        &mut self,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let [one, other] = [(); 2].map(|()| self.any_variable());
        let outer_known = self.scope.known.len();
        let condition = self.matching().unwrap_or_else(|| {
            let test = self.random.pick(&TESTS);
            self.expand(test, &[('X', &one), ('Y', &other)])
        });
        let then = self.branch(then);
        self.scope.known.truncate(outer_known);
        let otherwise = self.branch(otherwise);
        const FORMS: [&str; 5] = [
            "($C -> $T ; $E)",
            "($C -> $T ; $E)",
            "($C -> $T ; $E)",
            "($C, $T ; $E)",
            "if($C, $T, $E)",
        ];
        self.push_one_of(&FORMS, &[('C', &condition), ('T', &then), ('E', &otherwise)]);
    }

    fn matching(&mut self) -> Option<String> {
        let (variable, ty) = self.random.pick_any(&self.scope.known)?.clone();
        // An unbound variable would not match the pattern, but be bound to it.
        let ty = if ty == Type::Any && self.makes_mistake() { self.some_type() } else { ty };
        Some(format!("{variable} = {}", self.destructured(&ty)?))
    }

    /// A pattern for some of the values of a type, if this module can look inside them.
    pub(super) fn destructured(&mut self, ty: &Type) -> Option<String> {
        if let Type::List(item) = ty {
            return Some(format!("[{}|{}]", self.fresh_of(item), self.fresh_of(ty)));
        }
        let alternative = self.random.pick_any(self.alternatives(ty)?)?;
        Some(self.pattern(&alternative))
    }

    /// Observes one of the variables in scope.
    pub(super) fn observe(&mut self) {
        let variables = self.scope.known.iter().chain(&self.scope.holes);
        if let Some((variable, believed)) = self.random.pick_any(variables).cloned() {
            self.observe_variable(&variable, &believed);
        }
    }

    /// Checks some property of a variable and prints the outcome, so that a wrong proof shows.
    /// The check stands on a line of its own, where a wrong finding can be traced to it.
    pub(super) fn observe_variable(&mut self, variable: &str, believed: &Type) {
        const MODES: [&str; 6] =
            ["var($X)", "var($X)", "nonvar($X)", "ground($X)", "gnd($X)", "nonground($X)"];
        let property = match self.random.below(10) {
            0..5 if *believed != Type::Any => self.specification(believed, "$X").join(", "),
            0..7 => {
                let other = self.some_type();
                self.literal(&other, "$X")
            }
            _ => self.random.pick(&MODES).to_owned(),
        };
        let check = if self.random.chance(40) {
            format!("check(({property}))")
        } else {
            let witness = self.new_name("w");
            let assertion = format!("calls {witness}(X) : ({})", property.replace("$X", "X"));
            let fact = self.clause(|_| format!("{witness}(_)"));
            self.define(vec![assertion], vec![fact]);
            format!("{witness}($X)")
        };
        self.serial += 1;
        let goal = format!("\n        {check}, write({PASSED}({}))\n    ", self.serial);
        // Outside a catch, the analysis may rely on the check from here on.
        let around = if self.random.chance(88) { "catch(($G), _, write(not))" } else { "($G)" };
        self.push(&around.replace("$G", &goal), &[('X', variable)]);
    }
}
