//! Input that is written with escapes, for characters that shells quote differently or not at all.

#[derive(Clone)]
pub(crate) struct Unescaped(pub(crate) Vec<u8>);

pub(crate) fn parse(text: &str) -> Result<Unescaped, &'static str> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, length) = match rest {
            [] => return Ok(Unescaped(bytes)),
            [b'\\', b'n', ..] => (Some(b'\n'), 2),
            [b'\\', b'r', ..] => (Some(b'\r'), 2),
            [b'\\', b't', ..] => (Some(b'\t'), 2),
            [b'\\', b'\\', ..] => (Some(b'\\'), 2),
            [b'\\', b'x', high, low, ..] => (digit(high).zip(digit(low)).map(|(high, low)| high << 4 | low), 4),
            [b'\\', ..] => (None, 1),
            [byte, ..] => (Some(*byte), 1),
        };
        bytes.push(byte.ok_or(r"a backslash starts \n, \r, \t, \\, or a byte such as \x22")?);
        rest = &rest[length..];
    }
}
