//! Finds the programs in a Jupyter notebook. Its source, for every message, is the text of its code cells.

use super::programs::{Body, Findings, Found};
use super::python;
use super::search::Search;
use crate::{Diagnostic, Source, Span};
use serde::Deserialize;

/// Cell magics that run the rest of their cell as Python.
const RUN_PYTHON: [&str; 4] = ["time", "timeit", "capture", "prun"];

#[derive(Deserialize)]
struct Notebook {
    #[serde(default)]
    cells: Vec<Cell>,
    /// Where the cells were until version 4 of the format.
    #[serde(default)]
    worksheets: Vec<Notebook>,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    #[serde(alias = "input")]
    source: Option<Lines>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "the text of a cell")]
enum Lines {
    Joined(String),
    Split(Vec<String>),
}

pub(super) fn looks_like_one(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"cell_type\"")
}

/// The code cells one after the other.
pub(super) fn read(file: &Source) -> Result<Source, Diagnostic> {
    let notebook: Notebook = serde_json::from_str(file.text()).map_err(|error| {
        let line = file.line(error.line());
        let at = file.text().floor_char_boundary((line.start() + error.column().saturating_sub(1)).min(line.end()));
        let hint = "open it in Jupyter and save it again, or copy the program into a file of its own";
        Diagnostic::error("damaged-notebook", Span::new(at, at), format!("this notebook cannot be read: {error}"), hint)
    })?;
    let (mut text, mut cells) = (String::new(), Vec::new());
    let all = notebook.cells.into_iter().chain(notebook.worksheets.into_iter().flat_map(|sheet| sheet.cells));
    for (number, cell) in (1..).zip(all).filter(|(_, cell)| cell.cell_type == "code") {
        let start = text.len();
        match cell.source {
            Some(Lines::Joined(lines)) => text += &lines,
            Some(Lines::Split(lines)) => text.extend(lines),
            None => {}
        }
        if !text[start..].ends_with('\n') {
            text.push('\n');
        }
        cells.push((number, Span::new(start, text.len())));
    }
    Ok(Source::new(file.name(), text).with_cells(cells))
}

pub(super) fn find(search: Search, source: &Source) -> Findings {
    let (text, mut scripts, mut blocks) = (source.text(), Vec::new(), Vec::new());
    for &(number, cell) in source.cells() {
        let Some(rest) = cell.of(text).trim_start().strip_prefix("%%") else {
            scripts.push(cell);
            continue;
        };
        let (header, body) = rest.split_once('\n').unwrap_or((rest, ""));
        let body = Span::new(cell.end() - body.len(), cell.end());
        let magic = header.split_whitespace().next().unwrap_or("");
        let tag = if magic == "writefile" { header.trim_end().rsplit('.').next().unwrap_or("") } else { magic };
        if RUN_PYTHON.contains(&magic) {
            scripts.push(body);
        } else if let Some(isa) = search.tagged(tag).filter(|isa| search.admits(*isa)) {
            let (name, aliases) = (format!("cell{number}"), vec![number.to_string()]);
            blocks.push(Found { isa, name, aliases, body: Body::InPlace(body), frozen: None });
        }
    }
    python::find(search, source, &scripts).with_blocks(blocks)
}
