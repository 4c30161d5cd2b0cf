//! Reading image files.

use super::document::Document;
use super::refusal::{Refusal, unusable};
use crate::parse::lexer::is_blank;
use crate::report::diagnostic::nothing_in_it;
use crate::{Diagnostic, Diagnostics, Severity, Source, Span};
use toyvm_isa::{Description, Image, ImageError, ImageFormat, Isa, text_lines};

/// The lines of a text without their comments and outer blanks, apart from empty ones.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = Span> {
    text_lines(text).filter_map(|line| {
        let content = text[line.clone()].split('#').next()?.trim_end_matches(is_blank);
        let (end, content) = (line.start + content.len(), content.trim_start_matches(is_blank));
        (!content.is_empty()).then(|| Span::new(end - content.len(), end))
    })
}

fn read_line(description: &Description, line: &str, image: &mut Image) -> Result<(), ImageError> {
    match description.image_format {
        ImageFormat::Text { read_line, .. } => read_line(&line.replace(is_blank, " "), image),
        _ => Err(ImageError::new("this machine's images are not text")),
    }
}

pub(super) fn looks_like_one(isa: &dyn Isa, text: &str) -> bool {
    content_lines(text)
        .next()
        .is_some_and(|first| read_line(isa.description(), first.of(text), &mut Image::default()).is_ok())
}

/// Whether every line is one of the machine's own image format.
pub(super) fn is_one(isa: &dyn Isa, text: &str) -> bool {
    content_lines(text).all(|line| read_line(isa.description(), line.of(text), &mut Image::default()).is_ok())
}

pub(super) fn too_long(description: &Description, span: Span) -> Diagnostic {
    let message = format!("the image is too long: {} holds at most {}", description.title, description.program_limit());
    Diagnostic::error("program-too-long", span, message, "is this an image for another machine?")
}

pub(super) fn raw(isa: &'static dyn Isa, name: &str, bytes: &[u8]) -> Result<Document, Refusal> {
    let description = isa.description();
    let problem = match bytes.len() {
        0 => nothing_in_it(Span::default()),
        length if length > description.max_program * description.address_bytes => {
            too_long(description, Span::default())
        }
        length if !length.is_multiple_of(description.address_bytes) => {
            damaged(Span::default(), "it ends in the middle of a word")
        }
        _ => return Ok(Document::of_image(isa, name, &Image::new(bytes.to_vec()))),
    };
    Err(unusable(Some(isa), Source::new(name, ""), problem.into()))
}

pub(super) fn damaged(span: Span, cause: &str) -> Diagnostic {
    Diagnostic::error(
        "damaged-image",
        span,
        format!("the image is damaged: {cause}"),
        "make it anew from its source with `toyvm asm`",
    )
}

pub(super) fn from_text(isa: &'static dyn Isa, source: Source) -> Result<Document, Refusal> {
    let (description, mut image, mut diagnostics) = (isa.description(), Image::default(), Diagnostics::default());
    for line in content_lines(source.text()) {
        if let Err(error) = read_line(description, source.slice(line), &mut image) {
            diagnostics.add(Severity::Error, || damaged(line, &error.message));
        } else if image.length(description) as usize > description.max_program {
            diagnostics.push(too_long(description, line));
            break;
        }
    }
    if image.code.is_empty() && diagnostics.errors() == 0 {
        diagnostics.push(nothing_in_it(Span::default()));
    }
    if diagnostics.errors() > 0 {
        return Err(unusable(Some(isa), source, diagnostics));
    }
    Ok(Document::of_image(isa, source.name(), &image))
}
