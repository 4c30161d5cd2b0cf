//! Bytes to text, whatever an editor saved, and changes back to the same kind of bytes.

use crate::Edit;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt;

const CTRL_Z: char = '\x1A';

/// What a file is, when it is not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotText {
    /// A kind of file that is known by its first bytes.
    Known(&'static str),
    /// Something else.
    Binary,
    /// A kind of file that holds other files.
    Archive(&'static str),
}

impl NotText {
    /// The way out.
    pub fn hint(self) -> &'static str {
        match self {
            NotText::Archive(_) => "unpack it, and name a file that is in it",
            _ => "copy the text into a plain-text editor, and save it from there",
        }
    }

    fn by_signature(bytes: &[u8]) -> Option<Self> {
        let known = |list: &[(&[u8], &'static str)]| {
            list.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, kind)| *kind)
        };
        let has_at = |offset: usize, mark: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark));
        // Office documents are ZIP archives, known by the name of an entry.
        let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
        Some(match () {
            () if has_at(0, ZIP) && (has_at(30, b"mimetype") || holds(b"[Content_Types].xml")) => {
                NotText::Known(OFFICE)
            }
            () if has_at(257, b"ustar\0") || has_at(257, b"ustar  \0") => NotText::Archive("a tar archive"),
            () if has_at(0, b"BZh") && has_at(4, b"1AY&SY") => NotText::Archive("a bzip2 archive"),
            () => known(ARCHIVES).map(NotText::Archive).or(known(SIGNATURES).map(NotText::Known))?,
        })
    }
}

impl fmt::Display for NotText {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if let NotText::Known(kind) | NotText::Archive(kind) = self {
            kind
        } else {
            "a binary file"
        })
    }
}

const ZIP: &[u8] = b"PK\x03\x04";
const OFFICE: &str = "a Word or other Office document";

