//! The values of numbers, characters and strings.

use crate::report::problem::Slip;

/// The value of a number or a character as a source spells it, with an optional sign: `-5`, `0x1F`, `0b101`, `'A'`.
pub fn parse_literal(text: &str) -> Option<i64> {
    let negated = text.strip_prefix(|c| c == '-' || crate::parse::lexer::TYPOGRAPHIC_MINUS.contains(&c));
    let text = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let is_quoted = text.len() > 2 && text.starts_with('\'') && text.ends_with('\'');
    let value = if is_quoted { character(text) } else { number(text) }.ok()?;
    if negated.is_some() { Some(value.wrapping_neg()) } else { (value >= 0).then_some(value) }
}

/// 2^63, which only a minus sign makes a value of, comes back as `i64::MIN`.
pub(crate) fn number(text: &str) -> Result<i64, Slip> {
    let (radix, digits) = match text.get(..2) {
        Some("0x" | "0X") => (16, &text[2..]),
        Some("0b" | "0B") => (2, &text[2..]),
        _ => (10, text),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(Slip::BadNumber);
    }
    let magnitude = u64::from_str_radix(digits, radix).ok().filter(|&magnitude| magnitude <= i64::MIN.unsigned_abs());
    magnitude.map(u64::cast_signed).ok_or(Slip::HugeNumber)
}

/// The code of a character in quotes.
pub(crate) fn character(quoted: &str) -> Result<i64, Slip> {
    let bytes = string(quoted)?;
    match (&bytes[..], std::str::from_utf8(&bytes).map(str::parse::<char>)) {
        (&[byte], _) => Ok(byte.into()),
        (_, Ok(Ok(c))) => Ok(u32::from(c).into()),
        _ => Err(Slip::BadCharacter),
    }
}

/// The bytes of a string in quotes, with C's escapes.
pub(crate) fn string(quoted: &str) -> Result<Vec<u8>, Slip> {
    let (mut bytes, mut rest) = (Vec::new(), &quoted[1..quoted.len() - 1]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        rest = unescape(escaped, &mut bytes).ok_or(Slip::BadEscape)?;
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// Appends what the escape at the start of `text` stands for, and gives the text after it.
fn unescape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let digits = |text: &'a str, radix: u32, most: usize| {
        let count = text.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        Some((u32::from_str_radix(&text[..count], radix).ok()?, count, &text[count..]))
    };
    let (value, _, rest) = match text.chars().next()? {
        '0'..='7' => digits(text, 8, 3)?,
        'x' => digits(&text[1..], 16, 2)?,
        letter @ ('u' | 'U') => {
            let length = if letter == 'u' { 4 } else { 8 };
            let (code, _, rest) = digits(&text[1..], 16, length).filter(|&(_, count, _)| count == length)?;
            bytes.extend_from_slice(char::from_u32(code)?.encode_utf8(&mut [0; 4]).as_bytes());
            return Some(rest);
        }
        letter => (b"\x07\x08\t\n\x0B\x0C\r\\'\"?"["abtnvfr\\'\"?".find(letter)?].into(), 1, &text[1..]),
    };
    bytes.push(u8::try_from(value).ok()?);
    Some(rest)
}

/// Whether a text is a decimal number with at most a minus.
pub(crate) fn is_plain_number(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
