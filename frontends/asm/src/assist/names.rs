//! What each name in a program's files stands for, and where else it is written.

use crate::expand::macros::Macro;
use crate::expand::template::Hole;
use crate::parse::find_phrase;
use crate::parse::lexer::{Token, tokens};
use crate::parse::scopes::is_local;
use crate::parse::syntax::{Form, Line, Term, Tree};
use crate::parse::vocabulary::{Keyword, Meaning, Vocabulary};
use crate::{Assembly, Span, Symbol};
use std::collections::HashMap;
use toyvm_isa::{Operand, OperandKind, Reach};

/// A place that defines or uses a name, or a numbered line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The place.
    pub span: Span,
    /// The definition, which is `span` itself for the definition. It may lie in an included file.
    pub definition: Span,
    /// Whether a name stands here, and not the number of a line.
    pub is_name: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Named<'a> {
    Symbol(&'a Symbol),
    Macro(&'a Macro),
    /// Each with the place that defines it.
    Parameter(Span),
    BodyLabel(Span),
}

pub(super) struct Names<'a> {
    assembly: &'a Assembly,
    /// The names that belong to a macro's definition, by their offsets.
    in_macros: HashMap<usize, Named<'a>>,
}

impl<'a> Names<'a> {
    pub(super) fn of(assembly: &'a Assembly) -> Self {
        let (mut in_macros, source) = (HashMap::new(), assembly.source());
        if assembly.expansion.is_none() {
            return Names { assembly, in_macros };
        }
        // A local name in a body may be one of the caller's, which only a use shows.
        for span in assembly.tree.arguments.iter().flat_map(|it| assembly.tree.names_in(it)) {
            if is_local(source.slice(span))
                && let Some(written) = source.as_written(span).filter(|written| *written != span)
                && let Some(symbol) = assembly.draft.symbol(assembly.parsed().name(span))
            {
                in_macros.entry(written.start()).or_insert(Named::Symbol(symbol));
            }
        }
        for definition in assembly.macros().filter(|it| !it.name.range().is_empty()) {
            in_macros.insert(definition.name.start(), Named::Macro(definition));
            in_macros.extend(definition.parameters.iter().map(|span| (span.start(), Named::Parameter(*span))));
            in_macros.extend(definition.template.lines.iter().flat_map(|line| &line.holes).map(|&(span, hole)| {
                let named = match hole {
                    Hole::Parameter { index, .. } => Named::Parameter(definition.parameters[index]),
                    Hole::Label(label) => Named::BodyLabel(label),
                };
                (span.start(), named)
            }));
        }
        Names { assembly, in_macros }
    }

    /// What a word of a written line means.
    pub(super) fn at(&self, line: Option<&Line>, span: Span) -> Option<Named<'a>> {
        let parsed = self.assembly.parsed();
        match line.filter(|line| line.mnemonic == span) {
            Some(line) if line.keyword != Some(Keyword::Use) => None,
            Some(_) => self.assembly.macro_named(span.of(parsed.code)).map(Named::Macro),
            None => (self.in_macros.get(&span.start()).copied())
                .or_else(|| self.assembly.draft.symbol(parsed.name(span)).map(Named::Symbol)),
        }
    }

    pub(super) fn definition(&self, named: Named) -> Span {
        match named {
            Named::Symbol(symbol) => self.assembly.source().as_written(symbol.span).unwrap_or(symbol.span),
            Named::Macro(definition) => definition.name,
            Named::Parameter(span) | Named::BodyLabel(span) => span,
        }
    }

    fn occurrences(&self, tree: &'a Tree) -> impl Iterator<Item = Occurrence> {
        tree.lines.iter().flat_map(move |line| {
            let phrase = tree.arguments_of(line).first().filter(|it| it.form == Form::Phrase).map(|it| it.span);
            let words = tokens(self.assembly.parsed().code, line.span).filter(move |(token, span)| {
                let is_in_phrase = phrase.is_some_and(|phrase| phrase.range().contains(&span.start()));
                matches!(token, Token::Name | Token::DotName)
                    && (!is_in_phrase || self.in_macros.contains_key(&span.start()))
            });
            words.filter_map(move |(_, span)| {
                Some(Occurrence { span, definition: self.definition(self.at(Some(line), span)?), is_name: true })
            })
        })
    }
}

impl Assembly {
    /// Every definition and use of a name in the program's own text, and on a machine with line numbers every numbered
    /// line and every jump to a plain number.
    pub fn occurrences(&self) -> Vec<Occurrence> {
        let mut occurrences: Vec<Occurrence> = Names::of(self).occurrences(self.written().tree).collect();
        if self.isa().description().line_numbers {
            occurrences.extend(self.line_occurrences());
        }
        occurrences
    }

