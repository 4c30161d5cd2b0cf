//! What belongs at a cursor in a line that is being typed.

use crate::parse::lexer::{Token, tokens};
use crate::parse::syntax::Line;
use crate::parse::vocabulary::{Keyword, Meaning};
use crate::{Assembly, Span};
use toyvm_isa::{DirectiveKind, OperandKind, Role};

impl Assembly {
    /// If a mnemonic belongs at a cursor, the part of it that is typed so far.
    pub fn mnemonic_place(&self, offset: usize) -> Option<Span> {
        let Typing { line, before, word } = self.typing(offset)?;
        let starts_line = |span: Span| line.is_some_and(|line| line.span.start() == span.start());
        let is_number =
            |token, span| self.isa().description().line_numbers && token == Token::Number && starts_line(span);
        let is_first = match before.iter().rfind(|(token, _)| *token != Token::Blank) {
            None => true,
            Some(&(token, span)) => token == Token::Colon || is_number(token, span) && span.end() < word.start(),
        };
        is_first.then_some(word)
    }

    /// If an operand belongs at a cursor, the name or phrase that is typed so far, and what may stand there.
    pub fn operand_place(&self, offset: usize) -> Option<(Span, OperandKind)> {
        let Typing { line, before, word } = self.typing(offset)?;
        let line = line.filter(|line| line.mnemonic.end() < offset)?;
        let meaning = self.parsed().meaning(line)?;
        let typed = &before[before.partition_point(|(_, span)| span.start() < line.mnemonic.end())..];
        let mut marks = typed.iter().filter(|(token, _)| *token != Token::Blank);
        let first = meaning.operands().first();
        if typed.iter().any(|(token, _)| *token == Token::OpenBrace) {
            // Any later brace defines a label.
            let target = first.filter(|operand| matches!(operand.kind, OperandKind::Target(_)) && marks.count() == 1);
            return target.map(|operand| (word, operand.kind));
        }
        if let Some(operand) = first.filter(|operand| !operand.phrases().is_empty()) {
            return Some((marks.next().map_or(word, |(_, start)| start.to(word)), operand.kind));
        }
        if typed.last().is_some_and(|(token, _)| *token == Token::Number) {
            return None;
        }
        let kind = match (meaning, separators(typed).checked_sub(1)?) {
            (Meaning::Expanded, _) if line.keyword == Some(Keyword::Use) => OperandKind::Number,
            (Meaning::Equ, 0) | (Meaning::Directive(DirectiveKind::String), _) => return None,
            (Meaning::Directive(DirectiveKind::Preset), 0) => OperandKind::Data(Role::Write),
            (Meaning::Equ | Meaning::Directive(_), _) => OperandKind::Number,
            (_, index) => meaning.operands().get(index)?.kind,
        };
        Some((word, kind))
    }

    /// Nothing in a comment or in quotes.
    fn typing(&self, offset: usize) -> Option<Typing<'_>> {
        let (code, cursor) = (self.parsed().code, Span::new(offset, offset));
        let whole = self.region.lines(code).find(|line| line.touches(offset)).unwrap_or(cursor);
        let line = self.written().tree.lines.iter().find(|line| whole.touches(line.span.start()));
        let mut before: Vec<_> = tokens(code, whole).take_while(|(_, span)| span.start() < offset).collect();
        let is_prose = |&(token, span): &(Token, Span)| match token {
            Token::Comment => true,
            Token::String | Token::Character => offset <= span.end(),
            _ => span.of(code).starts_with(['"', '\'']),
        };
        if !self.region.span.touches(offset) || before.iter().any(is_prose) {
            return None;
        }
        let word = before.pop_if(|(token, span)| matches!(token, Token::Name | Token::DotName) || span.of(code) == ".");
        Some(Typing { line, before, word: word.map_or(cursor, |(_, span)| span.to(cursor)) })
    }
}

/// A line up to a cursor.
struct Typing<'a> {
    line: Option<&'a Line>,
    before: Vec<(Token, Span)>,
    /// The unfinished name that follows those tokens, which may be empty.
    word: Span,
}

/// The number of runs of blanks and commas outside parentheses.
fn separators(tokens: &[(Token, Span)]) -> usize {
    let (mut count, mut depth, mut was_separator) = (0, 0usize, false);
    for &(token, _) in tokens {
        let is_separator = depth == 0 && matches!(token, Token::Blank | Token::Comma);
        depth = (depth + usize::from(token == Token::Open)).saturating_sub(usize::from(token == Token::Close));
        count += usize::from(is_separator && !was_separator);
        was_separator = is_separator;
    }
    count
}
