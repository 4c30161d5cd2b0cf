//! What `run` tells about a run: endless loops, Ctrl-C, `--stats`, `--trace`, and faults explained.

use crate::support::{Folder, Ran};
use serde_json::json;
use std::io::{BufRead, BufReader, Write};

fn run(name: &str, source: &str, options: &[&str]) -> Ran {
    Folder::with(name, source).toyvm(&[&["run", name], options].concat())
}

#[test]
fn an_endless_loop_shows_its_lines_its_length_and_the_branch_that_never_leaves() {
    let source = "0 read r1\n1 jeqzn r1 4\n2 addn r2 0\n3 jumpn 1\n4 halt\n";
    run("a.hmmm", source, &["--input", "3"])
        .exits(6)
        .says("every 3 steps")
        .says("lines 2..4")
        .says("`jeqzn r1 4` (numbered 1) could leave it");
    run("a.hmmm", source, &["--input", "3", "--no-loop-check", "--max-steps", "99999"]).exits(5);
}

#[test]
fn a_loop_that_counts_in_memory_is_measured_whole() {
    // 255 rounds of four steps and one of eight make 1,028 steps for each of 256 values of HIGH.
    let source = "LDB1 LOW {TOP}\nADDB1 1\nSTM LOW\nBNR {TOP}\nLDB1 HIGH\nADDB1 1\nSTM HIGH\nSHFB {TOP}\n";
    run("a.hal", source, &[]).exits(6).says("every 263,168 steps").says("lines 1..8");
}

#[test]
fn a_counter_that_the_fingerprint_misses_is_no_false_proof() {
    let touch_many_pages: String = (1..=12).map(|page| format!("SETU R8 {}\nSB R8 R8 ZERO\n", page * 4096)).collect();
    let count = "SETU R8 60000\ntop: LW R1 R8 ZERO\nINC R1\nSW R1 R8 ZERO\nSHRI R1 R1 18\nBZ R1 top\n";
    let report = run("a.uasm", &(touch_many_pages + count), &["--json"]).json();
    assert_eq!((&report["outcome"], &report["steps"]), (&json!("waiting"), &json!(25 + 5 * (1 << 18))));
}

#[test]
fn reading_at_the_end_of_input_does_not_hide_a_loop() {
    run("a.uasm", "top: WAKE 4\nJMP top\n", &["--input", "abc"]).exits(6).says("every 2 steps");
}

#[test]
fn output_appears_before_the_program_waits_for_input() {
    let folder = Folder::with("a.hmmm", "setn r1 7\nwrite r1\nread r1\nwrite r1\nhalt\n");
    let mut child = folder.command(env!("CARGO_BIN_EXE_toyvm"), &["run", "a.hmmm"]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "7");
    child.stdin.take().unwrap().write_all(b"8").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "8");
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_busy_or_a_waiting_program_and_says_where() {
    for statement in ["jumpn 1", "read r1"] {
        let folder = Folder::with("a.hmmm", format!("write r0\n{statement}\nhalt\n"));
        let mut child =
            folder.command(env!("CARGO_BIN_EXE_toyvm"), &["run", "a.hmmm", "--no-loop-check"]).spawn().unwrap();
        let _open_input = child.stdin.take();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert!(String::from_utf8_lossy(&output.stderr).contains("a.hmmm:2:1"));
    }
}

const SUM: &str = "setn r15 50\nread r1\ncalln r14 sum\nwrite r13\nhalt\n\
    sum: jeqzn r1 done\npushr r14 r15\npushr r1 r15\naddn r1 -1\ncalln r14 sum\npopr r1 r15\npopr r14 r15\nadd r13 r13 r1\n\
    done: jumpr r14\n";

#[test]
fn stats_count_what_the_run_did() {
    let stats = &run("a.hmmm", SUM, &["--input", "3", "--stats", "--json"]).json()["stats"];
    let counts =
        ["branches", "branches_taken", "loads", "stores", "deepest_stack", "deepest_calls"].map(|name| &stats[name]);
    assert_eq!(json!(counts), json!([4, 1, 6, 6, 6, 4]));
    assert_eq!((&stats["mix"]["pushr"], &stats["lines"]["6"], &stats["lines"]["2"]), (&json!(6), &json!(4), &json!(1)));
    Folder::with("a.hmmm", SUM)
        .toyvm_fed(&["run", "a.hmmm", "--stats"], "3")
        .prints("6\n")
        .says("1 of 4")
        .says("hot      4     6  sum:");
}

#[test]
fn stats_leave_out_an_instruction_that_did_not_complete() {
    let stats = &run("a.hmmm", "read r1\ndiv r1 r1 r0\n", &["--input", "1", "--stats", "--json"]).json()["stats"];
    assert_eq!(stats["mix"], json!({"read": 1}));
}

#[test]
fn a_trace_shows_old_and_new_values() {
    run("a.hal", "ADDB1 5\nSTM X\nHALT\n", &["--trace"]).prints("5\n").says("RS: 0 -> 5").says("X (mem[0]): 0 -> 5");
}

#[test]
fn single_step_mode_writes_its_steps_when_nobody_is_at_a_terminal() {
    let ran = run("a.uasm", "INC R2\nCRM 1\nINC R1\nCRM 0\nINC R3\n", &[]).exits(0).says("R1: 0 -> 1");
    assert!(!ran.stderr.contains("R2") && !ran.stderr.contains("R3"));
}

#[test]
fn a_fault_names_the_operands_and_the_lines_that_set_them() {
    run("a.hmmm", "read r1\nsetn r2 4\naddn r2 -4\ndiv r3 r1 r2\nhalt\n", &["--input", "9"])
        .exits(3)
        .says("a.hmmm:4:1")
        .says("r1 = 9, read from the input at step 1 by line 1")
        .says("r2 = 0, written at step 3 by line 3");
}

#[test]
fn a_fault_shows_the_calls_under_way() {
    run("a.hmmm", SUM, &["--input", "200"]).says("104 calls under way").says("(103 times)");
}

#[test]
fn a_loop_is_proved_under_a_small_step_limit_only_if_it_came_round() {
    for (name, source) in [("p.hmmm", "0 jumpn 0"), ("p.hal", "SHFF 0"), ("p.uasm", "L: JMP L")] {
        for limit in ["10", "100", "300"] {
            run(name, source, &["--max-steps", limit]).exits(6);
        }
    }
    // The state repeats after 3 * 256 steps.
    run("p.hal", "ADDB1 1 {TOP}\nSTR B1\nSHFB {TOP}", &["--max-steps", "767"]).exits(5);
}

#[test]
fn a_bad_input_is_quoted_as_it_was_typed() {
    run("p.hmmm", "read r1\nhalt", &["--input", "'A\"\x07"]).exits(3).says("`'A\"\\u{7}`");
}

#[cfg(unix)]
#[test]
fn one_ctrl_c_ends_a_run_whose_output_nobody_takes() {
    let folder = Folder::with("a.hmmm", "write r0\njumpn 0\n");
    let mut child = folder.command(env!("CARGO_BIN_EXE_toyvm"), &["run", "a.hmmm", "--no-loop-check"]).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    // Time to fill the pipe. The run must end whether or not it has.
    std::thread::sleep(std::time::Duration::from_millis(200));
    std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
