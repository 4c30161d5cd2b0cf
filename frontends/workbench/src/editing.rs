//! What the editor can do to a text, and its help with typing. Offsets count UTF-16 units.

use crate::Workbench;
use crate::draft::Draft;
use crate::problem::{Change, Problem};
use crate::refusal::Answer;
use serde::{Deserialize, Serialize};
use toyvm_asm::assist::{self, OfferKind, Utf16};
use toyvm_asm::{Style, SymbolKind};

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Formatted {
    text: String,
    problems: Vec<Problem>,
}

pub(crate) fn format(workbench: &Workbench, draft: Draft) -> Answer<Formatted> {
    Ok(match draft.read(workbench)?.chosen() {
        Ok(program) => {
            let formatted = program.format(Style::Aligned);
            let problems = Problem::all(formatted.diagnostics.list(), program.source());
            Formatted { text: formatted.apply(&draft.text), problems }
        }
        Err(lack) => Formatted { text: draft.text, problems: vec![Problem::of_file(lack)] },
    })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Cursor {
    #[serde(flatten)]
    draft: Draft,
    offset: usize,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Completions {
    /// Where the word begins that an option replaces.
    from: u32,
    options: Vec<Completion>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Completion {
    label: String,
    kind: CompletionKind,
    detail: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
enum CompletionKind {
    Keyword,
    Register,
    Phrase,
    Label,
    Constant,
    Variable,
}

pub(crate) fn complete(workbench: &Workbench, Cursor { draft, offset }: Cursor) -> Answer<Completions> {
    let (reading, offset) = (draft.read(workbench)?, Utf16::offset_of(&draft.text, offset));
    let (start, offers) =
        assist::complete(&reading.programs, offset).map_or((offset, Vec::new()), |it| (it.span.start(), it.offers));
    let options = offers.into_iter().map(|offer| {
        let kind = match offer.kind {
            OfferKind::Mnemonic => CompletionKind::Keyword,
            OfferKind::Register => CompletionKind::Register,
            OfferKind::Phrase => CompletionKind::Phrase,
            OfferKind::Symbol(SymbolKind::Label) => CompletionKind::Label,
            OfferKind::Symbol(SymbolKind::Constant) => CompletionKind::Constant,
            _ => CompletionKind::Variable,
        };
        Completion { label: offer.text, kind, detail: offer.detail }
    });
    Ok(Completions { from: Utf16::new(&draft.text).units_before(start), options: options.collect() })
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Hover {
    from: u32,
    to: u32,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "kind", content = "text", rename_all = "camelCase")]
enum Block {
    Code(String),
    Text(String),
}

pub(crate) fn hover(workbench: &Workbench, Cursor { draft, offset }: Cursor) -> Answer<Option<Hover>> {
    let (reading, units) = (draft.read(workbench)?, Utf16::new(&draft.text));
    let block = |block| match block {
        assist::Block::Code(text) => Block::Code(text),
        assist::Block::Prose(text) => Block::Text(text),
    };
    Ok(assist::hover(&reading.programs, Utf16::offset_of(&draft.text, offset)).map(|hover| Hover {
        from: units.units_before(hover.span.start()),
        to: units.units_before(hover.span.end()),
        blocks: hover.blocks.into_iter().map(block).collect(),
    }))
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Renumber {
    #[serde(flatten)]
    draft: Draft,
    /// The empty line that has just been opened.
    line: usize,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Renumbered {
    /// In order, and all with the offsets of the text that was sent.
    edits: Vec<Change>,
}

pub(crate) fn renumber(workbench: &Workbench, Renumber { draft, line }: Renumber) -> Answer<Renumbered> {
    let (edits, units) = (assist::number_new_line(&draft.read(workbench)?.programs, line), Utf16::new(&draft.text));
    Ok(Renumbered { edits: edits.into_iter().map(|edit| Change::new(edit, &units)).collect() })
}
