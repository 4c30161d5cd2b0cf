//! Diagnostics about text that a macro or an include brought in.

use super::diagnostic::Detail;
use super::excerpt::Excerpt;
use super::whereabouts::Whereabouts;
use crate::{Diagnostic, Diagnostics, Source, Span, quoted};

impl Diagnostic {
    /// The lines in other files and in macros' bodies that it is about, in words, for where only its own line is shown.
    pub fn other_lines(&self, source: &Source) -> Vec<String> {
        let Whereabouts { included, bodies } = &*self.whereabouts(source);
        let words = |it: &Excerpt| {
            let file = it.file_other_than(source).map_or_else(String::new, |name| format!(" of {name}"));
            format!("line {}{file}: {}", it.line, quoted(&it.statement()))
        };
        let bodies = bodies.iter().map(|(name, excerpt)| format!("in the macro {name}, on {}", words(excerpt)));
        included.iter().map(|excerpt| format!("on {}", words(excerpt))).chain(bodies).collect()
    }

    /// Its line in words, as [`Source::describe_line`] gives it.
    pub fn describe_line(&self, source: &Source) -> String {
        match &self.whereabouts(source).included {
            Some(excerpt) => format!("line {} of {}", excerpt.line, excerpt.name),
            None => source.describe_line(self.span.start()),
        }
    }

    /// The error for a name that is defined at `first`, and again at `second`.
    pub(crate) fn defined_twice(source: &Source, first: Span, second: Span) -> Self {
        // Nobody can change the library.
        let (other, span) = if source.is_in_library(second) { (second, first) } else { (first, second) };
        let hint = if source.is_in_library(other) {
            "the library defines it too; choose another name".to_owned()
        } else if source.outermost_use(span).is_some() && source.as_written(span) == source.as_written(other) {
            "each use of the macro defines it again; pass the name as an argument, or define it outside".to_owned()
        } else {
            format!("{} defines it too; rename one of the two", source.describe_line(other.start()))
        };
        Diagnostic::error("duplicate-name", span, format!("{} is defined twice", quoted(source.slice(span))), hint)
    }
}

impl Diagnostics {
    /// Moves those about inserted text to the use or the `.include` in the program's own text.
    pub(crate) fn located(mut self, source: &Source) -> Self {
        for diagnostic in self.list_mut().iter_mut().filter(|it| source.is_inserted(it.span)) {
            diagnostic.detail = Some(Box::new(Detail::Whereabouts(Whereabouts::of(source, diagnostic.span))));
            diagnostic.span = source.own_statement(diagnostic.span);
            diagnostic.fix = diagnostic.fix.take().and_then(|mut fix| {
                fix.span = source.in_own_text(fix.span)?;
                Some(fix)
            });
        }
        self.list_mut().sort_by_key(|diagnostic| diagnostic.span.start());
        self
    }
}
