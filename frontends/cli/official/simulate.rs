//! Running a program, with the official prompts and error texts.

use super::debugger::{Debugger, Leave, translation};
use super::{NoLine, Screen, listing};
use std::io;
use toyvm_asm::Program;
use toyvm_isa::{Fault, FaultKind, Flow, Io, Limits, Outcome, Run, Status};

const SLICE: u64 = 1 << 17;

/// Gives the exit code.
pub(super) fn simulate(program: &Program, debug: bool, screen: &mut Screen) -> io::Result<u8> {
    let mut run = Run::new(program.isa(), program.image(), Io::open(false), Limits::default());
    let mut debugger = Debugger::new(program, debug);
    let leave = loop {
        if let Err(leave) = debugger.before_instruction(&mut run, screen)? {
            break leave;
        }
        let budget = if debugger.is_on() { 1 } else { SLICE };
        let mut status = run.advance(budget, debugger.breakpoints());
        if status == Status::InputNeeded {
            pass_on_output(&mut run, screen)?;
            match read_number(screen)? {
                Ok(number) => run.io_mut().feed(format!("{number}\n").as_bytes()),
                Err(leave) => break leave,
            }
            status = run.advance(1, debugger.breakpoints());
        }
        pass_on_output(&mut run, screen)?;
        match status {
            Status::Ended(outcome) => return end(program, &run, &outcome, debugger.is_on(), screen),
            _ if screen.0.is_interrupted() => break Leave::NoLine(NoLine::Interrupted),
            _ if !debugger.is_on() => screen.0.flush()?,
            _ => {}
        }
    };
    match leave {
        Leave::NoLine(NoLine::Ended) => screen.print("\n\nEnd of input, halting program execution...\n")?,
        Leave::NoLine(NoLine::Interrupted) => {
            screen.print("\n\nInterrupted by user, halting program execution...\n")?
        }
        Leave::Quit => {}
    }
    Ok(0)
}

fn pass_on_output(run: &mut Run, screen: &mut Screen) -> io::Result<()> {
    screen.0.write_all(run.io().output())?;
    run.io_mut().drain_output();
    Ok(())
}

fn read_number(screen: &mut Screen) -> io::Result<Result<i16, Leave>> {
    loop {
        let line = match screen.ask("Enter number (q to quit): ")? {
            Ok(line) if line == "q" => return Ok(Err(Leave::Quit)),
            Ok(line) => line,
            Err(no_line) => return Ok(Err(Leave::NoLine(no_line))),
        };
        // Python's `int` allows single underscores between digits.
        let digits = line.trim().trim_start_matches(['+', '-']);
        match line.trim().replace('_', "").parse().ok().filter(|_| digits.split('_').all(|group| !group.is_empty())) {
            Some(number) => return Ok(Ok(number)),
            None => screen.print("\nIllegal input: number must be in [-32768,32767]\n")?,
        }
    }
}

fn end(program: &Program, run: &Run, outcome: &Outcome, is_debugging: bool, screen: &mut Screen) -> io::Result<u8> {
    match outcome {
        Outcome::Fault(fault) => {
            screen.print(format_args!("{}\nHalting program execution.", fault_text(program, fault)))?
        }
        Outcome::EndlessLoop { .. } => {
            screen.0.flush()?;
            let pc = run.machine().pc();
            screen.0.remark(
                true,
                &format!("the program is in an endless loop around pc {pc}: {}", translation(program, pc)),
            );
        }
        _ if is_debugging => screen.print("halt\n")?,
        _ => {}
    }
    Ok(u8::from(!outcome.is_normal()))
}

fn fault_text(program: &Program, fault: &Fault) -> String {
    let (pc, value) = (fault.address, fault.value.unwrap_or(0));
    let instruction =
        program.word_at(pc).and_then(|word| program.description().decode(word)).map(|decoded| decoded.instruction);
    let (mnemonic, flow) = instruction.map_or(("", Flow::Next), |instruction| (instruction.mnemonic, instruction.flow));
    let word = listing::words(program).swap_remove(pc as usize);
    let invalid = |what: &str| format!("Invalid {what} target at pc {pc}: {value}");
    let message = match (fault.kind, flow) {
        (FaultKind::Overflow, _) => {
            let (arguments, translation) = (word[5..].replace(' ', ", "), translation(program, pc));
            let instruction =
                format!("  Instruction: {mnemonic}   Arguments: {arguments}\n  Translation: {translation} ");
            return format!(
                "\n  Program Counter: {pc}\n{instruction}\n\n\nInteger Overflow Error: Result {value} was larger than 16 bits.\n"
            );
        }
        (FaultKind::DivisionByZero, _) => format!("Division by Zero Error at pc {pc}."),
        (FaultKind::BadAddress, _) => invalid(&mnemonic[..mnemonic.len() - 1]),
        (FaultKind::BadJump, Flow::Jump | Flow::Call) => invalid("jump/call"),
        (FaultKind::BadJump, _) | (FaultKind::RanOffEnd, Flow::Branch) => invalid("jump"),
        (FaultKind::RanOffEnd, _) => {
            format!("Memory Out of Bounds Error.\nProgram attempted to execute memory location {value}")
        }
        _ => format!("Unimplemented opcode at pc {pc}: {}", &word[..1]),
    };
    format!("\n\n\n{message}")
}
