//! Each kind of change on HummusPlus, UMach and the Little Man Computer.

use crate::teacher::{Teacher, each, lines, pairs};
use toyvm_hummus::Hummus;
use toyvm_isa::Isa;
use toyvm_lmc::Lmc;
use toyvm_umach::Umach;

/// Checks the mend for a right program in which one text is put for another.
fn spoiler(isa: &'static dyn Isa, right: &'static str, inputs: &[String]) -> impl Fn(&str, &str, usize, &str) + use<> {
    let teacher = Teacher::new(isa, &lines(right), inputs);
    move |old, new, line, text| {
        assert!(right.contains(old), "{old}");
        teacher.expect(&lines(&right.replacen(old, new, 1)), line, text);
    }
}

#[test]
fn hummus_with_labels_and_variables() {
    let sum = ".data SUM, 0; INP B1; LDB2 SUM {ROUND}; ADD B1+B2; STM SUM; SUBB1 1; STR B1; BNR {ROUND}; LDB1 SUM; ADDB1 0; HALT";
    let spoil = spoiler(&Hummus, sum, &each(1..20));
    spoil("ADD B1+B2", "ADD B1-B2", 4, "change `ADD B1-B2` to `ADD B1+B2`");
    spoil("STM SUM", "STM TOTAL", 5, "change `STM TOTAL` to `STM SUM`");
    spoil("SUBB1 1", "ADDB1 1", 6, "change `ADDB1 1` to `ADDB1 255`");
    spoil("SUBB1 1", "SUBB2 1", 6, "change `SUBB2 1` to `SUBB1 1`");
    spoil("SUM, 0", "SUM, 1", 1, "change `.data SUM, 1` to `.data SUM, 0`");
    spoil("STR B1;", "", 7, "add `STR B1` before it");
    spoil("BNR {ROUND};", "", 8, "add `BNR {ROUND}` before it");
    spoil("ADDB1 0;", "ADDB1 0; BOOL ~B1;", 11, "drop `BOOL ~B1`");
}

#[test]
fn hummus_with_relative_jumps() {
    let times_three = "INP B1; ADDB1 0; BNR 2; SHFF 6; SUBB1 1; STR B1; ADDB2 3; STR B2; SHFB 7; ADDB2 0; HALT";
    let spoil = spoiler(&Hummus, times_three, &each(0..20));
    spoil("SHFB 7", "SHFB 6", 9, "change `SHFB 6` to `SHFB 7`");
    spoil(
        "SHFF 6; SUBB1 1; STR B1; ADDB2 3; STR B2; SHFB 7",
        "SHFF 5; SUBB1 1; STR B1; ADDB2 3; SHFB 6",
        8,
        "add `STR B2` before it",
    );
    spoil("STR B1; ADDB2 3; STR B2", "STR B2; STR B1; ADDB2 3", 6, "move `STR B2` to just before `SHFB 7` on line 9");
}

#[test]
fn umach_with_pseudo_instructions_and_data() {
    let program = ".equ READ, 2; .equ WRITE, 1; WAKE READ; LI R2 100000; LI R3 step; LW R4 R3 ZERO; \
        round: BZ R1 show; ADD R2 R2 R4; DEC R1; JMP round; show: COPY R1 R2; WAKE WRITE; LI R1 unit; WAKE 5; DIE; \
        step: .word 7; unit: .string \"km\"";
    let spoil = spoiler(&Umach, program, &each(0..9));
    spoil("ADD R2 R2 R4", "ADD R2 R2 R3", 8, "change `ADD R2 R2 R3` to `ADD R2 R2 R4`");
    spoil("WAKE WRITE", "WAKE READ", 12, "change `WAKE READ` to `WAKE 1`");
    spoil("100000", "100001", 4, "change `LI R2 100001` to `LI R2 100000`");
    spoil("LI R1 unit", "LI R1 step", 13, "change `LI R1 step` to `LI R1 unit`");
    spoil(".word 7", ".word 8", 16, "change `.word 8` to `.word 7`");
    spoil("BZ R1", "BNZ R1", 7, "change `BNZ R1 show` to `BZ R1 show`");
    spoil("DEC R1;", "DEC R1; WAKE 1;", 10, "drop `WAKE 1`");
    spoil("DEC R1;", "", 8, "add `DEC R1` before it");
    spoil("DIE;", "", 15, "add `DIE` before it");
    spoil(
        "show: COPY R1 R2; WAKE WRITE",
        "show: WAKE WRITE",
        11,
        "add `COPY R1 R2` before it, and let the label `show` lead to it",
    );
    spoil("ADD R2 R2 R4", "SET R2 1", 8, "change `SET R2 1` to `ADD R2 R2 R4`");
}

#[test]
fn a_fourth_machine() {
    let spoil = spoiler(&Lmc, "INP; STA a; INP; STA b; LDA a; SUB b; OUT; HLT; a: DAT 0; b: DAT 0", &pairs(&[0, 3, 8]));
    spoil("SUB b", "SUB a", 6, "change `SUB a` to `SUB b`");
    spoil("SUB b", "ADD b", 6, "change `ADD b` to `SUB b`");
    spoil("LDA a;", "", 5, "add `LDA a` before it");
    let spoil = spoiler(&Lmc, "INP; STA 5; ADD 5; OUT; HLT; DAT 0", &each(1..5));
    spoil("INP; STA 5; ADD 5", "STA 4; ADD 4", 1, "add `INP` before it");
}
