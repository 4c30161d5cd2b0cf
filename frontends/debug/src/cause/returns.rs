//! Returns that do not go back to their caller.

use super::calls::Call;
use super::finding::Finding;
use super::record::Record;
use super::values::{Doubt, Making, Trace};
use super::watch::Watch;
use toyvm_isa::{Flow, Place};

/// A return may skip this many calls.
const SKIPPABLE: usize = 16;

impl Watch<'_> {
    /// Follows a return, or a jump through a register, and says whether it ended a call.
    pub(super) fn go_back(&mut self, record: &Record, target: i64) -> Result<bool, Finding> {
        let stride = self.words.0.description().stride();
        let mut calls = self.calls.under_way.iter().rev().take(SKIPPABLE);
        if let Some(skipped) = calls.position(|call| i64::from(call.from + stride) == target) {
            if self.calls.unbalanced.is_none() {
                self.calls.unbalanced = self.imbalance(record, skipped > 0);
            }
            (0..=skipped).for_each(|_| self.calls.leave());
            return Ok(true);
        }
        // The way back is in memory if the instruction reads any, and otherwise in the register that it names.
        let places = || record.reads.iter().chain(&record.pointers).map(|(place, _)| *place);
        let Some(place) = places().find(|place| matches!(place, Place::Memory { .. })).or(places().next()) else {
            return Ok(false);
        };
        let (trace, call) = (self.values.trace(place), self.calls.innermost());
        let is_return = record.flow() == Flow::Return
            || trace.is_none_or(|trace| trace.making == Making::Call || trace.doubt.is_some())
            || call.is_some_and(|call| call.link.map(Place::Register) == Some(place) || !self.has_return_for(call));
        // Setting the way back and then jumping is a call made by hand.
        let before_target = u32::try_from(target - i64::from(stride)).ok().and_then(|it| self.words.decoded(it));
        let is_by_hand = trace.is_some_and(|trace| trace.making == Making::Constant)
            && before_target.is_some_and(|decoded| decoded.instruction.flow == Flow::Jump);
        let mistake = match call {
            _ if !is_return || is_by_hand => None,
            Some(call) => self.lost_way_back(record, call, place, trace),
            None => self.return_without_call(record, trace),
        };
        mistake.map_or(Ok(false), Err)
    }

    fn has_return_for(&self, call: Call) -> bool {
        let (Some(link), program) = (call.link, self.words.0) else { return true };
        let number = link as i64 + program.description().first_register;
        let mut instructions = program.instruction_addresses().filter_map(|address| self.words.decoded(address));
        instructions.any(|decoded| decoded.instruction.flow == Flow::Indirect && decoded.values().contains(&number))
    }

    /// Why the stack pointer is not where it was at the innermost call, if it is not.
    fn imbalance(&self, record: &Record, is_certain: bool) -> Option<Finding> {
        let (call, (register, now)) = (self.calls.innermost()?, self.stack?);
        let moved = call.stack.zip(now).filter(|(then, now)| then != now);
        if moved.is_none() && !is_certain && call.stack.is_some() {
            return None;
        }
        self.calls.unmatched(self.words).or_else(|| {
            let ((then, now), name) = (moved?, self.words.register(register));
            let call = self.words.at(call.from);
            let told = format!("returns with {name} at {now}, but it was {then} at the call, {call}");
            self.words.blame(record.address, told + "; a function must leave the stack as it found it")
        })
    }

    fn lost_way_back(&self, record: &Record, call: Call, place: Place, trace: Option<Trace>) -> Option<Finding> {
        let (words, function) = (self.words, self.words.function(call.to));
        let returns = words.subject(record.address);
        if self.calls.strayed.is_some() {
            return self.calls.strayed.clone();
        }
        if let Some(link) = call.link.filter(|&link| place != Place::Register(link))
            && !self.has_return_for(call)
        {
            let (call, link) = (words.subject(call.from), words.register(link));
            return words.blame(
                record.address,
                format!("goes by {}, but {call} left the way back in {link}", words.name(place)),
            );
        }
        let is_from_stack =
            record.flow() == Flow::Return || trace.is_some_and(|it| it.saved.is_some() || it.doubt.is_some());
        let earlier = self.calls.unbalanced.clone().filter(|_| is_from_stack);
        let own = self.imbalance(record, false);
        if let Some(imbalance) = earlier.or(own) {
            return Some(imbalance);
        }
        let Some(trace) = trace else {
            return words.blame(
                record.address,
                format!("takes its way back from {}, which was never written", words.name(place)),
            );
        };
        let lost = format!("so {returns} does not go back to the caller of {function}");
        match (trace.doubt, trace.saved, place) {
            (Some(crossed @ Doubt::Crossed { .. }), ..) => crossed.finding(words, ""),
            (_, _, Place::Memory { .. }) => {
                words.blame(trace.writer, format!("overwrites the way back on the stack, {lost}"))
            }
            (_, Some((push, from)), Place::Register(into)) if from != into => words.blame(
                trace.writer,
                format!(
                    "takes into {} what {} saved from {}, {lost}",
                    words.register(into),
                    words.subject(push),
                    words.register(from)
                ),
            ),
            (.., Place::Register(link)) if trace.making == Making::Call => self.not_saved(trace, link, &lost),
            _ => words.blame(trace.maker, format!("overwrites the way back in {}, {lost}", words.name(place))),
        }
    }

    /// The register holds the way back of an inner call.
    fn not_saved(&self, trace: Trace, link: usize, lost: &str) -> Option<Finding> {
        let (words, name) = (self.words, self.words.register(link));
        let moves = self.calls.moves();
        let pushed = moves.iter().position(|it| it.is_push && it.register == link);
        match pushed.and_then(|at| {
            moves[at..]
                .iter()
                .find(|it| !it.is_push && !moves.iter().any(|push| push.is_push && push.register == it.register))
        }) {
            Some(pop) => words
                .blame(pop.address, format!("pops into {} and not into {name}, {lost}", words.register(pop.register))),
            None => words.blame(
                trace.maker,
                format!(
                    "overwrites the way back in {name}, {lost}; push {name} before this call, and pop it afterwards"
                ),
            ),
        }
    }

    pub(super) fn return_without_call(&self, record: &Record, trace: Option<Trace>) -> Option<Finding> {
        match self.calls.jump_to_function.or(self.jump_like_a_call.filter(|_| trace.is_none())) {
            Some(jump) => self.jump_for_call(jump, &self.words.at(record.address)),
            None => {
                self.calls.unbalanced.clone().or(self.words.blame(record.address, "is a return with no call under way"))
            }
        }
    }

    pub(super) fn jump_for_call(&self, jump: u32, returning: &str) -> Option<Finding> {
        let call = self.words.mnemonic(&[Flow::Call]);
        self.words.blame(jump, format!("leaves no way back for {returning}; a function is entered with `{call}`"))
    }
}
