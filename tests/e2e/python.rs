//! Hmmm programs inside Python files.

use crate::support::{Folder, Ran};

const TWO_PROGRAMS: &str = r#""""Lab 5. Try
RunThis = Two
"""
greeting = "read the notes, then write r1 down # or '''"
# Old = """
One = """
0 setn r1 1
1 write r1
2 halt
"""
Two = r'''
0 setn r1 2  # Two = "two"
1 write r1
2 halt
'''
notes = """We add the numbers and then halt.
It took 2 hours."""
"#;

fn run(ending: &str, options: &[&str]) -> Ran {
    Folder::with("lab.py", format!("{TWO_PROGRAMS}{ending}")).toyvm(&[&["run", "lab.py"], options].concat())
}

#[test]
fn run_this_or_main_chooses() {
    run("RunThis = One\n# RunThis = Two\n", &[]).exits(0).prints("1\n");
    run("RunThis = One\nRunThis = Two  # the last one counts\n", &[]).exits(0).prints("2\n");
    run("if __name__ == '__main__':\n    assembler.main(Two)\n", &[]).exits(0).prints("2\n");
    run("RunThis = One\nprint('main(Two)')\nmain(RunThis)\n", &[]).exits(0).prints("1\n");
}

#[test]
fn a_chained_assignment_binds_every_name() {
    run("RunThis = Three = '0 write r0\\n1 halt'\n", &[]).exits(0).prints("0\n");
    run("Last = RunThis = Two\n", &[]).exits(0).prints("2\n");
}

#[test]
fn a_mistyped_choice_is_not_passed_over_for_a_sound_program() {
    let folder = Folder::with("lab.py", "A = '0 halt'\nB = '0 hlt'\nRunThis = B\n");
    folder.toyvm(&["run", "lab.py"]).exits(1).says("lab.py:2:").says("`halt`");
}

#[test]
fn the_option_overrides_the_file() {
    run("RunThis = One\n", &["--program=Two"]).exits(0).prints("2\n");
    run("", &["--program=Tow"]).exits(2).says("One, Two");
}

#[test]
fn without_a_choice_only_the_programs_are_listed() {
    run("# RunThis = One\n", &[]).exits(2).says("--program: One, Two\n");
}

#[test]
fn the_only_program_is_taken_under_any_file_name() {
    for name in ["lab.py", "lab.txt"] {
        let folder = Folder::with(name, "title = 'Lab'\r\nP = \"\"\"\\\r\n0 write r0\r\n1 halt\"\"\"\r\n");
        folder.toyvm(&["run", name]).exits(0).prints("0\n");
    }
}

#[test]
fn mistakes_and_faults_are_reported_at_the_files_lines() {
    let folder = Folder::with("lab.py", "import sys\n\nP = '''\n0 raed r1\n1 add r1 1\n2 wirte r1\n'''\n");
    folder.toyvm(&["run", "lab.py"]).exits(1).says("lab.py:4:3").says("lab.py:5:").says("lab.py:6:3");
    folder.write("lab.py", "import sys\n\nP = '''\n0 div r1 r0 r0\n'''\n");
    assert_eq!(folder.toyvm(&["run", "lab.py", "--json"]).exits(3).json()["fault"]["line"], 4);
}

#[test]
fn a_file_without_a_program_says_so() {
    Folder::with("lab.py", "\"\"\"0 halt\"\"\"\nx = 'hello'\n").toyvm(&["run", "lab.py"]).exits(1).says("no string");
}

#[test]
fn check_and_fmt_take_every_program_and_keep_the_python() {
    let file = |a: &str, b: &str| {
        format!("x  =  1\nA = \"\"\"\n    {a}\n    1 halt\n    \"\"\"  # a\nB = '''\n{b}\n'''\nprint( x )")
    };
    let folder = Folder::with("lab.py", file("5   nop", "7 jumpn   7"));
    folder.toyvm(&["check", "lab.py"]).exits(1).says("lab.py:3:").says("lab.py:7:");
    folder.toyvm(&["fmt", "lab.py"]).exits(0);
    assert_eq!(folder.text("lab.py"), file("0 nop", "0 jumpn 0"));
}

