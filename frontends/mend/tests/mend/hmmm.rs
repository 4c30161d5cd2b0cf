//! Each kind of change on Hmmm, in numbered programs and in labelled ones.

use crate::teacher::{Teacher, each, lines, numbered, pairs};
use toyvm_asm::{Assembly, Choice, open};
use toyvm_hmmm::Hmmm;

pub(crate) fn times() -> Teacher {
    Teacher::new(&Hmmm, &lines("read r1; read r2; mul r3 r1 r2; write r3; halt"), &pairs(&[0, 1, 2, 3, 7, 20]))
}

fn countdown() -> Teacher {
    Teacher::new(&Hmmm, &numbered("read r1; jeqzn r1 5; write r1; addn r1 -1; jumpn 1; halt"), &each(0..9))
}

fn double() -> Teacher {
    Teacher::new(&Hmmm, &lines("read r1; add r1 r1 r1; write r1; halt"), &each(-5..9))
}

const FACTORIAL: &str = "setn r15 100; read r1; calln r14 f; write r13; halt; f: jnezn r1 more; setn r13 1; jumpr r14; \
    more: pushr r1 r15; pushr r14 r15; addn r1 -1; calln r14 f; popr r14 r15; popr r1 r15; mul r13 r1 r13; jumpr r14";

fn factorial() -> Teacher {
    Teacher::new(&Hmmm, &lines(FACTORIAL), &each(0..8))
}

pub(crate) const WRONG_REGISTER: &str =
    "read r1; read r2; setn r3 0; jeqzn r2 7; add r3 r3 r2; addn r2 -1; jumpn 3; write r3; halt";

#[test]
fn a_wrong_register() {
    times().expect(&numbered(WRONG_REGISTER), 5, "change `add r3 r3 r2` to `add r3 r3 r1`");
}

#[test]
fn a_wrong_number() {
    let source = "read r1; read r2; setn r3 1; jeqzn r2 7; add r3 r3 r1; addn r2 -1; jumpn 3; write r3; halt";
    times().expect(&numbered(source), 3, "change `setn r3 1` to `setn r3 0`");
}

#[test]
fn a_number_far_from_the_right_one() {
    let teacher = Teacher::new(&Hmmm, &lines("read r1; setn r2 60; mul r1 r1 r2; write r1; halt"), &each(0..5));
    teacher.expect(&lines("read r1; setn r2 7; mul r1 r1 r2; write r1; halt"), 2, "change `setn r2 7` to `setn r2 60`");
}

#[test]
fn a_wrong_target() {
    let source = numbered("read r1; jeqzn r1 5; write r1; addn r1 -1; jumpn 2; halt");
    countdown().expect(&source, 5, "change `jumpn 2` to `jumpn 1`");
}

#[test]
fn a_target_without_a_label_is_explained() {
    let source = lines("read r1; jeqzn r1 done; loop: write r1; addn r1 -1; jumpn loop; done: halt");
    countdown().expect(&source, 5, "change `jumpn loop` to `jumpn there`, where `there` is `jeqzn r1 done` on line 2");
}

#[test]
fn a_loop_test_that_is_off_by_one() {
    let source = numbered("read r1; jltzn r1 5; write r1; addn r1 -1; jumpn 1; halt");
    countdown().expect(&source, 2, "change `jltzn r1 5` to `jeqzn r1 5`");
}

#[test]
fn swapped_operands() {
    let teacher = Teacher::new(&Hmmm, &lines("read r1; read r2; sub r3 r1 r2; write r3; halt"), &pairs(&[0, 2, 7]));
    let source = lines("read r1; read r2; sub r3, r2, r1; write r3; halt");
    teacher.expect(&source, 3, "change `sub r3, r2, r1` to `sub r3, r1, r2`");
}

#[test]
fn a_write_too_many_is_dropped_and_the_jumps_follow() {
    let source = numbered("read r1; write r1; jeqzn r1 6; write r1; addn r1 -1; jumpn 2; halt");
    countdown().expect(&source, 2, "drop `write r1`");
}

#[test]
fn a_write_inside_the_loop_moves_out() {
    let source = "read r1; read r2; setn r3 0; jeqzn r2 8; add r3 r3 r1; addn r2 -1; write r3; jumpn 3; halt";
    times().expect(&numbered(source), 7, "move `write r3` to just before `8 halt`, and let `3 jeqzn r2 8` lead to it");
}

