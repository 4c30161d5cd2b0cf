//! Reading files, within the limit on their size.

use crate::failure::{Failure, cause};
use crate::paths::{Shown, is_windows_device};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use toyvm_asm::{MAX_FILE_BYTES, nearest};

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
