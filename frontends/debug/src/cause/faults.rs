//! What the values that a faulting instruction used say about the cause.

use super::finding::{Finding, Words};
use super::loops::Rounds;
use super::record::Record;
use super::values::{Doubt, Making};
use super::watch::Watch;
use crate::show::counted;
use toyvm_asm::Program;
use toyvm_isa::{Fault, FaultKind, Flow, OperandKind, Place, RegisterKind, Role};

/// Fewer calls than this cannot be what filled a stack.
const DEEP: usize = 8;

/// There is a watch if the whole run could be followed.
pub(super) fn examine(program: &Program, fault: &Fault, watch: Option<&Watch>, rounds: &Rounds) -> Option<Finding> {
    let (words, address) = (Words(program), fault.address);
    let function = watch.and_then(|watch| watch.calls.innermost()).map(|call| call.to);
    let is_as_written = watch.is_none_or(|watch| Some(watch.last.word) == program.word_at(watch.last.address));
    if let Some(watch) = watch.filter(|_| !is_as_written && program.item_at(address).is_some()) {
        let store = watch.values.trace(Place::Memory { address, cells: program.description().stride() })?;
        return words.blame(store.writer, format!("has overwritten {}", words.at(address)));
    }
    match fault.kind {
        FaultKind::RanOffEnd => {
            words.blame(address, format!("is the last instruction: {}", words.missing_end(function)))
        }
        FaultKind::BadJump => bad_jump(words, watch.map_or(address, |watch| watch.last.address), watch),
        FaultKind::BadAddress | FaultKind::StackOverflow => bad_address(watch?, rounds),
        FaultKind::DivisionByZero => division(watch?),
        FaultKind::Overflow => overflow(watch?, rounds),
        FaultKind::BadInput => {
            Finding::fact("the mistake is in the input; give whole numbers, separated by blanks, commas or line ends")
        }
        FaultKind::ReadOnly => words.blame(
            address,
            "puts its result into a register that cannot be written; the result's register comes first",
        ),
        FaultKind::BadService => words.blame(address, "asks for a service that does not exist"),
        FaultKind::Privileged => words.blame(address, "comes after the program has given up the right to do it"),
        _ => words.blame(address, "is no instruction that the machine can carry out"),
    }
}

fn bad_jump(words: Words, address: u32, watch: Option<&Watch>) -> Option<Finding> {
    let program = words.0;
    if program.allows("jump-outside", program.item_at(address)?.span) {
        return stop_on_purpose(watch?);
    }
    match words.decoded(address)?.instruction.flow {
        Flow::Indirect | Flow::Return => {
            let (place, _) = *watch?.last.reads.first()?;
            let trace = watch?.values.trace(place)?;
            words.blame(
                trace.maker,
                format!("makes the address that {} goes to, and no instruction is there", words.subject(address)),
            )
        }
        _ if program.description().line_numbers => words.blame(address, "leads to no line of the program"),
        _ => words.blame(address, "leads outside the program; with a label, the assembler works out where to go"),
    }
}

/// What is wrong, if anything, is whatever sent the run there.
fn stop_on_purpose(watch: &Watch) -> Option<Finding> {
    let (words, stop) = (watch.words, watch.words.at(watch.last.address));
    if let Some(from) = watch.fell_from {
        let function = watch.calls.innermost().map(|call| call.to);
        return words.blame(from, format!("runs on into the stop at {stop}: {}", words.missing_end(function)));
    }
    let on_purpose = "the program stops itself on purpose, as the line's comment says";
    let Some(test) = watch.last_test else { return Finding::fact(on_purpose) };
    let (name, value) = (words.name(test.read.0), test.read.1);
    match test.doubt {
        Some(doubt) => doubt.finding(words, &format!("makes {} stop the program", words.subject(test.address))),
        // A test that has let the run pass before works, and the mistake is in what came after that.
        None if test.is_first => words.blame(
            test.address,
            format!("finds {name} = {value} the first time it runs, and sends the run to this stop"),
        ),
        None => Finding::fact(format!("{on_purpose}, since {} found {name} = {value}", words.subject(test.address))),
    }
}

