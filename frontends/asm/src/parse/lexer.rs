//! The tokens of one line.

use crate::Span;
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(subpattern name = r"[A-Za-z_\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{1FFF}\u{3040}-\u{D7FF}][0-9A-Za-z_\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{1FFF}\u{3040}-\u{D7FF}]*")]
pub(crate) enum Token {
    #[regex(r"[ \t\x0B\x0C\u{A0}\u{2000}-\u{200D}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}]+")]
    Blank,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"(?&name)")]
    Name,
    #[regex(r"\.(?&name)")]
    DotName,
    /// Anything that starts with a digit, so that `10halt` and `0xZZ` are each one mistake.
    #[regex(r"[0-9][0-9A-Za-z_]*")]
    Number,
    #[regex(r"'([^'\\]|\\.)*'")]
    Character,
    #[regex(r#""([^"\\]|\\.)*""#)]
    String,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("+")]
    Plus,
    #[regex(r"[-\u{2212}\u{2013}]")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("&")]
    And,
    #[token("|")]
    Or,
    #[token("^")]
    Xor,
    #[token("~")]
    Tilde,
    /// A character that starts no token.
    Stray,
    /// The blanks and commas between two operands, as the grammar sees them.
    Separator,
}

impl Token {
    pub(crate) fn is_operator(self) -> bool {
        use Token::*;
        matches!(self, Plus | Minus | Star | Slash | Percent | ShiftLeft | ShiftRight | And | Or | Xor | Tilde)
    }
}

pub(crate) const TYPOGRAPHIC_MINUS: [char; 2] = ['\u{2212}', '\u{2013}'];

pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}')
}

/// The tokens of a line of `code`, blanks and comment included.
pub(crate) fn tokens(code: &str, line: Span) -> impl Iterator<Item = (Token, Span)> {
    Token::lexer(line.of(code)).spanned().map(move |(token, range)| {
        (token.unwrap_or(Token::Stray), Span::new(line.start() + range.start, line.start() + range.end))
    })
}

pub(crate) type Tokens<'a> = &'a [(Token, Span)];

/// The operands, split at the blanks and commas outside brackets.
pub(crate) fn fields(tokens: Tokens) -> impl Iterator<Item = Tokens> {
    let mut depth = 0usize;
    let fields = tokens.split(move |(token, _)| {
        depth += usize::from(matches!(token, Token::Open | Token::OpenBracket));
        depth = depth.saturating_sub(usize::from(matches!(token, Token::Close | Token::CloseBracket)));
        depth == 0 && matches!(token, Token::Blank | Token::Comma)
    });
    fields.filter(|field| !field.is_empty())
}

pub(crate) fn trim(tokens: Tokens) -> Tokens {
    let tokens = if let [(Token::Blank, _), rest @ ..] = tokens { rest } else { tokens };
    if let [rest @ .., (Token::Blank, _)] = tokens { rest } else { tokens }
}
