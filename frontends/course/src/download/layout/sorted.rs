//! Items sorted by whose they are.

use super::level::Item;
use crate::download::handed::Handed;
use crate::download::student::Student;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Whose the items are. Its paths are those in the store.
#[derive(Default)]
pub(in crate::download) struct Sorted {
    pub(in crate::download) students: Vec<(Student, Arc<[Handed]>)>,
    pub(in crate::download) strays: Vec<String>,
}

/// What an item's name says about it.
pub(super) struct Claim<'a> {
    pub(super) id: &'a str,
    pub(super) name: Option<&'a str>,
    pub(super) late: bool,
    pub(super) files: Vec<Handed>,
}

impl Sorted {
    /// Items with the same id and name are one student's, and those without a claim are strays.
    pub(super) fn by<'a>(
        items: impl IntoIterator<Item = &'a Item<'a>>,
        claim_of: impl Fn(&'a Item) -> Option<Claim<'a>>,
    ) -> Sorted {
        let (mut students, mut strays) = (BTreeMap::new(), Vec::new());
        for item in items {
            let Some(Claim { id, name, late, files }) = claim_of(item) else {
                strays.push(item.path.to_owned());
                continue;
            };
            let (student, all_files) = students.entry((id, name)).or_insert_with(|| {
                (Student { id: id.into(), name: name.map(Into::into), late, path: item.path.into() }, Vec::new())
            });
            student.late |= late;
            all_files.extend(files);
        }
        Sorted { students: students.into_values().map(|(student, files)| (student, files.into())).collect(), strays }
    }
}
