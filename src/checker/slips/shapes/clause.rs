//! The shapes of one clause's variables, from its head and its goals.

use rustc_hash::FxHashMap;

use super::{Shape, Shapes};
use crate::base::ir::{Call, Goal, Term, Var};
use crate::checker::slips::NamedClause;
use crate::checker::slips::signatures::{Parameter, signature, standard_name};

/// Where a goal stands: how many branches it lies in, and its index in the innermost one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Position {
    depth: usize,
    index: usize,
}

impl Position {
    const CALLERS: Position = Position { depth: 0, index: 0 };
    const HEAD: Position = Position { depth: 0, index: 1 };
    const BODY: Position = Position { depth: 0, index: 2 };
}

/// What the goals on the way to one point of a clause, and those that must follow, say of each
/// variable.
pub struct ClauseShapes<'s> {
    shapes: &'s Shapes<'s, 's>,
    /// For each variable, the shapes that it must have, each with the goal that says so. Of the
    /// goals that say the same, the first two are kept: enough to leave any one out.
    demands: FxHashMap<Var, Vec<(Position, Shape)>>,
    /// The variable of each demand, in order, so that those of a branch can be undone.
    trail: Vec<Var>,
    /// The index of the goal at hand, in each branch on the way to it.
    path: Vec<usize>,
}

/// A call, with what the rest of its clause says of its arguments.
pub struct CallInClause<'c> {
    pub call: &'c Call,
    /// Whether the call may be meant to fail: it is in a condition, a disjunction or a negation, or
    /// before a cut.
    pub is_guard: bool,
    clause: &'c ClauseShapes<'c>,
}

impl CallInClause<'_> {
    /// The shape of an argument according to the callers, the head and the earlier goals.
    pub fn before(&self, term: &Term) -> Shape {
        self.clause.shape_of(term, &|goal| goal.index < self.clause.path[goal.depth])
    }

    /// The shape of an argument according to the head and the earlier goals alone.
    pub fn before_in_clause(&self, term: &Term) -> Shape {
        let is_earlier = |goal: Position| goal.index < self.clause.path[goal.depth];
        self.clause.shape_of(term, &|goal| goal != Position::CALLERS && is_earlier(goal))
    }

    /// The shape of an argument according to the callers, the head and all the other goals.
    pub fn around(&self, term: &Term) -> Shape {
        self.clause.shape_of(term, &|goal| goal.index != self.clause.path[goal.depth])
    }
}

impl<'s> ClauseShapes<'s> {
    fn new(shapes: &'s Shapes<'s, 's>, named: NamedClause) -> Self {
        let (demands, trail) = Default::default();
        let mut this = ClauseShapes { shapes, demands, trail, path: vec![Position::BODY.index] };
        named.clause.args.iter().for_each(|arg| this.demand(arg, Shape::ANY, Position::HEAD));
        this
    }

    /// The shapes of the head's arguments in every solution of the clause.
    pub fn of_head(shapes: &'s Shapes<'s, 's>, named: NamedClause) -> Vec<Shape> {
        let mut this = ClauseShapes::new(shapes, named);
        let goals = named.clause.body.conjuncts().iter();
        goals.for_each(|goal| this.add_goal(goal, Position::BODY));
        named.clause.args.iter().map(|arg| this.shape_of(arg, &|_| true)).collect()
    }

    pub fn for_each_call(
        shapes: &'s Shapes<'s, 's>,
        named: NamedClause,
        visit: &mut impl FnMut(&CallInClause),
    ) {
        if named.clause.body == Goal::True {
            return;
        }
        let mut this = ClauseShapes::new(shapes, named);
        let given = named.key.and_then(|key| shapes.given.get(&key)).into_iter().flatten();
        for (arg, &shape) in named.clause.args.iter().zip(given) {
            this.demand(arg, shape, Position::CALLERS);
        }
        this.branch(&[], &named.clause.body, false, visit);
    }

