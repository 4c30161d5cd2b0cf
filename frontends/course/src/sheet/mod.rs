//! Putting scores into the grade sheet that Canvas, Moodle or Blackboard exported.

mod cells;
mod columns;
mod mark;
mod matching;
mod values;

pub use mark::Mark;

use cells::Row;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use toyvm_asm::{Edit, MAX_FILE_BYTES, Text, printable};

const DELIMITERS: [char; 3] = ['\t', ';', ','];
/// The header is among this many rows; a title or a spreadsheet's `sep=;` may come before it.
const HEADER_ROWS: usize = 10;

/// A sheet with scores in it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Filled {
    /// The file, in which only the cells that were filled differ from the original.
    pub bytes: Vec<u8>,
    /// The indices of the marks that match no row.
    pub unmatched: Vec<usize>,
    /// What the teacher should know before importing it.
    pub warnings: Vec<String>,
}

/// A grade sheet that is known to have a column for students and one for their scores.
pub struct Sheet {
    name: String,
    bytes: Vec<u8>,
    saved_as: Text,
    text: String,
    delimiter: char,
    decimal_mark: char,
    header: Row,
    /// The rows under the header, apart from Canvas's row of maxima.
    rows: Vec<Row>,
    score_column: usize,
    maximum: Option<f64>,
}

impl Sheet {
    /// Reads a sheet, and finds the column for the scores: the one that `column` names or begins, or else `Grade`.
    pub fn read(name: &str, bytes: &[u8], column: Option<&str>) -> Result<Sheet, String> {
        Sheet::parse(name, bytes, column).map_err(|reason| format!("{name} {reason}"))
    }

    fn parse(name: &str, bytes: &[u8], column: Option<&str>) -> Result<Sheet, String> {
        let (saved_as, text) = decode(bytes)?;
        let (delimiter, header_row) = find_header(&text).ok_or(
            "has no column `ID`, `Identifier` or `Username` in its first rows; \
             give the grade sheet as the platform exported it",
        )?;
        let mut rows = read_rows(&text, delimiter, header_row)?;
        if let Some(at) = rows.iter().find_map(|row| row.open_quote(&text)) {
            let line = text[..at].matches('\n').count() + 1;
            return Err(format!("has a quote on line {line} that is not closed; export the sheet again"));
        }
        let header = rows.remove(0);
        let maxima = rows.iter().take(3).position(|row| row.value(0).eq_ignore_ascii_case("Points Possible"));
        let maxima = maxima.map(|index| rows.remove(index));
        let score_column = columns::for_scores(&header, maxima.as_ref(), column)?;
        let decimal_mark = find_decimal_mark(&header, rows.iter().chain(&maxima));
        let stated = match (&maxima, columns::find(&header, columns::MAXIMUM)) {
            (Some(maxima), _) => Some(maxima.value(score_column)),
            (None, Some(column)) => rows.iter().map(|row| row.value(column)).find(|value| !value.is_empty()),
            (None, None) => None,
        };
        let maximum = stated.and_then(|value| values::read_number(value, decimal_mark));
        let maximum = maximum.or_else(|| values::maximum_in_title(header.value(score_column)));
        let (name, bytes) = (name.to_owned(), bytes.to_vec());
        Ok(Sheet { name, bytes, saved_as, text, delimiter, decimal_mark, header, rows, score_column, maximum })
    }

    /// The title of the column that takes the scores.
    pub fn column(&self) -> &str {
        self.header.value(self.score_column)
    }

    /// The sheet with these marks in it. Rows without a mark stay as they are.
    pub fn fill(&self, marks: &[Mark]) -> Filled {
        let matches = matching::best(&self.header, &self.rows, marks).expect("a header has a column for students");
        let mut warnings = Vec::from_iter(self.maximum_warning(marks));
        let mut marks_by_row = BTreeMap::new();
        for (mark, rows) in marks.iter().zip(&matches.rows) {
            let (student, sheet) = (printable(&mark.student), &self.name);
            if rows.len() > 1 && !matches.is_by_group {
                warnings.push(format!("{student} has {} rows in {sheet}; each gets the score", rows.len()));
            }
            for &row in rows {
                match marks_by_row.entry(row) {
                    Entry::Vacant(entry) => drop(entry.insert(mark)),
                    Entry::Occupied(mut entry) => {
                        let key = printable(self.rows[row].value(matches.column));
                        let (old, new) = (entry.get().score, mark.score);
                        let [lower, higher] = [old.min(new), old.max(new)].map(|it| values::write_number(it, '.'));
                        warnings.push(format!(
                            "two submissions match the row of {key} in {sheet}; it gets the higher score, \
                             {higher} and not {lower}"
                        ));
                        if new > old {
                            entry.insert(mark);
                        }
                    }
                }
            }
        }
        warnings.dedup();
        let edits: Vec<Edit> = marks_by_row.iter().flat_map(|(&row, mark)| self.edits(&self.rows[row], mark)).collect();
        let unmatched = (0..marks.len()).filter(|&index| matches.rows[index].is_empty()).collect();
        Filled { bytes: self.saved_as.apply(&self.bytes, &self.text, &edits), unmatched, warnings }
    }

