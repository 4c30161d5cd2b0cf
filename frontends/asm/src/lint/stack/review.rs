//! Tells the mistakes in a function's use of the stack from the styles that look like them.

use super::frame::{Frame, Slot, Step};
use super::search::{Frames, Search, Summary};
use crate::lint::codes::{CROSSED_POPS, UNBALANCED_STACK};
use crate::lint::facts::{Facts, LOADS, RETURNS};
use toyvm_isa::Flow;

pub(super) struct Finding {
    pub(super) at: usize,
    mistake: Mistake,
}

enum Mistake {
    /// A return with more on the stack than the function found there, and the node that pushed it.
    LeftOver(Option<usize>),
    /// A return with less.
    TookTooMuch,
    /// A pop, a call or a return that needs more than the stack holds.
    Empty,
    /// A pop into `to` of what `origin` put there, whose partner takes what belongs in `to`.
    Crossed { to: usize, from: usize, origin: usize },
    /// A pop into the register that is returned through, of something else.
    NotTheWayBack { to: usize, origin: usize },
}

impl Finding {
    pub(super) fn code(&self) -> &'static str {
        if matches!(self.mistake, Mistake::Crossed { .. }) { CROSSED_POPS } else { UNBALANCED_STACK }
    }

    pub(super) fn words(&self, facts: &Facts) -> (String, String) {
        const PAIR_THEM: &str = "on every path through the function, give each push one pop";
        let (message, hint) = match self.mistake {
            Mistake::LeftOver(Some(push)) => {
                (format!("the function returns here, and {} has not been undone", facts.line(push)), PAIR_THEM)
            }
            Mistake::LeftOver(None) => ("the function can get here with more pushed than popped".into(), PAIR_THEM),
            Mistake::TookTooMuch => ("the function can get here with more popped than pushed".into(), PAIR_THEM),
            Mistake::Empty if facts.is_return(self.at) => {
                ("this returns, and no call has led here".into(), "enter a function with a call, and not with a jump")
            }
            Mistake::Empty => ("this takes more from the stack than was put on it".into(), "give each pop one push"),
            Mistake::Crossed { to, from, origin } => {
                let (to, from, push) = (facts.name(to), facts.name(from), facts.line(origin));
                let message = format!("{to} gets the value of {from} here, which {push} saved");
                return (message, format!("pop in the opposite order of the pushes: {from} before {to}"));
            }
            Mistake::NotTheWayBack { to, origin } => {
                let (to, push) = (facts.name(to), facts.line(origin));
                (format!("{to} should get the way back here, and gets what {push} left on the stack"), PAIR_THEM)
            }
        };
        (message, hint.into())
    }
}

pub(super) struct Review<'a> {
    search: &'a Search<'a>,
    facts: &'a Facts<'a>,
    frames: &'a Frames,
    is_exposed: bool,
}

impl<'a> Review<'a> {
    pub(super) fn new(search: &'a Search<'a>, frames: &'a Frames) -> Self {
        let is_exposed = frames.keys().any(|&index| search.steps[index] == Step::Expose);
        Review { search, facts: search.facts, frames, is_exposed }
    }

