//! What differs between systems: files, paths and shells. These tests hold on every one.

#[cfg(windows)]
mod windows;

use crate::support::{Folder, Ran, finish};
use std::path::Path;

const DOUBLE: &str = "0 read r1\n1 add r1 r1 r1\n2 write r1\n3 halt\n";
const ASSIGNMENT: &str = "isa = \"hmmm\"\n[[case]]\ninput = [3]\noutput = [7]\n";
const COPY_BYTES: &str = "top: WAKE 4\nBLZ R1 end\nWAKE 3\nJMP top\nend: DIE\n";

/// Runs a line as if it were typed into `sh`, or on Windows into `cmd`.
fn typed(folder: &Folder, line: &str) -> Ran {
    #[cfg(unix)]
    let mut shell = folder.command("sh", &["-c", line]);
    #[cfg(windows)]
    let mut shell = {
        use std::os::windows::process::CommandExt;
        let mut shell = folder.command("cmd", &["/d", "/c"]);
        shell.raw_arg(line);
        shell
    };
    let ours = std::path::absolute(Path::new(env!("CARGO_BIN_EXE_toyvm")).parent().unwrap()).unwrap();
    let others = std::env::var_os("PATH").unwrap();
    shell.env("PATH", std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others))).unwrap());
    finish(shell, b"")
}

#[test]
fn every_output_replaces_an_earlier_one() {
    let folder = Folder::with("mes devoirs/é 1.hmmm", DOUBLE);
    folder.write("a.toml", ASSIGNMENT);
    folder.write("sources.tar.gz", b"\x1F\x8B");
    let source = "mes devoirs/é 1.hmmm";
    for arguments in [
        &["asm", source, "-o", "é 1.b"][..],
        &["compare", source, source, "--range", "0..3", "--svg", "plot.svg"],
        &["grade", "a.toml", source, "--format", "csv", "-o", "grades.csv"],
        &["bundle", "a.toml", "--toyvm", "sources.tar.gz", "-o", "autograder.zip"],
    ] {
        folder.toyvm(arguments).exits(0);
        folder.toyvm(arguments).exits(0);
    }
    folder.write(source, DOUBLE.replace("add", "mul"));
    folder.hmmm(&[source, "-o", "é 1.b"], "").exits(0);
    folder.toyvm(&["run", "é 1.b", "-i", "5"]).prints("25\n");
    folder.toyvm(&["asm", source, "-o", source]).exits(2).says("is the source itself");
}

