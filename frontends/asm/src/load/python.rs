//! Finds the programs in a Python file, without running it.

use super::likeness::Likeness;
use crate::source::Region;
use crate::{Diagnostic, Span, nearest};
use logos::Logos;
use std::collections::HashMap;
use std::sync::Arc;
use toyvm_isa::Description;

const RUN_THIS: &str = "RunThis";

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip(r"[ \t\x0C\u{FEFF}\u{A0}]+|#[^\r\n]*|\\(\r\n?|\n)", allow_greedy = true))]
enum Token {
    #[regex(r"[A-Za-z_\u{C0}-\u{D7FF}][0-9A-Za-z_\u{C0}-\u{D7FF}]*")]
    Name,
    #[regex(r#"[rRuUfFbB]{0,2}("|'|"""|''')"#, string)]
    String(Literal),
    #[token("=")]
    Assign,
    #[regex(r"[=!<>+*/-]=")]
    Operator,
    #[token(":")]
    Colon,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token(";")]
    Semicolon,
    #[regex(r"\r\n?|\n")]
    LineEnd,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Literal {
    content: Span,
    is_raw: bool,
}

/// Reads on to the closing quote. A string that is never closed ends with its line, or if triple-quoted with the file.
fn string(lexer: &mut logos::Lexer<Token>) -> Literal {
    let quote = lexer.slice().trim_start_matches(char::is_alphabetic).as_bytes();
    let (rest, mut length) = (lexer.remainder().as_bytes(), 0);
    let ends_line = |at: usize| quote.len() == 1 && matches!(rest[at], b'\n' | b'\r');
    while length < rest.len() && !rest[length..].starts_with(quote) && !ends_line(length) {
        length += if rest[length..].starts_with(b"\\\r\n") { 3 } else { 1 + usize::from(rest[length] == b'\\') };
    }
    let (start, length) = (lexer.span().end, length.min(rest.len()));
    let is_raw = lexer.slice().contains(['r', 'R']);
    lexer.bump(length + if rest[length..].starts_with(quote) { quote.len() } else { 0 });
    Literal { content: Span::new(start, start + length), is_raw }
}

/// What the statements of a file bind and call.
#[derive(Default)]
struct Bindings<'a> {
    /// Each string that is assigned to a name, with whether that happens inside a function or class.
    strings: Vec<(&'a str, Literal, bool)>,
    /// The index of the string that each name holds in the end.
    names: HashMap<&'a str, usize>,
    main_arguments: Vec<&'a str>,
}

impl<'a> Bindings<'a> {
    fn read(text: &'a str) -> Self {
        let (mut bindings, mut statement) = (Bindings::default(), Vec::new());
        let (mut depth, mut line_start, mut in_definition) = (0usize, 0, false);
        let tokens = Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Other), range));
        for (token, range) in tokens.chain([(Token::Semicolon, text.len()..text.len())]) {
            if range.start == line_start && depth == 0 && token == Token::Name {
                in_definition = matches!(&text[range.clone()], "def" | "class" | "async");
            }
            match token {
                Token::Open => depth += 1,
                Token::Close => depth = depth.saturating_sub(1),
                Token::LineEnd => line_start = range.end,
                _ => {}
            }
            match token {
                Token::LineEnd if depth > 0 => {}
                Token::LineEnd | Token::Semicolon => bindings.note(&std::mem::take(&mut statement), in_definition),
                _ => statement.push((token, &text[range])),
            }
        }
        bindings
    }

    fn note(&mut self, statement: &[(Token, &'a str)], in_definition: bool) {
        for call in statement.windows(3).filter(|_| statement[0].1 != "def") {
            if let [(Token::Name, "main"), (Token::Open, "("), (Token::Name, argument)] = call {
                self.main_arguments.push(argument);
            }
        }
        let ([(Token::Name, name), (Token::Assign, _), value @ ..]
        | [(Token::Name, name), (Token::Colon, _), (Token::Name, _), (Token::Assign, _), value @ ..]) = statement
        else {
            return;
        };
        let (mut names, mut value) = (vec![*name], value);
        while let [(Token::Name, name), (Token::Assign, _), rest @ ..] = value {
            names.push(name);
            value = rest;
        }
        let held_by = |name: &str| self.names.get(name.trim_matches(['"', '\''])).copied();
        let string = match value {
            // `RunThis = "Name"` can only mean `RunThis = Name`.
            [(Token::String(_), quoted)] if names == [RUN_THIS] && held_by(quoted).is_some() => held_by(quoted),
            [(Token::String(literal), _), ..]
            | [(Token::Open, "("), (Token::String(literal), _), (Token::Close, _), ..] => {
                self.strings.push((names[names.len() - 1], *literal, in_definition));
                Some(self.strings.len() - 1)
            }
            [(Token::Name, other)] => held_by(other),
            _ => None,
        };
        for name in names {
            if let Some(index) = string.filter(|_| !in_definition || !self.names.contains_key(name)) {
                self.names.insert(name, index);
            }
        }
    }
}

/// The text with the escapes that matter to an assembler replaced by their meaning, in as many bytes.
fn unescape<'a>(text: &str, literals: impl Iterator<Item = &'a Literal>) -> Option<Arc<str>> {
    let mut bytes: Option<Vec<u8>> = None;
    for literal in literals.filter(|literal| !literal.is_raw) {
        let mut at = literal.content.start();
        while let Some(found) =
            text.as_bytes()[at.min(literal.content.end())..literal.content.end()].iter().position(|&byte| byte == b'\\')
        {
            at += found;
            let meaning: &[u8] = match &text.as_bytes()[at + 1..] {
                [b'n', ..] => b" \n",
                [b'\r', b'\n', ..] => b"   ",
                [b't' | b'r' | b'\n' | b'\r', ..] => b"  ",
                _ => b"",
            };
            bytes.get_or_insert_with(|| text.into())[at..at + meaning.len()].copy_from_slice(meaning);
            at += meaning.len().max(2);
        }
    }
    bytes.map(|bytes| String::from_utf8_lossy(&bytes).into())
}

