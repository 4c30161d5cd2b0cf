//! What follows from the graph and the instructions' effects: what can still happen after a place, and what must have
//! come before it.

use super::effects::{Effect, Trials};
use super::graph::{Graph, Node};
use std::iter::successors;
use toyvm_isa::{Flow, Group, OperandKind, RegisterKind, Role, Uses};

/// A search along straight code gives up after so many instructions, which keeps the lints linear.
const SIGHT: usize = 24;

/// In [`Facts::ahead`], above the registers that may be written: the run may end, or read input that may end.
pub(super) const ENDS: u128 = 1 << 64;
pub(super) const RETURNS: u128 = 1 << 65;
pub(super) const STORES: u128 = 1 << 66;
pub(super) const LOADS: u128 = 1 << 67;
pub(super) const HALTS: u128 = 1 << 68;

pub(super) struct Facts<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) nodes: &'a [Node<'a>],
    pub(super) effects: Vec<Effect>,
    pub(super) next: Vec<Option<usize>>,
    pub(super) target: Vec<Option<usize>>,
    /// The reached nodes that lead to each node.
    pub(super) before: Vec<Vec<usize>>,
    /// Whether a call leads here.
    pub(super) is_entry: Vec<bool>,
    /// Whether control may arrive other than from `before`.
    is_open: Vec<bool>,
    /// What may happen from each node on, until its function returns.
    pub(super) ahead: Vec<u128>,
    /// The registers whose values may still be read on arriving at each node.
    pub(super) live: Vec<u128>,
}

impl<'a> Facts<'a> {
    /// There are none if the program may go where the graph does not show, or may change its own instructions.
    pub(super) fn of(graph: &'a Graph<'a>, trials: &mut Trials) -> Option<Self> {
        let nodes = graph.is_complete.then_some(&graph.nodes[..])?;
        let mut facts = Facts {
            graph,
            nodes,
            effects: nodes.iter().map(|node| trials.effect(&node.decoded)).collect(),
            next: nodes.iter().map(|node| graph.index_of(node.next?)).collect(),
            target: nodes.iter().map(|node| graph.index_of(node.target?)).collect(),
            before: vec![Vec::new(); nodes.len()],
            is_entry: vec![false; nodes.len()],
            is_open: vec![false; nodes.len()],
            ahead: Vec::new(),
            live: Vec::new(),
        };
        graph.computed_targets.iter().chain(&[0]).for_each(|&index| facts.is_open[index] = true);
        for index in facts.reached() {
            graph.successors(index).for_each(|next| facts.before[next].push(index));
            if let Some(entry) = facts.callee(index) {
                facts.is_entry[entry] = true;
            }
        }
        facts.ahead = facts.backward(|index, ahead| facts.ahead_of(index, ahead));
        facts.live = facts.backward(|index, live| {
            let after = if facts.is_return(index) { u64::MAX.into() } else { facts.after(index, live) };
            after & !u128::from(nodes[index].uses.writes) | u128::from(facts.reads(index))
        });
        (!facts.may_rewrite_itself()).then_some(facts)
    }