#[test]
fn a_choice_in_quotes_is_understood() {
    let file = "A = '0 halt'\nB = '0 write r0\\n1 halt'\nRunThis = 'B'\n";
    Folder::with("p.py", file).toyvm(&["run", "p.py"]).exits(0).prints("0\n");
}

const ABC: &str = r#"A = """
0 setn r1 1
1 write r1
2 halt
"""
B = '0 setn r1 2\n1 write r1\n2 halt\n'
C = A.replace("r1 1", "r1 3")
"#;

/// Each file of the table, with what its program writes and whether toyvm has to ask.
fn table() -> impl Iterator<Item = (String, String, bool)> {
    include_str!("python/runs.txt").split("\n--- ").skip(1).map(|case| {
        let (header, script) = case.split_once('\n').unwrap();
        let output = header.split_whitespace().filter(|word| *word != "asks").map(|word| format!("{word}\n"));
        (format!("{ABC}{script}\n"), output.collect(), header.contains("asks"))
    })
}

#[test]
fn a_file_runs_what_python_would_or_asks() {
    for (script, output, asks) in table() {
        for script in [script.replace('\n', "\r\n"), script] {
            println!("{script}");
            let ran = Folder::with("p.py", &script).toyvm(&["run", "p.py"]);
            _ = if asks { ran.exits(2).says("--program") } else { ran.exits(0).prints(&output) };
        }
    }
}

#[test]
fn cpython_agrees_with_the_table() {
    let folder = Folder::new();
    if !folder.command("python3", &["-c", "(x := 1)"]).output().is_ok_and(|ran| ran.status.success()) {
        return eprintln!("skipped: there is no python3 of version 3.8 or later");
    }
    for (script, output, asks) in table() {
        folder.write("p.py", &script);
        let mut python = folder.command("python3", &["-c", include_str!("python/check.py")]);
        let ran = python.stdin(std::fs::File::open(folder.path("p.py")).unwrap()).output().unwrap();
        assert!(ran.status.success(), "{script}{}", String::from_utf8_lossy(&ran.stderr));
        folder.write("p.hmmm", ran.stdout);
        println!("{script}");
        folder.toyvm(&["run", "p.hmmm"]).exits(0).prints(&output);
        if !asks {
            folder.toyvm(&["asm", "p.py"]).exits(0).prints(&folder.toyvm(&["asm", "p.hmmm"]).stdout);
        }
    }
}

#[test]
fn formatting_never_changes_what_a_file_runs() {
    for (script, output, _) in table().filter(|(_, _, asks)| !asks) {
        let folder = Folder::with("p.py", &script);
        println!("{script}");
        folder.toyvm(&["fmt", "--portable", "p.py"]).exits(0);
        folder.toyvm(&["run", "p.py"]).exits(0).prints(&output);
    }
}

#[test]
fn pieces_are_checked_as_a_whole_at_their_own_lines_and_left_alone() {
    let file = "Tail = '''\n2 write  r1\n3 halt\n'''\nHead = '''\n0 read r1\n1 nop\n'''\nP = Head + Tail\n";
    let folder = Folder::with("p.py", file);
    folder.toyvm(&["check", "p.py"]).exits(0).shows("0 errors, 0 warnings");
    folder.toyvm(&["run", "p.py", "-i", "5"]).exits(0).prints("5\n");
    for options in [&[][..], &["--program", "Tail"]] {
        folder.toyvm(&[&["fmt", "p.py"], options].concat()).exits(0).says("not-formatted");
        assert_eq!(folder.text("p.py"), file);
    }
    folder.write("p.py", file.replace("write", "wirte").replace("nop", "npo"));
    folder.toyvm(&["check", "p.py"]).exits(1).says("p.py:2:3").says("2 wirte  r1").says("p.py:7:3");
    folder.write("p.py", file.replace("write ", "div r1 r1"));
    assert_eq!(folder.toyvm(&["run", "p.py", "-i", "0", "--json"]).exits(3).json()["fault"]["line"], 2);
}

#[test]
fn a_stripped_or_dedented_string_is_formatted() {
    let file = |line: &str| format!("P = dedent('''\\\n    {line}\n    1 halt\n''').strip()\n");
    let folder = Folder::with("p.py", file("4   nop"));
    folder.toyvm(&["fmt", "p.py"]).exits(0);
    assert_eq!(folder.text("p.py"), file("0 nop"));
}

#[test]
fn python_2_and_syntax_errors_elsewhere_do_no_harm() {
    let slips =
        ["print 'it is', `1`, 0777L, ur'x'", "print('open", "x = [(1, 2]", "def f(:\n\tpass", "if x\n  y = )", "$ ? !"];
    for slip in slips {
        let file = format!("{slip}\n{ABC}RunThis = A\n{slip}\nRunThis = B\n");
        Folder::with("p.py", file).toyvm(&["run", "p.py"]).exits(0).prints("2\n");
    }
}

#[test]
fn a_function_that_is_left_to_be_called_by_hand_chooses() {
    run("def run():\n    import hmmmAssembler ; reload(hmmmAssembler)\n    hmmmAssembler.main(Two)\n", &[])
        .prints("2\n");
    run("runThis = Two\ndef main(which=runThis):\n    hmmm.main(which)\n", &[]).prints("2\n");
}

#[test]
fn an_empty_or_imported_choice_is_not_passed_over() {
    let run = |ending: &str| Folder::with("p.py", format!("A = '0 halt'\n{ending}\n")).toyvm(&["run", "p.py"]);
    run("B = '''\n\n'''\nRunThis = B").exits(1).says("no program here");
    run("from other import B\nRunThis = B").exits(2).says("--program: A");
    run("B = A + input()").exits(2).says("line 2");
    run("lines = A.splitlines()\nresult = simulate(A)").exits(0);
}

#[test]
fn each_string_that_a_name_may_hold_can_be_asked_for() {
    let folder = Folder::with("p.py", "if input():\n  P = 'halt'\nelse:\n  P = 'write r0\\nhalt'\n");
    folder.toyvm(&["run", "p.py", "--program", "P"]).exits(2).says("P@2, P@4");
    folder.toyvm(&["run", "p.py", "--program", "P@4"]).exits(0).prints("0\n");
}

#[test]
fn a_coding_line_is_followed() {
    // In Shift JIS, the second byte of this character is that of a backslash.
    let file = b"# -*- coding: shift_jis -*-\nP = '''\nsetn r1 1 # \x95\x5C\nwrite  r1\nhalt'''\n";
    let folder = Folder::with("p.py", file);
    folder.toyvm(&["run", "p.py"]).exits(0).prints("1\n");
    folder.toyvm(&["fmt", "p.py"]).exits(0).says("coding");
    assert_eq!(folder.bytes("p.py"), file);
}

#[test]
fn a_plain_source_runs_under_a_python_name() {
    Folder::with("p.py", "# it's plain\n0 write r0\n1 halt\n").toyvm(&["run", "p.py"]).exits(0).prints("0\n");
}

#[test]
fn huge_python_ends_in_a_result_or_names_a_limit() {
    let run = |script: String| Folder::with("p.py", format!("{ABC}{script}\n")).toyvm(&["run", "p.py"]);
    let nested = |open: &str, close: &str| format!("RunThis = {}B{}", open.repeat(200_000), close.repeat(200_000));
    run(nested("(", ")")).exits(0).prints("2\n");
    run(nested("('' + ", ")")).exits(2).says("limit of 100 levels");
    let doubled = format!("s = A\n{}", "s = s + s\n".repeat(60));
    run(format!("{doubled}RunThis = s")).exits(2).says("limit of 16 MiB");
    run(format!("{doubled}RunThis = B")).exits(0).prints("2\n");
    let calls: String = (0..30).map(|n| format!("def f{n}():\n f{0}(); f{0}()\n", n + 1)).collect();
    run(format!("{calls}f0()")).exits(2).says("limit of 2,000,000 steps");
}
