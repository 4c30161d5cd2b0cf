//! The object that `run --json` prints.

use crate::mistakes::diagnostics_json;
use serde_json::{Map, Value, json};
use std::ops::RangeInclusive;
use toyvm_asm::{Assembly, Diagnostics, Program, Source};
use toyvm_debug::{LikelyCause, Profile};
use toyvm_isa::{Machine, Outcome};

pub(super) fn refusal(isa: Option<&str>, diagnostics: &Diagnostics, source: &Source) -> Value {
    json!({
        "isa": isa, "outcome": "assembly-error", "steps": 0, "output": "", "pc": 0, "registers": {}, "memory": {},
        "diagnostics": diagnostics_json(diagnostics, source), "omitted": diagnostics.omitted(),
    })
}

/// The field `cause`.
pub fn cause(program: &Program, cause: Option<LikelyCause>) -> Value {
    cause.map_or(Value::Null, |LikelyCause { address, message, .. }| {
        with_line(program, address, json!({"line": null, "address": address, "message": message}))
    })
}

/// Fills in `line`, and adds `file` where that is an included one.
fn with_line(program: &Program, address: u32, mut object: Value) -> Value {
    let Some(item) = program.item_at(address).filter(|_| !program.is_disassembly()) else { return object };
    let included = program.source().in_included_file(item.span);
    let (file, span) = included.unwrap_or((program.source(), item.span));
    object["line"] = file.line_of(span.start()).into();
    if included.is_some() {
        object["file"] = file.name().into();
    }
    object
}

/// The field `registers`.
pub fn registers(program: &Program, machine: &dyn Machine) -> Value {
    let registers = program.description().registers.iter().enumerate();
    registers.map(|(index, register)| (register.name, machine.register(index))).collect()
}

/// The field `fault`, if there was one.
pub fn fault(program: &Program, outcome: &Outcome) -> Option<Value> {
    let Outcome::Fault(fault) = outcome else { return None };
    let object = json!({"kind": fault.kind.name(), "address": fault.address, "line": null, "message": fault.message});
    Some(with_line(program, fault.address, object))
}

/// A run that is over.
pub struct Ended<'a> {
    /// The machine as the run left it.
    pub machine: &'a dyn Machine,
    /// How it ended.
    pub outcome: &'a Outcome,
    /// The instructions completed.
    pub steps: u64,
    /// All that it wrote.
    pub output: &'a [u8],
    /// Its counts, if they are wanted.
    pub profile: Option<&'a Profile>,
}

/// The whole object, apart from `cause`.
pub fn report(assembly: &Assembly, program: &Program, ended: Ended, dumps: &[RangeInclusive<u32>]) -> Value {
    let Ended { machine, outcome, steps, output, profile } = ended;
    let (description, diagnostics) = (program.description(), assembly.check(false));
    // Of two dumps from one address, the longer holds the shorter.
    let mut dumps = dumps.to_vec();
    dumps.sort_by_key(|range| (*range.start(), *range.end()));
    let memory = dumps
        .into_iter()
        .map(|range| (range.start().to_string(), range.map(|address| machine.cell(address)).collect()));
    let mut report = json!({
        "isa": description.name,
        "outcome": outcome.name(),
        "steps": steps,
        "output": String::from_utf8_lossy(output),
        "pc": machine.pc() as i32,
        "registers": registers(program, machine),
        "memory": memory.collect::<Map<_, _>>(),
        "diagnostics": diagnostics_json(&diagnostics, program.source()),
        "omitted": diagnostics.omitted(),
    });
    if let Some(fault) = fault(program, outcome) {
        report["fault"] = fault;
    }
    if let Some(profile) = profile {
        report["stats"] = super::stats::json(program, profile);
    }
    report
}
