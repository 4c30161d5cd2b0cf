//! Takes apart a line that is laid out as for another assembler. The parser asks, so that such a line still defines its
//! names and takes only the room that was meant, and the hints ask, to put the parts together as they belong here.

use crate::Span;
use crate::parse::lexer::{Token, Tokens, is_blank, tokens, trim};
use toyvm_isa::Description;

const CONSTANT_WORDS: [&str; 9] = ["equ", ".equ", ".set", ".eqv", ".equiv", "define", ".define", "const", ".const"];

/// The parts of a line.
#[derive(Default)]
pub(crate) struct Parts<'t> {
    pub(crate) number: Option<Span>,
    /// The line number stands after the label.
    pub(crate) is_number_late: bool,
    pub(crate) label: Option<Named>,
    /// `:NAME` at the end, where `{NAME}` belongs.
    pub(crate) end_label: Option<Named>,
    /// `N = 5` or the like: the name and the value.
    pub(crate) constant: Option<(Span, Span)>,
    pub(crate) statement: Tokens<'t>,
    /// The mark that starts a comment in another style.
    pub(crate) comment: Option<Span>,
}

/// A label, whether or not it is written well.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    /// With its colons.
    pub(crate) written: Span,
    pub(crate) name: Span,
    pub(crate) is_odd: bool,
}

pub(crate) fn span_of(tokens: Tokens) -> Option<Span> {
    Some(tokens.first()?.1.to(tokens.last()?.1))
}

/// The nearest thing to `word` that can be a name.
pub(crate) fn as_name(word: &str) -> String {
    let whole = Span::new(0, word.len());
    if tokens(word, whole).next() == Some((Token::DotName, whole)) {
        return word.to_owned();
    }
    let name: String =
        word.trim_start_matches('.').chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_digit()) { format!("_{name}") } else { name }
}

impl<'t> Parts<'t> {
    pub(crate) fn of(description: &Description, code: &str, tokens: Tokens<'t>) -> Self {
        let mut parts = Parts::default();
        let mut rest = tokens;
        if let Some((index, mark)) = comment_mark(code, tokens) {
            (rest, parts.comment) = (trim(&tokens[..index]), Some(mark));
        }
        let number = |tokens: Tokens<'t>| match tokens {
            [(Token::Number, span), after @ ..] if description.line_numbers && is_decimal(span.of(code)) => {
                matches!(after, [] | [(Token::Blank, _), ..]).then(|| (*span, trim(after)))
            }
            _ => None,
        };
        if let Some((span, after)) = number(rest) {
            (parts.number, rest) = (Some(span), after);
        } else if let Some(constant) = constant(description, code, rest) {
            return Parts { constant: Some(constant), ..parts };
        }
        if let Some((label, after)) = label(description, code, rest, parts.number.is_some()) {
            (parts.label, rest) = (Some(label), after);
            if let (None, Some((span, after @ [(Token::Name, _), ..]))) = (parts.number, number(rest)) {
                (parts.number, parts.is_number_late, rest) = (Some(span), true, after);
            }
        }
        if let [before @ .., (Token::Blank, _), (Token::Colon, colon), (Token::Name, name)] = rest
            && description.brace_labels
        {
            (parts.end_label, rest) = (Some(Named { written: colon.to(*name), name: *name, is_odd: true }), before);
        }
        Parts { statement: rest, ..parts }
    }

    pub(crate) fn has_habit(&self) -> bool {
        let is_label_odd = self.label.is_some_and(|label| label.is_odd) || self.end_label.is_some();
        is_label_odd || self.is_number_late || self.constant.is_some() || self.comment.is_some()
    }
}

