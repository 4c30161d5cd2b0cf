//! Splits each line into line number, labels, mnemonic and operands. A bad line keeps the parts that could be read.

pub(crate) mod expression;
pub(crate) mod habit;
pub(crate) mod lexer;
pub(crate) mod literal;
mod local_labels;
pub(crate) mod scopes;
pub(crate) mod syntax;
pub(crate) mod tagged;
pub(crate) mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all)]
    grammar,
    "/parse/grammar.rs"
);

use crate::Span;
use crate::parse::expression::{Builder, MAX_DEPTH};
use crate::parse::grammar::OperandsParser;
use crate::parse::habit::Parts;
use crate::parse::lexer::{TYPOGRAPHIC_MINUS, Token, Tokens, fields, is_blank, tokens, trim};
use crate::parse::syntax::{Form, Label, LabelForm, Line, Term, Tree};
use crate::parse::vocabulary::{Keyword, Meaning, Vocabulary};
use crate::report::problem::Slip;
use lalrpop_util::ParseError;
use std::collections::HashMap;
use toyvm_isa::{Description, Operand, OperandKind, Phrase};

type Parsed<T = ()> = Result<T, (Slip, Span)>;

/// For each macro's name in lower case, its index and its number of parameters.
#[derive(Default)]
pub(crate) struct MacroNames(HashMap<String, (usize, usize)>);

impl MacroNames {
    pub(crate) fn insert(&mut self, name: &str, index: usize, parameters: usize) {
        self.0.insert(name.to_lowercase(), (index, parameters));
    }

    fn get(&self, name: &str) -> Option<(usize, usize)> {
        if self.0.is_empty() { None } else { self.0.get(&name.to_lowercase()).copied() }
    }

    pub(crate) fn index(&self, name: &str) -> Option<usize> {
        self.get(name).map(|(index, _)| index)
    }
}

pub(crate) fn parse(description: &'static Description, code: &str, lines: impl Iterator<Item = Span>) -> Tree {
    parse_with(description, &MacroNames::default(), code, lines)
}

pub(crate) fn parse_with(
    description: &'static Description,
    macros: &MacroNames,
    code: &str,
    lines: impl Iterator<Item = Span>,
) -> Tree {
    let (mut tree, vocabulary, mut buffer) = (Tree::default(), &Vocabulary::new(description), Vec::new());
    let mut parser = Parser { description, vocabulary, macros, code, tree: &mut tree, block: None };
    lines.for_each(|line| _ = parser.read(line, &mut buffer));
    tree
}

/// Adds one line to a tree, and tells whether it holds more than a comment.
pub(crate) fn parse_into(
    tree: &mut Tree,
    description: &'static Description,
    vocabulary: &Vocabulary,
    macros: &MacroNames,
    code: &str,
    line: Span,
) -> bool {
    Parser { description, vocabulary, macros, code, tree, block: None }.read(line, &mut Vec::with_capacity(16))
}

/// The characters by which a phrase is looked up.
pub(crate) fn squeezed(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .filter(|&c| !is_blank(c))
        .map(|c| if TYPOGRAPHIC_MINUS.contains(&c) { '-' } else { c.to_ascii_lowercase() })
}

pub(crate) fn find_phrase(phrases: &'static [Phrase], text: &str) -> Option<&'static Phrase> {
    phrases.iter().find(|phrase| phrase.spellings.iter().any(|spelling| squeezed(spelling).eq(squeezed(text))))
}

struct Parser<'a> {
    description: &'static Description,
    vocabulary: &'a Vocabulary,
    macros: &'a MacroNames,
    code: &'a str,
    tree: &'a mut Tree,
    /// The index of the first line after a `/*` that is still open.
    block: Option<usize>,
}

