//! `toyvm test`, `toyvm grade` and `toyvm compare`, and what they share.

mod assignment;
pub(crate) mod bundle;
pub(crate) mod compare;
mod download;
pub(crate) mod grade;
mod grade_table;
mod submissions;
pub(crate) mod test;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::time::Duration;
use walkdir::WalkDir;

/// Calls `work` with a function to report progress to. If the work takes a while, a terminal shows a bar.
fn with_progress<T>(total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{bar:40} {percent}% of {human_len} runs, about {eta} to go");
    let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
        .with_style(style.expect("the template is valid"));
    let appear = Once::new();
    let result = work(&|done| {
        bar.inc(done);
        if !appear.is_completed() && bar.elapsed() > Duration::from_millis(500) {
            appear.call_once(|| bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
    });
    bar.finish_and_clear();
    result
}

/// Everything under a folder that is no folder, in path order. Hidden entries and caches are passed over. A folder that
/// cannot be opened is listed itself, so that reading it reports why.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let is_clutter =
        |name: &str| name.starts_with('.') || matches!(name, "__MACOSX" | "__pycache__" | "Thumbs.db" | "desktop.ini");
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| entry.depth() == 0 || !is_clutter(&entry.file_name().to_string_lossy()));
    let path_of = |entry: walkdir::Result<walkdir::DirEntry>| match entry {
        Ok(entry) => (!entry.file_type().is_dir()).then(|| entry.into_path()),
        Err(error) => error.path().map(Path::to_owned),
    };
    entries.filter_map(path_of).collect()
}
