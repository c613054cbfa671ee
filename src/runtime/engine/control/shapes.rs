//! Bodies that are built at run time: control constructs in `call/1`, and asserted rules.
//!
//! A body's shape is its control constructs, the names of its goals and the operators of its
//! arithmetic. The rest are parameters. Each shape is compiled once, and bodies share its code, so
//! code never has to be freed.

use smallvec::SmallVec;

use super::closures::Opened;
use super::goals::TargetKey;
use crate::base::Span;
use crate::base::arithmetic;
use crate::base::ir::{self, Call, Callee, Clause, Closure, Goal, MetaArg, Term};
use crate::runtime::engine::code::{Link, Pc};
use crate::runtime::engine::compile::CONTINUE;
use crate::runtime::engine::program::Procedure;
use crate::runtime::engine::table::{BuiltinTable, Implementation, Inline};
use crate::runtime::engine::terms::{Revisits, Tag};
use crate::runtime::engine::{Atom, Cell, Machine, Result};

/// A shape has at most about this many parts. The rest of a larger body is a shape of its own.
const LARGEST: usize = 200;

const COMMA: Cell = Cell::functor(Atom::COMMA, 2);
const SEMICOLON: Cell = Cell::functor(Atom::SEMICOLON, 2);
const ARROW: Cell = Cell::functor(Atom::ARROW, 2);
const IF: Cell = Cell::functor(Atom::IF, 3);
const NOT: Cell = Cell::functor(Atom::NOT, 1);
const CUT: Cell = Atom::CUT.cell();
/// A parameter: an argument, or a goal that is looked up each time.
const PARAMETER: Cell = Cell::small(0);
/// A parameter that is the rest of the body.
const REST: Cell = Cell::small(1);

pub type Parameters = SmallVec<[Cell; 16]>;

/// A shape in prefix order, after the seal of its module.
struct BodyShape {
    seal: Atom,
    parts: SmallVec<[Cell; 32]>,
    parameters: Parameters,
}

impl BodyShape {
    /// Adds a parameter. Returns true for [`Machine::add_goal`], as any parameter counts as
    /// callable.
    fn add_parameter(&mut self, kind: Cell, term: Cell) -> bool {
        self.parts.push(kind);
        self.parameters.push(term);
        true
    }
}

impl Machine {
    pub(super) fn call_body(&mut self, seal: Atom, body: Cell, level: Cell) -> Result<Pc> {
        let (code, mut parameters) = self.compile_body(seal, body)?;
        parameters.push(level);
        self.memory.arguments_mut(parameters.len()).copy_from_slice(&parameters);
        Ok(code.get())
    }

    /// Finds or compiles the code of a body's shape, and returns it with the body's parameters. The
    /// code takes those as its arguments, and then the level for its cuts.
    pub(in crate::runtime::engine) fn compile_body(
        &mut self,
        seal: Atom,
        body: Cell,
    ) -> Result<(Link, Parameters)> {
        let mut shape = BodyShape {
            seal,
            parts: [seal.cell()].into_iter().collect(),
            parameters: Parameters::new(),
        };
        if !self.add_goal(&mut shape, body) {
            return Err(self.type_error("callable", body));
        }
        if let Some(&code) = self.control.shapes.get(&shape.parts[..]) {
            return Ok((code, shape.parameters));
        }
        let mut decoder = ShapeDecoder { machine: self, seal, parts: &shape.parts[1..], count: 0 };
        let (body, var_count) = (decoder.goal(), decoder.count);
        let args = (0..var_count).map(|index| ir::Var(index).into()).collect();
        let clause = Clause { args, body, stored_body: None, var_count, span: Span::default() };
        let code = self.code.arena.link();
        code.set(self.compile_transparent(self.module_of(seal), &clause));
        self.control.shapes.insert(shape.parts[..].into(), code);
        Ok((code, shape.parameters))
    }

    /// Adds a goal to a shape, and returns whether it is callable. It recurses no deeper than a
    /// shape is large.
    fn add_goal(&mut self, shape: &mut BodyShape, goal: Cell) -> bool {
        let goal = goal.resolved();
        let key = goal.key();
        match goal.tag() {
            Tag::Int | Tag::Boxed => return false,
            Tag::Ref => return shape.add_parameter(PARAMETER, goal),
            _ => {}
        }
        if matches!(key, COMMA | SEMICOLON | ARROW | IF) {
            // An arrow is never parted from the semicolon before it.
            let is_condition = key == ARROW && shape.parts.last() == Some(&SEMICOLON);
            if shape.parts.len() > LARGEST && !is_condition {
                return shape.add_parameter(REST, goal);
            }
            shape.parts.push(key);
            return (1..=key.arity()).all(|word| self.add_goal(shape, goal.word(word)));
        }
        if key == NOT {
            if shape.parts.len() > LARGEST || !is_simple_goal(goal.word(1)) {
                return shape.add_parameter(PARAMETER, goal);
            }
            shape.parts.push(key);
            return self.add_goal(shape, goal.word(1));
        }
        let opened = Opened { seal: shape.seal, qualifier: None, term: goal };
        let target = if goal.is_closure() { None } else { self.target(opened, 0).ok().flatten() };
        let procedure = target.map(|target| &self.program[target.procedure]);
        let is_list = |meta: &MetaArg| matches!(meta, MetaArg::List(_));
        let is_simple = |procedure: &&Procedure| {
            !procedure.stores_goals()
                && !procedure.asks_caller()
                && !procedure.meta.iter().flat_map(|m| &**m).any(is_list)
        };
        let Some(procedure) = procedure.filter(is_simple) else {
            return shape.add_parameter(PARAMETER, goal);
        };
        let evaluated = first_evaluated(self.program.builtins, procedure.callee);
        shape.parts.push(key);
        for index in 0..key.arity() {
            let arg = goal.word(index + usize::from(goal.tag() == Tag::Struct));
            if index >= evaluated {
                self.add_expression(shape, arg)
            } else {
                shape.parameters.push(arg)
            }
        }
        true
    }

