//! Lints about pushes and pops. Each function is followed from its start, with a summary standing in for each function
//! that it calls, so that arguments and results on the stack come out right. Where the depth depends on the data, as
//! in a loop that pushes, nothing is known and nothing is said.

mod frame;
mod review;

use super::effects::Trials;
use super::facts::Facts;
use crate::lint::warnings::Warnings;
use frame::{Frame, Slot, Step};
use review::Review;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use toyvm_isa::{Flow, RegisterKind, Role, Stack};

/// The search gives up after so many rounds over the functions, or so many visits for each instruction.
const MOST_ROUNDS: usize = 8;
const MOST_VISITS: usize = 16;

/// What a call of a function does to the stack.
#[derive(Clone, Copy, PartialEq)]
struct Summary {
    /// The change in depth, if it is known.
    change: Option<i64>,
    /// Whether it may read or change what its caller pushed.
    reaches_out: bool,
    /// Whether it takes back something that it pushed itself.
    saves: bool,
}

/// The frame on arriving at each node of a function, or `None` where nothing is known.
type Frames = BTreeMap<usize, Option<Frame>>;

struct Search<'a> {
    facts: &'a Facts<'a>,
    stack: Stack,
    steps: Vec<Step>,
    /// For each node, the registers that may be jumped through, or saved as a way back, before they are written again.
    jumped_through: Vec<u128>,
    /// By the function's entry. One that has none has not been seen to return.
    summaries: HashMap<usize, Summary>,
    visits_left: usize,
}

pub(super) fn check(facts: &Facts, trials: &mut Trials, main_falls_in: bool, warnings: &mut Warnings) {
    let Some(stack) = stack_in_use(facts) else { return };
    let links = facts.graph.link_registers();
    let steps: Vec<_> = (0..facts.nodes.len()).map(|index| Step::of(facts, trials, stack, index)).collect();
    let jumped_through = facts.backward(|index, sets| match (&facts.nodes[index], steps[index]) {
        (node, _) if node.flow() == Flow::Indirect => node.uses.reads.into(),
        (_, Step::Put { register, .. }) => facts.after(index, sets) | u128::from(links & 1 << register),
        (node, _) => facts.after(index, sets) & !u128::from(node.uses.writes),
    });
    let mut search = Search {
        facts,
        stack,
        steps,
        jumped_through,
        summaries: HashMap::new(),
        visits_left: MOST_VISITS * facts.nodes.len() + 50_000,
    };
    let mut findings = search.run(main_falls_in).unwrap_or_default();
    findings.sort_by_key(|finding| finding.at);
    findings.dedup_by_key(|finding| finding.at);
    for finding in findings {
        warnings.add(finding.code(), facts.nodes[finding.at].span(), || finding.words(facts));
    }
}

/// The machine's own stack, unless the program pushes only through some other register.
fn stack_in_use(facts: &Facts) -> Option<Stack> {
    let usual = facts.graph.program.description().stack?;
    let registers = facts.nodes.iter().flat_map(|node| facts.graph.registers(node));
    let pointers: BTreeSet<_> = registers.filter(|(_, role)| *role == Role::Stack).map(|(index, _)| index).collect();
    Some(Stack {
        register: pointers.first().filter(|_| pointers.len() == 1).map_or(usual.register, |&only| only),
        ..usual
    })
}

impl Search<'_> {
    fn run(&mut self, main_falls_in: bool) -> Option<Vec<review::Finding>> {
        let entries = self.entries_with_callees_first();
        for _ in 0..MOST_ROUNDS {
            let (mut findings, mut is_settled) = (Vec::new(), true);
            for &entry in &entries {
                let frames = self.follow(Some(entry))?;
                let (summary, found) = Review::new(self, &frames).of_function(entry);
                findings.extend(found);
                if let Some(mut summary) = summary {
                    let known = self.summaries.get(&entry).copied();
                    summary.change = summary.change.filter(|_| known.is_none_or(|known| known.change.is_some()));
                    self.summaries.insert(entry, summary);
                    is_settled &= known == Some(summary);
                }
            }
            if is_settled {
                // A mistake in a function spoils what is known in the main program.
                if findings.is_empty() && !main_falls_in {
                    let frames = self.follow(None)?;
                    findings = Review::new(self, &frames).of_main();
                }
                return Some(findings);
            }
        }
        None
    }

    fn entries_with_callees_first(&self) -> Vec<usize> {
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
    fn follow(&mut self, entry: Option<usize>) -> Option<Frames> {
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

    fn first_frame(&self, entry: Option<usize>) -> Frame {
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

    fn frame_after(&self, index: usize, frame: Option<Frame>, is_main: bool) -> Option<Frame> {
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
