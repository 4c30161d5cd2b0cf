//! What the editor shows about a text: colours, addresses, encodings and problems.

use crate::Workbench;
use crate::catalog::TableInfo;
use crate::declared::Declared;
use crate::draft::Draft;
use crate::problem::Problem;
use crate::refusal::Answer;
use crate::word::Word;
use serde::{Deserialize, Serialize};
use toyvm_asm::{Assembly, Class, Severity, Source, Span, assist};

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Analyse {
    #[serde(flatten)]
    draft: Draft,
    /// Only the lines from this one to `lastLine` get pieces and words.
    #[cfg_attr(feature = "typescript", ts(optional))]
    first_line: Option<usize>,
    #[cfg_attr(feature = "typescript", ts(optional))]
    last_line: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Analysis {
    lines: Vec<Line>,
    problems: Vec<Problem>,
    can_run: bool,
    /// The names of a Python file's programs, and the one that was taken.
    programs: Vec<String>,
    program: Option<String>,
    is_python: bool,
    is_numbered: bool,
    has_cases: bool,
    /// The panels that its comments ask for.
    panels: Vec<&'static str>,
    /// The ready-made inputs that fit it.
    tables: Vec<TableInfo>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Line {
    /// The text in pieces, each with the names of the marks on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pieces: Option<Vec<(String, String)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    address: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    words: Option<Vec<Word>>,
}

fn class_name(class: Class) -> &'static str {
    match class {
        Class::Comment => "comment",
        Class::LineNumber => "line-number",
        Class::Mnemonic | Class::Directive | Class::Macro => "keyword",
        Class::Register | Class::Phrase => "register",
        Class::Symbol(_) | Class::Parameter => "name",
        _ => "literal",
    }
}

/// A line cut wherever a marked span starts or ends, each piece with the names of the marks on it.
fn pieces(source: &Source, line: Span, marks: &[(Span, &str)]) -> Vec<(String, String)> {
    let mut cuts: Vec<usize> = marks
        .iter()
        .flat_map(|(span, _)| [span.start(), span.end()].map(|offset| offset.min(line.end())))
        .chain([line.start(), line.end()])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut names = vec![String::new(); cuts.len()];
    for (span, name) in marks {
        let [first, last] =
            [span.start(), span.end()].map(|offset| cuts.partition_point(|&cut| cut < offset.min(line.end())));
        names[first..last.max(first)].iter_mut().for_each(|names| names.extend([" ", name]));
    }
    let texts = cuts.windows(2).map(|cut| source.text()[cut[0]..cut[1]].to_owned());
    texts.zip(names).map(|(text, names)| (text, names.trim().to_owned())).collect()
}

pub(crate) fn analyse(workbench: &Workbench, request: Analyse) -> Answer<Analysis> {
    let (reading, text) = (request.draft.read(workbench)?, Source::new("", request.draft.text));
    let wanted = request.first_line.unwrap_or(1)..=request.last_line.unwrap_or(usize::MAX);
    let chosen = reading.chosen().ok();
    let diagnostics = chosen.map(|program| program.check(false)).unwrap_or_default();

    let mut marks = vec![Vec::new(); text.line_count()];
    let mut mark = |span: Span, name| marks[text.line_of(span.start()) - 1].push((span, name));
    for program in &reading.programs {
        let words = program.highlights().into_iter();
        let mut words: Vec<_> = words.filter_map(|it| Some((program.source().verbatim(it.span)?, it.class))).collect();
        // Python may use one piece of the text many times.
        words.sort_by_key(|(span, _)| span.start());
        words.dedup_by_key(|(span, _)| span.start());
        words.into_iter().for_each(|(span, class)| mark(span, class_name(class)));
    }
    if let Some(source) = chosen.map(Assembly::source) {
        for it in diagnostics.list() {
            mark(source.place(it.span), if it.severity == Severity::Error { "error" } else { "warning" });
        }
    }
    let line = |(number, marks): (usize, &Vec<_>)| {
        let pieces = wanted.contains(&number).then(|| pieces(&text, text.line(number), marks));
        Line { pieces, address: None, words: None }
    };
    let mut lines: Vec<Line> = (1..).zip(&marks).map(line).collect();
    if let Some(program) = chosen {
        add_encodings(program, &mut lines);
    }
    let declared = chosen.and_then(|assembly| Some(Declared::by(assembly, assembly.program()?)));
    let tape = declared.as_ref().and_then(|declared| declared.tape.as_ref());
    let table = |(name, text): (&str, &str)| Some(TableInfo { name: name.to_owned(), input: tape?.takes(text)? });
    let doubts = declared.as_ref().map_or(&[][..], |declared| &declared.doubts);
    Ok(Analysis {
        has_cases: chosen.is_some_and(|assembly| assembly.tagged_comments("test").next().is_some()),
        panels: declared.as_ref().map(Declared::panels).unwrap_or_default(),
        tables: workbench.library.tables().filter_map(table).collect(),
        lines,
        problems: match reading.chosen() {
            Ok(program) => Problem::all(&[&diagnostics.distinct(program.source()), doubts].concat(), program.source()),
            Err(lack) => vec![Problem::of_file(lack)],
        },
        can_run: chosen.and_then(Assembly::program).is_some(),
        programs: reading.programs.iter().filter_map(Assembly::name).map(str::to_owned).collect(),
        program: chosen.and_then(Assembly::name).map(str::to_owned),
        is_python: reading.is_python,
        is_numbered: chosen.is_some_and(assist::is_numbered),
    })
}

/// A use of a macro, or a line of Python, can hold several instructions. It gets the address of the first, and the
/// words of all.
fn add_encodings(program: &Assembly, lines: &mut [Line]) {
    for (item, words) in program.items() {
        let Some(line) = lines.get_mut(program.source().line_of(item.span.start()) - 1) else { continue };
        line.address.get_or_insert(item.address);
        if line.pieces.is_some() {
            let words = words.take_while(|_| item.is_instruction);
            line.words
                .get_or_insert_default()
                .extend(words.filter_map(|it| Word::decode(program.isa().description(), it)));
        }
    }
}
