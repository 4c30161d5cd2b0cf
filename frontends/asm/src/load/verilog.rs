//! Images as Verilog's `$readmemb` reads them: words in binary, between blanks, comments and `@` addresses.

use super::document::Document;
use super::image::{self, damaged, too_long};
use super::refusal::{Refusal, unusable};
use crate::parse::lexer::is_blank;
use crate::{Diagnostics, Severity, Source, Span};
use toyvm_isa::{Image, Isa};

/// The words and addresses of a text. A comment that is never closed is the last of them.
fn tokens(text: &str) -> impl Iterator<Item = Span> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(is_blank);
            let start = text.len() - rest.len();
            if rest.starts_with("//") || rest.starts_with('#') {
                rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let end = comment.split_once("*/");
                rest = end.map_or("", |(_, after)| after);
                if end.is_none() {
                    return Some(Span::new(start, start + 2));
                }
            } else {
                let end = rest.char_indices().skip(1).find(|&(_, c)| is_blank(c) || matches!(c, '/' | '#'));
                let length = end.map_or(rest.len(), |(at, _)| at);
                rest = &rest[length..];
                return (length > 0).then(|| Span::new(start, start + length));
            }
        }
    })
}

/// A shorter word is more likely a slip than meant to be filled up with zeros.
fn word(token: &str, bits: usize) -> Option<u32> {
    let mut digits = token.chars().filter(|&c| c != '_');
    (digits.clone().count() == bits).then(|| digits.try_fold(0, |word, digit| Some(word << 1 | digit.to_digit(2)?)))?
}

/// Reads the text if it is such an image for one of the machines.
pub(super) fn recognise(machines: &[&'static dyn Isa], source: &Source) -> Option<Result<Document, Refusal>> {
    let (name, text) = (source.name(), source.text());
    let first = tokens(text).map(|token| token.of(text)).find(|token| !token.starts_with('@'))?;
    let fitting: Vec<_> =
        machines.iter().copied().filter(|isa| word(first, 8 * isa.description().word_bytes).is_some()).collect();
    match fitting[..] {
        [] => None,
        [isa] if image::is_one(isa, text) => None,
        [isa] => Some(read(isa, source)),
        _ => {
            let names: Vec<&str> = fitting.iter().map(|isa| isa.description().name).collect();
            let question =
                format!("{name} is an image for $readmemb; say for which machine with --isa {}", names.join("|"));
            Some(Err(Refusal::Unclear(question)))
        }
    }
}

fn read(isa: &'static dyn Isa, source: &Source) -> Result<Document, Refusal> {
    let (description, mut diagnostics) = (isa.description(), Diagnostics::default());
    let (bits, room) = (8 * description.word_bytes, description.max_program / description.stride() as usize);
    let (mut words, mut next) = (Vec::new(), 0);
    for span in tokens(source.text()) {
        let token = source.slice(span);
        let mut refuse = |cause: &str| diagnostics.add(Severity::Error, || damaged(span, cause));
        if let Some(digits) = token.strip_prefix('@') {
            match usize::from_str_radix(&digits.replace('_', ""), 16) {
                Ok(address) => next = address,
                Err(_) => refuse("an address is `@` and hex digits, such as `@1f`"),
            }
        } else if let Some(word) = word(token, bits) {
            if next >= room {
                diagnostics.push(too_long(description, span));
                break;
            }
            words.resize(words.len().max(next + 1), 0);
            (words[next], next) = (word, next + 1);
        } else if token == "/*" {
            refuse("this comment has no `*/`");
        } else {
            refuse(&format!("a word of {} is {bits} digits, each 0 or 1", description.title));
        }
    }
    if diagnostics.errors() > 0 {
        return Err(unusable(Some(isa), Source::new(source.name(), source.text()), diagnostics));
    }
    let mut image = Image::default();
    words.into_iter().for_each(|word| image.push(word, description.word_bytes));
    Ok(Document::of_image(isa, source.name(), &image))
}
