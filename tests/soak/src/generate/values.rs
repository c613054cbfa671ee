//! Terms of a wanted type, the goals that compute them, and their near misses.

use super::Generator;
use super::types::{HIDDEN, Type, term_text};

/// Goals that bind `$Y` to `$X`, or to another value `$Z`. `$J` is junk that must leave no trace.
const INDIRECT_BINDINGS: [&str; 44] = [
    "$Y = $X",
    "$A = $Y, $A = $X",
    "w($Y, $A) = w($A, $X)",
    "@@same($X, $Y)",
    "@@same($A, $Y), $A = $X",
    "@@either($X, $Z, $Y)",
    "($Y = $X ; $Y = $Z)",
    "($Y = $J, fail ; $Y = $X)",
    "\\+ \\+ $Y = $J, $Y = $X",
    "(var($Y) -> $Y = $X ; $Y = $J)",
    "($Y = $J, 1 > 2 -> true ; $Y = $X)",
    "once(($Y = $X ; $Y = $J))",
    "call(($Y = $X, ! ; $Y = $J))",
    "if(@@either($X, $Z, $A), $Y = $A, $Y = $J)",
    "unify_with_occurs_check($Y, $X)",
    "copy_term($X, $Y)",
    "copy_term($A-$A, $Y-$B), $B = $X",
    "findall($X, true, [$Y])",
    "findall($A, @@either($X, $Z, $A), [_, $Y])",
    "findall($X, fail, $A), ($A = [$Y] -> true ; $Y = $Z)",
    "bagof($A, @@same($X, $A), [$Y|_])",
    "bagof(1, @@either($X, $X, $Y), _)",
    "catch(throw(local($X)), local($Y), true)",
    "catch(($Y = $J, throw(local)), local, $Y = $X)",
    "catch($Y = $X, _, $Y = $J)",
    "intercept(send_signal(local($X)), local($A), true), $Y = $Z",
    "asserta(@@cell($X)), once(retract(@@cell($Y)))",
    "asserta(@@cell($X)), once(@@cell($Y))",
    "w($X) =.. [_, $Y]",
    "$A =.. [w, $X], $A = w($Y)",
    "arg(2, p($J, $X), $Y)",
    "functor($A, w, 1), arg(1, $A, $Y), $A = w($X)",
    "call(@@same($X), $Y)",
    "call(=, $Y, $X)",
    "@@seal(@@same($X), $A), call($A, $Y)",
    "call((''($A, $B) :- $A = $B), $X, $Y)",
    "member($Y, [$X, $Z])",
    "append([$X], [$Z], [$Y|_])",
    "reverse([$J, $X], [$Y|_])",
    "length($A, 1), $A = [$Y], last($A, $X)",
    "keysort([2 - $J, 1 - $X], [_ - $Y|_])",
    "sort([$X], [$Y])",
    "maplist(@@same, [$X], [$Y])",
    "foldl(@@latest, [$Z, $X], $J, $Y)",
];

/// Goals that seem to bind `$Y` to `$X`, but may bind it to the junk `$J` or leave it unbound.
const FAULTY_BINDINGS: [&str; 12] = [
    "($Y = $X ; $Y = $J)",
    "\\+ \\+ $Y = $X",
    "(nonvar($Y) -> $Y = $X ; $Y = $J)",
    "call(($Y = $X, !)) ; $Y = $J",
    "if(@@either($X, $J, $A), $Y = $A, true)",
    "copy_term($A, $Y), $A = $X",
    "findall($Y, $Y = $X, _)",
    "catch(($Y = $X, throw(local)), local, true)",
    "assertz(@@cell($J)), assertz(@@cell($X)), once(@@cell($Y))",
    "call((''($A) :- $Y = $A), $X)",
    "foldl(@@latest, [], $J, $Y)",
    "@@same($A, $Y), (var($Y) -> $A = $J ; true), (var($Y) -> $Y = $X ; true)",
];

/// Tests that succeed on more than they seem to.
const WEAK_TESTS: [&str; 9] = [
    "nonvar($X)",
    "atomic($X)",
    "ground($X)",
    "number($X)",
    "\\+ \\+ $X = 1",
    "\\+ $X \\= one",
    "\\+ compound($X)",
    "$X \\== junk",
    "catch($X > 0, _, fail)",
];

const JUNK: [&str; 10] =
    ["junk", "1", "(-1)", "0.5", "(1+1)", "[]", "[junk]", "[1|_]", "w(_)", "_"];

