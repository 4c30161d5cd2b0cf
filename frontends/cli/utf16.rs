//! Text that arrives in UTF-16, as Windows PowerShell saves it, read as UTF-8.

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};
use std::io::{self, Cursor, Read};

/// Whether a text that starts with only these bytes may yet turn out to be UTF-16.
pub(crate) fn is_undecided(start: &[u8]) -> bool {
    matches!(start, [0 | 0xFE | 0xFF])
}

/// The byte order of a text that starts with a byte-order mark, or with a plain character beside a zero.
pub(crate) fn detect(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Passes on each piece as it arrives, so that a program can answer it before the next is sent.
pub(crate) struct Decoded<R> {
    source: R,
    /// There is none after the end.
    decoder: Option<Decoder>,
    ready: Cursor<String>,
}

impl<R> Decoded<R> {
    pub(crate) fn new(source: R, encoding: &'static Encoding) -> Self {
        Decoded { source, decoder: Some(encoding.new_decoder_with_bom_removal()), ready: Cursor::default() }
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            let Some(decoder) = self.decoder.as_mut().filter(|_| count == 0 && !buffer.is_empty()) else {
                return Ok(count);
            };
            let mut piece = [0; 4096];
            let length = self.source.read(&mut piece)?;
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or_default());
            _ = decoder.decode_to_string(&piece[..length], &mut text, length == 0);
            self.ready = Cursor::new(text);
            self.decoder.take_if(|_| length == 0);
        }
    }
}
