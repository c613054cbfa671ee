//! The structure of a program, and the exports that build it, well or badly.
//!
//! Nodes are numbered from 1 in the order of their keys. Each has a key `K`, the number `S` of nodes
//! in its subterm, a value `V`, and children `L` and `R`. A shape leaves out what it has no place for.

use std::cmp::Ordering;

use super::Probe;
use crate::generate::Generator;
use crate::generate::random::Random;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Tree,
    Chain,
    ListOfEntries,
    ListOfKeys,
}

/// A kind of key. In `term`, `I` stands for the node's number.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    term: &'static str,
    /// The goals that make the key `K` of the number `I` at run time.
    goals: &'static str,
    /// The basic property that holds of such keys.
    pub property: &'static str,
}

const INTEGERS: Keys = Keys { term: "I", goals: "K = I", property: "int" };
const KEYS: [Keys; 8] = [
    INTEGERS,
    INTEGERS,
    INTEGERS,
    Keys { term: "I.5", goals: "K is I + 0.5", property: "flt" },
    Keys {
        term: "I00000000000000000000",
        goals: "K is I * 100000000000000000000",
        property: "int",
    },
    Keys { term: "k(I)", goals: "K = k(I)", property: "gnd" },
    Keys { term: "[a, I.5]", goals: "F is I + 0.5, K = [a, F]", property: "list" },
    Keys { term: "'I'", goals: "number_codes(I, Cs), atom_codes(K, Cs)", property: "atm" },
];

/// What is added to a node's number in its key. With equally many digits, atoms order as numbers.
const KEY_OFFSET: usize = 1000;

pub(super) struct Structure {
    pub shape: Shape,
    pub is_hidden: bool,
    pub keys: Keys,
    /// The operator that compares keys.
    pub less: &'static str,
    pub size: usize,
    /// A node's left child gets one in so many of its nodes.
    skew: usize,
    /// The value of each good node.
    pub value: &'static str,
    /// The number of the node at which some properties behave otherwise.
    pub special: usize,
}

impl Structure {
    pub fn random(random: &mut Random) -> Structure {
        use Shape::*;
        let shape = random.pick(&[Tree, Tree, Tree, Chain, ListOfEntries, ListOfKeys]);
        let keys = random.pick(&KEYS);
        let is_numeric = matches!(keys.property, "int" | "flt");
        let most = random.pick(&[6, 20, 40, 40, 80, 80, 140, 140, 300]);
        let size = random.within(most / 2..=most);
        Structure {
            shape,
            is_hidden: matches!(shape, Tree | Chain) && random.chance(50),
            keys,
            less: if is_numeric && random.chance(60) { "<" } else { "@<" },
            size,
            skew: if shape == Tree { random.pick(&[2, 2, 2, 5, 40]) } else { 1000 },
            value: random.pick(&["one", "one", "f(one)", "[a, b]", "_", "_", "f(_)"]),
            special: random.within(1..=size),
        }
    }

    /// Whether a walk from each node, and so a quadratic check, is still quick.
    pub fn affords_nested_walks(&self) -> bool {
        self.size <= if self.skew == 2 { 80 } else { 25 }
    }

    pub fn leaf(&self) -> &'static str {
        if matches!(self.shape, Shape::Tree | Shape::Chain) { "a_nil" } else { "[]" }
    }

    pub fn node(&self, [k, s, v, l, r]: [&str; 5]) -> String {
        match self.shape {
            Shape::Tree => format!("a_node({l}, {k}, {s}, {v}, {r})"),
            Shape::Chain => format!("a_node({k}, {s}, {v}, {r})"),
            Shape::ListOfEntries => format!("[g({k}, {s}, {v})|{r}]"),
            Shape::ListOfKeys => format!("[{k}|{r}]"),
        }
    }

    pub fn key(&self, number: usize) -> String {
        self.keys.term.replace('I', &(KEY_OFFSET + number).to_string())
    }

    /// Fills in a template. `#NODE` is a node of the variables `K`, `S`, `V`, `L` and `R`.
    pub fn expand(&self, template: &str) -> String {
        (template.replace("#NODE", &self.node(["K", "S", "V", "L", "R"])))
            .replace("#LEAF", self.leaf())
            .replace("#<", self.less)
            .replace("#SPECIAL", &self.key(self.special))
            .replace("#DEPTH", &self.depth_of_special().to_string())
            .replace("#TOP", &self.key(900))
            .replace("#SIZE", &self.size.to_string())
    }

    fn root_of(&self, low: usize, high: usize) -> usize {
        low + (high - low) / self.skew
    }

    /// The number of nodes on the path to the special one, both ends included.
    fn depth_of_special(&self) -> usize {
        let (mut low, mut high, mut depth) = (1, self.size, 1);
        loop {
            let root = self.root_of(low, high);
            match self.special.cmp(&root) {
                Ordering::Less => high = root - 1,
                Ordering::Greater => low = root + 1,
                Ordering::Equal => return depth,
            }
            depth += 1;
        }
    }

    /// The nodes from `low` to `high` as a ground term, in which the node `bad` has a wrong key.
    fn constant(&self, low: usize, high: usize, bad: usize) -> String {
        if low > high {
            return self.leaf().to_owned();
        }
        let middle = self.root_of(low, high);
        let [l, r] = [(low, middle - 1), (middle + 1, high)].map(|(a, b)| self.constant(a, b, bad));
        let key = self.key(if middle == bad { 0 } else { middle });
        self.node([&key, &(high - low + 1).to_string(), &self.value.replace('_', "one"), &l, &r])
    }
}

