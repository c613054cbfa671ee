//! Random recursive properties and regular types of a structure, each with an export that checks it.

use super::Probe;
use super::aspects::{
    Aspect, CLOSURE, GROUND_TESTS, IMPURE_TESTS, INPUTS, OPEN_TESTS, OUTPUTS, SECOND_ANSWERS, TESTS,
};
use super::structure::{Shape, Structure};
use crate::generate::Generator;
use crate::program::split_at_commas;

/// What a property makes of the call `#CALL` with the outputs `#OUT`. `#AGAIN` is the same call with
/// the outputs `#NEW`.
const USES: [&str; 17] = [
    "#CALL",
    "#CALL, a_show(#OUT)",
    "#CALL, a_show(#OUT)",
    "\\+ \\+ #CALL",
    "#CALL",
    "#CALL",
    "#CALL",
    "#CALL",
    "#CALL, !",
    "\\+ #CALL",
    "#CALL, a_show(#OUT)",
    "#CALL, a_show(#OUT), fail",
    "#CALL, throw(ball(#OUT))",
    "#CALL, #AGAIN, #OUT == #NEW",
    "#CALL, #CALL",
    "#CALL, #AGAIN, #OUT \\== #NEW",
    "findall(x, #CALL, [_])",
];

impl Generator {
    pub(super) fn define_properties(&mut self, structure: &Structure) -> Vec<Probe> {
        let count = self.random.within(1..=3);
        let probes = (0..count).map(|_| {
            let body = match self.random.below(10) {
                0 => self.define_pairwise(structure),
                1 | 2 => self.define_type(structure),
                _ => self.define_recursive(structure),
            };
            self.define_probe_of(structure, &body)
        });
        let probes = probes.collect();
        self.define_property_helpers(structure);
        probes
    }

    /// `body` is a goal on the structure `T` and the key `In`.
    fn define_probe_of(&mut self, structure: &Structure, body: &str) -> Probe {
        let [name, property] = ["probe", "ok"].map(|stem| self.new_name(stem));
        let directives = [format!("export({property}/2)"), format!("prop {property}/2")];
        let clause = format!("{property}(T, In) :- {body}");
        self.define_expanded(structure, &[&directives[0], &directives[1]], &[&clause]);
        // A regular type is checked as one only where an assertion names it.
        let is_type = body.starts_with("a_type") || body.starts_with("list(");
        let literal = if is_type { body.to_owned() } else { format!("{property}(T, In)") };
        let head = format!("{name}(T, In)");
        let mut clauses = vec![head.clone()];
        let assertion = match self.random.below(10) {
            0 => format!("success {head} => {literal}"),
            1 => format!("pred {head} : {literal} => {literal}"),
            2 => {
                clauses[0] += &format!(" :- check({literal})");
                String::new()
            }
            3 | 4 if structure.size <= 40 => {
                let recursion = format!("{head} :- nonvar(T), T = #NODE, !, {name}(R, In)");
                clauses.insert(0, recursion);
                format!("pred {head} : {literal}")
            }
            _ => format!("pred {head} : {literal}"),
        };
        let clauses = Vec::from_iter(clauses.iter().map(String::as_str));
        self.define_expanded(structure, &[&format!("export({name}/2)"), &assertion], &clauses);
        Probe { name, property }
    }

    fn define_type(&mut self, structure: &Structure) -> String {
        let key = structure.keys.property;
        if structure.shape == Shape::ListOfKeys && self.random.chance(70) {
            return format!("list({key}, T)");
        }
        let name = self.new_name("type");
        let is_parametric = self.random.chance(30);
        let (own, argument) =
            if is_parametric { ("P, ", format!("{key}, ")) } else { ("", String::new()) };
        let mut goals =
            vec![if is_parametric { "call(P, K)".to_owned() } else { format!("{key}(K)") }];
        if structure.shape != Shape::ListOfKeys {
            goals.push(format!("int(S), {}(V)", self.random.pick(&["term", "term", "gnd"])));
        }
        goals.extend((structure.shape == Shape::Tree).then(|| format!("{name}({own}L)")));
        let node = format!("{name}({own}#NODE) :- {}, {name}({own}R)", goals.join(", "));
        let directive = format!("regtype {name}/{}", 1 + usize::from(is_parametric));
        self.define_expanded(structure, &[&directive], &[&format!("{name}({own}#LEAF)"), &node]);
        format!("{name}({argument}T)")
    }

    /// A property of neighbours, which builds the argument of its recursive call anew. That term is
    /// equal to a part of the head, or only nearly so.
    fn define_pairwise(&mut self, structure: &Structure) -> String {
        let name = self.new_name("pairs");
        let next = structure.node(["K2", "S2", "V2", "L2", "R2"]);
        let key = self.random.pick(&["K2", "K2", "K2", "K"]);
        let rebuilt = structure.node([key, "S2", self.random.pick(&["V2", "V2", "V"]), "L2", "R2"]);
        let test = self.node_test(structure, 10);
        let last = format!("{name}({})", structure.node(["_", "_", "_", "_", "#LEAF"]));
        let head = structure.node(["K", "S", "V", "L", &next]);
        let test = format!("{}, R = R2, {test}", missing_parts(structure));
        let pair = format!("{name}({head}) :- K #< K2, {test}, {name}({rebuilt})");
        self.define_expanded(structure, &[], &[&format!("{name}(#LEAF)"), &last, &pair]);
        format!("{name}(T)")
    }

