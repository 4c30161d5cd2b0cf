//! The files on disk that a source includes.

use crate::failure::cause;
use crate::files;
use crate::paths::Shown;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use toyvm_asm::{Includes, Source};

pub(crate) struct Disk;

/// A source from Windows may have `\` between its folders.
fn path_of(name: &str) -> PathBuf {
    if cfg!(windows) || Path::new(name).exists() { name.into() } else { name.replace('\\', "/").into() }
}

impl Includes for Disk {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let path = path_of(name);
        // A pipe or a device may never end.
        if files::is_stream(&path) {
            return Err("it is no ordinary file\nname a file that holds assembly".to_owned());
        }
        files::open(&path).and_then(files::read_bounded).map_err(|error| {
            let rule = "the path counts from the folder of the file that includes it";
            let similar = (error.kind() == ErrorKind::NotFound).then(|| files::similar_name(&path)).flatten();
            match similar {
                Some(name) => format!("{}\ndid you mean `{name}`? {rule}", cause(&error)),
                None => format!("{}\n{rule}, so this is {}", cause(&error), path.shown()),
            }
        })
    }

    fn identity(&self, name: &str) -> String {
        fs::canonicalize(path_of(name)).map_or_else(|_| name.to_owned(), |path| path.to_string_lossy().into_owned())
    }
}

pub(crate) fn paths(source: &Source) -> Vec<PathBuf> {
    source.included_files().map(|(file, _)| path_of(file.name())).collect()
}