#[test]
fn the_write_of_a_fibonacci_loop_moves_up() {
    let start = "read r1; setn r2 1; setn r3 1; jeqzn r1 10";
    let right = format!("{start}; write r2; add r4 r2 r3; copy r2 r3; copy r3 r4; addn r1 -1; jumpn 3; halt");
    let wrong = format!("{start}; add r4 r2 r3; copy r2 r3; copy r3 r4; addn r1 -1; write r2; jumpn 3; halt");
    let mut teacher = Teacher::new(&Hmmm, &numbered(&right), &each(0..12));
    // Starting the sequence one number earlier is smaller still.
    teacher.expect(&numbered(&wrong), 2, "change `setn r2 1` to `setn r2 0`");
    teacher.rule = |assembly| assembly.text().contains("setn r2 1") && assembly.text().contains("setn r3 1");
    teacher.expect(&numbered(&wrong), 9, "move `write r2` to just before `5 copy r2 r3`");
}

#[test]
fn a_label_of_two_jumps_moves() {
    let right = "read r1; jltzn r1 end; jeqzn r1 end; neg r1 r1; end: write r1; halt";
    let wrong = "read r1; jltzn r1 end; jeqzn r1 end; neg r1 r1; write r1; end: halt";
    Teacher::new(&Hmmm, &lines(right), &each(-3..4)).expect(
        &lines(wrong),
        6,
        "move the label `end` to `write r1` on line 5",
    );
}

#[test]
fn a_missing_decrement() {
    let source = numbered("read r1; jeqzn r1 4; write r1; jumpn 1; halt");
    countdown().expect(&source, 4, "add `addn r1 -1` before it");
}

#[test]
fn a_jump_lands_on_the_added_line() {
    let source = numbered("read r1; read r2; jeqzn r2 6; add r3 r3 r1; addn r2 -1; jumpn 2; halt");
    times().expect(&source, 7, "add `write r3` before it, and let `2 jeqzn r2 6` lead to it");
}

#[test]
fn a_missing_halt() {
    double().expect(&numbered("read r1; add r1 r1 r1; write r1"), 4, "add `halt` at the end");
    let source = numbered("read r1; jeqzn r1 5; write r1; addn r1 -1; jumpn 1");
    countdown().expect(&source, 6, "add `halt` at the end, and let `1 jeqzn r1 5` lead to it");
}

#[test]
fn a_stack_pointer_that_is_never_set() {
    factorial().expect(&lines(&FACTORIAL.replace("setn r15 100;", "")), 1, "add `setn r15 100` before it");
}

#[test]
fn a_missing_push_or_pop() {
    factorial().expect(&lines(&FACTORIAL.replace("popr r1 r15;", "")), 14, "add `popr r1 r15` before it");
    factorial().expect(&lines(&FACTORIAL.replace("pushr r14 r15;", "")), 10, "add `pushr r14 r15` before it");
}

#[test]
fn a_return_address_set_by_hand_follows_its_line() {
    let source = numbered("setn r14 2; jumpn 5; write r1; halt; nop; add r1 r1 r1; jumpr r14");
    double().expect(&source, 1, "add `read r1` before it");
}

#[test]
fn a_whole_instruction() {
    double().expect(&lines("read r1; addn r1 2; write r1; halt"), 2, "change `addn r1 2` to `add r1 r1 r1`");
}

#[test]
fn purpose_wins_over_accident() {
    // `addn r1 0` would do, and is a smaller change, but leaves a line that does nothing.
    double().expect(&lines("read r1; addn r1 1; add r1 r1 r1; write r1; halt"), 2, "drop `addn r1 1`");
    // So would `add r1 r1 r1`, which comes first, but then `copy` is good for nothing.
    let source = lines("read r1; copy r2 r1; add r1 r1 r0; write r1; halt");
    double().expect(&source, 3, "change `add r1 r1 r0` to `add r1 r1 r2`");
}

#[test]
fn an_accident_is_better_than_nothing() {
    let mut teacher = double();
    teacher.rule = |assembly| assembly.items().count() == 5;
    let source = lines("read r1; addn r1 1; add r1 r1 r1; write r1; halt");
    teacher.expect(&source, 2, "change `addn r1 1` to `addn r1 0`");
}

