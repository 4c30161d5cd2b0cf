//! Between a program's addresses and the client's files, lines and columns.

use crate::protocol::Answer;
use emmy_dap_types::types::Source;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::RangeInclusive;
use toyvm_asm::{Assembly, Includes, LIBRARY, NoFiles, Program, Span, printable};

/// The references of the texts that are in no file as they stand.
const OWN_TEXT: i32 = 1;
const LIBRARY_TEXT: i32 = 2;

/// The numbers that the client gives the first line and the first column.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) line: i64,
    pub(crate) column: i64,
}

/// What all names of one text have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    File(String),
    Reference(i32),
}

impl Identity {
    pub(crate) fn of(source: &Source, files: &dyn Includes) -> Option<Self> {
        match source.source_reference {
            Some(reference @ 1..) => Some(Identity::Reference(reference)),
            _ => source.path.as_deref().map(|path| Identity::File(files.identity(path))),
        }
    }
}

/// A place as the client knows it.
pub(crate) struct Location {
    pub(crate) source: Source,
    pub(crate) line: i64,
    pub(crate) column: i64,
}

/// Where a line's instructions begin: once, or in a macro's body once for each use.
#[derive(Clone, Default)]
pub(crate) struct Starts {
    /// Rising.
    pub(crate) addresses: Vec<u32>,
    pub(crate) is_in_body: bool,
}

struct Text {
    identity: Identity,
    source: Source,
    starts: BTreeMap<usize, Starts>,
    /// The lines that belong to the program, which in a Python file are those of its string.
    lines: RangeInclusive<usize>,
}

pub(crate) struct Sources {
    program: Program,
    origin: Origin,
    /// The program's own, the library's, and then the included ones.
    texts: Vec<Text>,
    included: HashMap<String, usize>,
}

impl Sources {
    pub(crate) fn new(assembly: &Assembly, program: &Program, files: &dyn Includes, origin: Origin) -> Self {
        let (source, extension) = (program.source(), program.description().source_extensions.first().unwrap_or(&""));
        let text = |identity, source| Text { identity, source, starts: BTreeMap::new(), lines: 1..=usize::MAX };
        let saved = |name: &str| {
            let (name, path, identity) = (file_name(name).into(), client_path(name, files), files.identity(name));
            text(Identity::File(identity), Source { name: Some(name), path: Some(path), ..Default::default() })
        };
        let unsaved = |name: &str, reference| {
            let name = Some(format!("{name}.{extension}"));
            text(
                Identity::Reference(reference),
                Source { name, source_reference: Some(reference), ..Default::default() },
            )
        };
        let is_derived = program.is_disassembly() || source.name().to_lowercase().ends_with(".ipynb");
        let mut own = if is_derived { unsaved(file_name(source.name()), OWN_TEXT) } else { saved(source.name()) };
        own.lines = source.line_of(assembly.span().start())..=source.line_of(assembly.span().end());
        let names = || source.included_files().map(|(file, _)| file.name());
        let mut sources = Sources {
            program: program.clone(),
            origin,
            texts: [own, unsaved(LIBRARY, LIBRARY_TEXT)].into_iter().chain(names().map(saved)).collect(),
            included: names().map(str::to_owned).zip(2..).collect(),
        };
        sources.find_starts(program);
        sources
    }

    fn find_starts(&mut self, program: &Program) {
        let (source, mut seen) = (program.source(), HashSet::new());
        for item in program.items().iter().filter(|item| item.is_instruction) {
            let bodies = source.bodies_of(item.span).map(|(span, statement)| (span, Some(statement)));
            for (span, statement) in bodies.chain([(item.span, None)]) {
                let (index, (file, span)) = (self.index_of(span), source.in_its_file(span));
                let line = file.line_of(span.start());
                if seen.insert((index, line, statement.map(Span::start))) {
                    let starts = self.texts[index].starts.entry(line).or_default();
                    starts.addresses.push(item.address);
                    starts.is_in_body = statement.is_some();
                }
            }
        }
    }

    fn index_of(&self, span: Span) -> usize {
        let file = self.program.source().in_included_file(span);
        file.map_or(0, |(file, _)| self.included.get(file.name()).copied().unwrap_or(1))
    }

    /// What a macro wrote is located at its use.
    pub(crate) fn locate(&self, span: Span) -> Location {
        let (file, place) = self.program.source().in_its_file(span);
        let (line, column) = file.position(place.start());
        let before = || file.slice(file.line(line)).chars().take(column - 1);
        // An editor marks a column by pushing the text aside, which pays only where a Python string shares the line.
        let is_shared = before().any(|c| matches!(c, '"' | '\'' | '\\'));
        let units: usize = if is_shared { before().map(char::len_utf16).sum() } else { 0 };
        let source = self.texts[self.index_of(span)].source.clone();
        Location { source, line: line as i64 - 1 + self.origin.line, column: units as i64 + self.origin.column }
    }

    /// The first line with an instruction, at or below one of the client's.
    pub(crate) fn line_from(&self, identity: &Identity, line: i64) -> Answer<(i64, Starts)> {
        let own = printable(file_name(self.program.source().name()));
        let text = self.texts.iter().find(|text| text.identity == *identity);
        let text = text.ok_or_else(|| format!("this file is no part of {own}, which is being run"))?;
        let line = usize::try_from(line.saturating_add(1 - self.origin.line)).unwrap_or(0);
        match text.starts.range(line..).next() {
            Some((&found, starts)) if found == line || text.lines.contains(&line) => {
                Ok((found as i64 - 1 + self.origin.line, starts.clone()))
            }
            _ if text.lines.contains(&line) => Err("there is no instruction on this line or below it".into()),
            _ => Err("this line is no part of the program that is being run".into()),
        }
    }

    pub(crate) fn content(&self, reference: i64) -> Answer<String> {
        match i32::try_from(reference) {
            Ok(OWN_TEXT) => Ok(self.program.source().text().into()),
            Ok(LIBRARY_TEXT) => Ok(self.program.isa().library().into()),
            _ => Err(format!("there is no source with the reference {reference}")),
        }
    }
}

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// An absolute path without `..`, in the style of its system. Links stay, so that the editor finds its open file.
fn client_path(name: &str, files: &dyn Includes) -> String {
    let is_of_windows = |path: &str| path.starts_with(r"\\") || matches!(path.get(1..3), Some(r":\" | ":/"));
    let path = if name.starts_with('/') || is_of_windows(name) { name.to_owned() } else { files.identity(name) };
    let path = path.replacen(r"\\?\UNC\", r"\\", 1).replacen(r"\\?\", "", 1);
    let plain = NoFiles.identity(&path);
    if is_of_windows(&path) { plain.replace('/', r"\") } else { plain }
}

#[cfg(test)]
mod tests {
    use super::{NoFiles, client_path};

    #[test]
    fn paths_are_given_in_the_style_of_their_system() {
        for (name, path) in [
            ("/cs 5/hw/../lib/a.hmmm", "/cs 5/lib/a.hmmm"),
            (r"c:\cs 5\hw\../lib/a.hmmm", r"c:\cs 5\lib\a.hmmm"),
            (r"\\server\share\lib/a.hal", r"\\server\share\lib\a.hal"),
            (r"\\?\C:\a.hmmm", r"C:\a.hmmm"),
            (r"\\?\UNC\server\a.hmmm", r"\\server\a.hmmm"),
        ] {
            assert_eq!(client_path(name, &NoFiles), path);
        }
    }
}