impl Generator {
    /// A term that is believed to have the type. The goals that it needs go into the clause.
    pub(super) fn value(&mut self, ty: &Type, depth: usize) -> String {
        if self.makes_mistake() {
            return self.near_miss(ty);
        }
        if let Some(variable) = self.known_variable(ty).filter(|_| self.random.chance(60)) {
            return variable;
        }
        if depth > 0
            && self.random.chance(25)
            && let Some(result) = self.result_of_call(ty)
        {
            return result;
        }
        if depth > 0
            && !matches!(ty, Type::Term(..))
            && self.random.chance(self.module.indirection_percent)
        {
            return match self.random.below(10) {
                0..2 => self.hole(ty),
                2..4 => self.tested_value(ty, depth - 1),
                4 => self.chosen_value(ty, depth - 1),
                _ => self.indirect_value(ty, depth - 1),
            };
        }
        self.construct(ty, depth)
    }

    pub(super) fn known_variable(&mut self, ty: &Type) -> Option<String> {
        let fitting = self.scope.known.iter().filter(|(_, known)| known.is_within(ty));
        self.random.pick_any(fitting).map(|(variable, _)| variable.clone())
    }

    pub(super) fn construct(&mut self, ty: &Type, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match ty {
            Type::Any | Type::Parameter => match self.random.below(4) {
                0 => self.fresh_of(&Type::Any),
                1 if depth > 0 => {
                    let other = self.random.pick(&self.module.usable_types);
                    self.value(&other, below)
                }
                _ => self.junk(),
            },
            Type::Ground => self.random.pick(&["one", "7", "w(one)", "[1, 2]"]).to_owned(),
            Type::Atom | Type::Number | Type::Float | Type::Int | Type::Natural => {
                if depth > 0 && self.random.chance(30) {
                    self.computed(ty)
                } else {
                    self.constant(ty)
                }
            }
            Type::List(item) => {
                let length = if depth == 0 { 0 } else { self.random.within(0..=2) };
                let items: Vec<String> = (0..length).map(|_| self.value(item, below)).collect();
                let tail = if length > 0 { self.value(ty, 0) } else { return "[]".to_owned() };
                format!("[{}|{tail}]", items.join(", "))
            }
            Type::Term(name, args) => {
                term_text(name, &args.iter().map(|arg| self.value(arg, depth)).collect::<Vec<_>>())
            }
            Type::Named(..) => match self.alternatives(ty) {
                Some(alternatives) if depth == 0 => self.construct(&alternatives[0], 0),
                Some(alternatives) => {
                    let alternative = self.random.pick(&alternatives);
                    self.construct(&alternative, below)
                }
                None => {
                    let library_type =
                        self.library_types.iter().find(|library_type| library_type.ty == *ty);
                    let maker =
                        library_type.expect("only offered types are imported").maker.clone();
                    let variable = self.fresh_of(ty);
                    self.scope.goals.push(format!("{maker}({variable})"));
                    variable
                }
            },
        }
    }

    fn constant(&mut self, ty: &Type) -> String {
        let constants: &[&str] = match ty {
            Type::Atom => &["one", "two", "[]", "none"],
            Type::Float => &["0.5", "2.0"],
            Type::Number => &["1", "0.5", "(-2)"],
            Type::Natural => &["0", "1", "2", "5"],
            _ => &["0", "1", "1", "2", "3", "4", "9", "(-1)", "1152921504606846976"],
        };
        self.random.pick(constants).to_owned()
    }

    fn computed(&mut self, ty: &Type) -> String {
        const INTEGERS: [&str; 9] = [
            "$Y is $X + $Z",
            "$Y is $X - $Z",
            "$Y is $X * $Z",
            "$Y is $X // 2",
            "$Y is -($X)",
            "$Y is max($X, $Z)",
            "$Y is $X /\\ $Z",
            "$Y is $X rem 3",
            "$Y is truncate($X / 2)",
        ];
        const WRONG: [&str; 7] = [
            "$Y is $X / 1",
            "$Y is $X - 2",
            "$Y is $X ** 1",
            "$Y is max($X, 1.5)",
            "$Y = $X + $Z",
            "$A = $X * 0.5, $Y is $A + 1",
            "$Y is \\($X)",
        ];
        let templates: &[&str] = match ty {
            _ if self.makes_mistake() => &WRONG,
            Type::Atom => &[
                "atom_concat(one, two, $Y)",
                "number_codes($X, $A), atom_codes($Y, $A)",
                "compare($Y, $X, $Z)",
                "functor(w($X), $Y, _)",
            ],
            Type::Float => &["$Y is $X / 2", "$Y is float($X) + $Z"],
            Type::Natural => &[
                "$Y is abs($X)",
                "$Y is $X mod 3",
                "$Y is abs($X) + 1",
                "length([$X], $Y)",
                "atom_length(one, $Y)",
                "($X >= 0 -> $Y = $X ; $Y = 0)",
                "($X > 0 -> $Y is $X - 1 ; $Y = 0)",
            ],
            _ => &INTEGERS,
        };
        let [left, right] = [(); 2].map(|()| self.value(&Type::Int, 0));
        let result = self.fresh_of(ty);
        self.push_one_of(templates, &[('X', &left), ('Z', &right), ('Y', &result)]);
        result
    }

