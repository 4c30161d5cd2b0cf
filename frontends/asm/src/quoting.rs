//! Users' text as messages and listings show it.

/// A message holds so many characters of one quotation.
const LONGEST_QUOTE: usize = 48;

/// Text from a user, made safe for a terminal: characters that would control it or reorder it become `�`.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() && c != '\t' || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if is_unsafe(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// The first `most` characters of a text, [`printable`].
pub fn clipped(text: &str, most: usize) -> String {
    printable(&text[..text.char_indices().nth(most).map_or(text.len(), |(end, _)| end)])
}

/// Text from a user, [`printable`], in backquotes and cut to a length that a message can hold.
pub fn quoted(text: &str) -> String {
    quoted_up_to(text, LONGEST_QUOTE)
}

/// The same, cut after `most` characters.
pub fn quoted_up_to(text: &str, most: usize) -> String {
    format!("`{}{}`", clipped(text, most), if text.chars().nth(most).is_some() { "..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::quoted_up_to;

    #[test]
    fn a_quotation_is_cut_by_characters_and_says_so() {
        assert_eq!(quoted_up_to("é😀\x1B", 3), "`é😀\u{FFFD}`");
        assert_eq!(quoted_up_to("é😀\x1B", 2), "`é😀...`");
    }
}