fn bad_address(watch: &Watch, rounds: &Rounds) -> Option<Finding> {
    let (words, last, description) = (watch.words, &watch.last, watch.words.0.description());
    if let Some(reversed) = reversed_operands(watch) {
        return Some(reversed);
    }
    // Where the machine keeps the stack pointer itself, an instruction that names it is only using it as an address.
    let is_stack = |&(register, _): &(usize, i64)| {
        description.registers[register].kind == RegisterKind::General
            || last.register_in(Role::Pointer, description).is_none()
    };
    if let Some(pointer) = last.stack_pointer(description).filter(is_stack) {
        return bad_stack(watch, pointer, rounds);
    }
    let data = words.0.isa().data_addresses(words.0.image());
    let room = format!("data belongs at {}..{}", data.start, data.end.saturating_sub(1));
    let Some(&(place, value)) = last.pointers.iter().max_by_key(|(_, value)| value.unsigned_abs()) else {
        return words.blame(last.address, format!("names an address that is no place for data; {room}"));
    };
    let is_near_zero = value.abs() < i64::from(data.start.max(DEEP as u32));
    match (watch.values.doubt((place, value), last.address), watch.values.trace(place)) {
        (Some(crossed @ Doubt::Crossed { .. }), _) => crossed.finding(words, ""),
        (Some(doubt), _) if is_near_zero => doubt.finding(words, &format!("goes into an address; {room}")),
        (_, Some(trace)) if trace.making == Making::Constant && last.pointers.len() == 1 => {
            words.blame(trace.maker, format!("gives the address that {} uses; {room}", words.subject(last.address)))
        }
        (Some(doubt @ Doubt::Empty { .. }), _) => doubt.finding(words, &format!("goes into an address; {room}")),
        _ => rounds.mistake(watch),
    }
}

/// A load or store of two registers, of which the other one is the stack pointer, or was set to a place for data.
fn reversed_operands(watch: &Watch) -> Option<Finding> {
    let (words, last, description) = (watch.words, &watch.last, watch.words.0.description());
    let decoded = description.decode(last.word)?;
    let [(first, other), (second, pointer)] = decoded.operands().collect::<Vec<_>>()[..] else { return None };
    let is_pair = matches!((first.kind, second.kind), (OperandKind::Register(_), OperandKind::Register(_)));
    let [other, pointer] = [other, pointer].map(|number| description.register_numbered(number).filter(|_| is_pair));
    let (other, pointer) = (other?, pointer.filter(|&pointer| Some(pointer) != other)?);
    let is_stack = |register| description.stack.is_some_and(|stack| stack.register == register);
    let is_set_to_data = |register| {
        let setter = watch.values.trace(Place::Register(register)).filter(|trace| trace.making == Making::Constant);
        let number = setter.and_then(|trace| words.decoded(trace.maker)?.values().last().copied());
        number.is_some_and(|number| words.0.isa().data_addresses(words.0.image()).contains(&(number as u32)))
    };
    let is_from_input = watch.values.trace(Place::Register(pointer)).is_some_and(|it| it.making == Making::Input);
    (is_stack(other) || is_from_input && is_set_to_data(other)).then_some(())?;
    let [other, pointer] = [other, pointer].map(|register| words.register(register));
    let mnemonic = decoded.instruction.mnemonic;
    let told = format!("takes {pointer} for the address, and not {other}; the address comes last");
    words.blame(last.address, format!("{told}: `{mnemonic} {pointer} {other}`"))
}

