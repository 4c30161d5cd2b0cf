//! The debugger's `restart`, with the file edited while the session is open.

use crate::support::Folder;
use std::io::{BufRead, BufReader, Read, Write};

/// Types `before`, saves the file as `edited` once that is answered, and gives the answers to `after`.
fn across_an_edit(name: &str, [source, edited]: [&str; 2], before: &str, after: &str) -> String {
    let folder = Folder::with(name, source);
    let mut child = folder.command(env!("CARGO_BIN_EXE_toyvm"), &["debug", name, "-i", "5"]).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    writeln!(stdin, "{before}\nwhere").unwrap();
    assert!(stdout.by_ref().lines().any(|line| line.unwrap() == "in no call"));
    folder.write(name, edited);
    writeln!(stdin, "{after}\nquit").unwrap();
    let mut answers = String::new();
    stdout.read_to_string(&mut answers).unwrap();
    assert!(child.wait().unwrap().success());
    answers
}

#[test]
fn the_input_stays_until_another_is_given_and_so_do_the_options() {
    let programs =
        [("a.hmmm", "read r1\nwrite r1\nhalt"), ("a.hal", "INP B1\nADDB1 0\nHALT"), ("a.uasm", "WAKE 2\nWAKE 1\nDIE")];
    for (name, source) in programs {
        let commands = "run\nrestart\nrun\nrestart \"66 1\"\nrun\nset mem[100] 1\nrestart\nrun\n";
        let ran = Folder::with(name, source)
            .toyvm_fed(&["debug", name, "-i", "5", "--set", "100=9", "--dump", "100"], commands);
        let numbers: Vec<&str> =
            ran.stdout.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).collect();
        assert_eq!(numbers, ["5", "5", "66", "66", "100: 9"], "{}", ran.stdout);
    }
}

#[test]
fn a_stop_at_a_name_follows_it_and_one_that_is_lost_is_told() {
    let sources = ["read r1\nout: write r1\nend: halt", "read r1\naddn r1 1\nout: write r1\nhalt"];
    let answers =
        across_an_edit("a.hmmm", sources, "break out if r1 > 0\nbreak end\nbreak 0\nrun", "restart\nrun\nrun\np r1");
    let expected = [
        "restarted with the changed file",
        "`break out if r1 > 0` now stops at 2: line 3",
        "`break end` is dropped",
        "breakpoint at 0, after step 0",
        "breakpoint at 2, after step 2",
        "r1 = 6",
    ];
    assert!(expected.iter().all(|text| answers.contains(text)), "{answers}");
    let answers = across_an_edit("a.hal", ["STM X\nHALT", "STM Y\nADDB1 3\nSTM X\nHALT"], "watch X", "restart\nrun");
    assert!(answers.contains("X (mem[1]): 0 -> 3"), "{answers}");
}

#[test]
fn a_file_with_errors_leaves_the_session_as_it_was() {
    let answers = across_an_edit("a.hmmm", ["read r1\nhalt", "raed r1"], "step", "restart 7\nprint r1");
    assert!(answers.contains("not restarted: the file has errors") && answers.contains("r1 = 5"), "{answers}");
}
