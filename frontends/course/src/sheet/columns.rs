//! What a sheet's columns are for.

use super::cells::Row;
use toyvm_asm::printable;

/// The columns that a student may be found by, in lower case, the likeliest first.
const KEYS: [&str; 10] = [
    "id",
    "identifier",
    "username",
    "sis user id",
    "sis login id",
    "student id",
    "id number",
    "email address",
    "email",
    GROUP,
];
pub(super) const GROUP: &str = "group";
pub(super) const FEEDBACK: &str = "feedback comments";
pub(super) const MAXIMUM: &str = "maximum grade";

/// The other columns in which the platforms describe a student or a submission.
const DESCRIPTIONS: [&str; 23] = [
    "student",
    "name",
    "lastname",
    "firstname",
    "last name",
    "first name",
    "full name",
    "surname",
    "section",
    "integration id",
    "root account",
    "last access",
    "availability",
    "child course id",
    "status",
    "marker",
    "scale",
    "online text",
    "grade can be changed",
    "last modified (submission)",
    "last modified (grade)",
    MAXIMUM,
    FEEDBACK,
];

const MOST_LISTED: usize = 40;

pub(super) fn find(header: &Row, title: &str) -> Option<usize> {
    header.0.iter().position(|cell| cell.value.eq_ignore_ascii_case(title))
}

/// The columns that a student may be found by, with their titles in lower case.
pub(super) fn keys(header: &Row) -> impl Iterator<Item = (usize, &'static str)> {
    KEYS.into_iter().filter_map(|title| Some((find(header, title)?, title)))
}

/// Whether scores may be written there. Canvas marks the totals that it computes in its row of maxima.
pub(super) fn takes_scores(header: &Row, maxima: Option<&Row>, column: usize) -> bool {
    let title = header.value(column);
    let is_computed = maxima.is_some_and(|maxima| maxima.value(column) == "(read only)");
    !title.is_empty() && !is_computed && !KEYS.iter().chain(&DESCRIPTIONS).any(|it| it.eq_ignore_ascii_case(title))
}

/// The title without what Canvas or Blackboard adds to it: `HW7 (55)`, `Quiz 3 [Total Pts: 10] |664617`.
fn bare(title: &str) -> &str {
    let split = if title.ends_with(')') { title.rsplit_once(" (") } else { title.rsplit_once(" [") };
    split.map_or(title, |(bare, _)| bare)
}

/// The column for the scores, or a reason that reads on from the sheet's name.
pub(super) fn for_scores(header: &Row, maxima: Option<&Row>, wanted: Option<&str>) -> Result<usize, String> {
    let all: Vec<usize> = (0..header.0.len()).collect();
    let open: Vec<usize> = all.iter().copied().filter(|&column| takes_scores(header, maxima, column)).collect();
    let list = |columns: &[usize]| {
        let titles = columns.iter().take(MOST_LISTED).map(|&column| format!("`{}`", printable(header.value(column))));
        let more = (columns.len() > MOST_LISTED).then(|| format!("and {} more", columns.len() - MOST_LISTED));
        titles.chain(more).collect::<Vec<_>>().join(", ")
    };
    let way_out = match &*open {
        [] => "add the assignment on the platform, and export the sheet again".to_owned(),
        open => format!("give --column one of {}", list(open)),
    };
    let Some(wanted) = wanted.map(str::trim).filter(|wanted| !wanted.is_empty()) else {
        return find(header, "grade").ok_or_else(|| format!("has no column `Grade` for the scores; {way_out}"));
    };
    let (lower, shown) = (wanted.to_lowercase(), printable(wanted));
    let among = |columns: &[usize], fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        columns.iter().copied().filter(|&column| fits(header.value(column))).collect()
    };
    let matches = [
        among(&all, &|title| title == wanted),
        among(&all, &|title| title.to_lowercase() == lower),
        among(&open, &|title| bare(title).to_lowercase() == lower),
        among(&open, &|title| title.to_lowercase().starts_with(&lower)),
    ];
    match matches.into_iter().find(|columns| !columns.is_empty()).as_deref() {
        None => Err(format!("has no column `{shown}` for scores; {way_out}")),
        Some(&[column]) if open.contains(&column) => Ok(column),
        Some(column @ [_]) => Err(format!("has a column {}, but it is not for scores; {way_out}", list(column))),
        Some(columns) if columns.iter().all(|&column| header.value(column) == header.value(columns[0])) => {
            Err(format!("has {} columns {}; rename all but one", columns.len(), list(&columns[..1])))
        }
        Some(columns) => Err(format!("has several columns like `{shown}`; give --column one of {}", list(columns))),
    }
}
