//! Folders and commands that all tasks need.

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) type Done<T = ()> = Result<T, Box<dyn Error>>;

pub(crate) fn root() -> PathBuf {
    // Cargo sets this when it runs the task, which may have been compiled in another checkout.
    let folder = env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    folder.parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// A folder under `target`, which is made if it is missing.
pub(crate) fn target(name: &str) -> Done<PathBuf> {
    let folder = root().join("target").join(name);
    std::fs::create_dir_all(&folder).map_err(|error| format!("cannot make {}: {error}", folder.display()))?;
    Ok(folder)
}

pub(crate) fn run(command: &mut Command) -> Done {
    let name = command.get_program().display().to_string();
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{name} failed ({status}), for the reason above").into()),
        Err(error) => Err(format!("cannot start {name}: {error}").into()),
    }
}
