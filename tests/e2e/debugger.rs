//! `toyvm debug`, scripted through a pipe.

use crate::support::{Folder, Ran};

const FACTORIAL: &str = "setn r15 50\nread r1\ncalln r14 f\nwrite r13\nhalt\n\
    f: setn r13 1\njeqzn r1 done\npushr r14 r15\npushr r1 r15\naddn r1 -1\ninner: calln r14 f\npopr r1 r15\npopr r14 r15\n\
    mul r13 r13 r1\ndone: jumpr r14\n";
const FIBONACCI: &str = "WAKE 2\nCALL f\nWAKE 1\nDIE\nf: BLI R1 2 done\nPUSH R1\nDEC R1\ninner: CALL f\nPOP R2\nPUSH R1\n\
    SUBI R1 R2 2\nCALL f\nPOP R2\nADD R1 R1 R2\ndone: RET\n";

fn debug(name: &str, source: &str, input: &str, commands: &[&str]) -> Ran {
    Folder::with(name, source).toyvm_fed(&["debug", name, "--input", input], commands.join("\n") + "\n").exits(0)
}

fn factorial(commands: &[&str]) -> Ran {
    debug("a.hmmm", FACTORIAL, "4", commands)
}

#[test]
fn a_step_shows_its_line_and_what_changed() {
    factorial(&["", "step", "n 2"]).shows("setn r15 50").shows("r15: 0 -> 50").shows("r1: 0 -> 4").shows("r13: 0 -> 1");
}

#[test]
fn over_and_finish_are_right_under_recursion() {
    factorial(&["break inner", "run", "clear inner", "over", "print r13"]).shows("r13 = 6");
    factorial(&["break inner if r1 == 1", "run", "where", "clear inner", "finish", "print r13"])
        .shows("(2 times)")
        .shows("r13 = 2");
    debug("a.uasm", FIBONACCI, "10", &["break inner", "run", "clear inner", "over", "print R1", "finish", "print R1"])
        .shows("R1 = 34")
        .shows("R1 = 55");
    factorial(&["finish"]).shows("no call is under way");
}

#[test]
fn input_is_asked_for_once_and_output_is_not_repeated() {
    let ran = Folder::with("a.hmmm", FACTORIAL)
        .toyvm_fed(&["debug", "a.hmmm"], "run\n5\nreverse\nrun\nprint r13\n")
        .shows("r13 = 120");
    assert_eq!(ran.stdout.lines().filter(|line| *line == "120").count(), 1);
}

#[test]
fn set_starts_a_new_future_that_is_remembered() {
    let ran = factorial(&["run", "goto 2", "set r1 3", "run", "reverse", "goto 3", "why r1", "run", "print r13"]);
    ran.shows("\n24\n").shows("\n6\n").shows("r1 = 3, set by you after step 2").shows("r13 = 6");
}

#[test]
fn reverse_stops_at_breakpoints_and_watches() {
    factorial(&["run", "break inner", "reverse", "p r1", "reverse", "p r1"]).shows("r1 = 0").shows("r1 = 1");
    factorial(&["watch mem[51]", "run", "run", "reverse"])
        .shows("halted")
        .shows("mem[51]: 0 -> 4, at step 7\nnext      line 10");
}

#[test]
fn why_follows_a_value_through_memory_to_the_input_and_to_constants() {
    let source = "read r1\nstoren r1 40\nsetn r2 6\nloadn r3 40\nadd r4 r3 r2\nhalt\n";
    debug("a.hmmm", source, "1", &["run", "why r4", "why r9"]).shows("r9 = 0, never written").shows(
        "r4 = 7, written at step 5 by line 5, `add r4 r3 r2`
  r3 = 1, written at step 4 by line 4, `loadn r3 40`
    mem[40] = 1, written at step 2 by line 2, `storen r1 40`
      r1 = 1, read from the input at step 1 by line 1, `read r1`
  r2 = 6, set to a constant at step 3 by line 3, `setn r2 6`
",
    );
    debug("a.hal", "INP B1\nADDB1 1\nSTM X\nHALT\n", "4", &["run", "why X"]).shows("    B1 = 4, read from the input");
}

