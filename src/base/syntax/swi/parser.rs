//! A shift-reduce parser that settles operators as SWI-Prolog does. It does not recurse.
//!
//! Between two brackets or separators, operands and operators wait on two stacks. Any priority is
//! allowed there, even in an argument. Where an operand is due, a name is a prefix operator if it
//! can be one, and becomes an atom if an operator that binds less tightly follows at once.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::SwiFlags;
use super::brackets::{Bracket, Frame};
use super::errors::{Step, priority_clash};
use super::reserved::{atom, compound};
use super::scanner::{Form, Kind, Scanner, Token};
use crate::base::syntax::lexer::Lexer;
use crate::base::syntax::parser::too_deep;
use crate::base::syntax::{Ast, Dialect, MAX_DEPTH, Op, Sentence, SyntaxError, VarIndex};
use crate::base::{Name, Span};

pub(super) struct Parser<'p, 't> {
    pub dialect: &'p Dialect,
    /// The scanner, positioned just after `token`.
    pub scanner: Scanner<'p, 't>,
    /// The next token to be taken.
    pub token: Token<'t>,
    /// The span of the last token that was taken.
    pub previous: Span,
    /// The open brackets.
    pub frames: Vec<Frame<'t>>,
    /// The finished parts of every frame, and the operands of the waiting operators.
    pub operands: Vec<Operand>,
    pub waiting: Vec<Waiting<'t>>,
    /// Whether an operand has just ended, so that an operator or a separator is due.
    pub has_operand: bool,
    pub var_names: Vec<Name>,
    pub var_indices: FxHashMap<&'t str, VarIndex>,
}

pub(super) struct Operand {
    pub term: Ast,
    pub priority: u16,
    pub depth: u32,
    /// The span of the term, including any parentheses around it.
    pub span: Span,
}

/// An operator whose term is not built yet.
pub(super) struct Waiting<'t> {
    pub name: Cow<'t, str>,
    pub op: Op,
    pub span: Span,
    /// The list or the term in braces that is written as the operator `[]` or `{}`.
    pub block: Option<Operand>,
}

/// A priority above that of any operator.
const END: u16 = 1201;

/// Reads the next sentence. After an error, reading goes on from the next full stop.
pub(in crate::base::syntax) fn next_sentence(
    lexer: &mut Lexer,
    flags: SwiFlags,
    dialect: &Dialect,
) -> Option<Result<Sentence, SyntaxError>> {
    let mut parser = Parser::new(lexer, flags, dialect);
    if parser.token.kind == Kind::EndOfText {
        return None;
    }
    let sentence = parser.sentence(|kind| *kind == Kind::FullStop);
    // The token after the full stop stays unread, since this sentence may change the flags.
    while !matches!(parser.token.kind, Kind::FullStop | Kind::EndOfText) {
        parser.take();
    }
    Some(sentence.map_err(|error| *error))
}

/// The one sentence that the text holds, whose full stop may be left out.
pub(in crate::base::syntax) fn only_sentence(
    lexer: &mut Lexer,
    flags: SwiFlags,
    dialect: &Dialect,
) -> Result<Sentence, SyntaxError> {
    let mut parser = Parser::new(lexer, flags, dialect);
    let sentence = parser.sentence(|kind| matches!(kind, Kind::FullStop | Kind::EndOfText));
    let sentence = sentence.map_err(|error| *error)?;
    parser.take();
    match parser.token.kind {
        Kind::EndOfText => Ok(sentence),
        _ => Err(*parser.expected("nothing after the full stop")),
    }
}

impl<'p, 't> Parser<'p, 't> {
    fn new(lexer: &'p mut Lexer<'t>, flags: SwiFlags, dialect: &'p Dialect) -> Self {
        let mut scanner = Scanner { lexer, flags };
        let token = scanner.next_token();
        Parser {
            dialect,
            scanner,
            previous: token.span,
            token,
            frames: Vec::new(),
            operands: Vec::new(),
            waiting: Vec::new(),
            has_operand: false,
            var_names: Vec::new(),
            var_indices: FxHashMap::default(),
        }
    }

    fn sentence(&mut self, ends: fn(&Kind) -> bool) -> Step<Sentence> {
        loop {
            match self.frames.last() {
                None if ends(&self.token.kind) => break,
                Some(frame) if frame.bracket.ends_part(&self.token.kind) => {
                    self.end_part()?;
                    self.after_part()?;
                }
                _ if self.frames.len() > MAX_DEPTH as usize => {
                    return Err(too_deep(self.token.span, MAX_DEPTH));
                }
                _ => match self.operator_role()? {
                    Some(op) => self.shift(op)?,
                    None if self.has_operand => return Err(self.unexpected_after_term()),
                    None => self.operand()?,
                },
            }
        }
        self.end_part()?;
        Ok(Sentence { term: self.pop().term, var_names: std::mem::take(&mut self.var_names) })
    }

