//! From a file that was read to its program, by the options that choose one.

use crate::failure::Failure;
use crate::files::Loaded;
use crate::includes::Disk;
use crate::{MACHINES, machines, terminal};
use clap::Args;
use toyvm_asm::{Assembly, Choice, Document, Program, Refusal};
use toyvm_isa::Isa;

#[derive(Args, Default)]
pub(crate) struct ChoiceArgs {
    /// The machine; without this, the file's extension or content decides
    #[arg(long, value_name = "MACHINE", value_parser = machines::parser(), ignore_case = true)]
    pub(crate) isa: Option<&'static dyn Isa>,
    /// Which string of a Python file, cell of a notebook or block of Markdown holds the program
    #[arg(long, value_name = "NAME")]
    pub(crate) program: Option<String>,
}

impl Loaded {
    pub(crate) fn open(&self, choice: &ChoiceArgs) -> Result<Document, Refusal> {
        toyvm_asm::open(
            MACHINES,
            &self.name,
            &self.bytes,
            Choice { isa: choice.isa, program: choice.program.as_deref() },
        )
    }

    pub(crate) fn assemble(&self, choice: &ChoiceArgs) -> Result<Assembly, Refusal> {
        self.open(choice)?.assemble_with(&Disk).map_err(Refusal::Unclear)
    }

    /// The program, after showing its errors and warnings.
    pub(crate) fn program(&self, choice: &ChoiceArgs) -> Result<Program, Failure> {
        let assembly = self.assemble(choice)?;
        terminal::note(&assembly.diagnostics().render(assembly.source()));
        assembly.program().cloned().ok_or(Failure::ErrorsShown)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Unclear(question) => Failure::Usage(question),
            Refusal::Unusable { source, diagnostics, .. } => {
                terminal::note(&diagnostics.render(&source));
                Failure::ErrorsShown
            }
        }
    }
}
