//! What an editor needs to know about a program's words, good lines and bad.

use super::names::{Named, Names};
use crate::parse::lexer::{Token, tokens};
use crate::parse::syntax::Form;
use crate::parse::vocabulary::{Keyword, Meaning};
use crate::{Assembly, Span, Symbol, SymbolKind};

/// What a word of a source is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A comment.
    Comment,
    /// The number at the start of a line.
    LineNumber,
    /// A known instruction.
    Mnemonic,
    /// A known directive.
    Directive,
    /// A register.
    Register,
    /// An operand from the table, such as `B1+B2`.
    Phrase,
    /// A number.
    Number,
    /// A string or a character.
    Text,
    /// A name that the program defines.
    Symbol(SymbolKind),
    /// The name of a macro.
    Macro,
    /// A macro's parameter.
    Parameter,
}

/// A word and what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// The word.
    pub span: Span,
    /// What it is.
    pub class: Class,
}

impl Assembly {
    /// The program's words, in order.
    pub fn highlights(&self) -> Vec<Highlight> {
        let (parsed, names) = (self.written(), Names::of(self));
        let (mut highlights, mut lines) = (Vec::<Highlight>::new(), parsed.tree.lines.iter().peekable());
        for whole in self.region.lines(parsed.code) {
            let line = lines.next_if(|line| line.span.start() <= whole.end());
            let first = line.and_then(|line| parsed.tree.arguments_of(line).first());
            let phrase = first.filter(|argument| argument.form == Form::Phrase).map(|argument| argument.span);
            for (token, mut span) in tokens(parsed.code, whole) {
                let class = match (token, line) {
                    _ if phrase.is_some_and(|phrase| phrase.range().contains(&span.start())) => {
                        let is_start = phrase.is_some_and(|phrase| phrase.start() == span.start());
                        span = phrase.unwrap_or(span);
                        is_start.then_some(Class::Phrase)
                    }
                    (Token::Comment, _) => Some(Class::Comment),
                    (Token::String | Token::Character, _) => Some(Class::Text),
                    (Token::Number, Some(line)) if line.number() == Some(span) => Some(Class::LineNumber),
                    (Token::Number, _) => Some(Class::Number),
                    (_, Some(line)) if line.mnemonic == span && line.keyword != Some(Keyword::Use) => {
                        parsed.meaning(line).map(|meaning| match meaning {
                            Meaning::Instruction(_) | Meaning::Pseudo(_) => Class::Mnemonic,
                            _ => Class::Directive,
                        })
                    }
                    (Token::Name | Token::DotName, _) => match names.at(line, span) {
                        Some(Named::Symbol(symbol)) => Some(Class::Symbol(symbol.kind)),
                        Some(Named::BodyLabel(_)) => Some(Class::Symbol(SymbolKind::Label)),
                        Some(Named::Macro(_)) => Some(Class::Macro),
                        Some(Named::Parameter(_)) => Some(Class::Parameter),
                        None => parsed.description.register_named(span.of(parsed.code)).map(|_| Class::Register),
                    },
                    _ => None,
                };
                highlights.extend(class.map(|class| Highlight { span, class }));
            }
        }
        highlights
    }

    /// The comments of the form `# KEY: text`, each as its place and its text.
    pub fn tagged_comments(&self, key: &str) -> impl Iterator<Item = (Span, &str)> {
        self.draft.tagged_comments(key)
    }

    /// Whether a comment that says something stands on the line that a span belongs to, in whichever file that is.
    pub fn has_comment(&self, span: Span) -> bool {
        let (source, span) = (self.source(), self.source().outermost_use(span).unwrap_or(span));
        let end = if source.is_inserted(span) { source.size() } else { self.region.span.end() };
        let rest = &source.code()[span.start()..end];
        let line = Span::new(span.start(), span.start() + rest.find(['\n', '\r']).unwrap_or(rest.len()));
        let says_something = |text: &str| !text.chars().all(|c| c == '#' || c.is_whitespace());
        tokens(source.code(), line).any(|(token, span)| token == Token::Comment && says_something(source.slice(span)))
    }

    /// The places of the names of the macros that it knows.
    pub fn macro_names(&self) -> impl Iterator<Item = Span> {
        self.macros().map(|definition| definition.name).filter(|name| !name.range().is_empty())
    }

    /// The name of the program's string, notebook cell or Markdown block, if it is in one.
    pub fn name(&self) -> Option<&str> {
        self.region.name.as_deref()
    }

    /// The labels, constants and variables, each with its name.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> {
        self.draft.symbols()
    }

    /// The part of the source that holds the program: all of it, or a string of a Python file.
    pub fn span(&self) -> Span {
        self.region.span
    }
}
