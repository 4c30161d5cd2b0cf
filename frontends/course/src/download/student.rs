//! A student, and a file that one handed in.

use crate::file_name::last_part;

/// Someone who has a row in the grades.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Student {
    /// What the platform's grade sheet knows the student by.
    pub id: String,
    /// The name, as far as the download tells it.
    pub name: Option<String>,
    /// Whether the download marks any of the student's files as late.
    pub late: bool,
    /// The student's folder or first file, to report.
    pub path: String,
}

/// A file that a student handed in, on its own or in an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upload {
    /// Where it is, to report: `submissions.zip/aaa_1_2_hw.zip/hw.hmmm`.
    pub path: String,
    /// What the student called it, without folders or the platform's prefix.
    pub name: String,
    /// Its bytes, or a reason that reads on from its name: "is encrypted; ...".
    pub content: Result<Vec<u8>, String>,
}

impl Upload {
    /// A file that could not be had.
    pub fn unread(path: String, reason: String) -> Upload {
        Upload { name: last_part(&path).to_owned(), path, content: Err(reason) }
    }
}
