//! Huge inputs end in a result, or in a refusal that names the limit, and a write that fails harms no file. On Linux
//! the commands run under a cap on memory.

mod grading;

use crate::support::{Folder, Ran};
use toyvm_asm::MAX_FILE_BYTES;

const GIBIBYTE_IN_KIB: u32 = 1 << 20;

/// Runs `toyvm` in a shell, after the given shell commands.
#[cfg(unix)]
fn after(setup: &str, folder: &Folder, arguments: &[&str]) -> std::process::Output {
    let script = format!("ulimit -c 0 && {setup} && exec \"$0\" \"$@\"");
    folder.command("sh", &["-c", &script, env!("CARGO_BIN_EXE_toyvm")]).args(arguments).output().unwrap()
}

#[cfg(target_os = "linux")]
fn capped(kibibytes: u32, folder: &Folder, arguments: &[&str]) -> Ran {
    let output = after(&format!("ulimit -v {kibibytes}"), folder, arguments);
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    let code = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Ran { code, stdout, stderr, bytes: output.stdout }
}

#[cfg(not(target_os = "linux"))]
fn capped(_kibibytes: u32, folder: &Folder, arguments: &[&str]) -> Ran {
    folder.toyvm(arguments)
}

fn on(command: &str, name: &str, content: impl AsRef<[u8]>) -> Ran {
    capped(GIBIBYTE_IN_KIB, &Folder::with(name, content), &[command, name])
}

#[track_caller]
fn every_command_refuses(name: &str, content: &str, reason: &str) {
    let folder = Folder::with(name, content);
    for command in ["run", "asm", "check", "fmt", "disasm"] {
        let ran = capped(GIBIBYTE_IN_KIB, &folder, &[command, name]).exits(1).says(reason);
        assert!(ran.stderr.len() < 2000, "{command} says too much");
    }
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_source_of_40_mib_is_refused() {
    every_command_refuses("p.hmmm", &"halt\n".repeat(8 << 20), "the limit of 16 MiB");
}

#[test]
fn a_million_bad_lines_are_counted() {
    on("check", "p.hmmm", "x\n".repeat(1_000_000)).exits(1).says("and 999900 more, not shown");
}

#[test]
fn two_hundred_thousand_labels_assemble() {
    let source = numbered(200_000, |n| format!("L{n}: .word L{n}\n"));
    let image = on("asm", "p.uasm", source).exits(0).bytes;
    assert!(image.into_iter().eq((0..200_000u32).flat_map(|n| (4 * n).to_be_bytes())));
}

#[test]
fn thirty_thousand_unknown_labels_are_counted() {
    let source = numbered(30_000, |n| format!("L{n}: JMP M{n}\n"));
    on("check", "p.uasm", source).exits(1).says("`M0` is not defined").says("and 29900 more, not shown");
}

#[test]
fn a_sum_of_300_000_terms_is_worked_out() {
    let image = on("asm", "p.uasm", format!(".word 0{}", "+1".repeat(300_000))).exits(0).bytes;
    assert_eq!(image, 300_000u32.to_be_bytes());
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("(", ")"), ("(", ""), ("-", ""), ("~(", ")")] {
        let source = format!("setn r1 {}1{}", open.repeat(200_000), close.repeat(200_000));
        every_command_refuses("p.hmmm", &source, "nests more than 64 deep");
    }
}

#[test]
fn nesting_is_allowed_up_to_its_limit() {
    let sources = |depth: usize| {
        [format!("setn r1 {}1{}", "(".repeat(depth), ")".repeat(depth)), format!("setn r1 1+{}-1", "-".repeat(depth))]
    };
    for (deepest, too_deep) in sources(64).into_iter().zip(sources(65)) {
        on("asm", "p.hmmm", deepest).exits(0);
        on("asm", "p.hmmm", too_deep).exits(1).says("nests more than 64 deep");
    }
}

#[test]
fn a_chain_of_100_000_constants_is_worked_out() {
    let source = numbered(100_000, |n| format!(".equ C{n}, C{}+1\n", n + 1)) + ".equ C100000, 0\n.word C0";
    assert_eq!(on("asm", "p.uasm", source).exits(0).bytes, 100_000u32.to_be_bytes());
}

#[test]
fn a_number_of_100_000_digits_is_refused() {
    every_command_refuses("p.hmmm", &format!("setn r1 {}", "9".repeat(100_000)), "the limit is 64 bits");
}

#[test]
fn space_for_four_billion_bytes_is_refused() {
    every_command_refuses("p.uasm", ".space 4000000000", "at most 1048576 bytes");
}

