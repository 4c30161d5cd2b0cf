//! Makes jumps follow the lines that carried their numbers.

use crate::parse::syntax::{Argument, Line, Term};
use crate::parse::vocabulary::Meaning;
use crate::{Assembly, Diagnostic, Diagnostics, Span};
use std::collections::{BTreeMap, HashMap};
use toyvm_isa::{Flow, Group, Operand, OperandKind, Reach, Role};

/// The lines that carry each number, as their addresses and the places of their numbers.
type Carriers = HashMap<i64, Vec<(u32, Span)>>;

/// The new value of each target that changes, by its place.
pub(super) fn follow_targets(assembly: &Assembly) -> (BTreeMap<Span, u32>, Diagnostics) {
    let (mut targets, mut diagnostics) = (BTreeMap::new(), Diagnostics::default());
    if assembly.misnumbered == 0 {
        return (targets, diagnostics);
    }
    let (parsed, symbols) = (assembly.parsed(), &assembly.draft.symbols);
    let mut carriers = Carriers::new();
    for (span, address) in assembly.placed_lines().filter_map(|(line, address)| Some((line.number()?, address))) {
        let same = carriers.entry(span.of(parsed.code).parse().unwrap_or(-1)).or_default();
        if same.last().is_none_or(|(last, _)| *last != address) {
            same.push((address, span));
        }
    }
    let is_calculated_in_body = |argument: &Argument| assembly.source().as_written(argument.span).is_none();
    let used_as_address = address_registers(assembly);
    for line in &parsed.tree.lines {
        for (operand, argument) in operands(assembly, line).filter(|(_, argument)| !symbols.has_label(parsed, argument))
        {
            let Ok(value) = symbols.evaluate(parsed, argument) else { continue };
            if operand.kind == OperandKind::Target(Reach::Absolute) {
                match follow(assembly, &carriers, argument, value) {
                    Ok(address) => {
                        let written = assembly.source().as_written(argument.span);
                        targets.extend([Some(argument.span), written].into_iter().flatten().map(|it| (it, address)));
                    }
                    Err(problem) => diagnostics.push(problem),
                }
            } else if may_be_address(assembly, line, operand, used_as_address) && !is_calculated_in_body(argument) {
                doubt(assembly, &carriers, argument.span, value)
                    .into_iter()
                    .for_each(|warning| diagnostics.push(warning));
            }
        }
    }
    (targets, diagnostics)
}

fn operands<'a>(assembly: &'a Assembly, line: &Line) -> impl Iterator<Item = (&'static Operand, &'a Argument)> {
    assembly.parsed().meaning(line).map_or(&[][..], Meaning::operands).iter().zip(assembly.tree.arguments_of(line))
}

fn follow(assembly: &Assembly, carriers: &Carriers, argument: &Argument, number: i64) -> Result<u32, Diagnostic> {
    let unclear =
        |message: String, hint: String| Err(Diagnostic::error("ambiguous-target", argument.span, message, hint));
    let line_of = |span: &Span| assembly.source().line_of(span.start());
    let is_own = assembly.source().in_own_text(argument.span).is_some();
    match carriers.get(&number).map_or(&[][..], Vec::as_slice) {
        [] => unclear(
            format!("this jumps to {number}, but no line has that number"),
            format!("give the number {number} to the line that is meant, or change the target"),
        ),
        [(address, _)] if i64::from(*address) != number && !is_own => unclear(
            format!("line {number} becomes {address}, but this target is not a number in this file"),
            "use a label".into(),
        ),
        [(address, _)]
            if i64::from(*address) == number || matches!(assembly.tree.terms_of(argument), [Term::Number(_)]) =>
        {
            Ok(*address)
        }
        [(address, _)] => unclear(
            format!("line {number} becomes {address}, but this target is calculated"),
            "write it as a plain number, or use a label".into(),
        ),
        [(_, first), (_, second), ..] => unclear(
            format!(
                "this jumps to {number}, but lines {} and {} of the file both have that number",
                line_of(first),
                line_of(second)
            ),
            "remove the number from the line that is not meant".into(),
        ),
    }
}

/// The registers that the program jumps through or takes addresses from, and those that are copied into them.
fn address_registers(assembly: &Assembly) -> u64 {
    let parsed = assembly.parsed();
    let named = |line: &Line, wanted: fn(Role) -> bool| {
        let is_wanted = |operand: &Operand| matches!(operand.kind, OperandKind::Register(role) if wanted(role));
        let registers = operands(assembly, line)
            .filter(|(operand, _)| is_wanted(operand))
            .filter_map(|(_, argument)| parsed.register(argument));
        registers.fold(0u64, |set, index| set | 1 << index)
    };
    let lines = || parsed.tree.lines.iter();
    let direct = lines().fold(0, |set, line| set | named(line, |role| matches!(role, Role::Pointer | Role::Stack)));
    lines()
        .filter(|line| named(line, |role| role == Role::Write) & direct != 0)
        .fold(direct, |set, line| set | named(line, |role| role == Role::Read))
}

fn may_be_address(assembly: &Assembly, line: &Line, operand: &Operand, used_as_address: u64) -> bool {
    let parsed = assembly.parsed();
    let sets_register = matches!(parsed.meaning(line),
        Some(Meaning::Instruction(row)) if row.group == Group::Move && row.flow == Flow::Next);
    let mut registers = parsed.tree.arguments_of(line).iter().filter_map(|argument| parsed.register(argument));
    matches!(operand.kind, OperandKind::Data(_))
        || sets_register && registers.any(|index| used_as_address >> index & 1 == 1)
}

/// A warning if a number that may be an address no longer means what it did.
fn doubt(assembly: &Assembly, carriers: &Carriers, span: Span, value: i64) -> Option<Diagnostic> {
    let length = i64::from(assembly.draft.image.length(assembly.draft.description()));
    let moved = carriers.get(&value).map(|same| same.iter().find(|(address, _)| i64::from(*address) != value));
    let (message, hint) = match moved {
        Some(Some((address, _))) => {
            (format!("line {value} becomes {address}"), format!("if it means that line, change it to {address}"))
        }
        None if (1..length).contains(&value) => {
            (format!("address {value} now holds an instruction"), format!("if it means data, use {length} or above"))
        }
        _ => return None,
    };
    let warning =
        Diagnostic::warning("possible-address", span, format!("this number may be an address, and {message}"), hint);
    (!assembly.draft.allows(warning.code, span)).then_some(warning)
}
