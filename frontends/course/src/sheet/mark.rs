//! What goes into a sheet for one student.

/// A student's result.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mark {
    /// The [`Student::id`](crate::Student::id).
    pub student: String,
    /// The [`Student::name`](crate::Student::name), which is what Moodle's sheet knows a team by.
    pub name: Option<String>,
    /// The points earned.
    pub score: f64,
    /// The points possible.
    pub max_score: f64,
    /// Lines of plain text for the student. If there are none, the sheet's feedback stays as it is.
    pub feedback: String,
}
