//! The list of commands, each of which has its arguments beside its code. The comments here are the help texts.

use crate::assemble::AsmArgs;
use crate::check::CheckArgs;
use crate::cycles::CyclesArgs;
use crate::examples::ExamplesArgs;
use crate::failure::Failure;
use crate::fmt::FmtArgs;
use crate::isa::IsaArgs;
use crate::lab::bundle::BundleArgs;
use crate::lab::compare::CompareArgs;
use crate::lab::grade::GradeArgs;
use crate::lab::test::args::TestArgs;
use crate::lesson::LessonArgs;
use crate::paths;
use crate::program::ProgramArgs;
use crate::run::args::RunArgs;
use clap::{ColorChoice, Parser, Subcommand};

/// Assemble, run, debug and grade programs for three teaching machines: Hmmm, HummusPlus and UMach
#[derive(Parser)]
#[command(name = "toyvm", version, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run a program
    Run(RunArgs),
    /// Step through a program, forwards and backwards
    #[command(mut_arg("json", |json| json.hide(true)))]
    #[command(mut_arg("file", |file| file.help("A source, an image, or a Python file, notebook or Markdown file with programs")))]
    Debug(RunArgs),
    /// Run a program, and show what it would cost in a pipeline with a cache
    Cycles(CyclesArgs),
    /// Report errors and likely mistakes, without running
    Check(CheckArgs),
    /// Align sources, and renumber Hmmm's lines
    Fmt(FmtArgs),
    /// Run the cases that sources hold in `# test:` comments
    Test(TestArgs),
    /// Grade submissions by an assignment file
    #[command(mut_arg("max_steps", |limit| limit.help("The most steps for each run, in place of the assignment's")))]
    Grade(GradeArgs),
    /// Pack an assignment as an autograder for Gradescope
    #[command(mut_arg("max_steps", |limit| limit.help("The most steps for each run, in place of the assignment's")))]
    Bundle(BundleArgs),
    /// Run programs on the same inputs, and show them side by side
    Compare(CompareArgs),
    /// List the built-in examples, or print one
    Examples(ExamplesArgs),
    /// List the lessons, or read one
    Lesson(LessonArgs),
    /// Open the workbench in a browser
    #[cfg(feature = "workbench")]
    Serve(crate::serve::ServeArgs),
    /// Serve an editor by the Language Server Protocol
    #[cfg(feature = "lsp")]
    Lsp(crate::lsp::LspArgs),
    /// Serve an editor by the Debug Adapter Protocol
    #[cfg(feature = "dap")]
    Dap,
    /// Turn a source into machine code
    Asm(AsmArgs),
    /// Turn machine code back into source
    Disasm(ProgramArgs),
    /// Show the machines and their instructions
    Isa(IsaArgs),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// Expands wildcards in the paths to read. Options' values stay as they are.
    pub(crate) fn expand_paths(&mut self) -> Result<(), Failure> {
        match self {
            Command::Run(RunArgs { source, .. })
            | Command::Debug(RunArgs { source, .. })
            | Command::Cycles(CyclesArgs { run: RunArgs { source, .. }, .. })
            | Command::Asm(AsmArgs { source, .. })
            | Command::Disasm(source) => source.file.iter_mut().try_for_each(paths::expand_one),
            Command::Check(CheckArgs { files, .. })
            | Command::Fmt(FmtArgs { files, .. })
            | Command::Compare(CompareArgs { files, .. })
            | Command::Test(TestArgs { paths: files, .. }) => paths::expand_all(files),
            Command::Grade(args) => {
                paths::expand_one(&mut args.assignment)?;
                paths::expand_all(&mut args.paths)
            }
            Command::Bundle(args) => paths::expand_one(&mut args.assignment),
            _ => Ok(()),
        }
    }
}
