//! `why` is exact: its answers are held against what single steps do to the machine, for every instruction.

use crate::random_programs::{dice, for_all, program, start};
use crate::support::Folder;
use proptest::prelude::*;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use toyvm::MACHINES;
use toyvm_asm::{Program, assemble, disassemble};
use toyvm_debug::{Cause, Motion, Origin, Session, Step, Unattended, value_at};
use toyvm_isa::{Checkpoint, Instruction, Isa, Operand, OperandKind, Place, Reach, RegisterKind, Run};

/// Every register, and the cells that the programs here reach.
fn places(program: &Program) -> Vec<Place> {
    let description = program.description();
    let registers = (0..description.registers.len()).map(Place::Register);
    registers.chain((0..description.memory_cells.min(256)).map(Place::cell)).collect()
}

fn is_read_only(program: &Program, place: Place) -> bool {
    matches!(place, Place::Register(index) if program.description().registers[index].kind == RegisterKind::ReadOnly)
}

/// The registers that the machine changes at every step by itself.
fn is_counter(program: &Program, place: Place) -> bool {
    matches!(place, Place::Register(index) if matches!(program.description().registers[index].name, "IP" | "CIN"))
}

/// A program that begins with this instruction. Its operands are few, so that they often coincide.
fn beginning_with(isa: &'static dyn Isa, instruction: &Instruction, rolls: [u8; 3]) -> Program {
    let description = isa.description();
    let value = |(operand, roll): (&Operand, u8)| match operand.kind {
        OperandKind::Register(_) => match description.stack.filter(|_| roll % 4 == 0) {
            Some(stack) => stack.register as i64 + description.first_register,
            None => i64::from(roll % 4),
        },
        OperandKind::Target(Reach::Absolute) => description.stride().into(),
        OperandKind::Target(_) => 0,
        OperandKind::Phrase(phrases) => phrases[usize::from(roll) % phrases.len()].value,
        OperandKind::Data(_) => 100,
        _ => i64::from(roll % 7).clamp(operand.min, operand.max),
    };
    let values: Vec<i64> = instruction.operands.iter().zip(rolls).map(value).collect();
    let mut image = toyvm_isa::Image::default();
    (0..8).for_each(|_| image.push(instruction.encode(&values), description.word_bytes));
    assemble(isa, "one", &disassemble(description, &image)).program().unwrap().clone()
}

/// Two runs of one program, kept from trial to trial because a large memory is slow to switch on.
struct Bench<'a> {
    program: &'a Program,
    blank: Checkpoint,
    before: Run,
    stepped: Option<Run>,
}

impl<'a> Bench<'a> {
    fn new(program: &'a Program) -> Self {
        let before = start(program);
        Bench { program, blank: before.checkpoint(), before, stepped: Some(start(program)) }
    }

    /// What the first step wrote, from these values on.
    fn first_step(&mut self, values: &[(Place, i64)]) -> Option<Vec<Story>> {
        let mut stepped = self.stepped.take().unwrap();
        for run in [&mut self.before, &mut stepped] {
            run.restore(&self.blank);
            for &(place, value) in values {
                match place {
                    Place::Register(index) => run.machine_mut().set_register(index, value),
                    Place::Memory { address, .. } => run.machine_mut().set_cell(address, value),
                }
            }
        }
        let mut session = Session::new(self.program.clone(), stepped);
        session.go(Motion::Steps(1), &mut Unattended);
        let stories = stories(self.program, &self.before, &mut session);
        self.stepped = Some(session.suspend().0);
        stories
    }
}

/// A value's origin, with the origins of those that it is said to be made from.
type Story = (Origin, Vec<Origin>);

fn stories(program: &Program, before: &Run, session: &mut Session) -> Option<Vec<Story>> {
    let written: Vec<Place> = session.last_step()?.changes().iter().map(|change| change.place).collect();
    if session.outcome().is_some_and(|outcome| !outcome.is_normal()) {
        return None;
    }
    let old = |place| value_at(program, before.machine(), place);
    for place in places(program).into_iter().filter(|&place| !is_counter(program, place)) {
        let has_changed = old(place) != value_at(program, session.machine(), place);
        assert!(!has_changed || written.iter().any(|other| other.overlaps(place)), "{place:?} changed unreported");
    }
    // An instruction that clears everything is known by its first few writes.
    let stories = written.into_iter().take(3).map(|place| {
        let story = session.why(place, &mut Unattended);
        let sources = story[1..].to_vec();
        assert!(
            sources.iter().all(|it| (it.depth, it.value, it.cause) == (1, old(it.place), Cause::Start)),
            "{story:?}"
        );
        assert_eq!(
            sources.is_empty(),
            matches!(story[0].cause, Cause::Constant(1, 0) | Cause::Input(1, 0)),
            "{story:?}"
        );
        (story[0], sources)
    });
    Some(stories.collect())
}

