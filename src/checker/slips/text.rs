//! Finds in the source text what a lint found in a resolved clause, whose terms have no spans.

use crate::base::ir::Call;
use crate::base::syntax::{Ast, AstKind, TokenClass, tokens_in, with_own_lines};
use crate::base::{Name, Span};
use crate::front::parse::terms::{callable, children};
use crate::front::parse::{ParsedModule, is_standard};

pub struct Text<'a> {
    parsed: &'a ParsedModule,
    /// The clauses and initialization goals, in the order of the text.
    sentences: Vec<Sentence<'a>>,
}

#[derive(Clone, Copy)]
struct Sentence<'a> {
    head: &'a Ast,
    body: Option<&'a Ast>,
    var_names: &'a [Name],
}

impl<'a> Text<'a> {
    pub fn of(parsed: &'a ParsedModule) -> Text<'a> {
        let clauses = parsed.predicates.values().flat_map(|predicate| &predicate.clauses);
        let clauses = clauses.map(|clause| Sentence {
            head: &clause.head,
            body: clause.body.as_deref(),
            var_names: &clause.var_names,
        });
        let goals = parsed.initialization.iter();
        let goals =
            goals.map(|it| Sentence { head: &it.term, body: None, var_names: &it.var_names });
        let mut sentences: Vec<Sentence> = clauses.chain(goals).collect();
        sentences.sort_by_key(|sentence| start(sentence.head.span));
        Text { parsed, sentences }
    }

    /// Whether the span lies in the project's own text, and not in a standard package.
    pub fn is_authors(&self, span: Span) -> bool {
        let path = self.parsed.sources[span.source.0 as usize].path;
        span.line > 0 && !is_standard(path)
    }

    /// The whole text of the span's file.
    pub fn file(&self, span: Span) -> &'a str {
        self.parsed.text_around(span)
    }

    pub fn at(&self, span: Span) -> &'a str {
        self.file(span).get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The span of the one token between two terms, apart from any brackets, if it is `word`.
    pub fn word_between(&self, first: Span, second: Span, word: &str) -> Option<Span> {
        let tokens = tokens_in(self.file(first), self.between(first, second));
        let mut tokens = tokens.filter(|it| !matches!(it.class, TokenClass::Punct(b'(' | b')')));
        let span = tokens.next()?.span;
        (self.at(span) == word && tokens.next().is_none()).then_some(span)
    }

    /// The span between the end of one term and the start of a later one.
    pub fn between(&self, first: Span, second: Span) -> Span {
        let line = first.line + self.at(first).matches('\n').count() as u32;
        Span { start: first.end, end: second.start, line, ..first }
    }

    /// The span of a whole clause, with its full stop, and its line end if it has lines of its own.
    pub fn whole_clause(&self, head: Span) -> Option<Span> {
        let text = self.file(head);
        let before = text[..head.start as usize].trim_end_matches([' ', '\t']);
        let mut tokens = tokens_in(text, Span { end: text.len() as u32, ..head });
        let full_stop = tokens.find(|token| token.class == TokenClass::FullStop)?;
        // A head in brackets, or with a qualifier, starts before its span.
        (before.is_empty() || before.ends_with(['\n', '.']))
            .then(|| with_own_lines(text, head.to(full_stop.span)))
    }

    /// A written term that passes a test, in the clause that holds `near`, and inside `near` if
    /// there is one.
    fn find(&self, near: Span, test: impl Fn(&Ast, &[Name]) -> bool) -> Option<&'a Ast> {
        let after = self.sentences.partition_point(|it| start(it.head.span) <= start(near));
        let first = start(self.sentences[..after].last()?.head.span);
        // Functional notation makes several clauses of one text.
        let alike = self.sentences[..after].iter().rev();
        let mut elsewhere = None;
        for sentence in alike.take_while(|it| start(it.head.span) == first) {
            let mut pending: Vec<&Ast> = sentence.body.into_iter().chain([sentence.head]).collect();
            while let Some(ast) = pending.pop() {
                if test(ast, sentence.var_names) {
                    if near.start <= ast.span.start && ast.span.end <= near.end {
                        return Some(ast);
                    }
                    elsewhere = elsewhere.or(Some(ast));
                }
                let next = pending.len();
                pending.extend(children(ast));
                pending[next..].reverse();
            }
        }
        elsewhere
    }

    /// A term with this name and arity, in or near the goal or head that has the span.
    pub fn term(&self, near: Span, name: Name, arity: u32) -> Option<&'a Ast> {
        self.find(near, |ast, _| {
            callable(ast).is_some_and(|(it, args)| it == name && args.len() == arity as usize)
        })
    }

    /// An occurrence of a variable, in or near the goal that has the span.
    pub fn variable(&self, near: Span, name: Name) -> Option<Span> {
        let is_it = |ast: &Ast, names: &[Name]| matches!(ast.kind, AstKind::Var(var) if names.get(var.0 as usize) == Some(&name));
        self.find(near, is_it).map(|ast| ast.span)
    }

    /// The arguments of a call as they were written, with those that a grammar rule adds.
    pub fn arguments(&self, call: &Call) -> Option<&'a [Ast]> {
        let key = call.callee.key();
        let goal = self.term(call.span, key.name, key.arity)?;
        (goal.span.end == call.span.end).then_some(callable(goal)?.1)
    }

    /// The span of an argument, if it can be replaced by any other: it is written where its span
    /// says, between a bracket or comma and the next.
    pub fn plain_argument(&self, argument: &Ast) -> Option<Span> {
        let (text, span) = (self.file(argument.span), argument.span);
        let before = text.get(..span.start as usize)?.trim_end();
        let after = text.get(span.end as usize..)?.trim_start();
        let opens_arguments =
            |rest: &str| rest.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '\''));
        let starts = before.ends_with(',') || before.strip_suffix('(').is_some_and(opens_arguments);
        (starts && after.starts_with([',', ')'])).then_some(span)
    }

    /// The span of the operator of a goal `Left operator Right`, if it is written so.
    pub fn operator(&self, call: &Call) -> Option<Span> {
        let [left, right] = self.arguments(call)? else { return None };
        self.word_between(left.span, right.span, call.callee.key().name.as_str())
    }

    /// The text to put in place of an operator so that a word takes its place.
    pub fn spaced(&self, operator: Span, word: &str) -> String {
        let text = self.file(operator);
        let gap = |is_there: bool| if is_there { "" } else { " " };
        let before = gap(text[..operator.start as usize].ends_with(char::is_whitespace));
        let after = gap(text[operator.end as usize..].starts_with(char::is_whitespace));
        format!("{before}{word}{after}")
    }
}

fn start(span: Span) -> (u32, u32) {
    (span.source.0, span.start)
}
