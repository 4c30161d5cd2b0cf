//! The one program that a command works on: a file, or an example.

use crate::examples;
use crate::failure::Failure;
use crate::files::{self, Loaded};
use crate::opening::ChoiceArgs;
use clap::Args;
use std::path::{Path, PathBuf};
use toyvm_asm::Program;

#[derive(Args)]
pub(crate) struct ProgramArgs {
    /// A source, an image, or a Python file, notebook or Markdown file with programs; - for standard input
    #[arg(required_unless_present = "example")]
    pub(crate) file: Option<PathBuf>,
    /// A built-in example, in place of a file; --isa picks its machine
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    pub(crate) example: Option<String>,
    #[command(flatten)]
    pub(crate) choice: ChoiceArgs,
}

impl ProgramArgs {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub(crate) fn read(&self) -> Result<Loaded, Failure> {
        match &self.file {
            Some(path) => files::read(path),
            None => examples::load_one(self.example.as_deref().unwrap_or_default(), self.choice.isa),
        }
    }

    pub(crate) fn program(&self) -> Result<Program, Failure> {
        self.read()?.program(&self.choice)
    }
}