    fn edits(&self, row: &Row, mark: &Mark) -> Vec<Edit> {
        let mut cells = vec![(self.score_column, values::write_number(mark.score, self.decimal_mark))];
        let feedback_column =
            columns::find(&self.header, columns::FEEDBACK).filter(|_| !mark.feedback.trim().is_empty());
        cells.extend(feedback_column.map(|column| (column, values::feedback_html(&mark.feedback))));
        cells.sort();
        row.edits(&self.text, self.delimiter, &cells)
    }

    fn maximum_warning(&self, marks: &[Mark]) -> Option<String> {
        let maximum = self.maximum?;
        // The platforms round a maximum to two decimals.
        let other = marks.iter().find(|mark| (mark.max_score - maximum).abs() > 0.005)?.max_score;
        let [maximum, other] = [maximum, other].map(|points| values::write_number(points, '.'));
        Some(format!(
            "`{}` in {} is out of {maximum}, but the assignment is out of {other}; the scores are not scaled, \
             so change the points in one of them",
            printable(self.column()),
            self.name
        ))
    }
}

fn decode(bytes: &[u8]) -> Result<(Text, String), String> {
    const WAY_OUT: &str = "export or save the grade sheet as CSV";
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(format!("is a spreadsheet program's own file, or an archive; {WAY_OUT}"));
    }
    if bytes.len() > MAX_FILE_BYTES {
        return Err("is larger than 16 MiB, the limit; export only the assignment's column".into());
    }
    Text::decode(bytes).map_err(|kind| format!("is {kind}; {WAY_OUT}"))
}

/// The header and the rows under it. A short row counts as wide as the header, since filling it can make it so.
fn read_rows(text: &str, delimiter: char, header_row: usize) -> Result<Vec<Row>, String> {
    let (mut rows, mut count) = (Vec::<Row>::new(), 0);
    for row in cells::rows(text, delimiter).skip(header_row) {
        count += row.0.len().max(rows.first().map_or(0, |header| header.0.len()));
        if count > cells::MOST_CELLS {
            return Err("has more than 2,000,000 cells, the limit; export only the assignment's column".into());
        }
        rows.push(row);
    }
    Ok(rows)
}

/// The delimiter that makes the widest header, and that header's row.
fn find_header(text: &str) -> Option<(char, usize)> {
    let header_with = |delimiter: char| {
        let mut rows = cells::rows(text, delimiter).take(HEADER_ROWS).enumerate();
        let (index, header) = rows.find(|(_, row)| columns::keys(row).next().is_some())?;
        Some((header.0.len(), delimiter, index))
    };
    let widest = DELIMITERS.into_iter().filter_map(header_with).max_by_key(|&(width, ..)| width);
    widest.map(|(_, delimiter, index)| (delimiter, index))
}

/// Whoever wrote the sheet's numbers, platform or spreadsheet, is the one to read it next.
fn find_decimal_mark<'a>(header: &Row, rows: impl Iterator<Item = &'a Row>) -> char {
    let maximum_column = columns::find(header, columns::MAXIMUM);
    let holds_numbers = |column| Some(column) == maximum_column || columns::takes_scores(header, None, column);
    let hold_numbers: Vec<bool> = (0..header.0.len()).map(holds_numbers).collect();
    let cells = rows.flat_map(|row| row.0.iter().zip(&hold_numbers)).filter(|(_, holds_numbers)| **holds_numbers);
    let marks = cells.filter_map(|(cell, _)| values::decimal_mark(&cell.value));
    if marks.map(|mark| if mark == ',' { 1 } else { -1 }).sum::<i64>() > 0 { ',' } else { '.' }
}