#[test]
fn time_travel_reaches_any_step_of_a_long_run() {
    // After 2 + 3n steps, R1 is n.
    let source = "SET R3 9\nSETU R2 4096\ntop: INC R1\nSW R1 R2 ZERO\nJMP top\n";
    let commands =
        ["goto 30000002", "p R1", "back 15000000", "p word[4096]", "goto 302", "p R1", "goto 3000002", "why R3"];
    debug("a.uasm", source, "", &commands)
        .shows("R1 = 10000000\n")
        .shows("= 5000000\n")
        .shows("R1 = 100\n")
        .shows("at step 1 by line 1");
}

#[test]
fn the_session_stays_open_after_a_fault_and_after_a_proof() {
    let source = "WAKE 2\nSET R2 8\nDIV R1 R2 R1\nWAKE 1\n";
    debug("a.uasm", source, "0", &["run", "p DEAD", "set R1 2", "run"])
        .shows("division-by-zero")
        .shows("DEAD = 1")
        .shows("\n4\n");
    debug("a.uasm", source, "0", &["run", "back", "p R2"]).shows("R2 = 0");
    debug("a.hmmm", "setn r1 5\nnop\njumpn 1\n", "", &["run", "back 3", "p r1", "step"])
        .shows("endless-loop")
        .shows("r1 = 5");
}

#[test]
fn a_mistyped_line_gets_a_hint_and_changes_nothing() {
    let slips = [
        "stpe",
        "w r1",
        "print r16",
        "break iner",
        "break 99",
        "set r0 1",
        "set r1 70000",
        "set mem[0] 1",
        "back x",
        "dump 9..3",
    ];
    let ran =
        factorial(&[&slips[..], &["where"]].concat()).shows("did you mean `step`?").shows("did you mean `inner`?");
    assert_eq!(ran.shows("after step 0").stdout.lines().count(), 1 + slips.len() + 2);
}

#[test]
fn an_image_is_debugged_by_its_disassembly() {
    let folder = Folder::with("a.uasm", FIBONACCI);
    folder.toyvm(&["asm", "a.uasm", "-o", "a.umb"]).exits(0);
    folder.toyvm_fed(&["debug", "a.umb", "-i", "3"], "break L16\nrun\nlist\n").shows("*=>    5 | L16: BLI R1 2 L56");
}

#[test]
fn the_session_in_the_manual_is_real() {
    let page = std::fs::read_to_string(crate::support::in_repository("docs/debugger.md")).unwrap();
    let block = |kind: &str| page.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap();
    let (command, transcript) = block("console").split_once('\n').unwrap();
    let arguments: Vec<&str> = command.strip_prefix("$ toyvm ").unwrap().split(' ').collect();
    let typed: String =
        transcript.lines().filter_map(|line| line.strip_prefix("(toyvm)")).map(|line| format!("{line}\n")).collect();
    let answers: String =
        transcript.lines().filter(|line| !line.starts_with("(toyvm)")).map(|line| format!("{line}\n")).collect();
    Folder::with(arguments[1], block("hmmm")).toyvm_fed(&arguments, typed).prints(&answers);
}

#[test]
fn the_last_step_and_a_fault_can_be_asked_about() {
    debug("a.uasm", "SET R1 5\nINC R1\n", "", &["watch R1", "run", "run"])
        .shows("R1: 5 -> 6, at step 2\nreached the end");
    debug("a.uasm", "SET R1 5\nDIV R2 R1 R3\n", "", &["run", "why ERR", "why R1"])
        .shows("ERR = 64, set by the fault at line 2")
        .shows("R1 = 5, set to a constant");
    debug("a.uasm", "SET R1 3\nPUSH R1\nRET\n", "", &["run", "where", "list", "why DEAD"])
        .shows("pc = 3: line 3")
        .shows("=>    3 | RET")
        .shows("DEAD = 1, set by the fault at line 3");
}

#[test]
fn what_a_service_prints_is_no_origin_of_its_number() {
    for service in [1, 3, 5, 6] {
        let answer = debug("a.uasm", &format!("SET R1 65\nWAKE {service}\nNOP\n"), "", &["next 2", "why INT"]);
        answer.shows(&format!("INT = {service}, set to a constant at step 2"));
    }
}

#[test]
fn a_label_may_keep_its_braces_and_pc_is_no_place() {
    debug("a.hal", "ADDB1 1\nHALT {END}\n", "", &["break {END}", "run", "print pc", "set pc 0"])
        .shows("pc = 1")
        .shows("`pc` can only be printed");
}

