//! `toyvm check` and `toyvm fmt`. Each goes on to the next file after one that fails, and exits with the worst code.

use crate::args::{CheckArgs, ChoiceArgs, FmtArgs};
use crate::failure::{ERRORS_FOUND, Failure, Finish};
use crate::files::{self, Loaded};
use crate::includes::Disk;
use crate::paths::Shown;
use crate::{folders, library, terminal};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use toyvm_asm::{Diagnostics, Formatted, Refusal, Source, Style, printable};
use toyvm_debug::counted;

fn for_each<T>(files: impl IntoIterator<Item = T>, mut work: impl FnMut(T) -> Finish) -> Finish {
    files.into_iter().try_fold(0, |worst, file| match work(file) {
        Err(Failure::ClosedPipe) => Err(Failure::ClosedPipe),
        finish => Ok(finish.unwrap_or_else(Failure::report).max(worst)),
    })
}

/// The files that paths name, read one at a time. A folder stands for the sources in it that are `wanted`.
fn read_all<'a>(
    paths: &'a [PathBuf],
    choice: &'a ChoiceArgs,
    wanted: fn(&Path) -> bool,
) -> impl Iterator<Item = Result<(PathBuf, Loaded), Failure>> + 'a {
    let read = |path: PathBuf| files::read(&path).map(|file| (path, file));
    paths.iter().flat_map(move |path| -> Box<dyn Iterator<Item = _> + 'a> {
        if !path.is_dir() || files::is_standard_stream(path) {
            return Box::new(std::iter::once(read(path.clone())));
        }
        let found = folders::sources_under(path).into_iter().filter(move |path| wanted(path)).map(read);
        let has_program =
            move |(path, file): &(PathBuf, Loaded)| folders::is_named_as_source(path) || holds_program(file, choice);
        let mut found = found.filter(move |file| file.as_ref().map_or(true, has_program)).peekable();
        let complaint = found.peek().is_none().then(|| {
            Failure::Usage(format!(
                "there is no source in {}; a file with an unusual extension has to be named itself",
                path.shown()
            ))
        });
        Box::new(found.chain(complaint.map(Err)))
    })
}

/// Beside the programs, a folder has Python files that are about other things.
fn holds_program(file: &Loaded, choice: &ChoiceArgs) -> bool {
    match file.open(choice) {
        Ok(_) => true,
        Err(Refusal::Unusable { diagnostics, .. }) => diagnostics.list().iter().any(|it| it.code != "empty-program"),
        Err(Refusal::Unclear(_)) => false,
    }
}

/// The field `diagnostics`.
pub fn diagnostics_json(diagnostics: &Diagnostics, source: &Source) -> Value {
    json!(diagnostics.list().iter().map(|diagnostic| diagnostic.report(source)).collect::<Vec<_>>())
}

pub(crate) fn check(args: &CheckArgs) -> Finish {
    let (mut reports, mut errors, mut warnings, mut checked) = (Vec::new(), 0, 0, 0);
    let mut report = |source: &Source, diagnostics: &Diagnostics| {
        (errors, warnings, checked) =
            (errors + diagnostics.distinct_errors(), warnings + diagnostics.warnings(), checked + 1);
        if args.json {
            let list = diagnostics_json(diagnostics, source);
            reports.push(json!({"file": source.name(), "diagnostics": list, "omitted": diagnostics.omitted()}));
        } else {
            terminal::note(&diagnostics.render(source));
        }
        Ok(if diagnostics.errors() > 0 { ERRORS_FOUND } else { 0 })
    };
    let examples = args.example.as_ref().map(|name| library::load_all(name, args.choice.isa)).transpose()?;
    let named = read_all(&args.files, &args.choice, |_| true).map(|read| read.map(|(_, file)| file));
    let loaded = examples.into_iter().flatten().map(Ok).chain(named);
    let code = for_each(loaded, |file| match file?.open(&args.choice) {
        Ok(document) => {
            let mut diagnostics = Diagnostics::default();
            document.assemble_all_with(&Disk).for_each(|assembly| diagnostics.merge(assembly.check(args.portable)));
            report(document.source(), &diagnostics)
        }
        Err(Refusal::Unusable { source, diagnostics, .. }) => report(&source, &diagnostics),
        Err(question) => Err(question.into()),
    })?;
    if args.json {
        terminal::write_json(&reports)?;
    } else if checked > 0 {
        let [errors, warnings, files] =
            [(errors, "error"), (warnings, "warning"), (checked, "file")].map(|(n, what)| counted(n as u64, what));
        terminal::write(&format!("{files} checked: {errors}, {warnings}\n"))?;
    }
    Ok(code)
}

pub(crate) fn fmt(args: &FmtArgs) -> Finish {
    match &args.example {
        Some(name) => format_file(args, &library::load_one(name, args.choice.isa)?, Path::new("-")),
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
        files::write(path, &bytes)?;
        terminal::note(&format!("formatted {name}\n"));
    }
    Ok(0)
}
