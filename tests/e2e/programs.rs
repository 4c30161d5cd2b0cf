//! Runs the sources in `tests/programs`, which say in `# NAME: VALUE` comments what must happen.
//!
//! | Name | Value |
//! |---|---|
//! | `input` | the input |
//! | `output`, `text` | the numbers written, or the whole output as a JSON string; several add up |
//! | `outcome`, `steps` | as in `run --json`; the outcome is `halted` unless noted |
//! | `registers`, `memory` | `NAME=VALUE ...` and `ADDRESS=V,V,...` at the end |
//! | `code` | the image's words in hex |
//! | `fault` | the kind of fault on this line |
//! | `error`, `warning` | the code of a diagnostic on this line, then any part of its hint |
//! | `fix` | this line has an error, and reads so after its fix |
//!
//! A diagnostic that is not noted fails the test, so each program also shows that the lints are quiet.

use crate::support::{Folder, in_repository};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use toyvm::MACHINES;
use toyvm_asm::{LINTS, assemble};
use toyvm_isa::{FaultKind, Io, Isa, Limits, Run, Status};

struct Case {
    isa: &'static dyn Isa,
    path: String,
    text: String,
}

fn cases(isa: &'static dyn Isa) -> Vec<Case> {
    let entries = std::fs::read_dir(in_repository("tests/programs").join(isa.description().name)).unwrap();
    let case = |path: std::path::PathBuf| Case {
        isa,
        text: std::fs::read_to_string(&path).unwrap(),
        path: path.display().to_string(),
    };
    entries.map(|entry| case(entry.unwrap().path())).collect()
}

fn all_cases() -> Vec<Case> {
    MACHINES.iter().flat_map(|isa| cases(*isa)).collect()
}

impl Case {
    /// The notes of this name, each with its line's number.
    fn notes(&self, name: &str) -> Vec<(usize, &str)> {
        let marker = format!("# {name}: ");
        let lines = (1..).zip(self.text.lines());
        lines.filter_map(|(number, line)| Some((number, line.split_once(&marker)?.1.split(" # ").next()?))).collect()
    }

    fn words(&self, name: &str) -> Vec<&str> {
        self.notes(name).into_iter().flat_map(|(_, value)| value.split_whitespace()).collect()
    }

    fn pairs(&self, name: &str) -> Vec<(&str, &str)> {
        self.words(name).into_iter().map(|word| word.split_once('=').unwrap()).collect()
    }

    fn input(&self) -> String {
        self.words("input").join(" ")
    }

    /// The outcome and its exit code.
    fn outcome(&self) -> (&str, i32) {
        match self.words("outcome").first().copied() {
            _ if !self.notes("error").is_empty() || !self.notes("fix").is_empty() => ("assembly-error", 1),
            _ if !self.notes("fault").is_empty() => ("fault", 3),
            Some(outcome @ "input-ended") => (outcome, 4),
            Some(outcome @ "endless-loop") => (outcome, 6),
            outcome => (outcome.unwrap_or("halted"), 0),
        }
    }

    fn mismatches(&self) -> Vec<String> {
        let (folder, input) = (Folder::new(), self.input());
        let dump = |(start, values): (&str, &str)| {
            format!("--dump={start}..{}", start.parse::<usize>().unwrap() + values.matches(',').count())
        };
        let dumps: Vec<String> = self.pairs("memory").into_iter().map(dump).collect();
        let mut arguments = vec!["run", &self.path, "--json", "--max-steps=10000000", "--input", &input];
        arguments.extend(dumps.iter().map(String::as_str));
        let ran = folder.toyvm(&arguments);
        let report = ran.json();
        let mut mismatches = self.diagnostic_mismatches(report["diagnostics"].as_array().unwrap());
        let mut compare = |what: &str, found: &Value, expected: Value| {
            mismatches.extend((*found != expected).then(|| format!("{what} is {found}, not {expected}")));
        };
        let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap();
        compare("the outcome", &json!([report["outcome"], ran.code]), json!(self.outcome()));
        let numbers = self.words("output").into_iter().map(|number| format!("{number}\n"));
        let texts = self.notes("text").into_iter().map(|(_, text)| serde_json::from_str::<String>(text).unwrap());
        compare("the output", &report["output"], json!(numbers.chain(texts).collect::<String>()));
        for steps in self.words("steps") {
            compare("the step count", &report["steps"], parse(steps));
        }
        for (name, value) in self.pairs("registers") {
            compare(name, &report["registers"][name], parse(value));
        }
        for (start, values) in self.pairs("memory") {
            compare(&format!("memory at {start}"), &report["memory"][start], parse(&format!("[{values}]")));
        }
        for fault in self.notes("fault") {
            compare("the fault", &json!([report["fault"]["line"], report["fault"]["kind"]]), json!(fault));
        }
        if !self.words("code").is_empty() {
            let hex = folder.toyvm(&["asm", &self.path, "--format=hex"]).stdout;
            compare("the code", &json!(hex.lines().collect::<Vec<_>>()), json!(self.words("code")));
        }
        mismatches
    }

