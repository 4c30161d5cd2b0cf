//! Why the loop or recursion that was running does not end, if its rounds show that.

use super::finding::{Finding, Words};
use super::record::Record;
use super::values::Doubt;
use super::watch::Watch;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use toyvm_asm::Program;
use toyvm_isa::{Cycle, Flow, Group, Place};

/// The last rounds of a run.
pub(super) struct Rounds<'a> {
    words: Words<'a>,
    /// The steps that led up to them.
    before: &'a [Record],
    steps: &'a [Record],
    /// The loop's instructions.
    inside: FxHashSet<u32>,
    is_endless: bool,
}

/// A branch that could leave the loop, and did not.
struct Exit {
    address: u32,
    place: Place,
    /// The indices of its steps.
    tests: Vec<usize>,
}

/// The steps of a loop that a tested value is made from.
#[derive(Default)]
struct Slice {
    /// The nearest first.
    makers: Vec<usize>,
    /// Whether any of those, or the test, sees another value in another round.
    varies: bool,
    /// The places whose values come from before the loop.
    roots: Vec<(Place, i64)>,
}

impl<'a> Rounds<'a> {
    /// `cycle` is there if the steps are known to repeat for ever.
    pub(super) fn new(program: &'a Program, records: &'a [Record], cycle: Option<&Cycle>) -> Self {
        let (before, steps) = records.split_at(if cycle.is_some() { 0 } else { start_of_loop(records) });
        let mut inside: FxHashSet<u32> = steps.iter().map(|record| record.address).collect();
        inside.extend(cycle.iter().flat_map(|cycle| &cycle.addresses));
        Rounds { words: Words(program), before, steps, inside, is_endless: cycle.is_some() }
    }

    fn has(&self, flow: Flow) -> bool {
        self.steps.iter().any(|step| step.flow() == flow)
    }

    fn is_recursion(&self) -> bool {
        let count = |flows: &[Flow]| self.steps.iter().filter(|step| flows.contains(&step.flow())).count();
        count(&[Flow::Call]) > count(&[Flow::Return, Flow::Indirect]) + 2
    }

    /// The last jump back to an address or to before it.
    pub(super) fn way_back_to(&self, address: u32) -> Option<u32> {
        let mut jumps =
            self.before.iter().chain(self.steps).rev().filter(|it| matches!(it.flow(), Flow::Jump | Flow::Branch));
        jumps.find(|it| it.address >= address && it.target.is_some_and(|target| target <= address)).map(|it| it.address)
    }

    /// A push in the loop, if there is no pop for it.
    pub(super) fn push_without_pop(&self) -> Option<u32> {
        let description = self.words.0.description();
        let moves = self.steps.iter().filter(|it| it.flow() == Flow::Next && it.stack_pointer(description).is_some());
        moves.clone().all(Record::is_store).then_some(moves.clone().next()?.address)
    }

    /// Nothing if any way out of the loop may yet be taken.
    pub(super) fn mistake(&self, watch: &Watch) -> Option<Finding> {
        let exits = self.exits();
        if self.steps.is_empty() || !self.is_endless && exits.iter().any(|exit| exit.tests.len() < 2) {
            return None;
        }
        if self.is_endless && self.has(Flow::Indirect) && !self.has(Flow::Call) {
            let jump = self.steps.iter().find(|step| step.flow() == Flow::Indirect)?;
            return self
                .words
                .blame(jump.address, "keeps leading back into the loop, and no call gives it another place to go");
        }
        if exits.is_empty() {
            return self.no_way_out();
        }
        let reasons: Vec<Option<Finding>> = exits.iter().map(|exit| self.why_never_taken(exit, watch)).collect();
        if !self.is_endless && reasons.iter().any(Option::is_none) {
            return exits.iter().find_map(|exit| self.loaded_from_nowhere(exit, watch));
        }
        let passed = || exits.iter().find_map(|exit| self.base_case_passed(exit));
        // A test that depends on what the loop does is more likely its real end than one that never could.
        let mut ranked: Vec<(&Exit, Option<Finding>)> = exits.iter().zip(reasons).collect();
        ranked.sort_by_key(|(exit, reason)| (reason.is_none(), !self.slice(exit).varies));
        passed().or_else(|| match ranked.swap_remove(0) {
            (_, Some(reason)) => Some(reason),
            (exit, None) if exits.len() == 1 => {
                let name = self.words.name(exit.place);
                self.words.blame(
                    exit.address,
                    format!("is the only way out, and {name} goes round without ever ending the loop"),
                )
            }
            _ => None,
        })
    }

    fn loaded_from_nowhere(&self, exit: &Exit, watch: &Watch) -> Option<Finding> {
        let mut doubts = self.slice(exit).roots.into_iter().filter_map(|root| watch.values.trace(root.0)?.doubt);
        let doubt = doubts.find(|doubt| doubt.is_load_for_constant(self.words))?;
        doubt.finding(self.words, &format!("goes into the test of {}", self.words.at(exit.address)))
    }

