//! Other assemblers' directives, by what they do.

use super::Explainer;
use super::habits::Rewrite;
use super::operands::fields;
use crate::Span;
use crate::parse::habit::span_of;
use crate::parse::lexer::{Token, Tokens};
use crate::parse::syntax::Line;
use crate::parse::vocabulary::Meaning;
use toyvm_isa::DirectiveKind::{self, Align, Space, Values, Word};

/// A list of values is looked at up to so many lines above one that continues it.
const LINES_BACK: usize = 1000;

#[derive(Clone, Copy)]
enum Purpose {
    Like(DirectiveKind),
    /// A string without a 0 after it.
    BareString,
    Origin,
    Section,
    End,
    /// Alignment to a power of two.
    Exponent,
}

/// `word` is in lower case. With or without its dot, it means the same.
fn purpose(word: &str) -> Option<Purpose> {
    Some(match word.trim_start_matches('.') {
        "asciiz" | "asciz" | "stringz" | "strz" | "cstring" | "string" => Purpose::Like(DirectiveKind::String),
        "byte" | "db" | "defb" | "fcb" | "dcb" => Purpose::Like(Values(1)),
        "half" | "short" | "hword" | "dw" | "defw" | "fdb" | "dcw" => Purpose::Like(Values(2)),
        "long" | "dd" | "dcd" => Purpose::Like(Values(4)),
        "word" | "dat" | "fill" => Purpose::Like(Word),
        "int" if word.starts_with('.') => Purpose::Like(Word),
        "space" | "resb" | "ds" | "defs" | "blkb" | "rmb" => Purpose::Like(Space),
        "skip" | "zero" | "res" if word.starts_with('.') => Purpose::Like(Space),
        "align" | "balign" => Purpose::Like(Align),
        "p2align" => Purpose::Exponent,
        "ascii" => Purpose::BareString,
        "org" | "orig" | "origin" => Purpose::Origin,
        "section" | "segment" | "globl" | "global" | "extern" => Purpose::Section,
        "text" | "data" | "code" | "bss" | "rodata" if word.starts_with('.') => Purpose::Section,
        "end" if word.starts_with('.') => Purpose::End,
        _ => return None,
    })
}

impl Explainer<'_> {
    /// Whether the statement is another assembler's directive, or a list of values that lacks one.
    pub(super) fn directive(&self, line: &Line, statement: Tokens, rewrite: &mut Rewrite) -> bool {
        let (Some(whole), [(first, word), rest @ ..]) = (span_of(statement), statement) else { return false };
        if line.keyword.is_none() && self.continued_list(line, statement, rewrite) {
            return true;
        }
        let (description, operands) = (self.parsed.description, fields(rest));
        let written = self.text(*word).to_lowercase();
        let is_section = written == ".data" && operands.is_empty();
        let is_foreign = matches!(first, Token::Name | Token::DotName) && (line.keyword.is_none() || is_section);
        let purpose = match purpose(&written).filter(|_| is_foreign) {
            // Alone, such a word is more likely a label that lacks its colon.
            Some(_) if operands.is_empty() && *first == Token::Name => return false,
            Some(Purpose::Section) if written == ".data" && !is_section => Purpose::Like(Word),
            Some(purpose) => purpose,
            None => return false,
        };
        let complaint = match line.keyword {
            Some(_) => format!("{} does not start a section here", self.quote(*word)),
            None => format!("{} is no directive of {}", self.quote(*word), description.title),
        };
        let string = self.directive_for(DirectiveKind::String);
        let hint = match (purpose, &operands[..]) {
            (Purpose::Like(Values(1)), [text, zero])
                if string.is_some() && self.text(*text).starts_with('"') && self.text(*zero) == "0" =>
            {
                let name = string.unwrap_or_default();
                let rule = format!("`{name}` adds the 0 itself");
                rewrite.replace(whole, format!("{name} {}", self.text(*text)), complaint, &rule);
                return true;
            }
            (Purpose::Like(_), [_, _, ..]) if written == ".fill" => self.own_directives(),
            (Purpose::Like(kind), _) => match self.directive_for(kind) {
                Some(name) => {
                    rewrite.replace(*word, name, complaint, &format!("{} calls this `{name}`", description.title));
                    return false;
                }
                None => self.own_directives(),
            },
            (Purpose::BareString, _) => string.map_or_else(
                || self.own_directives(),
                |name| format!("`{name}` stores a string too, but adds a 0 byte after it"),
            ),
            (Purpose::Exponent, _) => self.directive_for(Align).map_or_else(
                || self.own_directives(),
                |name| format!("`{name}` takes the number of bytes, not its exponent"),
            ),
            (Purpose::Origin, _) => {
                let gap = self.directive_for(Space).map_or_else(String::new, |name| format!("; `{name}` leaves a gap"));
                format!("a program starts at address 0, and each line follows the one before: remove this line{gap}")
            }
            (Purpose::Section, _) if description.shared_memory => {
                "a program is one section, and runs from its first line: remove this line, and put any data after the \
                 last instruction"
                    .into()
            }
            (Purpose::Section, _) => "a program is one section, and runs from its first line: remove this line".into(),
            (Purpose::End, _) => "a program ends with its file: remove this line".into(),
        };
        rewrite.doubt(*word, complaint, hint);
        true
    }

    fn own_directives(&self) -> String {
        let names = self.parsed.description.directives.iter().map(|row| format!("`{}`", row.name));
        format!("the directives are {} and `.equ`", names.collect::<Vec<_>>().join(", "))
    }

    fn directive_for(&self, kind: DirectiveKind) -> Option<&'static str> {
        let description = self.parsed.description;
        let sized = |kind| if kind == Word { Values(description.word_bytes) } else { kind };
        // Where data has a memory of its own, a word in the program is not what was meant.
        let row = description.directives.iter().find(|row| description.shared_memory && sized(row.kind) == sized(kind));
        row.map(|row| row.name)
    }

    fn continued_list(&self, line: &Line, statement: Tokens, rewrite: &mut Rewrite) -> bool {
        let is_value = |&(token, span): &(Token, Span)| match token {
            Token::Name => self.symbols.get(self.text(span)).is_some(),
            _ => matches!(token, Token::Number | Token::Character | Token::Comma | Token::Blank | Token::Minus),
        };
        let Some(whole) = span_of(statement).filter(|_| statement.iter().all(is_value)) else { return false };
        let mut above = self.parsed.tree.lines[..self.index_of(line)].iter().rev().take(LINES_BACK);
        let Some(start) = above.find(|line| line.keyword.is_some()) else { return false };
        let complaint = format!("{} is a list of values without a directive", self.quote(whole));
        let name = self.text(start.mnemonic);
        match self.parsed.meaning(start) {
            Some(Meaning::Directive(Word)) if fields(statement).len() > 1 => {
                rewrite.doubt(whole, complaint, format!("give each value a line of its own that starts with `{name}`"));
            }
            Some(Meaning::Directive(Word | Values(_))) => {
                let text = format!("{name} {}", self.text(whole).trim_end_matches(','));
                rewrite.replace(whole, text, complaint, "each line of a list repeats the directive");
            }
            Some(Meaning::Directive(DirectiveKind::Preset)) => {
                rewrite.doubt(whole, complaint, format!("add the values to the line of `{name}` above"));
            }
            _ => return false,
        }
        true
    }
}
