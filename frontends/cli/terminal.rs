//! Writing to standard output and standard error. Text may hold ANSI colours, which reach only a terminal.

use crate::interrupt::writing;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use std::io::{self, Write};
use toyvm_asm::printable;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn choose_color(choice: ColorChoice) {
    match choice {
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        ColorChoice::Auto => {}
    }
}

pub(crate) fn styled(style: Style, text: impl std::fmt::Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Writes a result.
pub(crate) fn write(text: &str) -> io::Result<()> {
    let mut stdout = anstream::stdout().lock();
    writing(|| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
}

/// Writes a result that must arrive byte for byte.
pub(crate) fn write_bytes(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    writing(|| stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

pub(crate) fn write_json(value: &impl serde::Serialize) -> io::Result<()> {
    let mut text = serde_json::to_vec(value)?;
    text.push(b'\n');
    write_bytes(&text)
}

/// Writes to standard error, and says whether anyone is reading there.
pub(crate) fn try_note(text: &str) -> io::Result<()> {
    writing(|| anstream::stderr().lock().write_all(text.as_bytes()))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(text: &str) {
    _ = try_note(text);
}

pub(crate) fn error(message: &str) {
    note(&format!("{}: {}\n", styled(BAD, "error"), printable(message)));
}

pub(crate) fn warning(message: &str) {
    note(&format!("{}: {}\n", styled(NOTABLE, "warning"), printable(message)));
}

/// The columns that running text may fill.
pub(crate) fn text_width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(80, |(width, _)| usize::from(width.0)).clamp(40, 100)
}
