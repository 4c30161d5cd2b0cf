//! Each entry of each machine's library against plain Rust, and against the registers that it says it changes.

use crate::support::{Folder, in_repository};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use toyvm_asm::{Program, assemble, reference};
use toyvm_hmmm::Hmmm;
use toyvm_hummus::Hummus;
use toyvm_isa::{Io, Isa, Limits, Place, Run, Status};
use toyvm_umach::Umach;

type Holds = fn(Ordering) -> bool;

const COMPARISONS: [(&str, Holds); 6] = [
    ("JEQ", Ordering::is_eq),
    ("JNE", Ordering::is_ne),
    ("JLT", Ordering::is_lt),
    ("JLE", Ordering::is_le),
    ("JGT", Ordering::is_gt),
    ("JGE", Ordering::is_ge),
];

/// A seeded sample of a range, with its ends and the numbers around 0.
fn sample(least: i64, most: i64, count: i64) -> Vec<i64> {
    let edges = [least, least + 1, -129, -128, -1, 0, 1, 127, 128, 255, 256, most - 1, most];
    let spread = (0..count).map(|index| least + index * 2_654_435_761 % (most - least + 1));
    edges.into_iter().filter(|edge| (least..=most).contains(edge)).chain(spread).collect()
}

/// Runs the entries of one library, and notes which were tried.
struct Bench {
    isa: &'static dyn Isa,
    tried: BTreeSet<String>,
}

struct Trial {
    program: Program,
    /// The registers that must stay as they are.
    kept: Vec<usize>,
}

struct Ended<'a>(&'a Program, Run);

impl Bench {
    fn new(isa: &'static dyn Isa) -> Self {
        Bench { isa, tried: BTreeSet::new() }
    }

    /// A program of uses, and of lines that change only the registers in `others`.
    fn trial(&mut self, text: &str, others: &[&str]) -> Trial {
        let assembly = assemble(self.isa, "trial", &format!(".include \"std\"\n{text}"));
        let program =
            assembly.program().unwrap_or_else(|| panic!("{}", assembly.diagnostics().render(assembly.source())));
        let mut changed: Vec<String> = others.iter().map(|name| name.to_string()).collect();
        for line in text.lines() {
            let words: Vec<&str> =
                line.rsplit(':').next().unwrap().split([' ', ',']).filter(|it| !it.is_empty()).collect();
            let Some(entry) = words.first().and_then(|word| reference::find_in_library(self.isa, word)) else {
                continue;
            };
            let argument =
                |name: &str| entry.form.split([' ', ',']).filter(|it| !it.is_empty()).position(|it| it == name);
            changed
                .extend(entry.changes.split(", ").map(|name| argument(name).map_or(name, |at| words[at]).to_owned()));
            self.tried.insert(entry.name);
        }
        let registers = self.isa.description().registers.iter().enumerate();
        let kept = registers.filter(|(_, it)| !changed.iter().any(|name| name == it.name)).map(|(index, _)| index);
        Trial { program: program.clone(), kept: kept.collect() }
    }

    fn has_tried_all(self) {
        for entry in reference::library(self.isa).iter().filter(|entry| entry.parameters.is_some()) {
            assert!(self.tried.contains(&entry.name), "{} is not tested", entry.name);
            assert!(!entry.meaning.is_empty() && !entry.changes.is_empty(), "{} is not described", entry.name);
        }
    }
}

impl Trial {
    /// Starts with these values in registers and variables, and with something in the other general registers.
    fn run(&self, values: &[(&str, i64)], input: &str) -> Ended<'_> {
        let (program, description) = (&self.program, self.program.description());
        let mut run = Run::new(program.isa(), program.image(), Io::with_input(input), Limits::default());
        for (index, register) in description.registers.iter().enumerate() {
            if register.kind == toyvm_isa::RegisterKind::General {
                set(&mut run, Place::Register(index), 100 + index as i64);
            }
        }
        values.iter().for_each(|&(name, value)| set(&mut run, place(program, name), value));
        let kept = |run: &Run| Vec::from_iter(self.kept.iter().map(|&index| run.machine().register(index)));
        let before = kept(&run);
        let status = run.advance(100_000, &[]);
        assert!(matches!(&status, Status::Ended(outcome) if outcome.is_normal()), "{status:?} on {values:?}");
        assert_eq!(kept(&run), before, "{}", program.source().text());
        Ended(program, run)
    }
}

fn set(run: &mut Run, place: Place, value: i64) {
    match place {
        Place::Register(index) => run.machine_mut().set_register(index, value),
        Place::Memory { address, .. } => run.machine_mut().set_cell(address, value),
    }
}

