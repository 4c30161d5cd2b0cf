//! Follows each function from its start, to learn what is on the stack at each instruction.

use super::frame::{Frame, Slot, Step};
use crate::lint::facts::Facts;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use toyvm_isa::{Flow, RegisterKind, Stack};

/// What a call of a function does to the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Summary {
    /// The change in depth, if it is known.
    pub(super) change: Option<i64>,
    /// Whether it may read or change what its caller pushed.
    pub(super) reaches_out: bool,
    /// Whether it takes back something that it pushed itself.
    pub(super) saves: bool,
}

pub(super) struct Search<'a> {
    pub(super) facts: &'a Facts<'a>,
    pub(super) stack: Stack,
    pub(super) steps: Vec<Step>,
    /// For each node, the registers that may be jumped through, or saved as a way back, before they are written again.
    pub(super) jumped_through: Vec<u128>,
    /// By the function's entry. One that has none has not been seen to return.
    pub(super) summaries: HashMap<usize, Summary>,
    pub(super) visits_left: usize,
}

/// The frame on arriving at each node of a function, or `None` where nothing is known.
pub(super) type Frames = BTreeMap<usize, Option<Frame>>;

impl Search<'_> {
    pub(super) fn entries_with_callees_first(&self) -> Vec<usize> {
        let (mut seen, mut entries, mut pending) = (vec![false; self.steps.len()], Vec::new(), vec![(0, false)]);
        while let Some((index, is_done)) = pending.pop() {
            if is_done {
                entries.extend(self.facts.is_entry[index].then_some(index));
            } else if !std::mem::replace(&mut seen[index], true) {
                pending.push((index, true));
                pending.extend(self.facts.graph.successors(index).map(|next| (next, false)));
            }
        }
        entries
    }

    /// Follows a function, or without one the main program.
    pub(super) fn follow(&mut self, entry: Option<usize>) -> Option<Frames> {
        let (facts, start) = (self.facts, entry.unwrap_or(0));
        let mut frames = Frames::from([(start, Some(self.first_frame(entry)))]);
        let mut pending = BTreeSet::from([start]);
        while let Some(index) = pending.pop_first() {
            self.visits_left = self.visits_left.checked_sub(1)?;
            if facts.callee(index).is_some_and(|callee| !self.summaries.contains_key(&callee)) {
                continue;
            }
            let after = self.frame_after(index, frames[&index].clone(), entry.is_none());
            for next in facts.onward(index) {
                let is_doubtful =
                    facts.may_not_go_on(index) && (facts.nodes[index].may_stop || facts.next[index] == Some(next));
                let arriving = after.as_ref().filter(|_| !is_doubtful);
                let met = match frames.get(&next) {
                    Some(known) => known.as_ref().zip(arriving).and_then(|(known, arriving)| known.meet(arriving)),
                    None => arriving.cloned(),
                };
                if frames.get(&next) != Some(&met) {
                    frames.insert(next, met);
                    pending.insert(next);
                }
            }
        }
        Some(frames)
    }

    pub(super) fn first_frame(&self, entry: Option<usize>) -> Frame {
        let facts = self.facts;
        let Some(entry) = entry else {
            let kind = facts.graph.program.description().registers[self.stack.register].kind;
            return Frame { has_bottom: kind != RegisterKind::General, ..Frame::default() };
        };
        let calls = facts.before[entry].iter().filter(|&&index| facts.callee(index) == Some(entry));
        let way_back = calls.fold(0, |set, &call| set | facts.nodes[call].uses.writes);
        let slots = Vec::from_iter((way_back == 0).then(|| Slot::new(0, entry, None, true)));
        Frame { way_back, slots, ..Frame::default() }
    }

    pub(super) fn frame_after(&self, index: usize, frame: Option<Frame>, is_main: bool) -> Option<Frame> {
        let (facts, step) = (self.facts, self.steps[index]);
        if step == Step::Set || facts.nodes[index].flow() == Flow::Restart {
            return (is_main && facts.number_set_by(index).is_some()).then(Frame::default);
        }
        // A test may tell the two depths apart again.
        let mut frame =
            frame.filter(|frame| frame.other_depth.is_none() || facts.nodes[index].flow() != Flow::Branch)?;
        frame.apply(facts, index, step, self.stack.grows_up);
        if let Some(callee) = facts.callee(index) {
            let (change, depth) = (self.summaries[&callee].change?, frame.depth);
            frame.slots.iter_mut().for_each(|slot| (slot.written_since, slot.called_since) = (u64::MAX, Some(callee)));
            frame.shift(change);
            for position in (depth..=depth + change).rev().take(4).filter(|_| change > 0) {
                if frame.slot(position).is_none() {
                    frame.put(Slot::new(position, index, None, false));
                }
            }
        }
        // No stack is that deep, and the sums must not overflow.
        let limit = i64::from(facts.graph.program.description().memory_cells);
        (frame.depth.abs() <= limit && !(is_main && frame.depth < 0)).then_some(frame)
    }
}
