//! Files that are graded each by itself.

use crate::failure::{Failure, cause};
use crate::files;
use crate::paths::Shown;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use toyvm_lab::Submission;

/// More than this is not read of a submission; the grader refuses it at half that.
const MOST_READ: u64 = 2 << 20;

pub(super) fn read(path: &Path) -> Submission {
    Submission { name: path.shown(), content: read_bounded(path).map_err(|error| cause(&error)) }
}

/// In a folder, every file is a submission, apart from the assignment's own.
pub(super) fn paths(given: &[PathBuf], own_files: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let own_files: Vec<PathBuf> = own_files.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let mut paths = Vec::new();
    for path in given {
        if path.is_dir() {
            let is_own = |path: &PathBuf| {
                !path.is_symlink() && fs::canonicalize(path).is_ok_and(|path| own_files.contains(&path))
            };
            paths.extend(super::files_under(path).into_iter().filter(|path| !is_own(path)));
        } else if fs::symlink_metadata(path).is_ok() {
            paths.push(path.clone());
        } else {
            files::read(path)?;
        }
    }
    paths.sort();
    paths.dedup();
    if paths.is_empty() {
        Err(Failure::Usage("there is no submission in the given folders; check their names".into()))
    } else {
        Ok(paths)
    }
}

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe or a device could wait for ever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_READ).read_to_end(&mut bytes)?;
    Ok(bytes)
}
