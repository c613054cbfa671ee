//! The code of built-ins that leave choice points, or that otherwise decide where control goes.

use smallvec::SmallVec;

use crate::base::arithmetic::{self, Number};
use crate::base::ir::PredKey;
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{Assembler, Pc};
use crate::runtime::engine::stack::Resumption;
use crate::runtime::engine::table::{Builtin, Control, Implementation, RetryState};
use crate::runtime::engine::{Cell, Machine, Result, View};

/// Runs a built-in that may leave a choice point. With an `alternative` it is the first call.
/// Without one it is that alternative, and looks for the next answer.
#[derive(Clone, Copy)]
struct Generate {
    row: &'static Builtin,
    alternative: Option<Pc>,
}

impl Routine for Generate {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let arity = self.row.signature.args.len();
        let succeeded = match (self.row.code, self.alternative) {
            (Implementation::Retry(code), _) => machine.retry(code, arity, self.alternative)?,
            (Implementation::Rows(code), Some(alternative)) => {
                let args = &SmallVec::<[Cell; 8]>::from_slice(machine.resolve_arguments(arity));
                let rows: Vec<Cell> =
                    code(machine, args)?.iter().map(|row| machine.list(row)).collect();
                let state = [machine.list(args), machine.list(&rows)];
                machine.push_generator(alternative, &state);
                machine.next_row()
            }
            (Implementation::Rows(_), None) => machine.next_row(),
            (Implementation::Control(Control::Between), Some(alternative)) => {
                return machine.between(alternative);
            }
            (Implementation::Control(Control::Between), None) => machine.next_large_integer()?,
            (Implementation::Control(Control::Repeat), _) => {
                machine.push_generator(machine.stubs.again, &[]);
                true
            }
            (Implementation::Control(Control::Collect), _) => {
                machine.memory.live = 0;
                machine.collect(true);
                true
            }
            (Implementation::Control(Control::Search(search)), _) => {
                return machine.search_clauses(search, arity);
            }
            _ => unreachable!("this built-in is compiled"),
        };
        Ok(succeeded.then_some(machine.memory.continuation))
    }

    fn context(&self) -> (&'static str, usize) {
        (self.row.signature.name, self.row.signature.args.len())
    }
}

impl Machine {
    /// The code of a built-in or a goal form, as a predicate.
    pub(in crate::runtime::engine) fn builtin_code(&mut self, key: PredKey) -> Pc {
        let Some(row) = self.program.builtins.row(key) else { return self.compile_builtin(key) };
        match row.code {
            Implementation::Once(_) | Implementation::Inline(_) => self.compile_builtin(key),
            Implementation::Control(Control::Intercept) => self.compile_intercept(),
            Implementation::Control(Control::CleanupPoint) => self.compile_cleanup_point(),
            Implementation::Control(Control::SendSignal) => {
                self.compile_send_signal(key.arity as usize)
            }
            _ => {
                let (arena, resume) = (&mut self.code.arena, Generate { row, alternative: None });
                let alternative = Some(Assembler::resumable(arena, Resumption::PLAIN, Run(resume)));
                Assembler::single(arena, Run(Generate { row, alternative }))
            }
        }
    }

    /// Resolves the first registers in place, and returns them.
    pub(in crate::runtime::engine) fn resolve_arguments(&mut self, arity: usize) -> &[Cell] {
        let args = self.memory.arguments_mut(arity);
        args.iter_mut().for_each(|arg| *arg = arg.resolved());
        args
    }

    #[inline]
    fn push_generator(&mut self, alternative: Pc, state: &[Cell]) {
        self.memory.save_arguments(alternative, 0, state);
    }

