//! Programs that hunt last calls: tail-recursive loops whose postconditions may fail.
//!
//! A loop is `a_loop(N, X, Y, R)`. It counts `N` down, carries `X` and `Y` along, and binds `R` at the
//! bottom. The client prints each violation whole, since its context names the call.

use super::Generator;
use crate::program::Module;

const PRECONDITIONS: [&str; 10] = [
    "int(N)",
    "int(N)",
    "int(N)",
    "term(N)",
    "(N > 1)",
    "(N < 3)",
    "a_even(N)",
    "int(X)",
    "var(R)",
    "(int(N), nonvar(Y))",
];

const POSTCONDITIONS: [&str; 16] = [
    "int(R)",
    "int(R)",
    "int(R)",
    "gnd(R)",
    "nonvar(R)",
    "list(int, R)",
    "(int(R) ; atm(R))",
    "(int(X), int(R))",
    "(int(R), gnd(Y))",
    "int(X)",
    "(R == X)",
    "(N \\== 3)",
    "a_unlike(N, R)",
    "a_loud(R)",
    "a_quiet(R)",
    "a_at_most_twice(R)",
];

/// The arguments of a recursive call after the counter, with the goals that come before it.
const STEPS: [(&str, &str); 14] = [
    ("", "X, Y, R"),
    ("", "X, Y, R"),
    ("", "X, Y, R"),
    ("", "X, Y, R"),
    ("", "Y, X, R"),
    ("", "X, f(N), R"),
    ("", "N, Y, R"),
    ("", "X, R, Y"),
    ("(N =:= 2 -> Z = junk ; Z = X)", "Z, Y, R"),
    ("(N =:= 3 -> R = junk ; Z = R)", "X, Y, Z"),
    ("R = [N|Z]", "X, Y, Z"),
    ("copy_term(X, Z)", "Z, Y, R"),
    ("(N =:= 2 -> (Z = X ; Z = junk) ; Z = X)", "Z, Y, R"),
    ("(N mod 64 =:= 2 -> garbage_collect ; true)", "X, Y, R"),
];

const BOTTOMS: [&str; 9] = [
    "R = X",
    "R = X",
    "R = X",
    "R = Y",
    "(R = X ; R = Y)",
    "(R = 1 ; R = X ; R = [])",
    "X = Y, R = X",
    "R = X, assertz(a_noise)",
    "(X == junk -> throw(ball(R)) ; true)",
];

const VALUES: [&str; 10] = ["1", "1", "3", "2.5", "junk", "[]", "[1, junk]", "f(1)", "_", "H"];

impl Generator {
    pub(super) fn loop_program(&mut self) -> Vec<Module> {
        self.start_module("a", &[0], &[0]);
        let count = self.random.pick(&[1, 1, 2, 2, 3]);
        let loops = Vec::from_iter((0..count).map(|_| self.new_name("loop")));
        // With one postcondition for all, the checks that wait in a mutual recursion look alike.
        let shared = self.random.chance(50).then(|| self.random.pick(&POSTCONDITIONS));
        for (index, name) in loops.iter().enumerate() {
            self.define_loop(name, &loops[(index + 1) % count], shared);
        }
        for (directive, clause) in [
            ("prop a_even/1", "a_even(N) :- N mod 2 =:= 0"),
            ("prop a_unlike/2", "a_unlike(N, R) :- N \\== R"),
            ("prop a_loud/1", "a_loud(R) :- write(p), R \\== junk"),
            ("prop a_quiet/1", "a_quiet(R) :- nonvar(R), \\+ a_noise"),
            (
                "prop a_at_most_twice/1",
                "a_at_most_twice(_) :- findall(x, a_noise, Xs), Xs \\= [_, _|_], assertz(a_noise)",
            ),
            ("export(a_reset/0)", "a_reset :- retractall(a_noise)"),
        ] {
            self.define_text(&[directive], &[clause]);
        }
        self.define_text(&["dynamic a_noise/0"], &[""; 0]);
        let library = self.finish_module();

        self.start_module("main", &[0], &[0]);
        let scenarios = Vec::from_iter((0..10).map(|_| {
            let (name, callee) = (self.new_name("s"), self.random.pick(&loops));
            let turns = self.random.pick(&[0, 1, 2, 3, 4, 5, 6, 7, 70, 201]);
            let [x, y] = [(); 2].map(|()| self.random.pick(&VALUES));
            let call = format!("{callee}({turns}, {x}, {y}, R)");
            let goals = self.random.pick(&[
                "#, inspect(R)",
                "#, inspect(R)",
                "#",
                "R = H, #, inspect(R)",
                "disguise(#, G), call(G), inspect(R)",
            ]);
            let goals = goals.replace('#', &call);
            let clause = format!("{name} :- a_reset, catch(({goals}), Ball, inspect(Ball))");
            self.define_text(&[], &[clause]);
            name
        }));
        vec![library, self.finish_client(&scenarios)]
    }

    fn define_loop(&mut self, name: &str, next: &str, shared: Option<&'static str>) {
        let head = format!("{name}(N, X, Y, R)");
        let mut directives = vec![format!("export({name}/4)")];
        for index in 0..self.random.pick(&[0, 1, 1, 1, 1, 2, 2, 3]) {
            let own = self.random.pick(&POSTCONDITIONS);
            let post = shared.filter(|_| index == 0).unwrap_or(own);
            let pre = self.random.pick(&PRECONDITIONS);
            let kind = match pre {
                "int(N)" => self.random.pick(&["pred", "pred", "pred", "success", "exit"]),
                _ => "success",
            };
            directives.push(format!("{kind} {head} : {pre} => {post}"));
        }
        if self.random.chance(8) {
            let claim = self.random.pick(&["det", "semidet", "not_fails", "no_choicepoints"]);
            directives.push(format!("comp {head} + {claim}"));
        }
        let bottom = self.random.pick(&BOTTOMS);
        let other = self.random.pick(&[name, next]);
        let [first, second] = [next, other].map(|callee| self.loop_step(callee));
        let clauses = match self.random.below(6) {
            0 => vec![format!("{head} :- (N =:= 0 -> {bottom} ; {first})")],
            1 => {
                vec![format!("{name}(0, X, Y, R) :- {bottom}"), format!("{head} :- N > 0, {first}")]
            }
            // Each turn leaves a choice point.
            2 => vec![format!("{head} :- N > 0, {first}"), format!("{head} :- N < 2, {bottom}")],
            3 | 4 => vec![
                format!("{head} :- N =:= 0, !, {bottom}"),
                format!("{head} :- N mod 3 =:= {}, !, {first}", self.random.below(3)),
                format!("{head} :- {second}"),
            ],
            _ => vec![format!("{name}(0, X, Y, R) :- !, {bottom}"), format!("{head} :- {first}")],
        };
        self.define_text(&Vec::from_iter(directives.iter().map(String::as_str)), &clauses);
    }

    /// The goals of one turn. Most end in the recursive call.
    fn loop_step(&mut self, callee: &str) -> String {
        let (goals, arguments) = self.random.pick(&STEPS);
        let call = match self.random.below(14) {
            0 => format!("call({callee}(M), {arguments})"),
            1 => format!("{callee}(M, {arguments}), !"),
            2 => format!("{callee}(M, {arguments}), (N =:= 2, var(R) -> R = 1 ; true)"),
            3 => format!("catch({callee}(M, {arguments}), ball(_), R = 1)"),
            _ => format!("{callee}(M, {arguments})"),
        };
        let goals = ["M is N - 1", goals, &call].into_iter().filter(|it| !it.is_empty());
        Vec::from_iter(goals).join(", ")
    }
}
