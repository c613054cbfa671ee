//! The terms that generated calls are made of, as text. `X`, `Y` and `Z` are variables, `own/1` is
//! hidden by the module that makes the call, and `foreign` by some other.

use fastrand::Rng;

use crate::base::arithmetic::EVALUABLES;
use crate::runtime::Shape;

const VARIABLES: &str = "X  Y  Z";
const NATURALS: &str = "0  1  2  3  8  97";
const INTEGERS: &str = "-1  -3  100000000000000000000  -100000000000000000000";
const FLOATS: &str = "0.0  -0.0  1.5  2.0  -2.5  1.0e300  0.Inf  0.Nan";
/// Atoms to pass. None of them names a place outside the folder that the calls run in.
const ATOMS: &str =
    "a  b  []  ''  '12'  'a b'  (<)  inf  pi  file  folder  text  user_output  foreign";
const CODES: &str = "[]  \"a\"  \"12\"  \"-1.5\"  \"0.Nan\"  [0'a|X]  [0'a,X]  [-1]";
const LISTS: &str = "[a]  [b,a,b]  ['1','2']  [X,Y,X]  [f,X,1]  [a|X]  [a|b]  [2-X,1-own(Y)]  \
    [own(X),own(1)]  [[X]-a,[Y]-own(Y),[a]-Z]  [1.5,1]  [foreign(X)]  [foreign]  Endless";
const COMPOUNDS: &str = "f(a)  f(X)  f(X,X)  f(X,Y)  f(1,g(Z))  a-X  own(X)  own(1)  f(own(X))  \
    foreign(X)  foreign(1)  fact(X)  fact(own(1))  fact/1  1+2  X+1  [1]  Cycle  Closure  Unbound  Stream";

/// Terms that no text spells out, each with the goal that makes it.
pub const BUILT_BY_GOALS: [(&str, &str); 11] = [
    ("Cycle", "Cycle = f(Cycle, X)"),
    ("Endless", "Endless = [0'a|Endless]"),
    ("Closure", "sealed(fact(X), Closure)"),
    ("Goals", "sealed([fact(X)], Goals)"),
    ("Stream", "current_input(Stream)"),
    ("Position", "once(stream_property(_, position(Position)))"),
    ("Reference", "assertz(fact(1), Reference)"),
    ("Counter", "'$new_counter'(Counter)"),
    ("Counted", "'$new_counter'(Counted), '$bump_counter'(Counted, _)"),
    ("Unbound", "sealed(X, Unbound)"),
    ("Memory", "'$open_memory'(Memory)"),
];

/// Calls that succeed, for built-ins on which random arguments seldom do. Two spaces separate the
/// name and the arguments.
pub const EXAMPLES: &str = include_str!("examples.txt");

fn pick(rng: &mut Rng, groups: &[&'static str]) -> String {
    let terms: Vec<&str> = rng.choice(groups).unwrap().split("  ").collect();
    (*rng.choice(&terms).unwrap()).to_owned()
}

pub fn any(rng: &mut Rng) -> String {
    pick(rng, &[VARIABLES, NATURALS, INTEGERS, FLOATS, ATOMS, CODES, LISTS, COMPOUNDS, COMPOUNDS])
}

pub fn variable(rng: &mut Rng) -> String {
    pick(rng, &[VARIABLES])
}

/// A term of the shape, or a near miss.
pub fn near(shape: Shape, rng: &mut Rng) -> String {
    match shape {
        Shape::Any | Shape::Nonvar | Shape::Ground => any(rng),
        Shape::Atom => pick(rng, &[ATOMS]),
        Shape::Atomic => pick(rng, &[ATOMS, NATURALS, FLOATS]),
        Shape::Number => pick(rng, &[NATURALS, INTEGERS, FLOATS]),
        Shape::Integer => pick(rng, &[NATURALS, NATURALS, INTEGERS]),
        Shape::Natural => pick(rng, &[NATURALS]),
        Shape::Float => pick(rng, &[FLOATS]),
        Shape::Compound | Shape::Callable => pick(rng, &[COMPOUNDS, LISTS]),
        Shape::Evaluable if rng.bool() => near(Shape::Integer, rng),
        Shape::Evaluable => near(Shape::Number, rng),
        Shape::List | Shape::Atoms => pick(rng, &[LISTS]),
        Shape::Codes => pick(rng, &[CODES]),
    }
}

/// The name and arity of an evaluable functor, most often one that can give an integer.
pub fn evaluable(rng: &mut Rng) -> (&'static str, usize) {
    let on_integers =
        EVALUABLES.iter().filter(|row| row.yields != crate::base::arithmetic::Yields::Float);
    let rows: Vec<_> = EVALUABLES.iter().chain(on_integers.clone()).chain(on_integers).collect();
    let row = rng.choice(rows).unwrap();
    (row.name, row.arity())
}
