//! The pipeline: parse, collect the names, lay out, encode.

use crate::encode::encode_lines;
use crate::explain::{Explainer, dialect};
use crate::parse::syntax::{Line, Tree};
use crate::resolve::layout::{Placement, lay_out};
use crate::resolve::symbols::{Parsed, Symbols};
use crate::source::Region;
use crate::{Diagnostic, Diagnostics, Item, Program, Source, Span};
use std::sync::Arc;
use toyvm_isa::Isa;

pub(crate) const LINE_NUMBER: &str = "line-number";

/// Assembles a text that is one whole program. For a file as someone saved it, see [`open`](crate::open).
pub fn assemble(isa: &'static dyn Isa, name: &str, text: &str) -> Assembly {
    Assembly::new(isa, Arc::new(Source::new(name, text)), Region::whole(text), Diagnostics::default())
}

/// All that the assembler found out about a program, whether or not it has errors.
pub struct Assembly {
    /// With errors, the bad lines' bytes are zeros.
    pub(crate) draft: Program,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) region: Region,
    pub(crate) tree: Tree,
    pub(crate) placements: Vec<Placement>,
    /// How many of the errors are only wrong line numbers.
    pub(crate) misnumbered: usize,
}

impl Assembly {
    pub(crate) fn new(
        isa: &'static dyn Isa,
        source: Arc<Source>,
        region: Region,
        mut diagnostics: Diagnostics,
    ) -> Self {
        let (description, code) = (isa.description(), source.code());
        let tree = crate::parse::parse(description, code, region.lines(code));
        source.expect_numbers(description.line_numbers);
        let parsed = Parsed { description, code, tree: &tree };
        let mut symbols = Symbols::collect(parsed);
        let layout = lay_out(parsed, &mut symbols);
        let explainer =
            Explainer { isa, parsed, symbols: &symbols, source: &source, layout: &layout, is_follow_up: false };
        let (image, items, mut misnumbered) = encode_lines(&explainer, &mut diagnostics);
        if diagnostics.errors() > 0
            && let Some(foreign) = dialect::recognise(isa, code, region.lines(code))
        {
            (diagnostics, misnumbered) = (foreign.into(), 0);
        }
        if image.code.is_empty() && diagnostics.errors() == 0 {
            diagnostics.push(nothing_in_it(Span::new(region.span.start(), region.span.start())));
        }
        let draft = Program { isa, source, image, items, symbols: Arc::new(symbols), is_disassembly: false };
        Assembly { draft, diagnostics, region, tree, placements: layout.placements, misnumbered }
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

    /// Each line with its address.
    pub(crate) fn placed_lines(&self) -> impl Iterator<Item = (&Line, u32)> {
        let unit = self.draft.description().address_bytes as u32;
        self.tree.lines.iter().zip(self.placements.iter().map(move |placement| placement.offset / unit))
    }
}

pub(crate) fn nothing_in_it(span: Span) -> Diagnostic {
    let hint = "write at least one instruction, and save the file";
    Diagnostic::error("empty-program", span, "there is no program here", hint)
}
