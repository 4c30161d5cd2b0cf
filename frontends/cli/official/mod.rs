//! The `hmmm` executable: the shared assembler and runner, presented as revision 2.8 of the official Python tool
//! presents its own. The texts that it prints are that tool's, so that a course's scripts keep working.

mod classify;
mod debugger;
mod listing;
mod screen;
mod simulate;

pub use screen::Streams;

use crate::failure::{ERRORS_FOUND, Finish};
use crate::{files, interrupt, paths, saving};
use clap::Parser;
use screen::{NoLine, Screen, Standard};
use std::io::{self, Write};
use std::path::PathBuf;
use toyvm_asm::{Choice, Document, Program, Refusal};
use toyvm_hmmm::Hmmm;

/// Assemble and run a Hmmm program the way the official Python tool does
///
/// It prints the same listing, prompts and errors, and refuses the same syntax. For labels, clearer messages and a
/// debugger that runs backwards, use `toyvm`.
#[derive(Parser)]
#[command(name = "hmmm", version)]
struct Args {
    /// Start in the debugger; there, h lists the commands
    #[arg(short, long)]
    debug: bool,
    /// Write the machine code to this file, and do not run it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A source or a binary; without it, the name is asked for
    file: Option<PathBuf>,
}

pub(crate) fn main() -> Finish {
    let (mut args, mut streams) = (Args::parse(), Standard::new());
    args.file.iter_mut().try_for_each(paths::expand_one)?;
    let code = assemble_and_run(&args, &mut Screen(&mut streams))?;
    streams.flush()?;
    Ok(code)
}

/// Lists a source or reads an image, and gives the program unless it is refused.
pub fn assemble(text: &str, streams: &mut dyn Streams) -> io::Result<Option<Program>> {
    let document = toyvm_asm::open(&[&Hmmm], "", text.as_bytes(), Choice { isa: Some(&Hmmm), program: None });
    match document {
        Ok(document) if is_own_image(&document, text) => load(&document, &mut Screen(streams)),
        _ => refuse_or_assemble(text, &mut Screen(streams)),
    }
}

/// Runs a program, and gives the exit code.
pub fn simulate(program: &Program, debug: bool, streams: &mut dyn Streams) -> io::Result<u8> {
    simulate::simulate(program, debug, &mut Screen(streams))
}

/// The official tool knows no image but its own, and no listing.
fn is_own_image(document: &Document, text: &str) -> bool {
    document.text().is_none() && text.split(['\r', '\n']).map(bits).all(is_word_or_empty)
}

fn assemble_and_run(args: &Args, screen: &mut Screen) -> Finish {
    let path = match &args.file {
        Some(path) => path.clone(),
        None => screen.ask("Enter input file name: ")?.unwrap_or_default().into(),
    };
    let Ok(bytes) = std::fs::File::open(&path).and_then(files::read_bounded) else {
        screen.print(format_args!("Cannot open file:  {}", toyvm_asm::printable(&path.to_string_lossy())))?;
        return Ok(ERRORS_FOUND);
    };
    // The official tool goes by content alone, so the name that is passed on has no extension.
    let document = toyvm_asm::open(
        &[&Hmmm],
        &path.to_string_lossy().replace('.', "_"),
        &bytes,
        Choice { isa: Some(&Hmmm), program: None },
    );
    let text = toyvm_asm::Text::decode(&bytes).map_or_else(|_| String::new(), |(_, text)| text.replace('\r', "\n"));
    let program = match document {
        Ok(document) if document.text().is_none() && !is_own_image(&document, &text) => {
            refuse_or_assemble(&text, screen)?
        }
        Err(Refusal::Unusable { source, .. }) if !source.text().is_empty() => {
            refuse_or_assemble(source.text(), screen)?
        }
        Ok(document) => load(&document, screen)?,
        Err(refusal) => return Err(refusal.into()),
    };
    let Some(program) = program else { return Ok(ERRORS_FOUND) };
    match &args.output {
        Some(output) => {
            saving::write_derived(output, &program.description().image_format.write(program.image()), [path.as_path()])
                .map(|()| 0)
        }
        None => {
            interrupt::catch();
            Ok(simulate::simulate(&program, args.debug, screen)?)
        }
    }
}

/// A line without its blanks and comment.
fn bits(line: &str) -> String {
    line.chars().take_while(|&c| c != '#').filter(char::is_ascii_graphic).collect()
}

fn is_word_or_empty(bits: String) -> bool {
    matches!(bits.len(), 0 | 16) && bits.chars().all(|c| c.is_digit(2))
}

/// A text that is no sound image is a damaged one if it starts like one, and otherwise a source.
fn refuse_or_assemble(text: &str, screen: &mut Screen) -> io::Result<Option<Program>> {
    if text.split(['\r', '\n']).map(bits).find(|bits| !bits.is_empty()).is_none_or(is_word_or_empty) {
        return screen.print("\nERROR: Not a valid binary file.\n").map(|()| None);
    }
    listing::assemble(text, screen)
}

fn load(document: &Document, screen: &mut Screen) -> io::Result<Option<Program>> {
    match document.text() {
        Some(_) => listing::assemble(document.source().text(), screen),
        None => Ok(document.assemble().ok().and_then(|assembly| assembly.program().cloned())),
    }
}
