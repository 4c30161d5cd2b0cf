//! Where the assignment's files go in the archive, so that its paths lead to them there too.

use crate::file_name::is_absolute;
use std::collections::{BTreeMap, BTreeSet};
use toyvm_asm::printable;

const ROOT: &str = "assignment";

pub(super) struct Places<'a> {
    pub(super) assignment: String,
    pub(super) files: BTreeMap<String, &'a [u8]>,
    /// Every folder that a path passes through; `a/../b.hmmm` needs `a` though nothing is in it.
    pub(super) folders: BTreeSet<String>,
}

impl<'a> Places<'a> {
    pub(super) fn of(assignment: (&'a str, &'a [u8]), files: &[(&'a str, &'a [u8])]) -> Result<Self, String> {
        let all = || [&assignment].into_iter().chain(files);
        let is_used = |name: &String| all().any(|(written, _)| parts(written).any(|part| part == name));
        let nest = (1..).map(|count| "_".repeat(count)).find(|name| !is_used(name)).expect("the names do not end");
        let depth = all().map(|(written, _)| levels_up(written)).max().unwrap_or(0);
        let home = format!("{ROOT}{}", format!("/{nest}").repeat(depth));
        let mut places =
            Places { assignment: format!("{home}/{}", assignment.0), files: BTreeMap::new(), folders: BTreeSet::new() };
        for &(written, bytes) in all() {
            let refuse = |cause: &str| format!("cannot bundle `{}`: {cause}", printable(written));
            if is_absolute(written) {
                return Err(refuse("Gradescope has no such place; write its path from the assignment file's folder"));
            }
            if written.contains('\\') {
                return Err(refuse("Gradescope runs Linux; write its path with / and no \\"));
            }
            let path = places.follow(&format!("{home}/{written}"));
            if places.files.insert(path, bytes).is_some_and(|other| other != bytes) {
                return Err(refuse("without links, it is another file's path too; write its path without `..`"));
            }
        }
        Ok(places)
    }

    /// The path without `..`, noting the folders on the way.
    fn follow(&mut self, path: &str) -> String {
        let mut reached = Vec::new();
        for part in parts(path) {
            self.folders.extend((!reached.is_empty()).then(|| reached.join("/")));
            if part == ".." {
                reached.pop();
            } else {
                reached.push(part);
            }
        }
        reached.join("/")
    }
}

fn parts(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|part| !matches!(*part, "" | "."))
}

/// How far above its starting folder a path ever gets.
fn levels_up(path: &str) -> usize {
    let heights = parts(path).scan(0isize, |height, part| {
        *height += if part == ".." { 1 } else { -1 };
        Some(*height)
    });
    heights.max().unwrap_or(0).max(0).unsigned_abs()
}
