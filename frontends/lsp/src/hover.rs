//! What the word under the cursor means.

use crate::capabilities::Client;
use crate::file::File;
use crate::markup::render;
use lsp_types::{Hover, HoverContents, Position};
use toyvm_asm::assist;

pub(crate) fn hover(file: &File, position: Position, client: &Client) -> Option<Hover> {
    let hover = assist::hover(file.all_programs(), file.text.offset(position))?;
    let contents = HoverContents::Markup(render(&hover.blocks, client.hover_format.clone()));
    Some(Hover { contents, range: Some(file.text.range(hover.span)) })
}
