//! The assembler's commands on a source, and on one ten times as large.

use crate::measure::{medians, process_seconds, toyvm};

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
