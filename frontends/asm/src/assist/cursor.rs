//! What a cursor stands on.

use crate::{Assembly, Span};

/// The word that a cursor is on, or else the one that it is just behind.
pub fn under_cursor<T>(words: &[T], offset: usize, span: impl Fn(&T) -> Span) -> Option<&T> {
    let on = words.iter().find(|word| span(word).range().contains(&offset));
    on.or_else(|| words.iter().find(|word| span(word).touches(offset)))
}

/// The program that a cursor is in, and the cursor's offset among that program's spans.
pub(super) fn program_at<'a>(
    programs: impl IntoIterator<Item = &'a Assembly>,
    offset: usize,
) -> Option<(&'a Assembly, usize)> {
    programs.into_iter().find_map(|program| Some((program, program.source().offset_in(program.span(), offset)?)))
}
