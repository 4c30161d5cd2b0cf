//! Files as people saved them.

use crate::Workbench;
use crate::catalog::extension;
use crate::course::{Doc, first_input};
use crate::draft::{check_size, is_python_name, machine};
use crate::lack::Lack;
use crate::refusal::{Answer, refuse};
use toyvm_asm::{Assembly, Choice, Refusal};

const MOST_PROGRAMS: usize = 20;

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The programs in a file, or if wanted a Python file as a whole. `isa` is the machine if the file does not tell.
pub(crate) fn open(workbench: &Workbench, isa: &str, name: &str, bytes: &[u8], wants_whole: bool) -> Answer<Vec<Doc>> {
    let assumed = machine(workbench, isa)?;
    let attempt = |isa| toyvm_asm::open(workbench.library.machines(), name, bytes, Choice { isa, program: None });
    let opened = match attempt(None) {
        Err(Refusal::Unclear(_) | Refusal::Unusable { isa: None, .. }) => attempt(Some(assumed)),
        opened => opened,
    };
    let file = opened.map_err(|refusal| match refusal {
        Refusal::Unclear(_) => refuse(Lack::of(refusal).message),
        Refusal::Unusable { .. } => refuse(format!("{name}: {}", Lack::of(refusal).sentence())),
    })?;
    check_size(file.source().text())?;
    if wants_whole && is_python_name(name) && file.text().is_some() {
        let chosen = file.assemble().ok().or_else(|| file.assemble_all().next());
        let input = chosen.as_ref().map(first_input).unwrap_or_default();
        let mut doc = Doc::new(file.isa(), name, &with_plain_line_ends(file.source().text()), Some(&input));
        doc.program = chosen.and_then(|program| program.name().map(str::to_owned));
        return Ok(vec![doc]);
    }
    let program = |assembly: Assembly| {
        // A string of a Python file, or an image's disassembly, must not be saved over the file it came from.
        let stem =
            assembly.name().or(file.text().is_none().then(|| name.rsplit_once('.').map_or(name, |(stem, _)| stem)));
        let name =
            stem.map_or_else(|| name.to_owned(), |stem| format!("{stem}.{}", extension(assembly.isa().description())));
        Doc::new(assembly.isa(), &name, &with_plain_line_ends(assembly.text()), None)
    };
    Ok(match file.assemble() {
        Ok(chosen) => vec![program(chosen)],
        Err(_) => file.assemble_all().take(MOST_PROGRAMS).map(program).collect(),
    })
}
