//! The files around the open ones. What an editor holds takes the place of what is saved.

use crate::file::File;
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