/// One value is changed before the step. A result may differ only if one of the values that `why` names does, and each
/// of those must make a difference at some time.
#[test]
fn a_value_depends_on_all_that_why_names_and_on_nothing_else() {
    for &isa in MACHINES {
        let description = isa.description();
        let is_free = |place: &Place| match *place {
            Place::Register(index) => {
                description.registers[index].kind == RegisterKind::General && index < 4
                    || description.stack.is_some_and(|stack| stack.register == index)
            }
            Place::Memory { address, .. } => address >= 40,
        };
        for instruction in description.instructions {
            let (matters, ran) = (RefCell::new(BTreeMap::new()), RefCell::new(0));
            let cases =
                10 * instruction.operands.iter().map(|it| it.phrases().len() as u32 / 4).max().unwrap_or(0).max(1);
            for_all(
                cases,
                (any::<[u8; 3]>(), prop::collection::vec(prop_oneof![1..8i64, 44..120i64], 300).no_shrink()),
                |(rolls, numbers)| {
                    let program = beginning_with(isa, instruction, rolls);
                    // With no room for a way back, a jump through a register would never complete.
                    let most = if instruction.flow == toyvm_isa::Flow::Indirect { 8 } else { i64::MAX };
                    let values: Vec<(Place, i64)> =
                        places(&program).into_iter().filter(is_free).zip(numbers.iter().map(|n| n % most)).collect();
                    let values = with_way_back(instruction, values);
                    let mut bench = Bench::new(&program);
                    let Some(original) = bench.first_step(&values) else { return };
                    *ran.borrow_mut() += 1;
                    let named = |place: Place| {
                        original.iter().flat_map(|(_, sources)| sources).any(|it| it.place.overlaps(place))
                    };
                    for (index, &(place, value)) in values.iter().enumerate() {
                        if matches!(place, Place::Memory { .. }) && !named(place) {
                            continue;
                        }
                        for other in [value + 1, 0] {
                            let mut values = values.clone();
                            values[index].1 = other;
                            let Some(changed) = bench.first_step(&values) else { continue };
                            for (write, ((old, old_sources), (new, new_sources))) in
                                original.iter().zip(&changed).enumerate()
                            {
                                let numbers =
                                    |sources: &[Origin]| sources.iter().map(|it| it.value).collect::<Vec<_>>();
                                let text = program.statement(&program.items()[0]);
                                assert!(
                                    old.value == new.value || numbers(old_sources) != numbers(new_sources),
                                    "`{text}`: {old:?} depends on {place:?}"
                                );
                                // A status is made from the operands, though few of their values change it.
                                let found = old_sources.iter().position(|it| it.place.overlaps(place));
                                if let Some(source) = found.filter(|_| !is_read_only(&program, old.place)) {
                                    *matters.borrow_mut().entry((write, source)).or_insert(false) |=
                                        old.value != new.value;
                                }
                            }
                        }
                    }
                },
            );
            assert!(*ran.borrow() > 0, "`{}` never completed", instruction.mnemonic);
            assert!(
                matters.borrow().values().all(|&it| it),
                "`{}` names a needless value: {matters:?}",
                instruction.mnemonic
            );
        }
    }
}

/// A return completes only if the stack holds an address, as memory that is all 0 does.
fn with_way_back(instruction: &Instruction, mut values: Vec<(Place, i64)>) -> Vec<(Place, i64)> {
    values.retain(|(place, _)| instruction.flow != toyvm_isa::Flow::Return || matches!(place, Place::Register(_)));
    values
}

