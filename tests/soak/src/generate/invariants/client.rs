//! Scenarios in which something that a check has seen changes, and is checked again.
//!
//! At most one hole is open at a time, and no copy is joined with its original. So no property orders
//! two variables, which would go by their addresses.

use super::Probe;
use super::structure::{Shape, Structure};
use crate::generate::Generator;
use crate::program::Module;

/// Ways to run the goals `#A` and then `#B`, with the bindings and terms of `#A` undone between.
const UNDOINGS: [&str; 6] = [
    "(#A, fail ; #B)",
    "(#A, fail ; #B)",
    "\\+ \\+ (#A), #B",
    "findall(x, (#A), _), #B",
    "catch((#A, throw(done)), done, true), #B",
    "(#A, garbage_collect, fail ; #B)",
];

/// Ways to make a copy `$C` of `$T`.
const COPIES: [&str; 4] = [
    "copy_term($T, $C)",
    "findall($T, true, [$C])",
    "asserta(main_cell($T)), once(retract(main_cell($C)))",
    "catch(throw(f($T)), f($C), true)",
];

/// The fault with which `a_build/2` makes a good structure.
const NO_FAULT: &str = "f(0, k, junk, _)";

struct Scenarios<'a> {
    generator: &'a mut Generator,
    structure: &'a Structure,
    probes: &'a [Probe],
    /// The probe that the current scenario mostly uses, so that its checks find what it remembered.
    favourite: usize,
}

impl Generator {
    pub(super) fn invariant_client(&mut self, structure: &Structure, probes: &[Probe]) -> Module {
        self.start_module("main", &[0], &[0]);
        let attempt = "main_try(G) :- catch((G -> write(+) ; write(?)), Ball, main_report(Ball))";
        self.define_text(&["meta_predicate main_try(goal)"], &[attempt]);
        // The literal holds the whole structure, which would take long to print.
        let violation = "main_report(error(assertion_violation(Kind, Where, Literal), Context)) :- \
            !, functor(Literal, Name, _), a_show(assertion_violation(Kind, Where, Name, Context))";
        self.define_text(&[], &[violation, "main_report(Ball) :- a_show(Ball)"]);
        self.define_text(&["dynamic main_cell/1"], &[""; 0]);
        let count = if structure.size > 100 { 3 } else { 5 };
        let scenarios = Vec::from_iter((0..count).map(|_| {
            let name = self.new_name("s");
            let favourite = self.random.below(probes.len());
            let goals = Scenarios { generator: self, structure, probes, favourite }.goals();
            self.define_text(&[], &[format!("{name} :- {goals}")]);
            format!("main_try({name})")
        }));
        self.finish_client(&scenarios)
    }
}

