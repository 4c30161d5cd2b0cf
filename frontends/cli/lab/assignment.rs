//! Reading an assignment file, and the files that it names.

use crate::failure::Failure;
use crate::mistakes::Error;
use crate::{MACHINES, files};
use std::path::{Path, PathBuf};
use toyvm_lab::Assignment;

/// The assignment file, or a file that it names.
pub(crate) struct OwnFile {
    /// Its path from the assignment file's folder, as written there.
    pub(super) written: String,
    pub(crate) path: PathBuf,
    pub(super) bytes: Vec<u8>,
}

/// The assignment and its files, each once, with the assignment file first. A mistake in them is shown.
pub(super) fn load(path: &Path, max_steps: Option<u64>) -> Result<(Assignment, Vec<OwnFile>), Failure> {
    read(path, max_steps).map_err(Error::shown)
}

/// The same, showing nothing.
pub(crate) fn read(path: &Path, max_steps: Option<u64>) -> Result<(Assignment, Vec<OwnFile>), Error> {
    let file = files::read(path)?;
    let mut own_files: Vec<OwnFile> = Vec::new();
    let mut read = |written: &str| {
        let path = path.with_file_name("").join(written);
        let named = files::read(&path).map_err(|failure| match failure {
            Failure::Usage(cause) => cause,
            _ => format!("cannot read {written}"),
        })?;
        if own_files.iter().all(|own| own.written != written) {
            own_files.push(OwnFile { written: written.to_owned(), path, bytes: named.bytes.clone() });
        }
        Ok((named.name, named.bytes))
    };
    let assignment = Assignment::parse(MACHINES, (&file.name, &file.bytes), max_steps, &mut read)
        .map_err(|(source, mistake)| Error::mistake(&mistake, &source))?;
    let written = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    own_files.insert(0, OwnFile { written, path: path.to_owned(), bytes: file.bytes });
    Ok((assignment, own_files))
}
