//! Downloads without a platform's marks: a folder or a file for each student.

use super::level::Item;
use super::sorted::{Claim, Sorted};
use crate::download::handed::Form;
use crate::file_name::Likely;

/// The students are whichever there are more of. A document is weak evidence, since teachers leave those about too.
pub(super) fn is_by_folder(items: &[Item]) -> bool {
    let files = count(items, Likely::Program) + count(items, Likely::Document) / 3;
    folders(items) >= files.max(1)
}

fn count(items: &[Item], likely: Likely) -> usize {
    items.iter().filter(|item| item.is_file_like(likely)).count()
}

fn folders(items: &[Item]) -> usize {
    items.iter().filter(|item| item.is_folder()).count()
}

/// The folder that may be wrapped around the students' files.
pub(super) fn only_folder<'i, 'a>(items: &'i [Item<'a>]) -> Option<&'i Item<'a>> {
    let is_alone = folders(items) == 1 && is_by_folder(items);
    items.iter().find(|item| is_alone && item.is_folder())
}

pub(super) fn holds_only_folders(items: &[Item]) -> bool {
    folders(items) >= 2 && count(items, Likely::Program) == 0
}

fn claim<'a>(item: &Item, id: &'a str) -> Claim<'a> {
    Claim { id, name: None, late: false, files: item.files(item.name, Form::File) }
}

pub(super) fn sort_folders(items: &[Item]) -> Sorted {
    Sorted::by(items, |item| item.is_folder().then(|| claim(item, item.name)))
}

/// A folder among the files is a student too: most often it is a student's archive that the teacher unpacked.
pub(super) fn sort_loose(items: &[Item]) -> Sorted {
    // Files that were named one by one, as in `class/*/hw.hmmm`, may differ only in their folders.
    let names_repeat = items.windows(2).any(|pair| pair[0].name == pair[1].name && pair[0].path != pair[1].path);
    Sorted::by(items, |item| {
        (!item.is_file_like(Likely::Paperwork)).then(|| claim(item, if names_repeat { item.path } else { item.name }))
    })
}
