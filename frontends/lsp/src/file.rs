//! An open file: which machine it is for, and the programs in it.

use crate::text::Text;
use lsp_types::{Position, TextEdit};
use serde_json::{Value, json};
use toyvm_asm::{Assembly, Choice, Diagnostic, Diagnostics, Refusal, Span, assemble, open};
use toyvm_isa::Isa;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub(crate) struct File {
    pub(crate) uri: String,
    pub(crate) language: String,
    pub(crate) text: Text,
    /// One for a source, any number for a Python file, and none for an image.
    pub(crate) programs: Vec<Assembly>,
    /// Those that Python puts together from pieces or escapes, which cannot be formatted or have names changed.
    built: Vec<Assembly>,
    pub(crate) diagnostics: Diagnostics,
}

impl File {
    pub(crate) fn new(uri: String, language: String, text: Text) -> Self {
        File { uri, language, text, programs: Vec::new(), built: Vec::new(), diagnostics: Diagnostics::default() }
    }

    pub(crate) fn assemble(&mut self, machines: &[&'static dyn Isa]) {
        match self.find_programs(machines) {
            Ok(programs) => self.programs = programs,
            Err(diagnostics) => self.diagnostics = diagnostics,
        }
        self.programs.iter().for_each(|program| self.diagnostics.merge(program.check(false).in_file(program.source())));
        let is_built = |program: &mut Assembly| program.source().place(program.span()) != program.span();
        self.built = self.programs.extract_if(.., is_built).collect();
    }

    pub(crate) fn all_programs(&self) -> impl Iterator<Item = &Assembly> {
        self.programs.iter().chain(&self.built)
    }

    fn find_programs(&self, machines: &[&'static dyn Isa]) -> Result<Vec<Assembly>, Diagnostics> {
        let name = self.uri.split(['?', '#']).next().and_then(|path| path.rsplit('/').next()).unwrap_or_default();
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let named = machine_called(machines, &self.language).or_else(|| machine_called(machines, extension));
        let text = self.text.source.text();
        // Decoding drops one mark, which would shift every offset.
        let spare_mark = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
        let choice = Choice { isa: named, program: None };
        match (open(machines, name, [spare_mark, text].concat().as_bytes(), choice), named) {
            (Ok(document), _) if document.text().is_some() && text.starts_with(document.source().text()) => {
                Ok(document.assemble_all().collect())
            }
            (Err(Refusal::Unusable { diagnostics, .. }), Some(isa)) => match diagnostics.first_error() {
                // The editor shows it as text, so stray control characters spoil only their own lines.
                Some(error) if error.code == "not-text" => Ok(vec![assemble(isa, name, text)]),
                _ => Err(diagnostics),
            },
            (Err(Refusal::Unclear(_)), _) if !matches!(extension, "py" | "pyw" | "md") => {
                Err(unknown_machine(machines).into())
            }
            // An image, or a file that does not claim to be a program, such as plain Python.
            _ => Ok(Vec::new()),
        }
    }

    /// The program that a cursor is in, and the cursor's offset.
    pub(crate) fn program_at(&self, position: Position) -> Option<(&Assembly, usize)> {
        let offset = self.text.offset(position);
        self.programs.iter().find(|program| program.span().touches(offset)).map(|program| (program, offset))
    }

    pub(crate) fn location(&self, span: Span) -> Value {
        json!({"uri": self.uri, "range": self.text.range(span)})
    }

    pub(crate) fn workspace_edit(&self, edits: &[TextEdit]) -> Value {
        json!({"changes": {&self.uri: edits}})
    }
}

/// The machine with this name, title or source extension.
fn machine_called(machines: &[&'static dyn Isa], word: &str) -> Option<&'static dyn Isa> {
    machines.iter().copied().find(|isa| {
        let it = isa.description();
        [it.name, it.title].iter().chain(it.source_extensions).any(|name| name.eq_ignore_ascii_case(word))
    })
}

fn unknown_machine(machines: &[&'static dyn Isa]) -> Diagnostic {
    let extensions = machines.iter().filter_map(|isa| isa.description().source_extensions.first());
    let endings: Vec<String> = extensions.map(|extension| format!(".{extension}")).collect();
    let hint = format!("end its name in one of {}", endings.join(", "));
    Diagnostic::warning("unknown-machine", Span::default(), "cannot tell which machine this file is for", hint)
}
