//! Files as people save them: the one place that decides what a file is, and for which machine.

mod document;
mod embedded;
mod image;
mod likeness;
mod machines;
mod markdown;
mod notebook;
mod programs;
mod python;
mod refusal;
mod saved_listing;
mod search;
mod text;
mod traced;
mod verilog;

pub use document::Document;
pub use machines::machine_named;
pub use refusal::Refusal;
pub use text::{NotText, Text};

use crate::report::diagnostic::nothing_in_it;
use crate::{Diagnostic, MAX_FILE_BYTES, Source, Span, nearest};
use document::Content;
use refusal::unusable;
use search::Search;
use toyvm_isa::{ImageFormat, Isa};

/// What the user said about a file.
#[derive(Clone, Copy, Default)]
pub struct Choice<'a> {
    /// The machine. Without it the extension decides, then the content.
    pub isa: Option<&'static dyn Isa>,
    /// Which string of a Python file, cell of a notebook or block of Markdown.
    pub program: Option<&'a str>,
}

/// Recognises a file by its name and its bytes, among the given machines.
pub fn open(machines: &[&'static dyn Isa], name: &str, bytes: &[u8], choice: Choice) -> Result<Document, Refusal> {
    let extension = std::path::Path::new(name).extension().and_then(|text| text.to_str()).unwrap_or("").to_lowercase();
    let is_in = |extensions: &[&str]| extensions.contains(&extension.as_str());
    let is_python = is_in(&["py", "pyw"]);
    let claims =
        |isa: &&dyn Isa| is_in(isa.description().source_extensions) || is_in(isa.description().image_extensions);
    let named = choice.isa.or_else(|| machines.iter().copied().find(claims));
    let refuse = |code, message: String, hint: &str| {
        unusable(named, Source::new(name, ""), Diagnostic::error(code, Span::default(), message, hint).into())
    };
    let mut foreign = machines.iter().flat_map(|isa| isa.description().foreign_extensions);
    if let Some((_, what)) = foreign.find(|(foreign, _)| *foreign == extension)
        && let is_text = Text::decode(bytes).is_ok()
        && !(is_text && choice.isa.is_some())
    {
        let anyway = if is_text { "\nto read it as it is all the same, name a machine with --isa" } else { "" };
        return Err(refuse(
            "foreign-file",
            format!("this is {what}"),
            &format!("write the program anew; `toyvm isa` lists the instructions{anyway}"),
        ));
    }
    if bytes.len() > MAX_FILE_BYTES {
        return Err(refuse(
            "file-too-large",
            "the file is larger than the limit of 16 MiB".into(),
            "is this the right file?",
        ));
    }
    let is_raw = |isa: &&dyn Isa| matches!(isa.description().image_format, ImageFormat::Raw);
    let raw = named.filter(is_raw);
    if let Some(isa) = raw.filter(|isa| is_in(isa.description().image_extensions)) {
        return image::raw(isa, name, bytes);
    }
    let (text, decoded) = match (Text::decode(bytes), raw.filter(|isa| !claims(isa))) {
        (Ok(decoded), _) => decoded,
        (Err(NotText::Binary), Some(isa)) => return image::raw(isa, name, bytes),
        (Err(kind), _) => {
            let mut hint = kind.hint().to_owned();
            if kind == NotText::Binary && named.is_none() && !is_python {
                for isa in machines.iter().copied().filter(is_raw).map(|isa| isa.description()) {
                    hint += &format!("\nif it is a {} image, add --isa {}", isa.title, isa.name);
                }
            }
            return Err(refuse("not-text", format!("this is {kind}, not a program"), &hint));
        }
    };
    let declared = is_python.then(|| python::coding::decode(bytes)).flatten().filter(|declared| *declared != decoded);
    let is_recoded = declared.is_some();
    let mut source = Source::new(name, declared.unwrap_or(decoded));
    let candidates = named.as_ref().map_or(machines, std::slice::from_ref);
    if let Some(image) = verilog::recognise(candidates, &source) {
        return image;
    }
    if let Some(error) = saved_listing::recognise(source.text()) {
        return Err(unusable(named, source, error.into()));
    }
    // A text image is unmistakable, so it overrules the extension.
    let mut imaged = named.iter().chain(if choice.isa.is_none() { machines } else { &[] }).copied();
    if let Some(isa) = imaged.find(|isa| image::looks_like_one(*isa, source.text())) {
        return image::from_text(isa, source);
    }
    let search = Search { machines, isa: named, program: choice.program };
    if let Some(programs) = search.programs(&mut source, &extension, is_recoded)? {
        let isa = programs.chosen.as_ref().unwrap_or(&programs.all[0]).isa;
        return Ok(Document::new(isa, source, Content::Embedding(text, programs)));
    }
    if is_recoded {
        // A plain source is formatted by its offsets in the text as that was first decoded.
        source = Source::new(name, Text::decode(bytes).map(|(_, decoded)| decoded).unwrap_or_default());
    }
    let by_content = || likeness::likeliest(candidates, source.text());
    let by_dialect = || {
        let (text, whole) = (source.text(), Span::new(0, source.text().len()));
        candidates
            .iter()
            .copied()
            .find(|isa| crate::explain::dialect::recognise(*isa, text, whole.lines(text)).is_some())
    };
    match named {
        Some(isa) if is_in(isa.description().image_extensions) && by_content().is_none() => {
            image::from_text(isa, source)
        }
        _ => match named.or_else(by_content).or_else(by_dialect) {
            Some(isa) => Ok(Document::new(isa, source, Content::Source(text))),
            None if image::content_lines(source.text()).next().is_none() => {
                Err(unusable(None, source, nothing_in_it(Span::default()).into()))
            }
            None => Err(Refusal::Unclear(which_machine(machines, name, &extension))),
        },
    }
}

fn which_machine(machines: &[&'static dyn Isa], name: &str, extension: &str) -> String {
    let names: Vec<&str> = machines.iter().map(|isa| isa.description().name).collect();
    let extensions = machines.iter().flat_map(|isa| isa.description().source_extensions.iter().copied());
    let rename = nearest(extension, extensions)
        .map_or_else(String::new, |known| format!(", or end the file's name in .{known}"));
    format!("cannot tell which machine {name} is for; say so with --isa {}{rename}", names.join("|"))
}
