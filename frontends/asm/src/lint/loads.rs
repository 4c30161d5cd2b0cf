//! The lint about loads from cells that hold nothing.

use super::codes::UNWRITTEN_CELL;
use super::facts::{Facts, STORES};
use super::graph::{Graph, Node};
use super::warnings::Warnings;
use crate::{Assembly, Span};
use std::collections::HashSet;
use toyvm_isa::{Group, OperandKind, Role};

pub(super) fn check(assembly: &Assembly, facts: &Facts, warnings: &mut Warnings) {
    // The program says that its memory is filled from outside.
    if assembly.text().contains("--set") {
        return;
    }
    let (program, description) = (facts.graph.program, facts.graph.program.description());
    let (data, code) = (program.isa().data_addresses(program.image()), program.image().length(description));
    let presets = program.image().presets.iter().flat_map(|preset| (preset.address.into()..).take(preset.bytes.len()));
    let stores = || facts.reached().filter(|&index| facts.effects[index].stores);
    let filled: HashSet<i64> = stores().filter_map(|index| facts.address(index)).chain(presets).collect();
    let loads = || facts.reached().filter(|&index| facts.effects[index].loads > 0);
    let loaded: HashSet<i64> = loads().filter_map(|index| facts.address(index)).collect();
    let calls = facts.reached().filter(|&index| facts.callee(index).is_some_and(|at| facts.ahead[at] & STORES != 0));
    let starts = stores().filter(|&index| facts.nodes[index].named_cell().is_none());
    let starts = starts.chain(calls.filter_map(|call| facts.next[call])).chain(facts.graph.computed_targets.clone());
    let may_be_filled = facts.flood(starts.collect(), |index| facts.graph.successors(index));
    let reads_input = facts.reached().any(|index| facts.effects[index].reads_input);
    let with_names = statements_with_names(assembly);
    for index in loads().filter(|&index| !may_be_filled[index]) {
        let (node, width) = (&facts.nodes[index], i64::from(facts.effects[index].loads));
        let Some(address) = facts.address(index) else { continue };
        let is_free = |cell: u32| data.contains(&cell) && !(description.shared_memory && cell < code);
        let is_in_a_table = [address - width, address + width].iter().any(|cell| loaded.contains(cell));
        let mut setters = facts.leading_to(index).filter(|_| node.named_cell().is_none());
        let is_named = with_names.contains(&node.span().start())
            || setters.any(|other| with_names.contains(&facts.nodes[other].span().start()));
        if !u32::try_from(address).is_ok_and(is_free) || filled.contains(&address) || is_in_a_table || is_named {
            continue;
        }
        // Without input, memory is the only way to give a program its data.
        let setting = number_meant(facts.graph, node);
        if setting.is_some() || reads_input && !is_loaded_for_its_zero(facts, index) {
            warnings.add(UNWRITTEN_CELL, node.span(), || {
                let otherwise =
                    format!("store into it first, or write `# allow: {UNWRITTEN_CELL}` if `--set` fills it");
                let hint = setting.map_or(otherwise.clone(), |setting| format!("{setting}; or else {otherwise}"));
                (format!("this loads from address {address}, where the program has stored nothing"), hint)
            });
        }
    }
}

/// Where the statements begin that use a label, a constant or a variable: a name shows that an address is meant.
fn statements_with_names(assembly: &Assembly) -> HashSet<usize> {
    let parsed = assembly.parsed();
    let is_symbol = |name: Span| assembly.draft.symbol(parsed.name(name)).is_some();
    let lines = parsed.tree.lines.iter().filter(|line| {
        parsed.tree.arguments_of(line).iter().any(|argument| parsed.tree.names_in(argument).any(is_symbol))
    });
    lines.map(|line| line.mnemonic.start()).collect()
}

/// A machine that cannot set a register makes a number by adding it to a 0 from an unused cell.
fn is_loaded_for_its_zero(facts: &Facts, load: usize) -> bool {
    let loaded = facts.nodes[load].uses.writes;
    let reader = facts.following(load).find(|&index| facts.reads(index) & loaded != 0);
    reader.is_none_or(|index| facts.nodes[index].uses.reads & loaded == 0)
}

/// Advice for a load that may have been meant to set its register to the number that it names.
pub(super) fn number_meant(graph: &Graph, node: &Node) -> Option<String> {
    let (description, number) = (graph.program.description(), node.named_cell()?);
    let (register, _) = graph.registers(node).find(|(_, role)| *role == Role::Write)?;
    let setter = description.instructions.iter().find(|row| {
        matches!(row.operands, [to, value] if row.group == Group::Move && to.kind == OperandKind::Register(Role::Write)
            && value.kind == OperandKind::Number && (value.min..=value.max).contains(&number))
    })?;
    let name = description.registers[register].name;
    Some(format!("to put the number {number} itself into {name}, write `{} {name} {number}`", setter.mnemonic))
}
