//! Which machine an open file is for, the programs in it, and what is wrong with them.

use crate::file::{Analysis, File};
use crate::uri::path_of;
use crate::workspace::Workspace;
use toyvm_asm::{Assembly, Choice, Diagnostic, Diagnostics, Refusal, Span, assemble_with, machine_named, open};
use toyvm_isa::Isa;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

impl File {
    pub(crate) fn analyse(&self, machines: &[&'static dyn Isa], workspace: &Workspace) -> Analysis {
        let (mut programs, mut diagnostics) = match self.find_programs(machines, workspace) {
            Ok(programs) => (programs, Diagnostics::default()),
            Err(diagnostics) => (Vec::new(), diagnostics),
        };
        programs.iter().for_each(|program| diagnostics.merge(program.check(false).in_file(program.source())));
        let is_built = |program: &mut Assembly| program.source().place(program.span()) != program.span();
        let built = programs.extract_if(.., is_built).collect();
        Analysis { programs, built, diagnostics, asked: workspace.asked.take() }
    }

    fn find_programs(&self, machines: &[&'static dyn Isa], files: &Workspace) -> Result<Vec<Assembly>, Diagnostics> {
        // A script or an unsaved buffer is Python by the editor's word alone, and the assembler goes by names.
        let path = &(path_of(&self.uri) + if self.language == "python" { ".py" } else { "" });
        let name = path.rsplit('/').next().unwrap_or_default();
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let named = machine_called(machines, &self.language).or_else(|| machine_called(machines, extension));
        let text = self.text.source.text();
        // Decoding drops one mark, which would shift every offset.
        let spare_mark = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
        let choice = Choice { isa: named, program: None };
        match (open(machines, path, [spare_mark, text].concat().as_bytes(), choice), named) {
            (Ok(document), _) if document.text().is_some() && text.starts_with(document.source().text()) => {
                Ok(document.assemble_all_with(files).collect())
            }
            (Err(Refusal::Unusable { diagnostics, .. }), Some(isa)) => match diagnostics.first_error() {
                // The editor shows it as text, so stray control characters spoil only their own lines.
                Some(error) if error.code == "not-text" => Ok(vec![assemble_with(isa, path, text, files)]),
                _ => Err(diagnostics),
            },
            (Err(Refusal::Unclear(_)), _) if !matches!(extension, "py" | "pyw" | "md") => {
                Err(unknown_machine(machines).into())
            }
            // An image, or a file that does not claim to be a program, such as plain Python.
            _ => Ok(Vec::new()),
        }
    }
}

/// The machine with this name, title or source extension.
fn machine_called(machines: &[&'static dyn Isa], word: &str) -> Option<&'static dyn Isa> {
    let has_extension =
        |isa: &&dyn Isa| isa.description().source_extensions.iter().any(|it| it.eq_ignore_ascii_case(word));
    machine_named(machines, word).or_else(|| machines.iter().copied().find(has_extension))
}

fn unknown_machine(machines: &[&'static dyn Isa]) -> Diagnostic {
    let extensions = machines.iter().filter_map(|isa| isa.description().source_extensions.first());
    let endings: Vec<String> = extensions.map(|extension| format!(".{extension}")).collect();
    let hint = format!("end its name in one of {}", endings.join(", "));
    Diagnostic::warning("unknown-machine", Span::default(), "cannot tell which machine this file is for", hint)
}
