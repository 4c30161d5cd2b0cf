//! Python's tokens, and its statements with their nesting. A mistake spoils only the statement that it is in.

use crate::Span;
use logos::Logos;
use std::ops::Range;

pub(super) const MOST_TOKENS: usize = 2_000_000;
const HEADERS: [&str; 12] =
    ["if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class", "async"];

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip(r"[ \t\x0C\u{FEFF}\u{A0}]+|#[^\r\n]*|\\(\r\n?|\n)", allow_greedy = true))]
pub(super) enum Kind {
    #[regex(r"[A-Za-z_\u{C0}-\u{D7FF}][0-9A-Za-z_\u{C0}-\u{D7FF}]*")]
    Name,
    #[regex(r"[0-9][0-9A-Za-z_.]*")]
    Number,
    #[regex(r#"[rRuUfFbB]{0,2}("|'|"""|''')"#, string)]
    String,
    #[regex(r"(\*\*|//|<<|>>|[-=!<>+*/%&|^:@])=|\*\*|//|<<|>>|->|[-=<>+*/%&|^:@~.,;]")]
    Mark,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r"\r\n?|\n")]
    LineEnd,
    Other,
}

/// Reads on to the closing quote. A string that is never closed ends with its line, or if triple-quoted with the file.
fn string(lexer: &mut logos::Lexer<Kind>) {
    let quote = lexer.slice().trim_start_matches(char::is_alphabetic).as_bytes();
    let (rest, mut length) = (lexer.remainder().as_bytes(), 0);
    let ends_line = |at: usize| quote.len() == 1 && matches!(rest[at], b'\n' | b'\r');
    while length < rest.len() && !rest[length..].starts_with(quote) && !ends_line(length) {
        length += if rest[length..].starts_with(b"\\\r\n") { 3 } else { 1 + usize::from(rest[length] == b'\\') };
    }
    let length = length.min(rest.len());
    lexer.bump(length + if rest[length..].starts_with(quote) { quote.len() } else { 0 });
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) at: u32,
    /// How many tokens on its closing bracket is, so that a group is passed over in one step.
    pub(super) reach: u32,
}

pub(super) type Tokens<'a> = &'a [Token<'a>];

/// The tokens outside brackets, with their indices. A group shows as its opening bracket.
pub(super) fn outer<'a>(tokens: Tokens<'a>) -> impl Iterator<Item = (usize, &'a Token<'a>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (index, token) = (next, tokens.get(next)?);
        next += 1 + token.reach as usize;
        Some((index, token))
    })
}

/// What stands before and after the first such word outside brackets.
pub(super) fn around<'a>(tokens: Tokens<'a>, word: &str) -> Option<(Tokens<'a>, Tokens<'a>)> {
    outer(tokens).find(|(_, token)| token.text == word).map(|(index, _)| (&tokens[..index], &tokens[index + 1..]))
}

/// The parts between such words outside brackets, each with the word before it.
pub(super) fn split<'a>(tokens: Tokens<'a>, words: &[&str]) -> Vec<(&'a str, Tokens<'a>)> {
    let (mut parts, mut before, mut start) = (Vec::new(), "", 0);
    for (index, token) in outer(tokens).filter(|(_, token)| words.contains(&token.text)) {
        parts.push((before, &tokens[start..index]));
        (before, start) = (token.text, index + 1);
    }
    parts.push((before, &tokens[start..]));
    parts
}

pub(super) fn items<'a>(tokens: Tokens<'a>) -> impl Iterator<Item = Tokens<'a>> {
    split(tokens, &[","]).into_iter().map(|(_, item)| item).filter(|item| !item.is_empty())
}

/// The inside of the brackets that the tokens begin with, and what follows them.
pub(super) fn group<'a>(tokens: Tokens<'a>, bracket: &str) -> Option<(Tokens<'a>, Tokens<'a>)> {
    let reach = tokens.first().filter(|first| first.kind == Kind::Open && first.text == bracket)?.reach as usize;
    Some((tokens.get(1..reach)?, tokens.get(reach + 1..)?))
}

