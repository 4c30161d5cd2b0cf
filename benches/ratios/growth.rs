//! Commands on an input, and on one ten times as large.

use crate::files::{self, Files};
use crate::measure::{executable, medians, process_seconds, processor_seconds, toyvm};
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

type Generator = fn(usize) -> String;

pub(crate) fn tenfold() {
    let folder = tempfile::tempdir().unwrap();
    let sources: [(&str, Generator); 5] = [
        ("labels.uasm", |size| {
            (0..size)
                .map(|n| format!("L{n}: ADDI R{} R1 1 # on\nBNZ R2 L{}\n", n % 32 + 1, n.saturating_sub(7)))
                .collect()
        }),
        ("calls.uasm", |size| (0..size).map(|n| format!("F{n}: CALL F{}\nRET\n", (n + 1) % size)).collect()),
        ("macros.uasm", |size| {
            let count = ".macro count reg, from\nSET reg from*2\nagain: DEC reg\nBGZ reg again\n.endm\n";
            (0..size).map(|n| format!("count R{} {}+1\n", n % 32 + 1, n % 1000)).chain([count.to_owned()]).collect()
        }),
        ("constants.hmmm", |size| {
            (0..size * 4)
                .map(|n| format!(".equ C{n}, C{}+1\n", n + 1))
                .chain([format!(".equ C{}, 0\nhalt\n", size * 4)])
                .collect()
        }),
        ("jumps.hal", |size| {
            (0..size / 2).map(|n| format!("STM V{} {{L{n}}}\nBNR {{L{}}}\n", n % 200, n / 2)).collect()
        }),
    ];
    let commands = [("asm", &[][..]), ("check", &[]), ("fmt", &["--stdout"]), ("disasm", &[])];
    println!("{:22}{}", "source", commands.map(|(command, _)| format!("{command:>10}")).concat());
    for (name, generate) in sources {
        let [small, large] = [6_000, 60_000].map(|size| {
            let path = folder.path().join(format!("{size}-{name}"));
            std::fs::write(&path, generate(size)).unwrap();
            path
        });
        let ratios = medians(3, || {
            commands.map(|(command, options)| {
                process_seconds(&mut toyvm(command, &large, options))
                    / process_seconds(&mut toyvm(command, &small, options))
            })
        });
        println!("{name:22}{}", ratios.map(|ratio| format!("{ratio:>10.1}")).concat());
    }
}

/// What is counted, the smaller count, the files for a count, and the commands to give them to.
type Job = (&'static str, usize, fn(usize) -> Files, &'static [&'static str]);

const JOBS: [Job; 9] = [
    (
        "students",
        1000,
        files::class,
        &["grade a.toml all.zip --students", "grade a.toml all.zip --students --fill sheet.csv"],
    ),
    ("rows of a sheet", 20_000, files::long_sheet, &["grade a.toml all.zip --students --fill long.csv"]),
    ("included files", 900, files::includes, &["check p.hmmm", "grade a.toml all.zip --students"]),
    ("cases", 2000, files::cases, &["test --json tested.hmmm", "grade a.toml p.hmmm --format json"]),
    ("rows of a table", 20_000, files::table, &["grade a.toml p.hmmm", "bundle a.toml"]),
    ("Python strings", 1000, files::python, &["check p.py", "fmt --stdout p.py"]),
    ("notebook cells", 1000, files::notebook, &["check p.ipynb"]),
    ("Markdown blocks", 1000, files::markdown, &["check p.md", "fmt --stdout p.md"]),
    ("lines", 5000, files::long_program, &["cycles p.uasm", "lsp", "dap"]),
];

pub(crate) fn other_commands() {
    for (counted, count, generate, commands) in JOBS {
        let [small, large] = [count, 10 * count].map(|count| {
            let folder = tempfile::tempdir().unwrap();
            generate(count).iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
            folder
        });
        for command in commands {
            let [time, ratio] = medians(3, || {
                // Processor time is counted in ticks, too coarse for one small run.
                let unit = processor_seconds(|| (0..5).for_each(|_| run_in(small.path(), command))) / 5.0;
                let time = processor_seconds(|| run_in(large.path(), command));
                [time, time / unit]
            });
            println!("{:>7} {counted:16}{command:50}{time:>6.2} s{ratio:>6.1}", 10 * count);
        }
    }
}

/// A command reads the file that is named after it, such as `lsp.in`.
fn run_in(folder: &Path, command: &str) {
    let input = File::open(folder.join(format!("{command}.in"))).map_or(Stdio::null(), Stdio::from);
    let ran = Command::new(executable()).args(command.split(' ')).current_dir(folder).stdin(input).output().unwrap();
    assert!(ran.status.success(), "{command}: {}", String::from_utf8_lossy(&ran.stderr));
}
