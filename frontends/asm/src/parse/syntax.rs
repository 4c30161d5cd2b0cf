//! A parsed program. Everything lies in flat lists, and expressions are in postfix order, so that no input can make
//! the assembler recurse.

use crate::Span;
use crate::parse::vocabulary::Keyword;
use crate::report::problem::Slip;
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// The lines that hold more than a comment.
    pub(crate) lines: Vec<Line>,
    pub(crate) labels: Vec<Label>,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) terms: Vec<Term>,
}

#[derive(Debug, Default)]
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
