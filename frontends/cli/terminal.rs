//! Writing to standard output and standard error. Text may hold ANSI colours, which reach only a terminal.

use crate::characters::Characters;
use crate::interrupt::writing;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, PoisonError};
use toyvm_asm::printable;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();

/// What the console of Windows has not been given yet. It takes whole characters, and refuses any other byte.
static FOR_CONSOLE: LazyLock<Mutex<Characters>> = LazyLock::new(Mutex::default);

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
    if cfg!(windows) && io::stdout().is_terminal() {
        return write_to_console(|characters| characters.complete(bytes));
    }
    write_unchanged(bytes)
}

/// Shows that the output ended within a character, if it did.
pub(crate) fn finish() {
    if cfg!(windows) {
        _ = write_to_console(Characters::rest);
    }
}

fn write_to_console(take: impl FnOnce(&mut Characters) -> Vec<u8>) -> io::Result<()> {
    let bytes = take(&mut FOR_CONSOLE.lock().unwrap_or_else(PoisonError::into_inner));
    write_unchanged(String::from_utf8_lossy(&bytes).as_bytes())
}

fn write_unchanged(bytes: &[u8]) -> io::Result<()> {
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
