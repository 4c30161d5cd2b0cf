//! The object that `run --json` prints.

use super::driver::Driver;
use crate::check::diagnostics_json;
use serde_json::{Map, Value, json};
use std::ops::RangeInclusive;
use toyvm_asm::{Assembly, Diagnostics, Program, Source};
use toyvm_debug::LikelyCause;
use toyvm_isa::{Outcome, Run};

pub(super) fn refusal(isa: Option<&str>, diagnostics: &Diagnostics, source: &Source) -> Value {
    json!({
        "isa": isa, "outcome": "assembly-error", "steps": 0, "output": "", "pc": 0, "registers": {}, "memory": {},
        "diagnostics": diagnostics_json(diagnostics, source), "omitted": diagnostics.omitted(),
    })
}

pub(super) fn cause(program: &Program, cause: Option<LikelyCause>) -> Value {
    cause.map_or(Value::Null, |LikelyCause { address, line, message, .. }| {
        json!({"line": (!program.is_disassembly()).then_some(line), "address": address, "message": message})
    })
}

pub(super) fn report(
    assembly: &Assembly,
    program: &Program,
    run: &Run,
    outcome: &Outcome,
    dumps: &[RangeInclusive<u32>],
    driver: &Driver,
) -> Value {
    let (description, machine, diagnostics) = (program.description(), run.machine(), assembly.check(false));
    let registers = description
        .registers
        .iter()
        .enumerate()
        .map(|(index, register)| (register.name.to_owned(), json!(machine.register(index))));
    // Of two dumps from one address, the longer holds the shorter.
    let mut dumps = dumps.to_vec();
    dumps.sort_by_key(|range| (*range.start(), *range.end()));
    let memory = dumps
        .into_iter()
        .map(|range| (range.start().to_string(), range.map(|address| machine.cell(address)).collect()));
    let mut report = json!({
        "isa": description.name,
        "outcome": outcome.name(),
        "steps": run.steps(),
        "output": String::from_utf8_lossy(driver.collected()),
        "pc": machine.pc() as i32,
        "registers": registers.collect::<Map<_, _>>(),
        "memory": memory.collect::<Map<_, _>>(),
        "diagnostics": diagnostics_json(&diagnostics, program.source()),
        "omitted": diagnostics.omitted(),
    });
    if let Outcome::Fault(fault) = outcome {
        let line = program.line_at(fault.address).filter(|_| !program.is_disassembly());
        report["fault"] =
            json!({"kind": fault.kind.name(), "address": fault.address, "line": line, "message": fault.message});
    }
    if let Some(profile) = driver.profile() {
        report["stats"] = super::stats::json(program, profile);
    }
    report
}
