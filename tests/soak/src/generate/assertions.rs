//! Assertions for a predicate: whole, partial, several, or wrong.
//!
//! None has the status `trust` or `true`, since one mode believes those and the others do not.

use super::predicates::{Param, Signature};
use super::types::Type;
use super::{Generator, application, conjunction};

const COMPUTATION: [&str; 13] = [
    "det",
    "semidet",
    "multi",
    "not_fails",
    "fails",
    "no_exception",
    "is_det",
    "non_det",
    "exception",
    "no_signal",
    "num_solutions(1)",
    "no_choicepoints",
    "leaves_choicepoints",
];

impl Generator {
    pub(super) fn assertions(&mut self, signature: &Signature) -> Vec<String> {
        if signature.params.is_empty()
            || !signature.exported && self.random.chance(35)
            || self.makes_mistake()
        {
            return Vec::new();
        }
        if let Some(package) = self.module.layout.modes.filter(|_| self.random.chance(70)) {
            let count = self.random.pick(&[1, 1, 1, 2]);
            return (0..count).map(|_| self.moded_assertion(signature, package)).collect();
        }
        let variables: Vec<String> =
            (1..=signature.params.len()).map(|n| format!("A{n}")).collect();
        let head = application(&signature.name, &variables);
        let params: Vec<(&Param, &str)> =
            signature.params.iter().zip(variables.iter().map(String::as_str)).collect();
        let pre = field(":", &self.precondition(&params, 0));
        let post = field("=>", &self.postcondition(&params, 0));
        let other_pre = field(":", &self.precondition(&params, 50));
        let other_post = field("=>", &self.postcondition(&params, 50));
        let computation = self.random.pick(&COMPUTATION);
        let compatible = (self.basic_type(), self.random.pick(&variables));

        let whole = format!("pred {head}{pre}{post}");
        let two_sided = !pre.is_empty() && !post.is_empty();
        match self.random.below(24) {
            0 | 1 if two_sided => {
                vec![format!("calls {head}{pre}"), format!("success {head}{pre}{post}")]
            }
            2 if two_sided => vec![format!("calls {head}{pre}"), format!("success {head}{post}")],
            3 if two_sided => vec![format!("success {head}{pre}{post}")],
            4 if two_sided && signature.exported => {
                vec![format!("entry {head}{pre}"), format!("exit {head}{pre}{post}")]
            }
            5 | 6 => vec![whole, format!("pred {head}{other_pre}{other_post}")],
            7 => vec![format!("pred {head}{other_pre}"), whole],
            8 if !other_post.is_empty() => {
                vec![whole, format!("success {head}{other_pre}{other_post}")]
            }
            9 | 10 => vec![format!("{whole} + {computation}")],
            11 => vec![whole, format!("comp {head}{other_pre} + {computation}")],
            12 => vec![format!(
                "pred {head} :: {}{pre}{post}",
                self.literal(&compatible.0, &compatible.1)
            )],
            _ => vec![whole],
        }
    }

    /// An assertion whose head has a mode of `package` for each argument, as `p(+int, -)` has.
    fn moded_assertion(&mut self, signature: &Signature, package: &str) -> String {
        let (inputs, outputs): (&[&str], &[&str]) = match package {
            "modes" => {
                (&["+", "+", "+", "?", "@", "in", "++"], &["-", "-", "--", "?", "go", "out"])
            }
            "isomodes" => (&["+", "+", "+", "?", "@"], &["-", "-", "?"]),
            _ => (&["+", "+", "+", "?", "@", "in"], &["-", "-", "?", "go", "out"]),
        };
        let modes = signature.params.iter().map(|param| {
            let (mode, ty) = match param {
                Param::In(ty) => (self.random.pick(inputs), ty),
                Param::Out(ty) => (self.random.pick(outputs), ty),
                Param::Fuel => ("+", &Type::Int),
                Param::Unconstrained | Param::Closure => return "?".to_owned(),
            };
            let ty = if self.makes_mistake() { self.some_type() } else { ty.clone() };
            match self.random.chance(85) {
                true => format!("{mode}({})", self.type_name(&ty)),
                false => mode.to_owned(),
            }
        });
        let head = application(&signature.name, &modes.collect::<Vec<_>>());
        match self.random.chance(15) {
            true => format!("pred {head} + {}", self.random.pick(&COMPUTATION)),
            false => format!("pred {head}"),
        }
    }

    /// The literals of a precondition, with `variation` percent of its types replaced by others.
    fn precondition(&mut self, params: &[(&Param, &str)], variation: usize) -> Vec<String> {
        let unbound_results = self.random.chance(35);
        let mut literals = Vec::new();
        for &(param, variable) in params {
            match param {
                Param::In(_) if self.makes_mistake() => {}
                Param::In(ty) => literals.extend(self.varied(ty, variable, variation)),
                Param::Out(_) if unbound_results => literals.push(format!("var({variable})")),
                Param::Fuel => literals.push(format!("int({variable})")),
                Param::Out(_) | Param::Unconstrained | Param::Closure => {}
            }
        }
        literals
    }

    fn postcondition(&mut self, params: &[(&Param, &str)], variation: usize) -> Vec<String> {
        let mut literals = Vec::new();
        for &(param, variable) in params {
            match param {
                Param::Out(ty) if self.random.chance(80) => {
                    literals.extend(self.varied(ty, variable, variation));
                }
                Param::In(_) | Param::Out(_) if self.random.chance(8) => {
                    let mode = self.random.pick(&["ground", "nonvar"]);
                    literals.push(format!("{mode}({variable})"));
                }
                _ => {}
            }
        }
        literals
    }

    fn varied(&mut self, ty: &Type, variable: &str, variation: usize) -> Vec<String> {
        let other = self.some_type();
        if self.random.chance(variation) || self.makes_mistake() {
            return self.specification(&other, variable);
        }
        let literals = self.specification(ty, variable);
        if !self.random.chance(5) {
            return literals;
        }
        let other = self.random.pick(&[self.literal(&other, variable), format!("var({variable})")]);
        let own = conjunction(&literals);
        vec![if self.random.chance(50) {
            format!("({own} ; {other})")
        } else {
            format!("({other} ; {own})")
        }]
    }

    /// The literals that state a variable's type and, most of the time, that type's invariant.
    pub(super) fn specification(&mut self, ty: &Type, variable: &str) -> Vec<String> {
        let mut literals = vec![self.literal(ty, variable)];
        if let Type::Named(id, _) = *ty
            && let Some(invariant) = &self.regtypes[id].invariant
            && self.sees(id)
            && self.random.chance(92)
        {
            literals.push(format!("{invariant}({variable})"));
        }
        literals
    }
}

fn field(operator: &str, literals: &[String]) -> String {
    if literals.is_empty() {
        String::new()
    } else {
        format!(" {operator} {}", conjunction(literals))
    }
}
