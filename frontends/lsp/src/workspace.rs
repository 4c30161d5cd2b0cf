//! The files around the open ones. What an editor holds takes the place of what is saved.

use crate::file::File;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use toyvm_asm::{Includes, NoFiles};

/// The saved files, by their paths.
pub trait Saved: Includes {
    /// The files in a folder and below it that may be sources. A rename looks there for files that include another.
    fn sources_under(&self, _folder: &str) -> Vec<String> {
        Vec::new()
    }
}

impl Saved for NoFiles {}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The path that a URI names, with `/` between its folders. Other schemes keep their own start, and so are on no disk.
pub(crate) fn path_of(uri: &str) -> String {
    let uri = uri.split(['?', '#']).next().unwrap_or(uri);
    let Some(rest) = uri.strip_prefix("file:") else { return uri.to_owned() };
    let path = percent_decode_str(rest.strip_prefix("//").filter(|it| it.starts_with('/')).unwrap_or(rest));
    let path = path.decode_utf8_lossy();
    let has_drive = path.get(2..4) == Some(":/");
    path[usize::from(has_drive && path.starts_with('/'))..].to_owned()
}

pub(crate) fn uri_of(path: &str) -> String {
    let path = NoFiles.identity(path);
    let start = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{start}{}", utf8_percent_encode(&path, ESCAPED))
}

pub(crate) struct Workspace<'a> {
    pub(crate) saved: &'a dyn Saved,
    pub(crate) open: &'a BTreeMap<String, File>,
    /// The identities of the files that were asked for.
    pub(crate) asked: RefCell<HashSet<String>>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(saved: &'a dyn Saved, open: &'a BTreeMap<String, File>) -> Self {
        Workspace { saved, open, asked: RefCell::default() }
    }

    pub(crate) fn open_file(&self, identity: &str) -> Option<&'a File> {
        self.open.values().find(|file| file.identity == identity)
    }
}

impl Includes for Workspace<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let identity = self.identity(name);
        let open = self.open_file(&identity);
        self.asked.borrow_mut().insert(identity);
        open.map_or_else(|| self.saved.read(name), |file| Ok(file.text.source.text().into()))
    }

    /// A file that is not saved yet has only its name.
    fn identity(&self, name: &str) -> String {
        let identity = self.saved.identity(name);
        if identity == name { NoFiles.identity(name) } else { identity }
    }
}

#[cfg(test)]
mod tests {
    use super::{path_of, uri_of};

    #[test]
    fn uris_and_paths_of_each_system() {
        for (uri, path) in [
            ("file:///home/a%20b/p.hmmm", "/home/a b/p.hmmm"),
            ("file:///c%3A/cs5/%C3%A9.hmmm", "c:/cs5/é.hmmm"),
            ("file://server/share/p.hal", "//server/share/p.hal"),
        ] {
            assert_eq!((path_of(uri), uri_of(path)), (path.to_owned(), uri.to_owned()));
        }
        assert_eq!(path_of("file:/C:/p.hmmm"), "C:/p.hmmm");
    }
}
