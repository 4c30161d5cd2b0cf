//! Help with typing, for any editor: what may stand at the cursor, what a word means, and the number of a new line.
//! Offsets and spans here are those of the file, also in a program that Python puts together.

mod completion;
mod cursor;
mod hover;
pub(crate) mod names;
mod numbering;
pub(crate) mod outline;
mod typing;
mod utf16;

pub use completion::{Completion, Offer, OfferKind, complete};
pub use cursor::under_cursor;
pub use hover::{Block, Hover, hover, symbol_summary};
pub use numbering::{is_numbered, number_new_line};
pub use utf16::Utf16;
