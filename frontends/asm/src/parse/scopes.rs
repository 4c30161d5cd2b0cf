//! Names that mean one thing here and another there: local labels, and the labels in a macro's body.

use super::syntax::{Line, Tree};
use crate::Span;
use indexmap::IndexSet;
use std::collections::HashMap;
use std::sync::Arc;

/// A longer label is not repeated in the keys of its local ones.
const LONGEST_OWNER: usize = 64;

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

    /// Gives a line's local names to `owner`, the last plain label. With `may_own`, the line's plain labels follow it.
    pub(crate) fn scope_line(&mut self, code: &str, tree: &Tree, line: &Line, owner: &mut String, may_own: bool) {
        for label in tree.labels_of(line) {
            match label.name.of(code) {
                name if is_local(name) || !may_own => self.scope_name(code, label.name, owner),
                name if name.len() > LONGEST_OWNER => *owner = label.name.start().to_string(),
                name => name.clone_into(owner),
            }
        }
        for name in tree.arguments_of(line).iter().flat_map(|argument| tree.names_in(argument)) {
            self.scope_name(code, name, owner);
        }
    }

    fn scope_name(&mut self, code: &str, name: Span, owner: &str) {
        if is_local(name.of(code)) && self.key_at(name.start()).is_none() {
            self.mark(name.start(), [owner, name.of(code)].concat());
        }
    }
}

impl Tree {
    /// Scopes the local names of a program that has no macros and no includes.
    pub(crate) fn scoped(mut self, code: &str) -> Self {
        if self.has_local_names {
            let (mut scopes, mut owner) = (Scopes::default(), String::new());
            self.lines.iter().for_each(|line| scopes.scope_line(code, &self, line, &mut owner, true));
            self.scopes = Arc::new(scopes);
        }
        self
    }
}
