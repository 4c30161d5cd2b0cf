//! With macros, a changed line can change others, so a fix is tried on the whole program before it is offered.

use crate::expand::Supply;
use crate::source::Region;
use crate::{Assembly, Diagnostic, Diagnostics, Severity, Source};
use std::sync::Arc;

/// Trials assemble about so many bytes in all. The fixes that are left then are not offered.
const MOST_BYTES: usize = 1 << 20;

impl Assembly {
    pub(super) fn drop_failing_fixes(&mut self, supply: Supply) {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        let errors = diagnostics.list_mut().iter_mut().filter(|it| it.severity == Severity::Error && it.fix.is_some());
        let affordable = MOST_BYTES / (self.text().len() + self.source().inserted_size());
        for (index, error) in errors.enumerate() {
            if index >= affordable || self.is_mended(error, supply) != Some(true) {
                error.fix = None;
            }
        }
        self.diagnostics = diagnostics;
    }

    fn is_mended(&self, error: &Diagnostic, supply: Supply) -> Option<bool> {
        let (text, origin, fix) = (self.text(), self.span().start(), error.fix.as_ref()?);
        let (start, end) = (fix.span.start().checked_sub(origin)?, fix.span.end() - origin);
        let line = Source::new("", text).line_of(error.span.start() - origin);
        let changed = [text.get(..start)?, &fix.text, text.get(end..)?].concat();
        let (region, source) = (Region::whole(&changed), Arc::new(Source::new(self.source().name(), changed)));
        let supply = Supply { room: supply.room.min(MOST_BYTES), ..supply };
        let mended = Assembly::untried(self.isa(), source, region, supply, Diagnostics::default());
        let mut errors = mended.diagnostics.list().iter().filter(|it| it.severity == Severity::Error);
        Some(!errors.any(|it| !it.is_mended_by_formatting() && mended.source().line_of(it.span.start()) == line))
    }
}
