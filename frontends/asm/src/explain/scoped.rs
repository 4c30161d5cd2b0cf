//! Hints that involve macros, the library and local labels.

use super::Explainer;
use crate::expand::includes::LIBRARY;
use crate::library::find_in_library;
use crate::parse::scopes::{is_local, is_private};
use crate::parse::syntax::Line;
use crate::quoting::quoted;
use crate::{Diagnostic, Span, nearest};

impl Explainer<'_> {
    /// The diagnostic for a first word that is a slip for a macro, or one of its own body's parameters.
    pub(super) fn near_macro(&self, line: &Line, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let (word, macros) = (self.text(line.mnemonic), &self.expansion?.macros);
        let around = self.source.bodies_of(line.mnemonic).next();
        let around = around.and_then(|(_, statement)| macros.named(self.text(statement).split_whitespace().next()?));
        if around.is_some_and(|it| it.parameters.iter().any(|parameter| self.text(*parameter) == word)) {
            let hint = "a parameter can stand for an operand or a label, but not for a mnemonic".to_owned();
            return Some(Diagnostic { hint, ..diagnostic.clone() });
        }
        let count = self.parsed.tree.arguments_of(line).len();
        let fitting = macros.list.iter().filter(|it| line.slip.is_some() || it.parameters.len() == count);
        let name = nearest(word, fitting.map(|it| self.text(it.name)))?;
        let hint = format!("did you mean the macro {}?", quoted(name));
        Some(Diagnostic { hint, ..diagnostic.clone() }.with_fix(line.mnemonic, name))
    }

    /// Adds that the library has a name, if that is not included.
    pub(super) fn with_library(&self, name: Span, arguments: Option<usize>, mut diagnostic: Diagnostic) -> Diagnostic {
        if diagnostic.fix.is_none()
            && self.source.library_include().is_none()
            && let Some(entry) = find_in_library(self.isa, self.text(name))
            && entry.parameters == arguments
        {
            diagnostic.hint += &format!("\nthe library has `{}`; `.include \"{LIBRARY}\"` brings it in", entry.form);
        }
        diagnostic
    }

    /// The hint for a name that is defined, but not for this place.
    pub(super) fn out_of_scope(&self, span: Span) -> Option<String> {
        let (name, key) = (self.text(span), self.parsed.name(span));
        let bare = |name: &'_ str| name.trim_start_matches('.').to_owned();
        let (other_key, other) = self.symbols.named().find(|(_, it)| self.text(it.span) == name).or_else(|| {
            let is_near = |other: &str| name.len().abs_diff(other.len()) == 1 && bare(other) == bare(name);
            self.symbols.named().find(|(key, it)| !is_private(key) && is_near(self.text(it.span)))
        })?;
        let place = self.source.describe_line(self.source.as_written(other.span).unwrap_or(other.span).start());
        Some(if is_private(other_key) {
            format!("{place} has that label in a macro's body, where it is new in each use and unknown outside")
        } else if self.text(other.span) != name {
            format!("{place} has {}; a local label has its dot wherever it is written", self.quote(other.span))
        } else {
            let here = match key.strip_suffix(name).filter(|owner| self.symbols.get(owner).is_some()) {
                Some(owner) if is_local(name) => format!(", and this line follows {}", quoted(owner)),
                _ => String::new(),
            };
            format!("{place} has it, but a local label is known only from one plain label to the next{here}")
        })
    }
}
