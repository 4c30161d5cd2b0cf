//! Grade sheets.

use super::check_printable;
use toyvm_asm::Text;
use toyvm_course::{Mark, Sheet};

/// What a filled cell may hold: the score with either decimal mark, or the feedback.
const WRITTEN: [&str; 3] = ["7.25", "7,25", "&#61;a, \"b\";<br>&lt;c"];

/// A line with the column's name and the students' ids, all apart by `|`, and then the sheet. Tells whether a cell
/// was filled.
pub fn sheets(data: &[u8]) -> bool {
    let (request, bytes) = data.split_at(data.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let request = String::from_utf8_lossy(request);
    let mut words = request.trim_end().split('|');
    let column = words.next();
    let sheet = match Sheet::read("sheet.csv", bytes, column) {
        Ok(sheet) => sheet,
        Err(reason) => {
            check_printable(&reason);
            assert!(reason.starts_with("sheet.csv ") && reason.contains("; "), "{reason}");
            return false;
        }
    };
    assert_eq!(sheet.fill(&[]).bytes, bytes);
    let mark = |id: &str| Mark {
        student: id.into(),
        name: Some(id.into()),
        score: 7.25,
        max_score: 10.0,
        feedback: "=a, \"b\";\n<c".into(),
    };
    let marks: Vec<Mark> = words.map(mark).collect();
    let filled = sheet.fill(&marks);
    filled.warnings.iter().for_each(|warning| check_printable(warning));
    if filled.unmatched.len() == marks.len() {
        assert_eq!(filled.bytes, bytes);
        return false;
    }
    let [before, after] = [bytes, &filled.bytes].map(|bytes| Text::decode(bytes).expect("a sheet stays text").1);
    let is_kept =
        |&delimiter: &u8| keeps_other_cells(&table(&before, delimiter), &table(&after, delimiter), sheet.column());
    assert!(b",;\t".iter().any(is_kept), "{before:?} became {after:?}");
    let again = Sheet::read("sheet.csv", &filled.bytes, column).expect("a filled sheet can be read");
    assert_eq!((again.column(), again.fill(&marks).unmatched), (sheet.column(), filled.unmatched));
    true
}

fn table(text: &str, delimiter: u8) -> Vec<csv::StringRecord> {
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .records()
        .flatten()
        .collect()
}

/// Whether some row has the score, and only cells under the titles of the score and of the feedback have changed.
fn keeps_other_cells(before: &[csv::StringRecord], after: &[csv::StringRecord], title: &str) -> bool {
    let is_under = |row: usize, column: usize, title: &str| {
        before[..row].iter().any(|above| above.get(column).is_some_and(|it| it.trim().eq_ignore_ascii_case(title)))
    };
    let is_row_kept = |(row, (old, new)): (usize, (&csv::StringRecord, &csv::StringRecord))| {
        let is_cell_kept = |(column, cell): (usize, &str)| {
            cell == old.get(column).unwrap_or("")
                || WRITTEN[..2].contains(&cell) && is_under(row, column, title)
                || WRITTEN[2] == cell && is_under(row, column, "feedback comments")
        };
        new.len() >= old.len() && new.iter().enumerate().all(is_cell_kept)
    };
    let has_score = after.iter().flatten().any(|cell| WRITTEN[..2].contains(&cell));
    has_score && before.len() == after.len() && before.iter().zip(after).enumerate().all(is_row_kept)
}
