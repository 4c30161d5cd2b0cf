//! Files and streams of other kinds than a source, and what may be written over.

use crate::support::Folder;

const ECHOES: [(&str, &str); 3] = [
    ("p.hmmm", "read r1\nwrite r1\nhalt\n"),
    ("p.hal", "INP B1\nADDB1 0\nHALT\n"),
    ("p.uasm", "WAKE 2\nWAKE 1\nDIE\n"),
];

#[test]
fn an_image_for_readmemb_runs_on_every_machine() {
    for ((name, source), isa) in ECHOES.into_iter().zip(["hmmm", "hummus", "umach"]) {
        let folder = Folder::with(name, source);
        let hex = folder.toyvm(&["asm", name, "--format", "hex"]).stdout;
        let in_bits = |word: &str| {
            word.chars().map(|digit| format!("{:04b}", digit.to_digit(16).unwrap())).collect::<Vec<_>>().join("_")
        };
        let [a, b, c] = &hex.lines().map(in_bits).collect::<Vec<_>>()[..] else { panic!("{hex}") };
        folder.write("rom.mem", format!("/* two\r\nlines */ @2 {c}// last\r\n@0\r\n{a} {}", b.replace('_', "")));
        folder.toyvm(&["run", "rom.mem", "--isa", isa, "-i", "21"]).exits(0).prints("21\n");
        match isa {
            "hmmm" => folder.toyvm(&["run", "rom.mem", "-i", "21"]).prints("21\n"),
            _ => folder.toyvm(&["run", "rom.mem"]).exits(2).says("--isa hummus|umach"),
        };
    }
}

#[test]
fn a_flaw_in_such_an_image_is_shown_in_its_place() {
    for (flaw, cause) in [
        ("0000_0000", "16 digits"),
        ("xxxx_0000_0000_0000", "0 or 1"),
        ("@g", "hex digits"),
        ("/* open", "no `*/`"),
        ("@ffffffff 0000000000000000", "too long"),
    ] {
        let folder = Folder::with("rom.txt", format!("0000_0000_0000_0000\n{flaw}\n"));
        folder.toyvm(&["run", "rom.txt"]).exits(1).says("rom.txt:2:").says(cause);
    }
    Folder::with("rom", "0000_0000_0000_0000\n").hmmm(&["rom"], "").shows("ASSEMBLY FAILED");
}

#[test]
fn a_saved_listing_gets_one_message() {
    let official = Folder::with("p.hmmm", "0 setn r1 1\n1 halt\n").hmmm(&["p.hmmm"], "").stdout;
    let own = ECHOES.map(|(name, source)| (name, Folder::with(name, source).toyvm(&["asm", name, "--listing"]).stdout));
    for (name, listing) in own.into_iter().chain([("p.hmmm", official)]) {
        let rows: Vec<&str> = listing.lines().skip_while(|line| !line.trim_start().starts_with('0')).collect();
        for (name, text) in [(name, &listing), ("out.txt", &listing), (name, &rows.join("\n"))] {
            let ran = Folder::with(name, text).toyvm(&["run", name]).exits(1).says("saved-listing");
            assert_eq!(ran.stderr.matches("error[").count(), 1);
        }
    }
}

#[test]
fn an_archive_is_to_be_unpacked() {
    let tar = [&[b'a'; 257][..], b"ustar\x0000"].concat();
    let starts: [&[u8]; 6] =
        [b"PK\x03\x04\x14\0", b"\x1F\x8B\x08", b"7z\xBC\xAF\x27\x1C", b"Rar!\x1A\x07\0", b"BZh91AY&SY", &tar];
    for start in starts {
        Folder::with("hw.hmmm", start).toyvm(&["run", "hw.hmmm"]).exits(1).says("archive").says("unpack it");
    }
}

#[test]
fn marvin_is_run_as_hmmm_only_on_request() {
    let folder = Folder::with("p.marv", ECHOES[0].1);
    folder.toyvm(&["run", "p.marv", "-i", "4"]).exits(1).says("Marvin").says("--isa");
    folder.toyvm(&["run", "p.marv", "-i", "4", "--isa", "hmmm"]).prints("4\n");
}

#[test]
fn numbers_and_commands_may_come_in_utf_16_and_bytes_stay_bytes() {
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let encoded = |text: &str| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
        for (name, source) in ECHOES {
            let folder = Folder::with(name, source);
            for text in ["\u{FEFF}21\r\n", "21", &format!("{}21", " ".repeat(20_000))] {
                folder.toyvm_fed(&["run", name], encoded(text)).exits(0).prints("21\n");
            }
            folder.toyvm_fed(&["debug", name], encoded("\u{FEFF}run\r\n21\r\n")).shows("\n21\nhalted");
        }
    }
    Folder::with("p.uasm", "WAKE 4\nWAKE 1\nWAKE 4\nWAKE 1")
        .toyvm_fed(&["run", "p.uasm"], b"\xFF\xFE")
        .prints("255\n254\n");
}