#[test]
fn after_a_halt_the_listing_marks_the_line_that_halted() {
    debug("a.uasm", "NOP\nDIE\nCSM 0\n", "", &["run", "list"]).shows("=>    2 | DIE");
}

#[test]
fn a_breakpoint_on_the_first_instruction_stops_once() {
    for (name, source) in [("a.hmmm", "nop\nhalt"), ("a.hal", "ADDB1 1\nHALT"), ("a.uasm", "NOP\nDIE")] {
        for go in ["run", "continue"] {
            let ran =
                debug(name, source, "", &["break 0", go, "where", go]).shows("after step 0, pc = 0").shows("halted");
            assert_eq!(ran.stdout.matches("breakpoint at 0, after step 0").count(), 1);
        }
    }
    factorial(&["run", "goto 0", "break 0", "run"]).shows("breakpoint at 0, after step 0");
    assert!(!factorial(&["break 0 if r1 == 1", "run"]).shows("halted").stdout.contains("after step 0"));
}

#[test]
fn values_are_written_as_in_a_source() {
    let literals = [
        ("0b11", 3),
        ("-0b11", -3),
        ("0x1F", 31),
        ("\u{2212}4", -4),
        ("'A'", 65),
        ("' '", 32),
        ("'='", 61),
        ("'\\''", 39),
        ("'\\n'", 10),
        ("'é'", 233),
        ("'a'-1", 96),
        ("'['", 91),
    ];
    for (literal, value) in literals {
        factorial(&[&format!("set r1 {literal}")]).shows(&format!("\nr1 = {value}\n"));
    }
    factorial(&["next 0b10", "set mem['<'] = 1", "break 0b11 if mem[0b111100] != '='", "run"])
        .shows("mem[60] = 1")
        .shows("breakpoint at 3, after");
    Folder::with("a.hmmm", "halt")
        .toyvm(&["run", "a.hmmm", "--set", "0b1000='A',0b11", "--dump", "8..9"])
        .prints("8: 65  3\n");
}

#[test]
fn values_are_shown_in_hex_in_binary_and_as_characters() {
    factorial(&["set r1 -2", "print r1 hex", "p/b r1", "p /c r1", "set r2 0x4E2D", "print r2 char", "p/x", "p/q"])
        .shows("r1 = 0xFFFE\nr1 = 0b1111111111111110\nr1 = -2\n")
        .shows("r2 = '中'")
        .shows("r15 = 0x0000")
        .shows("`q` is no notation");
    debug("a.uasm", "DIE\n.string \"a\\né\\x1B\"", "", &["dump 4..9 char", "p word[4] hex", "dump hex"])
        .shows("4:    'a'   '\\n' '\\xC3' '\\xA9' '\\x1B'   '\\0'\n")
        .shows("word[4] = 0x610AC3A9")
        .shows("0: 0x04 0x00");
    debug("a.hal", "ADDB1 10\nSTM hex\nHALT", "", &["run", "print hex", "print hex hex"])
        .shows("hex (mem[0]) = 10\nhex (mem[0]) = 0x0A");
}

#[test]
fn a_breakpoint_where_no_instruction_is_gets_a_warning() {
    let ran = debug("a.uasm", "DIE\ntext: .word 1", "", &["break 0", "break 400", "break text", "break 2"])
        .shows("warning: address 400 is outside the program")
        .shows("warning: address 4 holds data")
        .shows("address 2 is inside an instruction");
    assert_eq!(ran.stdout.matches("warning").count(), 2);
    factorial(&["break 99"]).shows("address 99 is outside the program");
}

#[test]
fn steps_never_come_between_the_bytes_of_a_character() {
    let source: String = "é中😀".bytes().map(|byte| format!("SET R1 {byte}\nWAKE 3\n")).collect();
    let ran = debug("a.uasm", &source, "", &["continue"]).shows("\né\n").shows("\n中\n").shows("\n😀\n");
    assert!(str::from_utf8(&ran.bytes).is_ok());
    let unfinished = debug("a.uasm", "SET R1 0xC3\nWAKE 3\n", "", &["run"]);
    assert_eq!(unfinished.bytes.iter().filter(|&&byte| byte == 0xC3).count(), 1);
    Folder::with("a.uasm", source).toyvm(&["run", "a.uasm", "--trace"]).prints("é中😀");
}
