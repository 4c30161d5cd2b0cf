//! Lints about what registers hold.

use super::codes::{LOST_RETURN, READ_ONLY_WRITE, UNSET_REGISTER, UNSET_STACK};
use super::copies;
use super::graph::{Graph, Node, members};
use super::warnings::Warnings;
use toyvm_isa::{Flow, Group, RegisterKind, Role, Uses};

pub(super) fn check(graph: &Graph, warnings: &mut Warnings) {
    discarded_results(graph, warnings);
    if graph.is_complete {
        unset_registers(graph, warnings);
        lost_return_addresses(graph, warnings);
    }
}

fn discarded_results(graph: &Graph, warnings: &mut Warnings) {
    let registers = graph.program.description().registers;
    for node in &graph.nodes {
        let is_lost =
            |&(index, role): &(usize, Role)| role.writes() && registers[index].kind == RegisterKind::Discarding;
        // Popping into the zero register is the way to drop a value.
        let is_pop = graph.registers(node).any(|(index, role)| role == Role::Stack && !registers[index].is_zero());
        if let Some((index, _)) = graph.registers(node).find(is_lost).filter(|_| !is_pop) {
            warnings.add(READ_ONLY_WRITE, node.span(), || {
                (format!("{} is always 0, so the result is lost", registers[index].name), "use another register".into())
            });
        }
    }
}

/// Reports a read only if no path at all has written the register. The low half of a set holds the registers that may
/// have been written, and the high half those that may have been given a value that is not made from their own.
fn unset_registers(graph: &Graph, warnings: &mut Warnings) {
    let description = graph.program.description();
    let effect = |node: &Node| u128::from(node.uses.writes) | u128::from(node.uses.writes & !node.uses.reads) << 64;
    let anywhere = graph.nodes.iter().fold(0, |set, node| set | effect(node));
    let entries: Vec<_> = graph
        .nodes
        .iter()
        .filter_map(|node| graph.index_of(node.target.filter(|_| node.flow() == Flow::Call)?))
        .collect();
    let in_functions = graph.spread(&entries.iter().map(|&entry| (entry, 0)).collect::<Vec<_>>(), |index, _| {
        graph.successors(index).map(|next| (next, 0)).collect()
    });
    let by_functions = graph
        .nodes
        .iter()
        .zip(in_functions)
        .filter(|(_, inside)| inside.is_some())
        .fold(0, |set, (node, _)| set | effect(node));
    let seeds: Vec<_> = graph.computed_targets.iter().map(|&index| (index, anywhere)).chain([(0, 0)]).collect();
    let inflows = graph.spread(&seeds, |index, written| {
        let node = &graph.nodes[index];
        let is_return_site =
            |next: usize| node.flow() == Flow::Call && node.next == Some(graph.nodes[next].address.into());
        let outflow = |next| written | effect(node) | if is_return_site(next) { by_functions } else { 0 };
        graph.successors(index).map(|next| (next, outflow(next))).collect()
    });
    let mut reported = 0u64;
    for (node, written) in graph.nodes.iter().zip(inflows).filter_map(|(node, written)| Some((node, written?))) {
        for index in members(node.uses.reads & !reported)
            .filter(|&index| description.registers[index].kind == RegisterKind::General)
        {
            let name = description.registers[index].name;
            let is_customary = description.stack.is_some_and(|stack| stack.register == index);
            let is_stack = graph
                .registers(node)
                .any(|(other, role)| other == index && (role == Role::Stack || role == Role::Pointer && is_customary));
            if is_stack && written >> 64 >> index & 1 == 0 {
                warnings.add(UNSET_STACK, node.span(), || {
                    let start = graph.program.isa().data_addresses(graph.program.image()).start;
                    (
                        format!("the stack pointer {name} was never set"),
                        format!("at the start, set {name} to a free address: {start} or above"),
                    )
                });
            } else if let Some(copy) =
                copies::operands(graph, node).filter(|&(to, _)| written >> to & 1 > written >> index & 1)
                && !graph.program.allows(UNSET_REGISTER, node.span())
            {
                copies::report(graph, node, copy, &format!("but nothing was put into {name}"), warnings);
            } else if written >> index & 1 == 0 && !(is_customary && node.uses.writes >> index & 1 == 1) {
                warnings.add(UNSET_REGISTER, node.span(), || {
                    (
                        format!("{name} is read before anything was put into it"),
                        "give it a value first, even if you mean 0".into(),
                    )
                });
            } else {
                continue;
            }
            reported |= 1 << index;
        }
    }
}

/// Follows each function from its entry. The low half of a set holds the registers with its way back, and the high
/// half those where that was overwritten and not put back.
fn lost_return_addresses(graph: &Graph, warnings: &mut Warnings) {
    let calls = graph.nodes.iter().filter(|node| node.flow() == Flow::Call && node.is_reached);
    let seeds: Vec<_> =
        calls.filter_map(|call| Some((graph.index_of(call.target?)?, u128::from(call.uses.writes)))).collect();
    let inflows = graph.spread(&seeds, |index, set| {
        let (node, (held, lost)) = (&graph.nodes[index], (set as u64, (set >> 64) as u64));
        let (group, Uses { reads, writes }) = (node.decoded.instruction.group, node.uses);
        let restores = group == Group::Memory || group == Group::Move && reads != 0;
        let (held, lost) = match restores {
            true => (held | lost & writes, lost & !writes),
            false => (held & !(writes & !reads), lost | held & writes & !reads),
        };
        let stays_inside =
            |&next: &usize| node.flow() != Flow::Call || node.next == Some(graph.nodes[next].address.into());
        graph
            .successors(index)
            .filter(stays_inside)
            .map(|next| (next, u128::from(held) | u128::from(lost) << 64))
            .collect()
    });
    for (node, set) in graph.nodes.iter().zip(inflows).filter(|(node, _)| node.flow() == Flow::Indirect) {
        if let Some(index) = members((set.unwrap_or(0) >> 64) as u64 & node.uses.reads).next() {
            warnings.add(LOST_RETURN, node.span(), || {
                let name = graph.program.description().registers[index].name;
                let hint = format!("push {name} before the call or write that changes it, and pop it afterwards");
                (format!("{name} was overwritten, so it no longer holds the way back"), hint)
            });
        }
    }
}