fn bad_stack(watch: &Watch, (register, value): (usize, i64), rounds: &Rounds) -> Option<Finding> {
    let (words, last, name) = (watch.words, &watch.last, watch.words.register(register));
    let (place, data) = (Place::Register(register), words.0.isa().data_addresses(words.0.image()));
    let advice = format!("at the start, set {name} to {} or above", data.start);
    let is_outside = !(i64::from(data.start)..=i64::from(data.end)).contains(&value);
    match (watch.values.doubt((place, value), last.address), watch.values.trace(place)) {
        (Some(Doubt::Unset { user, .. }), _) if is_outside => {
            return words.blame(user, format!("uses the stack, but the stack pointer {name} was never set; {advice}"));
        }
        (Some(doubt), _) if is_outside => return doubt.finding(words, "becomes the stack pointer"),
        (_, Some(trace)) if trace.making == Making::Constant && (last.is_store() || is_outside) => {
            return words.blame(trace.maker, format!("starts the stack where there is no room for data; {advice}"));
        }
        _ => {}
    }
    if !last.is_store() {
        return empty_stack(watch, last);
    }
    let depth = watch.calls.under_way.len();
    watch.calls.unbalanced.clone().or_else(|| rounds.mistake(watch)).or_else(|| match watch.calls.innermost() {
        _ if depth >= DEEP => {
            Finding::fact(format!("the stack has no room for more than these {}", counted(depth as u64, "call")))
        }
        _ => words.blame(rounds.push_without_pop()?, "pushes in every round of its loop, and nothing there pops"),
    })
}

fn empty_stack(watch: &Watch, last: &Record) -> Option<Finding> {
    let words = watch.words;
    if last.flow() == Flow::Return && watch.calls.innermost().is_none() {
        return watch.return_without_call(last, None);
    }
    let earlier = watch.calls.unbalanced.clone().or_else(|| watch.calls.strayed.clone());
    let own = || {
        watch
            .calls
            .unmatched(words)
            .filter(|_| watch.calls.moves().iter().any(|it| !it.is_push) && last.flow() == Flow::Return)
    };
    earlier.or_else(own).or_else(|| words.blame(last.address, "finds the stack empty: more was popped than pushed"))
}

fn division(watch: &Watch) -> Option<Finding> {
    let (words, last, description) = (watch.words, &watch.last, watch.words.0.description());
    let (operand, number) = description.decode(last.word)?.operands().last()?;
    let register = description.register_numbered(number).filter(|_| matches!(operand.kind, OperandKind::Register(_)));
    let Some(register) = register.filter(|&register| !description.registers[register].is_zero()) else {
        return words.blame(last.address, "always fails: the divisor is written as 0");
    };
    let (place, name) = (Place::Register(register), words.register(register));
    let divides = words.subject(last.address);
    match (watch.values.doubt((place, 0), last.address), watch.values.trace(place)) {
        (Some(doubt), _) => doubt.finding(words, "goes into the divisor"),
        (_, Some(trace)) if trace.making == Making::Constant => {
            words.blame(trace.maker, format!("makes the 0 that {divides} divides by"))
        }
        (_, Some(trace)) => match trace.test {
            Some(test)
                if trace.making == Making::Computed
                    && watch.last_test.is_some_and(|it| it.address == test && !it.is_first) =>
            {
                words.blame(last.address, format!("divides by {name}, which the loop before it has brought to 0"))
            }
            Some(test) => {
                words.blame(test, format!("tests the divisor, and lets a 0 go on to {}", words.at(last.address)))
            }
            None => words.blame(last.address, format!("divides by {name}, and nothing tests that for 0 before")),
        },
        _ => None,
    }
}

fn overflow(watch: &Watch, rounds: &Rounds) -> Option<Finding> {
    let mut doubts = watch.last.reads.iter().filter_map(|&read| watch.values.doubt(read, watch.last.address));
    let crossed = doubts.find(|doubt| matches!(doubt, Doubt::Crossed { .. }));
    crossed.and_then(|crossed| crossed.finding(watch.words, "")).or_else(|| rounds.mistake(watch))
}

pub(super) fn needless_overflow(words: Words, fault: &Fault) -> Option<Finding> {
    let told = "works ahead: the value that overflowed would never have been written or tested";
    words.blame(fault.address, format!("{told}; work each value out only once it is known to be needed"))
}
