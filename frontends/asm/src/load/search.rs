//! What is looked for in a Python file, a notebook or Markdown.

use toyvm_isa::Isa;

/// What is looked for in a file.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) machines: &'a [&'static dyn Isa],
    /// The machine that the user or the file's extension names.
    pub(super) isa: Option<&'static dyn Isa>,
    pub(super) program: Option<&'a str>,
}

impl Search<'_> {
    pub(super) fn candidates(&self) -> &[&'static dyn Isa] {
        self.isa.as_ref().map_or(self.machines, std::slice::from_ref)
    }

    pub(super) fn admits(&self, isa: &dyn Isa) -> bool {
        self.isa.is_none_or(|named| named.description().name == isa.description().name)
    }

    /// The machine with this name or extension.
    pub(super) fn tagged(&self, tag: &str) -> Option<&'static dyn Isa> {
        let is_it = |isa: &&dyn Isa| {
            let description = isa.description();
            description.source_extensions.iter().chain([&description.name]).any(|it| it.eq_ignore_ascii_case(tag))
        };
        self.isa.iter().chain(self.machines).copied().find(is_it)
    }
}
