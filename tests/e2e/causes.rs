//! The line that is named as the cause of a bad end.

mod planted;

use crate::support::Folder;
use serde_json::Value;
use toyvm_asm::Choice;
use toyvm_lab::Runner;

/// The cause's line and message. Statements are separated by `;`. The executable would give up after some seconds.
fn cause(name: &str, statements: &str, input: &str) -> Option<(usize, String)> {
    let document = toyvm_asm::open(toyvm::MACHINES, name, statements.replace("; ", "\n").as_bytes(), Choice::default());
    let program = document.unwrap().assemble().unwrap().program().unwrap().clone();
    let mut runner = Runner::new(&program, 600_000);
    assert!(!runner.run(input.as_bytes()), "{statements} ends normally");
    runner.likely_cause(&program, input.as_bytes()).map(|cause| (cause.line, cause.message))
}

#[track_caller]
fn blames(name: &str, cases: &[(&str, &str, usize, &str)]) {
    let wrong = cases.iter().filter_map(|&(statements, input, line, words)| match cause(name, statements, input) {
        Some((blamed, message)) if blamed == line && message.contains(words) => None,
        found => Some(format!("{statements}\n  expected line {line} and {words:?}, found {found:?}\n")),
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// The factorial, whose lines from the ninth are given.
fn factorial(rest: &str) -> String {
    format!(
        "read r1; setn r15 50; calln r14 f; write r13; halt; f: jnezn r1 on; setn r13 1; jumpr r14; on: {rest}; mul r13 r13 r1; jumpr r14"
    )
}

#[test]
fn mistakes_in_saving_registers() {
    let cases = [
        ("pushr r1 r15; pushr r14 r15; addn r1 -1; calln r14 f; popr r1 r15; popr r14 r15", 14, "saved from r1"),
        ("pushr r1 r15; addn r1 -1; calln r14 f; popr r1 r15", 11, "push r14 before"),
        ("pushr r14 r15; addn r1 1; jumpn f; popr r14 r15", 11, "entered with `calln`"),
        ("pushr r1 r15; pushr r14 r15; addn r1 -1; calln r14 f; popr r1 r15", 10, "does not pop it"),
        ("pushr r14 r15; addn r1 -1; calln r14 f; popr r14 r15; popr r1 r15", 13, "never pushed"),
        ("pushr r1 r15; pushr r14 r15; addn r1 -1; calln r14 f; popr r12 r15; popr r1 r15", 13, "not into r14"),
        ("pushr r1 r15; pushr r14 r15; calln r14 f; popr r14 r15; popr r1 r15", 6, "nothing in it changes r1"),
        (
            "pushr r1 r15; pushr r14 r15; addn r1 1; calln r14 f; popr r14 r15; popr r1 r15",
            6,
            "further away, by line 11",
        ),
        ("storer r14 r15; addn r15 1; addn r1 -1; calln r14 f; loadr r14 r15", 15, "as it found it"),
    ];
    for (rest, line, words) in cases {
        blames("p.hmmm", &[(&factorial(rest), if words == "never pushed" { "2" } else { "3" }, line, words)]);
    }
}

#[test]
fn mistakes_in_calls_and_returns() {
    blames(
        "p.hmmm",
        &[
            ("calln r14 f; write r1; f: addn r1 1; jumpr r14", "", 2, "`halt` is missing"),
            ("calln r14 f; halt; f: addn r1 1", "", 3, "has no `jumpr`"),
            ("read r1; jumpn f; write r1; halt; f: addn r1 1; jumpr r14", "1", 2, "entered with `calln`"),
            ("calln r13 f; halt; f: nop; jumpr r14", "", 4, "left the way back in r13"),
            ("calln r14 f; halt; f: setn r14 2; jumpr r14", "", 3, "overwrites the way back"),
            (
                "read r1; setn r15 40; calln r14 f; halt; f: jnezn r1 on; setn r13 1; on: pushr r14 r15; addn r1 -1; calln r14 f; popr r14 r15; jumpr r14",
                "3",
                6,
                "ends the base case",
            ),
        ],
    );
    blames(
        "p.uasm",
        &[
            ("CALL f; DIE; f: PUSH R1; RET", "", 3, "does not pop it"),
            ("CALL f; DIE; f: CALL g; RET; g: POP R1; POP R2; RET", "", 6, "never pushed"),
            ("CALL f; DIE; f: SET R1 -9; SW R1 SP ZERO; RET", "", 4, "overwrites the way back"),
            ("CALL f; f: RET", "", 1, "`DIE` is missing"),
            ("CALL f; JMP f; f: RET", "", 2, "entered with `CALL`"),
            ("f: CALL f", "", 1, "no base case"),
            ("POP R1", "", 1, "more was popped"),
        ],
    );
}

#[test]
fn jumps_and_falls_to_where_no_instruction_is() {
    blames(
        "p.uasm",
        &[
            ("NOP; JMP 100; DIE", "", 2, "has nothing"),
            ("NOP; NOP; .string \"qqqq\"", "", 2, "this is data"),
            ("JMP text; DIE; text: .string \"qqqq\"", "", 1, "this is data"),
        ],
    );
    blames("p.hal", &[("ADDB1 1; BNR 9; HALT", "", 2, "outside"), ("ADDB1 1; STR B1", "", 2, "`HALT` is missing")]);
    blames("p.hmmm", &[("setn r1 99; nop; jumpr r1", "", 1, "makes the address"), ("nop; jumpn 9", "", 2, "no line")]);
}

#[test]
fn loops_that_do_not_end() {
    blames(
        "p.hmmm",
        &[
            ("read r1; top: addn r3 1; jgtzn r1 top; halt", "3", 3, "nothing in it changes r1"),
            (
                "read r1; setn r2 1; top: jeqzn r1 end; add r2 r2 r2; jumpn top; end: halt",
                "3",
                3,
                "nothing in it changes r1",
            ),
            ("top: setn r1 5; addn r1 -1; jnezn r1 top; halt", "", 1, "anew in every round"),
            ("read r1; setn r2 1; top: add r2 r2 r2; addn r1 -2; jnezn r1 top; halt", "7", 5, "go past 0"),
            (
                "read r1; read r2; top: sub r3 r1 r2; jeqzn r3 end; addn r4 1; jumpn top; end: halt",
                "1 2",
                4,
                "is made from",
            ),
            ("top: write r1; jumpn top", "", 2, "no branch leads out"),
        ],
    );
    blames(
        "p.uasm",
        &[
            ("top: INC R2; JMP top", "", 2, "no branch leads out"),
            ("top: WAKE 4; INC R2; BNI R1 10 top; DIE", "abc", 1, "after the input has ended"),
            ("SET R2 9; top: DEC R1; CMP R3 R1 R2; BLZ R3 top; DIE", "", 4, "waits for R1 to reach R2"),
            ("top: PUSH R1; PUSH R1; BZ R3 top", "", 3, "nothing in it changes"),
        ],
    );
    blames(
        "p.hal",
        &[
            ("INP B1; ADDB1 0; STM N; LDB1 N {TOP}; SUBB1 1; BNR {TOP}; HALT", "5", 6, "is made from"),
            ("INP B1; SUBB1 2 {TOP}; STR B1; BNR {TOP}; HALT", "5", 4, "only way out"),
        ],
    );
}

#[test]
fn values_that_were_never_set() {
    blames(
        "p.hmmm",
        &[
            ("read r1; pushr r1 r15; halt", "1", 2, "stack pointer r15 was never set"),
            ("read r1; addn r15 1; storer r1 r15; halt", "1", 2, "stack pointer r15 was never set"),
            ("loadn r15 40; read r1; storer r1 r15; halt", "1", 1, "`setn r15 40`"),
            ("setn r15 50; read r1; pushr r15 r1; halt", "1", 3, "`pushr r1 r15`"),
            ("setn r1 60; read r2; storer r1 r2; halt", "3", 3, "`storer r2 r1`"),
            ("setn r15 2; nop; pushr r1 r15; halt", "", 1, "no room for data"),
            ("read r1; copy r3 r2; storer r1 r3; halt", "1", 2, "r2 was never given a value"),
            ("setn r2 1; nop; loadr r1 r2; halt", "", 1, "gives the address"),
            ("read r1; loadn r2 1; halt", "1", 2, "no place for data"),
            ("read r1; loadn r2 100; div r1 r1 r2; halt", "1", 2, "`setn r2 100`"),
            ("read r1; jnezn r1 end; div r1 r1 r1; end: halt", "0", 2, "lets a 0 go on"),
            ("read r1; read r2; halt", "1", 2, "had only 1"),
        ],
    );
    blames("p.uasm", &[("top: SET R1 -1; SW R1 R2 ZERO; JMP top", "", 2, "R2 was never given a value")]);
}

#[test]
fn a_right_program_that_meets_a_limit_of_the_machine_has_no_cause() {
    let right = factorial("pushr r1 r15; pushr r14 r15; addn r1 -1; calln r14 f; popr r14 r15; popr r1 r15");
    let fibonacci = "read r1; setn r15 50; calln r14 f; write r13; halt; f: setn r13 100; jeqzn r1 back; pushr r14 r15; addn r1 -1; \
                     pushr r1 r15; calln r14 f; popr r1 r15; pushr r13 r15; calln r14 f; popr r2 r15; add r13 r13 r2; popr r14 r15; back: jumpr r14";
    let cases = [
        ("p.hmmm", right.as_str(), "8"),
        ("p.hmmm", &right, "200"),
        ("p.hmmm", fibonacci, "12"),
        ("p.hmmm", "top: read r1; add r2 r2 r1; jnezn r1 top; write r2; halt", "9000 9000 9000 9000"),
        ("p.hmmm", "read r1; halt", "x"),
        ("p.hmmm", "jumpn 9 # allow: jump-outside", ""),
        ("p.uasm", "WAKE 2; top: DEC R1; BNZ R1 top; DIE", "50000000"),
        ("p.uasm", "WAKE 2; top: INC R2; CMP R3 R2 R1; BLZ R3 top; DIE", "50000000"),
        ("p.uasm", "WAKE 2; CALL f; DIE; f: BZ R1 back; DEC R1; CALL f; CALL f; INC R1; back: RET", "30"),
    ];
    for (name, statements, input) in cases {
        assert_eq!(cause(name, statements, input), None, "{statements}");
    }
}

#[test]
fn every_frontend_names_the_cause() {
    let program = factorial("pushr r1 r15; addn r1 -1; calln r14 f; popr r1 r15").replace("; ", "\n");
    let folder = Folder::with("p.hmmm", format!("{program}\n# test: 3 -> 6\n"));
    folder.write("a.toml", "isa = 'hmmm'\n[[case]]\ninput = [3]\noutput = [6]");
    let blame = "line 11, `calln r14 f`, overwrites the way back";
    folder.toyvm(&["run", "p.hmmm", "-i", "3"]).says(blame);
    assert_eq!(folder.toyvm(&["run", "p.hmmm", "-i", "3", "--json"]).json()["cause"]["line"], 11);
    assert_eq!(folder.toyvm(&["run", "p.hmmm", "-i", "x", "--json"]).json().get("cause"), Some(&Value::Null));
    folder.toyvm(&["test", "p.hmmm"]).shows(blame);
    folder.toyvm(&["grade", "a.toml", "p.hmmm"]).shows(blame);
    let debugged = folder.toyvm_fed(&["debug", "p.hmmm", "-i", "3"], "run\n");
    assert!((debugged.stdout + &debugged.stderr).contains(blame));
    assert_eq!(folder.toyvm(&["run", "p.hmmm", "-i", "0", "--json"]).json().get("cause"), None::<&Value>);
}

#[test]
fn a_jump_to_nowhere_is_shown_at_the_jump_and_a_near_end_is_told() {
    Folder::with("p.uasm", "NOP\nJMP 100\nDIE\n").toyvm(&["run", "p.uasm"]).exits(3).says("p.uasm:2:1");
    Folder::with("p.hmmm", "nop\nnop\nhalt\n").toyvm(&["run", "p.hmmm", "--max-steps", "1"]).says("after 2 steps more");
}
