//! A parsed program. Everything lies in flat lists, and expressions are in postfix order, so that no input can make
//! the assembler recurse.

use crate::Span;
use crate::parse::scopes::Scopes;
use crate::parse::vocabulary::Keyword;
use crate::report::problem::Slip;
use std::ops::Range;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// The lines that hold more than a comment.
    pub(crate) lines: Vec<Line>,
    pub(crate) labels: Vec<Label>,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) terms: Vec<Term>,
    pub(crate) scopes: Arc<Scopes>,
    pub(crate) has_local_names: bool,
    /// It has an include, or a part of a macro's definition.
    pub(crate) needs_expansion: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// The line without its indentation and comment.
    pub(crate) span: Span,
    /// The length of what follows `span` on the line.
    pub(crate) comment_length: u32,
    /// The length of the line number at its start, or 0.
    pub(crate) number_length: u32,
    /// Empty if there is none.
    pub(crate) mnemonic: Span,
    pub(crate) keyword: Option<Keyword>,
    pub(crate) labels: Range<u32>,
    pub(crate) arguments: Range<u32>,
    pub(crate) slip: Option<(Slip, Span)>,
    /// It follows a `.macro`, up to and with the `.endm`.
    pub(crate) is_in_body: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub(crate) name: Span,
    pub(crate) form: LabelForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelForm {
    Colon,
    Brace,
    /// A `{NAME}` on a bad line, which may have been meant as a target. It defines the name only if nothing else does.
    Doubtful,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub(crate) span: Span,
    pub(crate) form: Form,
    pub(crate) terms: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Expression,
    /// One name and nothing else: a register, a symbol or a new variable.
    Name,
    /// `{NAME}`
    Brace,
    /// A phrase from the table, whose value is the only term.
    Phrase,
    String,
    /// An argument of a macro, which is read only where it lands. Its terms are the names in it.
    Unread,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    Number(i64),
    Name(Span),
    Negate,
    Complement,
    Binary(Operator),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

fn slice<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

impl Tree {
    pub(crate) fn labels_of(&self, line: &Line) -> &[Label] {
        slice(&self.labels, &line.labels)
    }

    pub(crate) fn arguments_of(&self, line: &Line) -> &[Argument] {
        slice(&self.arguments, &line.arguments)
    }

    pub(crate) fn terms_of(&self, argument: &Argument) -> &[Term] {
        slice(&self.terms, &argument.terms)
    }

    pub(crate) fn names_in(&self, argument: &Argument) -> impl Iterator<Item = Span> {
        self.terms_of(argument).iter().filter_map(|term| if let Term::Name(name) = term { Some(*name) } else { None })
    }

    /// Adds a line of another tree over the same text.
    pub(crate) fn push_copy(&mut self, other: &Tree, line: &Line) {
        let (labels, arguments) = (self.labels.len() as u32, self.arguments.len() as u32);
        self.labels.extend_from_slice(other.labels_of(line));
        for argument in other.arguments_of(line) {
            let start = self.terms.len() as u32;
            self.terms.extend_from_slice(other.terms_of(argument));
            self.arguments.push(Argument { terms: start..self.terms.len() as u32, ..*argument });
        }
        let (labels, arguments) = (labels..self.labels.len() as u32, arguments..self.arguments.len() as u32);
        self.lines.push(Line { labels, arguments, ..*line });
    }

    /// Takes the arguments off the last line.
    pub(crate) fn take_last_arguments(&mut self) -> Vec<Span> {
        let Some(line) = self.lines.last_mut() else { return Vec::new() };
        line.arguments.end = line.arguments.start;
        let first_term = self.arguments.get(line.arguments.start as usize).map(|first| first.terms.start as usize);
        let taken = self.arguments.drain(line.arguments.start as usize..);
        let without_braces = |argument: Argument| match self.terms[argument.terms.start as usize..] {
            [Term::Name(name), ..] if argument.form == Form::Brace => name,
            _ => argument.span,
        };
        let spans = taken.map(without_braces).collect();
        self.terms.truncate(first_term.unwrap_or(usize::MAX));
        spans
    }

    /// The mnemonic and its operands.
    pub(crate) fn statement(&self, line: &Line) -> Span {
        self.arguments_of(line).last().map_or(line.mnemonic, |last| line.mnemonic.to(last.span))
    }
}

impl Line {
    pub(crate) fn number(&self) -> Option<Span> {
        (self.number_length > 0).then(|| Span::new(self.span.start(), self.span.start() + self.number_length as usize))
    }

    pub(crate) fn with_comment(&self) -> Span {
        Span::new(self.span.start(), self.span.end() + self.comment_length as usize)
    }

    pub(crate) fn has_mnemonic(&self) -> bool {
        !self.mnemonic.range().is_empty()
    }
}