impl Parser<'_> {
    fn read(&mut self, line: Span, buffer: &mut Vec<(Token, Span)>) -> bool {
        buffer.clear();
        buffer.extend(tokens(self.code, line).take_while(|(token, _)| *token != Token::Comment));
        let all @ ([(_, first), .., (_, last)] | [(_, first @ last)]) = trim(buffer) else { return false };
        self.line(first.to(*last), line, all);
        true
    }

    fn line(&mut self, span: Span, whole: Span, tokens: Tokens) {
        let (labels, arguments) = (self.tree.labels.len() as u32, self.tree.arguments.len() as u32);
        let blank = || Line { span, comment_length: (whole.end() - span.end()) as u32, ..Line::default() };
        let mut line = blank();
        let (number, rest) = self.line_number(tokens, &mut line);
        let rest = self.leading_labels(rest);
        let statement = self.statement(rest, &mut line);
        line.slip = number.and(statement).err();
        let mut opens_block = false;
        let is_bad_constant = line.keyword == Some(Keyword::Equ) && self.tree.arguments.len() != arguments as usize + 2;
        let is_use = line.keyword == Some(Keyword::Use);
        if line.slip.is_some() || line.has_mnemonic() && line.keyword.is_none() || is_bad_constant || is_use {
            let parts = Parts::of(self.description, self.code, tokens);
            let has_habit = if is_use { parts.comment.is_some() } else { parts.has_habit() };
            if has_habit {
                self.tree.labels.truncate(labels as usize);
                self.tree.arguments.truncate(arguments as usize);
                line = blank();
                self.habitual_line(&parts, &mut line);
                opens_block = parts.comment.is_some_and(|mark| mark.of(self.code) == "/*");
            }
        }
        line.labels = labels..self.tree.labels.len() as u32;
        line.arguments = arguments..self.tree.arguments.len() as u32;
        self.tree.needs_expansion |= line.keyword.is_some_and(Keyword::is_for_expansion);
        self.tree.lines.push(line);
        if (opens_block || self.block.is_some()) && span.of(self.code).ends_with("*/") {
            self.close_block();
        } else if opens_block {
            self.block = Some(self.tree.lines.len());
        }
    }

    /// Reads a line as it was meant. It stays an error, but causes none elsewhere.
    fn habitual_line(&mut self, parts: &Parts, line: &mut Line) {
        self.tree.has_local_names |= parts.label.is_some_and(|label| scopes::is_local(label.name.of(self.code)));
        let labels = parts.label.map(|label| Label { name: label.name, form: LabelForm::Colon });
        self.tree.labels.extend(labels);
        let statement = self.leading_labels(parts.statement);
        _ = self.statement(statement, line);
        self.tree.labels.extend(parts.end_label.map(|label| Label { name: label.name, form: LabelForm::Brace }));
        if let Some((name, _)) = parts.constant {
            (line.keyword, line.mnemonic) = (Some(Keyword::Equ), Span::new(name.start(), name.start()));
            Builder::new(self.code, self.tree).single(name, Form::Name, Term::Name(name));
        }
        line.number_length = parts.number.filter(|_| !parts.is_number_late).map_or(0, |it| it.range().len() as u32);
        let is_alone = statement.is_empty() && parts.number.is_none();
        line.slip = Some((if is_alone { Slip::HabitAlone } else { Slip::Habit }, line.span));
    }

    /// Takes back the lines since `/*`. Only a `*/` shows that they were not meant as code.
    fn close_block(&mut self) {
        let Some(first) = self.block.take() else { return };
        let (labels, arguments) = (self.tree.lines[first].labels.start, self.tree.lines[first].arguments.start);
        self.tree.labels.truncate(labels as usize);
        self.tree.arguments.truncate(arguments as usize);
        for line in &mut self.tree.lines[first..] {
            *line = Line {
                span: line.span,
                comment_length: line.comment_length,
                labels: labels..labels,
                arguments: arguments..arguments,
                slip: Some((Slip::InBlockComment, line.span)),
                ..Line::default()
            };
        }
    }

    fn line_number<'t>(&self, tokens: Tokens<'t>, line: &mut Line) -> (Parsed, Tokens<'t>) {
        let [(Token::Number, span), rest @ ..] = tokens else { return (Ok(()), tokens) };
        let digits = span.of(self.code).bytes().take_while(u8::is_ascii_digit).count();
        let verdict = match rest.first() {
            _ if !self.description.line_numbers => Err(Slip::UnwantedLineNumber),
            Some((Token::Blank, _)) | None if digits < span.range().len() => Err(Slip::NumberWithoutBlank),
            Some((Token::Blank, _)) => Ok(()),
            Some(_) => Err(Slip::NumberWithoutBlank),
            None => Err(Slip::NumberAlone),
        };
        if verdict.is_ok() {
            line.number_length = digits as u32;
        }
        (verdict.map_err(|slip| (slip, *span)), trim(rest))
    }

    fn leading_labels<'t>(&mut self, mut tokens: Tokens<'t>) -> Tokens<'t> {
        while let [(token @ (Token::Name | Token::DotName), name), after @ ..] = tokens
            && let [(Token::Colon, _), rest @ ..] = trim(after)
        {
            self.tree.has_local_names |= *token == Token::DotName;
            self.tree.labels.push(Label { name: *name, form: LabelForm::Colon });
            tokens = trim(rest);
        }
        tokens
    }

    fn statement(&mut self, tokens: Tokens, line: &mut Line) -> Parsed {
        let brace = tokens.iter().position(|(token, _)| *token == Token::OpenBrace && self.description.brace_labels);
        let (body, braces) = tokens.split_at(brace.unwrap_or(tokens.len()));
        let first_label = self.tree.labels.len();
        let braces = self.brace_labels(braces);
        let (mnemonic, rest) = match body {
            [] => return braces,
            [(Token::Name | Token::DotName, mnemonic), rest @ ..] => (*mnemonic, rest),
            [(_, first), ..] => return Err((Slip::NoMnemonic, *first)),
        };
        line.mnemonic = mnemonic;
        line.keyword = self.vocabulary.find(mnemonic.of(self.code));
        if line.keyword.is_none()
            && let Some((_, parameters)) = self.macros.get(mnemonic.of(self.code))
        {
            line.keyword = Some(Keyword::Use);
            return self.arguments(rest, parameters, first_label, &tokens[body.len()..]).and(braces);
        }
        let operands = line.keyword.map(|keyword| keyword.meaning(self.description)).map(Meaning::operands);
        if trim(rest).is_empty() && first_label < self.tree.labels.len() {
            self.lone_brace(first_label, operands, tokens);
        }
        let phrases = operands.and_then(<[Operand]>::first).map_or(&[][..], Operand::phrases);
        match rest.first() {
            Some(&(token, span)) if token != Token::Blank && phrases.is_empty() => {
                Err((Slip::MnemonicWithoutBlank, span))
            }
            _ => self.operands(trim(rest), phrases).and(braces),
        }
    }

    /// Reads the arguments of a macro. As after a jump, a `{NAME}` is a target where one is still missing.
    fn arguments(&mut self, tokens: Tokens, wanted: usize, first_label: usize, braces: Tokens) -> Parsed {
        let given = fields(tokens).count();
        let targets = first_label..self.tree.labels.len().min(first_label + wanted.saturating_sub(given));
        let targets: Vec<Label> = self.tree.labels.drain(targets).collect();
        let mut builder = Builder::new(self.code, self.tree);
        for field in fields(tokens) {
            let names = field.iter().filter(|(token, _)| matches!(token, Token::Name | Token::DotName));
            names.for_each(|(_, name)| _ = builder.name(*name));
            builder.finish(field[0].1.to(field[field.len() - 1].1), Form::Unread);
        }
        let marks = |wanted| braces.iter().filter(move |(token, _)| *token == wanted).map(|(_, span)| *span);
        for (target, (open, close)) in targets.iter().zip(marks(Token::OpenBrace).zip(marks(Token::CloseBrace))) {
            builder.single(open.to(close), Form::Brace, Term::Name(target.name));
        }
        match (tokens.first(), trim(tokens).last()) {
            (Some(&(token, span)), _) if token != Token::Blank => Err((Slip::MnemonicWithoutBlank, span)),
            (_, Some(&(Token::Comma, span))) if targets.is_empty() => Err((Slip::TrailingComma, span)),
            _ => Ok(()),
        }
    }

    fn brace_labels(&mut self, mut tokens: Tokens) -> Parsed {
        while let [(first, span), after @ ..] = tokens {
            if *first == Token::OpenBrace
                && let [(token @ (Token::Name | Token::DotName), name), after @ ..] = trim(after)
                && let [(Token::CloseBrace, _), rest @ ..] = trim(after)
            {
                self.tree.has_local_names |= *token == Token::DotName;
                self.tree.labels.push(Label { name: *name, form: LabelForm::Brace });
                tokens = trim(rest);
            } else {
                return Err((Slip::BadBrace, span.to(tokens[tokens.len() - 1].1)));
            }
        }
        Ok(())
    }

    /// Settles what a `{NAME}` directly after the mnemonic is: a target, or the label of a complete instruction.
    fn lone_brace(&mut self, label: usize, operands: Option<&[Operand]>, tokens: Tokens) {
        match operands.map(|operands| operands.first().map(|operand| operand.kind)) {
            Some(None | Some(OperandKind::OptionalZero)) => {}
            Some(Some(OperandKind::Target(_))) => {
                let name = self.tree.labels.remove(label).name;
                let find = |wanted| tokens.iter().find(|(token, _)| *token == wanted).map_or(name, |(_, span)| *span);
                let span = find(Token::OpenBrace).to(find(Token::CloseBrace));
                Builder::new(self.code, self.tree).single(span, Form::Brace, Term::Name(name));
            }
            _ => self.tree.labels[label].form = LabelForm::Doubtful,
        }
    }

    fn operands(&mut self, tokens: Tokens, phrases: &'static [Phrase]) -> Parsed {
        let (Some(&(_, first)), Some(&(last_token, last))) = (tokens.first(), tokens.last()) else { return Ok(()) };
        let mut builder = Builder::new(self.code, self.tree);
        if let Some(phrase) = find_phrase(phrases, first.to(last).of(self.code)) {
            builder.single(first.to(last), Form::Phrase, Term::Number(phrase.value));
            return Ok(());
        }
        let stream = within_depth(separated(tokens, !phrases.is_empty()));
        OperandsParser::new().parse(&mut builder, stream).map_err(|error| match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedToken { token: (start, token, end), .. }
            | ParseError::ExtraToken { token: (start, token, end) } => {
                let span = Span::new(start, end);
                let before = tokens[..tokens.partition_point(|(_, other)| other.start() < start)].last();
                match before {
                    Some(&(operator, span)) if operator.is_operator() && token == Token::Separator => {
                        (Slip::LooseOperator, span)
                    }
                    Some((Token::Blank, _)) if token.is_operator() => (Slip::LooseOperator, span),
                    _ => (Slip::Unexpected, span),
                }
            }
            _ if last_token == Token::Comma => (Slip::TrailingComma, last),
            _ => (Slip::Unfinished, last),
        })
    }
}

