//! An image together with the source it came from.

use crate::parse::scopes::is_private;
use crate::parse::tagged::TaggedComments;
use crate::resolve::symbols::Symbols;
use crate::{Source, Span, Symbol, SymbolKind, printable};
use std::ops::Range;
use std::sync::Arc;
use toyvm_isa::{Description, Image, Isa};

/// A source line that fills a part of the image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// Its first address.
    pub address: u32,
    /// How many addresses it fills.
    pub length: u32,
    /// Its mnemonic and operands. [`Source::outermost_use`] tells whether a macro wrote them.
    pub span: Span,
    /// The usual spelling of its mnemonic or directive.
    pub mnemonic: &'static str,
    /// Whether it is an instruction, and not data.
    pub is_instruction: bool,
    /// Whether it begins with a line number, which is its address.
    pub is_numbered: bool,
}

/// A program that can run: an image with its source map.
#[derive(Clone)]
pub struct Program {
    pub(crate) isa: &'static dyn Isa,
    pub(crate) source: Arc<Source>,
    pub(crate) image: Image,
    pub(crate) items: Vec<Item>,
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) is_disassembly: bool,
    pub(crate) tagged: Arc<TaggedComments>,
}

impl Program {
    /// The machine.
    pub fn isa(&self) -> &'static dyn Isa {
        self.isa
    }

    /// The machine as data.
    pub fn description(&self) -> &'static Description {
        self.isa.description()
    }

    /// What is loaded into the machine.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The source, which for an image file is its disassembly.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Whether the file was an image, so that the source's lines are not the file's.
    pub fn is_disassembly(&self) -> bool {
        self.is_disassembly
    }

    /// The lines that fill the image, by address.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The line that fills an address.
    pub fn item_at(&self, address: u32) -> Option<&Item> {
        let before = &self.items[..self.items.partition_point(|item| item.address <= address)];
        before.last().filter(|item| address - item.address < item.length)
    }

    /// The number of the source line that fills an address.
    pub fn line_at(&self, address: u32) -> Option<usize> {
        self.item_at(address).map(|item| self.source.line_of(item.span.start()))
    }

    /// The line that fills an address, in words: `line 7`, or `line 7 of lib.hmmm`.
    pub fn name_line_at(&self, address: u32) -> Option<String> {
        self.item_at(address).map(|item| self.source.name_line(item.span.start()))
    }

    /// If a macro wrote an item, the outermost use on one short line, safe to print.
    pub fn use_of(&self, item: &Item) -> Option<String> {
        self.source.outermost_use(item.span).map(|span| self.on_one_line(span))
    }

    /// If a macro wrote what is at an address, all the addresses that its outermost use fills.
    pub fn use_around(&self, address: u32) -> Option<Range<u32>> {
        let use_of = |item: &Item| self.source.outermost_use(item.span);
        let this = use_of(self.item_at(address)?)?;
        let (before, after) = self.items.split_at(self.items.partition_point(|item| item.address <= address));
        let first = before.iter().rev().take_while(|item| use_of(item) == Some(this)).last()?;
        let last = after.iter().take_while(|item| use_of(item) == Some(this)).last().or(before.last())?;
        Some(first.address..last.address + last.length)
    }

    /// An item's mnemonic and operands on one short line, safe to print.
    pub fn statement(&self, item: &Item) -> String {
        self.on_one_line(item.span)
    }

    fn on_one_line(&self, span: Span) -> String {
        let text: String = self.source.slice(span).chars().take(200).collect();
        printable(&text.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// The word that the image holds at an address.
    pub fn word_at(&self, address: u32) -> Option<u32> {
        let description = self.description();
        let bytes =
            self.image.code.get(address as usize * description.address_bytes..)?.get(..description.word_bytes)?;
        Some(bytes.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }

    pub(crate) fn bytes_of(&self, item: &Item) -> &[u8] {
        let unit = self.description().address_bytes;
        &self.image.code[item.address as usize * unit..][..item.length as usize * unit]
    }

    /// The address of every instruction, rising. A pseudo-instruction counts as the real ones it became.
    pub fn instruction_addresses(&self) -> impl Iterator<Item = u32> {
        let stride = self.description().stride() as usize;
        let instructions = self.items.iter().filter(|item| item.is_instruction);
        instructions.flat_map(move |item| (item.address..item.address + item.length).step_by(stride))
    }

    /// The labels, constants and variables, each with its name. A local label's is like `main.done`, and those of
    /// macros' bodies are left out.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> + Clone {
        self.symbols.named().filter(|(name, _)| !is_private(name))
    }

    /// The comments of the form `# KEY: text`, each as its place and its text.
    pub fn tagged_comments(&self, key: &str) -> impl Iterator<Item = (Span, &str)> {
        self.tagged.with_key(self.source.code(), key)
    }

    /// The label, constant or variable of this name.
    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// The first name of this kind with this value.
    pub fn name_of(&self, kind: SymbolKind, value: i64) -> Option<&str> {
        self.symbols().find(|(_, symbol)| symbol.kind == kind && symbol.value() == Some(value)).map(|(name, _)| name)
    }
}
