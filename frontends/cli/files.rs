//! Reading programs from files, and writing files whole or not at all.

use crate::args::{ChoiceArgs, ProgramArgs};
use crate::failure::{Failure, cause};
use crate::includes::Disk;
use crate::paths::{Shown, is_windows_device};
use crate::{MACHINES, folders, terminal};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use toyvm_asm::{Assembly, Choice, Document, MAX_FILE_BYTES, NotText, Program, Refusal, Text, nearest};

pub(crate) struct Loaded {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether a path stands for a pipe or a device, which is read once and cannot be changed in place.
pub(crate) fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdin", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
    is_standard_stream(path)
        || is_descriptor
        || is_windows_device(path)
        || fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// Reads one byte past the size limit at most, which is enough to refuse the file.
pub(crate) fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn read(path: &Path) -> Result<Loaded, Failure> {
    let (name, bytes) = match is_standard_stream(path) {
        true => ("<stdin>".to_owned(), read_bounded(io::stdin())),
        false => (path.shown(), open(path).and_then(read_bounded)),
    };
    match bytes {
        Ok(bytes) => Ok(Loaded { name, bytes }),
        Err(error) => Err(Failure::Usage(format!("cannot read {name}: {}{}", cause(&error), way_out(path, &error)))),
    }
}

/// Windows says of a folder only that access is denied.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| if path.is_dir() { io::ErrorKind::IsADirectory.into() } else { error })
}

fn way_out(path: &Path, error: &io::Error) -> String {
    if path.is_dir() {
        return "; name a file in it".to_owned();
    }
    if error.kind() != io::ErrorKind::NotFound {
        return String::new();
    }
    match similar_name(path) {
        Some(name) => format!("; did you mean {}?", path.with_file_name(name).shown()),
        None => "; check the name, and the folder you are in".to_owned(),
    }
}

/// The name in its folder that a missing file's is most likely a slip for.
pub(crate) fn similar_name(path: &Path) -> Option<String> {
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let entries = fs::read_dir(folder_of(path)).into_iter().flatten().flatten().take(5000);
    let names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    let with_extension =
        names.iter().find(|name| name.strip_prefix(&*wanted).is_some_and(|rest| rest.starts_with('.')));
    with_extension.map(String::as_str).or_else(|| nearest(&wanted, names.iter().map(String::as_str))).map(str::to_owned)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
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

impl ProgramArgs {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub(crate) fn read(&self) -> Result<Loaded, Failure> {
        match &self.file {
            Some(path) => read(path),
            None => crate::library::load_one(self.example.as_deref().unwrap_or_default(), self.choice.isa),
        }
    }

    pub(crate) fn program(&self) -> Result<Program, Failure> {
        self.read()?.program(&self.choice)
    }
}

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
