//! The files and folders that lie directly in one folder of a download.

use crate::download::handed::{Form, Handed};
use crate::file_name::{Likely, is_absolute, last_part};
use std::collections::BTreeMap;

pub(super) struct Item<'a> {
    pub(super) name: &'a str,
    /// Its path in the store, without a final `/`.
    pub(super) path: &'a str,
    /// For a folder, the entries under it at any depth.
    inside: Option<Vec<&'a str>>,
}

impl Item<'_> {
    pub(super) fn is_folder(&self) -> bool {
        self.inside.is_some()
    }

    pub(super) fn is_file_like(&self, likely: Likely) -> bool {
        !self.is_folder() && Likely::of(self.name) == likely
    }

    /// The files under a folder, or else the file itself, as the student's `own_name`.
    pub(super) fn files(&self, own_name: &str, form: Form) -> Vec<Handed> {
        match &self.inside {
            Some(inside) => inside.iter().filter(|entry| !entry.ends_with('/')).map(|it| Handed::file(it)).collect(),
            None => vec![Handed { entry: self.path.to_owned(), name: own_name.to_owned(), form }],
        }
    }
}

pub(in crate::download) struct Level<'a> {
    /// The folder's name; empty at the top.
    pub(super) name: &'a str,
    /// In the order of their names.
    pub(super) items: Vec<Item<'a>>,
    /// The paths of what the download holds outside this folder.
    pub(in crate::download) outside: Vec<String>,
}

impl<'a> Level<'a> {
    pub(in crate::download) fn top(entries: &'a [String]) -> Level<'a> {
        let leads_out = |entry: &&str| is_absolute(entry) || entry.starts_with("../");
        let (outside, entries): (Vec<&str>, Vec<&str>) = entries.iter().map(String::as_str).partition(leads_out);
        Level { name: "", items: items(&entries, 0), outside: outside.into_iter().map(Into::into).collect() }
    }

    pub(in crate::download) fn of_files(paths: &'a [String]) -> Level<'a> {
        let mut items: Vec<Item> =
            paths.iter().map(|path| Item { name: last_part(path), path, inside: None }).collect();
        items.sort_by_key(|item| (item.name, item.path));
        Level { name: "", items, outside: Vec::new() }
    }

    pub(super) fn inside(&self, folder: &Item<'a>) -> Level<'a> {
        let beside = self.items.iter().filter(|item| item.path != folder.path).map(|item| item.path.to_owned());
        Level {
            name: folder.name,
            items: items(folder.inside.as_deref().unwrap_or_default(), folder.path.len() + 1),
            outside: self.outside.iter().cloned().chain(beside).collect(),
        }
    }
}

/// Groups entries by the part of their paths that begins at `start`.
fn items<'a>(entries: &[&'a str], start: usize) -> Vec<Item<'a>> {
    let mut items = BTreeMap::new();
    for &entry in entries.iter().filter(|entry| entry.len() > start) {
        let slash = entry[start..].find('/').map(|at| start + at);
        let path = &entry[..slash.unwrap_or(entry.len())];
        let new = || Item { name: &path[start..], path, inside: slash.map(|_| Vec::new()) };
        if let Some(inside) = &mut items.entry((path, slash.is_some())).or_insert_with(new).inside {
            inside.push(entry);
        }
    }
    items.into_values().collect()
}
