//! Bodies that are built at run time: control constructs in `call/1`, and asserted rules.
//!
//! A body's shape is its control constructs, the names of its goals and the operators of its
//! arithmetic. The rest are parameters. A shape that is used often is compiled, and bodies share
//! its code. Other bodies are interpreted.

use std::rc::Rc;

use smallvec::SmallVec;

use super::closures::Opened;
use super::goals::TargetKey;
use super::interpreter::clause_over;
use crate::base::Span;
use crate::base::arithmetic;
use crate::base::ir::{self, Call, Callee, Closure, Goal, MetaArg, Term};
use crate::runtime::engine::code::bodies::CompiledBody;
use crate::runtime::engine::code::{Link, Pc};
use crate::runtime::engine::program::Procedure;
use crate::runtime::engine::table::{Implementation, Inline};
use crate::runtime::engine::terms::{Revisits, Tag};
use crate::runtime::engine::{Atom, Cell, Machine, Result};

/// A shape has at most this many parts. A larger body is always interpreted.
pub(super) const LARGEST: usize = 200;

pub(super) const COMMA: Cell = Cell::functor(Atom::COMMA, 2);
pub(super) const SEMICOLON: Cell = Cell::functor(Atom::SEMICOLON, 2);
pub(super) const ARROW: Cell = Cell::functor(Atom::ARROW, 2);
pub(super) const IF: Cell = Cell::functor(Atom::IF, 3);
pub(super) const NOT: Cell = Cell::functor(Atom::NOT, 1);
pub(super) const CUT: Cell = Atom::CUT.cell();
/// A parameter: an argument, or a goal that is looked up each time.
const PARAMETER: Cell = Cell::small(0);

pub type Parameters = SmallVec<[Cell; 16]>;

/// The code that runs a body. It takes the body's parameters, and then the level for its cuts.
pub enum BodyCode {
    Compiled(Rc<CompiledBody>),
    /// The interpreter, whose one parameter is the body.
    Interpreted(Link),
}

impl BodyCode {
    #[inline(always)]
    pub fn entry(&self) -> Pc {
        match self {
            BodyCode::Compiled(code) => code.entry(),
            BodyCode::Interpreted(link) => link.get(),
        }
    }
}

/// When a shape that has no code gets some.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CompileWhen {
    Hot,
    Now,
}

/// A shape in prefix order, after the seal of its module.
struct BodyShape {
    seal: Atom,
    parts: SmallVec<[Cell; 32]>,
    parameters: Parameters,
    has_variable_goal: bool,
    /// Whether an operation is the operand of another, or of a comparison.
    has_inner_operation: bool,
}

impl BodyShape {
    /// Whether the body has too many parts for a shape. The parts are then incomplete.
    fn is_too_large(&self) -> bool {
        self.parts.len() > LARGEST
    }

    /// Adds a parameter. Returns true for [`Machine::add_goal`], as any parameter counts as
    /// callable.
    fn add_parameter(&mut self, term: Cell) -> bool {
        self.parts.push(PARAMETER);
        self.parameters.push(term);
        true
    }
}

impl Machine {
    pub(super) fn call_body(&mut self, seal: Atom, body: Cell, level: Cell) -> Result<Pc> {
        let (code, mut parameters) = self.body_code(seal, body, CompileWhen::Hot)?;
        parameters.push(level);
        self.memory.arguments_mut(parameters.len()).copy_from_slice(&parameters);
        Ok(code.entry())
    }

    /// The code that runs a body, and the body's parameters.
    pub(in crate::runtime::engine) fn body_code(
        &mut self,
        seal: Atom,
        body: Cell,
        when: CompileWhen,
    ) -> Result<(BodyCode, Parameters)> {
        let mut shape = BodyShape {
            seal,
            parts: [seal.cell()].into_iter().collect(),
            parameters: Parameters::new(),
            has_variable_goal: false,
            has_inner_operation: false,
        };
        if !self.add_goal(&mut shape, body) || (shape.is_too_large() && !is_body(body)) {
            return Err(self.type_error("callable", body));
        }
        // Only the interpreter gives the goals of a body their ports.
        if !shape.is_too_large() && !self.trace.has_ports() {
            if let Some(code) = self.bodies.get(&shape.parts) {
                return Ok((BodyCode::Compiled(code), shape.parameters));
            }
            if when == CompileWhen::Now || self.bodies.count_use(&shape.parts) {
                return Ok((BodyCode::Compiled(self.compile_shape(&shape)), shape.parameters));
            }
        }
        let may_change =
            shape.is_too_large() || shape.has_variable_goal || shape.has_inner_operation;
        let body = if may_change { self.interpretable(seal, body) } else { body };
        let interpreter = self.continue_entry(self.module_of(seal));
        Ok((BodyCode::Interpreted(interpreter), Parameters::from_slice(&[body])))
    }

