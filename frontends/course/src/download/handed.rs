//! A student's files before they are read.

use crate::file_name::last_part;

/// How a student handed something in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    File,
    /// Typed into the platform's editor, and downloaded as a web page.
    TextEntry,
    /// The address of a web page.
    Link,
}

/// A student's file that is yet to be read.
pub(super) struct Handed {
    /// Its path in the store.
    pub(super) entry: String,
    /// What the student called it.
    pub(super) name: String,
    pub(super) form: Form,
}

impl Handed {
    pub(super) fn file(entry: &str) -> Handed {
        Handed { entry: entry.to_owned(), name: last_part(entry).to_owned(), form: Form::File }
    }
}
