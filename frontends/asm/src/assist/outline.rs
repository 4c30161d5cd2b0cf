//! What an editor needs to know about a program's words, good lines and bad.

use crate::parse::find_phrase;
use crate::parse::lexer::{Token, is_blank, tokens};
use crate::parse::syntax::{Form, Line, Term};
use crate::parse::vocabulary::Meaning;
use crate::{Assembly, Span, Symbol, SymbolKind};
use toyvm_isa::{DirectiveKind, Operand, OperandKind, Reach, Role};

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
}

/// A word and what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// The word.
    pub span: Span,
    /// What it is.
    pub class: Class,
}

/// A place that defines or uses a name, or a numbered line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The place.
    pub span: Span,
    /// The definition, which is `span` itself for the definition.
    pub definition: Span,
    /// Whether a name stands here, and not the number of a line.
    pub is_name: bool,
}

impl Assembly {
    /// The program's words, in order.
    pub fn highlights(&self) -> Vec<Highlight> {
        let parsed = self.parsed();
        let (mut highlights, mut lines) = (Vec::<Highlight>::new(), self.tree.lines.iter().peekable());
        for whole in self.region.lines(parsed.code) {
            let line = lines.next_if(|line| line.span.start() <= whole.end());
            let first = line.and_then(|line| self.tree.arguments_of(line).first());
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
                    (_, Some(line)) if line.mnemonic == span => parsed.meaning(line).map(|meaning| match meaning {
                        Meaning::Instruction(_) | Meaning::Pseudo(_) => Class::Mnemonic,
                        _ => Class::Directive,
                    }),
                    (Token::Name, _) => match self.draft.symbol(span.of(parsed.code)) {
                        Some(symbol) => Some(Class::Symbol(symbol.kind)),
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
        let code = self.parsed().code;
        let lines =
            self.region.lines(code).filter(move |line| line.of(code).contains(':') && line.of(code).contains('#'));
        lines.filter_map(move |line| {
            let (_, span) = tokens(code, line).find(|(token, _)| *token == Token::Comment)?;
            let (tag, text) = span.of(code).trim_start_matches('#').split_once(':')?;
            tag.trim_matches(is_blank).eq_ignore_ascii_case(key).then_some((span, text.trim_matches(is_blank)))
        })
    }

    /// The name of the program's string, notebook cell or Markdown block, if it is in one.
    pub fn name(&self) -> Option<&str> {
        self.region.name.as_deref()
    }

    /// The labels, constants and variables, each with its name.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> {
        self.draft.symbols()
    }

    /// Every definition and use of a name, and on a machine with line numbers every numbered line and every jump to a
    /// plain number.
    pub fn occurrences(&self) -> Vec<Occurrence> {
        let parsed = self.parsed();
        let names =
            self.highlights().into_iter().filter(|word| matches!(word.class, Class::Symbol(_))).filter_map(|word| {
                let definition = self.draft.symbol(word.span.of(parsed.code))?.span;
                Some(Occurrence { span: word.span, definition, is_name: true })
            });
        let mut occurrences: Vec<Occurrence> = names.collect();
        if !parsed.description.line_numbers {
            return occurrences;
        }
        // A jump goes to the line that carries its number, which during editing need not be that line's address.
        let mut by_number = std::collections::HashMap::new();
        for (line, address) in self.placed_lines().filter(|(line, _)| line.has_mnemonic()) {
            match line.number() {
                Some(span) => {
                    by_number.insert(span.of(parsed.code).parse().unwrap_or(-1), span);
                    occurrences.push(Occurrence { span, definition: span, is_name: false });
                }
                None => _ = by_number.entry(i64::from(address)).or_insert(line.mnemonic),
            }
        }
        for line in &self.tree.lines {
            for (operand, argument) in
                parsed.meaning(line).map_or(&[][..], Meaning::operands).iter().zip(self.tree.arguments_of(line))
            {
                if let (OperandKind::Target(Reach::Absolute), [Term::Number(number)]) =
                    (operand.kind, self.tree.terms_of(argument))
                    && let Some(&definition) = by_number.get(number)
                {
                    occurrences.push(Occurrence { span: argument.span, definition, is_name: false });
                }
            }
        }
        occurrences
    }

    /// The part of the source that holds the program: all of it, or a string of a Python file.
    pub fn span(&self) -> Span {
        self.region.span
    }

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
        let line = self.tree.lines.iter().find(|line| whole.touches(line.span.start()));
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

    /// Why the symbol `old` cannot be called `new`, if it cannot.
    pub fn objection_to_renaming(&self, old: &str, new: &str) -> Option<String> {
        let parsed = self.parsed();
        let whole = Span::new(0, new.len());
        let would_be_phrase = |line: &Line| {
            let phrases = parsed.meaning(line).and_then(|it| it.operands().first()).map_or(&[][..], Operand::phrases);
            matches!(self.tree.arguments_of(line), [only] if only.span.of(parsed.code) == old)
                && find_phrase(phrases, new).is_some()
        };
        if tokens(new, whole).next() != Some((Token::Name, whole)) {
            Some("a name is a letter or `_`, followed by letters, digits and `_`".to_owned())
        } else if parsed.description.register_named(new).is_some() {
            Some(format!("`{new}` is a register"))
        } else if let Some(taken) = self.draft.symbol(new).filter(|_| new != old) {
            let line = self.source().line_of(taken.span.start());
            Some(format!("`{new}` is already the {} on line {line}", taken.kind.name()))
        } else {
            let line = self.tree.lines.iter().find(|line| would_be_phrase(line))?;
            Some(format!("`{new}` has a meaning of its own after `{}`", line.mnemonic.of(parsed.code)))
        }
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