pub(super) struct Statement {
    /// Never empty, and without the colon of a header.
    pub(super) tokens: Range<usize>,
    pub(super) is_header: bool,
    /// The index of the first statement after this one and its body.
    pub(super) end: usize,
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) statements: Vec<Statement>,
}

impl<'a> Module<'a> {
    /// Reads parts of a text as one script, unless they have too many tokens.
    pub(super) fn read(text: &'a str, parts: &[Span]) -> Option<Self> {
        let mut module = Module::default();
        for part in parts {
            let first = module.tokens.len();
            module.lex(text, *part)?;
            module.statements.extend(statements(text, &module.tokens, first, module.statements.len(), part.start()));
        }
        Some(module)
    }

    fn lex(&mut self, text: &'a str, part: Span) -> Option<()> {
        let (text, mut open) = (part.of(text), Vec::<usize>::new());
        for (kind, range) in Kind::lexer(text).spanned() {
            let (index, at) = (self.tokens.len(), (part.start() + range.start) as u32);
            let mut token =
                Token { kind: kind.unwrap_or(Kind::Other), text: text.get(range).unwrap_or("?"), at, reach: 0 };
            let closes =
                |opening: &mut usize| ["()", "[]", "{}"].contains(&&*[self.tokens[*opening].text, token.text].concat());
            match token.kind {
                // A bracket counts only once it is closed, or one slip would swallow the rest of the file.
                Kind::Open => {
                    open.push(index);
                    token.kind = Kind::Other;
                }
                Kind::Close => match open.pop_if(closes) {
                    Some(opening) => {
                        (self.tokens[opening].kind, self.tokens[opening].reach) =
                            (Kind::Open, (index - opening) as u32);
                    }
                    None => token.kind = Kind::Other,
                },
                // Whether it ends a statement shows only once the brackets are paired.
                Kind::LineEnd => continue,
                _ => {}
            }
            self.tokens.push(token);
            if index >= MOST_TOKENS {
                return None;
            }
        }
        Some(())
    }
}

/// The indentation of a token that begins a line, given the blanks and comments before it.
fn indentation(gap: &str, is_first: bool) -> Option<usize> {
    let (before, blanks) = gap.rsplit_once(['\n', '\r']).or(is_first.then_some(("", gap)))?;
    let is_continued = before.trim_end_matches('\r').ends_with('\\') && !before.contains('#');
    let width =
        |column: usize, c| if c == '\t' { (column + 1).next_multiple_of(8) } else { column + usize::from(c == ' ') };
    (!is_continued).then(|| blanks.chars().fold(0, width))
}

fn statements(text: &str, tokens: Tokens, first: usize, before: usize, start: usize) -> Vec<Statement> {
    let (mut statements, mut headers) = (Vec::<Statement>::new(), Vec::<(usize, usize)>::new());
    let (mut read, mut indent, mut is_inside) = (start, 0, false);
    for (index, token) in outer(&tokens[first..]).map(|(index, token)| (first + index, token)) {
        let begins_line = indentation(&text[read..token.at as usize], index == first);
        let last = index + token.reach as usize;
        read = tokens[last].at as usize + tokens[last].text.len();
        if let Some(column) = begins_line {
            (indent, is_inside) = (column, false);
            while let Some((header, _)) = headers.pop_if(|(_, column)| *column >= indent) {
                statements[header].end = before + statements.len();
            }
        }
        let count = statements.len();
        match statements.last_mut().filter(|_| is_inside) {
            _ if token.text == ";" => is_inside = false,
            Some(current) if token.text == ":" && current.is_header => is_inside = false,
            Some(current) => current.tokens.end = last + 1,
            None => {
                // `match` and `case` are also plain names.
                let is_header = HEADERS.contains(&token.text)
                    || matches!(token.text, "match" | "case")
                        && tokens.get(index + 1).is_some_and(|next| next.kind != Kind::Mark);
                headers.extend(is_header.then_some((count, indent)));
                statements.push(Statement { tokens: index..last + 1, is_header, end: before + count + 1 });
                is_inside = true;
            }
        }
    }
    for (header, _) in headers {
        statements[header].end = before + statements.len();
    }
    statements
}