#[test]
fn every_origin_in_a_run_is_the_last_step_that_wrote_the_place() {
    for &isa in MACHINES {
        let depths = RefCell::new(BTreeSet::new());
        for_all(150, (dice(), 1..80u64), |(dice, goal)| {
            let program = program(isa, &dice);
            let (mut run, mut steps) = (start(&program), Vec::new());
            let mut states = vec![run.checkpoint()];
            while run.steps() < goal {
                let mut step = Step::default();
                if matches!(run.observe(1, &[], &mut step), toyvm_isa::Status::Ended(_)) {
                    break;
                }
                steps.push(step);
                states.push(run.checkpoint());
            }
            let mut session = Session::new(program.clone(), start(&program));
            session.go(Motion::Steps(steps.len() as u64), &mut Unattended);
            let asked = steps.iter().rev().flat_map(Step::changes).map(|change| change.place).take(6);
            for place in asked {
                // For each depth, the step after which a value at that depth was looked at.
                let mut moments = vec![steps.len()];
                for origin in session.why(place, &mut Unattended) {
                    moments.truncate(origin.depth + 1);
                    let moment = moments[origin.depth];
                    let writes = |step: &Step| step.changes().iter().any(|change| change.place.overlaps(origin.place));
                    let last = steps[..moment].iter().rposition(writes);
                    let told = match origin.cause {
                        Cause::Input(step, at) | Cause::Constant(step, at) | Cause::Computed(step, at) => {
                            Some((step, at))
                        }
                        _ => None,
                    };
                    assert_eq!(told, last.map(|index| (index as u64 + 1, steps[index].address())), "{origin:?}");
                    run.restore(&states[moment]);
                    assert!(
                        is_counter(&program, origin.place)
                            || origin.value == value_at(&program, run.machine(), origin.place),
                        "{origin:?}"
                    );
                    moments.push(last.unwrap_or(0));
                    depths.borrow_mut().insert(origin.depth);
                }
            }
        });
        assert_eq!(depths.borrow().len(), 5);
    }
}

fn asked(name: &str, source: &str, commands: &str) -> crate::support::Ran {
    Folder::with(name, source).toyvm_fed(&["debug", name], commands).exits(0)
}

#[test]
fn a_stack_pointer_is_followed_through_pops_and_a_call_leaves_a_return_address() {
    asked("a.hmmm", "setn r15 50\ncalln r14 2\npushr r14 r15\npopr r1 r15\nhalt", "run\nwhy r15\nwhy r14\nwhy r0\n")
        .shows("r15 = 50, written at step 4 by line 4, `popr r1 r15`\n  r15 = 51, written at step 3")
        .shows("r14 = 2, set to the return address at step 2")
        .shows("r0 = 0, as it always is");
}

#[test]
fn the_bytes_of_a_word_keep_their_own_origins() {
    let source = "SET R1 258\nSET R2 100\nSW R1 R2 ZERO\nSB ZERO R2 ZERO\nNOP";
    asked("a.uasm", source, "next 4\nwhy word[100]\nset mem[103] 7\nwhy half[102]\n")
        .shows("word[100] = 258, written at step 4")
        .shows("\n  mem[103] = 2, written at step 3")
        .shows("half[102] = 263, set by you after step 4\n  mem[102] = 1, written at step 3");
}

#[test]
fn earlier_errors_and_the_operands_are_origins_of_the_status() {
    asked("a.uasm", "TRST\nSET R1 7\nDIV R2 R1 R3\nPOP R4\nINC R1\nNOP", "next 5\nwhy ERR\nwhy ARST\n")
        .shows("ERR = 96, written at step 4 by line 4, `POP R4`\n  ERR = 64, written at step 3")
        .shows("ARST = 0, written at step 5 by line 5, `INC R1`\n  R1 = 7, set to a constant");
}

#[test]
fn a_line_is_given_with_its_own_number_where_that_is_another() {
    asked("a.hmmm", "0 setn r1 1\n\n1 div r1 r1 r0\n", "run\n")
        .shows("a.hmmm:3:3 (numbered 1)\n")
        .shows("line 1, `setn r1 1` (numbered 0)\n");
    asked("a.hmmm", "setn r1 1\n\ndiv r1 r1 r0\n", "run\n").shows("a.hmmm:3:1\n").shows("line 1, `setn r1 1`\n");
    Folder::with("a.hmmm", "1 halt\n").toyvm(&["check", "a.hmmm"]).says("a.hmmm:1:1\n");
    Folder::with("a.uasm", "NOP\n7 8\n").toyvm(&["check", "a.uasm"]).says("a.uasm:2:1\n");
}