    fn define_recursive(&mut self, structure: &Structure) -> String {
        let name = self.new_name("walk");
        let mut aspects: Vec<&Aspect> = Vec::new();
        for table in [&INPUTS[..], &OUTPUTS] {
            for _ in 0..self.random.pick(&[0, 1, 1, 1, 2]) {
                let aspect = &table[self.random.below(table.len())];
                let needs_size = aspect.node == "S" && structure.shape == Shape::ListOfKeys;
                if !needs_size && aspects.iter().all(|it| it.node != aspect.node) {
                    aspects.push(aspect);
                }
            }
        }
        let all = |field: fn(&Aspect) -> &'static str| -> Vec<&str> {
            aspects.iter().flat_map(|&aspect| split_at_commas(field(aspect))).collect()
        };
        let position = if self.random.chance(75) { 0 } else { all(|it| it.node).len() };
        let call = |name: &str, term: &str, arguments: &[&str]| {
            let (before, after) = arguments.split_at(position);
            format!("{name}({})", [before, &[term], after].concat().join(", "))
        };
        let (leaf, node) = (all(|it| it.leaf), all(|it| it.node));

        // The recursion may pass through a second predicate.
        let callee = if self.random.chance(20) { self.new_name("step") } else { name.clone() };
        let variables = Vec::from_iter((0..node.len()).map(|index| format!("X{index}")));
        let variables = Vec::from_iter(variables.iter().map(String::as_str));
        let general = call(&name, "T", &variables);
        let mut body = vec![missing_parts(structure).to_owned()];
        body.extend((0..self.random.within(0..=2)).map(|_| self.node_test(structure, 12)));
        body.extend(self.random.chance(10).then(|| self.random.pick(&SECOND_ANSWERS).to_owned()));
        body.push(all(|it| it.before).join(", "));
        body.push(match structure.shape {
            Shape::Tree => call(&callee, "L", &all(|it| it.left)),
            _ => all(|it| it.without_left).join(", "),
        });
        body.push(call(&callee, "R", &all(|it| it.right)));
        body.push(all(|it| it.after).join(", "));
        body.extend(self.random.chance(20).then(|| self.node_test(structure, 12)));
        let body = split_at_commas(&body.join(", ")).join(", ");

        let matching = |term: &str, arguments: &[&str]| -> String {
            let equations = variables.iter().zip(arguments).map(|(x, it)| format!(", {x} = {it}"));
            format!("T = {term}{}", equations.collect::<String>())
        };
        let (at_leaf, at_node) = (matching("#LEAF", &leaf), matching("#NODE", &node));
        let (leaf_head, node_head) = (call(&name, "#LEAF", &leaf), call(&name, "#NODE", &node));
        let mut clauses = match self.random.below(9) {
            0 => vec![format!(
                "{general} :- (T == #LEAF -> {at_leaf} ; nonvar(T), {at_node}, {body})"
            )],
            1 => vec![format!("{general} :- ({at_leaf} ; {at_node}, {body})")],
            2 => vec![format!("{leaf_head} :- !"), format!("{node_head} :- {body}")],
            3 => vec![leaf_head, format!("{node_head} :- {body}, !")],
            4 => vec![
                format!("{general} :- var(T), !, {}", matching("_", &leaf)),
                format!("{node_head} :- {body}"),
                leaf_head,
            ],
            _ => vec![leaf_head, format!("{node_head} :- {body}")],
        };
        // A further clause takes the special node for a leaf, and so answers otherwise.
        if self.random.chance(22) {
            let action =
                self.random.pick(&["true", "true", "!", "throw(ball(K))", "\\+ a_banned(_)"]);
            let clause = format!("{} :- K == #SPECIAL, {action}", call(&name, "#NODE", &leaf));
            clauses.insert(self.random.pick(&[0, clauses.len(), clauses.len()]), clause);
        }

        let specifiers =
            Vec::from_iter(node.iter().map(|&it| if it == CLOSURE { "pred(1)" } else { "?" }));
        let is_meta = node.contains(&CLOSURE) && self.random.chance(70);
        let meta = |name: &str| match is_meta {
            true => format!("meta_predicate {}", call(name, "?", &specifiers)),
            false => String::new(),
        };
        let declaration = match self.random.below(8) {
            0 | 1 => format!("prop {name}/{}", node.len() + 1),
            2 => format!("pred {general} : nonvar(T)"),
            _ => String::new(),
        };
        let clauses = Vec::from_iter(clauses.iter().map(String::as_str));
        self.define_expanded(structure, &[&meta(&name), &declaration], &clauses);
        if callee != name {
            let relay = format!("{} :- {general}", call(&callee, "T", &variables));
            self.define_text(&[&meta(&callee)], &[relay]);
        }

