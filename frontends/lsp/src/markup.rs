//! Short texts as Markdown or as plain text. Whatever goes in is shown as it is, and never read as markup.

use lsp_types::{MarkupContent, MarkupKind};
use toyvm_asm::assist::Block;

pub(crate) fn render(blocks: &[Block], kind: MarkupKind) -> MarkupContent {
    let rendered = blocks.iter().map(|block| match (block, &kind) {
        (Block::Prose(text) | Block::Code(text), MarkupKind::PlainText) => text.clone(),
        (Block::Prose(text), MarkupKind::Markdown) => text.split(' ').map(literal).collect::<Vec<_>>().join(" "),
        (Block::Code(text), MarkupKind::Markdown) => format!("{0}text\n{text}\n{0}", fence(text, 3)),
    });
    MarkupContent { value: rendered.collect::<Vec<_>>().join("\n\n"), kind }
}

/// A code span, where a backslash would be shown by editors that only colour Markdown.
fn literal(word: &str) -> String {
    if !word.contains(['\\', '`', '*', '_', '[', ']', '<', '>', '&', '~', '#']) {
        return word.to_owned();
    }
    let padding = if word.contains('`') { " " } else { "" };
    format!("{0}{padding}{word}{padding}{0}", fence(word, 1))
}

/// More backticks than any run of them in the text.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
