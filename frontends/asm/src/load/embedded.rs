//! Tells Python files, notebooks and Markdown from plain sources, and hands each to its reader.

use super::likeness::{Likeness, likeliest};
use super::programs::Programs;
use super::refusal::{Refusal, unusable};
use super::search::Search;
use super::{markdown, notebook, python};
use crate::source::Region;
use crate::{Diagnostic, Source, Span};
use toyvm_isa::Isa;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Python,
    Notebook,
    Markdown,
}

impl Search<'_> {
    /// The programs in a file of another kind, or `None` for a plain source. `is_recoded` says that the text was
    /// decoded in a way that edits cannot be written back in.
    pub(super) fn programs(
        self,
        source: &mut Source,
        extension: &str,
        is_recoded: bool,
    ) -> Result<Option<Programs>, Refusal> {
        let text = source.text();
        let by_name = match extension {
            "py" | "pyw" => Some(Kind::Python),
            "ipynb" => Some(Kind::Notebook),
            "md" | "markdown" | "qmd" | "rmd" => Some(Kind::Markdown),
            _ => None,
        };
        let has_fence = markdown::has_fence(text);
        let kind = match by_name {
            Some(Kind::Python) => Kind::Python,
            _ if notebook::looks_like_one(text) => Kind::Notebook,
            // Under a label, the instructions of a plain source would pass for an indented block.
            Some(_) if !has_fence && self.likeness(text).is_some_and(Likeness::is_flawless) => return Ok(None),
            Some(kind) => kind,
            None if has_fence && self.tagged(extension).is_none() => Kind::Markdown,
            None if text.contains("\"\"\"") || text.contains("'''") => Kind::Python,
            None => return Ok(None),
        };
        let refuse = |source: &mut Source, diagnostic: Diagnostic| {
            let isa = self.candidates().iter().copied().find(|isa| isa.description().in_python);
            let isa = self.isa.or(isa.filter(|_| kind == Kind::Python));
            unusable(isa, std::mem::replace(source, Source::new("", "")), diagnostic.into())
        };
        let mut findings = match kind {
            Kind::Python => python::find(self, source, &[Span::new(0, text.len())]),
            Kind::Markdown => markdown::find(self, source),
            Kind::Notebook => {
                *source = notebook::read(source).map_err(|diagnostic| refuse(source, diagnostic))?;
                notebook::find(self, source)
            }
        };
        if findings.is_empty() {
            let may_be_plain =
                kind != Kind::Notebook && (by_name.is_none() || !has_fence && self.likeness(source.text()).is_some());
            return if may_be_plain { Ok(None) } else { Err(refuse(source, self.nothing_in(kind))) };
        }
        if kind == Kind::Notebook {
            findings.freeze("fmt leaves notebooks alone, since Jupyter may have them open");
        } else if is_recoded {
            findings.freeze("fmt cannot write the encoding that this file's `coding` line names");
        }
        let settled = Programs::settle(findings, source, self.program);
        settled.map(Some).map_err(|question| Refusal::Unclear(format!("{}: {question}", source.name())))
    }

    /// How much a whole text is a program, if it is one at all.
    fn likeness(&self, text: &str) -> Option<Likeness> {
        likeliest(self.candidates(), text).map(|isa| Likeness::of(isa.description(), text, &Region::whole(text)))
    }

    fn nothing_in(&self, kind: Kind) -> Diagnostic {
        let descriptions = || self.candidates().iter().map(|isa| isa.description());
        let in_python = descriptions().find(|description| description.in_python);
        let name = descriptions().next().map_or("", |description| description.name);
        let what = match self.isa.map(Isa::description).or(in_python.filter(|_| kind == Kind::Python)) {
            Some(description) => format!("a {} program", description.title),
            None => "a program".to_owned(),
        };
        let (place, hint) = match kind {
            Kind::Python if in_python.is_none() => {
                ("string in this Python file", "keep it in a file of its own".into())
            }
            Kind::Python => {
                ("string in this Python file", "assign the program to a name: `Name = \"\"\" ... \"\"\"`".into())
            }
            Kind::Notebook => ("code cell of this notebook", format!("begin the program's cell with `%%{name}`")),
            Kind::Markdown => ("code block in this Markdown", format!("put the program between ```{name} and ```")),
        };
        Diagnostic::error("empty-program", Span::default(), format!("no {place} holds {what}"), hint)
    }
}
