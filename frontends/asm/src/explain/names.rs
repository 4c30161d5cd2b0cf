//! Looks for the name that was meant.

use super::Explainer;
use super::trial::Trial;
use crate::parse::scopes::is_local;
use crate::parse::syntax::{Form, Line};
use crate::quoting::quoted;
use crate::report::problem::Problem;
use crate::report::suggest::all_nearest;
use crate::{Diagnostic, Span};
use toyvm_isa::RegisterKind;

/// A question that offers a few words to choose from.
pub(super) fn one_of<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    format!("did you mean {}?", words.into_iter().take(4).map(quoted).collect::<Vec<_>>().join(" or "))
}

impl Explainer<'_> {
    pub(super) fn unknown_name(&self, line: &Line, span: Span) -> Diagnostic {
        let (name, description) = (self.quote(span), self.parsed.description);
        let text = name.trim_matches('`');
        let is_brace = self.parsed.tree.arguments_of(line).iter().any(|argument| argument.form == Form::Brace);
        let label = if is_brace { format!("{{{text}}}") } else { format!("{text}:") };
        let hint = format!("label a line with `{label}`, or define a constant with `.equ {text}, VALUE`");
        let diagnostic = Diagnostic::error("unknown-name", span, format!("{name} is not defined"), hint);
        let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
        let is_numbered = stem(text).len() < text.len();
        // `loop2` is no slip for `loop1`, but another place.
        let is_sibling = |other: &str| is_numbered && !other.eq_ignore_ascii_case(text) && stem(other) == stem(text);
        // A local name can be a slip only for another one of the same plain label.
        let owner = self.parsed.name(span).strip_suffix(self.text(span)).unwrap_or_default();
        let names = self.symbols.named().filter_map(|(key, _)| key.strip_prefix(owner));
        let names = names.filter(|name| is_local(name) == is_local(text));
        let names = names.filter(|name| !name.trim_start_matches('.').contains(['.', '-', '$', '@', '?', ' ']));
        let general = description.registers.iter().find(|register| register.kind == RegisterKind::General);
        match all_nearest(self.text(span), names)[..] {
            [other] if !is_sibling(other) => {
                let reason = if other.eq_ignore_ascii_case(text) { "letter case matters in names" } else { "" };
                self.offer(line, &diagnostic, reason, span, other).unwrap_or_else(|| {
                    match self.trial(line, &self.edited(line, span, other)) {
                        Trial::Failed(Problem::UnknownName(_)) => Diagnostic { hint: one_of([other]), ..diagnostic },
                        _ => diagnostic,
                    }
                })
            }
            _ if is_numbered && general.is_some_and(|register| stem(register.name) == stem(text)) => {
                Diagnostic { hint: self.expected_form(line), ..diagnostic }
            }
            ref others @ [_, _, ..] => Diagnostic {
                hint: format!("{}\nif not, {}", one_of(others.iter().copied()), diagnostic.hint),
                ..diagnostic
            },
            _ => diagnostic,
        }
    }
}
