//! The stage between parsing and resolving: includes and macros. It adds their text to the source, where each piece
//! remembers its origin, and gives the later stages a tree of plain lines.

pub(crate) mod directives;
mod gather;
pub(crate) mod includes;
pub(crate) mod macros;
pub(crate) mod template;
mod work;
mod writer;

use crate::parse::parse_with;
use crate::parse::syntax::Tree;
use crate::parse::vocabulary::Vocabulary;
use crate::{Diagnostics, Source, Span};
use gather::Gatherer;
use includes::{Includes, Remembered};
use macros::Macros;
use std::ops::Range;
use std::sync::Arc;
use template::Template;
use toyvm_isa::Isa;
use work::Work;
use writer::Writer;

/// What is kept of the stage, for the tools that work on the text as it was written.
pub(crate) struct Expansion {
    /// The program's own lines, and then those of each included file.
    pub(crate) trees: Vec<Tree>,
    /// For each of the program's own lines, the lines that it became: itself without arguments, and what it brought in.
    pub(crate) became: Vec<Range<u32>>,
    pub(crate) macros: Macros,
    pub(crate) files: Remembered,
    /// An error has hidden some definitions, so an unknown name is no further mistake.
    pub(crate) lacks_names: bool,
    /// From the line with this index on, the addresses are not those that were meant.
    pub(crate) first_gap: Option<usize>,
}

/// What a program may draw on.
#[derive(Clone, Copy)]
pub(crate) struct Supply<'a> {
    pub(crate) includes: &'a dyn Includes,
    /// The bytes that includes and macros may add.
    pub(crate) room: usize,
}

/// Expands the program that lies at `span` and was parsed as `tree`.
pub(crate) fn expand(
    isa: &dyn Isa,
    source: Source,
    (span, tree): (Span, Tree),
    Supply { includes, room }: Supply,
    diagnostics: &mut Diagnostics,
) -> (Source, Tree, Expansion) {
    let (description, library) = (isa.description(), isa.library());
    let (name, vocabulary) = (source.name().to_owned(), Vocabulary::new(description));
    let mut work = Work { description, library, vocabulary, source, diagnostics, room, lacks_names: false };
    let (files, macros, mut remembered) = (Vec::new(), Macros::default(), Remembered::default());
    let identity = includes.identity(&name);
    remembered.identities.insert(name.clone(), identity.clone());
    let mut gatherer = Gatherer { work: &mut work, includes, files, macros, remembered, seen: [identity].into() };
    gatherer.take(&name, span, &tree, 0);
    let Gatherer { files, mut macros, remembered, .. } = gatherer;
    drop(tree);

    // Only now is it known which lines are uses, whose arguments need not be expressions.
    let code = work.source.code();
    let reparse = |file: &gather::File| parse_with(description, &macros.names, code, file.span.lines(code));
    let mut trees: Vec<Tree> = files.iter().map(reparse).collect();
    for definition in &mut macros.list {
        let tree = &mut trees[definition.file];
        tree.lines[definition.body.clone()].iter_mut().for_each(|line| line.is_in_body = true);
        definition.template = Template::new(code, tree, &definition.parameters, &tree.lines[definition.body.clone()]);
    }
    macros.measure(&mut work, &trees);

    let (tree, scopes, first_gap) = (Tree::default(), Default::default(), work.lacks_names.then_some(0));
    let mut writer = Writer {
        work: &mut work,
        files: &files,
        trees: &trees,
        macros: &macros,
        tree,
        scopes,
        first_gap,
        is_full: false,
    };
    writer.check_size();
    let became = writer.file(0);
    let Writer { mut tree, scopes, first_gap, .. } = writer;
    tree.scopes = Arc::new(scopes);
    trees.iter_mut().for_each(|written| written.scopes = Arc::clone(&tree.scopes));
    let expansion = Expansion { trees, became, macros, files: remembered, lacks_names: work.lacks_names, first_gap };
    (work.source, tree, expansion)
}
