//! The pipeline: parse, expand, collect the names, lay out, encode.

mod retrial;

use crate::encode::encode_lines;
use crate::expand::macros::Macro;
use crate::expand::{Expansion, Supply, expand};
use crate::explain::{Explainer, dialect};
use crate::parse::syntax::{Line, Tree};
use crate::parse::tagged::TaggedComments;
use crate::report::diagnostic::{EMPTY_PROGRAM, nothing_in_it};
use crate::resolve::layout::{Placement, lay_out};
use crate::resolve::symbols::{Parsed, Symbols};
use crate::source::Region;
use crate::{Diagnostic, Diagnostics, Includes, Item, MAX_FILE_BYTES, NoFiles, Program, Source, Span};
use std::ops::Range;
use std::sync::Arc;
use toyvm_isa::Isa;

/// Assembles a text that is one whole program. For a file as someone saved it, see [`open`](crate::open).
pub fn assemble(isa: &'static dyn Isa, name: &str, text: &str) -> Assembly {
    assemble_with(isa, name, text, &NoFiles)
}

/// The same, for a text that may include other files.
pub fn assemble_with(isa: &'static dyn Isa, name: &str, text: &str, includes: &dyn Includes) -> Assembly {
    let supply = Supply { includes, room: MAX_FILE_BYTES };
    Assembly::new(isa, Arc::new(Source::new(name, text)), Region::whole(text), supply, Diagnostics::default())
}

/// All that the assembler found out about a program, whether or not it has errors.
pub struct Assembly {
    /// With errors, the bad lines' bytes are zeros.
    pub(crate) draft: Program,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) region: Region,
    /// With includes and macros written out.
    pub(crate) tree: Tree,
    pub(crate) placements: Vec<Placement>,
    /// If it has any of those.
    pub(crate) expansion: Option<Box<Expansion>>,
    /// How many of the errors are only wrong line numbers.
    pub(crate) misnumbered: usize,
}

impl Assembly {
    pub(crate) fn new(
        isa: &'static dyn Isa,
        source: Arc<Source>,
        region: Region,
        supply: Supply,
        diagnostics: Diagnostics,
    ) -> Self {
        let mut assembly = Assembly::untried(isa, source, region, supply, diagnostics);
        if assembly.expansion.is_some() {
            assembly.drop_failing_fixes(supply);
        }
        assembly
    }

    /// The stages, in their order.
    fn untried(
        isa: &'static dyn Isa,
        mut source: Arc<Source>,
        region: Region,
        supply: Supply,
        mut diagnostics: Diagnostics,
    ) -> Self {
        let description = isa.description();
        source.expect_numbers(description.line_numbers);
        let written = crate::parse::parse(description, source.code(), region.lines(source.code()));
        let (tree, expansion) = if written.needs_expansion && supply.room == 0 {
            let hint = "the programs above it have used up the limit; move it to a file of its own";
            let message = "there is no room to write out this program's macros";
            diagnostics.push(Diagnostic::error("expansion-too-large", written.lines[0].span, message, hint));
            (Tree::default(), None)
        } else if written.needs_expansion {
            let own = Arc::unwrap_or_clone(source);
            let (grown, tree, expansion) = expand(isa, own, (region.span, written), supply, &mut diagnostics);
            source = Arc::new(grown);
            (tree, Some(Box::new(expansion)))
        } else {
            (written.scoped(source.code()), None)
        };
        let code = source.code();
        let parsed = Parsed { description, code, tree: &tree };
        let mut symbols = Symbols::collect(parsed);
        let layout = lay_out(parsed, &mut symbols);
        let explainer = Explainer {
            isa,
            parsed,
            symbols: &symbols,
            source: &source,
            layout: &layout,
            expansion: expansion.as_deref(),
            is_follow_up: false,
        };
        let (image, items, mut misnumbered) = encode_lines(&explainer, &mut diagnostics);
        if diagnostics.errors() > 0
            && expansion.is_none()
            && let Some(foreign) = dialect::recognise(isa, code, region.lines(code))
        {
            (diagnostics, misnumbered) = (foreign.into(), 0);
        }
        if image.code.is_empty() && diagnostics.errors() == 0 {
            diagnostics.push(nothing_in_it(Span::new(region.span.start(), region.span.start())));
        }
        let diagnostics = diagnostics.located(&source);
        let (symbols, tagged) = (Arc::new(symbols), Arc::new(TaggedComments::within(region.span)));
        let draft = Program { isa, source, image, items, symbols, is_disassembly: false, tagged };
        Assembly { draft, diagnostics, region, tree, placements: layout.placements, expansion, misnumbered }
    }