fn is_decimal(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The index of the token that starts a comment, and the whole mark.
fn comment_mark(code: &str, tokens: Tokens) -> Option<(usize, Span)> {
    let (end, mut depth) = (tokens.last()?.1.end(), 0usize);
    for (index, &(token, span)) in tokens.iter().enumerate() {
        depth = (depth + usize::from(token == Token::Open)).saturating_sub(usize::from(token == Token::Close));
        let rest = &code[span.start()..end];
        let mark = |length: usize| Some((index, Span::new(span.start(), span.start() + length)));
        let is_word_start = index == 0 || tokens[index - 1].0 == Token::Blank;
        let (sign, least) = match (token, rest.chars().next()?) {
            _ if depth > 0 => continue,
            (Token::Stray, ';') => return mark(rest.len() - rest.trim_start_matches(';').len()),
            (Token::Slash, _) if rest.starts_with("//") => {
                return mark(rest.len() - rest.trim_start_matches('/').len());
            }
            // Code after the end of the comment would be lost in one that runs to the end of the line.
            (Token::Slash, _) if rest.starts_with("/*") => {
                return mark(2).filter(|_| rest.find("*/").is_none_or(|close| close + 2 == rest.len()));
            }
            (Token::Minus, '-') if is_word_start => ('-', 2),
            (Token::Stray, '@') if is_word_start => ('@', 1),
            (_, sign @ ('*' | '%' | '!' | '=')) if index == 0 => (sign, 1),
            _ => continue,
        };
        let after = rest.trim_start_matches(sign);
        let length = rest.len() - after.len();
        if length >= least && (after.is_empty() || after.starts_with(is_blank) || index == 0 && length > 1) {
            return mark(length);
        }
    }
    None
}

fn constant(description: &Description, code: &str, tokens: Tokens) -> Option<(Span, Span)> {
    let is_word = |span: &Span| CONSTANT_WORDS.iter().any(|word| word.eq_ignore_ascii_case(span.of(code)));
    let (leader, rest) = match tokens {
        [(_, word), (Token::Blank, _), rest @ ..] if is_word(word) => (Some(word.of(code)), rest),
        _ => (None, tokens),
    };
    let [(Token::Name, name), rest @ ..] = rest else { return None };
    let value = match (trim(rest), leader) {
        ([(Token::Colon, _), rest @ ..], None) | (rest, None) => match trim(rest) {
            [(_, sign), value @ ..] if sign.of(code) == "=" => value,
            // `top: .equ N, 5` is a label and a constant.
            [(_, word), (Token::Blank, _), value @ ..] if is_word(word) && is_one_value(value) => value,
            _ => return None,
        },
        ([(_, sign), value @ ..], Some(_)) if sign.of(code) == "=" => value,
        (_, Some(word)) if word.eq_ignore_ascii_case(".equ") => return None,
        ([(Token::Comma, _), value @ ..] | value, Some(_)) => value,
    };
    Some((*name, span_of(trim(value))?)).filter(|_| description.register_named(name.of(code)).is_none())
}

fn is_one_value(tokens: Tokens) -> bool {
    let has = |is_wanted: fn(Token) -> bool| tokens.iter().any(|(token, _)| is_wanted(*token));
    !has(|token| token == Token::Comma) && (!has(|token| token == Token::Blank) || has(Token::is_operator))
}

/// A label at the start, and what follows it.
fn label<'t>(
    description: &Description,
    code: &str,
    tokens: Tokens<'t>,
    is_numbered: bool,
) -> Option<(Named, Tokens<'t>)> {
    let colons = |tokens: Tokens| tokens.iter().take_while(|(token, _)| *token == Token::Colon).count();
    let is_part = |(token, span): &&(Token, Span)| {
        matches!(token, Token::Name | Token::DotName | Token::Number | Token::Minus)
            || matches!(span.of(code), "." | "$" | "@" | "?")
    };
    let before = colons(tokens);
    let end = before + tokens[before..].iter().take_while(is_part).count();
    let (name, after) = (span_of(&tokens[before..end])?, colons(&tokens[end..]));
    let text = name.of(code);
    // On a machine with line numbers, `3:` and `3top:` are a line number that lacks its blank.
    let is_number =
        is_decimal(text) || description.line_numbers && !is_numbered && text.starts_with(|c: char| c.is_ascii_digit());
    if before + after == 0 || is_number || !text.contains(char::is_alphanumeric) {
        return None;
    }
    let is_odd = !matches!(tokens[..end + after], [(Token::Name | Token::DotName, _), (Token::Colon, _)]);
    Some((Named { written: span_of(&tokens[..end + after])?, name, is_odd }, trim(&tokens[end + after..])))
}
