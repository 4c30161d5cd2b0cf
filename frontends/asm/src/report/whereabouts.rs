//! The lines that a diagnostic is about, where those are in a macro's body or in another file.

use super::excerpt::Excerpt;
use crate::{Source, Span, quoted};

/// Of deeply nested uses, the outermost and the innermost bodies are shown.
const MOST_BODIES: usize = 3;

/// They are kept as excerpts, so that showing them takes only the file that was opened.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Whereabouts {
    /// The line, if it is in an included file.
    pub(super) included: Option<Excerpt>,
    /// From the outermost use inwards: the macro's name, and the line of its body.
    pub(super) bodies: Vec<(String, Excerpt)>,
}

impl Whereabouts {
    pub(super) fn of(source: &Source, span: Span) -> Self {
        let excerpt = |(file, span)| Excerpt::new(file, span);
        let mut bodies: Vec<(Span, Span)> = source.bodies_of(span).collect();
        if bodies.len() > MOST_BODIES {
            bodies.drain(1..=bodies.len() - MOST_BODIES);
        }
        let body = |(place, statement): (Span, Span)| {
            let name = source.slice(statement).split_whitespace().next().unwrap_or_default();
            (quoted(name), excerpt(source.in_its_file(place)))
        };
        Whereabouts {
            included: source.in_included_file(span).map(excerpt),
            bodies: bodies.into_iter().rev().map(body).collect(),
        }
    }
}
