//! Where the search finds nothing, or has little to go by.

use crate::hmmm::{WRONG_REGISTER, times};
use crate::planted::MACHINES;
use crate::teacher::{Teacher, each, lines, numbered, pairs};
use std::cell::Cell;
use std::path::Path;
use toyvm_asm::{Assembly, Choice, assemble, open};
use toyvm_hmmm::Hmmm;
use toyvm_isa::Isa;
use toyvm_mend::{Judge, Probe, Verdict, search};
use toyvm_umach::Umach;

#[test]
fn a_right_program_needs_no_mend() {
    assert_eq!(times().mend(&lines("read r1; read r2; mul r1 r1 r2; write r1; halt")), None);
}

#[test]
fn two_mistakes_are_no_near_miss() {
    let teacher = times();
    assert_eq!(teacher.mend(&numbered(&WRONG_REGISTER.replace("write r3; halt", "write r3; write r3; halt"))), None);
    assert!(teacher.verdicts.get() <= 8);
}

#[test]
fn an_image_and_an_empty_file_get_none() {
    let image =
        "0000 0001 0000 0001\n0000 0010 0000 0001\n0110 0001 0001 0010\n0000 0001 0000 0010\n0000 0000 0000 0000\n";
    let document = open(&[&Hmmm], "out.b", image.as_bytes(), Choice::default()).ok().unwrap();
    assert_eq!(times().mend_assembly(&document.assemble().unwrap()), None);
    assert_eq!(times().mend("# nothing\n"), None);
    assert_eq!(times().mend("data 7\n"), None);
}

#[test]
fn a_long_endless_program_ends_the_search() {
    let teacher = Teacher::new(&Umach, &lines("WAKE 2; MUL R1 R1 R1; WAKE 1; DIE"), &each(2..9));
    assert_eq!(teacher.mend(&format!("top: {}JMP top\n.space 500000\n", "ADDI R2 R2 3\n".repeat(2000))), None);
}

#[test]
fn a_program_that_strays_into_empty_memory_ends_the_search() {
    let teacher = Teacher::new(&Umach, &lines("WAKE 2; MUL R1 R1 R1; WAKE 1; DIE"), &each(2..9));
    assert_eq!(teacher.mend(&lines("JMP 100; CALL 8; BZ R1 -9")), None);
}

#[test]
fn a_full_memory_has_no_room_for_another_line() {
    let source = |padding| format!("read r1\nread r2\nmul r1 r1 r2\nwrite r1\n{}", "data 24576\n".repeat(padding));
    assert!(times().mend(&source(251)).is_some());
    assert!(times().mend(&source(252)).is_none_or(|mend| !mend.text.starts_with("add")));
}

#[test]
fn counterexamples_make_up_for_a_weak_probe() {
    let mut teacher = times();
    teacher.probes = 1;
    teacher.expect(&numbered(WRONG_REGISTER), 5, "change `add r3 r3 r2` to `add r3 r3 r1`");
    teacher.probes = 0;
    teacher.expect(&numbered(WRONG_REGISTER), 5, "change `add r3 r3 r2` to `add r3 r3 r1`");
}

#[test]
fn a_mend_may_be_far_slower_than_the_reference() {
    let reference = lines("read r1; read r2; add r1 r1 r2; write r1; halt");
    let source = "read r1; read r2; jeqzn r2 6; addn r1 1; addn r2 1; jumpn 2; write r1; halt";
    Teacher::new(&Hmmm, &reference, &pairs(&[9000, 15000])).expect(
        &numbered(source),
        5,
        "change `addn r2 1` to `addn r2 -1`",
    );
}

/// Gives every program the same verdict, and counts them.
struct Stubborn {
    passes: bool,
    verdicts: Cell<usize>,
}

impl Judge for Stubborn {
    fn probes(&self) -> Vec<Probe> {
        Vec::new()
    }

    fn keeps_rules(&self, _: &Assembly) -> bool {
        true
    }

    fn verdict(&self, _: &Assembly) -> Verdict {
        self.verdicts.set(self.verdicts.get() + 1);
        Verdict { passes: self.passes, counterexamples: Vec::new(), steps: 0 }
    }
}

#[test]
fn a_judge_that_never_agrees_is_asked_only_a_few_times() {
    let judge = Stubborn { passes: false, verdicts: Cell::new(0) };
    assert_eq!(search(&assemble(&Hmmm, "p", &numbered(WRONG_REGISTER)), &judge), None);
    assert!(judge.verdicts.get() <= 8);
}

/// The search gives up before its first verdict if it cannot write a program out again to the same image.
#[test]
fn every_example_can_be_taken_apart() {
    let entries = |path: &Path| path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut count = 0;
    for path in entries(&examples).chain(entries(&examples.join("lessons"))).flat_map(|folder| entries(&folder)) {
        let is_its = |isa: &&dyn Isa| path.extension().is_some_and(|it| it == isa.description().source_extensions[0]);
        let Some(isa) = MACHINES.into_iter().find(is_its) else { continue };
        let assembly = assemble(isa, "example", &std::fs::read_to_string(&path).unwrap());
        if assembly.program().is_some() {
            let judge = Stubborn { passes: true, verdicts: Cell::new(0) };
            assert_eq!((search(&assembly, &judge), judge.verdicts.get()), (None, 1), "{}", path.display());
            count += 1;
        }
    }
    assert!(count > 50);
}

#[test]
fn the_result_is_the_same_every_time() {
    let source = numbered("read r1; read r2; jeqzn r2 5; add r3 r3 r1; jumpn 2; write r3; halt");
    let first = times().mend(&source);
    assert!(first.is_some() && (0..3).all(|_| times().mend(&source) == first));
}
