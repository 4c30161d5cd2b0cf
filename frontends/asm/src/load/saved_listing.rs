//! What an assembler printed about a program, saved and brought in place of the program.

use super::image::content_lines;
use crate::Diagnostic;

/// A terminal's prompt, a banner and a heading may come first.
const LINES_READ: usize = 12;

/// Whether a line is address 0, a word of code in groups of bits or in bytes, and then more.
fn is_first_row(line: &str) -> bool {
    let words: Vec<&str> = line.split([' ', '\t', '\u{A0}', ':']).filter(|word| !word.is_empty()).take(6).collect();
    let ["0", code @ .., _] = &words[..] else { return false };
    let are =
        |length, radix| code.iter().all(|group| group.len() == length && group.chars().all(|c| c.is_digit(radix)));
    code.len() == 4 && (are(4, 2) || are(2, 16) && !line.contains(','))
}

fn is_heading(line: &str) -> bool {
    let words = || line.split_whitespace().filter(|word| word.starts_with(char::is_alphabetic));
    words().eq(["address", "code", "line", "source"])
        || words().eq(["ASSEMBLY", "SUCCESSFUL"])
        || words().eq(["ASSEMBLY", "TERMINATED", "UNSUCCESSFULLY"])
}

/// The one error for a text that is a listing. A Python file or a handout may quote one beside its programs.
pub(super) fn recognise(text: &str) -> Option<Diagnostic> {
    let line =
        content_lines(text).take(LINES_READ).find(|line| is_heading(line.of(text)) || is_first_row(line.of(text)))?;
    let is_quoted = ["\"\"\"", "'''", "```", "~~~"].iter().any(|quotes| text.contains(quotes));
    let hint =
        "use the file that it was made from; if that is lost, keep only the right-hand column, which is the source";
    (!is_quoted)
        .then(|| Diagnostic::error("saved-listing", line, "this is an assembler's listing, not a program", hint))
}
