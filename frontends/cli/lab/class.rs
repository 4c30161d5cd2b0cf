//! The submissions at some paths, as the rows of a report.

use super::{download, submissions};
use crate::failure::Failure;
use crate::folders::has_extension;
use crate::paths::Shown;
use std::path::{Path, PathBuf};
use toyvm_asm::printable;
use toyvm_course::{Download, Layout};
use toyvm_debug::counted;
use toyvm_lab::{Grade, Grader, Handin, Student, Upload};

pub(crate) enum Class {
    Files(Vec<PathBuf>),
    Students(Vec<Download>),
}

/// What the teacher should know about the submissions.
pub(crate) enum Remark {
    Note(String),
    Warning(String),
}

impl Class {
    pub(crate) fn gather(
        paths: &[PathBuf],
        left_out: &[PathBuf],
        is_by_student: bool,
        layout: Option<Layout>,
        remark: &mut dyn FnMut(Remark),
    ) -> Result<Class, Failure> {
        if !is_by_student {
            let paths = submissions::paths(paths, left_out)?;
            if let Some(archive) = paths.iter().find(|path| has_extension(path, "zip")) {
                let archive = archive.shown();
                remark(Remark::Warning(format!(
                    "{archive} is graded as one file; add --students to open archives and get a row for each student"
                )));
            }
            return Ok(Class::Files(paths));
        }
        let downloads = download::open(paths, left_out, layout)?;
        downloads.iter().for_each(|download| remark_on(download, layout, remark));
        match Class::Students(downloads) {
            class if class.rows() > 0 => Ok(class),
            _ => Err(Failure::Usage("there is no submission in the given paths; check their names".into())),
        }
    }

    pub(crate) fn rows(&self) -> usize {
        match self {
            Class::Files(paths) => paths.len(),
            Class::Students(downloads) => downloads.iter().map(|download| download.students().len()).sum(),
        }
    }

    pub(crate) fn grade(&self, grader: Grader) -> Vec<Grade> {
        let downloads = match self {
            Class::Files(paths) => return grader.files(paths.iter().map(|path| submissions::read(path))),
            Class::Students(downloads) => downloads,
        };
        let mut rows: Vec<(&Download, usize)> =
            downloads.iter().flat_map(|it| (0..it.students().len()).map(move |index| (it, index))).collect();
        if downloads.len() > 1 {
            rows.sort_by_key(|&(download, index)| Path::new(&download.students()[index].path));
        }
        grader.students(rows.iter().map(|&(download, index)| {
            let toyvm_course::Student { id, name, late, path, .. } = download.students()[index].clone();
            handin(Student { id, name, late }, path, download.uploads(index))
        }))
    }
}

fn remark_on(download: &Download, layout: Option<Layout>, remark: &mut dyn FnMut(Remark)) {
    let (name, count) = (download.name(), download.students().len());
    let place = if name.is_empty() { String::new() } else { format!("{}: ", printable(name)) };
    remark(Remark::Note(format!("{place}{}, {}", download.layout().title(), counted(count as u64, "student"))));
    for stray in download.strays() {
        remark(Remark::Warning(format!("{stray} belongs to no student, and is not graded")));
    }
    if let ([only], Layout::Folders, None) = (download.students(), download.layout(), layout)
        && download.uploads(0).len() > 1
    {
        remark(Remark::Warning(format!(
            "all of {} is taken as one student's; if it holds a class, name that folder, or add `--layout loose`",
            only.path
        )));
    }
}

pub(super) fn handin(student: Student, path: String, uploads: Vec<toyvm_course::Upload>) -> Handin {
    let upload =
        |upload: toyvm_course::Upload| Upload { path: upload.path, name: upload.name, content: upload.content };
    Handin { student, path, uploads: uploads.into_iter().map(upload).collect() }
}
