//! What may be typed at the cursor.

use super::cursor::program_at;
use super::symbol_summary;
use crate::parse::vocabulary::Keyword;
use crate::{Assembly, Span, Symbol, SymbolKind, printable, reference};
use toyvm_isa::{Description, OperandKind, Phrase};

/// What may be typed at a place.
#[non_exhaustive]
pub struct Completion<'a> {
    /// What is typed so far, which an offer replaces.
    pub span: Span,
    /// In the order of the machine's tables, which keeps r2 before r10.
    pub offers: Vec<Offer<'a>>,
}

/// A word that may be typed.
#[non_exhaustive]
pub struct Offer<'a> {
    /// Its usual spelling.
    pub word: &'a str,
    /// The word in the case that the author has begun it in.
    pub text: String,
    /// What it is.
    pub kind: OfferKind,
    /// What it means, in one line.
    pub detail: String,
}

/// What an offered word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OfferKind {
    /// An instruction or a directive.
    Mnemonic,
    /// A register.
    Register,
    /// An operand from the table, such as `B1+B2`.
    Phrase,
    /// A name that the program defines.
    Symbol(SymbolKind),
    /// A macro's parameter.
    Parameter,
}

/// What may be typed at an offset of the file that holds these programs.
pub fn complete<'a>(programs: impl IntoIterator<Item = &'a Assembly>, offset: usize) -> Option<Completion<'a>> {
    let (program, offset) = program_at(programs, offset)?;
    let description = program.isa().description();
    let line = program.written().tree.lines.iter().rfind(|line| line.span.start() <= offset);
    let mnemonic = program.mnemonic_place(offset);
    let (span, mut offers) = match (mnemonic, program.operand_place(offset)) {
        (Some(span), _) => (span, mnemonics(description).into_iter().chain(macros(program)).collect()),
        (_, Some((span, OperandKind::Register(_)))) => (span, registers(description)),
        (_, Some((span, kind))) if line.is_some_and(|line| line.keyword == Some(Keyword::Use)) => {
            (span, registers(description).into_iter().chain(symbols(program, kind, span)).collect())
        }
        (_, Some((span, OperandKind::Phrase(list) | OperandKind::PhraseOrNumber(list)))) => (span, phrases(list)),
        (_, None | Some((_, OperandKind::OptionalZero))) => return None,
        (_, Some((span, kind))) => (span, symbols(program, kind, span)),
    };
    let first_letter = program.source().slice(span).chars().find(char::is_ascii_alphabetic);
    // Some editors filter by exact case, and a source should stay in the case its author chose.
    for offer in offers.iter_mut().filter(|offer| !matches!(offer.kind, OfferKind::Symbol(_))) {
        match first_letter {
            Some(letter) if letter.is_ascii_lowercase() => offer.text.make_ascii_lowercase(),
            Some(_) if !offer.word.contains(char::is_uppercase) => offer.text.make_ascii_uppercase(),
            _ => {}
        }
    }
    if mnemonic.is_none() {
        offers.splice(0..0, names_of_body(program, offset));
    }
    Some(Completion { span: program.source().verbatim(span)?, offers })
}

fn from_table(word: &'static str, kind: OfferKind, detail: impl Into<String>) -> Offer<'static> {
    Offer { word, text: word.to_owned(), kind, detail: detail.into() }
}

fn mnemonics(description: &'static Description) -> Vec<Offer<'static>> {
    let entries = reference::entries(description).into_iter();
    entries.map(|it| from_table(it.name, OfferKind::Mnemonic, format!("{}: {}", it.form, it.meaning))).collect()
}

fn macros(program: &Assembly) -> impl Iterator<Item = Offer<'_>> {
    let source = program.source();
    program.macros().filter(|it| !it.name.range().is_empty()).map(move |it| {
        let (word, form) = (source.slice(it.name), it.form(source.code()));
        let detail = printable(&format!("{form}: {}", it.comment(source).first().unwrap_or(&"a macro")));
        Offer { word, text: word.to_owned(), kind: OfferKind::Mnemonic, detail }
    })
}

/// The parameters and the labels of the macro that a cursor is in.
fn names_of_body(program: &Assembly, offset: usize) -> Vec<Offer<'_>> {
    let (source, tree) = (program.source(), program.written().tree);
    let next = tree.lines.partition_point(|line| line.span.start() <= offset);
    let Some(it) = program.macros().find(|it| it.file == 0 && it.body.contains(&next.saturating_sub(1))) else {
        return Vec::new();
    };
    let offer = |span: Span, kind, what: &str| {
        let (word, detail) = (source.slice(span), format!("{what} of {}", source.slice(it.name)));
        Offer { word, text: word.to_owned(), kind, detail }
    };
    let labels = tree.lines[it.body.clone()].iter().flat_map(|line| tree.labels_of(line));
    let labels = labels.map(|label| offer(label.name, OfferKind::Symbol(SymbolKind::Label), "label in the body"));
    it.parameters.iter().map(|span| offer(*span, OfferKind::Parameter, "parameter")).chain(labels).collect()
}

fn registers(description: &Description) -> Vec<Offer<'static>> {
    description.registers.iter().map(|it| from_table(it.name, OfferKind::Register, it.role)).collect()
}

fn phrases(list: &'static [Phrase]) -> Vec<Offer<'static>> {
    let usual = list.iter().map(|phrase| (phrase.spellings[0], phrase));
    let others = list.iter().flat_map(|phrase| phrase.spellings[1..].iter().map(move |&other| (other, phrase)));
    usual.chain(others).map(|(word, it)| from_table(word, OfferKind::Phrase, it.meaning)).collect()
}

fn symbols(program: &Assembly, operand: OperandKind, typed: Span) -> Vec<Offer<'_>> {
    let unfit = match operand {
        OperandKind::Target(_) => Some(SymbolKind::Variable),
        OperandKind::Data(_) if !program.isa().description().shared_memory => Some(SymbolKind::Label),
        _ => None,
    };
    // A half-typed name can itself define a variable, which is no offer.
    let fitting = program.symbols().filter(|(_, it)| Some(it.kind) != unfit && it.span.start() != typed.start());
    let is_plain = |(name, it): &(&str, &Symbol)| it.kind == SymbolKind::Label && !name.contains('.');
    let above = program.symbols().filter(is_plain).filter(|(_, it)| it.span < typed).max_by_key(|(_, it)| it.span);
    let owner = above.map_or("", |(name, _)| name);
    let fitting = fitting.filter_map(|(name, symbol)| match name.rfind('.').map(|dot| name.split_at(dot)) {
        Some((its_owner, local)) => (its_owner == owner).then_some((local, symbol)),
        None => Some((name, symbol)),
    });
    let offers = fitting.map(|(word, symbol)| Offer {
        word,
        text: word.to_owned(),
        kind: OfferKind::Symbol(symbol.kind),
        detail: symbol_summary(symbol),
    });
    offers.collect()
}
