//! Programs inside notebooks and Markdown.

use crate::support::Folder;
use serde_json::json;

const DOUBLE: &str = "0 read r1\n1 add  r1 r1 r1\n2 write r1\n3 halt\n# test: 4 -> 8\n";

/// A notebook with a cell of prose before these cells of code.
fn notebook(cells: &[&str]) -> String {
    let code = |text: &&str| json!({"cell_type": "code", "source": text.split_inclusive('\n').collect::<Vec<_>>()});
    let prose = json!({"cell_type": "markdown", "source": "P = '''0 halt'''"});
    let cells: Vec<_> = [prose].into_iter().chain(cells.iter().map(code)).collect();
    format!("{:#}", json!({"nbformat": 4, "cells": cells}))
}

fn example(extension: &str) -> String {
    std::fs::read_to_string(crate::support::in_repository(&format!("examples/division/division.{extension}"))).unwrap()
}

#[test]
fn the_cells_of_a_notebook_are_one_script_and_fmt_leaves_them() {
    let double = format!("Double = '''\n{DOUBLE}'''");
    let file = notebook(&["%load_ext toyvm\n!echo it's (", "Other = '0 halt'\nx = '''", &double, "RunThis = Double"]);
    let folder = Folder::with("n.ipynb", &file);
    folder.toyvm(&["run", "n.ipynb", "-i", "21"]).exits(0).prints("42\n");
    folder.toyvm(&["test", "."]).exits(0).shows("1 passed");
    folder.toyvm(&["fmt", "n.ipynb"]).exits(0).says("leaves notebooks alone");
    assert_eq!(folder.text("n.ipynb"), file);
}

#[test]
fn cells_and_blocks_may_be_for_any_machine() {
    let sources = [("hmmm", example("hmmm")), ("hummus", example("hal")), ("umach", example("uasm"))];
    let cells = sources.each_ref().map(|(name, text)| format!("%%{name} --trace\n{text}"));
    let folder = Folder::with("n.ipynb", notebook(&cells.each_ref().map(String::as_str)));
    folder.write("h.md", sources.each_ref().map(|(name, text)| format!("## On {name}\n```\n{text}```\n")).concat());
    folder.toyvm(&["run", "n.ipynb"]).exits(2).says("cell2, cell3, cell4");
    folder.toyvm(&["run", "h.md"]).exits(2).says("block1 (line 3), block2");
    folder.toyvm(&["check", "n.ipynb", "h.md"]).exits(0);
    for (index, (name, text)) in sources.iter().enumerate() {
        let image = folder.toyvm_fed(&["asm", "-", "--isa", name, "--format", "hex"], text).exits(0).stdout;
        let [cell, block, heading] =
            [format!("cell{}", index + 2), format!("block{}", index + 1), format!("on-{name}")];
        for choice in [
            ["n.ipynb", "--program", &cell],
            ["n.ipynb", "--isa", name],
            ["h.md", "--program", &block],
            ["h.md", "--program", &heading],
            ["h.md", "--isa", name],
        ] {
            folder.toyvm(&[&["asm", "--format", "hex"][..], &choice].concat()).exits(0).prints(&image);
        }
    }
}

#[test]
fn a_mistake_in_a_notebook_names_its_cell() {
    let folder = Folder::with("n.ipynb", notebook(&["x = 1\ny = 2", "%%hmmm\n0 read r1\n1 wirte r1\n2 halt"]));
    folder.toyvm(&["run", "n.ipynb"]).exits(1).says("line 3 of cell 3").says("1 wirte r1");
    let report = folder.toyvm(&["check", "n.ipynb", "--json"]).json();
    assert_eq!(report[0]["diagnostics"][0]["cell"], json!({"number": 3, "line": 3}));
}

#[test]
fn a_file_that_is_damaged_or_has_no_program_says_so() {
    let run = |name: &str, text: &str| Folder::with(name, text).toyvm(&["run", name]).exits(1);
    run("n.ipynb", &notebook(&["x = 1"])[..60]).says("notebook cannot be read");
    run("n.ipynb", &notebook(&["x = 1"])).says("%%hmmm");
    run("h.md", "# Notes\n```\nls -l\n```\n").says("no code block");
}

#[test]
fn every_kind_of_block_is_read_at_the_files_lines_and_survives_fmt() {
    let inside = |margin: &str, text: &str| text.lines().map(|line| format!("{margin}{line}\n")).collect::<String>();
    let fenced = format!("~~~asm\n{DOUBLE}~~~\n");
    let blocks = [
        fenced.clone(),
        format!("\n{}", inside("    ", DOUBLE)),
        format!("    # left of the code\n{}", inside("      ", DOUBLE)),
        inside("   ", &fenced).replacen("   ", "1. ", 1),
        inside("> ", &fenced),
        format!("```python\nP = '''{DOUBLE}'''\n```\n"),
    ];
    for block in blocks {
        let file = format!("Add, then halt.\n\n{block}\nThat is all.\n\n```console\n$ toyvm run h.md\n```\n");
        for file in [file.replace('\n', "\r\n"), file] {
            let folder = Folder::with("h.md", file.replace("read", "raed"));
            folder.toyvm(&["check", "h.md"]).exits(1).says("h.md:4:");
            folder.write("h.md", &file);
            let said = folder.toyvm(&["fmt", "h.md"]).exits(0).stderr;
            assert_eq!(said.contains("not-formatted"), folder.text("h.md") == file, "{file}");
            folder.toyvm(&["test", "h.md"]).exits(0).shows("1 passed");
        }
    }
}

#[test]
fn a_plain_source_runs_under_a_markdown_name() {
    let folder = Folder::with("p.md", "# Count\n\n    setn r1 1\ntop:\n\n    write r1\n    halt\n");
    folder.toyvm(&["run", "p.md"]).exits(0).prints("1\n");
}

#[test]
fn notebooks_and_markdown_are_graded() {
    let folder = Folder::with("a.toml", "isa = 'hmmm'\n[[case]]\ninput = [4]\noutput = [8]\n");
    folder.write("in/a.ipynb", notebook(&[&format!("%%umach\n{}", example("uasm")), &format!("%%hmmm\n{DOUBLE}")]));
    folder.write("in/b.md", format!("My answer:\n```\n{DOUBLE}```\n"));
    folder.write("in/c.py", "Head = 'read r1\\nadd r1 r1 r1\\n'\nP = Head + 'write r1\\nhalt'\n");
    let table = folder.toyvm(&["grade", "a.toml", "in"]).exits(0).stdout;
    assert_eq!(table.matches("1/1").count(), 3, "{table}");
}