    #[cold]
    fn compile_shape(&mut self, shape: &BodyShape) -> Rc<CompiledBody> {
        let (seal, parts) = (shape.seal, &shape.parts[1..]);
        let mut decoder = ShapeDecoder { machine: self, seal, parts, count: 0 };
        let (body, var_count) = (decoder.goal(), decoder.count);
        let code = self.compile_detached(self.module_of(seal), &clause_over(var_count, body));
        if self.bodies.is_collection_due() {
            self.request_poll();
        }
        self.bodies.insert(&shape.parts, code)
    }

    /// Adds a goal to a shape, and returns whether it is callable. It recurses no deeper than a
    /// shape is large.
    fn add_goal(&mut self, shape: &mut BodyShape, goal: Cell) -> bool {
        let goal = goal.resolved();
        let key = goal.key();
        match goal.tag() {
            Tag::Int | Tag::Boxed => return false,
            _ if shape.is_too_large() => return true,
            Tag::Ref => {
                shape.has_variable_goal = true;
                return shape.add_parameter(goal);
            }
            _ => {}
        }
        if matches!(key, COMMA | SEMICOLON | ARROW | IF) {
            shape.parts.push(key);
            return (1..=key.arity()).all(|word| self.add_goal(shape, goal.word(word)));
        }
        if key == NOT {
            if !is_simple_goal(goal.word(1)) {
                return shape.add_parameter(goal);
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
            return shape.add_parameter(goal);
        };
        let evaluated = self.first_evaluated(procedure.callee);
        shape.parts.push(key);
        for index in 0..key.arity() {
            let arg = goal.word(index + usize::from(goal.tag() == Tag::Struct));
            if index >= evaluated {
                self.add_expression(shape, arg, evaluated == 0)
            } else {
                shape.parameters.push(arg)
            }
        }
        true
    }

    /// Adds an expression to a shape. `is_inner` is false only for the whole expression of `is/2`.
    fn add_expression(&mut self, shape: &mut BodyShape, term: Cell, is_inner: bool) {
        let term = term.resolved();
        if shape.is_too_large() || !self.is_operation(term) {
            shape.add_parameter(term);
            return;
        }
        shape.has_inner_operation |= is_inner;
        shape.parts.push(term.key());
        (1..=term.key().arity()).for_each(|word| self.add_expression(shape, term.word(word), true));
    }

    /// Whether a resolved term applies an arithmetic operation to operands.
    #[inline]
    pub(super) fn is_operation(&self, term: Cell) -> bool {
        term.tag() == Tag::Struct && {
            let key = term.key();
            self.evaluables.contains_key(&key)
                || (!key.is_hidden_symbol()
                    && arithmetic::evaluable(self.text(key.name()), key.arity()).is_some())
        }
    }

    /// The first argument of a predicate that is an expression. All that follow it are too.
    pub(super) fn first_evaluated(&self, callee: Callee) -> usize {
        match self.program.builtins.row_of(callee).map(|row| row.code) {
            Some(Implementation::Inline(Inline::Is)) => 1,
            Some(Implementation::Inline(Inline::Compare(_))) => 0,
            _ => usize::MAX,
        }
    }
}

/// Whether the goal of a `\+` can be part of the shape. A variable may still become anything, and a
/// control construct is left to be checked when it runs.
pub(super) fn is_simple_goal(goal: Cell) -> bool {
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
            key => self.call(key),
        }
    }

    fn call(&mut self, key: Cell) -> Goal {
        let target_key = TargetKey { seal: self.seal, qualifier: None, symbol: key, extra: 0 };
        let target = self.machine.control.targets[&target_key];
        let procedure = &self.machine.program[target.procedure];
        let (callee, meta) = (procedure.callee, procedure.meta.clone());
        let args = (0..key.arity()).map(|index| match meta.as_ref().map(|meta| &meta[index]) {
            _ if index >= self.machine.first_evaluated(callee) => self.expression(),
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
