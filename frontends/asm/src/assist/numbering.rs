//! Makes room for a new line among numbered ones. It goes by the numbers as they are written, so that it works amid
//! errors, and on lines that hold nothing but a number so far.

use crate::parse::syntax::{Line, Term};
use crate::parse::vocabulary::Meaning;
use crate::report::problem::Slip;
use crate::{Assembly, Edit, Span};
use std::collections::HashMap;
use toyvm_isa::{OperandKind, Reach};

/// A line that has a number or takes an address.
struct Row {
    start: usize,
    number: Option<(Span, u32)>,
    addresses: u32,
}

fn rows(program: &Assembly) -> impl Iterator<Item = Row> {
    let description = program.isa().description();
    program.written_lines().filter(|(line, _)| !line.is_in_body).filter_map(move |(line, addresses)| {
        let number = written_number(program, line).filter(|_| description.line_numbers);
        let addresses = (addresses.len() as u32).max(number.is_some().into());
        (addresses > 0).then_some(Row { start: line.span.start(), number, addresses })
    })
}

fn written_number(program: &Assembly, line: &Line) -> Option<(Span, u32)> {
    let digits = program.source().slice(line.span).bytes().take_while(u8::is_ascii_digit).count();
    let span = Span::new(line.span.start(), line.span.start() + digits);
    let number: u16 = program.source().slice(span).parse().ok()?;
    (!matches!(line.slip, Some((Slip::InBlockComment, _)))).then_some((span, number.into()))
}

/// Whether any line of a program has a number.
pub fn is_numbered(program: &Assembly) -> bool {
    rows(program).any(|row| row.number.is_some())
}

/// The edits, in order, that number an empty line of the file, move the numbers below it out of its way, and make the
/// jumps follow. There are none where lines have no numbers, or if it is unclear which line a jump means.
pub fn number_new_line<'a>(programs: impl IntoIterator<Item = &'a Assembly>, line: usize) -> Vec<Edit> {
    programs.into_iter().find_map(|program| edits(program, line)).unwrap_or_default()
}

fn edits(program: &Assembly, line: usize) -> Option<Vec<Edit>> {
    let source = program.source();
    let empty = (1..=source.line_count()).contains(&line).then(|| source.line(line))?;
    if program.region.frozen.is_some()
        || !program.span().touches(empty.start())
        || !source.slice(empty).trim().is_empty()
    {
        return None;
    }
    let lines = &program.written().tree.lines;
    if lines.iter().find(|line| line.span.start() >= empty.start()).is_some_and(|next| next.is_in_body) {
        return None;
    }
    let rows: Vec<Row> = rows(program).collect();
    let (above, below) = rows.split_at(rows.partition_point(|row| row.start < empty.start()));
    let (model, number) = match above.last() {
        Some(row) => row.number.map(|(span, number)| (span, number + row.addresses))?,
        // Further up, the program's heading is being written.
        None => below.first().filter(|row| source.line_of(row.start) == line + 1)?.number?,
    };
    let numbers = || rows.iter().filter_map(|row| row.number);
    let padded = numbers().map(|(span, _)| source.slice(span)).filter(|text| text.len() > 1 && text.starts_with('0'));
    let digits = padded.map(str::len).max().unwrap_or(1).min(8);
    let rewrite = |span: Span, number: u32| {
        let digits = if source.slice(span).len() == digits { digits } else { 1 };
        Edit { span, text: format!("{number:0digits$}") }
    };

    let mut edits = vec![Edit { span: empty, text: start_like(program, model, &format!("{number:0digits$}")) }];
    let (mut free, mut moved) = (number.saturating_add(program.isa().description().stride()), HashMap::new());
    for row in below {
        match row.number {
            Some((span, old)) if old < free => {
                edits.push(rewrite(span, free));
                moved.insert(i64::from(old), free);
            }
            Some((_, old)) => free = old,
            None => {}
        }
        free = free.saturating_add(row.addresses);
    }
    let mut carriers = HashMap::<i64, usize>::new();
    numbers().for_each(|(_, number)| *carriers.entry(number.into()).or_default() += 1);
    for (span, target) in jumps(program) {
        match moved.get(&target) {
            Some(_) if carriers[&target] > 1 => return None,
            Some(&new) => edits.push(rewrite(span, new)),
            None => {}
        }
    }
    edits.sort_by_key(|edit| edit.span);
    // A jump in a body is there once for each use.
    edits.dedup();
    Some(edits)
}

/// A number with the indentation of the one at `model`, and blanks up to the same column.
fn start_like(program: &Assembly, model: Span, number: &str) -> String {
    let source = program.source();
    let line = source.line(source.line_of(model.start()));
    let before = source.slice(Span::new(line.start(), model.start()));
    let indentation = if before.bytes().all(|byte| matches!(byte, b' ' | b'\t')) { before } else { "" };
    let after = source.slice(Span::new(model.end(), line.end()));
    let column = model.range().len() + after.bytes().take_while(|&byte| byte == b' ').count();
    let gap =
        if after.starts_with('\t') { "\t".to_owned() } else { " ".repeat(column.saturating_sub(number.len()).max(1)) };
    [indentation, number, &gap].concat()
}

/// The targets that are plain numbers.
fn jumps(program: &Assembly) -> impl Iterator<Item = (Span, i64)> {
    let operands = program.tree.lines.iter().flat_map(|line| {
        program.parsed().meaning(line).map_or(&[][..], Meaning::operands).iter().zip(program.tree.arguments_of(line))
    });
    operands.filter_map(|(operand, argument)| match (operand.kind, program.tree.terms_of(argument)) {
        (OperandKind::Target(Reach::Absolute), &[Term::Number(target)]) => {
            Some((program.source().in_own_text(argument.span)?, target))
        }
        _ => None,
    })
}