fn place(program: &Program, name: &str) -> Place {
    let variable = || Place::cell(program.symbol(name).unwrap().value().unwrap() as u32);
    program.description().register_named(name).map_or_else(variable, Place::Register)
}

impl Ended<'_> {
    fn get(&self, name: &str) -> i64 {
        match place(self.0, name) {
            Place::Register(index) => self.1.machine().register(index),
            Place::Memory { address, .. } => self.1.machine().cell(address),
        }
    }

    fn output(&self) -> &str {
        str::from_utf8(self.1.io().output()).unwrap()
    }

    /// Whether the run ended at the halt that has this label.
    fn is_at(&self, label: &str) -> bool {
        let address = self.0.symbol(label).unwrap().value().unwrap();
        (address..=address + 1).contains(&self.1.machine().pc().into())
    }
}

#[test]
fn hmmm() {
    let mut bench = Bench::new(&Hmmm);
    for value in sample(-32768, 32767, 200) {
        assert_eq!(bench.trial(&format!("const r3 {value}\nhalt"), &[]).run(&[], "").get("r3"), value);
    }
    for address in [20, 127, 128, 129, 253] {
        let trial = bench.trial(&format!("stack {address}\npush r1\npush r2\npop r3\npop r4\nhalt"), &[]);
        let ended = trial.run(&[("r1", -5), ("r2", 6)], "");
        assert_eq!(["r3", "r4", "r15"].map(|name| ended.get(name)), [6, -5, address]);
        assert_eq!(ended.1.machine().cell(address as u32), -5);
    }
    let values = sample(-32768, 32767, 40);
    let three_ways =
        bench.trial("compare r1, r2, below, equal, above\nbelow: halt\nnop\nequal: halt\nnop\nabove: halt", &[]);
    for (name, holds) in COMPARISONS {
        // The register that a comparison works in may be one of its arguments.
        let trial = bench.trial(&format!("{name} r12, r2, yes\nhalt\nnop\nyes: halt"), &[]);
        for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            assert_eq!(trial.run(&[("r12", a), ("r2", b)], "").is_at("yes"), holds(a.cmp(&b)), "{name} {a} {b}");
            let way = ["below", "equal", "above"][(a.cmp(&b) as i8 + 1) as usize];
            assert!(name != "JEQ" || three_ways.run(&[("r1", a), ("r2", b)], "").is_at(way));
        }
    }
    bench.has_tried_all();
}

#[test]
fn hummus() {
    let mut bench = Bench::new(&Hummus);
    let values = sample(0, 255, 30);
    let pairs = || values.iter().flat_map(|&a| values.iter().map(move |&b| (a, b)));
    let mut on_a_and_b =
        |line: &str| bench.trial(&format!(".data a, 0\n.data b, 0\n{line}\nHALT\nHALT\nyes: HALT"), &[]);
    type Model = fn(i64, i64) -> i64;
    let results: [(&str, &str, Model); 15] = [
        ("LOAD a", "RS", |a, _| a),
        ("COPY c, a", "c", |a, _| a),
        ("INC a", "a", |a, _| a + 1),
        ("DEC a", "RS", |a, _| a - 1),
        ("PLUS c, a, b", "c", |a, b| a + b),
        ("MINUS a, a, b", "a", |a, b| a - b),
        ("BELOW a, b", "RS", |a, b| 128 * i64::from(a < b)),
        ("LOAD a\nTOP_BIT", "RS", |a, _| a & 128),
        ("SHIFT_IN a, b", "a", |a, b| 2 * a + b / 128),
        ("MULTIPLY a, a, b", "a", |a, b| a * b),
        ("MULTIPLY b, a, b", "b", |a, b| a * b),
        ("DIVIDE b, a, a, b", "b", |a, b| a.checked_div(b).unwrap_or(255)),
        ("DIVIDE b, a, a, b", "a", |a, b| a.checked_rem(b).unwrap_or(a)),
        ("PUSH a\nPUSH b\nPOP c\nPOP d", "c", |_, b| b),
        ("PUSH a\nPUSH b\nPOP c\nPUSH c\nPOP c\nPOP d", "d", |a, _| a),
    ];
    for (line, result, model) in results {
        let trial = on_a_and_b(line);
        for (a, b) in pairs() {
            assert_eq!(trial.run(&[("a", a), ("b", b)], "").get(result), model(a, b) & 255, "{line} on {a} {b}");
        }
    }
    for (name, holds) in COMPARISONS {
        let trial = on_a_and_b(&format!("{name} a, b, yes"));
        for (a, b) in pairs() {
            assert_eq!(trial.run(&[("a", a), ("b", b)], "").is_at("yes"), holds(a.cmp(&b)), "{name} {a} {b}");
        }
    }
    let [zero, not_zero, read] = ["JZ a, yes", "JNZ a, yes", "READ b"].map(&mut on_a_and_b);
    for a in 0..=255 {
        assert_eq!([&zero, &not_zero].map(|it| it.run(&[("a", a)], "").is_at("yes")), [a == 0, a != 0]);
        assert_eq!(read.run(&[], &a.to_string()).get("b"), a);
    }
    for &value in &values {
        assert_eq!(on_a_and_b(&format!("CONST {value}")).run(&[], "").get("RS"), value);
        assert_eq!(on_a_and_b(&format!("SET a, {value}")).run(&[], "").get("a"), value);
    }
    let jumps = "JUMP next\nnext: JUMP far\nHALT\nHALT\nyes: HALT\nHALT\nHALT\nfar: JUMP yes";
    assert!(bench.trial(jumps, &[]).run(&[], "").is_at("yes"));
    bench.has_tried_all();
}

