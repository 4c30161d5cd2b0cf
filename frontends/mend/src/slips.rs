//! Mends for a source that does not assemble: what the first error itself suggests.

use crate::tell::quoted;
use crate::{Judge, Mend};
use toyvm_asm::{Assembly, Diagnostic, Edit, Formatted, Span, Style};

pub(crate) fn mend(assembly: &Assembly, judge: &dyn Judge) -> Option<Mend> {
    let error = assembly.diagnostics().first_error()?;
    let attempts =
        if error.is_mended_by_formatting() { renumbered(assembly) } else { Vec::from_iter(fixed(assembly, error)) };
    let (_, text) = attempts.into_iter().find(|(source, _)| {
        let mended = assembly.with_text(source);
        mended.program().is_some() && judge.keeps_rules(&mended) && judge.verdict(&mended).passes
    })?;
    let place = error.fix.as_ref().map_or(error.span, |fix| fix.span);
    Some(Mend { line: assembly.source().line_of(place.start()), text })
}

/// The source with the error's own fix, and the fix in words.
fn fixed(assembly: &Assembly, error: &Diagnostic) -> Option<(String, String)> {
    let (text, origin, fix) = (assembly.text(), assembly.span().start(), error.fix.as_ref()?);
    let (start, end) = (fix.span.start().checked_sub(origin)?, fix.span.end().checked_sub(origin)?);
    let (before, old, after) = (text.get(..start)?, text.get(start..end)?, text.get(end..)?);
    let head = before.rsplit(['\n', '\r']).next()?;
    let rest = after.split(['\n', '\r', '#']).next()?;
    let (old_line, new_line) = ([head, old, rest].concat(), [head, &fix.text, rest].concat());
    let told = match new_line.trim() {
        "" => format!("drop {}", quoted(&old_line)),
        _ => format!("change {} to {}", quoted(&old_line), quoted(&new_line)),
    };
    Some(([before, &fix.text, after].concat(), told))
}

/// The source with right line numbers: with the jumps as they are, and with the jumps following their lines.
fn renumbered(assembly: &Assembly) -> Vec<(String, String)> {
    // On its own, so that offsets are those of the text also in a Python file.
    let text = assembly.text();
    let alone = assembly.with_text(text);
    let wrong = |number: Span, address: u32| {
        (text[number.range()].parse() != Ok(address)).then(|| Edit { span: number, text: address.to_string() })
    };
    let mut numbers = Formatted::default();
    numbers.edits.extend(alone.line_parts().iter().filter_map(|parts| wrong(parts.number?, parts.address)));
    let told = match &numbers.edits[..] {
        [] => return Vec::new(),
        [only] => format!("number it {} in place of {}", only.text, quoted(&text[only.span.range()])),
        [first, ..] => format!("renumber the lines from here on, beginning with {}", first.text),
    };
    let following = format!("{told}, and let the jumps follow their lines");
    vec![(numbers.apply(text), told), (alone.format(Style::Aligned).apply(text), following)]
}
