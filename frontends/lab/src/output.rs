//! A program's input or output: as numbers, and on one short line.

use toyvm_isa::parse_number;

pub(crate) fn numbers(text: &str) -> Option<Vec<i64>> {
    text.split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty())
        .map(|word| parse_number(word.as_bytes()))
        .collect()
}

/// Text on one short line: numbers with blanks between them, anything else in quotes.
pub(crate) fn shown(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 120;
    let text = String::from_utf8_lossy(text.as_ref());
    let start: String = text.chars().take(LONGEST).collect();
    let more = if start.len() < text.len() { "..." } else { "" };
    match start.split_whitespace().collect::<Vec<_>>().join(" ") {
        _ if text.is_empty() => "nothing".to_owned(),
        words if !words.is_empty() && words.chars().all(|c| c.is_ascii_digit() || "- ,".contains(c)) => words + more,
        _ => format!("{start:?}{more}"),
    }
}