    fn diagnostic_mismatches(&self, diagnostics: &[Value]) -> Vec<String> {
        let (mut unnoted, mut mismatches) = (diagnostics.to_vec(), Vec::new());
        for (name, severity) in [("error", "error"), ("fix", "error"), ("warning", "warning")] {
            for (line, note) in self.notes(name) {
                let (code, hint) = note.split_once(' ').unwrap_or((note, ""));
                let is_noted = |found: &Value| {
                    let is_as_said = found["code"] == code && found["hint"].as_str().unwrap().contains(hint);
                    found["line"] == line && found["severity"] == severity && (name == "fix" || is_as_said)
                };
                match unnoted.iter().position(is_noted) {
                    Some(index) => drop(unnoted.remove(index)),
                    None => mismatches.push(format!("line {line} lacks the {name} {note}")),
                }
            }
        }
        mismatches.extend(unnoted.iter().map(|found| format!("unexpected {found}")));
        mismatches
    }

    /// The words of the first instructions that a run comes to.
    fn executed_words(&self) -> Vec<u32> {
        let assembly = assemble(self.isa, &self.path, &self.text);
        let Some(program) = assembly.program() else { return Vec::new() };
        let mut run = Run::new(self.isa, program.image(), Io::with_input(self.input()), Limits::default());
        let mut words = Vec::new();
        for _ in 0..1000 {
            words.extend(run.machine().word(run.machine().pc()));
            if matches!(run.advance(1, &[]), Status::Ended(_)) {
                break;
            }
        }
        words
    }
}

#[test]
fn each_program_does_what_its_comments_say() {
    let named = |case: &Case| case.mismatches().iter().map(|it| format!("{}: {it}\n", case.path)).collect::<String>();
    let mismatches: String = all_cases().iter().map(named).collect();
    assert!(mismatches.is_empty(), "\n{mismatches}");
}

#[test]
fn each_fix_mends_its_line() {
    for case in all_cases() {
        let assembly = assemble(case.isa, &case.path, &case.text);
        let mut unmet = case.notes("fix");
        for diagnostic in assembly.diagnostics().list() {
            let Some(fix) = &diagnostic.fix else { continue };
            let (line, mut text) = (assembly.source().line_of(diagnostic.span.start()), case.text.clone());
            text.replace_range(fix.span.range(), &fix.text);
            let (mended, new_line) = (assemble(case.isa, &case.path, &text), text.lines().nth(line - 1).unwrap());
            let mut remaining = mended.diagnostics().list().iter();
            assert!(remaining.all(|it| mended.source().line_of(it.span.start()) != line), "{}: {new_line}", case.path);
            unmet.retain(|note| *note != (line, new_line.split('#').next().unwrap().trim()));
        }
        assert!(unmet.is_empty(), "{}: no such fixes: {unmet:?}", case.path);
    }
}

#[test]
fn every_instruction_and_form_is_executed() {
    for isa in MACHINES {
        let description = isa.description();
        let words: Vec<u32> = cases(*isa).iter().flat_map(Case::executed_words).collect();
        let executed: Vec<_> = words.into_iter().filter_map(|word| description.decode(word)).collect();
        for row in description.instructions {
            let uses: Vec<_> = executed.iter().filter(|it| it.instruction.mnemonic == row.mnemonic).collect();
            assert!(!uses.is_empty(), "no program runs {}", row.mnemonic);
            for phrase in row.operands.iter().flat_map(|operand| operand.phrases()) {
                let is_run = uses.iter().any(|decoded| decoded.values() == [phrase.value]);
                assert!(is_run, "no program runs {} {}", row.mnemonic, phrase.spellings[0]);
            }
        }
    }
    let counts: Vec<usize> = MACHINES.iter().map(|isa| isa.description().instructions.len()).collect();
    assert_eq!(counts, [26, 16, 96]);
}

#[test]
fn every_fault_and_lint_has_a_program() {
    let cases = all_cases();
    let noted: BTreeSet<&str> =
        cases.iter().flat_map(|case| [case.words("fault"), case.words("warning")].concat()).collect();
    // That one needs a flag, and is tested with `check`.
    let is_tested_elsewhere = |code: &str| code == "not-portable" || crate::lints::has_a_program(code);
    let lints = LINTS.iter().map(|lint| lint.code).filter(|code| !is_tested_elsewhere(code));
    for name in FaultKind::all().map(FaultKind::name).chain(lints) {
        assert!(noted.contains(name), "no program shows {name}");
    }
}
