//! The lints, against the short programs in `tests/lints`, each under a line `== TITLE`.
//!
//! A mistake has `# warning: CODE` on its line, then any part of the hint. A program in a style that only looks like a
//! mistake has the title `right: INPUT -> OUTPUT, ...`; it must give that output, and gets no warning.

use crate::support::{Folder, in_repository};
use toyvm::MACHINES;
use toyvm_asm::assemble;
use toyvm_isa::{Io, Isa, Limits, Run};

const NOTE: &str = "# warning: ";

fn programs(isa: &dyn Isa) -> String {
    std::fs::read_to_string(in_repository(&format!("tests/lints/{}.txt", isa.description().name))).unwrap()
}

pub(crate) fn has_a_program(code: &str) -> bool {
    MACHINES.iter().any(|isa| programs(*isa).contains(&format!("{NOTE}{code}")))
}

fn for_each_program(check: impl Fn(&'static dyn Isa, &str, &str)) {
    for isa in MACHINES {
        for section in programs(*isa).split("== ").skip(1) {
            let (title, source) = section.split_once('\n').unwrap();
            check(*isa, title, source);
        }
    }
}

#[test]
fn each_mistake_and_nothing_else_is_reported() {
    for_each_program(|isa, title, source| {
        let assembly = assemble(isa, title, source);
        let diagnostics = assembly.check(false);
        let notes = (1..).zip(source.lines()).filter_map(|(line, text)| Some((line, text.split_once(NOTE)?.1)));
        assert_eq!(diagnostics.list().len(), notes.clone().count(), "{title}: {diagnostics:?}");
        for (found, (line, note)) in diagnostics.list().iter().zip(notes) {
            let (code, hint) = note.split_once(' ').unwrap_or((note, ""));
            assert_eq!((assembly.source().line_of(found.span.start()), found.code), (line, code), "{title}");
            assert!(found.hint.contains(hint), "{title}: {}", found.hint);
        }
    });
}

#[test]
fn the_right_programs_are_right() {
    for_each_program(|isa, title, source| {
        let Some(claim) = title.strip_prefix("right:") else { return assert!(source.contains(NOTE), "{title}") };
        let (input, output) = claim.split(',').next().unwrap().split_once("->").unwrap();
        let assembly = assemble(isa, title, source);
        let mut run = Run::new(isa, assembly.program().unwrap().image(), Io::with_input(input), Limits::default());
        run.finish();
        let written = String::from_utf8_lossy(run.io().output());
        assert!(written.split_whitespace().eq(output.split_whitespace()), "{title}: {written}");
    });
}

#[test]
fn allow_silences_each_warning_on_its_own_line_only() {
    for_each_program(|isa, title, source| {
        let count = |source: &str| assemble(isa, title, source).check(false).warnings();
        assert_eq!(count(&source.replace(NOTE, "# allow: other,\t")), 0, "{title}");
        assert_eq!(count(&source.replace(NOTE, "\n# allow: ")), count(source), "{title}");
        assert_eq!(count(&source.replace(NOTE, "# allow: no-")), count(source), "{title}");
    });
}

#[test]
fn allow_silences_the_warnings_of_run_and_fmt() {
    let folder = Folder::with("p.uasm", "SET R1 70000 # allow: truncated\n".repeat(150) + "WAKE 1");
    assert_eq!(folder.toyvm(&["run", "p.uasm"]).exits(0).prints("4464\n").stderr, "");
    for (comment, warns) in [("", true), ("# allow: not-formatted", false)] {
        folder.write("p.py", format!("A = '0 read r1\\n1 halt' {comment}\n"));
        assert_eq!(folder.toyvm(&["fmt", "--stdout", "p.py"]).exits(0).stderr.contains("not-formatted"), warns);
    }
    for (comment, warns) in [("", true), ("# allow: possible-address", false)] {
        folder.write("p.hmmm", format!("nop\n0 loadn r1 1 {comment}\n1 halt\n"));
        assert_eq!(folder.toyvm(&["fmt", "--stdout", "p.hmmm"]).exits(0).stderr.contains("may be an address"), warns);
    }
}

#[test]
fn large_tangles_of_calls_and_loops_are_checked() {
    let lines = |line: fn(usize) -> String| (0..1_000).map(line).collect::<String>();
    let shared_tail =
        lines(|n| format!("CALL f{n}\n")) + "DIE\n" + &lines(|n| format!("f{n}: PUSH R1\nPOP R1\n")) + "RET";
    let nested = lines(|n| format!("l{n}: DEC R1\n")) + &lines(|n| format!("BGZ R1 l{}\n", 999 - n));
    for source in [shared_tail, nested] {
        Folder::with("p.uasm", format!("WAKE 2\n{source}")).toyvm(&["check", "p.uasm"]).exits(0).shows("0 warnings");
    }
}
