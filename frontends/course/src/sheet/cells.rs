//! A sheet's cells, each with its place in the text, so that one can change and the rest stay as it is.

use csv_core::{ReadFieldResult, ReaderBuilder};
use std::ops::Range;
use toyvm_asm::{Edit, Span};

/// A cell takes many times the room of its text.
pub(super) const MOST_CELLS: usize = 2_000_000;

pub(super) struct Cell {
    /// Without quotes or blanks around it.
    pub(super) value: String,
    span: Range<usize>,
}

/// One cell or more.
pub(super) struct Row(pub(super) Vec<Cell>);

/// A row is cut off once it has more than [`MOST_CELLS`].
pub(super) fn rows(text: &str, delimiter: char) -> impl Iterator<Item = Row> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter as u8).build();
    let (mut at, mut buffer) = (0, [0; 256]);
    std::iter::from_fn(move || {
        let (mut cells, mut value) = (Vec::new(), Vec::new());
        // The reader passes over empty lines, and the second half of a CRLF, as part of the next cell.
        let mut start = text.len() - text[at..].trim_start_matches(['\r', '\n']).len();
        loop {
            let (result, read, written) = reader.read_field(&text.as_bytes()[at..], &mut buffer);
            at += read;
            value.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => return None,
                ReadFieldResult::Field { record_end } => {
                    // What ended the cell is not part of it; at the end of the text, nothing did.
                    let span = start..at - usize::from(read > 0);
                    cells.push(Cell { value: String::from_utf8_lossy(&value).trim().to_owned(), span });
                    if record_end || cells.len() > MOST_CELLS {
                        return Some(Row(cells));
                    }
                    start = at;
                    value.clear();
                }
            }
        }
    })
}

impl Row {
    /// A cell that a short row lacks is empty.
    pub(super) fn value(&self, column: usize) -> &str {
        self.0.get(column).map_or("", |cell| &cell.value)
    }

    /// Where a cell begins whose quote is not closed, or not at its end. Such a cell swallows the rows after it.
    pub(super) fn open_quote(&self, text: &str) -> Option<usize> {
        let is_open = |cell: &&Cell| {
            let written = text[cell.span.clone()].trim_end_matches(' ');
            let is_closed = written.ends_with('"') && written.matches('"').count().is_multiple_of(2);
            written.starts_with('"') && !is_closed && (written.contains(['\r', '\n']) || cell.span.end == text.len())
        };
        self.0.iter().find(is_open).map(|cell| cell.span.start)
    }

    /// The edits that put values into columns, which are in rising order. A cell that had quotes keeps them.
    pub(super) fn edits(&self, text: &str, delimiter: char, values: &[(usize, String)]) -> Vec<Edit> {
        let (mut last_column, end) = (self.0.len() - 1, self.0[self.0.len() - 1].span.end);
        let edit = |(column, value): &(usize, String)| {
            let span = self.0.get(*column).map_or(end..end, |cell| cell.span.clone());
            let mut written = delimiter.to_string().repeat(column.saturating_sub(last_column));
            last_column = last_column.max(*column);
            // A spreadsheet may split at another delimiter than the platform, so each is quoted.
            let needs_quotes = value.contains([delimiter, ';', '\t', '"', ' ']);
            if needs_quotes || text[span.clone()].starts_with('"') {
                written += &format!("\"{}\"", value.replace('"', "\"\""));
            } else {
                written += value;
            }
            Edit { span: Span::new(span.start, span.end), text: written }
        };
        values.iter().map(edit).collect()
    }
}
