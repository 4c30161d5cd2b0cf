//! A file that was recognised, and the assembling of its programs.

use super::programs::{Embedded, Programs};
use super::text::Text;
use crate::expand::Supply;
use crate::report::diagnostic::MOST_REPORTED;
use crate::source::Region;
use crate::{Assembly, Diagnostics, Includes, MAX_FILE_BYTES, NoFiles, Source, disassemble};
use std::sync::Arc;
use toyvm_isa::{Image, Isa};

/// Each program with macros gets its own copy of the file. All of them together may hold so many bytes.
const MOST_COPIED: usize = 256 << 20;

/// A file that was recognised: a source, an image, or a Python file, notebook or Markdown with programs in it.
pub struct Document {
    isa: &'static dyn Isa,
    source: Arc<Source>,
    content: Content,
}

pub(super) enum Content {
    Image,
    Source(Text),
    Embedding(Text, Programs),
}

impl Document {
    pub(super) fn new(isa: &'static dyn Isa, source: Source, content: Content) -> Self {
        Document { isa, source: Arc::new(source), content }
    }

    pub(super) fn of_image(isa: &'static dyn Isa, name: &str, image: &Image) -> Self {
        Document::new(isa, Source::new(name, disassemble(isa.description(), image)), Content::Image)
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
