//! `toyvm fmt`.

use crate::batch::{for_each, read_all};
use crate::failure::{ERRORS_FOUND, Failure, Finish};
use crate::files::{self, Loaded};
use crate::includes::Disk;
use crate::opening::ChoiceArgs;
use crate::{examples, folders, saving, terminal};
use clap::Args;
use std::path::{Path, PathBuf};
use toyvm_asm::{Formatted, Style, printable};

#[derive(Args)]
pub(crate) struct FmtArgs {
    /// Sources or folders, which are changed in place; for - or a pipe, the result is printed
    #[arg(required_unless_present = "example", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// A built-in example, in place of files; the result is printed, and --isa picks its machine
    #[arg(long, value_name = "NAME", conflicts_with = "files")]
    example: Option<String>,
    #[command(flatten)]
    choice: ChoiceArgs,
    /// Change nothing, and exit with 1 if something would change
    #[arg(long, conflicts_with = "stdout")]
    check: bool,
    /// Rewrite Hmmm as the plain numbered lines that the official tool accepts
    #[arg(long)]
    portable: bool,
    /// Print the result, and leave the file alone
    #[arg(long)]
    stdout: bool,
}

pub(crate) fn fmt(args: &FmtArgs) -> Finish {
    match &args.example {
        Some(name) => format_file(args, &examples::load_one(name, args.choice.isa)?, Path::new("-")),
        None => {
            let files = read_all(&args.files, &args.choice, |path| folders::extension(path) != "ipynb");
            for_each(files, |read| read.and_then(|(path, file)| format_file(args, &file, &path)))
        }
    }
}

fn format_file(args: &FmtArgs, file: &Loaded, path: &Path) -> Finish {
    let (document, name) = (file.open(&args.choice)?, printable(&file.name));
    let Some(text) = document.text() else {
        return Err(Failure::Usage(format!("{name} is an image, not a source; `toyvm disasm` turns it into one")));
    };
    let mut formatted = Formatted::default();
    let style = if args.portable { Style::Portable } else { Style::Aligned };
    document.assemble_all_with(&Disk).for_each(|assembly| formatted.merge(assembly.format(style)));
    terminal::note(&formatted.diagnostics.render(document.source()));
    if formatted.diagnostics.errors() > 0 {
        terminal::note(&format!("{name} is left as it is\n"));
        return Ok(ERRORS_FOUND);
    }
    let bytes = text.apply(&file.bytes, document.source().text(), &formatted.edits);
    if args.check && bytes != file.bytes {
        terminal::write(&format!("{name} would change\n"))?;
        return Ok(ERRORS_FOUND);
    } else if args.stdout || files::is_stream(path) && !args.check {
        terminal::write_bytes(&bytes)?;
    } else if bytes != file.bytes {
        saving::write(path, &bytes)?;
        terminal::note(&format!("formatted {name}\n"));
    }
    Ok(0)
}
