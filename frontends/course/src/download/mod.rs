//! A class's submissions, sorted by student.

mod archive;
mod handed;
mod html;
mod layout;
mod store;
mod student;
mod unpack;

pub use archive::Archive;
pub use layout::Layout;
pub use store::{Seekable, Store};
pub use student::{Student, Upload};

use crate::file_name::{joined, last_part, stem_and_extension};
use handed::Handed;
use layout::{Level, Sorted};
use std::cmp::Ordering;
use std::sync::Arc;
use store::entries_of;

/// The files of a class. Only their names are held; [`uploads`](Download::uploads) reads one student's.
pub struct Download {
    store: Box<dyn Store>,
    name: String,
    layout: Layout,
    students: Vec<Student>,
    /// The members of a group share their list.
    handed: Vec<Arc<[Handed]>>,
    strays: Vec<String>,
}

impl Download {
    /// Sorts a folder's or an archive's files by student. `name` is its path, which begins the paths that are
    /// reported. Without a `layout`, the names of the files decide.
    pub fn open(store: impl Store + 'static, name: &str, layout: Option<Layout>) -> Result<Download, String> {
        let entries = entries_of(&store);
        let archive_stem = store.is_archive().then(|| stem_and_extension(last_part(&name.replace('\\', "/"))).0.into());
        let (layout, level) = layout::find(Level::top(&entries), layout, archive_stem);
        Download::sort(Box::new(store), name, layout, &level)
    }

    /// The same for files that were named one by one. The store's entries are their whole paths, and the folders that
    /// they lie in mean nothing.
    pub fn of_files(store: impl Store + 'static, layout: Option<Layout>) -> Result<Download, String> {
        let entries = store.entries();
        let (layout, level) = layout::find(Level::of_files(&entries), layout, None);
        Download::sort(Box::new(store), "", layout, &level)
    }

    /// Takes all files as those of a single student, whose `id` is `name`. With an empty `name`, the store's entries
    /// are whole paths, as for [`of_files`](Download::of_files).
    pub fn of_one_student(store: impl Store + 'static, name: &str) -> Download {
        let entries = if name.is_empty() { store.entries() } else { entries_of(&store) };
        let files = entries.iter().filter(|entry| !entry.ends_with('/')).map(|entry| Handed::file(entry)).collect();
        Download {
            store: Box::new(store),
            name: name.to_owned(),
            layout: Layout::Folders,
            students: vec![Student { id: name.to_owned(), name: None, late: false, path: name.to_owned() }],
            handed: vec![files],
            strays: Vec::new(),
        }
    }

    fn sort(store: Box<dyn Store>, name: &str, layout: Layout, level: &Level) -> Result<Download, String> {
        let Sorted { mut students, strays } = layout.sort(level, &*store).map_err(|mistake| joined(name, &mistake))?;
        if students.is_empty() {
            let place = if name.is_empty() { "among the given files".into() } else { format!("in {name}") };
            return Err(format!("there is no submission {place}; {}", layout.expectation()));
        }
        students.sort_by(|(a, _), (b, _)| path_order(&a.path, &b.path));
        students.iter_mut().for_each(|(student, _)| student.path = joined(name, &student.path));
        let mut strays: Vec<String> = level.outside.iter().chain(&strays).map(|path| joined(name, path)).collect();
        strays.sort_by(|a, b| path_order(a, b));
        let (students, handed) = students.into_iter().unzip();
        Ok(Download { store, name: name.to_owned(), layout, students, handed, strays })
    }

    /// The path that it was opened with; empty for files that were named one by one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How its files are laid out.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The students, in the order of their paths.
    pub fn students(&self) -> &[Student] {
        &self.students
    }

    /// The files and folders that belong to no student.
    pub fn strays(&self) -> &[String] {
        &self.strays
    }

    /// Reads the files of `students()[index]`, with the content of zip archives in place of those, in path order.
    pub fn uploads(&self, index: usize) -> Vec<Upload> {
        let handed = self.handed.get(index).map_or(&[][..], |handed| handed);
        let mut uploads = unpack::uploads(&*self.store, &self.name, handed);
        uploads.sort_by(|a, b| path_order(&a.path, &b.path));
        uploads
    }
}

fn path_order(a: &str, b: &str) -> Ordering {
    a.split('/').cmp(b.split('/'))
}