    /// Every definition and use of a name in the files that the program includes.
    pub fn included_occurrences(&self) -> Vec<Occurrence> {
        let (names, trees) = (Names::of(self), self.expansion.iter().flat_map(|expansion| &expansion.trees[1..]));
        trees.flat_map(|tree| names.occurrences(tree)).collect()
    }

    fn line_occurrences(&self) -> Vec<Occurrence> {
        let (parsed, mut occurrences) = (self.written(), Vec::new());
        // A jump goes to the line that carries its number, which during editing need not be that line's address.
        let mut by_number = HashMap::new();
        for (line, addresses) in self.written_lines().filter(|(line, _)| line.has_mnemonic() && !line.is_in_body) {
            match line.number() {
                Some(span) => {
                    by_number.insert(span.of(parsed.code).parse().unwrap_or(-1), span);
                    occurrences.push(Occurrence { span, definition: span, is_name: false });
                }
                None if addresses.is_empty() => {}
                None => _ = by_number.entry(i64::from(addresses.start)).or_insert(line.mnemonic),
            }
        }
        for line in &parsed.tree.lines {
            for (operand, argument) in
                parsed.meaning(line).map_or(&[][..], Meaning::operands).iter().zip(parsed.tree.arguments_of(line))
            {
                if let (OperandKind::Target(Reach::Absolute), [Term::Number(number)]) =
                    (operand.kind, parsed.tree.terms_of(argument))
                    && let Some(&definition) = by_number.get(number)
                {
                    occurrences.push(Occurrence { span: argument.span, definition, is_name: false });
                }
            }
        }
        occurrences
    }

    /// Why the symbol `old` cannot be called `new`, if it cannot.
    pub fn objection_to_renaming(&self, old: &str, new: &str) -> Option<String> {
        self.objection_to_renaming_at(self.draft.symbol(old).map_or(Span::default(), |symbol| symbol.span), new)
    }

    /// Why what is defined at a place cannot be called `new`, if it cannot.
    pub fn objection_to_renaming_at(&self, definition: Span, new: &str) -> Option<String> {
        let (parsed, source, whole) = (self.parsed(), self.source(), Span::new(0, new.len()));
        let (old, token) = (source.slice(definition), tokens(new, whole).next());
        let owner = parsed.name(definition).strip_suffix(old).unwrap_or_default();
        let taken =
            |what: &str, by: Span| Some(format!("`{new}` is already the {what} on {}", source.name_line(by.start())));
        let would_be_phrase = |line: &Line| {
            let phrases = parsed.meaning(line).and_then(|it| it.operands().first()).map_or(&[][..], Operand::phrases);
            matches!(self.tree.arguments_of(line), [only] if only.span.of(parsed.code) == old)
                && find_phrase(phrases, new).is_some()
        };
        if source.is_in_library(definition) {
            Some(format!("`{old}` belongs to the machine's library"))
        } else if is_local(old) && token != Some((Token::DotName, whole)) {
            Some("a local name is a dot, followed by a name".to_owned())
        } else if !is_local(old) && token != Some((Token::Name, whole)) {
            Some("a name is a letter or `_`, followed by letters, digits and `_`".to_owned())
        } else if self.macros().any(|it| it.name == definition) {
            match self.macro_named(new).filter(|other| other.name != definition) {
                Some(other) => taken("macro", other.name),
                None => Vocabulary::new(parsed.description).find(new).map(|_| format!("`{new}` is an instruction")),
            }
        } else if parsed.description.register_named(new).is_some() {
            Some(format!("`{new}` is a register"))
        } else if new == old {
            None
        } else if let Some(other) = self.draft.symbol(&[owner, new].concat()) {
            taken(other.kind.name(), source.as_written(other.span).unwrap_or(other.span))
        } else if let Some(other) = self.hidden_by(definition, new) {
            taken("name of something else in a macro,", other)
        } else {
            let line = self.tree.lines.iter().find(|line| would_be_phrase(line))?;
            Some(format!("`{new}` has a meaning of its own after `{}`", line.mnemonic.of(parsed.code)))
        }
    }

    /// A place that has `name` in a macro that also has what is defined at `definition`.
    fn hidden_by(&self, definition: Span, name: &str) -> Option<Span> {
        let (names, expansion) = (Names::of(self), self.expansion.as_ref()?);
        self.macros().find_map(|it| {
            let lines = &expansion.trees[it.file].lines[it.body.start - 1..it.body.end];
            let words = lines.iter().flat_map(|line| {
                let words = tokens(self.parsed().code, line.span).map(|(_, span)| span);
                words.filter(|span| *span != line.mnemonic && *span != it.name).map(move |span| (line, span))
            });
            let (mut has_it, mut other) = (false, None);
            for (line, span) in words {
                has_it |= names.at(Some(line), span).is_some_and(|named| names.definition(named) == definition);
                other = other.or((self.source().slice(span) == name).then_some(span));
            }
            other.filter(|_| has_it)
        })
    }
}
