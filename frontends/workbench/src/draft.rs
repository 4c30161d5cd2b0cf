//! A text as it stands in the editor, and the programs in it.

use crate::Workbench;
use crate::lack::Lack;
use crate::refusal::{Answer, refuse};
use serde::Deserialize;
use toyvm_asm::{Assembly, Choice, Document, assemble};
use toyvm_isa::Isa;

/// A page cannot show much more than this and stay quick.
const MOST_TEXT_BYTES: usize = 256 << 10;
const MOST_LINES: usize = 5000;

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Draft {
    isa: String,
    pub(crate) text: String,
    /// The file's name, which tells whether it is Python.
    #[cfg_attr(feature = "typescript", ts(optional))]
    name: Option<String>,
    /// Which string of a Python file is meant.
    #[cfg_attr(feature = "typescript", ts(optional = nullable))]
    program: Option<String>,
}

/// What a draft holds.
pub(crate) struct Reading {
    pub(crate) programs: Vec<Assembly>,
    /// The index of the program that is meant, or why a Python file has none.
    pub(crate) chosen: Result<usize, Lack>,
    pub(crate) is_python: bool,
}

pub(crate) fn machine(workbench: &Workbench, name: &str) -> Answer<&'static dyn Isa> {
    let mut machines = workbench.library.machines().iter().copied();
    machines.find(|isa| isa.description().name == name).ok_or_else(|| refuse("There is no such machine."))
}

pub(crate) fn check_size(text: &str) -> Answer<()> {
    match text.len() > MOST_TEXT_BYTES || toyvm_isa::text_lines(text).count() > MOST_LINES {
        true => Err(refuse(
            "The workbench takes programs of up to 256 KiB and 5,000 lines; the installed toyvm runs larger ones.",
        )),
        false => Ok(()),
    }
}

pub(crate) fn is_python_name(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, end)| end.eq_ignore_ascii_case("py") || end.eq_ignore_ascii_case("pyw"))
}

impl Draft {
    pub(crate) fn read(&self, workbench: &Workbench) -> Answer<Reading> {
        self.read_titled(workbench, "program")
    }

    /// For where several programs must be told apart.
    pub(crate) fn read_by_name(&self, workbench: &Workbench) -> Answer<Reading> {
        self.read_titled(workbench, self.name.as_deref().unwrap_or("program"))
    }

    fn read_titled(&self, workbench: &Workbench, title: &str) -> Answer<Reading> {
        check_size(&self.text)?;
        let isa = machine(workbench, &self.isa)?;
        let name = self.name.as_deref().filter(|name| is_python_name(name));
        let may_be_python = name.is_some() || self.text.contains("\"\"\"") || self.text.contains("'''");
        Ok(match may_be_python.then(|| self.as_python(isa, name.unwrap_or("program.py"))) {
            Some(Ok(Some(reading))) => reading,
            Some(Err(refusal)) if name.is_some() => {
                Reading { programs: Vec::new(), chosen: Err(Lack::of(refusal)), is_python: true }
            }
            _ => Reading { programs: vec![assemble(isa, title, &self.text)], chosen: Ok(0), is_python: false },
        })
    }

    /// Nothing if the text is a plain source after all.
    fn as_python(&self, isa: &'static dyn Isa, name: &str) -> Result<Option<Reading>, toyvm_asm::Refusal> {
        // Decoding drops one mark, which must not be the text's own, or every offset would shift.
        let marked = format!("\u{FEFF}{}", self.text);
        let open = |program| toyvm_asm::open(&[isa], name, marked.as_bytes(), Choice { isa: Some(isa), program });
        let is_the_text = |file: &Document| self.text.starts_with(file.source().text());
        let Some(file) = Some(open(None)?).filter(is_the_text) else { return Ok(None) };
        let mut programs: Vec<Assembly> = file.assemble_all().collect();
        if programs.iter().any(|program| program.name().is_none()) {
            return Ok(None);
        }
        let index_of = |programs: &[Assembly], name: Option<&str>| programs.iter().position(|it| it.name() == name);
        let chosen = index_of(&programs, self.program.as_deref()).or_else(|| {
            // While it is being written, a string may be too empty or mistyped to be listed.
            let asked = self.program.as_deref().and_then(|wanted| open(Some(wanted)).ok()?.assemble().ok());
            let program = asked.or_else(|| file.assemble().ok())?;
            index_of(&programs, program.name()).or_else(|| {
                programs.push(program);
                Some(programs.len() - 1)
            })
        });
        Ok(Some(Reading { programs, chosen: Ok(chosen.unwrap_or(0)), is_python: true }))
    }
}

impl Reading {
    pub(crate) fn chosen(&self) -> Result<&Assembly, &Lack> {
        self.chosen.as_ref().map(|&index| &self.programs[index])
    }
}
