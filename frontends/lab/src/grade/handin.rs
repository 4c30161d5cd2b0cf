//! What is handed in.

/// A file to grade by itself.
pub struct Submission {
    /// The name to report.
    pub name: String,
    /// Its bytes, or why it cannot be read.
    pub content: Result<Vec<u8>, String>,
}

/// Who a grade is for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Student {
    /// What the grade book knows them by.
    pub id: String,
    /// Their name, if the download tells it.
    pub name: Option<String>,
    /// Whether the download marks their work as late.
    pub late: bool,
}

/// One of a student's files, which need not be a program.
pub struct Upload {
    /// Where it lies in the download.
    pub path: String,
    /// The name that the student gave it.
    pub name: String,
    /// Its bytes, or what is wrong with it, worded to follow its name.
    pub content: Result<Vec<u8>, String>,
}

/// All that one student handed in.
pub struct Handin {
    /// The student.
    pub student: Student,
    /// What to report in place of a file if none is graded.
    pub path: String,
    /// Their files.
    pub uploads: Vec<Upload>,
}