    fn indirect_value(&mut self, ty: &Type, depth: usize) -> String {
        let wrong = self.makes_mistake() || self.makes_mistake();
        let template = if wrong {
            self.random.pick(&FAULTY_BINDINGS)
        } else {
            self.random.pick(&INDIRECT_BINDINGS)
        };
        let value = self.value(ty, depth);
        let other = if template.contains("$Z") { self.value(ty, 0) } else { String::new() };
        let junk = if template.contains("$J") { self.near_miss(ty) } else { String::new() };
        let result = self.fresh_of(ty);
        let terms = [('X', &*value), ('Z', &*other), ('J', &*junk), ('Y', &*result)];
        self.push(&format!("({template})"), &terms);
        result
    }

    /// A variable that gets its value later in the clause.
    fn hole(&mut self, ty: &Type) -> String {
        let variable = self.fresh();
        self.scope.holes.push((variable.clone(), ty.clone()));
        variable
    }

    pub(super) fn fill_holes(&mut self) {
        while let Some((variable, ty)) = self.scope.holes.pop() {
            if !self.makes_mistake() {
                let value = self.value(&ty, 0);
                self.scope.goals.push(format!("{variable} = {value}"));
            }
        }
    }

    /// A variable of any type, if a test says that it has the wanted one.
    fn tested_value(&mut self, ty: &Type, depth: usize) -> String {
        let Some(candidate) = self.known_variable(&Type::Any) else { return self.value(ty, depth) };
        let test = match ty {
            _ if self.makes_mistake() || self.makes_mistake() => {
                self.random.pick(&WEAK_TESTS).to_owned()
            }
            Type::Int if self.random.chance(70) => "integer($X)".to_owned(),
            Type::Natural if self.random.chance(70) => "integer($X), $X >= 0".to_owned(),
            Type::Atom if self.random.chance(70) => "atom($X)".to_owned(),
            Type::Number if self.random.chance(70) => "number($X)".to_owned(),
            Type::Ground if self.random.chance(70) => "ground($X)".to_owned(),
            // Not every mode runs this check.
            _ => format!("catch(check({}), _, fail)", self.literal(ty, "$X")),
        };
        let fallback = self.value(ty, depth);
        let result = self.fresh_of(ty);
        let forms = [
            format!("({test} -> $Y = $X ; $Y = $Z)"),
            format!("(\\+ ({test}) -> $Y = $Z ; $Y = $X)"),
            format!("({test}, $Y = $X ; $Y = $Z)"),
        ];
        let form = self.random.pick(&forms);
        self.push(&form, &[('X', &candidate), ('Z', &fallback), ('Y', &result)]);
        result
    }

    fn chosen_value(&mut self, ty: &Type, depth: usize) -> String {
        let result = self.fresh();
        let bind = |this: &mut Self| {
            let value = this.value(ty, depth);
            this.scope.goals.push(format!("{result} = {value}"));
        };
        self.conditional(bind, bind);
        self.scope.known.push((result.clone(), ty.clone()));
        result
    }

    pub(super) fn junk(&mut self) -> String {
        self.random.pick(&JUNK).to_owned()
    }

    pub(super) fn near_miss(&mut self, ty: &Type) -> String {
        match self.random.below(6) {
            0 => self.known_variable(&Type::Any).unwrap_or_else(|| self.junk()),
            1 => {
                let (name, arity) = self.random.pick(&HIDDEN);
                term_text(name, &(0..arity).map(|_| self.junk()).collect::<Vec<_>>())
            }
            2 | 3 => self.ill_formed(ty),
            _ => self.junk(),
        }
    }

    /// A term that is right on the outside and has junk at one place inside.
    pub(super) fn ill_formed(&mut self, ty: &Type) -> String {
        match ty {
            Type::Term(name, args) if !args.is_empty() => {
                let typed = (0..args.len()).filter(|&index| args[index] != Type::Any);
                let spoiled = self.random.pick_any(typed);
                let args = args.iter().enumerate().map(|(index, arg)| match spoiled {
                    Some(at) if at == index && self.random.chance(40) => self.ill_formed(arg),
                    Some(at) if at == index => self.junk(),
                    _ => self.construct(arg, 0),
                });
                term_text(name, &args.collect::<Vec<_>>())
            }
            Type::List(item) if self.random.chance(70) => format!("[{}]", self.ill_formed(item)),
            _ => {
                let alternatives = self.alternatives(ty).unwrap_or_default();
                let compound = |ty: &Type| matches!(ty, Type::Term(_, args) if !args.is_empty());
                match self.random.pick_any(alternatives.into_iter().filter(compound)) {
                    Some(alternative) => self.ill_formed(&alternative),
                    None => self.junk(),
                }
            }
        }
    }
}