    /// Decides whether the next token is an operator here. If it takes a left operand, that operand
    /// is then finished.
    fn operator_role(&mut self) -> Step<Option<Op>> {
        let roles = self.dialect.operators.roles(match &self.token.kind {
            Kind::Name(name, form) => {
                let starts_term = self.opens(*form, self.scanner.lexer.byte(0));
                match (starts_term, self.has_operand) {
                    (true, false) => return Ok(None),
                    (false, _) if *form == Form::Escaped => return Ok(None),
                    (_, false) if self.is_sign() => return Ok(None),
                    _ => name,
                }
            }
            Kind::Punct(b',') => ",",
            Kind::Punct(b'|') if self.has_operand => "|",
            Kind::Punct(b'[' | b'{') if !self.has_operand && self.is_pair_with_arguments() => {
                return Ok(None);
            }
            Kind::Punct(b'[') => "[]",
            Kind::Punct(b'{') => "{}",
            _ => return Ok(None),
        });
        if !self.has_operand && roles.prefix().is_some() {
            return Ok(roles.prefix());
        }
        for op in [roles.infix(), roles.postfix()].into_iter().flatten() {
            self.stop_waiting(op.left())?;
            if self.has_operand {
                self.reduce_up_to(op.left())?;
                return Ok(Some(op));
            }
        }
        Ok(None)
    }

    /// Takes the next token as an operator.
    fn shift(&mut self, op: Op) -> Step {
        let Token { kind, span } = self.take();
        let name = match kind {
            Kind::Name(name, _) => name,
            Kind::Punct(b',') => ",".into(),
            Kind::Punct(b'|') => "|".into(),
            _ => {
                let bracket =
                    if kind == Kind::Punct(b'[') { Bracket::List } else { Bracket::Braces };
                let Some(pair) = self.empty_pair(&bracket) else {
                    self.open(bracket, span).operator = Some(op);
                    return Ok(());
                };
                pair.into()
            }
        };
        self.wait(Waiting { name, op, span: span.to(self.previous), block: None })
    }

    /// Puts an operator aside until its right operand ends. A postfix one has nothing to wait for.
    pub fn wait(&mut self, operator: Waiting<'t>) -> Step {
        if operator.op.is_postfix() {
            return self.reduce(operator);
        }
        self.has_operand = false;
        self.waiting.push(operator);
        Ok(())
    }

    /// Takes the last operator that waits inside the innermost bracket, if it passes the test.
    fn last_waiting_if(&mut self, test: impl Fn(&Waiting) -> bool) -> Option<Waiting<'t>> {
        let is_inside = self.waiting.len() > self.frames.last().map_or(0, |it| it.waiting_base);
        self.waiting.pop_if(|last| is_inside && test(last))
    }

    /// Finds another role for an operator that still lacks its right operand, when what follows has
    /// a priority that cannot start one. A prefix one is then an atom, and an infix one may be postfix.
    fn stop_waiting(&mut self, priority: u16) -> Step {
        if self.has_operand {
            return Ok(());
        }
        let Some(last) = self.last_waiting_if(|last| priority > last.op.right()) else {
            return Ok(());
        };
        match self.dialect.operators.roles(&last.name).postfix() {
            _ if last.op.is_prefix() && last.block.is_none() => {
                self.push(atom(&last.name, last.span), 0)
            }
            Some(op) if !last.op.is_prefix() => {
                // SWI-Prolog does not hold the operand against the postfix operator's priority.
                let operand = Operand { priority: 0, ..self.pop() };
                self.operands.push(operand);
                self.reduce(Waiting { op, ..last })
            }
            _ => {
                self.waiting.push(last);
                Ok(())
            }
        }
    }

    fn reduce_up_to(&mut self, priority: u16) -> Step {
        while let Some(last) = self.last_waiting_if(|last| last.op.priority <= priority) {
            self.reduce(last)?;
        }
        Ok(())
    }

    /// Builds the term of an operator from the last operands.
    fn reduce(&mut self, Waiting { name, op, span: own, block }: Waiting) -> Step {
        let right = (!op.is_postfix()).then(|| (self.pop(), op.right()));
        let left = (!op.is_prefix()).then(|| (self.pop(), op.left()));
        let (mut span, mut depth, mut args) = (own, 0, Vec::with_capacity(2));
        for (operand, limit) in [block.map(|it| (it, END)), left, right].into_iter().flatten() {
            if operand.priority > limit {
                return Err(priority_clash(&name, own, operand.priority, limit));
            }
            span = if operand.span.start < own.start {
                operand.span.to(span)
            } else {
                span.to(operand.span)
            };
            depth = depth.max(operand.depth);
            args.push(operand.term);
        }
        let term = compound(&name, args, span);
        self.push_operand(Operand { term, priority: op.priority, depth: depth + 1, span })
    }

    /// Finishes the term before a separator, a closing bracket or the full stop.
    fn end_part(&mut self) -> Step {
        self.stop_waiting(END)?;
        if self.has_operand {
            return self.reduce_up_to(END);
        }
        // A block that could have been a prefix operator is a term if it stands alone.
        let block = self.last_waiting_if(|last| last.op.is_prefix()).and_then(|last| last.block);
        match (block, self.last_waiting_if(|_| true)) {
            (Some(block), None) => self.push_operand(block),
            _ => Err(self.expected("a term")),
        }
    }

    /// Adds a term that is no operator's.
    pub fn push(&mut self, term: Ast, depth: u32) -> Step {
        self.push_operand(Operand { span: term.span, term, priority: 0, depth })
    }

    pub fn push_operand(&mut self, operand: Operand) -> Step {
        if operand.depth > MAX_DEPTH {
            return Err(too_deep(operand.span, MAX_DEPTH));
        }
        self.operands.push(operand);
        self.has_operand = true;
        Ok(())
    }

    pub fn pop(&mut self) -> Operand {
        self.operands.pop().expect("a term is built only after its last operand")
    }

    pub fn take(&mut self) -> Token<'t> {
        self.previous = self.token.span;
        std::mem::replace(&mut self.token, self.scanner.next_token())
    }
}
