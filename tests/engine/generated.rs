//! Random programs give the same answers compiled, asserted and interpreted.

use crate::common::Project;
use crate::run_stressed;

const PREDICATES: usize = 40;

struct Generator {
    random: fastrand::Rng,
    /// Only earlier predicates are called, so that every goal ends.
    current: usize,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.usize(..bound)
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].to_owned()
    }

    fn variable(&mut self) -> String {
        self.pick(&["A", "A", "B", "B", "C", "C", "D", "E"])
    }

    fn term(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 8 } else { 12 }) {
            0..5 => self.variable(),
            5..8 => self.pick(&["0", "1", "2", "a", "b", "[]", "1.5", "_"]),
            8 => format!("f({})", self.term(depth - 1)),
            9 | 10 => format!("[{}|{}]", self.term(depth - 1), self.term(depth - 1)),
            _ => {
                let args: Vec<_> = (0..[2, 5, 9][self.below(3)]).map(|_| self.term(0)).collect();
                format!("g({})", args.join(","))
            }
        }
    }

    fn number(&mut self) -> String {
        if self.below(3) == 0 { self.pick(&["0", "1", "2"]) } else { self.variable() }
    }

    fn goal(&mut self, depth: usize) -> String {
        let inner = |this: &mut Self| this.body(depth - 1);
        match self.below(if depth == 0 { 15 } else { 23 }) {
            0..3 if self.current > 0 => {
                let callee = self.current - 1 - self.below(self.current.min(4));
                format!("#{callee}({},{},{})", self.term(1), self.term(0), self.term(0))
            }
            0..5 => format!("{} = {}", self.variable(), self.term(2)),
            5 | 6 => "!".into(),
            7 | 8 => format!(
                "{} {} {}",
                self.number(),
                self.pick(&["<", "=<", ">", ">=", "=:=", "=\\="]),
                self.number()
            ),
            9 => format!(
                "{} {} {}",
                self.variable(),
                self.pick(&["==", "\\==", "\\="]),
                self.term(1)
            ),
            10 => format!(
                "{}({})",
                self.pick(&["var", "nonvar", "atom", "integer", "atomic", "compound"]),
                self.variable()
            ),
            11 => format!("{} is {} + 1", self.variable(), self.number()),
            12 | 13 => format!("member({}, [0,1,{}])", self.variable(), self.term(1)),
            14 => self.pick(&["true", "true", "fail", "throw(ball(A))", "A @< 1", "2 @=< B"]),
            15 | 16 => format!("({} ; {})", inner(self), inner(self)),
            17 | 18 => format!("({} -> {} ; {})", inner(self), inner(self), inner(self)),
            19 => format!("{}(({}))", self.pick(&["\\+ ", "\\+ ", "call", "once"]), inner(self)),
            20 => format!("catch(({}), ball({}), ({}))", inner(self), self.term(0), inner(self)),
            21 => format!("findall({}, ({}), {})", self.term(1), inner(self), self.variable()),
            _ => format!("if(({}), ({}), ({}))", inner(self), inner(self), inner(self)),
        }
    }

    fn body(&mut self, depth: usize) -> String {
        (0..=self.below(3)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }
}

/// The text of a random program. `#` marks each predicate's name, and is replaced by `c` for
/// compiled, `a` for asserted and `i` for interpreted.
fn program(seed: u64) -> String {
    let random = fastrand::Rng::with_seed(seed);
    let mut generator = Generator { random, current: 0 };
    let mut text = include_str!("programs/compare.pl").to_owned();
    let mut data = String::new();
    for index in 0..PREDICATES {
        generator.current = index;
        for _ in 0..=generator.below(4) {
            let head = format!(
                "#{index}({},{},{})",
                generator.term(2),
                generator.term(1),
                generator.term(0)
            );
            let body = if generator.below(6) == 0 { "true".into() } else { generator.body(2) };
            let clause = format!("{head} :- {body}");
            text += &format!("{}.\n", clause.replace('#', "c"));
            data += &format!(
                "source(({}), ({})).\n",
                clause.replace('#', "a"),
                clause.replace('#', "i")
            );
        }
    }
    text + &data + &format!("predicates({PREDICATES}).\n")
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("ENGINE_SEEDS").map_or(4, |count| count.parse().unwrap())
}

#[test]
fn compiled_asserted_and_interpreted_clauses_agree() {
    for seed in seeds() {
        let project = Project::new(&[("main.pl", &program(seed))]);
        assert_eq!(project.run("main.pl", &[]).success(), "agreed\n", "seed {seed}");
    }
}

#[test]
fn clauses_agree_with_a_collection_at_every_call() {
    for seed in seeds().step_by(4) {
        let project = Project::new(&[("main.pl", &program(seed))]);
        assert_eq!(run_stressed(&project, &[]).success(), "agreed\n", "seed {seed}");
    }
}
