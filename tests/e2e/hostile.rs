//! The fuzzer's checks on seeded mutations of the examples, and on the inputs that have broken them.

pub(crate) mod checks;

use crate::random_programs::for_all;
use crate::support::in_repository;
use checks::{FILE_NAMES, MACHINES};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::cell::Cell;
use toyvm_asm::{Format, assemble, export};

const EXAMPLES: [&str; 3] = ["division/division.hmmm", "division/division.hal", "division/division.uasm"];

const SOURCE_PIECES: &str = "| |\t|\n|\r|#|:|,|{|}|(|)|-|−|'|\"|\"\"\"|\\|\\n|é|\u{A0}|\u{FEFF}|\x1A|\0|0|99|0x|x:|.equ x,|;|//|/*|*/|$|[|]|=|.db |# test: |->|.x|\n.endm\n|\n.macro m a\n|\nm 1\n";

const COMMAND_WORDS: &str =
    "r1|B1|pc|mem[|]|top|line|if|==|<|=|..|+|-|0|1|4|200|0x|9223372036854775807|4294967296|é|\x07";

fn example(machine: usize) -> String {
    std::fs::read_to_string(in_repository("examples").join(EXAMPLES[machine])).unwrap()
}

/// The bytes with a few stretches replaced by punctuation or noise.
fn mutated(bytes: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<Vec<u8>> = SOURCE_PIECES.split('|').map(Vec::from).collect();
    let piece = prop_oneof![3 => select(pieces), 1 => vec(any::<u8>(), 1..3)];
    vec((any::<Index>(), 0..4usize, piece), 0..5).prop_map(move |changes| {
        let mut bytes = bytes.clone();
        for (place, length, piece) in changes {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), piece);
        }
        bytes
    })
}

/// Runs a check on inputs that follow the byte `choice`, of which a fair share has to get far.
fn check_all(check: fn(&[u8]) -> bool, choice: usize, cases: u32, inputs: impl Strategy<Value = Vec<u8>>) {
    let got_far = Cell::new(0);
    for_all(cases, inputs, |input| {
        got_far.set(got_far.get() + u32::from(check(&[&[choice as u8], &input[..]].concat())))
    });
    assert!(got_far.get() > cases / 10, "only {} of {cases} inputs got far for choice {choice}", got_far.get());
}

#[test]
fn damaged_sources_are_explained_or_formatted() {
    for machine in 0..MACHINES.len() {
        check_all(checks::source, machine, 100, mutated(example(machine).into()));
    }
}

#[test]
fn damaged_macros_are_explained_or_formatted() {
    for (machine, name) in ["hmmm/macros.hmmm", "hummus/macros.hal", "umach/macros.uasm"].into_iter().enumerate() {
        let text = std::fs::read(in_repository("tests/programs").join(name)).unwrap();
        check_all(checks::source, machine, 100, mutated(text));
    }
}

#[test]
fn damaged_images_and_python_files_are_explained_or_read() {
    let image = |machine: usize| {
        let assembly = assemble(MACHINES[machine], "example", &example(machine));
        export(MACHINES[machine].description(), assembly.program().unwrap().image(), Format::Native)
    };
    let python = format!("A = \"\"\"\n{}\"\"\"\nB = '0 read r1\\n1 halt'\nhmmm.main(A)\n", example(0));
    let utf16 = example(2).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [_; FILE_NAMES.len()] = [image(0), image(1), image(2), python.into(), utf16];
    for (name, bytes) in files.into_iter().enumerate() {
        check_all(checks::files, name, 60, mutated(bytes));
    }
}

/// Each seed gets far as it is, and keeps the laws when it is damaged.
fn check_seeds(target: &str, check: fn(&[u8]) -> bool) {
    for entry in in_repository("tests/e2e/hostile/seeds").join(target).read_dir().unwrap() {
        let path = entry.unwrap().path();
        let seed = std::fs::read(&path).unwrap();
        assert!(check(&seed), "{} does not get far", path.display());
        for_all(12, mutated(seed), |input| _ = check(&input));
    }
}

#[test]
fn damaged_includes_and_documents_are_explained_or_read() {
    check_seeds("macros", checks::macros);
    check_seeds("embedded", checks::embedded);
}

#[test]
fn damaged_files_of_a_course_are_explained_or_read() {
    check_seeds("assignments", checks::assignments);
    check_seeds("archives", checks::archives);
    check_seeds("sheets", checks::sheets);
}

#[cfg(feature = "workbench")]
#[test]
fn the_workbench_answers_damaged_requests() {
    check_seeds("workbench", checks::workbench);
}

#[cfg(feature = "dap")]
#[test]
fn the_debug_adapter_answers_damaged_requests() {
    check_seeds("adapter", checks::adapter);
}

#[test]
fn the_debugger_survives_any_commands() {
    let operands = vec((select(vec!["", " "]), select(COMMAND_WORDS.split('|').collect::<Vec<_>>())), 0..4);
    let line = (select(toyvm_debug::command_names().collect::<Vec<_>>()), operands).prop_map(|(name, operands)| {
        format!("{name} {}\n", operands.into_iter().flat_map(<[&str; 2]>::from).collect::<String>())
    });
    for program in 0..checks::DEBUGGED.len() {
        check_all(checks::debugger, program, 30, vec(line.clone(), 1..30).prop_map(|lines| lines.concat().into()));
    }
}

#[test]
fn any_image_runs_alike_fast_and_step_by_step() {
    for machine in 0..MACHINES.len() {
        check_all(checks::execution, machine, 200, vec(prop_oneof![0..4u8, any::<u8>()], 0..64));
    }
}

#[test]
fn formatting_keeps_utf16_recognisable() {
    // Without the blanks that formatting removes, too little of this is ASCII to tell its encoding by.
    let text = format!("{}halt #{}\n", " ".repeat(100), "注".repeat(200));
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        let file = text.encode_utf16().flat_map(bytes_of);
        assert!(checks::source(&[0].into_iter().chain(file).collect::<Vec<_>>()));
    }
}

#[test]
fn formatting_does_not_make_a_file_look_binary() {
    // The blanks are what outweighs the control characters.
    assert!(checks::files(format!("\x03A = '0 {}halt'\nB = '\x01\x01\x01'\n", " ".repeat(100)).as_bytes()));
}

#[test]
fn a_misspelled_directive_of_macros_is_mended_only_if_the_rest_is_right() {
    let (include, header) = (".include \"FILE\"", ".macro NAME A, B, ...");
    let wrong = [(".includ 5", include), ("include", include), (".includ std", include), (".endmm 4", ".endm")];
    let headers = ["macro absolute reg r2", ".macr 5", ".macr", ".macr m a a", ".macr add a"].map(|it| (it, header));
    let right = [("include \"std\"", ".include \"std\""), (".macr m a", ".macro m a")];
    // In a program with macros, a change is tried on its line alone.
    for rest in ["halt\n", "halt\n.macro other\nnop\n.endm\n"] {
        let assembled = |line| assemble(MACHINES[0], "p", &format!("{line}\n{rest}"));
        for (line, meant) in wrong.iter().chain(&headers).chain(&right) {
            assert_eq!(assembled(line).diagnostics().list()[0].hint, format!("did you mean `{meant}`?"));
        }
        for (line, _) in wrong.iter().chain(&headers) {
            assert_eq!(checks::check_fixes(&assembled(line)), [""; 0]);
        }
        assert_eq!(checks::check_fixes(&assembled(&right[0].0)), [format!("{}\n{rest}", right[0].1)]);
    }
}
