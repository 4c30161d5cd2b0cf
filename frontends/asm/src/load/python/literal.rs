//! What a Python string literal stands for.

use super::syntax::Token;
use crate::Span;
use crate::load::traced::Traced;

pub(super) struct Literal {
    /// Between the quotes, after a backslash that ends their line.
    pub(super) content: Span,
    pub(super) value: Traced,
    pub(super) has_fields: bool,
}

impl Literal {
    pub(super) fn read(token: &Token) -> Self {
        let quoted = token.text.trim_start_matches(char::is_alphabetic);
        let prefix = token.text[..token.text.len() - quoted.len()].to_lowercase();
        let quote = &quoted[..if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 }];
        let mut rest = &quoted[quote.len()..];
        let is_raw = prefix.contains('r');
        if !is_raw {
            rest = ["\\\r\n", "\\\n", "\\\r"].iter().find_map(|start| rest.strip_prefix(start)).unwrap_or(rest);
        }
        let start = token.at as usize + token.text.len() - rest.len();
        rest = rest.strip_suffix(quote).unwrap_or(rest);
        let (content, mut value) = (Span::new(start, start + rest.len()), Traced::default());
        while let Some(found) = rest.find(|c| c == '\r' || c == '\\' && !is_raw) {
            let at = content.end() - rest.len();
            value.push(&rest[..found], at);
            rest = &rest[found..];
            let (meaning, length) = match rest.as_bytes() {
                [b'\r', b'\n', ..] => (None, 1),
                [b'\r', ..] => (Some('\n'), 1),
                [_, b'\r', b'\n', ..] => (None, 3),
                [_, b'\r' | b'\n', ..] => (None, 2),
                _ => escape(&rest[1..], prefix.contains('b'))
                    .map_or((Some('\\'), 1), |(c, length)| (Some(c), 1 + length)),
            };
            if let Some(meaning) = meaning {
                value.push(meaning.encode_utf8(&mut [0; 4]), at + found);
            }
            rest = &rest[length..];
        }
        value.push(rest, content.end() - rest.len());
        Literal { content, value, has_fields: prefix.contains('f') }
    }
}

/// The meaning and length of what follows a backslash. What Python 3 rejects stays as written, as in Python 2.
fn escape(text: &str, is_bytes: bool) -> Option<(char, usize)> {
    let number = |digits: &str, radix| {
        let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
        Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
    };
    let hex = |digits: usize| Some((number(text.get(1..=digits)?, 16)?, 1 + digits));
    match text.chars().next()? {
        same @ ('\\' | '\'' | '"') => Some((same, 1)),
        '0'..='7' => {
            let length = text.bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            Some((number(&text[..length], 8)?, length))
        }
        'x' => hex(2),
        'u' if !is_bytes => hex(4),
        'U' if !is_bytes => hex(8),
        'N' if !is_bytes => {
            const LONGEST_NAME: usize = 100;
            let end = text.bytes().take(LONGEST_NAME).position(|byte| byte == b'}')?;
            Some((named(&text[..end].strip_prefix("N{")?.to_uppercase()), end + 1))
        }
        letter => Some((b"\x07\x08\x0C\n\r\t\x0B"["abfnrtv".find(letter)?].into(), 1)),
    }
}

/// Only the characters that a program is made of are known by name, which spares a table of all Unicode. Any other is
/// as harmless in a comment, and as wrong in an instruction, as its stand-in.
fn named(name: &str) -> char {
    const DIGITS: [&str; 10] = ["ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE"];
    let letter = |kind: &str| name.strip_prefix(kind)?.parse::<char>().ok();
    let digit = || DIGITS.iter().position(|digit| name.strip_prefix("DIGIT ") == Some(digit));
    match name {
        "LINE FEED" | "NEW LINE" | "END OF LINE" | "LF" | "NL" | "EOL" => '\n',
        "CARRIAGE RETURN" | "CR" => '\r',
        "CHARACTER TABULATION" | "HORIZONTAL TABULATION" | "TAB" | "HT" => '\t',
        "SPACE" | "SP" => ' ',
        "NO-BREAK SPACE" | "NBSP" => '\u{A0}',
        "NUMBER SIGN" => '#',
        "HYPHEN-MINUS" => '-',
        "MINUS SIGN" => '\u{2212}',
        "PLUS SIGN" => '+',
        "COMMA" => ',',
        "COLON" => ':',
        "LOW LINE" => '_',
        _ => letter("LATIN CAPITAL LETTER ")
            .or_else(|| letter("LATIN SMALL LETTER ").map(|c| c.to_ascii_lowercase()))
            .or_else(|| char::from_digit(digit()? as u32, 10))
            .unwrap_or(char::REPLACEMENT_CHARACTER),
    }
}
