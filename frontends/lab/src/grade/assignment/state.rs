//! A case's `set`, `memory` and `registers`.

use super::file::{CaseFile, Checked, Places, mistake};
use crate::grade::state::State;
use toml::{Spanned, Value};
use toyvm_asm::did_you_mean;
use toyvm_isa::{Description, Place, parse_number};

pub(super) fn read(case: &CaseFile, description: &Description) -> Checked<State> {
    let memory = cells(&case.memory, description)?.into_iter().map(|(address, value)| (Place::cell(address), value));
    let mut state = State { presets: cells(&case.set, description)?, at_end: memory.collect() };
    for (name, value) in case.registers.iter().flatten() {
        let Some(index) = description.register_named(name.get_ref()) else {
            let names: Vec<&str> = description.registers.iter().map(|register| register.name).collect();
            let hint = did_you_mean(name.get_ref(), names.iter().copied(), format!("there are {}", names.join(", ")));
            return Err(mistake(name.span(), format!("{} has no such register", description.title), hint));
        };
        match values(value, description.register_bits)?[..] {
            [value] => state.at_end.push((Place::Register(index), value)),
            _ => return Err(mistake(value.span(), "a register holds one number", "write it as in `{ r1 = 6 }`")),
        }
    }
    Ok(state)
}

/// Each cell with its value, by address.
fn cells(places: &Option<Places>, description: &Description) -> Checked<Vec<(u32, i64)>> {
    let mut cells = std::collections::BTreeMap::new();
    for (start, list) in places.iter().flatten() {
        let refuse = |message: &str, hint: String| Err(mistake(start.span(), message, hint));
        let Some(first) = parse_number(start.get_ref().as_bytes()) else {
            return refuse("this is no address", "write a number, as in `{ 100 = [1, 2] }`".to_owned());
        };
        for (offset, value) in (0..).zip(values(list, description.cell_bits)?) {
            match u32::try_from(first.saturating_add(offset)).ok().filter(|&it| it < description.memory_cells) {
                Some(address) if cells.insert(address, value).is_none() => {}
                Some(address) => return refuse("two lists overlap", format!("give address {address} one value")),
                None => {
                    let hint = format!("its addresses are 0..{}", description.memory_cells - 1);
                    return refuse("these cells are not all in the machine's memory", hint);
                }
            }
        }
    }
    Ok(cells.into_iter().collect())
}

fn values(written: &Spanned<Value>, bits: u32) -> Checked<Vec<i64>> {
    let fitting = Description::fitting(bits);
    let list = written.get_ref().as_array().map_or(std::slice::from_ref(written.get_ref()), Vec::as_slice);
    let values: Option<Vec<i64>> = list.iter().map(|it| it.as_integer().filter(|it| fitting.contains(it))).collect();
    values.filter(|values| !values.is_empty()).ok_or_else(|| {
        let hint = format!("give whole numbers in {}..{}", fitting.start(), fitting.end());
        mistake(written.span(), format!("this is not what {bits} bits can hold"), hint)
    })
}