    pub(super) fn reached(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.is_reached).map(|(index, _)| index)
    }

    pub(super) fn line(&self, index: usize) -> String {
        let (program, node) = (self.graph.program, &self.nodes[index]);
        let statement = program.statement(node.item);
        format!("`{statement}` on {}", program.source().name_line(node.span().start()))
    }

    pub(super) fn name(&self, register: usize) -> &'static str {
        self.graph.program.description().registers[register].name
    }

    pub(super) fn reads(&self, index: usize) -> u64 {
        let saved = self.graph.registers(&self.nodes[index]).filter(|(_, role)| *role == Role::Saved);
        saved.fold(self.nodes[index].uses.reads | self.effects[index].hidden_reads, |set, (index, _)| set | 1 << index)
    }

    pub(super) fn callee(&self, index: usize) -> Option<usize> {
        self.target[index].filter(|_| self.nodes[index].flow() == Flow::Call)
    }

    pub(super) fn is_return(&self, index: usize) -> bool {
        matches!(self.nodes[index].flow(), Flow::Return | Flow::Indirect)
    }

    /// Where a node leads inside its own function: past a call, and only if that can return.
    pub(super) fn onward(&self, index: usize) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let onward = match self.callee(index) {
            Some(entry) => [self.next[index].filter(|_| self.ahead[entry] & RETURNS != 0), None],
            None => [self.next[index], self.target[index]],
        };
        onward.into_iter().flatten()
    }

    /// Whether going on past a node may be impossible, as after `jeqzn r0` or the last of several tests of one value.
    pub(super) fn may_not_go_on(&self, index: usize) -> bool {
        let is_same_test =
            |other: usize| self.nodes[other].flow() == Flow::Branch && self.nodes[other].uses == self.nodes[index].uses;
        self.nodes[index].may_stop || is_same_test(index) && self.leading_to(index).any(is_same_test)
    }

    pub(super) fn does_nothing(&self, index: usize) -> bool {
        let Node { decoded, uses, .. } = &self.nodes[index];
        decoded.instruction.flow == Flow::Next && decoded.values().is_empty() && *uses == Uses::default()
    }

    /// The nodes that must have run just before this one, the latest first, back to a call or a meeting of paths.
    pub(super) fn leading_to(&self, index: usize) -> impl Iterator<Item = usize> {
        let only_way_in = |&index: &usize| match self.before[index][..] {
            [only] if !self.is_open[index] && self.nodes[only].flow() != Flow::Call => Some(only),
            _ => None,
        };
        successors(Some(index), only_way_in).skip(1).take(SIGHT)
    }

    /// The nodes that must run just after this one, up to and with the first that is no plain step.
    pub(super) fn following(&self, index: usize) -> impl Iterator<Item = usize> {
        let step = |&index: &usize| self.next[index].filter(|_| self.nodes[index].flow() == Flow::Next);
        successors(Some(index), step).skip(1).take(SIGHT)
    }

    /// What a register holds on arriving at a node, if it was just set to a number.
    pub(super) fn constant(&self, index: usize, register: usize) -> Option<i64> {
        if self.graph.program.description().registers[register].is_zero() {
            return Some(0);
        }
        let writer = self.leading_to(index).find(|&other| self.nodes[other].uses.writes >> register & 1 == 1)?;
        self.number_set_by(writer)
    }

    pub(super) fn number_set_by(&self, index: usize) -> Option<i64> {
        let decoded = self.nodes[index].decoded;
        let mut operands = decoded.operands().filter(|_| decoded.instruction.group == Group::Move);
        Some(operands.find(|(operand, _)| matches!(operand.kind, OperandKind::Number | OperandKind::Truncated))?.1)
    }

    /// The address that a load or store uses, if that is plain to see.
    pub(super) fn address(&self, index: usize) -> Option<i64> {
        let node = &self.nodes[index];
        node.named_cell().or_else(|| {
            let pointers = self.graph.registers(node).filter(|(_, role)| *role == Role::Pointer);
            pointers.map(|(register, _)| self.constant(index, register)).reduce(|sum, part| Some(sum? + part?))?
        })
    }

    /// The union of the sets at a node's successors.
    pub(super) fn after(&self, index: usize, sets: &[u128]) -> u128 {
        [self.next[index], self.target[index]].into_iter().flatten().fold(0, |union, next| union | sets[next])
    }

    /// Finds a set for each node from the sets of its successors. Sets only grow, so this is linear.
    pub(super) fn backward(&self, rule: impl Fn(usize, &[u128]) -> u128) -> Vec<u128> {
        let (mut sets, mut pending) = (vec![0; self.nodes.len()], Vec::from_iter(self.reached()));
        while let Some(index) = pending.pop() {
            let set = rule(index, &sets) | sets[index];
            if std::mem::replace(&mut sets[index], set) != set {
                pending.extend(&self.before[index]);
            }
        }
        sets
    }

    /// Marks the nodes that `onward` leads to from the starts, and the starts.
    pub(super) fn flood<I: Iterator<Item = usize>>(
        &self,
        starts: Vec<usize>,
        onward: impl Fn(usize) -> I,
    ) -> Vec<bool> {
        let (mut marks, mut pending) = (vec![false; self.nodes.len()], starts);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut marks[index], true) {
                pending.extend(onward(index));
            }
        }
        marks
    }

    /// What a node itself may do, in the bits of `ahead`.
    pub(super) fn deeds(&self, index: usize) -> u128 {
        let (node, effect) = (&self.nodes[index], self.effects[index]);
        let halts = node.flow() == Flow::Halt || node.may_stop;
        let strays = node.flow() == Flow::Indirect && !self.graph.computed_targets.is_empty();
        let bits = [
            (halts, HALTS),
            (halts || strays || effect.reads_input, ENDS),
            (self.is_return(index), RETURNS),
            (effect.stores, STORES),
            (effect.loads > 0, LOADS),
            (node.flow() == Flow::Restart, u64::MAX.into()),
        ];
        bits.iter().filter(|(holds, _)| *holds).fold(node.uses.writes.into(), |set, (_, bit)| set | bit)
    }

    /// Whether a node may lead to an address that holds no instruction.
    pub(super) fn leaves(&self, index: usize) -> bool {
        let node = &self.nodes[index];
        node.next.is_some() != self.next[index].is_some() || node.target.is_some() != self.target[index].is_some()
    }

    fn ahead_of(&self, index: usize, ahead: &[u128]) -> u128 {
        let set = self.deeds(index) | self.after(index, ahead) | if self.leaves(index) { ENDS } else { 0 };
        let returns = |index: Option<usize>| index.is_some_and(|index| ahead[index] & RETURNS != 0);
        match self.callee(index) {
            Some(entry) if !(returns(Some(entry)) && returns(self.next[index])) => set & !RETURNS,
            _ => set,
        }
    }

    fn may_rewrite_itself(&self) -> bool {
        let program = self.graph.program;
        let (description, data) = (program.description(), program.isa().data_addresses(program.image()));
        if !description.shared_memory || data.start >= program.image().length(description) {
            return false;
        }
        // A register that the machine keeps may be its program counter.
        let is_kept = |(register, _): (usize, Role)| description.registers[register].kind == RegisterKind::ReadOnly;
        let knows_its_place = !self.graph.computed_targets.is_empty()
            || self.nodes.iter().any(|node| self.graph.registers(node).any(is_kept));
        let mut stores =
            self.reached().filter(|&index| self.effects[index].stores && self.effects[index].stack_move == 0);
        stores.any(|index| match self.address(index).and_then(|address| u32::try_from(address).ok()) {
            Some(address) => program.item_at(address).is_some_and(|item| item.is_instruction),
            None => knows_its_place,
        })
    }
}