impl Generator {
    pub(super) fn define_expanded(&mut self, of: &Structure, directives: &[&str], texts: &[&str]) {
        self.define_text(directives, &Vec::from_iter(texts.iter().map(|it| of.expand(it))));
    }

    pub(super) fn define_structure(&mut self, structure: &Structure, probes: &[Probe]) {
        if structure.is_hidden {
            self.hide(if structure.shape == Shape::Tree {
                "a_nil/0, a_node/5"
            } else {
                "a_nil/0, a_node/4"
            });
        }
        let key = format!("a_key(N, K) :- I is N + {KEY_OFFSET}, {}", structure.keys.goals);
        self.define_text(&["export(a_key/2)"], &[key]);
        self.define_builder(structure, probes);
        self.define_editors(structure, probes);
        let size = structure.size.min(70);
        let constants = [0, self.random.within(1..=size)]
            .map(|bad| format!("a_constant({}, {})", bad.min(1), structure.constant(1, size, bad)));
        self.define_text(&["export(a_constant/2)"], &constants);
    }

    /// Now and then, an assertion that the export `head` checks the structure `T` that it makes.
    fn claim_of_result(&mut self, head: &str, structure: &Structure, probes: &[Probe]) -> String {
        let property = &probes[self.random.below(probes.len())].property;
        match self.random.chance(20) {
            true => format!("success {head} => {property}(T, {})", structure.key(0)),
            false => String::new(),
        }
    }

    /// `a_build(f(Number, Place, Put, Good), T)` makes the structure with `Put` at one place of one
    /// node, where `Good` belongs. It takes the same cells whatever is put where.
    fn define_builder(&mut self, structure: &Structure, probes: &[Probe]) {
        let post = self.claim_of_result("a_build(_, T)", structure, probes);
        let build = "a_build(Fault, T) :- a_range(1, #SIZE, Fault, T)";
        self.define_expanded(structure, &["export(a_build/2)", &post], &[build]);
        let parts = format!(
            "I is Low + (High - Low) // {}, Before is I - 1, After is I + 1, S is High - Low + 1, \
             a_key(I, K0), a_range(Low, Before, Fault, L), a_range(After, High, Fault, R0), \
             a_part(Fault, I, k, K0, K), a_part(Fault, I, w, {}, V), a_part(Fault, I, r, R0, R)",
            structure.skew, structure.value
        );
        // A node is either older or younger than its children.
        let node = match self.random.chance(50) {
            true => format!("a_range(Low, High, Fault, #NODE) :- {parts}"),
            false => format!("a_range(Low, High, Fault, T) :- {parts}, T = #NODE"),
        };
        let leaf = "a_range(Low, High, _, T) :- Low > High, !, T = #LEAF";
        self.define_expanded(structure, &[], &[leaf, &node]);
        let wrong =
            "a_part(f(I, Place, Put, Good), I, Place, Right, X) :- !, Good = Right, X = Put";
        self.define_text(&[], &[wrong, "a_part(_, _, _, X, X)"]);
    }

    /// Exports that make new structures which share nodes with old ones. A path is a depth, and a
    /// number whose bits choose the children.
    fn define_editors(&mut self, structure: &Structure, probes: &[Probe]) {
        let goes_left = if structure.shape == Shape::Tree { "Bits mod 2 =:= 1" } else { "fail" };
        let step = "Depth > 0, nonvar(T0), T0 = #NODE, !, D is Depth - 1, B is Bits // 2";
        let below = format!(
            "a_below(Depth, Bits, T0, T) :- {step}, \
             ({goes_left} -> a_below(D, B, L, T) ; a_below(D, B, R, T))"
        );
        self.define_expanded(structure, &["export(a_below/4)"], &[&below, "a_below(_, _, T, T)"]);

        let post = self.claim_of_result("a_edit(_, _, _, _, T)", structure, probes);
        let edit = "a_edit(Depth, Bits, How, T0, T) :- a_path(Depth, Bits, How, T0, T)";
        self.define_text(&["export(a_edit/5)", &post], &[edit]);
        let copy = format!(
            "a_path(Depth, Bits, How, T0, T) :- {step}, \
             ({goes_left} -> a_path(D, B, How, L, L1), T = {} ; a_path(D, B, How, R, R1), T = {})",
            structure.node(["K", "S", "V", "L1", "R"]),
            structure.node(["K", "S", "V", "L", "R1"]),
        );
        let rekey = format!(
            "a_path(_, _, k(New), T0, T) :- nonvar(T0), T0 = #NODE, !, T = {}",
            structure.node(["New", "S", "V", "L", "R"])
        );
        let graft = "a_path(_, _, r(New), _, T) :- !, T = New";
        self.define_expanded(structure, &[], &[&copy, &rekey, graft, "a_path(_, _, _, T, T)"]);
        self.define_expanded(
            structure,
            &["export(a_join/5)"],
            &["a_join(K, S, L, R, #NODE) :- V = one"],
        );
    }
}