const ARCHIVES: &[(&[u8], &str)] = &[
    (ZIP, "a ZIP archive"),
    (b"PK\x05\x06", "a ZIP archive"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive"),
    (b"Rar!\x1A\x07", "a RAR archive"),
    (b"\xFD7zXZ\0", "an xz archive"),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive"),
];

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF (rich text) document"),
    (b"\xD0\xCF\x11\xE0", OFFICE),
    (b"\x89PNG", "a PNG picture"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"GIF87a", "a GIF picture"),
    (b"GIF89a", "a GIF picture"),
    (b"\x7FELF", "a Linux executable"),
    (b"\xFF\xFE\0\0", "a UTF-32 file"),
    (b"\0\0\xFE\xFF", "a UTF-32 file"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

/// How a text was saved.
#[derive(Debug)]
pub struct Text {
    encoding: Encoding,
    mark_length: usize,
    /// The offsets of the characters that were no UTF-8, and were read as one byte of Windows-1252 each. Reading them
    /// one by one lets a UTF-8 file have any bytes in its comments.
    legacy: Vec<u32>,
    has_wide_utf8: bool,
}

impl Text {
    /// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark or a final Ctrl-Z.
    pub fn decode(bytes: &[u8]) -> Result<(Text, String), NotText> {
        if let Some(kind) = NotText::by_signature(bytes) {
            return Err(kind);
        }
        let (encoding, mark_length) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
            [0xFF, 0xFE, ..] => (Encoding::Utf16 { big_endian: false }, 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16 { big_endian: true }, 2),
            _ => (guess(bytes), 0),
        };
        let (mut text, body) =
            (Text { encoding, mark_length, legacy: Vec::new(), has_wide_utf8: false }, &bytes[mark_length..]);
        let mut decoded = match encoding {
            Encoding::Utf8 => text.decode_bytes(body),
            Encoding::Utf16 { big_endian } => {
                let units = if body.len() % 2 == 1 { body.strip_suffix(b"\x1A").unwrap_or(body) } else { body };
                (if big_endian { UTF_16BE } else { UTF_16LE }).decode_without_bom_handling(units).0.into_owned()
            }
        };
        let content = decoded.trim_end_matches([CTRL_Z, '\r', '\n']).len();
        decoded.truncate(decoded[content..].find(CTRL_Z).map_or(decoded.len(), |at| content + at));
        if is_binary(&decoded, mark_length > 0) { Err(NotText::Binary) } else { Ok((text, decoded)) }
    }

    fn decode_bytes(&mut self, bytes: &[u8]) -> String {
        let mut decoded = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            decoded += chunk.valid();
            self.has_wide_utf8 |= !chunk.valid().is_ascii();
            for c in WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.chars() {
                self.legacy.push(decoded.len() as u32);
                decoded.push(c);
            }
        }
        decoded
    }

    /// The file's bytes after edits, in order, to the text that was decoded from `original`. Every byte outside the
    /// edits stays as it was. A byte-order mark is added only if the result would be misread without one.
    pub fn apply(&self, original: &[u8], decoded: &str, edits: &[Edit]) -> Vec<u8> {
        let (mut result, mut copied) = (Vec::with_capacity(original.len()), 0);
        let (mut text_at, mut byte_at, mut legacy) = (0, self.mark_length, self.legacy.iter().peekable());
        let mut byte_offset = |offset: usize| {
            for (at, c) in decoded[text_at..offset].char_indices() {
                byte_at += match self.encoding {
                    Encoding::Utf16 { .. } => 2 * c.len_utf16(),
                    Encoding::Utf8 if legacy.next_if_eq(&&((text_at + at) as u32)).is_some() => 1,
                    Encoding::Utf8 => c.len_utf8(),
                };
            }
            text_at = offset;
            byte_at.min(original.len())
        };
        for edit in edits {
            result.extend_from_slice(&original[copied..byte_offset(edit.span.start())]);
            result.extend(self.encode(&edit.text));
            copied = byte_offset(edit.span.end());
        }
        result.extend_from_slice(&original[copied..]);
        if self.mark_length == 0 && !Text::decode(&result).is_ok_and(|(text, _)| text.encoding == self.encoding) {
            let mark = if self.encoding == Encoding::Utf8 { "\u{FEFF}".into() } else { self.encode("\u{FEFF}") };
            result.splice(..0, mark);
        }
        result
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf8 if self.legacy.is_empty() || self.has_wide_utf8 => text.into(),
            Encoding::Utf8 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

/// UTF-16 without a mark shows as runs of ASCII with a zero byte beside each.
fn guess(bytes: &[u8]) -> Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let runs = |zero_at: usize| {
        let is_ascii =
            |unit: &[u8]| unit[zero_at] == 0 && matches!(unit[1 - zero_at], b'\t' | b'\n' | b'\r' | b' '..=b'~');
        let units: Vec<bool> = start.chunks_exact(2).map(is_ascii).collect();
        let share = units.iter().filter(|&&is_ascii| is_ascii).count() * 8 / units.len().max(1);
        units.windows(3).filter(|run| *run == [true; 3]).count() * usize::from(share > 0)
    };
    match (runs(1), runs(0)) {
        (0, 0) => Encoding::Utf8,
        (little, big) => Encoding::Utf16 { big_endian: big > little },
    }
}

/// One stray control character is a slip in a source, to be shown in its place; a zero byte is not, nor are many
/// unless a byte-order mark vouches for the text.
fn is_binary(text: &str, has_mark: bool) -> bool {
    let (mut controls, mut others, mut in_comment) = (0usize, 0usize, false);
    for byte in text.bytes() {
        match byte {
            b'\n' | b'\r' => in_comment = false,
            _ if in_comment => {}
            b'#' => in_comment = true,
            0 => return true,
            1..=8 | 14..=31 => controls += 1,
            _ => others += 1,
        }
    }
    !has_mark && controls > 2 && controls * 32 > others
}