#[test]
fn a_missing_constant_that_the_program_never_names() {
    let teacher = Teacher::new(&Hmmm, &lines("read r1; setn r2 37; mod r1 r1 r2; write r1; halt"), &each(30..80));
    teacher.expect(&numbered("read r1; mod r1 r1 r2; write r1; halt"), 1, "add `setn r2 37` before it");
}

#[test]
fn presets_stay_where_they_are() {
    let source = "setn r1 100; loadr r2 r1; loadr r3 r1; sub r2 r2 r3; write r2; halt";
    let reference = lines("loadn r2 100; loadn r3 101; sub r2 r2 r3; write r2; halt");
    let teacher = Teacher::with_presets(&Hmmm, &reference, &each([0]), &[(100, 4000), (101, 321)]);
    teacher.expect(&numbered(source), 3, "add `addn r1 1` before it");
}

#[test]
fn a_forbidden_instruction_in_a_right_program() {
    let mut teacher = double();
    teacher.rule = |assembly| assembly.items().all(|(item, _)| item.mnemonic != "mul");
    let source = lines("read r1; setn r2 2; mul r1 r1 r2; write r1; halt");
    teacher.expect(&source, 3, "change `mul r1 r1 r2` to `add r1 r1 r1`");
}

#[test]
fn one_instruction_too_many_in_a_right_program() {
    let mut teacher = countdown();
    teacher.rule = |assembly| assembly.items().count() <= 6;
    teacher.expect(&numbered("read r1; jeqzn r1 6; write r1; addn r1 -1; jumpn 1; nop; halt"), 6, "drop `nop`");
}

#[test]
fn an_added_line_has_a_number_and_a_comment() {
    fn is_numbered_and_commented(assembly: &Assembly) -> bool {
        let mut lines = assembly.text().lines().filter(|line| !line.is_empty());
        lines.all(|line| line.starts_with(char::is_numeric) && line.contains('#') && !line.contains(':'))
    }
    let mut teacher = countdown();
    teacher.rule = is_numbered_and_commented;
    let source = numbered("read r1 # n; jeqzn r1 4 # done?; write r1 # show; jumpn 1 # again; halt # stop");
    teacher.expect(&source, 4, "add `addn r1 -1` before it");
}

#[test]
fn lines_are_those_of_the_python_file() {
    let mend = |file: &str| {
        let document = open(&[&Hmmm], "hw.py", file.as_bytes(), Choice::default()).ok().unwrap();
        times().mend_assembly(&document.assemble().unwrap()).map(|mend| mend.line)
    };
    let file = |program: &str| {
        format!("import hmmm\r\n\r\nTimes = \"\"\"\r\n# é\r\n{}\"\"\"\r\n", program.replace('\n', "\r\n"))
    };
    assert_eq!(mend(&file(&numbered(WRONG_REGISTER))), Some(9));
    assert_eq!(mend(&file(&numbered("read r1; read r2; mul r3 r1 r2; wirte r3; halt"))), Some(8));
    assert_eq!(mend(&file("0 read r1\n1 read r2\n3 mul r3 r1 r2\n3 write r3\n4 halt\n")), Some(7));
    assert_eq!(mend(&format!("\nTimes = \"\"\"{}\"\"\"\n", numbered(WRONG_REGISTER).replace('\n', "\\n"))), Some(2));
}

#[test]
fn the_fix_of_an_error_counts_only_if_the_program_then_passes() {
    double().expect(&lines("read r1; add r1 r1 r1; wirte r1 # show; halt"), 3, "change `wirte r1` to `write r1`");
    assert_eq!(double().mend(&lines("read r1; wirte r1; halt")), None);
}

#[test]
fn wrong_line_numbers() {
    double().expect("0 read r1\n1 add r1 r1 r1\n1 write r1\n3 halt\n", 3, "number it 2 in place of `1`");
    let source = "1 read r1\n2 jeqzn r1 6\n3 write r1\n4 addn r1 -1\n5 jumpn 2\n6 halt\n";
    countdown().expect(
        source,
        1,
        "renumber the lines from here on, beginning with 0, and let the jumps follow their lines",
    );
}