    fn add_expression(&mut self, shape: &mut BodyShape, term: Cell) {
        let term = term.resolved();
        let is_operation = term.tag() == Tag::Struct && shape.parts.len() <= LARGEST && {
            let key = term.key();
            self.evaluables.contains_key(&key)
                || (!key.is_hidden_symbol()
                    && arithmetic::evaluable(self.text(key.name()), key.arity()).is_some())
        };
        if is_operation {
            shape.parts.push(term.key());
            (1..=term.key().arity()).for_each(|word| self.add_expression(shape, term.word(word)));
        } else {
            shape.add_parameter(PARAMETER, term);
        }
    }
}

/// The first argument of a predicate that is an expression. All that follow it are too.
fn first_evaluated(table: &BuiltinTable, callee: Callee) -> usize {
    match table.row_of(callee).map(|row| row.code) {
        Some(Implementation::Inline(Inline::Is)) => 1,
        Some(Implementation::Inline(Inline::Compare(_))) => 0,
        _ => usize::MAX,
    }
}

/// Whether the goal of a `\+` can be part of the shape. A variable may still become anything, and a
/// control construct is left to be checked when it runs.
fn is_simple_goal(goal: Cell) -> bool {
    let goal = goal.resolved();
    matches!(goal.tag(), Tag::Atom | Tag::Struct)
        && !matches!(goal.key(), COMMA | SEMICOLON | ARROW | IF)
}

/// Whether every goal of a body of any size is callable or a variable.
pub fn is_body(body: Cell) -> bool {
    let (mut waiting, mut revisits) = (vec![body], Revisits::new());
    while let Some(goal) = waiting.pop().map(Cell::resolved) {
        if matches!(goal.tag(), Tag::Int | Tag::Boxed) {
            return false;
        }
        if matches!(goal.key(), COMMA | SEMICOLON | ARROW | IF) && !revisits.seen(goal) {
            waiting.extend((1..=goal.key().arity()).rev().map(|word| goal.word(word)));
        }
    }
    true
}

/// Turns a shape into a goal over the variables from 0 on.
struct ShapeDecoder<'a> {
    machine: &'a mut Machine,
    seal: Atom,
    parts: &'a [Cell],
    count: u32,
}

impl ShapeDecoder<'_> {
    fn next(&mut self) -> Cell {
        *self.parts.split_off_first().expect("a shape is complete")
    }

    fn parameter(&mut self) -> Term {
        self.count += 1;
        ir::Var(self.count - 1).into()
    }

    fn goal(&mut self) -> Goal {
        let span = Span::default();
        match self.next() {
            COMMA => Goal::all([self.goal(), self.goal()]),
            SEMICOLON if self.parts[0] == ARROW => {
                self.next();
                Goal::if_then_else(self.goal(), self.goal(), self.goal())
            }
            SEMICOLON => Goal::Or(vec![self.goal(), self.goal()]),
            ARROW => Goal::if_then_else(self.goal(), self.goal(), Goal::Fail),
            IF => Goal::SoftIf {
                condition: self.goal().into(),
                then: self.goal().into(),
                otherwise: self.goal().into(),
            },
            NOT => Goal::Not(self.goal().into()),
            CUT => Goal::Cut,
            PARAMETER => Goal::Meta { goal: self.parameter(), extra: Box::default(), span },
            REST => Goal::builtin(CONTINUE, vec![self.parameter()], span),
            key => self.call(key),
        }
    }

    fn call(&mut self, key: Cell) -> Goal {
        let target_key = TargetKey { seal: self.seal, qualifier: None, symbol: key, extra: 0 };
        let target = self.machine.control.targets[&target_key];
        let procedure = &self.machine.program[target.procedure];
        let (callee, meta) = (procedure.callee, procedure.meta.clone());
        let args = (0..key.arity()).map(|index| match meta.as_ref().map(|meta| &meta[index]) {
            _ if index >= first_evaluated(self.machine.program.builtins, callee) => {
                self.expression()
            }
            None | Some(MetaArg::Plain) => self.parameter(),
            Some(_) => Term::Closure(Closure::Computed(self.parameter()).into()),
        });
        Goal::Call(Call {
            callee,
            entry: target.entry,
            args: args.collect(),
            span: Span::default(),
        })
    }

    fn expression(&mut self) -> Term {
        match self.next() {
            PARAMETER => self.parameter(),
            key => {
                let args = (0..key.arity()).map(|_| self.expression()).collect();
                Term::compound(self.machine.text(key.name()), args)
            }
        }
    }
}
