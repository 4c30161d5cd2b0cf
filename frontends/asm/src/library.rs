//! What a machine's library defines.

use crate::expand::{Supply, expand};
use crate::parse::parse;
use crate::resolve::layout::lay_out;
use crate::resolve::symbols::{Parsed, Symbols};
use crate::{Diagnostics, LIBRARY, MAX_FILE_BYTES, NoFiles, Source, Span};
use toyvm_isa::Isa;

/// A macro or a constant in a machine's library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LibraryEntry {
    /// Its name.
    pub name: String,
    /// How it is written, such as `push reg`.
    pub form: String,
    /// How many arguments it takes, or `None` for a constant.
    pub parameters: Option<usize>,
    /// What it does, in one line.
    pub meaning: String,
    /// The registers that it changes. Empty for a constant.
    pub changes: String,
    /// Its definition, with the comment.
    pub text: String,
}

/// All that `.include "std"` defines, in its order. A macro's comment begins with its meaning, and has a line that
/// begins with `Changes:`; a constant's comment stands beside it.
pub fn library(isa: &'static dyn Isa) -> Vec<LibraryEntry> {
    // A library places nothing, so it needs only the stages up to the one that resolves names.
    let (description, text) = (isa.description(), isa.library());
    let whole = Span::new(0, text.len());
    let written = (whole, parse(description, text, whole.lines(text)));
    let supply = Supply { includes: &NoFiles, room: MAX_FILE_BYTES };
    let (source, tree, expansion) =
        &expand(isa, Source::new(LIBRARY, text), written, supply, &mut Diagnostics::default());
    let parsed = Parsed { description, code: source.code(), tree };
    let mut symbols = Symbols::collect(parsed);
    lay_out(parsed, &mut symbols);
    let line_of = |span: Span| source.line_of(span.start());
    let lines = |first: usize, last: usize| source.slice(source.line(first).to(source.line(last))).to_owned();
    let constants = symbols.named().map(|(name, symbol)| {
        let text = lines(line_of(symbol.span), line_of(symbol.span));
        let meaning = format!("{}: {}", symbol.value().unwrap_or(0), text.rsplit('#').next().unwrap_or("").trim());
        LibraryEntry { name: name.into(), form: name.into(), parameters: None, meaning, changes: String::new(), text }
    });
    let macros = expansion.macros.list.iter().map(|definition| {
        let (comment, end) = (definition.comment(source), &expansion.trees[0].lines[definition.body.end - 1]);
        let changes = comment.iter().find_map(|line| line.strip_prefix("Changes:"));
        LibraryEntry {
            name: source.slice(definition.name).to_owned(),
            form: definition.form(source.code()),
            parameters: Some(definition.parameters.len()),
            meaning: comment.first().map_or("", |line| line.trim_end_matches('.')).to_owned(),
            changes: changes.unwrap_or_default().trim().trim_end_matches('.').to_owned(),
            text: lines(line_of(definition.name) - comment.len(), line_of(end.span)),
        }
    });
    constants.chain(macros).collect()
}

/// The library's entry of this name, which for a macro may be in any letter case.
pub fn find_in_library(isa: &'static dyn Isa, name: &str) -> Option<LibraryEntry> {
    let is_it = |entry: &LibraryEntry| {
        entry.name == name || entry.parameters.is_some() && entry.name.eq_ignore_ascii_case(name)
    };
    let mut words = isa.library().lines().filter_map(|line| line.strip_prefix('.')?.split([' ', ',']).nth(1));
    // Most words are not there, and assembling the library is slow for each of a file's errors.
    words.any(|word| word.eq_ignore_ascii_case(name)).then(|| library(isa).into_iter().find(is_it))?
}