#[test]
fn output_can_be_thrown_away() {
    let (folder, nowhere) = (Folder::with("a.hmmm", DOUBLE), if cfg!(windows) { "NUL" } else { "/dev/null" });
    folder.toyvm(&["asm", "a.hmmm", "-o", nowhere]).exits(0).prints("");
    folder.hmmm(&["a.hmmm", "-o", nowhere], "").exits(0);
    typed(&folder, &format!("toyvm run a.hmmm < {nowhere}")).exits(4);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn wildcards_stand_for_files_and_leave_options_alone() {
    let folder = Folder::with("a[1].hmmm", format!("{DOUBLE}# test: 2 -> 4\n"));
    folder.write("._a.hmmm", "\0\0\0");
    folder.write("copy.uasm", COPY_BYTES);
    folder.write("a.toml", ASSIGNMENT);
    folder.write("class/x/é.hmmm", DOUBLE);
    folder.write("class/y z/é.hmmm", DOUBLE);
    folder.write("class/none/b.txt", "");
    typed(&folder, "toyvm check *.hmmm class/*/é.hmmm").exits(0).shows("3 files checked");
    typed(&folder, "toyvm fmt --stdout a*.hmm?").exits(0).shows("halt");
    typed(&folder, "toyvm test *.hmmm").exits(0).shows("1 passed");
    typed(&folder, "toyvm compare class/*/*.hmmm -i 1").exits(0);
    typed(&folder, "toyvm grade *.toml class/*/*.hmmm --format csv").exits(0).shows("class/y z/é.hmmm");
    typed(&folder, "toyvm run *.hmmm -i 4").prints("8\n");
    typed(&folder, "echo 4 | hmmm *.hmmm").exits(0).shows("8\n");
    typed(&folder, "toyvm run *.uasm --input \"*.hmm?\"").prints("*.hmm?");
    typed(&folder, "toyvm run class/*/*.hmmm").exits(2);
    typed(&folder, "toyvm check *.none").exits(2).says("*.none");
}

#[test]
fn paths_are_shown_with_one_kind_of_slash() {
    let folder = Folder::with("class/u1/a.hmmm", format!("{DOUBLE}# test: 3 -> 7\n"));
    folder.write("a.toml", ASSIGNMENT);
    folder.write("class/u2/a.hmmm", "0 hlat\n");
    let native = Path::new("class").join("u1");
    for arguments in [
        &["check", "class"][..],
        &["test", "class"],
        &["test", native.to_str().unwrap()],
        &["run", "class/u1/b.hmmm"],
        &["grade", "a.toml", "class"],
        &["grade", "a.toml", "class", "--students", "--format", "csv"],
        &["lesson", "1", "--files", "class/u3"],
    ] {
        let ran = folder.toyvm(arguments);
        let text = ran.stdout + &ran.stderr;
        assert!(text.contains("class/u") && !text.contains('\\'), "{arguments:?}: {text}");
    }
}

#[test]
fn a_file_that_cannot_be_used_is_refused_in_the_same_words() {
    let folder = Folder::with("in/a.hmmm", DOUBLE);
    folder.toyvm(&["run", "in/a"]).exits(2).says("in/a: no such file or directory; did you mean in/a.hmmm?");
    folder.toyvm(&["run", "in"]).exits(2).says("in: is a directory; name a file in it");
    folder.toyvm(&["asm", "in/a.hmmm", "-o", "in"]).exits(2).says("cannot write in: is a directory");
}

#[test]
fn the_replay_command_survives_the_shell() {
    let inputs =
        ["", "-5", "-1.5", "1,2 3", "it's (a) <b> & c|d ^ *", "a\r\n\tb\n", "\"$x\" `y` %PATH% !! \\", "é“\0\u{202E}"];
    let names = ["a.uasm", "O'Neil, Zoë (2) & co/a.uasm", "-a.uasm", "100%/a!.uasm"];
    for (input, name) in inputs.into_iter().zip(names.into_iter().cycle()) {
        let folder = Folder::with(name, format!("{COPY_BYTES}# test: {} -> \"other\"\n", serde_json::json!(input)));
        let ran = folder.toyvm(&["test", "--", name]).exits(1);
        let command = ran.stdout.lines().find_map(|line| line.strip_prefix("  replay    toyvm debug ")).unwrap();
        typed(&folder, &format!("toyvm run {command}")).exits(0).prints(input);
    }
}

#[test]
fn escaped_input_holds_any_byte() {
    let folder = Folder::with("copy.uasm", COPY_BYTES);
    assert_eq!(folder.toyvm(&["run", "copy.uasm", "--escaped-input", r"\xFf\\n\x00"]).bytes, b"\xFF\\n\0");
    folder.toyvm_fed(&["debug", "copy.uasm", "--escaped-input", r"\x41\x42\x43"], "run\n").shows("ABC");
    for wrong in ["\\", r"\q", r"\x4", r"\x+1", r"\xé"] {
        folder.toyvm(&["run", "copy.uasm", "--escaped-input", wrong]).exits(2).says("a backslash starts");
    }
}

#[test]
fn what_notepad_and_powershell_write_is_read() {
    let folder = Folder::with("a.hmmm", format!("\u{FEFF}{}", DOUBLE.replace('\n', "\r\n")));
    folder.toyvm_fed(&["run", "a.hmmm"], "\u{FEFF}21 \r\n").exits(0).prints("42\n");
    folder.hmmm(&[], "a.hmmm\r\n21\r\n").exits(0).shows("42\n");
    folder.toyvm(&["fmt", "a.hmmm"]).exits(0);
    assert_eq!(folder.text("a.hmmm").matches("\r\n").count(), 4);
}
