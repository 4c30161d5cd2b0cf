//! Where a download's bytes come from.

use crate::file_name::is_clutter;
use std::io::{Read, Seek};

/// A file that can be read piece by piece.
pub trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A tree of files: a folder, or an [`Archive`](super::Archive).
pub trait Store: Send + Sync {
    /// The paths of its files, with `/` between their parts. A folder's path ends in `/`, and may be left out unless
    /// the folder is empty.
    fn entries(&self) -> Vec<String>;

    /// A file's first `most` bytes, or a reason that reads on from the file's name, such as "is encrypted".
    fn read(&self, path: &str, most: u64) -> Result<Vec<u8>, String>;

    /// How long a file claims to be. It saves reading one that is too long, and is not trusted otherwise.
    fn size(&self, _path: &str) -> Option<u64> {
        None
    }

    /// The file itself, if the store can give it, so that a large archive need not be held in memory.
    fn open(&self, _path: &str) -> Option<Box<dyn Seekable>> {
        None
    }

    /// Whether this is an archive. Those who make one often wrap its content in a folder.
    fn is_archive(&self) -> bool {
        false
    }
}

pub(super) fn entries_of(store: &dyn Store) -> Vec<String> {
    let mut entries = store.entries();
    entries.retain(|entry| !entry.split('/').any(is_clutter));
    entries
}
