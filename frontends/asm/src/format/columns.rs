//! Lines up numbers, labels, mnemonics, operands and comments. Comments themselves are never part of an edit.

use super::rows::Row;
use crate::parse::lexer::is_blank;
use crate::{Assembly, Edit, Span};
use unicode_width::UnicodeWidthStr;

/// Anything wider than these sticks out, rather than pushing every other line aside.
const WIDEST_LABELS: usize = 16;
const WIDEST_CODE: usize = 48;
/// The most of a Python string's indentation that is kept, since every line gets a copy of it.
const WIDEST_MARGIN: usize = 80;
/// The indentation of instructions under labels that stand on lines of their own.
const UNDER_LABELS: usize = 4;

/// The columns that a text fills on a screen, where a Chinese character takes two and a combining accent none.
fn width(text: &str) -> usize {
    text.split('\t')
        .map(UnicodeWidthStr::width)
        .reduce(|column, next| (column + 1).next_multiple_of(8) + next)
        .unwrap_or(0)
}

/// The width, or 0 for a text that sticks out.
fn width_up_to(text: &str, most: usize) -> usize {
    Some(width(text)).filter(|&width| width <= most).unwrap_or(0)
}

/// Appends `word` at `column`, or after one blank if the text is already past it.
fn put(text: &mut String, column: usize, word: &str) {
    if !word.is_empty() {
        let least = usize::from(!text.is_empty());
        text.extend(std::iter::repeat_n(' ', column.saturating_sub(width(text)).max(least)));
        *text += word;
    }
}

/// Where the parts of a statement start.
struct Columns {
    labels: usize,
    mnemonic: usize,
    operands: usize,
    braces: usize,
}

impl Columns {
    fn fitting(rows: impl Iterator<Item = Row>) -> Self {
        let (mut number, mut labels, mut mnemonic, mut operands, mut has_labels) = (0, 0, 0, 0, false);
        for row in rows {
            number = width(&row.number).max(number);
            has_labels |= !row.labels.is_empty() || row.is_in_body;
            if !row.stands_alone() {
                labels = width_up_to(&row.labels, WIDEST_LABELS).max(labels);
                mnemonic = if row.operands.is_empty() { mnemonic } else { width(&row.mnemonic).max(mnemonic) };
                operands = width_up_to(&row.operands, WIDEST_LABELS).max(operands);
            }
        }
        let after = |width: usize| width + usize::from(width > 0);
        let least = if has_labels && number == 0 { UNDER_LABELS } else { 0 };
        let mnemonic_at = after(number) + after(labels).max(least);
        let operands_at = mnemonic_at + after(mnemonic);
        Columns {
            labels: after(number),
            mnemonic: mnemonic_at,
            operands: operands_at,
            braces: operands_at + after(operands),
        }
    }

    fn code(&self, row: &Row) -> String {
        let columns =
            if row.stands_alone() { [0; 4] } else { [self.labels, self.mnemonic, self.operands, self.braces] };
        let mut text = row.number.clone();
        for (column, word) in columns.into_iter().zip([&row.labels, &row.mnemonic, &row.operands, &row.braces]) {
            put(&mut text, column, word);
        }
        text
    }
}

/// The changes that align the rows, in order. Each call of `rows` gives all of them.
pub(super) fn align<Rows: Iterator<Item = Row>>(
    assembly: &Assembly,
    rows: impl Fn() -> Rows,
) -> impl Iterator<Item = Edit> {
    let (text, region) = (assembly.source().text(), assembly.region.span);
    let in_python = assembly.region.name.is_some();
    let columns = Columns::fitting(rows());
    let follows_quotes = in_python && !text[..region.start()].ends_with(['\n', '\r']) && region.start() > 0;
    let opens_string = move |row: &Row| follows_quotes && row.line.start() == region.start();
    let (mut widest_code, mut margin) = (0, None);
    for row in rows() {
        let (code, line) = (columns.code(&row), row.line.of(text));
        widest_code = width_up_to(&code, WIDEST_CODE).max(widest_code);
        // A program in Python keeps the indentation of its string.
        if in_python && (!code.is_empty() || !row.remark.is_empty()) && !opens_string(&row) && !row.is_added {
            let indentation = &line[..(line.len() - line.trim_start_matches([' ', '\t']).len()).min(WIDEST_MARGIN)];
            margin = margin.into_iter().chain([indentation]).min_by_key(|margin| width(margin));
        }
    }
    let (comment_at, margin) = (widest_code + 2, margin.unwrap_or(""));
    let margin_width = width(margin);
    let line_end = text.find(['\r', '\n']).map_or("\n", |at| match &text[at..] {
        rest if rest.starts_with("\r\n") => "\r\n",
        rest => &rest[..1],
    });
    // The old and the new column of the comment beside the code above, which the next comment lines may continue.
    let mut comment_above = None::<(usize, usize)>;
    let edits = move |row: Row| {
        let mut code = columns.code(&row);
        if row.is_added {
            let remark = if row.remark.is_empty() { String::new() } else { format!("# {}", row.remark) };
            put(&mut code, comment_at, &remark);
            return [Some(Edit { span: row.line, text: [line_end, margin, &code].concat() }), None];
        }
        let old = Span::new(row.line.start(), row.comment.map_or(row.line.end(), Span::start));
        let (old_column, has_code) = (width(old.of(text)), !code.is_empty());
        let beside_code = comment_at.max(width(&code) + 2);
        let missing_margin = if opens_string(&row) { margin_width } else { 0 };
        comment_above = match row.comment {
            Some(_) if has_code => Some((old_column + missing_margin, beside_code)),
            Some(_) if row.remark.is_empty() => comment_above.filter(|(old, _)| old_column >= *old),
            _ => None,
        };
        let is_at_quotes = opens_string(&row) || in_python && row.line.end() == region.end() && row.comment.is_none();
        if is_at_quotes && !has_code && row.remark.is_empty() {
            return [None, None];
        }
        let column = match comment_above {
            _ if has_code => beside_code,
            _ if !row.remark.is_empty() || old_column <= margin_width => 0,
            Some((_, continued)) => continued,
            None => columns.mnemonic.min(comment_at - 1),
        };
        if row.comment.is_some() || !row.remark.is_empty() {
            code.extend(std::iter::repeat_n(' ', column - width(&code)));
        }
        if !row.remark.is_empty() {
            code += &format!("# {}{}", row.remark, if row.comment.is_some() { " " } else { "" });
        }
        if (!code.is_empty() || row.comment.is_some() && old_column >= margin_width) && !opens_string(&row) {
            code.insert_str(0, margin);
        }
        let replace = |span: Span, new: String| (span.of(text) != new).then_some(Edit { span, text: new });
        let trim = |comment: Span| {
            let kept = comment.of(text).trim_end_matches(|c: char| c.is_ascii() && is_blank(c));
            replace(Span::new(comment.start() + kept.len(), comment.end()), String::new())
        };
        [replace(old, code), row.comment.filter(|_| !in_python).and_then(trim)]
    };
    rows().flat_map(edits).flatten()
}