impl Scenarios<'_> {
    fn goals(&mut self) -> String {
        match self.generator.random.below(12) {
            0..3 => self.edits(),
            3..7 => self.hole(),
            7 | 8 => self.reuse_after_backtracking(),
            9 | 10 => self.reuse_after_collection(),
            _ => {
                let [good, bad] = [(); 2].map(|()| self.generator.fresh());
                let checks = [&good, &bad, &good].map(|term| self.check(term)).join(", ");
                format!(
                    "a_constant(0, {good}), a_constant(1, {bad}), {checks}, {}",
                    self.change(&good)
                )
            }
        }
    }

    fn pick(&mut self, texts: &[&'static str]) -> &'static str {
        self.generator.random.pick(texts)
    }

    fn some_node(&mut self) -> usize {
        let Structure { size, special, .. } = *self.structure;
        let any = self.generator.random.within(1..=size);
        self.generator.random.pick(&[any, any, any, 1, size, special])
    }

    fn some_key(&mut self) -> String {
        let node = self.some_node();
        self.structure.key(node)
    }

    /// The place `k`, `w` or `r`: a node's key, value or right child.
    fn some_place(&mut self) -> &'static str {
        let has_values = self.structure.shape != Shape::ListOfKeys;
        self.pick(if has_values { &["k", "k", "w", "w", "r"] } else { &["k", "k", "r"] })
    }

    fn bad_part(&mut self, place: &str) -> String {
        match place {
            "k" if self.generator.random.chance(60) => self.some_key(),
            "w" => self.pick(&["junk", "junk", "f(junk)", "[a]", "h(b, b, b)"]).to_owned(),
            _ => "junk".to_owned(),
        }
    }

    fn fault(&mut self) -> String {
        let (node, place) = (self.some_node(), self.some_place());
        format!("f({node}, {place}, {}, _)", self.bad_part(place))
    }

    /// A check of `term`, mostly with a key that lies below all of its own.
    fn check(&mut self, term: &str) -> String {
        let input =
            if self.generator.random.chance(85) { self.structure.key(0) } else { self.some_key() };
        self.check_with(term, &input)
    }

    fn check_with(&mut self, term: &str, input: &str) -> String {
        let random = &mut self.generator.random;
        let index =
            if random.chance(85) { self.favourite } else { random.below(self.probes.len()) };
        let Probe { name, property } = &self.probes[index];
        let call = format!("{name}({term}, {input})");
        match random.below(20) {
            // A bare call puts no choice point between the term and its check.
            0 | 1 => call,
            2 => format!("main_try(\\+ {call})"),
            3 => format!("main_try(findall(x, {call}, [_|_]))"),
            4 => {
                let ball = self.generator.fresh();
                format!("catch(check({property}({term}, {input})), {ball}, main_report({ball}))")
            }
            5 => format!("main_try({call}), garbage_collect"),
            6 => format!("main_try({call}), main_try({call})"),
            _ => format!("main_try({call})"),
        }
    }

    fn undoing(&mut self, first: &str, second: &str) -> String {
        self.pick(&UNDOINGS).replace("#A", first).replace("#B", second)
    }

    fn edits(&mut self) -> String {
        let term = self.generator.fresh();
        let fault =
            if self.generator.random.chance(85) { NO_FAULT.to_owned() } else { self.fault() };
        let mut goals = vec![format!("a_build({fault}, {term})"), self.check(&term)];
        goals.extend((0..self.generator.random.within(2..=4)).map(|_| self.change(&term)));
        goals.join(", ")
    }

    /// Goals that check `term` in other circumstances, or a structure that is made from it.
    fn change(&mut self, term: &str) -> String {
        let [new, part] = [(); 2].map(|()| self.generator.fresh());
        let mut path = || {
            let depth = self.generator.random.pick(&[2, 4, 7, self.structure.size]);
            let random = &mut self.generator.random;
            format!("{}, {}", random.within(0..=depth), random.pick(&[0, 1, 2, 5, 6, 11, 21]))
        };
        let (path, other_path) = (path(), path());
        let key = self.some_key();
        let making = match self.generator.random.below(10) {
            0 => return format!("a_toggle, {}, a_toggle, {}", self.check(term), self.check(term)),
            1 => return format!("{}, {}", self.check_with(term, &key), self.check(term)),
            2 => {
                // Each input takes the cells of the one before.
                let (node, check) = (self.some_node(), self.check_with(term, &new));
                return format!(
                    "(member({part}, [0, {node}, 0]), a_key({part}, {new}), {check}, fail ; true)"
                );
            }
            3 => format!("a_edit({path}, none, {term}, {new})"),
            4 | 5 => format!("a_edit({path}, k({key}), {term}, {new})"),
            6 => format!("a_below({path}, {term}, {new})"),
            7 => format!(
                "a_below({path}, {term}, {part}), a_edit({other_path}, r({part}), {term}, {new})"
            ),
            8 => {
                let key = self.generator.random.pick(&[key, self.structure.key(0)]);
                format!("a_join({key}, {}, {term}, {term}, {new})", self.structure.size + 1)
            }
            _ => {
                let copy = self.pick(&COPIES);
                self.generator.expand(copy, &[('T', term), ('C', &new)])
            }
        };
        format!("{making}, {}", self.check(&new))
    }

    /// A hole is bound and checked, unbound by backtracking, and bound otherwise.
    fn hole(&mut self) -> String {
        let [term, hole, good, alias] = [(); 4].map(|()| self.generator.fresh());
        let (node, place) = (self.some_node(), self.some_place());
        let bad = self.bad_part(place);
        let (put, good_part) = match (place, self.generator.random.below(4)) {
            ("w", 0) => (format!("f({hole})"), "one"),
            ("w", 1) => (format!("[a|{hole}]"), "[b]"),
            ("w", _) => (hole.clone(), "one"),
            _ => (hole.clone(), good.as_str()),
        };
        let mut goals = vec![format!("a_build(f({node}, {place}, {put}, {good}), {term})")];
        goals.extend(self.generator.random.chance(50).then(|| self.check(&term)));
        goals.extend(self.generator.random.chance(15).then(|| "garbage_collect".to_owned()));
        goals.extend(self.generator.random.chance(15).then(|| format!("{hole} = {alias}")));
        let mut first = vec![format!("{hole} = {good_part}"), self.check(&term)];
        first.extend(self.generator.random.chance(35).then(|| self.change(&term)));
        let mut second =
            Vec::from_iter(self.generator.random.chance(40).then(|| self.check(&term)));
        second.extend([format!("{hole} = {bad}"), self.check(&term)]);
        goals.push(match self.generator.random.below(8) {
            0 => second.join(", "),
            1 => self.undoing(&second.join(", "), &first.join(", ")),
            // The hole is in the other input instead.
            2 => {
                let (input, key) = (self.generator.fresh(), self.some_key());
                let [open, first, second] = [(); 3].map(|()| self.check_with(&term, &input));
                let first = format!("{input} = {}, {first}", self.structure.key(0));
                let both = self.undoing(&first, &format!("{input} = {key}, {second}"));
                format!("{hole} = {good_part}, {open}, {both}")
            }
            _ => self.undoing(&first.join(", "), &second.join(", ")),
        });
        goals.join(", ")
    }

    /// A predicate of one argument, a fault, that builds a structure, checks it and drops it.
    fn define_trial(&mut self) -> String {
        let name = self.generator.new_name("trial");
        let collection = self.pick(&["", "", "garbage_collect, "]);
        let clause = format!("{name}(Fault) :- a_build(Fault, T), {collection}{}", self.check("T"));
        self.generator.define_text(&[], &[clause]);
        name
    }

    fn reuse_after_backtracking(&mut self) -> String {
        let (trial, fault) = (self.define_trial(), self.fault());
        if self.generator.random.chance(50) {
            let each = self.generator.fresh();
            let faults = format!("[{NO_FAULT}, {fault}, {NO_FAULT}, {}]", self.fault());
            return format!("(member({each}, {faults}), {trial}({each}), fail ; true)");
        }
        let [good, bad] = [(); 2].map(|()| self.generator.fresh());
        let both = self.undoing(&format!("{trial}({good})"), &format!("{trial}({bad})"));
        format!("{good} = {NO_FAULT}, {bad} = {fault}, {both}")
    }

    fn reuse_after_collection(&mut self) -> String {
        let fault = self.fault();
        if self.generator.random.chance(50) {
            let trial = self.define_trial();
            return format!(
                "garbage_collect, {trial}({NO_FAULT}), garbage_collect, {trial}({fault})"
            );
        }
        // The collector slides the bad structure down to where the good one was.
        let (name, bad) = (self.generator.new_name("pair"), self.generator.fresh());
        let (first, second) = (self.check("T"), self.check("T"));
        let clause = format!(
            "{name}(Bad) :- a_build({NO_FAULT}, T), garbage_collect, {first}, a_build({fault}, Bad), {second}"
        );
        self.generator.define_text(&[], &[clause]);
        format!("garbage_collect, {name}({bad}), garbage_collect, {}", self.check(&bad))
    }
}