    /// Runs a built-in that keeps a cursor. Its choice point holds the arguments, and then the
    /// cursor.
    fn retry(
        &mut self,
        code: fn(&mut Machine, &[Cell], &mut RetryState) -> Result<bool>,
        arity: usize,
        alternative: Option<Pc>,
    ) -> Result<bool> {
        let mut cursor = RetryState::default();
        if let Some(alternative) = alternative {
            self.resolve_arguments(arity);
            self.memory.save_arguments(alternative, arity, &[Cell::small(0); 4]);
        }
        let (args, position) = self.memory.saved_mut().split_at(arity);
        cursor.at = alternative
            .is_none()
            .then(|| std::array::from_fn(|i| position[i].small_value() as usize));
        let args = SmallVec::<[Cell; 8]>::from_slice(args);
        let succeeded = code(self, &args, &mut cursor)?;
        match cursor.next {
            Some(next) => {
                *self.memory.last_saved_mut() = next.map(|number| Cell::small(number as i64))
            }
            None => self.memory.pop_choice(),
        }
        Ok(succeeded)
    }

    /// Unifies the arguments with the next row that fits. The choice point holds a list of the
    /// arguments, and a list of the rows that are left.
    fn next_row(&mut self) -> bool {
        let [args, rows] = *self.memory.last_saved_mut();
        let mut fitting = |mut rows: Cell| loop {
            let (row, rest) = rows.as_cons()?;
            if self.can_unify(args, row) {
                return Some((rows, row, rest));
            }
            rows = rest;
        };
        let first = fitting(rows);
        match first.and_then(|(.., rest)| fitting(rest)) {
            Some((rows, ..)) => *self.memory.last_saved_mut() = [rows],
            None => self.memory.pop_choice(),
        }
        first.is_some_and(|(_, row, _)| self.unify(args, row))
    }

    /// `between(Low, High, Value)`. Its bounds are evaluated, and the upper one may be infinite.
    fn between(&mut self, for_large: Pc) -> Result<Option<Pc>> {
        let &[low, high, value] = self.resolve_arguments(3) else { unreachable!() };
        if let (Some(first), Some(last), true) = (low.as_small(), high.as_small(), value.is_var()) {
            // Failing into the choice point gives the first answer too.
            if first <= last {
                self.push_generator(self.stubs.next_integer, &[low, high, value]);
            }
            return Ok(None);
        }
        let is_endless = matches!(high.view(), View::Atom(name) if self.text(name) == "infinite");
        let low = self.evaluate(low)?;
        let high = if is_endless { Number::Float(f64::INFINITY) } else { self.evaluate(high)? };
        if !value.is_var() {
            let given = value.as_number().filter(|it| !matches!(it, Number::Float(_)));
            let is_inside = given.is_some_and(|it| is_at_most(&low, &it) && is_at_most(&it, &high));
            return Ok(is_inside.then_some(self.memory.continuation));
        }
        let low = self.number(&low);
        let first = self.term("ceiling", &[low]);
        let low = self.evaluate(first)?;
        if is_at_most(&low, &high) {
            let state = [self.number(&low), self.number(&high), Cell::small(0), value];
            self.push_generator(for_large, &state);
        }
        Ok(None)
    }

    /// Gives the next answer of a `between/3` whose bounds are not both small integers. The choice
    /// point holds the bounds, how many answers were given, and the variable.
    fn next_large_integer(&mut self) -> Result<bool> {
        let [low, high, count, variable] = *self.memory.last_saved_mut();
        let add = arithmetic::evaluable("+", 2).expect("+/2 is evaluable");
        let next_count = Cell::small(count.small_value() + 1);
        *self.memory.last_saved_mut() = [next_count, variable];
        let (value, next) = (self.compute(add, low, count)?, self.compute(add, low, next_count)?);
        if !is_at_most(&self.evaluate(next)?, &self.evaluate(high)?) {
            self.memory.pop_choice();
        }
        Ok(self.unify(variable, value))
    }
}

fn is_at_most(left: &Number, right: &Number) -> bool {
    arithmetic::compare(left, right).is_some_and(|order| order.is_le())
}
