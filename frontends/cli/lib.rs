//! The `toyvm` and `hmmm` executables: arguments and presentation over the library crates.
//!
//! To use the machines from Rust, depend on `toyvm-isa`, `toyvm-asm` and a backend such as `toyvm-hmmm`.

mod assemble;
mod batch;
mod characters;
mod check;
mod commands;
mod counts;
mod cycles;
#[cfg(feature = "dap")]
mod dap;
mod debug;
#[doc(hidden)]
pub mod embed;
mod escapes;
mod examples;
mod failure;
mod files;
mod fmt;
mod folders;
mod includes;
mod input;
mod interrupt;
mod isa;
mod lab;
mod lesson;
#[cfg(feature = "lsp")]
mod lsp;
mod machines;
mod markdown;
mod mistakes;
#[doc(hidden)]
pub mod official;
mod opening;
mod paths;
mod program;
mod run;
mod saving;
#[cfg(feature = "workbench")]
mod serve;
mod status;
mod table;
mod terminal;
mod utf16;

use clap::{CommandFactory, Parser};
use commands::{Cli, Command};
use failure::Finish;
use std::process::ExitCode;

#[doc(hidden)]
pub use machines::MACHINES;

/// Runs `toyvm` with the process's arguments.
#[doc(hidden)]
pub fn toyvm_main() -> ExitCode {
    failure::exit_code(with_ample_stack(toyvm))
}

/// Windows gives the main thread 1 MiB, where other systems give it 8.
fn with_ample_stack(main: fn() -> Finish) -> Finish {
    match cfg!(windows).then(|| std::thread::Builder::new().stack_size(8 << 20).spawn(main)) {
        Some(Ok(thread)) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        _ => main(),
    }
}

fn toyvm() -> Finish {
    let mut cli = Cli::parse();
    terminal::choose_color(cli.color);
    cli.command.expand_paths()?;
    match cli.command {
        Command::Run(args) => run::run(&args, None),
        Command::Cycles(args) => run::run(&args.run, Some(&args)),
        Command::Debug(args) => debug::debug(&args),
        Command::Asm(args) => assemble::asm(&args),
        Command::Disasm(args) => assemble::disasm(&args),
        Command::Isa(args) => isa::isa(&args),
        Command::Check(args) => check::check(&args),
        Command::Fmt(args) => fmt::fmt(&args),
        Command::Test(args) => lab::test::test(&args),
        Command::Grade(args) => lab::grade::grade(&args),
        Command::Bundle(args) => lab::bundle::bundle(&args),
        Command::Compare(args) => lab::compare::compare(&args),
        Command::Examples(args) => examples::examples(&args),
        Command::Lesson(args) => lesson::lesson(&args),
        #[cfg(feature = "workbench")]
        Command::Serve(args) => serve::serve(&args),
        #[cfg(feature = "lsp")]
        Command::Lsp(_) => lsp::lsp(),
        #[cfg(feature = "dap")]
        Command::Dap => dap::dap(),
        Command::Completions { shell } => completions(shell),
    }
}

/// Runs `hmmm` with the process's arguments.
#[doc(hidden)]
pub fn hmmm_main() -> ExitCode {
    failure::exit_code(with_ample_stack(official::main))
}

fn completions(shell: clap_complete::Shell) -> Finish {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "toyvm", &mut script);
    terminal::write_bytes(&script)?;
    Ok(0)
}
