//! The files in a folder, and which of them hold programs.

use crate::MACHINES;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// Files of these kinds may hold programs, or only other things.
const HOLDERS: [&str; 3] = ["py", "pyw", "ipynb"];

/// A folder and all under it, in path order. Hidden entries and caches are passed over.
pub(crate) fn walk(folder: &Path) -> impl Iterator<Item = walkdir::Result<walkdir::DirEntry>> {
    let is_clutter =
        |name: &str| name.starts_with('.') || matches!(name, "__MACOSX" | "__pycache__" | "Thumbs.db" | "desktop.ini");
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    entries.filter_entry(move |entry| entry.depth() == 0 || !is_clutter(&entry.file_name().to_string_lossy()))
}

/// What a [`walk`] finds that is no folder. A folder that cannot be opened is listed itself, so that reading it reports
/// why.
pub(crate) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let path_of = |entry: walkdir::Result<walkdir::DirEntry>| match entry {
        Ok(entry) => (!entry.file_type().is_dir()).then(|| entry.into_path()),
        Err(error) => error.path().map(Path::to_owned),
    };
    walk(folder).filter_map(path_of).collect()
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

pub(crate) fn is_named_as_source(path: &Path) -> bool {
    let extension = extension(path);
    MACHINES.iter().any(|isa| isa.description().source_extensions.contains(&extension.as_str()))
}

pub(crate) fn may_hold_programs(path: &Path) -> bool {
    is_named_as_source(path) || HOLDERS.contains(&extension(path).as_str())
}

/// The files under a folder whose names promise programs, and the folders there that cannot be opened.
pub(crate) fn sources_under(folder: &Path) -> Vec<PathBuf> {
    let is_unopened = |path: &Path| path.is_dir() && !path.is_symlink();
    files_under(folder)
        .into_iter()
        .filter(|path| path.is_file() && may_hold_programs(path) || is_unopened(path))
        .collect()
}
