//! A line on a terminal that shows long work to be alive, and leaves no trace.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The `^C` that a terminal echoes. It must fit on the line, or the line could no longer be cleared.
const ECHO: usize = 2;

/// The columns that the line fills.
static SHOWN: AtomicUsize = AtomicUsize::new(0);

/// Shows a text of narrow characters in place of the one before.
pub(crate) fn show(text: &str) {
    let mut stderr = io::stderr().lock();
    if stderr.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb") {
        let columns = terminal_size::terminal_size_of(&stderr).map_or(80, |(width, _)| usize::from(width.0));
        let room = columns.saturating_sub(ECHO + 1);
        let width = text.chars().count().max(SHOWN.load(Ordering::Relaxed)).min(room);
        SHOWN.store(width, Ordering::Relaxed);
        _ = stderr.write_all(format!("\r{text:width$.room$}").as_bytes());
    }
}

pub(crate) fn clear() {
    if let shown @ 1.. = SHOWN.swap(0, Ordering::Relaxed) {
        _ = io::stderr().write_all(format!("\r{}\r", " ".repeat(shown + ECHO)).as_bytes());
    }
}
