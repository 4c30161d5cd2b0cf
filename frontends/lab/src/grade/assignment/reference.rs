//! The programs that an assignment names as right.

use super::file::{Checked, ReadFile, mistake};
use crate::compare::Contender;
use crate::grade::case::{Case, Check, spread};
use crate::grade::entry::first_error;
use crate::grade::problem::Problem;
use crate::grade::sweep::Reference;
use crate::output::shown;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::OnceLock;
use toml::{Spanned, Value};
use toyvm_asm::{Choice, Includes, Refusal};
use toyvm_isa::Isa;

/// The search for an input on which a reference ends normally takes about so many steps, after its first few runs.
const SEARCH_STEPS: u64 = 500_000_000;

pub(super) fn where_paths_start(cause: String) -> String {
    format!("{cause}\nthe path counts from the assignment file's folder")
}

pub(super) fn read_all(
    machines: &[&'static dyn Isa],
    problem: &Problem,
    written: &Spanned<Value>,
    read: ReadFile,
) -> Checked<Vec<Reference>> {
    let list = written.get_ref().as_array().map_or(std::slice::from_ref(written.get_ref()), Vec::as_slice);
    let paths: Option<Vec<&str>> = list.iter().map(Value::as_str).collect();
    let paths = paths.filter(|paths| !paths.is_empty()).ok_or_else(|| {
        mistake(written.span(), "this names no file", "write `\"solution.hmmm\"`, or a list of such names")
    })?;
    let reference = |path: &str| match load(machines, problem, path, read) {
        Ok(contender) => Ok(Reference { name: path.to_owned(), contender, survey: OnceLock::new() }),
        Err(hint) => Err(mistake(written.span(), "this reference cannot be used", hint)),
    };
    paths.into_iter().map(reference).collect()
}

fn folder_of(path: &str) -> &str {
    path.rfind(['/', '\\']).map_or("", |end| &path[..=end])
}

/// Reads what a reference includes as one more of the assignment's files, so that a bundle holds it too.
struct Beside<'a> {
    /// The reference's folder, in its name and in the assignment.
    shown: &'a str,
    written: &'a str,
    read: RefCell<ReadFile<'a>>,
}

impl Includes for Beside<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let is_absolute = self.shown.is_empty() && std::path::Path::new(name).is_absolute();
        let relative = name.strip_prefix(self.shown).filter(|_| !is_absolute);
        let path = relative.map_or_else(|| name.to_owned(), |rest| [self.written, rest].concat());
        self.read.borrow_mut()(&path).map(|(_, bytes)| bytes)
    }
}

/// A reference may be for another machine, if its name or content says so.
fn load(machines: &[&'static dyn Isa], problem: &Problem, path: &str, read: ReadFile) -> Result<Contender, String> {
    let (name, bytes) = read(path).map_err(where_paths_start)?;
    let beside = Beside { shown: folder_of(&name), written: folder_of(path), read: RefCell::new(read) };
    let attempt = |isa, program| {
        toyvm_asm::open(machines, &name, &bytes, Choice { isa, program })?
            .assemble_with(&beside)
            .map_err(Refusal::Unclear)
    };
    let assembly = match attempt(None, problem.program.as_deref()) {
        Err(Refusal::Unclear(_)) => attempt(Some(problem.isa), None),
        assembly => assembly,
    };
    let assembly = assembly.map_err(|refusal| match refusal {
        Refusal::Unclear(question) => question,
        Refusal::Unusable { source, diagnostics, .. } => format!("{name} {}", first_error(&diagnostics, &source)),
    })?;
    let program = assembly
        .program()
        .ok_or_else(|| format!("{name} {}", first_error(assembly.diagnostics(), assembly.source())))?;
    let max_steps = crate::step_limit(&assembly)
        .map_err(|error| format!("in {name}, `# max-steps:` cannot be read: {}", error.hint))?;
    Ok(Contender { program: program.clone(), max_steps })
}

/// Where a reference does not end normally nothing is judged, so one that never does would pass everything.
pub(super) fn check_that_they_can_end(case: &Case, span: Range<usize>) -> Checked<()> {
    let Check::Against { inputs, references, .. } = &case.check else { return Ok(()) };
    for reference in references {
        let (name, program) = (&reference.name, &reference.contender.program);
        if let Some(address) = case.state.clash(program) {
            let hint = format!("{name} has no room for data at address {address}; choose another address");
            return Err(mistake(span, "the reference cannot be run with this case's `set`", hint));
        }
        let (mut runner, mut steps) = (reference.runner(&case.state), 0);
        let mut first_tries = (0..inputs.count().min(64)).chain(spread(inputs.count(), 62));
        let ends = first_tries.any(|index| runner.run(inputs.text(index).as_bytes()))
            || inputs.find_map(0..inputs.count(), |_, input| {
                let is_normal = runner.run(input);
                steps += 200 + runner.steps();
                (is_normal || steps > SEARCH_STEPS).then_some(is_normal)
            }) == Some(true);
        if !ends {
            let happened = runner.trial(inputs.text(0).as_bytes()).describe(program);
            let input = shown(inputs.text(0));
            let hint =
                format!("{name}, on input {input}: {happened}\nis there one range for each number that it reads?");
            return Err(mistake(span, "the reference ends normally on none of the inputs that were tried", hint));
        }
    }
    Ok(())
}
