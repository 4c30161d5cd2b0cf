//! The same program in each form that editors save, on each machine.

use crate::support::Folder;

/// Each writes its input less 1. `~` stands for a blank.
const SOURCES: [(&str, &str); 3] = [
    ("p.hmmm", "# café\n0~read~r1\n1~addn~r1~-1\n2~write~r1\n3~halt\n"),
    ("p.hal", "# café\nINP~B1\nADDB1~0\nBNR~2\nBNR~-1\nSUBB1~1\nHALT\n"),
    ("p.uasm", "# café\nWAKE~2\nADDI~R1~R1~-1\nWAKE~1\nDIE\n"),
];
const IMAGES: [(&str, &str); 2] = [
    ("p.hb", "# café\n0000~0001~0000~0001\n0101~0001~1111~1111\n0000~0001~0000~0010\n0000~0000~0000~0000\n"),
    ("p.hlb", "# café\n40000000\n70000009\nb0000004\n00000000\ndata~09:~01\n"),
];

type Encoding = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const FORMS: [(&str, Encoding); 12] = [
    ("UTF-8", |text| text.into()),
    ("UTF-8 with a mark", |text| format!("\u{FEFF}{text}").into()),
    ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
    ("UTF-16LE with a mark", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
    ("UTF-16BE with a mark", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
    ("Windows-1252", |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no final line end", |text| text.trim_end().into()),
    ("Ctrl-Z", |text| format!("{text}\x1A").into()),
    ("any bytes in a comment", |text| [b"# \0\x01\x1A\xFF\x81\n", text.as_bytes()].concat()),
];

/// Runs a file under its own name, and under one that leaves the content to decide.
fn runs(name: &str, bytes: &[u8], form: &str) {
    for name in [name, "nameless"] {
        let ran = Folder::with(name, bytes).toyvm(&["run", name, "--input=43"]);
        assert_eq!((ran.code, &*ran.stdout, &*ran.stderr), (0, "42\n", ""), "{name} as {form}");
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_same_result() {
    for (name, text) in SOURCES.into_iter().chain(IMAGES) {
        for (form, save) in FORMS {
            runs(name, &save(&text.replace('~', " ")), form);
        }
    }
}

#[test]
fn every_kind_of_blank_separates_words() {
    for (name, text) in SOURCES.into_iter().chain(IMAGES) {
        for blank in ["\t", "\u{A0}", "\u{200B}"] {
            runs(name, text.replace('~', blank).as_bytes(), blank);
        }
        runs(name, &text.replace('~', "\u{A0}").chars().map(|c| c as u8).collect::<Vec<_>>(), "Windows-1252");
    }
}

#[test]
fn a_typographic_minus_works_with_a_warning() {
    for (name, text) in SOURCES {
        for minus in ["\u{2212}", "\u{2013}"] {
            let folder = Folder::with(name, text.replace('~', " ").replace('-', minus));
            folder.toyvm(&["run", name, "--input=43"]).exits(0).prints("42\n").says("typographic-minus");
        }
    }
}

#[test]
fn fmt_keeps_the_form() {
    let files = [("p.hmmm", "read r1 # é\nhalt\n"), ("p.hal", "INP B1 # é\nHALT\n"), ("p.uasm", "WAKE 2 # é\nDIE\n")];
    for (name, text) in files {
        for (form, save) in FORMS {
            let folder = Folder::with(name, save(&text.replace(' ', "   ").replace("#   ", "# ")));
            folder.toyvm(&["fmt", name]).exits(0);
            assert_eq!(folder.bytes(name), save(&text.replace(" #", "  #")), "{name} as {form}");
        }
    }
}

#[test]
fn hmmm_reads_every_form() {
    for (_, text) in [SOURCES[0], IMAGES[0]] {
        let encoded = FORMS.map(|(_, save)| save(&text.replace('~', " ")));
        let blanks = ["\t", "\u{A0}", "\u{200B}", "\u{200C}"].map(|blank| text.replace('~', blank).into_bytes());
        for bytes in encoded.into_iter().chain(blanks) {
            Folder::with("p", bytes).hmmm(&["p"], "43\n").exits(0).shows("quit): 42\n");
        }
    }
}

#[test]
fn a_file_that_is_no_text_is_called_what_it_is() {
    let files: [(&[u8], &str); 4] = [
        (b"%PDF-1.7\n", "PDF"),
        (b"{\\rtf1 halt}", "RTF"),
        (b"PK\x03\x04\x14\0[Content_Types].xml", "Word"),
        (b"\x07\0\x99\x01\x02", "binary"),
    ];
    for (name, _) in SOURCES.into_iter().chain(IMAGES) {
        for (bytes, kind) in files {
            Folder::with(name, bytes).toyvm(&["run", name]).exits(1).says(kind);
        }
    }
}
