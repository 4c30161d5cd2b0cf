//! Paths as people type them and read them, alike on every system.

use crate::failure::Failure;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf, Prefix};
use wildmatch::WildMatch;

pub(crate) trait Shown {
    /// With `/` between its parts. Every shell takes that, and a report is then the same on every system.
    fn shown(&self) -> String;
}

impl Shown for Path {
    fn shown(&self) -> String {
        self.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }
}

/// Whether Windows takes a name for a device, as it does `NUL` and `CON`.
pub(crate) fn is_windows_device(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else { return false };
    let is_device = |part| matches!(part, Component::Prefix(prefix) if matches!(prefix.kind(), Prefix::DeviceNS(_)));
    path.components().next().is_some_and(is_device) && path.file_name().is_none()
}

/// Does for paths to read what the shells of Windows leave to each program: `*` and `?` are expanded.
pub(crate) fn expand_all(paths: &mut Vec<PathBuf>) -> Result<(), Failure> {
    *paths = paths.iter().map(|path| expanded(path)).collect::<Result<Vec<_>, _>>()?.concat();
    Ok(())
}

/// The same where there is room for one path.
pub(crate) fn expand_one(path: &mut PathBuf) -> Result<(), Failure> {
    match expanded(path)?.as_slice() {
        [first, second, more @ ..] => Err(Failure::Usage(format!(
            "{} matches {} files, such as {} and {}; name one",
            path.shown(),
            more.len() + 2,
            first.shown(),
            second.shown()
        ))),
        only => {
            path.clone_from(&only[0]);
            Ok(())
        }
    }
}

/// At least one path. No name on Windows holds `*`, `?` or `"`, so none is misread.
fn expanded(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !cfg!(windows) {
        return Ok(vec![path.to_owned()]);
    }
    // A quoted folder that ends in `\`, as the Tab key completes it, arrives with the closing quote in its place.
    let path = path.to_str().and_then(|text| text.strip_suffix('"')).map_or(path, Path::new);
    if !path.components().any(|part| pattern_in(part).is_some()) {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = path.components().fold(vec![PathBuf::new()], |folders, part| match pattern_in(part) {
        Some(pattern) => folders.iter().flat_map(|folder| matches_in(folder, pattern)).collect(),
        None => folders.iter().map(|folder| folder.join(part)).collect(),
    });
    found.retain(|path| path.symlink_metadata().is_ok());
    found.sort();
    if found.is_empty() {
        return Err(Failure::Usage(format!(
            "no file matches {}; check the name, and the folder you are in",
            path.shown()
        )));
    }
    Ok(found)
}

fn pattern_in(part: Component<'_>) -> Option<&str> {
    let Component::Normal(name) = part else { return None };
    name.to_str().filter(|name| name.contains(['*', '?']))
}

/// As in other systems' shells, only a dot matches the dot that starts a name.
fn matches_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let matcher = WildMatch::new_case_insensitive(pattern);
    let fits = |name: &OsStr| {
        let name = name.to_string_lossy();
        matcher.matches(&name) && (pattern.starts_with('.') || !name.starts_with('.'))
    };
    let names = fs::read_dir(folder.join(".")).into_iter().flatten().flatten().map(|entry| entry.file_name());
    names.filter(|name| fits(name)).map(|name| folder.join(name)).collect()
}
