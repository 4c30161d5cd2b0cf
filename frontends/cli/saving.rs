//! Writing files whole or not at all, and never over a source by mistake.

use crate::failure::{Failure, cause};
use crate::files::{folder_of, is_standard_stream, is_stream, read_bounded};
use crate::paths::{Shown, is_windows_device};
use crate::{MACHINES, folders};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use toyvm_asm::{Choice, Document, NotText, Program, Text};

/// Whether a file is one that somebody wrote, going by its name and by its content. An image is none under any name.
fn is_source(path: &Path) -> bool {
    let Some(target) = fs::canonicalize(path).ok().filter(|target| target.is_file()) else { return false };
    let bytes = File::open(&target).and_then(read_bounded).ok();
    if bytes.as_ref().is_some_and(Vec::is_empty) {
        return false;
    }
    // One machine at a time, so that a text that fits several counts too.
    let bytes = bytes.unwrap_or_default();
    let open = |isa| toyvm_asm::open(&[isa], "", &bytes, Choice::default()).ok();
    let documents: Vec<Document> = MACHINES.iter().copied().filter_map(open).collect();
    let is_image =
        |document: &Document| document.assemble().is_ok_and(|it| it.program().is_some_and(Program::is_disassembly));
    if documents.iter().any(is_image) {
        return false;
    }
    let is_foreign = |extension: &str| {
        MACHINES.iter().flat_map(|isa| isa.description().foreign_extensions).any(|(foreign, _)| *foreign == extension)
    };
    let is_named_so = |path: &Path| {
        let extension = folders::extension(path);
        folders::may_hold_programs(path) || extension == "toml" || is_foreign(&extension)
    };
    let is_text = !matches!(Text::decode(&bytes), Err(NotText::Binary));
    let by_name = toyvm_asm::open(MACHINES, &target.to_string_lossy(), &bytes, Choice::default());
    !documents.is_empty()
        || is_text && (is_named_so(path) || is_named_so(&target))
        || by_name.is_ok_and(|it| it.text().is_some())
}

/// Whether a file is one of these, under any name. It is closed again, since Windows replaces no file that is open.
fn is_among<'a>(path: &Path, sources: impl IntoIterator<Item = &'a Path>) -> bool {
    let output = path.is_file().then(|| same_file::Handle::from_path(path).ok()).flatten();
    let handle_of = |source: &Path| match is_standard_stream(source) {
        true => same_file::Handle::stdin().ok(),
        false => source.is_file().then(|| same_file::Handle::from_path(source).ok()).flatten(),
    };
    output.is_some() && sources.into_iter().any(|source| handle_of(source) == output)
}

/// Writes a file that is made from others. It may replace neither one of them nor any other source.
pub(crate) fn write_derived<'a>(
    path: &Path,
    bytes: &[u8],
    sources: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    if is_among(path, sources) {
        return Err(Failure::Usage(format!(
            "{} is the source itself; choose another name for the output",
            path.shown()
        )));
    }
    if !is_stream(path) && is_source(path) {
        return Err(Failure::Usage(format!(
            "{} is a source, which would be lost; choose another name for the output, or delete it first",
            path.shown()
        )));
    }
    write(path, bytes)
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    replace(path, bytes).map_err(|error| Failure::Usage(format!("cannot write {}: {}", path.shown(), cause(&error))))
}

/// Writes beside the file and then renames, so that a full disk or a kill leaves the old file whole.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        _ if is_windows_device(path) => return File::options().write(true).open(path)?.write_all(bytes),
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(_) => drop(File::options().write(true).open(path)?),
        None => {}
    }
    // Following a link changes the file that it points to, and keeps the link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut new = tempfile::Builder::new().prefix(".toyvm-").make_in(folder_of(&path), create)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|error| error.error)
}
