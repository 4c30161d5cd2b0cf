//! Lints about where control goes, and about constant addresses.

use super::codes::{ADDRESS_IN_PROGRAM, INTO_DATA, JUMP_OUTSIDE, NO_HALT, UNREACHABLE};
use super::graph::{Graph, Node};
use super::loads::number_meant;
use super::warnings::Warnings;
use toyvm_isa::{Flow, Group, OperandKind, Uses};

/// `explained_end` is the address of an instruction whose running off the end has been reported in other words.
pub(super) fn check(graph: &Graph, explained_end: Option<u32>, warnings: &mut Warnings) {
    let (program, description) = (graph.program, graph.program.description());
    let end = i64::from(program.image().length(description).next_multiple_of(description.stride()));
    let halt = graph.mnemonic(Flow::Halt);
    let data = program.isa().data_addresses(program.image());
    for node in graph.nodes.iter().filter(|node| node.is_reached || !graph.is_complete) {
        let next = node.next.filter(|_| !node.may_stop && node.is_reached);
        if next == Some(end) && !description.may_run_off_end && explained_end != Some(node.address) {
            warnings.add(NO_HALT, node.span(), || {
                ("the program runs off its end after this instruction".into(), format!("add `{halt}` below it"))
            });
        }
        if next.is_some_and(|next| graph.is_data(next)) {
            warnings.add(INTO_DATA, node.span(), || {
                (
                    "after this instruction, the data below would be run".into(),
                    format!("put `{halt}` or a jump before the data"),
                )
            });
        }
        match node.target {
            Some(target) if graph.is_data(target) => warnings.add(INTO_DATA, node.span(), || {
                (format!("this leads to address {target}, which holds data"), "jump to an instruction".into())
            }),
            Some(target) if !(0..end + i64::from(description.may_run_off_end)).contains(&target) => {
                warnings.add(JUMP_OUTSIDE, node.span(), || {
                    let last = end - i64::from(description.stride());
                    (
                        format!("this leads to address {target}, outside the program"),
                        format!("its instructions are at 0..{last}"),
                    )
                });
            }
            _ => {}
        }
        for (operand, address) in node.decoded.operands() {
            if matches!(operand.kind, OperandKind::Data(_)) && !data.contains(&(address as u32)) {
                warnings.add(ADDRESS_IN_PROGRAM, node.span(), || {
                    let hint = format!("data lives at {}..{}", data.start, data.end - 1);
                    let hint = number_meant(graph, node).map_or(hint.clone(), |setting| format!("{setting}; {hint}"));
                    (format!("address {address} holds the program itself, so this will fault"), hint)
                });
            }
        }
    }
    if graph.is_complete {
        unreachable(graph, warnings);
    }
}

fn unreachable(graph: &Graph, warnings: &mut Warnings) {
    let is_padding = |node: &&Node| {
        let instruction = node.decoded.instruction;
        let uses_nothing = instruction.operands.is_empty() && node.uses == Uses::default();
        instruction.flow == Flow::Halt || instruction.group == Group::System && uses_nothing
    };
    for run in graph.nodes.chunk_by(|a, b| a.is_reached == b.is_reached).filter(|run| !run[0].is_reached) {
        if let Some(first) = run.iter().find(|node| !is_padding(node)) {
            warnings.add(UNREACHABLE, first.span(), || {
                let message = match run.iter().filter(|node| node.address > first.address).count() {
                    0 => "this instruction is never reached".to_owned(),
                    more => format!("this instruction and the next {more} are never reached"),
                };
                (message, "jump here from somewhere, or remove what is not needed".into())
            });
        }
    }
}
