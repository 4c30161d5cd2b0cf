//! `toyvm asm` and `toyvm disasm`.

use crate::failure::{Failure, Finish};
use crate::program::ProgramArgs;
use crate::{files, saving, terminal};
use clap::{Args, ValueEnum};
use std::io::IsTerminal;
use std::path::PathBuf;
use toyvm_asm::{Format, disassemble, export, listing};
use toyvm_isa::ImageFormat;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ImageKind {
    /// The machine's own image
    Native,
    /// A word a line, for Verilog's $readmemh
    Hex,
    /// A memory image for Logisim
    Logisim,
    /// Intel HEX
    Ihex,
}

#[derive(Args)]
pub(crate) struct AsmArgs {
    #[command(flatten)]
    pub(crate) source: ProgramArgs,
    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The kind of file to write
    #[arg(long, value_name = "F", default_value = "native")]
    format: ImageKind,
    /// With --format ihex: count addresses in instruction words, and not in bytes
    #[arg(long)]
    word_addresses: bool,
    /// Print each line beside its address and code; the image is then written only with -o
    #[arg(long)]
    listing: bool,
}

pub(crate) fn asm(args: &AsmArgs) -> Finish {
    if args.word_addresses && args.format != ImageKind::Ihex {
        return Err(Failure::Usage("--word-addresses is for Intel HEX; add --format ihex".into()));
    }
    let program = args.source.program()?;
    let description = program.description();
    let format = match args.format {
        ImageKind::Native => Format::Native,
        ImageKind::Hex => Format::Hex,
        ImageKind::Logisim => Format::Logisim,
        ImageKind::Ihex if args.word_addresses => Format::IntelHexWords,
        ImageKind::Ihex => Format::IntelHex,
    };
    if format != Format::Native && !program.image().presets.is_empty() {
        terminal::warning(
            "this format holds only the program, so the preset data is left out; the native format keeps it",
        );
    }
    let bytes = export(description, program.image(), format);
    let is_binary = format == Format::Native && matches!(description.image_format, ImageFormat::Raw);
    match args.output.as_deref().filter(|path| !files::is_standard_stream(path)) {
        Some(path) => {
            let included = crate::includes::paths(program.source());
            saving::write_derived(path, &bytes, included.iter().map(|it| &**it).chain(args.source.path()))?;
        }
        None if args.listing => {}
        None if is_binary && std::io::stdout().is_terminal() => {
            let extension = description.image_extensions.first().unwrap_or(&"bin");
            return Err(Failure::Usage(format!(
                "the image is binary; write it to a file with -o NAME.{extension}, or see it with --listing"
            )));
        }
        None => terminal::write_bytes(&bytes)?,
    }
    if args.listing {
        terminal::write_bytes(listing(&program).as_bytes())?;
    }
    Ok(0)
}

pub(crate) fn disasm(args: &ProgramArgs) -> Finish {
    let program = args.program()?;
    terminal::write_bytes(disassemble(program.description(), program.image()).as_bytes())?;
    Ok(0)
}