    fn exits(&self) -> Vec<Exit> {
        let description = self.words.0.description();
        let mut exits: BTreeMap<u32, Exit> = BTreeMap::new();
        for (index, step) in self.steps.iter().enumerate().filter(|(_, step)| step.flow() == Flow::Branch) {
            if let (Some(other), Some(&(place, _))) = (step.other_side(description), step.reads.first())
                && !self.inside.contains(&other)
            {
                let address = step.address;
                exits.entry(address).or_insert(Exit { address, place, tests: Vec::new() }).tests.push(index);
            }
        }
        exits.into_values().collect()
    }

    fn no_way_out(&self) -> Option<Finding> {
        let words = self.words;
        let (stride, halt) = (words.0.description().stride(), words.mnemonic(&[Flow::Halt]));
        let is_idle = |step: &&Record| step.flow() == Flow::Branch && step.always_goes_on(words.0.description());
        if let Some(branch) = self.steps.iter().find(is_idle) {
            return words.blame(
                branch.address,
                "leads to the next line whether it jumps or not, so nothing leads out; is a line missing after it?",
            );
        }
        if self.is_recursion() {
            let targets: FxHashSet<u32> = self.steps.iter().filter_map(|step| step.target).collect();
            let never_returns =
                |step: &&Record| step.flow() == Flow::Call && !targets.contains(&(step.address + stride));
            let call = self.steps.iter().rfind(never_returns)?;
            return words.blame(call.address, "is recursion with no base case: no branch leads past this call");
        }
        if self.has(Flow::Branch)
            && !words.0.description().may_run_off_end
            && words.0.items().iter().all(|item| item.mnemonic != halt)
        {
            return Finding::fact(format!("no branch leads out of the loop, and the program has no `{halt}`"));
        }
        // Recursion that branches has all its ways out inside it, and may just be long.
        if self.has(Flow::Call) && !self.is_endless && self.has(Flow::Branch) {
            return None;
        }
        let is_back = |step: &&Record| {
            step.target.is_some_and(|target| target <= step.address)
                && matches!(step.flow(), Flow::Jump | Flow::Branch | Flow::Restart)
        };
        let jump = self.steps.iter().filter(is_back).max_by_key(|step| step.address - step.target.unwrap_or(0))?;
        words.blame(jump.address, "closes a loop that no branch leads out of")
    }

    /// Follows the value of an exit's last test back, through the rounds before it.
    fn slice(&self, exit: &Exit) -> Slice {
        let last = exit.tests[exit.tests.len() - 1];
        let (mut slice, mut sought) = (Slice::default(), self.steps[last].reads.clone());
        let mut lines = FxHashSet::from_iter([exit.address]);
        for (index, step) in self.steps[..last].iter().enumerate().rev() {
            for write in step.writes.iter().rev() {
                let count = sought.len();
                sought.retain(|(place, _)| !place.overlaps(write.place));
                if sought.len() < count {
                    let pointers =
                        step.pointers.iter().filter(|_| step.stack_pointer(self.words.0.description()).is_none());
                    for source in step.sources(write).iter().chain(pointers) {
                        sought.extend(sought.iter().all(|(place, _)| *place != source.0).then_some(*source));
                    }
                    slice.makers.extend(lines.insert(step.address).then_some(index));
                    slice.varies |= write.is_input && !step.is_past_input;
                }
            }
        }
        let mut seen: FxHashMap<u32, &Record> = FxHashMap::default();
        for step in self.steps.iter().filter(|step| lines.contains(&step.address)) {
            let first = seen.entry(step.address).or_insert(step);
            let is_stack = step.stack_pointer(self.words.0.description()).is_some();
            slice.varies |= !is_stack && (first.reads != step.reads || first.pointers != step.pointers);
        }
        Slice { roots: sought, ..slice }
    }

    fn why_never_taken(&self, exit: &Exit, watch: &Watch) -> Option<Finding> {
        let (words, slice, name) = (self.words, self.slice(exit), self.words.name(exit.place));
        let (test, makers) = (words.subject(exit.address), slice.makers.iter().map(|&index| &self.steps[index]));
        if slice.varies {
            return self
                .drift(exit, &slice)
                .filter(|_| !makers.clone().any(|step| step.writes.iter().any(|it| it.is_input)));
        }
        if let Some(read) = makers.clone().find(|step| step.is_past_input) {
            let value = read.writes.first()?.new;
            return words.blame(
                read.address,
                format!("reads on after the input has ended, and gets {value} each time; {test} does not stop at that"),
            );
        }
        let value = self.steps[exit.tests[0]].reads[0].1;
        let doubt = slice.roots.iter().find_map(|&root| watch.values.doubt(root, exit.address));
        let what = if self.is_recursion() { "recursion" } else { "loop" };
        // A counter that is set anew in each round is counted in vain.
        let reset = makers.clone().find(|step| step.reads.is_empty() && self.is_counted(step));
        match (doubt, reset) {
            (Some(crossed @ Doubt::Crossed { .. }), _) => crossed.finding(words, ""),
            (_, Some(reset)) => words.blame(
                reset.address,
                format!("is inside the {what} and sets its value anew in every round, so {test} always finds {value}"),
            ),
            _ if makers.len() == 0 => words.blame(
                exit.address,
                format!("could end the {what}, but nothing in it changes {name}, which stays {value}"),
            ),
            _ => words.blame(
                exit.address,
                format!(
                    "could end the {what}, but nothing that {name} is made from changes, so it is {value} every time"
                ),
            ),
        }
    }

