//! Names that mean one thing here and another there: local labels, and the labels in a macro's body.

use indexmap::IndexSet;
use std::collections::HashMap;

/// The key under which such a name is defined, by the place where it is written. A local label's key is `main.done`.
/// That of a body's label holds a blank, so that nobody can type it.
#[derive(Debug, Default)]
pub(crate) struct Scopes {
    keys: IndexSet<Box<str>>,
    by_place: HashMap<u32, u32>,
}

pub(crate) fn is_local(name: &str) -> bool {
    name.starts_with('.')
}

pub(crate) fn is_private(key: &str) -> bool {
    key.starts_with(' ')
}

impl Scopes {
    pub(crate) fn key_at(&self, offset: usize) -> Option<&str> {
        self.by_place.get(&(offset as u32)).map(|&index| &*self.keys[index as usize])
    }

    pub(crate) fn mark(&mut self, offset: usize, key: String) {
        self.by_place.insert(offset as u32, self.keys.insert_full(key.into()).0 as u32);
    }

    pub(crate) fn mark_private(&mut self, offset: usize, macro_use: u32, label: usize) {
        self.mark(offset, format!(" {macro_use} {label}"));
    }

    /// Lets the name at `to` mean what that at `from` does.
    pub(crate) fn copy(&mut self, from: usize, to: usize) {
        if let Some(&key) = self.by_place.get(&(from as u32)) {
            self.by_place.insert(to as u32, key);
        }
    }
}
