//! Files as people save them: the one place that decides what a file is, and for which machine.

mod embedded;
mod image;
mod likeness;
mod markdown;
mod notebook;
mod programs;
mod python;
mod saved_listing;
mod text;
mod traced;
mod verilog;

pub use text::{NotText, Text};

use crate::assembly::nothing_in_it;
use crate::expand::Supply;
use crate::report::diagnostic::MOST_REPORTED;
use crate::source::Region;
use crate::{Assembly, Diagnostic, Diagnostics, Includes, NoFiles, Source, Span, disassemble, nearest};
use embedded::Search;
use programs::{Embedded, Programs};
use std::sync::Arc;
use toyvm_isa::{Image, ImageFormat, Isa};

/// The most bytes that a file may hold.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// Each program with macros gets its own copy of the file. All of them together may hold so many bytes.
const MOST_COPIED: usize = 256 << 20;

/// What the user said about a file.
#[derive(Clone, Copy, Default)]
pub struct Choice<'a> {
    /// The machine. Without it the extension decides, then the content.
    pub isa: Option<&'static dyn Isa>,
    /// Which string of a Python file, cell of a notebook or block of Markdown.
    pub program: Option<&'a str>,
}

/// Why a file gives no program to assemble.
#[derive(Debug)]
pub enum Refusal {
    /// The user has to say which machine or which program; this asks for it.
    Unclear(String),
    /// The file is no source and no sound image.
    Unusable {
        /// The machine's name, if that is known.
        isa: Option<&'static str>,
        /// The file's text, if it has any.
        source: Arc<Source>,
        /// What is wrong.
        diagnostics: Diagnostics,
    },
}

/// A file that was recognised: a source, an image, or a Python file, notebook or Markdown with programs in it.
pub struct Document {
    isa: &'static dyn Isa,
    source: Arc<Source>,
    content: Content,
}

enum Content {
    Image,
    Source(Text),
    Embedding(Text, Programs),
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
        return Ok(Document { isa, source: Arc::new(source), content: Content::Embedding(text, programs) });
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
            Some(isa) => Ok(Document { isa, source: Arc::new(source), content: Content::Source(text) }),
            None if image::content_lines(source.text()).next().is_none() => {
                Err(unusable(None, source, nothing_in_it(Span::default()).into()))
            }
            None => Err(Refusal::Unclear(which_machine(machines, name, &extension))),
        },
    }
}

fn unusable(isa: Option<&dyn Isa>, source: Source, diagnostics: Diagnostics) -> Refusal {
    Refusal::Unusable { isa: isa.map(|isa| isa.description().name), source: Arc::new(source), diagnostics }
}

fn which_machine(machines: &[&'static dyn Isa], name: &str, extension: &str) -> String {
    let names: Vec<&str> = machines.iter().map(|isa| isa.description().name).collect();
    let extensions = machines.iter().flat_map(|isa| isa.description().source_extensions.iter().copied());
    let rename = nearest(extension, extensions)
        .map_or_else(String::new, |known| format!(", or end the file's name in .{known}"));
    format!("cannot tell which machine {name} is for; say so with --isa {}{rename}", names.join("|"))
}

impl Document {
    fn of_image(isa: &'static dyn Isa, name: &str, image: &Image) -> Self {
        Document {
            isa,
            source: Arc::new(Source::new(name, disassemble(isa.description(), image))),
            content: Content::Image,
        }
    }

    /// The document with only its programs for one machine, if it has any. Markdown and notebooks can mix machines.
    pub fn for_machine(mut self, isa: &'static dyn Isa) -> Option<Self> {
        let is_it = |other: &dyn Isa| other.description().name == isa.description().name;
        let Content::Embedding(_, programs) = &mut self.content else { return is_it(self.isa).then_some(self) };
        programs.all.retain(|program| is_it(program.isa));
        if let [only] = &programs.all[..]
            && !is_it(self.isa)
        {
            programs.chosen = Ok(only.clone());
        }
        (!programs.all.is_empty()).then_some(Document { isa, ..self })
    }

    /// The machine; where programs for several are mixed, that of the chosen or the first one.
    pub fn isa(&self) -> &'static dyn Isa {
        self.isa
    }

    /// The file's text, an image's disassembly, or a notebook's code cells.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// How the text was saved, unless the file is an image.
    pub fn text(&self) -> Option<&Text> {
        match &self.content {
            Content::Image => None,
            Content::Source(text) | Content::Embedding(text, _) => Some(text),
        }
    }

    /// Assembles the program to run. It fails, with a question, for a file that does not say which that is.
    pub fn assemble(&self) -> Result<Assembly, String> {
        self.assemble_with(&NoFiles)
    }

    /// The same, for a program that may include other files.
    pub fn assemble_with(&self, includes: &dyn Includes) -> Result<Assembly, String> {
        let program = match &self.content {
            Content::Embedding(_, programs) => programs.chosen.clone(),
            _ => Ok(self.whole()),
        };
        let program = program.map_err(|question| format!("{}: {question}", self.source.name()))?;
        Ok(self.assemble_one(program, Supply { includes, room: MAX_FILE_BYTES }, Diagnostics::default()))
    }

    /// Assembles every program in the file, or the one that was asked for by name. Once the file has had its
    /// hundred errors, each further program reports only its first.
    pub fn assemble_all(&self) -> impl Iterator<Item = Assembly> {
        self.assemble_all_with(&NoFiles)
    }

    /// The same, for programs that may include other files. Together they may grow by as much as one alone.
    pub fn assemble_all_with(&self, includes: &dyn Includes) -> impl Iterator<Item = Assembly> {
        let programs = match &self.content {
            Content::Embedding(_, programs) => programs.all.clone(),
            _ => vec![self.whole()],
        };
        let (mut errors, mut room, mut copied) = (0, MAX_FILE_BYTES, 0);
        programs.into_iter().map(move |program| {
            let diagnostics = if errors < MOST_REPORTED { Diagnostics::default() } else { Diagnostics::brief() };
            let assembly = self.assemble_one(program, Supply { includes, room }, diagnostics);
            copied += if assembly.expansion.is_some() { self.source.size() } else { 0 };
            let left = room.saturating_sub(assembly.source().size() - self.source.size());
            room = if copied > MOST_COPIED { 0 } else { left };
            errors += assembly.diagnostics.errors();
            assembly
        })
    }

    fn whole(&self) -> Embedded {
        Embedded { isa: self.isa, region: Region::whole(self.source.text()) }
    }

    fn assemble_one(&self, program: Embedded, supply: Supply, diagnostics: Diagnostics) -> Assembly {
        let mut assembly = Assembly::new(program.isa, Arc::clone(&self.source), program.region, supply, diagnostics);
        if matches!(self.content, Content::Image) {
            assembly.draft.is_disassembly = true;
            // Warnings would point at lines that the user never wrote.
            if assembly.diagnostics.errors() == 0 {
                assembly.diagnostics = Diagnostics::default();
            }
        }
        assembly
    }
}
