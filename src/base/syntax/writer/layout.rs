//! Chooses the notation of each subterm, and its parentheses.

use std::ops::Range;

use dashu_int::IBig;

use super::cycles::TermPath;
use super::{Adjacency, Notation, TermContext, TermNode, TermView, WriteAbort, WriteTask, Writer};
use crate::base::syntax::operators::Roles;

/// The priority of `Module:Term`, the form in which a hidden term is written.
const QUALIFIED_PRIORITY: u16 = 550;
/// With `spaced`, operators from this priority up stand between spaces.
const SPACED_PRIORITY: u16 = 700;

fn argument(path: TermPath) -> TermContext {
    TermContext { limit: 999, adjacency: Adjacency::Alone, path }
}

impl<'a, V: TermView> Writer<'a, V> {
    pub(super) fn term(&mut self, term: V::Term, context: TermContext) -> Result<(), WriteAbort> {
        match self.view.node(term) {
            TermNode::Var(name) => self.tokens.verbatim(&name),
            _ if context.path.depth >= self.options.max_depth => self.tokens.verbatim("..."),
            TermNode::Int(value) => self.tokens.integer(&value),
            TermNode::Float(value) => self.tokens.float(value),
            TermNode::Codes(text) => self.tokens.string(text),
            TermNode::Symbol { name, arity: 0, owner: None } => self.atom(name, context),
            TermNode::Symbol { name, arity: 0, owner: Some(module) } => {
                self.qualifier(module, context);
                self.atom(
                    name,
                    TermContext {
                        limit: QUALIFIED_PRIORITY - 1,
                        adjacency: Adjacency::AfterInfix,
                        ..context
                    },
                );
            }
            TermNode::Symbol { name, arity, owner } => {
                match (self.enter(term, context.path)?, owner) {
                    (None, _) => self.tokens.verbatim("..."),
                    (Some(path), None) => {
                        self.compound(term, name, arity, TermContext { path, ..context })
                    }
                    (Some(path), Some(module)) => {
                        self.qualifier(module, context);
                        self.functional(term, name, arity, path);
                    }
                }
            }
        }
        Ok(())
    }

    fn atom(&mut self, name: &str, context: TermContext) {
        let needs_parentheses = context.adjacency != Adjacency::Alone && {
            // Quoted output has to read back, so input-only operators count too.
            let is_exact = self.options.quoted;
            let roles = if is_exact { self.operators.roles(name) } else { self.roles(name) };
            let is_followed =
                matches!(self.tasks.last(), Some(WriteTask::Infix(..) | WriteTask::Postfix(_)));
            match context.adjacency {
                Adjacency::BeforeOperator => roles.prefix().is_some(),
                Adjacency::AfterPrefix if is_exact && is_followed && roles.is_operator() => true,
                _ => roles.prefix().is_some_and(|op| op.priority <= context.limit),
            }
        };
        self.group_if(needs_parentheses);
        self.tokens.atom(name);
    }

    fn qualifier(&mut self, module: &str, context: TermContext) {
        self.group_if(context.limit < QUALIFIED_PRIORITY);
        self.tokens.atom(module);
        self.tokens.atom(":");
    }

    fn group_if(&mut self, needed: bool) {
        if needed {
            self.tokens.open_group();
            self.tasks.push(WriteTask::Close(")"));
        }
    }

