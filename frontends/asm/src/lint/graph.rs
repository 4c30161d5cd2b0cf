//! The control-flow graph that every lint reads, built from the instruction table alone.

use crate::{Item, Program, Span};
use toyvm_isa::{Decoded, Flow, OperandKind, RegisterKind, Role, Uses};

pub(super) struct Node<'a> {
    pub(super) address: u32,
    pub(super) item: &'a Item,
    pub(super) decoded: Decoded,
    pub(super) uses: Uses,
    /// Where it leads when it goes on, and when it jumps.
    pub(super) next: Option<i64>,
    pub(super) target: Option<i64>,
    /// Whether it writes a register that can stop the machine.
    pub(super) may_stop: bool,
    pub(super) is_reached: bool,
}

impl Node<'_> {
    pub(super) fn flow(&self) -> Flow {
        self.decoded.instruction.flow
    }

    pub(super) fn span(&self) -> Span {
        self.item.span
    }

    /// The address of the data cell that an operand names.
    pub(super) fn named_cell(&self) -> Option<i64> {
        Some(self.decoded.operands().find(|(operand, _)| matches!(operand.kind, OperandKind::Data(_)))?.1)
    }
}

pub(super) struct Graph<'a> {
    pub(super) program: &'a Program,
    pub(super) nodes: Vec<Node<'a>>,
    /// The nodes that a computed jump may lead to, other than by returning.
    pub(super) computed_targets: Vec<usize>,
    /// False if the program can go where the table does not say, so that nothing may be called unreachable or unset.
    pub(super) is_complete: bool,
}

impl<'a> Graph<'a> {
    pub(super) fn new(program: &'a Program, addresses_taken: &[i64]) -> Self {
        let nodes = program.instruction_addresses().filter_map(|address| node(program, address)).collect();
        let mut graph = Graph { program, nodes, computed_targets: Vec::new(), is_complete: true };
        graph.computed_targets = addresses_taken.iter().filter_map(|&address| graph.index_of(address)).collect();
        graph.follow_computed_jumps();
        graph.mark_reached();
        graph
    }

    pub(super) fn index_of(&self, address: i64) -> Option<usize> {
        self.nodes.binary_search_by_key(&address, |node| node.address.into()).ok()
    }

    /// The registers that an instruction names, each with its role.
    pub(super) fn registers(&self, node: &Node) -> impl Iterator<Item = (usize, Role)> + use<> {
        named_registers(self.program, &node.decoded)
    }

    /// The machine's first instruction with this flow, or nothing.
    pub(super) fn mnemonic(&self, flow: Flow) -> &'static str {
        self.program.description().instructions.iter().find(|row| row.flow == flow).map_or("", |row| row.mnemonic)
    }

    /// The registers that calls leave their way back in.
    pub(super) fn link_registers(&self) -> u64 {
        self.nodes.iter().filter(|node| node.flow() == Flow::Call).fold(0, |set, node| set | node.uses.writes)
    }

    /// A jump through a register is a return, or goes to a constant that was put there. Anything else could go
    /// anywhere.
    fn follow_computed_jumps(&mut self) {
        let through =
            self.nodes.iter().filter(|node| node.flow() == Flow::Indirect).fold(0, |set, node| set | node.uses.reads);
        let links = self.link_registers();
        for index in 0..self.nodes.len() {
            let node = &self.nodes[index];
            self.is_complete &= node.flow() != Flow::Unsettling;
            if node.uses.writes & through == 0 || node.flow() == Flow::Call {
                continue;
            }
            let constant = node.decoded.operands().find(|(operand, _)| operand.kind == OperandKind::Number);
            match constant.filter(|_| node.uses.reads == 0) {
                Some((_, address)) => self.computed_targets.extend(self.index_of(address)),
                None => self.is_complete &= node.uses.writes & links != 0 && constant.is_none(),
            }
        }
    }

    pub(super) fn successors(&self, index: usize) -> impl Iterator<Item = usize> {
        [self.nodes[index].next, self.nodes[index].target]
            .into_iter()
            .flatten()
            .filter_map(|address| self.index_of(address))
    }

    fn mark_reached(&mut self) {
        let mut pending: Vec<usize> =
            self.index_of(0).into_iter().chain(self.computed_targets.iter().copied()).collect();
        self.is_complete &= self.index_of(0).is_some();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut self.nodes[index].is_reached, true) {
                pending.extend(self.successors(index));
            }
        }
        // Data that is run may be instructions in disguise.
        let mut leads =
            self.nodes.iter().filter(|node| node.is_reached).flat_map(|node| [node.next, node.target]).flatten();
        let last_instruction = self.nodes.last().map_or(0, |node| i64::from(node.address));
        self.is_complete &= !leads.any(|address| address < last_instruction && self.is_data(address));
    }

    pub(super) fn is_data(&self, address: i64) -> bool {
        u32::try_from(address)
            .ok()
            .and_then(|address| self.program.item_at(address))
            .is_some_and(|item| !item.is_instruction)
    }

    /// Finds for each node the union of what can flow into it. `flow` gives a node's outflows, as successor and set.
    /// Sets only grow, so each node is visited at most once for each bit.
    pub(super) fn spread(
        &self,
        seeds: &[(usize, u128)],
        flow: impl Fn(usize, u128) -> Vec<(usize, u128)>,
    ) -> Vec<Option<u128>> {
        let (mut inflows, mut pending) = (vec![None; self.nodes.len()], seeds.to_vec());
        while let Some((index, set)) = pending.pop() {
            let merged = inflows[index].unwrap_or(0) | set;
            if inflows[index].replace(merged) != Some(merged) {
                pending.extend(flow(index, merged));
            }
        }
        inflows
    }
}

/// The indices of the registers in a set.
pub(super) fn members(set: u64) -> impl Iterator<Item = usize> {
    (0..64).filter(move |index| set >> index & 1 == 1)
}

fn named_registers(program: &Program, decoded: &Decoded) -> impl Iterator<Item = (usize, Role)> + use<> {
    let description = program.description();
    decoded.operands().filter_map(|(operand, value)| match operand.kind {
        OperandKind::Register(role) => Some((description.register_numbered(value)?, role)),
        _ => None,
    })
}

fn node(program: &Program, address: u32) -> Option<Node<'_>> {
    let description = program.description();
    let decoded = description.decode(program.word_at(address)?)?;
    let (mut uses, mut may_stop, mut tests_only_zero) = (program.isa().implicit_uses(&decoded), false, true);
    for (index, role) in named_registers(program, &decoded) {
        uses.reads |= u64::from(!matches!(role, Role::Write | Role::Saved)) << index;
        uses.writes |= u64::from(role.writes()) << index;
        may_stop |= role.writes() && description.registers[index].kind == RegisterKind::Stopping;
        tests_only_zero &= description.registers[index].is_zero();
    }
    let flow = decoded.instruction.flow;
    // A branch on the zero register is a way to write a jump, so going on past it is as doubtful as after a stop.
    may_stop |= flow == Flow::Branch && tests_only_zero && named_registers(program, &decoded).next().is_some();
    let goes_on = matches!(flow, Flow::Next | Flow::Branch | Flow::Call | Flow::Unsettling);
    let next = goes_on.then_some(i64::from(address + description.stride()));
    let target = if flow == Flow::Restart { Some(0) } else { description.target(&decoded, address) };
    Some(Node { address, item: program.item_at(address)?, decoded, uses, next, target, may_stop, is_reached: false })
}
