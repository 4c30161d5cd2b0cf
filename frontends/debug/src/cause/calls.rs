//! The calls under way, and what each has pushed and popped.

use super::finding::{Finding, Words};
use std::collections::VecDeque;

/// A program may call and never return, so the outermost of so many calls is forgotten.
const MOST_CALLS: usize = 1 << 19;
/// A call that moves more values than this uses the stack for something else than saving registers.
const MOST_MOVES: usize = 32;

/// A register's way to or from the stack.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) address: u32,
    pub(super) register: usize,
    pub(super) is_push: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) from: u32,
    pub(super) to: u32,
    /// The register that it left its way back in, unless that went to the stack.
    pub(super) link: Option<usize>,
    /// The stack pointer's value just before it.
    pub(super) stack: Option<i64>,
    first_move: usize,
}

#[derive(Default)]
pub(super) struct Calls {
    pub(super) under_way: VecDeque<Call>,
    /// Those of the main program, and then of each call under way.
    moves: Vec<Move>,
    /// The first call that returned with the stack pointer elsewhere. That may be how it passes values.
    pub(super) unbalanced: Option<Finding>,
    /// The first function that another one ran on into. That may be meant.
    pub(super) strayed: Option<Finding>,
    /// The last jump of the main program to a function.
    pub(super) jump_to_function: Option<u32>,
}

impl Calls {
    pub(super) fn innermost(&self) -> Option<Call> {
        self.under_way.back().copied()
    }

    pub(super) fn enter(&mut self, from: u32, to: u32, link: Option<usize>, stack: Option<i64>) {
        if self.under_way.len() == MOST_CALLS {
            self.under_way.pop_front();
        }
        self.under_way.push_back(Call { from, to, link, stack, first_move: self.moves.len() });
    }

    pub(super) fn leave(&mut self) {
        if let Some(call) = self.under_way.pop_back() {
            self.moves.truncate(call.first_move);
        }
    }

    /// Those of the innermost call.
    pub(super) fn moves(&self) -> &[Move] {
        &self.moves[self.innermost().map_or(0, |call| call.first_move)..]
    }

    pub(super) fn note(&mut self, new: Move) {
        let count = self.moves().len();
        match self.moves().last() {
            // A pair that matches says nothing, and a loop may make any number of them.
            Some(last) if last.is_push && !new.is_push && last.register == new.register => _ = self.moves.pop(),
            _ if count < MOST_MOVES && self.moves.len() < 4 * MOST_CALLS => self.moves.push(new),
            _ => {}
        }
    }

    /// Whether the innermost call has pushed a register more often than it has popped it.
    pub(super) fn has_saved(&self, register: usize) -> bool {
        self.surplus(register) > 0
    }

    fn surplus(&self, register: usize) -> i32 {
        self.moves().iter().filter(|it| it.register == register).map(|it| if it.is_push { 1 } else { -1 }).sum()
    }

    /// The innermost call's push that has no pop, or its pop that has no push.
    pub(super) fn unmatched(&self, words: Words) -> Option<Finding> {
        let moves = self.moves();
        let excess: i32 = moves.iter().map(|it| if it.is_push { 1 } else { -1 }).sum();
        let is_odd = |it: &&Move| it.is_push == (excess > 0) && self.surplus(it.register).signum() == excess.signum();
        let odd = moves.iter().rev().find(is_odd).filter(|_| excess != 0 && moves.len() < MOST_MOVES)?;
        let name = words.register(odd.register);
        let whose = self.innermost().map_or_else(|| "the program".to_owned(), |call| words.function(call.to));
        match odd.is_push {
            true => words.blame(odd.address, format!("pushes {name}, and {whose} does not pop it before it returns")),
            false => words
                .blame(odd.address, format!("pops {name}, which {whose} never pushed: more was popped than pushed")),
        }
    }
}