    /// Writes a public compound term. The path in `context` must already lead to its arguments.
    fn compound(&mut self, term: V::Term, name: &'a str, arity: usize, context: TermContext) {
        let (notation, path) = (self.options.notation, context.path);
        let first = self.view.arg(term, 0);
        match (name, arity) {
            ("$VAR", 1)
                if self.options.number_vars
                    && let Some(name) = self.variable_name(first) =>
            {
                self.tokens.verbatim(&name);
            }
            (".", 2)
                if self.options.strings
                    && let Some(text) = self.printable_codes(term) =>
            {
                self.tokens.string(&text);
            }
            (".", 2) if notation != Notation::Functional => {
                self.tokens.punctuation("[");
                self.tasks.push(WriteTask::Tail(self.view.arg(term, 1), path));
                self.tasks.push(WriteTask::Term(first, argument(path)));
            }
            ("{}", 1) if matches!(notation, Notation::Operators | Notation::Brackets) => {
                self.tokens.punctuation("{");
                self.tasks.push(WriteTask::Close("}"));
                self.tasks
                    .push(WriteTask::Term(first, TermContext { limit: 1200, ..argument(path) }));
            }
            (_, 1 | 2)
                if notation == Notation::Operators
                    && self.operation(term, name, arity, context) => {}
            _ => self.functional(term, name, arity, path),
        }
    }

    /// Writes a term in operator notation and returns `true`, if its functor is an operator.
    fn operation(
        &mut self,
        term: V::Term,
        name: &'a str,
        arity: usize,
        context: TermContext,
    ) -> bool {
        let roles = self.roles(name);
        let first = self.view.arg(term, 0);
        let operand = |term, limit, adjacency| {
            WriteTask::Term(term, TermContext { limit, adjacency, ..context })
        };
        // A left operand that ends in a right operand of its own could absorb the next operator.
        let open_priority = |priority: u16, right: u16| match context.adjacency {
            Adjacency::BeforeOperator => right + 1,
            _ => priority,
        };
        if arity == 2 {
            let Some(op) = roles.infix() else { return false };
            self.group_if(open_priority(op.priority, op.right()) > context.limit);
            self.tasks.push(operand(self.view.arg(term, 1), op.right(), Adjacency::AfterInfix));
            self.tasks.push(WriteTask::Infix(name, op.priority));
            let adjacency = if name == "," { Adjacency::Alone } else { Adjacency::BeforeOperator };
            self.tasks.push(operand(first, op.left(), adjacency));
        } else if let Some(op) = roles.postfix() {
            self.group_if(op.priority > context.limit);
            self.tasks.push(WriteTask::Postfix(name));
            self.tasks.push(operand(first, op.left(), Adjacency::BeforeOperator));
        } else if let Some(op) = roles.prefix()
            && !(name == "-"
                && matches!(self.view.node(first), TermNode::Int(_) | TermNode::Float(_)))
        {
            self.group_if(open_priority(op.priority, op.right()) > context.limit);
            self.tokens.prefix_operator(name);
            if self.options.spaced && op.priority >= SPACED_PRIORITY {
                self.tokens.punctuation(" ");
            }
            let limit =
                if self.options.quoted && self.would_misread(name, first) { 0 } else { op.right() };
            self.tasks.push(operand(first, limit, Adjacency::AfterPrefix));
        } else {
            return false;
        }
        true
    }

    fn roles(&self, name: &str) -> Roles {
        let roles = self.operators.roles(name);
        if self.options.spaced { roles } else { roles.for_writing() }
    }

    /// Whether the first token of an operand would change the meaning of the prefix operator
    /// before it: a number after `-` is negative, and an infix operator takes it as an operand.
    fn would_misread(&self, prefix: &str, operand: V::Term) -> bool {
        let mut leftmost = operand;
        let mut path = TermPath::ROOT;
        loop {
            let (name, arity) = match self.view.node(leftmost) {
                TermNode::Int(_) | TermNode::Float(_) => return prefix == "-",
                TermNode::Symbol { name, arity, owner: None } => (name, arity),
                _ => break,
            };
            let roles = self.roles(name);
            match arity {
                0 => return path.depth > 0 && self.operators.roles(name).is_operator(),
                1 if roles.postfix().is_some() => {}
                2 if roles.infix().is_some() => {}
                _ => break,
            }
            let address = self.view.address(leftmost);
            if address.is_some_and(|address| path.repeats(address)) {
                break;
            }
            path = path.through(address);
            leftmost = self.view.arg(leftmost, 0);
        }
        false
    }

