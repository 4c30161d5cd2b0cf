//! Where names and numbered lines are defined and used.

use crate::capabilities::Client;
use crate::file::File;
use crate::params::{Cursor, References, Rename};
use lsp_types::{DocumentHighlight, Position, Range, TextEdit};
use serde_json::{Value, json};
use toyvm_asm::assist::{symbol_summary, under_cursor};
use toyvm_asm::{Assembly, Occurrence, Span, SymbolKind};

/// What a cursor points at.
struct Subject<'a> {
    program: &'a Assembly,
    here: Occurrence,
    /// The definition and every use, in order.
    places: Vec<Span>,
}

fn subject(file: &File, position: Position) -> Option<Subject<'_>> {
    let (program, offset) = file.program_at(position)?;
    let all = program.occurrences();
    // A line without a number is no occurrence itself, though jumps may lead to it.
    let here = *under_cursor(&all, offset, |it| it.span).or_else(|| under_cursor(&all, offset, |it| it.definition))?;
    let uses = all.iter().filter(|it| it.definition == here.definition && it.span != here.definition);
    let mut places: Vec<Span> = uses.map(|it| it.span).chain([here.definition]).collect();
    places.sort_unstable();
    Some(Subject { program, here, places })
}

pub(crate) fn definition(file: &File, at: Cursor) -> Option<Value> {
    subject(file, at.position).map(|subject| file.location(subject.here.definition))
}

pub(crate) fn references(file: &File, References { position, context }: References) -> Option<Vec<Value>> {
    let Subject { here, places, .. } = subject(file, position)?;
    let wanted = places.into_iter().filter(|&place| context.include_declaration || place != here.definition);
    Some(wanted.map(|place| file.location(place)).collect())
}

pub(crate) fn highlights(file: &File, at: Cursor) -> Option<Vec<DocumentHighlight>> {
    let places = subject(file, at.position)?.places.into_iter();
    Some(places.map(|place| DocumentHighlight { range: file.text.range(place), kind: None }).collect())
}

pub(crate) fn prepare_rename(file: &File, at: Cursor) -> Option<Range> {
    subject(file, at.position).filter(|it| it.here.is_name).map(|it| file.text.range(it.here.span))
}

pub(crate) fn rename(file: &File, Rename { position, new_name }: Rename) -> Result<Value, String> {
    let Subject { program, here, places } = subject(file, position)
        .filter(|subject| subject.here.is_name)
        .ok_or("only labels, constants and variables can be renamed")?;
    if let Some(objection) = program.objection_to_renaming(program.source().slice(here.definition), &new_name) {
        return Err(objection);
    }
    let edits: Vec<_> = places.iter().map(|&place| TextEdit::new(file.text.range(place), new_name.clone())).collect();
    Ok(file.workspace_edit(&edits))
}

pub(crate) fn symbols(file: &File, client: &Client) -> Vec<Value> {
    let mut symbols: Vec<_> = file.programs.iter().flat_map(Assembly::symbols).collect();
    symbols.sort_by_key(|(_, symbol)| symbol.span);
    let entries = symbols.into_iter().map(|(name, symbol)| {
        let kind = match symbol.kind {
            SymbolKind::Label => lsp_types::SymbolKind::FUNCTION,
            SymbolKind::Constant => lsp_types::SymbolKind::CONSTANT,
            _ => lsp_types::SymbolKind::VARIABLE,
        };
        if client.has_symbol_trees {
            let (range, detail) = (file.text.range(symbol.span), symbol_summary(symbol));
            json!({"name": name, "kind": kind, "detail": detail, "range": range, "selectionRange": range})
        } else {
            json!({"name": name, "kind": kind, "location": file.location(symbol.span)})
        }
    });
    entries.collect()
}