#[test]
fn check_and_fmt_search_folders() {
    let folder = Folder::with("week/1/a.hmmm", "0    halt\n");
    let others = [
        ("week/b.UASM", "DIE\n"),
        ("week/hw.py", "A = \"\"\"\n0 setn r1 1\n1 write r1\n2 halt\n\"\"\"\n"),
        ("week/plot.py", "print(1)\n"),
        ("week/notes.txt", "halt   now"),
        ("week/.git/c.hmmm", "?"),
        ("none/notes.txt", ""),
    ];
    others.iter().for_each(|(name, text)| folder.write(name, text));
    folder.toyvm(&["check", "week"]).exits(0).shows("3 files checked: 0 errors");
    folder.toyvm(&["fmt", "week", "--check"]).exits(1).shows("a.hmmm would change");
    folder.toyvm(&["fmt", "week"]).exits(0);
    assert_eq!([folder.text("week/1/a.hmmm"), folder.text("week/notes.txt")], ["0 halt\n", "halt   now"]);
    folder.toyvm(&["check", "none"]).exits(2).says("no source in none");
}

#[test]
fn no_command_writes_over_a_source() {
    let folder = Folder::with("p.hmmm", ECHOES[0].1);
    folder.write("a.toml", "isa = 'hmmm'\n[[case]]\ninput = [1]\noutput = [1]\n");
    let kept = [
        ("o.hmmm", "not yet right"),
        ("o.UASM", "# soon"),
        ("o.py", "print(1)"),
        ("o.txt", ECHOES[1].1),
        ("o", "halt"),
        ("o.hb", "0 halt"),
        ("o.toml", "isa = 'umach'"),
    ];
    let commands: [&[&str]; 3] = [
        &["asm", "p.hmmm", "-o"],
        &["grade", "a.toml", "p.hmmm", "-o"],
        &["compare", "p.hmmm", "p.hmmm", "--range", "1..3", "--svg"],
    ];
    for (name, text) in kept {
        folder.write(name, text);
        for command in commands {
            folder.toyvm(&[command, &[name]].concat()).exits(2).says("is a source");
        }
        assert_eq!(folder.text(name), text);
    }
    folder.write("n.hmmm", "0 halt");
    folder.hmmm(&["n.hmmm", "-o", "o.txt"], "").exits(2).says("is a source");
    for command in [commands, commands].concat() {
        folder.toyvm(&[command, &["out.txt"]].concat()).exits(0);
    }
    for (name, source) in [ECHOES, ECHOES].concat() {
        folder.write(name, source);
        for format in ["native", "hex", "logisim", "ihex"] {
            folder.toyvm(&["asm", name, "--format", format, "-o", "image"]).exits(0);
        }
    }
}

#[cfg(unix)]
#[test]
fn fmt_prints_what_it_reads_from_a_pipe_or_a_descriptor() {
    let folder = Folder::with("p.hmmm", "0    halt\n");
    folder.toyvm_fed(&["fmt", "/dev/stdin"], "0    halt\n").exits(0).prints("0 halt\n");
    let mut command = folder.command(env!("CARGO_BIN_EXE_toyvm"), &["fmt", "/dev/stdin"]);
    let output = command.stdin(std::fs::File::open(folder.path("p.hmmm")).unwrap()).output().unwrap();
    assert_eq!((&output.stdout[..], &*folder.text("p.hmmm")), (&b"0 halt\n"[..], "0    halt\n"));
}

#[test]
fn fmt_aligns_by_the_width_on_a_screen() {
    Folder::new()
        .toyvm_fed(&["fmt", "-", "--isa", "umach"], "循环: NOP # a\ne\u{301}: JMP 循环 # b\n")
        .prints("循环: NOP       # a\ne\u{301}:    JMP 循环  # b\n");
}

#[test]
fn intel_hex_can_count_words() {
    let words = |name, source| Folder::with(name, source).toyvm(&["asm", name, "--format", "ihex", "--word-addresses"]);
    // The checksums are 0x100 - (2 + 1 + 1) and 0x100 - (2 + 1).
    words("p.hmmm", "read r1\nhalt").prints(":020000000101FC\n:020001000000FD\n:00000001FF\n");
    words("p.uasm", ".space 262144\nDIE").shows(":04FFFF0000000000FE\n:020000040001F9\n:0400000004000000F8\n");
    Folder::with("p.hmmm", "halt").toyvm(&["asm", "p.hmmm", "--word-addresses"]).exits(2).says("--format ihex");
}