#[test]
fn umach() {
    let mut bench = Bench::new(&Umach);
    let mut ending = |text: &str| bench.trial(&format!("{text}\nDIE\ntext: .string \"né\""), &["IP", "CIN", "DEAD"]);
    for register in ["R1", "R7"] {
        let [read, signed, unsigned, byte] =
            ["READ", "PRINT", "PRINT_UNSIGNED", "PRINT_BYTE"].map(|name| ending(&format!("{name} {register}")));
        for value in sample(i32::MIN.into(), i32::MAX.into(), 50) {
            assert_eq!(read.run(&[], &value.to_string()).get(register), value);
            assert_eq!(signed.run(&[(register, value)], "").output(), format!("{value}\n"));
            assert_eq!(unsigned.run(&[(register, value)], "").output(), format!("{}\n", value as u32));
            assert_eq!(byte.run(&[(register, value)], "").1.io().output(), [value as u8]);
        }
    }
    assert_eq!(ending("PRINT_STRING text\nPRINT_TEXT \"!\"\nPRINT_TEXT \"#, \\n\"").run(&[], "").output(), "né!#, \n");
    assert_eq!(ending("WAKE_WITH R2, WRITE_NUMBER").run(&[("R2", 9)], "").output(), "9\n");
    assert_eq!(bench.trial("WAKE READ_BYTE\nDIE", &["R1", "INT", "IP", "CIN", "DEAD"]).run(&[], "A").get("R1"), 65);
    for bytes in [0, 4, 255] {
        let function =
            format!("PUSH R2\nCALL f\nDIE\nf: ENTER {bytes}\nSUB R3 FP SP\nSET R4 8\nLW R4 FP R4\nPUSH R3\nLEAVE");
        let trial = bench.trial(&function, &["R3", "R4", "IP", "CIN", "DEAD"]);
        let ended = trial.run(&[("R2", 77), ("FP", 12)], "");
        assert_eq!(["R3", "R4", "FP", "SP"].map(|name| ended.get(name)), [bytes, 77, 12, (1 << 20) - 4]);
    }
    bench.has_tried_all();
}

#[test]
fn the_library_costs_nothing_and_is_listed() {
    for isa in toyvm::MACHINES.iter().copied() {
        let description = isa.description();
        let path = format!("examples/gcd/gcd.{}", description.source_extensions[0]);
        let text = std::fs::read_to_string(in_repository(&path)).unwrap();
        let image = |text: &str| assemble(isa, "gcd", text).program().unwrap().image().clone();
        assert_eq!(image(&format!(".include \"std\"\n{text}")), image(&text));
        let entry = reference::library(isa).pop().unwrap();
        Folder::new().toyvm(&["isa", description.name]).shows(&entry.form).shows(&entry.changes);
        Folder::new().toyvm(&["isa", description.name, &entry.name]).shows(&format!(".macro {}", entry.name));
        let folder = Folder::with("std", isa.library());
        folder.toyvm(&["fmt", "--check", "--isa", description.name, "std"]).exits(0);
    }
}

#[test]
fn the_example_divides_16_bits() {
    let text = std::fs::read_to_string(in_repository("examples/division16/division16.hal")).unwrap();
    let trial = Trial { program: assemble(&Hummus, "division16", &text).program().unwrap().clone(), kept: Vec::new() };
    let values = [sample(0, 65535, 50), vec![2, 7, 257, 32767, 32768, 32769]].concat();
    for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
        let (quotient, rest) = (a.checked_div(b).unwrap_or(65535), a.checked_rem(b).unwrap_or(a));
        for (index, byte) in [quotient >> 8, quotient & 255, rest >> 8, rest & 255].into_iter().enumerate() {
            let input = format!("{} {} {} {} {index}", a >> 8, a & 255, b >> 8, b & 255);
            assert_eq!(trial.run(&[], &input).output(), format!("{byte}\n"), "{a} / {b}");
        }
    }
}
