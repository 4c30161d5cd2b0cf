//! How the caller supplies included files, since the assembler reads none itself.

use std::collections::HashMap;

/// The name under which a machine's built-in library is included.
pub const LIBRARY: &str = "std";

/// Supplies the files that `.include` names. A file's name is the including file's folder joined with the path.
pub trait Includes {
    /// The file's bytes.
    ///
    /// # Errors
    /// Why it cannot be read, and on further lines the way out.
    fn read(&self, name: &str) -> Result<Vec<u8>, String>;

    /// What all names of one file have in common, so that it is taken once.
    fn identity(&self, name: &str) -> String {
        let mut parts: Vec<&str> = Vec::new();
        for part in name.split(['/', '\\']).filter(|part| *part != ".") {
            if part != ".." || parts.pop_if(|last| !matches!(*last, ".." | "")).is_none() {
                parts.push(part);
            }
        }
        parts.join("/")
    }
}

/// For where there are no files, and only the library can be included.
pub struct NoFiles;

impl Includes for NoFiles {
    fn read(&self, _name: &str) -> Result<Vec<u8>, String> {
        Err(format!("there are no other files here\nonly \"{LIBRARY}\" can be included; copy the lines in"))
    }
}

/// The name of the file that `path` means in the file called `including`.
pub(super) fn beside(including: &str, path: &str) -> String {
    let is_absolute = path.starts_with(['/', '\\']) || path.get(1..3).is_some_and(|it| it == ":/" || it == ":\\");
    let folder = including.rfind(['/', '\\']).filter(|_| !is_absolute).map_or("", |end| &including[..=end]);
    [folder, path.strip_prefix("./").unwrap_or(path)].concat()
}

/// The files that an assembly read, so that a changed text can be assembled with the same ones.
#[derive(Default)]
pub(crate) struct Remembered {
    pub(super) identities: HashMap<String, String>,
    pub(super) contents: HashMap<String, Vec<u8>>,
}

impl Includes for Remembered {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        self.contents.get(name).cloned().map_or_else(|| NoFiles.read(name), Ok)
    }

    fn identity(&self, name: &str) -> String {
        self.identities.get(name).map_or(name, String::as_str).to_owned()
    }
}
