//! Finds what a cursor points at, in all the files that share it.

use crate::file::File;
use crate::text::Text;
use crate::uri::{path_of, uri_of};
use crate::workspace::Workspace;
use lsp_types::{Position, Range};
use std::collections::{BTreeSet, HashMap};
use toyvm_asm::assist::under_cursor;
use toyvm_asm::{Assembly, Includes, Occurrence, Span};
use toyvm_isa::Isa;

/// A place in any file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) uri: String,
    start: Position,
    end: Position,
}

impl Place {
    pub(crate) fn range(&self) -> Range {
        Range::new(self.start, self.end)
    }
}

/// A program, with the editor's names for the files that it is made of.
pub(crate) struct Reading<'a> {
    pub(crate) program: &'a Assembly,
    file: &'a File,
    included: HashMap<&'a str, (String, Text)>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(workspace: &Workspace, file: &'a File, program: &'a Assembly) -> Self {
        let included = program.source().included_files().map(|(source, _)| {
            let open = workspace.open_file(&workspace.identity(source.name()));
            let uri = open.map_or_else(|| uri_of(source.name()), |file| file.uri.clone());
            (source.name(), (uri, Text::new(source.text().to_owned())))
        });
        Reading { program, file, included: included.collect() }
    }

    /// Nothing for the library, which is no file.
    pub(crate) fn place(&self, span: Span) -> Option<Place> {
        let source = self.program.source();
        let (uri, Range { start, end }) = match source.in_included_file(span) {
            Some((file, span)) => self.included.get(file.name()).map(|(uri, text)| (uri, text.range(span)))?,
            None => (&self.file.uri, self.file.text.range(source.place(span))),
        };
        Some(Place { uri: uri.clone(), start, end })
    }

    fn occurrences(&self) -> Vec<Occurrence> {
        [self.program.occurrences(), self.program.included_occurrences()].concat()
    }

    /// What a cursor in one of its files points at.
    pub(crate) fn subject(&self, file: &File, position: Position) -> Option<Occurrence> {
        let offset = if file.uri == self.file.uri {
            Some(file.text.offset(position)).filter(|&offset| self.program.span().touches(offset))?
        } else {
            let mut files = self.program.source().included_files();
            let (source, start) = files.find(|(source, _)| self.included[source.name()].0 == file.uri)?;
            start + self.included[source.name()].1.offset(position)
        };
        let all = self.occurrences();
        // A line without a number is no occurrence itself, though jumps may lead to it.
        under_cursor(&all, offset, |it| it.span).or_else(|| under_cursor(&all, offset, |it| it.definition)).copied()
    }

    /// Its own span for a definition, if it knows that one.
    pub(crate) fn definition_at(&self, place: &Place) -> Option<Span> {
        self.occurrences().iter().map(|it| it.definition).find(|span| self.place(*span).as_ref() == Some(place))
    }

    /// A definition and every use.
    pub(crate) fn places(&self, definition: Span) -> BTreeSet<Place> {
        let uses = self.occurrences().into_iter().filter(|it| it.definition == definition).map(|it| it.span);
        uses.chain([definition]).filter_map(|span| self.place(span)).collect()
    }
}

/// Where to look beyond the open files.
pub(crate) struct Surroundings<'a> {
    pub(crate) workspace: Workspace<'a>,
    pub(crate) machines: &'a [&'static dyn Isa],
    pub(crate) folders: &'a [String],
}

impl Surroundings<'_> {
    /// The sources that include something and are not open, in the editor's folder that holds a file, or else in its own.
    pub(crate) fn closed_includers(&self, file: &File) -> Vec<File> {
        let path = path_of(&file.uri);
        let root = self.folders.iter().map(String::as_str).find(|folder| path.starts_with(folder));
        let Some(folder) = root.or(path.rsplit_once('/').map(|(folder, _)| folder)) else { return Vec::new() };
        let load = |name: String| {
            let identity = Some(self.workspace.identity(&name)).filter(|it| self.workspace.open_file(it).is_none())?;
            let (_, text) = toyvm_asm::Text::decode(&self.workspace.saved.read(&name).ok()?).ok()?;
            let text = Some(text).filter(|text| text.to_ascii_lowercase().contains(".include"))?;
            let mut file = File::new(uri_of(&name), identity, String::new(), Text::new(text));
            file.analysis = file.analyse(self.machines, &self.workspace);
            Some(file)
        };
        self.workspace.saved.sources_under(folder).into_iter().filter_map(load).collect()
    }

    /// The programs of a file, and then those of all others that have several files.
    pub(crate) fn readings<'a>(&'a self, file: &'a File, closed: &'a [File]) -> impl Iterator<Item = Reading<'a>> {
        let others = self.workspace.open.values().chain(closed).filter(|other| other.uri != file.uri);
        let others = others.filter(|other| !other.analysis.asked.is_empty());
        [file]
            .into_iter()
            .chain(others)
            .flat_map(|file| file.analysis.programs.iter().map(|program| Reading::new(&self.workspace, file, program)))
    }
}
