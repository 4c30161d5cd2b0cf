//! An assignment file's text, whatever an editor made of it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use toyvm_asm::{NotText, Text};

const EAST_ASIAN: [&str; 5] = ["Shift_JIS", "EUC-JP", "GBK", "Big5", "EUC-KR"];
const CYRILLIC: [&str; 4] = ["windows-1251", "KOI8-U", "IBM866", "ISO-8859-5"];

/// The text, and a warning if its encoding had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<String>), NotText> {
    let (_, western) = Text::decode(bytes)?;
    let (wide, stray) = bytes.utf8_chunks().fold((0, 0), |(wide, stray), chunk| {
        (wide + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), stray + chunk.invalid().len())
    });
    // Western languages have their accents one at a time. A backslash may be the second half of a character.
    let longest_run = bytes.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    let is_doubtful = longest_run > 1 || bytes.windows(2).any(|pair| !pair[0].is_ascii() && pair[1] == b'\\');
    if stray == 0 || stray < wide || !is_doubtful || bytes.contains(&0) || bytes.starts_with("\u{FEFF}".as_bytes()) {
        return Ok((plain_toml(&western), None));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let (text, what) = match guess.name() {
        name if EAST_ASIAN.contains(&name) => (guess.decode(bytes).0, format!("an East Asian code page ({name})")),
        name if CYRILLIC.contains(&name) => (guess.decode(bytes).0, format!("a Cyrillic code page ({name})")),
        _ if longest_run > 3 => (western.into(), "a Western code page (windows-1252)".to_owned()),
        _ => return Ok((plain_toml(&western), None)),
    };
    let warning = format!("the file is not in UTF-8, and was read as {what}, which is a guess; save it as UTF-8");
    Ok((plain_toml(text.trim_end_matches('\x1A')), Some(warning)))
}

/// The text with what editors leave in it made plain: CR line ends, and outside strings odd blanks, typographic minus
/// signs and whatever comments hold.
fn plain_toml(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text.as_str());
    while let Some(c) = rest.chars().next() {
        let length = match c {
            '"' | '\'' => string_length(rest.as_bytes()),
            '#' => rest.find('\n').unwrap_or(rest.len()),
            _ => c.len_utf8(),
        };
        match c {
            '#' => plain.extend(rest[..length].chars().map(|c| if c.is_control() { ' ' } else { c })),
            '\u{A0}' | '\u{200B}' | '\u{202F}' | '\u{FEFF}' => plain.push(' '),
            '\u{2212}' | '\u{2013}' => plain.push('-'),
            _ => plain += &rest[..length],
        }
        rest = &rest[length..];
    }
    plain
}

/// The length of the string that a text begins with, quotes and all.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let mark = &text[..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
    let mut at = mark.len();
    while at < text.len() {
        match text[at] {
            b'\\' if quote == b'"' => at += 2,
            b'\n' if mark.len() == 1 => return at,
            _ if !text[at..].starts_with(mark) => at += 1,
            // Up to two quotes just before three closing ones belong to the string.
            _ => return at + text[at..].iter().take(2 * mark.len() - 1).take_while(|&&byte| byte == quote).count(),
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::plain_toml;

    #[test]
    fn every_kind_of_string_stays_as_written_and_what_follows_is_made_plain() {
        let strings = [
            "'''it's 5 – 3'''",
            "\"\"\"a \" – \"\" −\u{A0}\"\"\"",
            "\"\"\"ends in – \"\"\"\"\"",
            "''''–' \n # – '''",
            "\"a \\\" – \\\\\"",
            "'a \\'",
            "\"\"",
            "\"\\é – \"",
        ];
        for string in strings {
            assert_eq!(plain_toml(&format!("a = {string}\nb =\u{A0}–3")), format!("a = {string}\nb = -3"));
        }
    }
}
