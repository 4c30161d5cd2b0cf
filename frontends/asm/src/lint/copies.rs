//! The lint about copies that go the wrong way.

use super::codes::REVERSED_COPY;
use super::facts::Facts;
use super::graph::{Graph, Node};
use super::warnings::Warnings;
use toyvm_isa::{Group, RegisterKind, Role};

/// The registers that an instruction copies to and from, if it is written as a copy between general ones.
pub(super) fn operands(graph: &Graph, node: &Node) -> Option<(usize, usize)> {
    let (instruction, mut registers) = (node.decoded.instruction, graph.registers(node));
    let is_copy = instruction.group == Group::Move && node.item.mnemonic == instruction.mnemonic;
    let ((to, role), (from, _)) = (registers.next()?, registers.next()?);
    let is_general = |index: usize| graph.program.description().registers[index].kind == RegisterKind::General;
    (is_copy && role == Role::Write && to != from && is_general(to) && is_general(from)).then_some((to, from))
}

/// Reports a copy, with the evidence against it.
pub(super) fn report(graph: &Graph, node: &Node, (to, from): (usize, usize), evidence: &str, warnings: &mut Warnings) {
    warnings.add(REVERSED_COPY, node.span(), || {
        let [to, from] = [to, from].map(|index| graph.program.description().registers[index].name);
        let hint = format!("the register that receives comes first: `{} {from} {to}`", node.item.mnemonic);
        (format!("this copies {from} into {to}, {evidence}"), hint)
    });
}

/// Finds a copy that overwrites a fresh result with a value that nothing reads, while its source is still in use.
pub(super) fn check(facts: &Facts, warnings: &mut Warnings) {
    for index in facts.reached() {
        let node = &facts.nodes[index];
        let Some((to, from)) = operands(facts.graph, node) else { continue };
        let live = facts.after(index, &facts.live);
        let touches = |&other: &usize| {
            facts.reads(other) >> to & 1 == 1 || facts.nodes[other].uses.writes & (1 << to | 1 << from) != 0
        };
        let is_result = |other: usize| {
            let is_restored = facts.effects[other].stack_move != 0;
            facts.nodes[other].uses.writes >> to & 1 == 1
                && facts.nodes[other].decoded.instruction.group != Group::Move
                && !is_restored
        };
        let is_useless = live >> to & 1 == 0 && live >> from & 1 == 1 && !warnings.has(REVERSED_COPY, node.span());
        if is_useless && facts.leading_to(index).find(touches).is_some_and(is_result) {
            let evidence = "which wipes out a fresh result, and nothing reads the copy";
            report(facts.graph, node, (to, from), evidence, warnings);
        }
    }
}
