//! Single mistakes, planted from a fixed seed in the examples.

use crate::teacher::{Teacher, each, pairs};
use toyvm_asm::{Assembly, assemble, disassemble, disassemble_word};
use toyvm_hmmm::Hmmm;
use toyvm_hummus::Hummus;
use toyvm_isa::{Isa, OperandKind};
use toyvm_umach::Umach;

pub(crate) const MACHINES: [&dyn Isa; 3] = [&Hmmm, &Hummus, &Umach];

#[derive(Clone, Copy, Debug)]
enum Mistake {
    Operand,
    Mnemonic,
    Extra,
    Misplaced,
    Missing,
}

const MISTAKES: [Mistake; 5] =
    [Mistake::Operand, Mistake::Mnemonic, Mistake::Extra, Mistake::Misplaced, Mistake::Missing];

struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }
}

/// An example as one instruction a line, with labels for its jumps, so that lines can be moved as text.
struct Example {
    right: Assembly,
    teacher: Teacher,
}

fn example(isa: &'static dyn Isa, task: &str) -> Option<Example> {
    let extension = isa.description().source_extensions[0];
    let path = format!("{}/../../examples/{task}/{task}.{extension}", env!("CARGO_MANIFEST_DIR"));
    let source = std::fs::read_to_string(path).ok()?;
    let inputs = match task {
        "recursion" => each(0..8),
        "fibonacci" | "bit-count" | "prime" => each((0..30).chain([49, 127, 128, 200, 255])),
        _ => pairs(&[0, 1, 2, 3, 6, 15, 100, 129, 255]),
    };
    let plain = disassemble(isa.description(), assemble(isa, task, &source).program()?.image());
    let unnumbered = plain.lines().map(|line| line.trim_start_matches(char::is_numeric).trim().to_owned() + "\n");
    Some(Example {
        right: assemble(isa, task, &unnumbered.collect::<String>()),
        teacher: Teacher::new(isa, &source, &inputs),
    })
}

impl Example {
    /// The spoilt source, and the lines at which the mistake can be undone.
    fn plant(&self, mistake: Mistake, dice: &mut Dice) -> Option<(String, Vec<usize>)> {
        let program = self.right.program()?;
        let (description, count) = (program.description(), program.items().len());
        let split = |line: &str| {
            let (label, statement) = line.split_at(line.find(':').map_or(0, |colon| colon + 1));
            (label.to_owned(), statement.trim().to_owned())
        };
        let mut lines: Vec<(String, String)> = self.right.text().lines().map(split).collect();
        let decoded = |line: usize| description.decode(program.word_at(program.items()[line].address)?);
        let (at, other) = (dice.below(count), dice.below(count));
        let (old, mut places) = (decoded(at)?, vec![at + 1]);
        match mistake {
            Mistake::Operand => {
                let index = dice.below(3);
                let (operand, value) = old.operands().nth(index)?;
                let mut values = old.values().to_vec();
                values[index] = match operand.kind {
                    OperandKind::Register(_) | OperandKind::Data(_) => {
                        let same = |kind| std::mem::discriminant(&kind) == std::mem::discriminant(&operand.kind);
                        decoded(other)?.operands().find(|(theirs, _)| same(theirs.kind))?.1
                    }
                    OperandKind::Phrase(phrases) | OperandKind::PhraseOrNumber(phrases) => {
                        phrases[dice.below(phrases.len())].value
                    }
                    _ => {
                        Some(value + [-1, 1][dice.below(2)]).filter(|new| (operand.min..=operand.max).contains(new))?
                    }
                };
                lines[at].1 = disassemble_word(description, old.instruction.encode(&values));
            }
            Mistake::Mnemonic => {
                let new = &description.instructions[dice.below(description.instructions.len())];
                (new.group == old.instruction.group).then_some(())?;
                lines[at].1 = lines[at].1.replacen(old.instruction.mnemonic, new.mnemonic, 1);
            }
            Mistake::Extra => lines.insert(at, (String::new(), lines[other].1.clone())),
            Mistake::Misplaced => {
                (lines[at].0.is_empty() && at.abs_diff(other) <= 4).then_some(())?;
                let line = lines.remove(at);
                lines.insert(other, line);
                places = if at.abs_diff(other) == 1 { vec![at + 1, other + 1] } else { vec![other + 1] };
            }
            Mistake::Missing => {
                let (label, _) = lines.remove(at);
                lines.get_mut(at)?.0.insert_str(0, &label);
            }
        }
        Some((lines.iter().map(|(label, statement)| format!("{label} {statement}\n")).collect(), places))
    }
}

/// How many mistakes were planted, how many mended, and how many of those at the planted line.
fn tally(isa: &'static dyn Isa, tasks: &[&str], mistake: Mistake, each_task: usize) -> [usize; 3] {
    let (mut dice, mut counts) = (Dice(mistake as u64), [0; 3]);
    for (task, example) in tasks.iter().filter_map(|task| Some((task, example(isa, task)?))) {
        let planted = (0..2000).filter_map(|_| example.plant(mistake, &mut dice));
        let assembled = planted.map(|(source, places)| (assemble(isa, task, &source), places));
        let wrong = assembled.filter(|(assembly, _)| assembly.program().is_some() && !example.teacher.passes(assembly));
        for (assembly, places) in wrong.take(each_task) {
            let mend = example.teacher.mend_assembly(&assembly);
            let is_there = mend.as_ref().is_some_and(|mend| places.contains(&mend.line));
            if !is_there {
                println!("  {task}, {mistake:?} at {places:?}: {mend:?}");
            }
            counts = [counts[0] + 1, counts[1] + usize::from(mend.is_some()), counts[2] + usize::from(is_there)];
        }
    }
    counts
}

#[test]
fn planted_mistakes_are_mended() {
    for isa in MACHINES {
        for mistake in MISTAKES {
            let [planted, mended, _] = tally(isa, &["fibonacci"], mistake, 2);
            assert_eq!((planted, mended), (2, 2), "{mistake:?} on {}", isa.description().name);
        }
    }
}

#[test]
#[ignore = "a measurement: run it with --ignored --nocapture"]
fn survey() {
    let tasks = ["multiplication", "fibonacci", "gcd", "prime", "bit-count", "division-subtract", "recursion"];
    for isa in MACHINES {
        for mistake in MISTAKES {
            let [planted, mended, there] = tally(isa, &tasks, mistake, 5);
            println!("{} {mistake:?}: {planted} planted, {mended} mended, {there} at the line", isa.description().name);
        }
    }
}