/// Fails as soon as an expression is sure to nest too deep, because the grammar's stack grows with each `(` and sign.
fn within_depth(tokens: impl Iterator<Item = (Token, Span)>) -> impl Iterator<Item = Parsed<(usize, Token, usize)>> {
    let (mut parentheses, mut operators) = (0u32, 0);
    tokens.map(move |(token, span)| {
        parentheses = (parentheses + u32::from(token == Token::Open)).saturating_sub(u32::from(token == Token::Close));
        operators = if token.is_operator() { operators + 1 } else { 0 };
        // The first operator of a run may join two operands, and the last may be a number's own sign.
        match parentheses > MAX_DEPTH || operators > MAX_DEPTH + 2 {
            true => Err((Slip::TooDeep, span)),
            false => Ok((span.start(), token, span.end())),
        }
    })
}

/// The tokens for the grammar: blanks and commas outside parentheses become one separator, and other blanks vanish.
fn separated(tokens: Tokens, is_phrase: bool) -> impl Iterator<Item = (Token, Span)> {
    let (mut depth, mut after_separator) = (0usize, false);
    tokens.iter().filter_map(move |&(token, span)| {
        let separates = matches!(token, Token::Blank | Token::Comma) && depth == 0 && !is_phrase;
        depth = (depth + usize::from(token == Token::Open)).saturating_sub(usize::from(token == Token::Close));
        match (separates, std::mem::replace(&mut after_separator, separates)) {
            (true, false) => Some((Token::Separator, span)),
            (true, true) => None,
            (false, _) => (token != Token::Blank).then_some((token, span)),
        }
    })
}