        let start = all(|it| it.start);
        let first_call = |stem: &str| {
            let named = Vec::from_iter(
                start.iter().enumerate().map(|(at, it)| it.replace("#OUT", &format!("{stem}{at}"))),
            );
            let outputs = named.iter().filter(|it| it.starts_with(stem)).map(String::as_str);
            let outputs = format!("[{}]", Vec::from_iter(outputs).join(", "));
            (call(&name, "T", &Vec::from_iter(named.iter().map(String::as_str))), outputs)
        };
        let ((first, outputs), (again, new)) = (first_call("Out"), first_call("New"));
        // An output may also be given beforehand, rightly for some structures and wrongly for others.
        let given = match start.iter().position(|&it| it == "#OUT") {
            Some(at) if self.random.chance(15) => {
                format!(
                    "Out{at} = {}, ",
                    self.random.pick(&["#SIZE", "#SIZE", "In-_", "w(_)", "one"])
                )
            }
            _ => String::new(),
        };
        let usage = self.random.pick(&USES).replace("#OUT", &outputs).replace("#NEW", &new);
        given + &usage.replace("#CALL", &first).replace("#AGAIN", &again)
    }

    /// A test of the parts `K`, `S`, `V` and `R` of a node, perhaps inside a construct or a helper.
    fn node_test(&mut self, structure: &Structure, impure_percent: usize) -> String {
        let test = if self.random.chance(impure_percent) {
            self.random.pick(&IMPURE_TESTS)
        } else if structure.affords_nested_walks() && self.random.chance(15) {
            "a_all_above(R, K)"
        } else {
            let is_open = structure.value.contains('_') && structure.shape != Shape::ListOfKeys;
            let own = if is_open { &OPEN_TESTS[..] } else { &GROUND_TESTS };
            self.random.pick(&[&TESTS, own, own].concat())
        };
        let name = self.new_name("test");
        let head = format!("{name}(K, S, V, R)");
        let (directive, second) = match self.random.below(14) {
            0 => return format!("\\+ \\+ ({test})"),
            1 => return format!("(({test}) -> true ; K == #SPECIAL)"),
            2 => return format!("(S == junk ; {test})"),
            3 => return format!("once(({test}))"),
            4 => (String::new(), Some(format!("{head} :- S == junk"))),
            5 => (String::new(), Some(format!("{head} :- K == #SPECIAL, throw(ball(S))"))),
            6 => (format!("pred {head} : nonvar(K) => int(S)"), None),
            7 => (format!("pred {head} : {}(K) + semidet", structure.keys.property), None),
            8 => (format!("success {head} => a_allowed(K)"), None),
            9 => (String::new(), None),
            _ => return test.to_owned(),
        };
        let first = format!("{head} :- {test}{}", self.random.pick(&["", "", ", !"]));
        let clauses = Vec::from_iter([first.as_str()].into_iter().chain(second.as_deref()));
        self.define_expanded(structure, &[&directive], &clauses);
        if self.random.chance(20) { format!("call({name}(K, S), V, R)") } else { head }
    }

    fn define_property_helpers(&mut self, structure: &Structure) {
        let left = if structure.shape == Shape::Tree { "a_all_above(L, X), " } else { "" };
        let all_above = format!("a_all_above(#NODE, X) :- X #< K, {left}a_all_above(R, X)");
        let helpers: [(&str, &[&str]); 9] = [
            ("", &["a_above(none, _)", "a_above(w(X), K) :- X #< K"]),
            ("", &["a_under(X, K) :- X = w(Y), K #< Y", "a_under(none, _)"]),
            ("", &["a_all_above(#LEAF, _)", &all_above]),
            ("", &["a_differs(X, Y) :- X \\== Y"]),
            ("", &["a_ask(\\+ a_banned(_))"]),
            ("prop a_allowed/1", &["a_allowed(K) :- \\+ a_banned(K)"]),
            ("dynamic a_banned/1", &[]),
            (
                "export(a_toggle/0)",
                &["a_toggle :- (retract(a_banned(_)) -> true ; assertz(a_banned(#SPECIAL)))"],
            ),
            (
                "export(a_show/1)",
                &[
                    "a_show(X) :- copy_term(X, Y), term_variables(Y, Holes), a_number(Holes, 0), writeq(Y)",
                ],
            ),
        ];
        for (directive, clauses) in helpers {
            self.define_expanded(structure, &[directive], clauses);
        }
        let number = "a_number([hole(N)|Holes], N) :- M is N + 1, a_number(Holes, M)";
        self.define_text(&[], &["a_number([], _)", number]);
    }
}

/// Goals that give values to the parts of a node that the shape has no place for.
fn missing_parts(structure: &Structure) -> &'static str {
    if structure.shape == Shape::ListOfKeys { "S = 1, V = K" } else { "" }
}