    /// Whether the loop also works out a new value from the old one in the place that a step sets.
    fn is_counted(&self, setter: &Record) -> bool {
        let place = setter.writes.first().map(|write| write.place);
        self.steps.iter().any(|step| {
            let mut updates = step.writes.iter().filter(|write| Some(write.place) == place && write.old != write.new);
            updates.any(|write| matches!(step.sources(write), [(source, _)] if *source == write.place))
        })
    }

    /// A tested value that gets further from what the test waits for.
    fn drift(&self, exit: &Exit, slice: &Slice) -> Option<Finding> {
        let (words, name) = (self.words, self.words.name(exit.place));
        let gap = |step: &Record| match step.reads[..] {
            [(_, a), (_, b)] => Some(a - b),
            [(_, value)] => Some(value - step.number().unwrap_or(0)),
            _ => None,
        };
        let mut gaps: Vec<i64> = exit.tests.iter().filter_map(|&index| gap(&self.steps[index])).collect();
        let mut goal = self.steps[exit.tests[0]].number().unwrap_or(0).to_string();
        let mut mover = name;
        // The result of a comparison stays the same, while the values that are compared move.
        if gaps.windows(2).all(|pair| pair[0] == pair[1]) && gaps.first()?.abs() <= 1 {
            let comparison = &self.steps[*slice.makers.first()?];
            comparison.instruction.filter(|instruction| instruction.group == Group::Arithmetic)?;
            gaps = self.steps.iter().filter(|step| step.address == comparison.address).filter_map(gap).collect();
            mover = words.name(comparison.reads.first()?.0);
            goal = comparison
                .reads
                .get(1)
                .map_or(comparison.number().unwrap_or(0).to_string(), |(place, _)| words.name(*place));
        }
        let leaving = gaps.windows(2).rev().take_while(|pair| pair[1].abs() > pair[0].abs()).count();
        let (nearing, turn) = (&gaps[..gaps.len() - leaving], gaps.len() - 1 - leaving);
        if leaving < 2 || nearing.windows(2).any(|pair| pair[1].abs() > pair[0].abs()) {
            return None;
        }
        if turn > 0 {
            return words.blame(exit.address, format!("lets {mover} go past {goal} without ending the loop"));
        }
        let is_moving = |step: &&Record| {
            step.instruction.is_some_and(|it| it.group == Group::Arithmetic)
                && step
                    .writes
                    .first()
                    .is_some_and(|write| step.sources(write).iter().any(|(place, _)| *place == write.place))
        };
        let by = slice.makers.iter().map(|&index| &self.steps[index]).find(is_moving);
        let by = by.map_or_else(String::new, |step| format!(", by {}", words.at(step.address)));
        words.blame(
            exit.address,
            format!("waits for {mover} to reach {goal}, but every round takes it further away{by}"),
        )
    }

    /// A recursion that did reach its base case, and ran on from there into itself.
    fn base_case_passed(&self, exit: &Exit) -> Option<Finding> {
        let (description, step) = (self.words.0.description(), &self.steps[exit.tests[0]]);
        let all: Vec<&Record> = self.before.iter().chain(&self.steps[..exit.tests[0]]).collect();
        let taken = all.iter().rposition(|it| it.address == exit.address && it.target != step.target)?;
        let base_case: Vec<&&Record> =
            all[taken + 1..].iter().take_while(|it| !self.inside.contains(&it.address)).collect();
        let last =
            base_case.last().filter(|_| self.is_recursion() && base_case.iter().all(|it| it.flow() == Flow::Next))?;
        let (next, back) =
            (self.words.at(last.address + description.stride()), self.words.mnemonic(&[Flow::Return, Flow::Indirect]));
        self.words
            .blame(last.address, format!("ends the base case, but runs on into {next}: a `{back}` is missing after it"))
    }
}

/// The first step from which on the run goes round: every instruction from there is run again in the later half.
fn start_of_loop(records: &[Record]) -> usize {
    let mut last_runs: FxHashMap<u32, usize> = FxHashMap::default();
    let (mut start, mut earliest_last_run) = (records.len(), usize::MAX);
    for (index, record) in records.iter().enumerate().rev() {
        earliest_last_run = earliest_last_run.min(*last_runs.entry(record.address).or_insert(index));
        if 2 * (earliest_last_run - index) >= records.len() - index {
            start = index;
        }
    }
    start
}
