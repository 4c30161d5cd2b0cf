//! Which rows of a sheet are whose.

use super::cells::Row;
use super::{Mark, columns};
use crate::file_name::stem_and_extension;
use std::collections::HashMap;

/// The extensions that a loose file's name may add to a user's. Any other dot may be part of the user's name.
const EXTENSIONS: [&str; 9] = ["hmmm", "hal", "uasm", "py", "b", "txt", "zip", "pdf", "docx"];

pub(super) struct Matches {
    pub(super) column: usize,
    /// Whether the column names teams, whose members rightly share a mark.
    pub(super) is_by_group: bool,
    /// For each mark, its rows.
    pub(super) rows: Vec<Vec<usize>>,
}

/// Matches by the column that finds the most marks.
pub(super) fn best(header: &Row, rows: &[Row], marks: &[Mark]) -> Option<Matches> {
    let all = columns::keys(header).map(|(column, title)| by_column(column, title, rows, marks));
    // A team's number may happen to be some participant's too, but its name is no accident.
    let merit = |matches: &Matches| {
        let found = matches.rows.iter().filter(|rows| !rows.is_empty()).count();
        (found, matches.is_by_group && found > 0 && marks.iter().any(|mark| mark.name.is_some()))
    };
    all.reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
}

fn by_column(column: usize, title: &str, rows: &[Row], marks: &[Mark]) -> Matches {
    let mut rows_by_key: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, row) in rows.iter().enumerate() {
        let value = row.value(column);
        // Moodle's "Participant 123" is translated with the rest of the site.
        let word = value.trim_end_matches(|c: char| c.is_ascii_digit());
        let has_word = !word.is_empty() && (title == "identifier" || word.trim() == "Participant");
        let keys = [value, if has_word { &value[word.len()..] } else { "" }];
        for key in keys.into_iter().filter(|key| !key.is_empty()) {
            rows_by_key.entry(key.to_lowercase()).or_default().push(index);
        }
    }
    let is_by_group = title == columns::GROUP;
    let rows_of = |mark: &Mark| {
        let (stem, extension) = stem_and_extension(&mark.student);
        let team = mark.name.as_deref().filter(|_| is_by_group);
        let keys = [team, Some(&*mark.student), EXTENSIONS.contains(&&*extension).then_some(stem)];
        let found = keys.into_iter().flatten().find_map(|key| rows_by_key.get(&key.trim().to_lowercase()));
        found.cloned().unwrap_or_default()
    };
    Matches { column, is_by_group, rows: marks.iter().map(rows_of).collect() }
}