    fn known(&self) -> impl Iterator<Item = (usize, &'a Frame)> + use<'a> {
        self.frames.iter().filter_map(|(&index, frame)| Some((index, frame.as_ref()?)))
    }

    /// The register that a node pops into, and the value that it takes.
    fn pop(&self, index: usize) -> Option<(usize, &'a Slot)> {
        let Step::Take { register, by } = self.search.steps[index] else { return None };
        Some((register, self.frames.get(&index)?.as_ref()?.taken(by, self.search.stack.grows_up)?))
    }

    fn summary_of_callee(&self, index: usize) -> Option<&Summary> {
        self.search.summaries.get(&self.facts.callee(index)?)
    }

    pub(super) fn of_main(&self) -> Vec<Finding> {
        let underflows = self.known().filter(|&(index, frame)| {
            let (by, is_sure) = match (self.search.steps[index], self.summary_of_callee(index)) {
                (_, Some(callee)) => (callee.change.unwrap_or(0), frame.has_bottom || callee.saves),
                (Step::Take { by, .. }, _) => (by, frame.has_bottom),
                _ => (-i64::from(self.facts.nodes[index].flow() == Flow::Return), frame.has_bottom),
            };
            is_sure && frame.depths().all(|depth| depth + by < 0)
        });
        underflows.map(|(at, _)| Finding { at, mistake: Mistake::Empty }).chain(self.wrong_pops()).collect()
    }

    pub(super) fn of_function(&self, entry: usize) -> (Option<Summary>, Vec<Finding>) {
        let (facts, mut findings) = (self.facts, self.wrong_pops());
        let exits: Vec<usize> = self.frames.keys().copied().filter(|&index| facts.is_return(index)).collect();
        if exits.is_empty() {
            return (None, findings);
        }
        let returns: Vec<_> = self.known().filter(|&(index, frame)| self.is_surely_a_return(index, frame)).collect();
        let saves = self.known().any(|(index, frame)| {
            frame.has_saved_way_back || self.pop(index).is_some_and(|(_, slot)| slot.register.is_some())
        });
        let reaches_out = self.is_exposed
            || self.frames.values().any(|frame| frame.as_ref().is_none_or(|frame| frame.depth < 0))
            || self
                .known()
                .any(|(index, _)| matches!(self.search.steps[index], Step::Take { .. }) && self.pop(index).is_none());
        let depths = || returns.iter().flat_map(|(_, frame)| frame.depths());
        let can_balance = depths().any(|depth| depth == 0);
        let calls = || facts.before[entry].iter().filter(|&&index| facts.callee(index) == Some(entry));
        let ahead_of_callers = calls().filter_map(|&call| facts.next[call]).map(|site| facts.ahead[site]);
        let (is_nested, is_consumed) = ahead_of_callers.fold((true, false), |(nested, consumed), set| {
            (nested && set & RETURNS != 0, consumed || set & (LOADS | RETURNS) != 0)
        });
        let mut unbalanced = Vec::new();
        for &(at, frame) in &returns {
            let Some(depth) = frame.depths().find(|&depth| depth != 0) else { continue };
            let top = frame.slots.iter().filter(|slot| slot.register.is_some()).max_by_key(|slot| slot.position);
            let is_mistake = match facts.nodes[at].flow() {
                // Dropping the way back is how a function leaves its caller too.
                Flow::Return if depth < 0 => {
                    frame.slot(depth).is_none() && !frame.has_saved_way_back && !(is_nested && can_balance)
                }
                Flow::Return => !frame.has_saved_way_back && !self.jumps_by_returning(at, reaches_out),
                _ if depth < 0 && !is_nested && self.pops_unsaved_way_back(at, frame) => true,
                // The same change on every path is the function's arguments or results, if a caller can use them.
                _ => {
                    let was_saved =
                        top.is_some_and(|slot| slot.register.is_some_and(|at| slot.written_since >> at & 1 == 1));
                    saves && can_balance || depth > 0 && !is_consumed && (saves || was_saved)
                }
            };
            let mistake = if depth < 0 { Mistake::TookTooMuch } else { Mistake::LeftOver(top.map(|slot| slot.origin)) };
            unbalanced.extend(is_mistake.then_some(Finding { at, mistake }));
        }
        let first = depths().next();
        let change = match unbalanced.is_empty() {
            true => first.filter(|_| returns.len() == exits.len() && depths().all(|depth| Some(depth) == first)),
            // The callers are judged as if it were mended.
            false => Some(0),
        };
        if findings.is_empty() {
            findings = unbalanced;
        }
        (Some(Summary { change, reaches_out, saves }), findings)
    }

    fn is_surely_a_return(&self, index: usize, frame: &Frame) -> bool {
        let node = &self.facts.nodes[index];
        let has_no_other_aim = self.facts.graph.computed_targets.is_empty() || node.uses.reads & frame.way_back != 0;
        node.flow() == Flow::Return || node.flow() == Flow::Indirect && has_no_other_aim
    }

    /// Whether a function returns through a register that it popped, and never pushed.
    fn pops_unsaved_way_back(&self, index: usize, frame: &Frame) -> bool {
        let through = self.facts.nodes[index].uses.reads;
        let writer = self.facts.leading_to(index).find(|&other| self.facts.nodes[other].uses.writes & through != 0);
        let is_popped = writer.is_some_and(|writer| matches!(self.search.steps[writer], Step::Take { .. }));
        is_popped && !frame.has_saved_way_back
    }

    /// Pushing an address and returning to it is a jump through a register.
    fn jumps_by_returning(&self, index: usize, reaches_out: bool) -> bool {
        let (facts, graph) = (self.facts, self.facts.graph);
        facts.leading_to(index).next().is_some_and(|push| match self.search.steps[push] {
            Step::Put { register, .. } => {
                let is_address =
                    facts.constant(push, register).is_some_and(|to| to > 0 && graph.index_of(to).is_some());
                is_address || reaches_out || !graph.computed_targets.is_empty()
            }
            _ => false,
        })
    }

    /// The first pop that takes the wrong value; those after it follow from it.
    fn wrong_pops(&self) -> Vec<Finding> {
        let wrong = |(index, frame)| self.crossed(index).or_else(|| self.not_the_way_back(index, frame));
        Vec::from_iter(self.known().find_map(wrong))
    }

    fn is_returned_through(&self, pop: usize, register: usize) -> bool {
        self.facts.after(pop, &self.search.jumped_through) >> register & 1 == 1
    }

    fn not_the_way_back(&self, at: usize, frame: &Frame) -> Option<Finding> {
        let (to, slot) = self.pop(at)?;
        let is_other = !slot.is_way_back && slot.register != Some(to) && self.facts.graph.computed_targets.is_empty();
        let is_wrong = frame.has_saved_way_back && is_other && self.is_returned_through(at, to);
        is_wrong.then_some(Finding { at, mistake: Mistake::NotTheWayBack { to, origin: slot.origin } })
    }

    fn crossed(&self, at: usize) -> Option<Finding> {
        let (to, slot) = self.pop(at)?;
        let from = slot.register.filter(|&from| from != to)?;
        let (partner, other) = self.facts.following(at).find_map(|index| {
            let (_, other) =
                self.pop(index).filter(|(register, other)| *register == from && other.register == Some(to))?;
            Some((index, other))
        })?;
        let is_mistake = match (slot.is_way_back, other.is_way_back) {
            (true, false) => self.is_returned_through(partner, from),
            (false, true) => self.is_returned_through(at, to),
            _ => self.is_no_swap(slot, partner, 1 << to | 1 << from),
        };
        is_mistake.then_some(Finding { at, mistake: Mistake::Crossed { to, from, origin: slot.origin } })
    }

    /// Whether two registers were pushed to keep them, and their changing places matters.
    fn is_no_swap(&self, slot: &Slot, last_pop: usize, both: u64) -> bool {
        let facts = self.facts;
        let were_arguments = slot.called_since.is_some_and(|callee| self.search.summaries[&callee].reaches_out);
        if slot.written_since & both == 0 || were_arguments || self.is_exposed {
            return false;
        }
        let writes = |index: usize| facts.nodes[index].uses.writes;
        let first_use = facts.following(last_pop).find(|&index| (facts.reads(index) | writes(index)) & both != 0);
        let is_harmless =
            first_use.is_some_and(|index| facts.effects[index].is_symmetric && facts.reads(index) == both);
        // As in the towers of Hanoi, they may be the arguments of the next call, in a new order.
        let mut untouched = facts.following(last_pop).take_while(|&index| writes(index) & both == 0);
        let is_passed_on =
            slot.called_since.is_some() && untouched.any(|index| facts.target[index] == slot.called_since);
        !is_harmless && !is_passed_on
    }
}
