//! Gives each local name to the plain label that it follows.

use super::scopes::{Scopes, is_local};
use super::syntax::{Line, Tree};
use crate::Span;
use std::sync::Arc;

/// A longer label is not repeated in the keys of its local ones.
const LONGEST_OWNER: usize = 64;

impl Scopes {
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