    /// Visits the calls of `guards` and then of `body`, which succeed or fail together.
    fn branch(
        &mut self,
        guards: &[Goal],
        body: &Goal,
        is_guard: bool,
        visit: &mut impl FnMut(&CallInClause),
    ) {
        let (mark, depth) = (self.trail.len(), self.path.len());
        let goals: Vec<&Goal> = guards.iter().chain(body.conjuncts()).collect();
        let last_cut = goals.iter().rposition(|goal| **goal == Goal::Cut).unwrap_or(0);
        for (index, goal) in goals.iter().enumerate() {
            self.add_goal(goal, Position { depth, index });
        }
        for (index, goal) in goals.into_iter().enumerate() {
            let is_guard = is_guard || index < guards.len().max(last_cut);
            self.path.push(index);
            match goal {
                Goal::Call(call) => visit(&CallInClause { call, is_guard, clause: self }),
                Goal::If { condition, then, otherwise }
                | Goal::SoftIf { condition, then, otherwise } => {
                    self.branch(condition.conjuncts(), then, is_guard, visit);
                    self.branch(&[], otherwise, is_guard, visit);
                }
                _ => {
                    let is_guard = is_guard || matches!(goal, Goal::Not(_) | Goal::Or(_));
                    goal.children()
                        .into_iter()
                        .for_each(|it| self.branch(&[], it, is_guard, visit));
                }
            }
            self.path.pop();
        }
        for var in self.trail.drain(mark..) {
            self.demands.get_mut(&var).and_then(Vec::pop);
        }
    }

    /// Adds what a goal says whenever it succeeds.
    fn add_goal(&mut self, goal: &Goal, at: Position) {
        match goal {
            Goal::Call(call) if standard_name(call.callee) == Some(("=", 2)) => {
                let shape = |term| self.shape_of(term, &|_| true);
                let both = shape(&call.args[0]).intersection(shape(&call.args[1]));
                call.args.iter().for_each(|arg| self.demand(arg, both, at));
            }
            Goal::Call(call) => {
                let types = signature(call.callee).unwrap_or_default();
                for (index, arg) in call.args.iter().enumerate() {
                    match types.get(index) {
                        Some(Parameter::Operand) => {
                            arg.for_each_var(&mut |var| self.add(var, Shape::NUMBER, at));
                        }
                        _ => self.demand(arg, self.shapes.taken(call.callee, index), at),
                    }
                }
            }
            Goal::FindAll { answers, .. } => self.demand(answers, Shape::list_of(Shape::ANY), at),
            _ => {}
        }
    }

    fn demand(&mut self, term: &Term, shape: Shape, at: Position) {
        match term {
            Term::Var(var) => self.add(*var, shape, at),
            Term::List(items, tail) => {
                items.iter().for_each(|item| self.demand(item, shape.element(), at));
                self.demand(tail, Shape::list_of(shape.element()), at);
            }
            _ => {}
        }
    }

    fn add(&mut self, var: Var, shape: Shape, at: Position) {
        if shape != Shape::ANY {
            let demands = self.demands.entry(var).or_default();
            if demands.iter().filter(|it| it.1 == shape).count() < 2 {
                demands.push((at, shape));
                self.trail.push(var);
            }
        }
    }

    /// The shape of a term, according to the goals that count.
    fn shape_of(&self, term: &Term, counts: &impl Fn(Position) -> bool) -> Shape {
        match term {
            Term::Var(var) => {
                let counted = self.demands.get(var).into_iter().flatten().filter(|it| counts(it.0));
                counted.fold(Shape::ANY, |all, &(_, shape)| all.intersection(shape))
            }
            Term::Int(_) | Term::Float(_) => Shape::NUMBER,
            Term::App(symbol, _) => Shape::of_symbol(*symbol),
            Term::List(items, tail) => {
                let items = items.iter().map(|item| self.shape_of(item, counts));
                Shape::list_of(items.fold(self.shape_of(tail, counts).element(), Shape::union))
            }
            Term::Closure(_) => Shape::ANY,
        }
    }
}
