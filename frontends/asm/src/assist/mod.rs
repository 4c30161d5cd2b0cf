//! Help with typing, for any editor: what may stand at the cursor, what a word means, and the number of a new line.
//! Offsets and spans here are those of the file, also in a program that Python puts together.

mod completion;
mod hover;
pub(crate) mod names;
mod numbering;
pub(crate) mod outline;
mod typing;
mod utf16;

pub use completion::{Completion, Offer, OfferKind, complete};
pub use hover::{Block, Hover, hover, symbol_summary};
pub use numbering::{is_numbered, number_new_line};
pub use utf16::Utf16;

use crate::{Assembly, Span};

/// The word that a cursor is on, or else the one that it is just behind.
pub fn under_cursor<T>(words: &[T], offset: usize, span: impl Fn(&T) -> Span) -> Option<&T> {
    let on = words.iter().find(|word| span(word).range().contains(&offset));
    on.or_else(|| words.iter().find(|word| span(word).touches(offset)))
}

/// The program that a cursor is in, and the cursor's offset among that program's spans.
fn program_at<'a>(programs: impl IntoIterator<Item = &'a Assembly>, offset: usize) -> Option<(&'a Assembly, usize)> {
    programs.into_iter().find_map(|program| Some((program, program.source().offset_in(program.span(), offset)?)))
}