    pub(super) fn infix(&mut self, name: &str, priority: u16) {
        let spaced = self.options.spaced
            && (priority >= SPACED_PRIORITY || name.starts_with(char::is_alphabetic));
        match name {
            "," => self.comma(),
            "|" if spaced => self.tokens.punctuation(" | "),
            "|" => self.tokens.verbatim("|"),
            _ if spaced => {
                self.tokens.punctuation(" ");
                self.tokens.atom(name);
                self.tokens.punctuation(" ");
            }
            _ => self.tokens.atom(name),
        }
    }

    fn comma(&mut self) {
        self.tokens.punctuation(if self.options.spaced { ", " } else { "," });
    }

    fn functional(&mut self, term: V::Term, name: &str, arity: usize, path: TermPath) {
        self.tokens.atom(name);
        self.tokens.punctuation("(");
        if path.depth >= self.options.max_depth {
            self.tokens.punctuation("...)");
        } else {
            self.arguments(term, 0..arity, path);
        }
    }

    pub(super) fn arguments(&mut self, term: V::Term, mut indices: Range<usize>, path: TermPath) {
        let Some(index) = indices.next() else { return self.tokens.punctuation(")") };
        if index > 0 {
            self.comma();
        }
        self.tasks.push(WriteTask::Arguments(term, indices, path));
        self.tasks.push(WriteTask::Term(self.view.arg(term, index), argument(path)));
    }

    pub(super) fn tail(&mut self, tail: V::Term, path: TermPath) -> Result<(), WriteAbort> {
        match self.view.node(tail) {
            TermNode::Symbol { name: "[]", arity: 0, owner: None } => self.tokens.punctuation("]"),
            TermNode::Symbol { name: ".", arity: 2, owner: None } => {
                match self.enter(tail, path)? {
                    Some(next) if path.depth < self.options.max_depth => {
                        self.comma();
                        self.tasks.push(WriteTask::Tail(self.view.arg(tail, 1), next));
                        let item = argument(next.at_depth(path.depth));
                        self.tasks.push(WriteTask::Term(self.view.arg(tail, 0), item));
                    }
                    _ => self.tokens.punctuation("|...]"),
                }
            }
            _ => {
                self.tokens.punctuation("|");
                self.tasks.push(WriteTask::Close("]"));
                self.tasks.push(WriteTask::Term(tail, argument(path)));
            }
        }
        Ok(())
    }

    /// What `'$VAR'(Argument)` stands for.
    fn variable_name(&self, argument: V::Term) -> Option<String> {
        match self.view.node(argument) {
            TermNode::Int(number) if number >= IBig::ZERO => {
                let (round, letter) = (&number / 26u8, char::from(b'A' + &number % 26u8));
                Some(if round.is_zero() { letter.into() } else { format!("{letter}{round}") })
            }
            TermNode::Symbol { name, arity: 0, owner: None } => Some(name.into()),
            _ => self.printable_codes(argument),
        }
    }

    fn printable_codes(&self, mut list: V::Term) -> Option<String> {
        let mut text = String::new();
        let mut path = TermPath::ROOT;
        while let TermNode::Symbol { name: ".", arity: 2, owner: None } = self.view.node(list) {
            let TermNode::Int(code) = self.view.node(self.view.arg(list, 0)) else { return None };
            let c = char::from_u32(code.try_into().ok()?)?;
            let address = self.view.address(list);
            let is_printable = !c.is_control() || matches!(c, '\t' | '\n');
            if !is_printable || address.is_some_and(|address| path.repeats(address)) {
                return None;
            }
            text.push(c);
            path = path.through(address);
            list = self.view.arg(list, 1);
        }
        let is_proper =
            matches!(self.view.node(list), TermNode::Symbol { name: "[]", arity: 0, .. });
        is_proper.then_some(text)
    }
}
