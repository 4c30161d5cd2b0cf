//! Lints about how functions begin and end.

use super::codes::{INTO_FUNCTION, NO_HALT, NO_RETURN};
use super::facts::{ENDS, Facts, HALTS, RETURNS};
use super::warnings::Warnings;
use toyvm_isa::{Flow, Group};

/// What was found, so that other lints need not report its symptoms.
#[derive(Default)]
pub(super) struct Explained {
    /// The address of the last instruction, if a function runs off the end there.
    pub(super) end: Option<u32>,
    pub(super) main_falls_in: bool,
}

pub(super) fn check(facts: &Facts, warnings: &mut Warnings) -> Explained {
    let mut explained = Explained { end: open_end(facts, warnings), main_falls_in: false };
    let is_fall = |index: usize, next: usize| facts.is_entry[next] && facts.target[index] != Some(next);
    let in_main = facts.flood(vec![0], |index| {
        let is_doubtful = move |next| facts.next[index] == Some(next) && facts.may_not_go_on(index);
        facts.onward(index).filter(move |&next| !is_fall(index, next) && !is_doubtful(next))
    });
    // A program that makes its own return addresses needs no call.
    let needs_calls = !facts.is_entry[0] && facts.graph.computed_targets.is_empty();
    for index in facts.reached().filter(|&index| !facts.may_not_go_on(index)) {
        let Some(entry) = facts.next[index].filter(|&next| facts.is_entry[next]) else { continue };
        if !facts.onward(index).any(|next| next == entry) || facts.ahead[entry] & (RETURNS | HALTS) != RETURNS {
            continue;
        }
        if in_main[index] && needs_calls {
            explained.main_falls_in = true;
            warnings.add(INTO_FUNCTION, facts.nodes[index].span(), || {
                let message = "after this, the program runs on into the function below, which nothing has called";
                (message.into(), format!("put `{}` or a jump before the function", facts.graph.mnemonic(Flow::Halt)))
            });
        } else if let Some(register) = wasted_result(facts, index, entry).filter(|_| !in_main[index]) {
            warnings.add(NO_RETURN, facts.nodes[index].span(), || {
                let name = facts.name(register);
                let message = format!("this function runs on into the next one, which overwrites its result in {name}");
                (message, format!("add `{}` below this line", way_back(facts)))
            });
        }
    }
    bottomless_recursion(facts, warnings);
    explained
}

/// Reports a function that cannot return without calling itself first, as when its base case lacks the return.
fn bottomless_recursion(facts: &Facts, warnings: &mut Warnings) {
    let is_stuck = |&index: &usize| facts.is_entry[index] && facts.ahead[index] & (RETURNS | ENDS) == 0;
    let inside = facts.flood(facts.reached().filter(is_stuck).collect(), |index| facts.onward(index));
    let mut entry = None;
    for index in facts.reached().filter(|&index| inside[index]) {
        entry = if facts.is_entry[index] { Some(index).filter(is_stuck) } else { entry };
        if entry.is_some() && facts.callee(index) == entry {
            warnings.add(NO_RETURN, facts.nodes[index].span(), || {
                let hint = format!("end the case that needs no further call with `{}`", way_back(facts));
                ("the function calls itself here, and no path returns before such a call".into(), hint)
            });
        }
    }
}

/// Running on into another function is a way to call it, unless that throws away what was just worked out.
fn wasted_result(facts: &Facts, last: usize, entry: usize) -> Option<usize> {
    let worker = [last].into_iter().chain(facts.leading_to(last)).find(|&index| !facts.does_nothing(index))?;
    let node = &facts.nodes[worker];
    let is_result = matches!(node.decoded.instruction.group, Group::Move | Group::Arithmetic | Group::Logic);
    let is_lost = node.uses.writes.count_ones() == 1 && u128::from(node.uses.writes) & facts.live[entry] == 0;
    (is_result && is_lost).then_some(node.uses.writes.trailing_zeros() as usize)
}

/// Reports a function that runs past the end of the program, and gives the address where it does.
fn open_end(facts: &Facts, warnings: &mut Warnings) -> Option<u32> {
    let (last, program) = (facts.nodes.len() - 1, facts.graph.program);
    let node = &facts.nodes[last];
    let end = i64::from(program.image().length(program.description()));
    if !node.is_reached || node.next != Some(end) || facts.may_not_go_on(last) || node.flow() == Flow::Call {
        return None;
    }
    let within = |index: usize| [facts.next[index], facts.target[index].filter(|_| facts.callee(index).is_none())];
    let starts = facts.graph.computed_targets.iter().copied().chain([0]).collect();
    if facts.flood(starts, |index| within(index).into_iter().flatten())[last] {
        return None;
    }
    // Where the end is a normal one, a function that returns elsewhere may stop there after its last words.
    let leads_to_end = facts.flood(vec![last], |index| {
        facts.before[index].iter().copied().filter(move |&other| within(other).contains(&Some(index)))
    });
    let returns = facts.reached().any(|at| facts.is_entry[at] && leads_to_end[at] && facts.ahead[at] & RETURNS != 0);
    let is_service = node.decoded.instruction.group == Group::System && !facts.does_nothing(last);
    if program.description().may_run_off_end && returns && is_service {
        return None;
    }
    if !program.allows(NO_HALT, node.span()) {
        warnings.add(NO_RETURN, node.span(), || {
            let message = "this function does not return: the program runs off its end after this instruction";
            (message.into(), format!("add `{}` below it", way_back(facts)))
        });
    }
    Some(node.address)
}

/// The statement that returns from a function.
fn way_back(facts: &Facts) -> String {
    let (jump, links) = (facts.graph.mnemonic(Flow::Indirect), facts.graph.link_registers());
    match links.count_ones() {
        0 => facts.graph.mnemonic(Flow::Return).into(),
        1 => format!("{jump} {}", facts.name(links.trailing_zeros() as usize)),
        _ => jump.into(),
    }
}
