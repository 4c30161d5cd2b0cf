//! `toyvm check`, and the assembler's limits. Each lint has a program in `tests/programs` or `tests/lints`.

use crate::support::{Folder, in_repository};
use serde_json::{Value, json};

fn diagnostics(name: &str, text: &str) -> Vec<Value> {
    Folder::with(name, text).toyvm(&["check", name, "--json"]).json()[0]["diagnostics"].as_array().unwrap().clone()
}

#[test]
fn every_file_is_checked_and_the_worst_code_wins() {
    let folder = Folder::with("warns.hmmm", "nop");
    folder.write("fails.hmmm", "halt\n  é: setn r1 999");
    folder.toyvm(&["check", "warns.hmmm"]).exits(0).says("no-halt");
    folder.toyvm(&["check", "missing.hmmm", "fails.hmmm"]).exits(2).says("missing.hmmm").says("fails.hmmm:2:14");
    let report = folder.toyvm(&["check", "--json", "fails.hmmm", "warns.hmmm"]).exits(1).json();
    let error = &report[0]["diagnostics"][0];
    assert_eq!(json!([error["severity"], error["line"], error["column"]]), json!(["error", 2, 14]));
    assert_eq!(report[1]["file"], "warns.hmmm");
}

#[test]
fn the_examples_get_no_warnings() {
    for task in ["division", "turing"] {
        for extension in ["hmmm", "hal", "uasm"] {
            let path = in_repository(&format!("examples/{task}/{task}.{extension}"));
            assert_eq!(Folder::new().toyvm(&["check", path.to_str().unwrap()]).exits(0).stderr, "");
        }
    }
}

#[test]
fn portable_reports_each_extension_of_the_syntax() {
    let text = "0 read r1\n1 mov r2 r1\n2 WRITE r2\n3 setn r1 0x10\nnop\n5 jumpn end\n6 end: halt\n.equ N, 1\n";
    let report = Folder::with("p.hmmm", text).toyvm(&["check", "--portable", "--json", "p.hmmm"]).exits(0).json();
    let found: Vec<_> =
        report[0]["diagnostics"].as_array().unwrap().iter().map(|it| json!([it["line"], it["code"]])).collect();
    assert_eq!(found, (2..=8).map(|line| json!([line, "not-portable"])).collect::<Vec<_>>());
    assert!(diagnostics("p.hmmm", text).is_empty());
}

#[test]
fn errors_past_a_hundred_are_counted() {
    let text = "hlat\n".repeat(137);
    assert_eq!(diagnostics("p.hmmm", &text).len(), 100);
    Folder::with("p.hmmm", text).toyvm(&["check", "p.hmmm"]).exits(1).says("37 more");
}

#[test]
fn limits_are_exact_and_named() {
    let nested = |depth| format!("SET R1 {}1{}", "(".repeat(depth), ")".repeat(depth));
    let limits = [
        ("p.hmmm", "halt\n".repeat(256), "halt\n".repeat(257), "256"),
        ("p.hal", ".word 0\n".repeat(65_536), ".word 0\n".repeat(65_537), "65536"),
        ("p.uasm", ".space 1048572\nDIE".into(), ".space 1048573\nDIE".into(), "1048576"),
        ("p.uasm", nested(64), nested(65), "64"),
    ];
    for (name, at_limit, past_limit, limit) in limits {
        Folder::with(name, at_limit).toyvm(&["asm", name]).exits(0);
        Folder::with(name, past_limit).toyvm(&["asm", name]).exits(1).says(limit);
    }
    Folder::with("p.hmmm", vec![b'\n'; (16 << 20) + 1]).toyvm(&["check", "p.hmmm"]).exits(1).says("16 MiB");
}

#[test]
fn an_example_takes_the_place_of_a_file() {
    Folder::new().toyvm(&["check", "--example", "division"]).exits(0).shows("3 files checked");
    let source = std::fs::read_to_string(in_repository("examples/division/division.hal")).unwrap();
    Folder::new().toyvm(&["fmt", "--example", "division", "--isa", "hummus"]).exits(0).prints(&source);
}

#[test]
fn no_relative_is_offered_that_has_the_same_range() {
    assert_eq!(diagnostics("p.hal", "LDB1 256\nHALT")[0]["hint"], "it must lie in 0..255");
}