pub(super) struct Programs {
    pub(super) regions: Vec<Region>,
    chosen: Option<usize>,
}

impl Programs {
    /// The programs in a text, if it has any. Fails with a question if `wanted` names none of its strings.
    pub(super) fn find(
        description: &'static Description,
        text: &str,
        wanted: Option<&str>,
    ) -> Result<Option<Self>, String> {
        let bindings = Bindings::read(text);
        let unescaped = unescape(text, bindings.strings.iter().map(|(_, literal, _)| literal));
        let region = |index: usize| {
            let (name, literal, _) = bindings.strings[index];
            Region { span: literal.content, name: Some(name.to_owned()), unescaped: unescaped.clone() }
        };
        let held_by = |name: &str| bindings.names.get(name).copied();
        let in_any_case = |wanted: &str| {
            let alike = bindings.names.iter().filter(|(name, _)| name.to_lowercase() == wanted.to_lowercase());
            alike.map(|(_, index)| *index).max()
        };
        if let Some(index) = wanted.and_then(|wanted| held_by(wanted).or_else(|| in_any_case(wanted))) {
            return Ok(Some(Programs { regions: vec![region(index)], chosen: Some(0) }));
        }
        let mut held: Vec<usize> = bindings.names.values().copied().collect();
        held.sort_unstable();
        held.dedup();
        let mut called: Vec<usize> = bindings.main_arguments.iter().copied().filter_map(held_by).collect();
        called.sort_unstable();
        called.dedup();
        let is_named = |index: &usize| called.binary_search(index).is_ok() || held_by(RUN_THIS) == Some(*index);
        held.retain(|index| {
            let likeness = Likeness::of(description, text, &region(*index));
            // Passing over a badly mistyped choice would run another program without a word.
            let is_chosen = held_by(RUN_THIS) == Some(*index) && likeness.has_statements();
            likeness.is_program() || likeness.is_any() && is_named(index) || is_chosen
        });
        if held.iter().any(|&index| !bindings.strings[index].2) {
            held.retain(|index| !bindings.strings[*index].2 || is_named(index));
        }
        if held.is_empty() {
            held.extend(held_by(RUN_THIS));
        }
        let place_of = |index: usize| held.binary_search(&index).ok();
        let chosen = match called.iter().copied().filter_map(place_of).collect::<Vec<_>>()[..] {
            _ if held.len() == 1 => Some(0),
            [only] => Some(only),
            _ => held_by(RUN_THIS).and_then(place_of),
        };
        let programs = Programs { regions: held.iter().copied().map(region).collect(), chosen };
        match wanted {
            _ if held.is_empty() => Ok(None),
            None => Ok(Some(programs)),
            Some(wanted) => {
                let guess = nearest(wanted, programs.names())
                    .map_or_else(String::new, |name| format!(" (did you mean {name}?)"));
                Err(format!("there is no program {wanted}{guess}; {}", programs.offer()))
            }
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.regions.iter().filter_map(|region| region.name.as_deref())
    }

    fn offer(&self) -> String {
        format!("choose one with --program: {}", self.names().take(100).collect::<Vec<_>>().join(", "))
    }

    pub(super) fn chosen(&self) -> Result<&Region, String> {
        self.chosen
            .map(|index| &self.regions[index])
            .ok_or_else(|| format!("there are several programs; {}", self.offer()))
    }
}

pub(super) fn no_program(description: &Description) -> Diagnostic {
    let message = format!("no string in this Python file holds a {} program", description.title);
    Diagnostic::error(
        "empty-program",
        Span::default(),
        message,
        "assign the program to a name: `Name = \"\"\" ... \"\"\"`",
    )
}
