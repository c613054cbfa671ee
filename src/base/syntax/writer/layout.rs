//! Chooses the notation of each subterm, and its parentheses.

use std::ops::Range;

use dashu_int::IBig;

use super::cycles::Path;
use super::{Node, Notation, Place, Side, Stop, Task, TermView, Writer};
use crate::base::syntax::operators::Roles;

/// The priority of `Module:Term`, as which a hidden term prints.
const QUALIFIED: u16 = 550;
/// With `spaced`, operators from this priority up stand between spaces.
const WEAK: u16 = 700;

fn argument(path: Path) -> Place {
    Place { limit: 999, side: Side::Alone, path }
}

impl<'a, V: TermView> Writer<'a, V> {
    pub(super) fn term(&mut self, term: V::Term, place: Place) -> Result<(), Stop> {
        match self.view.node(term) {
            Node::Var(name) => self.tokens.verbatim(&name),
            _ if place.path.depth >= self.options.max_depth => self.tokens.verbatim("..."),
            Node::Int(value) => self.tokens.integer(&value),
            Node::Float(value) => self.tokens.float(value),
            Node::Codes(text) => self.tokens.string(text),
            Node::Symbol { name, arity: 0, owner: None } => self.atom(name, place),
            Node::Symbol { name, arity: 0, owner: Some(module) } => {
                self.qualifier(module, place);
                self.atom(name, Place { limit: QUALIFIED - 1, side: Side::AfterInfix, ..place });
            }
            Node::Symbol { name, arity, owner } => match (self.enter(term, place.path)?, owner) {
                (None, _) => self.tokens.verbatim("..."),
                (Some(path), None) => self.compound(term, name, arity, Place { path, ..place }),
                (Some(path), Some(module)) => {
                    self.qualifier(module, place);
                    self.functional(term, name, arity, path);
                }
            },
        }
        Ok(())
    }

    fn atom(&mut self, name: &str, place: Place) {
        let needs_parentheses = place.side != Side::Alone && {
            // Quoted text has to read back, under operators that are only read too.
            let is_exact = self.options.quoted;
            let roles = if is_exact { self.operators.roles(name) } else { self.roles(name) };
            let is_followed = matches!(self.tasks.last(), Some(Task::Infix(..) | Task::Postfix(_)));
            match place.side {
                Side::BeforeOperator => roles.prefix().is_some(),
                Side::AfterPrefix if is_exact && is_followed && roles.is_operator() => true,
                _ => roles.prefix().is_some_and(|op| op.priority <= place.limit),
            }
        };
        self.group_if(needs_parentheses);
        self.tokens.atom(name);
    }

    fn qualifier(&mut self, module: &str, place: Place) {
        self.group_if(place.limit < QUALIFIED);
        self.tokens.atom(module);
        self.tokens.atom(":");
    }

    fn group_if(&mut self, needed: bool) {
        if needed {
            self.tokens.open_group();
            self.tasks.push(Task::Close(")"));
        }
    }