    /// Assembles another text in the place of this program's own, with the same included files.
    pub fn with_text(&self, text: &str) -> Assembly {
        let includes = self.expansion.as_ref().map_or(&NoFiles as &dyn Includes, |expansion| &expansion.files);
        assemble_with(self.isa(), self.source().name(), text, includes)
    }

    /// Whether it defines macros and places nothing, as a file does that is meant to be included.
    pub fn is_library(&self) -> bool {
        self.diagnostics.first_error().is_some_and(|error| error.code == EMPTY_PROGRAM)
            && self.macros().any(|definition| definition.file == 0)
    }

    pub(crate) fn macros(&self) -> impl Iterator<Item = &Macro> {
        self.expansion.iter().flat_map(|expansion| &expansion.macros.list)
    }

    pub(crate) fn macro_named(&self, name: &str) -> Option<&Macro> {
        self.expansion.as_ref()?.macros.named(name)
    }

    /// The diagnostics, without the complaint that a library is no program.
    pub(crate) fn diagnostics_of_text(&self) -> Diagnostics {
        if self.is_library() { Diagnostics::default() } else { self.diagnostics.clone() }
    }

    /// The program, if there are no errors.
    pub fn program(&self) -> Option<&Program> {
        (self.diagnostics.errors() == 0).then_some(&self.draft)
    }

    /// The assembler's errors and warnings. [`Assembly::check`] adds the lints.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The text that spans refer to.
    pub fn source(&self) -> &Source {
        self.draft.source()
    }

    /// The machine.
    pub fn isa(&self) -> &'static dyn Isa {
        self.draft.isa
    }

    /// The program's own text, which in a Python file is the value of its string.
    pub fn text(&self) -> &str {
        self.region.span.of(self.parsed().code)
    }

    /// The good lines that fill a part of the image, each with the whole words that it fills.
    pub fn items(&self) -> impl Iterator<Item = (&Item, impl Iterator<Item = u32>)> {
        let stride = self.draft.description().stride();
        self.draft.items.iter().map(move |item| {
            (item, (0..item.length / stride).filter_map(move |word| self.draft.word_at(item.address + word * stride)))
        })
    }

    pub(crate) fn parsed(&self) -> Parsed<'_> {
        let code = self.source().code();
        Parsed { description: self.draft.description(), code, tree: &self.tree }
    }

    /// The program's own lines, as they were written.
    pub(crate) fn written(&self) -> Parsed<'_> {
        Parsed { tree: self.expansion.as_ref().map_or(&self.tree, |expansion| &expansion.trees[0]), ..self.parsed() }
    }

    /// The indices of the lines that one of its own lines became.
    pub(crate) fn became(&self, index: usize) -> Range<usize> {
        let range = self.expansion.as_ref().map(|expansion| &expansion.became[index]);
        range.map_or(index..index + 1, |range| range.start as usize..range.end as usize)
    }

    /// Each of its own lines with the addresses that it fills.
    pub(crate) fn written_lines(&self) -> impl Iterator<Item = (&Line, Range<u32>)> {
        let unit = self.draft.description().address_bytes as u32;
        self.written().tree.lines.iter().enumerate().map(move |(index, line)| {
            let all = &self.placements[self.became(index)];
            let start = all.iter().find(|it| it.size > 0).or(all.first()).map_or(0, |first| first.offset);
            (line, start / unit..all.last().map_or(0, |last| last.offset + last.size) / unit)
        })
    }

    /// Each line with its address.
    pub(crate) fn placed_lines(&self) -> impl Iterator<Item = (&Line, u32)> {
        let unit = self.draft.description().address_bytes as u32;
        self.tree.lines.iter().zip(self.placements.iter().map(move |placement| placement.offset / unit))
    }
}
