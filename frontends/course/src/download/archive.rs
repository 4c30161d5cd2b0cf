//! A zip archive as a store.

use super::{Seekable, Store};
use crate::file_name::is_absolute;
use std::collections::BTreeMap;
use std::io::Read;
use std::sync::{Mutex, MutexGuard, PoisonError};
use zip::CompressionMethod::{Deflate64, Deflated, Stored};
use zip::ZipArchive;
use zip::read::Config;
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;

/// Enough for a large class of whole repositories. The index is held in memory.
const MOST_ENTRIES: usize = 250_000;

const DAMAGED: &str = "is damaged, or is no zip archive; make or download it again";

pub(super) enum Unopened {
    Damaged,
    TooManyEntries,
}

impl Unopened {
    pub(super) fn reason(self, too_many_entries: &str) -> String {
        match self {
            Unopened::Damaged => DAMAGED.into(),
            Unopened::TooManyEntries => too_many_entries.into(),
        }
    }
}

/// A zip archive. Its files are unpacked one at a time, in memory, when they are asked for.
pub struct Archive<R> {
    zip: Mutex<ZipArchive<R>>,
    indices: BTreeMap<String, usize>,
}

impl<R: Seekable> Archive<R> {
    /// Reads the archive's index, or gives a reason that reads on from the archive's name.
    pub fn new(reader: R) -> Result<Self, String> {
        Archive::with_at_most(MOST_ENTRIES, reader).map_err(|unopened| {
            unopened.reason("holds more than 250,000 entries, the limit for a download; unpack it, and name the folder")
        })
    }

    pub(super) fn with_at_most(entries: usize, mut reader: R) -> Result<Self, Unopened> {
        // Counting first spares the memory for the index of an archive that is refused.
        let stated = ZipIterable::try_new(&mut reader, Config::default()).map_err(|_| Unopened::Damaged)?.len();
        if stated > entries {
            return Err(Unopened::TooManyEntries);
        }
        let zip = ZipArchive::new(reader).map_err(|_| Unopened::Damaged)?;
        if zip.len() > stated {
            return Err(Unopened::Damaged);
        }
        let entry = |(index, name): (usize, Result<_, ZipError>)| name.map(|name| (plain_path(name), index));
        let indices: Result<BTreeMap<_, _>, _> = zip.file_names().enumerate().map(entry).collect();
        let mut indices = indices.map_err(|_| Unopened::Damaged)?;
        indices.remove("");
        Ok(Archive { zip: Mutex::new(zip), indices })
    }

    pub(super) fn len(&self) -> usize {
        self.zip().len()
    }

    fn zip(&self) -> MutexGuard<'_, ZipArchive<R>> {
        self.zip.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Without Windows's `\`, and without the `./` and `//` that say nothing.
fn plain_path(name: impl AsRef<str>) -> String {
    let name = name.as_ref().replace('\\', "/");
    let parts: Vec<&str> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    let slash = |is_there: bool| if is_there && !parts.is_empty() { "/" } else { "" };
    [slash(name.starts_with('/')), &parts.join("/"), slash(name.ends_with('/'))].concat()
}

impl<R: Seekable> Store for Archive<R> {
    fn entries(&self) -> Vec<String> {
        self.indices.keys().cloned().collect()
    }

    fn read(&self, path: &str, most: u64) -> Result<Vec<u8>, String> {
        const DAMAGED_FILE: &str = "is damaged; make the archive again";
        if is_absolute(path) || path.split('/').any(|part| part == "..") {
            return Err("has a path that leads out of its archive; make the archive from within the folder".into());
        }
        let index = *self.indices.get(path).ok_or("is not in the archive")?;
        let mut zip = self.zip();
        let entry = zip.by_index_data(index).map_err(|_| DAMAGED_FILE)?;
        if entry.encrypted() {
            return Err("is encrypted; make the archive without a password".into());
        }
        if entry.is_symlink() {
            return Err("is a link; hand in the file itself".into());
        }
        if !matches!(entry.compression(), Stored | Deflated | Deflate64) {
            return Err("is packed by an unusual method; make the archive with the usual one, Deflate".into());
        }
        let file = zip.by_index(index).map_err(|_| DAMAGED_FILE)?;
        let mut bytes = Vec::new();
        file.take(most).read_to_end(&mut bytes).map_err(|_| DAMAGED_FILE)?;
        Ok(bytes)
    }

    fn size(&self, path: &str) -> Option<u64> {
        Some(self.zip().by_index_data(*self.indices.get(path)?).ok()?.size())
    }

    fn is_archive(&self) -> bool {
        true
    }
}