    /// The path of `place` leads to the arguments.
    fn compound(&mut self, term: V::Term, name: &'a str, arity: usize, place: Place) {
        let (notation, path) = (self.options.notation, place.path);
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
                self.tasks.push(Task::Tail(self.view.arg(term, 1), path));
                self.tasks.push(Task::Term(first, argument(path)));
            }
            ("{}", 1) if matches!(notation, Notation::Operators | Notation::Brackets) => {
                self.tokens.punctuation("{");
                self.tasks.push(Task::Close("}"));
                self.tasks.push(Task::Term(first, Place { limit: 1200, ..argument(path) }));
            }
            (_, 1 | 2)
                if notation == Notation::Operators && self.operation(term, name, arity, place) => {}
            _ => self.functional(term, name, arity, path),
        }
    }

    /// Writes a term in operator notation, if it has one.
    fn operation(&mut self, term: V::Term, name: &'a str, arity: usize, place: Place) -> bool {
        let roles = self.roles(name);
        let first = self.view.arg(term, 0);
        let operand = |term, limit, side| Task::Term(term, Place { limit, side, ..place });
        // An operand that is open to the right would take in the operator that follows it.
        let open_priority = |priority: u16, right: u16| match place.side {
            Side::BeforeOperator => right + 1,
            _ => priority,
        };
        if arity == 2 {
            let Some(op) = roles.infix() else { return false };
            self.group_if(open_priority(op.priority, op.right()) > place.limit);
            self.tasks.push(operand(self.view.arg(term, 1), op.right(), Side::AfterInfix));
            self.tasks.push(Task::Infix(name, op.priority));
            let side = if name == "," { Side::Alone } else { Side::BeforeOperator };
            self.tasks.push(operand(first, op.left(), side));
        } else if let Some(op) = roles.postfix() {
            self.group_if(op.priority > place.limit);
            self.tasks.push(Task::Postfix(name));
            self.tasks.push(operand(first, op.left(), Side::BeforeOperator));
        } else if let Some(op) = roles.prefix()
            && !(name == "-" && matches!(self.view.node(first), Node::Int(_) | Node::Float(_)))
        {
            self.group_if(open_priority(op.priority, op.right()) > place.limit);
            self.tokens.prefix_operator(name);
            if self.options.spaced && op.priority >= WEAK {
                self.tokens.punctuation(" ");
            }
            let limit =
                if self.options.quoted && self.would_misread(name, first) { 0 } else { op.right() };
            self.tasks.push(operand(first, limit, Side::AfterPrefix));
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
        let mut path = Path::ROOT;
        loop {
            let (name, arity) = match self.view.node(leftmost) {
                Node::Int(_) | Node::Float(_) => return prefix == "-",
                Node::Symbol { name, arity, owner: None } => (name, arity),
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
        let spaced =
            self.options.spaced && (priority >= WEAK || name.starts_with(char::is_alphabetic));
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

    fn functional(&mut self, term: V::Term, name: &str, arity: usize, path: Path) {
        self.tokens.atom(name);
        self.tokens.punctuation("(");
        if path.depth >= self.options.max_depth {
            self.tokens.punctuation("...)");
        } else {
            self.arguments(term, 0..arity, path);
        }
    }

    pub(super) fn arguments(&mut self, term: V::Term, mut indices: Range<usize>, path: Path) {
        let Some(index) = indices.next() else { return self.tokens.punctuation(")") };
        if index > 0 {
            self.comma();
        }
        self.tasks.push(Task::Arguments(term, indices, path));
        self.tasks.push(Task::Term(self.view.arg(term, index), argument(path)));
    }

    pub(super) fn tail(&mut self, tail: V::Term, path: Path) -> Result<(), Stop> {
        match self.view.node(tail) {
            Node::Symbol { name: "[]", arity: 0, owner: None } => self.tokens.punctuation("]"),
            Node::Symbol { name: ".", arity: 2, owner: None } => match self.enter(tail, path)? {
                Some(next) if path.depth < self.options.max_depth => {
                    self.comma();
                    self.tasks.push(Task::Tail(self.view.arg(tail, 1), next));
                    let item = argument(next.at_depth(path.depth));
                    self.tasks.push(Task::Term(self.view.arg(tail, 0), item));
                }
                _ => self.tokens.punctuation("|...]"),
            },
            _ => {
                self.tokens.punctuation("|");
                self.tasks.push(Task::Close("]"));
                self.tasks.push(Task::Term(tail, argument(path)));
            }
        }
        Ok(())
    }

    /// What `'$VAR'(Argument)` stands for.
    fn variable_name(&self, argument: V::Term) -> Option<String> {
        match self.view.node(argument) {
            Node::Int(number) if number >= IBig::ZERO => {
                let (round, letter) = (&number / 26u8, char::from(b'A' + &number % 26u8));
                Some(if round.is_zero() { letter.into() } else { format!("{letter}{round}") })
            }
            Node::Symbol { name, arity: 0, owner: None } => Some(name.into()),
            _ => self.printable_codes(argument),
        }
    }

    fn printable_codes(&self, mut list: V::Term) -> Option<String> {
        let mut text = String::new();
        let mut path = Path::ROOT;
        while let Node::Symbol { name: ".", arity: 2, owner: None } = self.view.node(list) {
            let Node::Int(code) = self.view.node(self.view.arg(list, 0)) else { return None };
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
        let is_proper = matches!(self.view.node(list), Node::Symbol { name: "[]", arity: 0, .. });
        is_proper.then_some(text)
    }
}
