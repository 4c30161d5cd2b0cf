//! Moodle: `Full Name_ID_assignsubmission_PLUGIN[_]/file`, or the same with `_file` in place of the folder.

use super::level::Item;
use super::sorted::{Claim, Sorted};
use crate::download::handed::Form;
use crate::file_name::is_number;

pub(super) struct Name<'a> {
    /// A student's or a team's.
    owner: &'a str,
    id: &'a str,
    plugin: &'a str,
    own: &'a str,
}

pub(super) fn parse(name: &str) -> Option<Name<'_>> {
    let (before, after) = name.split_once("_assignsubmission_").filter(|(before, _)| !before.is_empty())?;
    // A team may come without a number.
    let (owner, id) = before.rsplit_once('_').filter(|(_, id)| is_number(id)).unwrap_or((before, before));
    let (plugin, own) = after.split_once('_').unwrap_or((after, after));
    Some(Name { owner, id, plugin, own })
}

pub(super) fn sort(items: &[Item]) -> Sorted {
    Sorted::by(items, |item| {
        let Name { owner, id, plugin, own } = parse(item.name)?;
        let mut files = item.files(own, Form::File);
        for file in files.iter_mut().filter(|file| plugin.starts_with("onlinetext") && file.name == "onlinetext.html") {
            file.form = Form::TextEntry;
        }
        Some(Claim { id, name: Some(owner).filter(|owner| !owner.is_empty()), late: false, files })
    })
}