#[test]
fn endless_output_under_json_is_cut_off() {
    let folder = Folder::with("p.hmmm", "setn r1 -100\nmul r2 r1 r1\ntop: write r2\njumpn top");
    let ran = capped(GIBIBYTE_IN_KIB, &folder, &["run", "--json", "--no-loop-check", "p.hmmm"]);
    assert_eq!(ran.json()["outcome"], "output-limit");
}

#[test]
fn formatting_keeps_little_for_each_line() {
    let folder = Folder::with("p.hmmm", "\n".repeat(1_000_000) + " halt\n");
    capped(GIBIBYTE_IN_KIB / 8, &folder, &["fmt", "p.hmmm"]).exits(0);
    assert_eq!(folder.text("p.hmmm").trim_start_matches('\n'), "halt\n");
}

#[test]
fn formatting_never_makes_a_file_too_large_to_read() {
    let source = format!("0 halt\nhalt #{}", "x".repeat(MAX_FILE_BYTES - 13));
    let folder = Folder::with("p.hmmm", &source);
    folder.toyvm(&["fmt", "p.hmmm"]).exits(1).says("the limit of 16 MiB");
    assert!(folder.text("p.hmmm") == source);
}

#[test]
fn formatting_copies_only_so_much_of_a_margin() {
    let source = format!("P = '''\n{}{}halt\n'''", numbered(1000, |n| format!("L{n}:\n")), " ".repeat(100_000));
    let folder = Folder::with("p.py", source);
    folder.toyvm(&["fmt", "--portable", "p.py"]).exits(0);
    assert!(folder.text("p.py").lines().all(|line| line.len() < 100));
}

#[test]
fn a_listing_cuts_a_very_long_line() {
    let folder = Folder::with("p.py", format!("P = '{}' #{}", "halt\\n".repeat(200), "x".repeat(100_000)));
    let listing = folder.toyvm(&["asm", "--listing", "p.py"]).exits(0).stdout;
    assert_eq!(listing.lines().filter(|line| line.len() < 1100).count(), 201);
}

#[test]
fn the_errors_of_many_python_strings_are_all_counted() {
    let source = numbered(1000, |n| format!("P{n} = 'jumpn x\\njumpn y'\n"));
    on("check", "p.py", source).exits(1).says("and 1900 more, not shown").shows("2,000 errors");
}

/// Runs `fmt` and `asm -o` so that each meets a limit on the size of files halfway through its write.
#[cfg(unix)]
fn write_past_a_limit(setup: &str, check: impl Fn(&Folder, std::process::Output)) {
    let source = "ADD   R1 R2 R3\n".repeat(2000);
    for arguments in [&["fmt", "p.uasm"][..], &["asm", "p.uasm", "-o", "p.umb"]] {
        let folder = Folder::with("p.uasm", &source);
        folder.write("p.umb", "old");
        check(&folder, after(&format!("ulimit -f 2 && {setup}"), &folder, arguments));
        assert_eq!([folder.text("p.uasm"), folder.text("p.umb")], [&source, "old"]);
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    write_past_a_limit("trap '' XFSZ", |folder, output| {
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write p.u"));
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
    });
}

#[cfg(unix)]
#[test]
fn a_kill_during_a_write_leaves_the_old_file() {
    use std::os::unix::process::ExitStatusExt;
    write_past_a_limit("true", |_, output| assert_eq!(output.status.signal(), Some(signal_hook::consts::SIGXFSZ)));
}

#[test]
fn a_macro_can_be_used_200_000_times() {
    let uses = numbered(200_000, |n| format!("count R1 {}\n", n % 3));
    on("run", "p.uasm", format!(".macro count reg, by\nhere: ADDI reg reg by\n.endm\n{uses}WAKE 1\nDIE"))
        .prints("199999\n");
}

fn doubling_macros() -> String {
    let link = |n| format!(".macro m{n}\nm{0}\nm{0}\n.endm\n", n + 1);
    format!("m0\nhalt\n{}.macro m60\nnop\n.endm\n", numbered(60, link))
}

fn doubling_python() -> String {
    format!("s = '0 halt\\n'\n{}RunThis = s\n", "s = s + s\n".repeat(60))
}

#[test]
fn a_chain_of_macros_that_doubles_is_refused() {
    every_command_refuses("p.hmmm", &doubling_macros(), "the limit of 16 MiB");
}

#[test]
fn python_may_have_200_000_parentheses_but_not_double_a_string_60_times() {
    on("run", "p.py", format!("RunThis = {}'write r0\\nhalt'{}", "(".repeat(200_000), ")".repeat(200_000)))
        .prints("0\n");
    on("check", "p.py", doubling_python()).exits(2).says("the limit of 16 MiB");
}
