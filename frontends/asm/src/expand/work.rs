//! What the parts of the stage share, and their limits.

use crate::parse::vocabulary::Vocabulary;
use crate::{Diagnostics, Source};
use toyvm_isa::Description;

/// The limit for uses within uses, and for includes within includes.
pub(super) const MOST_NESTED: usize = 64;

/// The record of its origin makes each line, argument and label that a macro writes count as so many bytes more.
pub(super) const RECORD_BYTES: usize = 8;

pub(super) struct Work<'a> {
    pub(super) description: &'static Description,
    pub(super) library: &'static str,
    pub(super) vocabulary: Vocabulary,
    pub(super) source: Source,
    pub(super) diagnostics: &'a mut Diagnostics,
    /// The bytes that may still be added to the source.
    pub(super) room: usize,
    pub(super) lacks_names: bool,
}

impl Work<'_> {
    pub(super) fn spend(&mut self, bytes: usize) -> Option<()> {
        let left = self.room.checked_sub(bytes);
        self.room = left.unwrap_or(0);
        left.map(drop)
    }
}
