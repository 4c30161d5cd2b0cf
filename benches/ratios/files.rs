//! Files of any size, to see how the commands grow.

use serde_json::{Value, json};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

/// Each file's name and content.
pub(crate) type Files = Vec<(String, Vec<u8>)>;

const ECHO: &str = "read r1\nwrite r1\nhalt\n";

fn file(name: impl Into<String>, content: impl Into<Vec<u8>>) -> (String, Vec<u8>) {
    (name.into(), content.into())
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn zipped(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn assignment(cases: usize) -> (String, Vec<u8>) {
    let case = |n| format!("[[case]]\ninput = [{n}]\noutput = [{n}]\n");
    file("a.toml", format!("isa = 'hmmm'\n{}", lines(cases, case)))
}

/// Canvas's download and grade sheet.
pub(crate) fn class(students: usize) -> Files {
    let upload = |n| file(format!("s{n}_{}_{}_hw.hmmm", 1000 + n, 500_000 + n), ECHO);
    let rows = lines(students, |n| format!("s{n},{},\n", 1000 + n));
    vec![
        assignment(1),
        file("all.zip", zipped((0..students).map(upload))),
        file("sheet.csv", format!("Student,ID,Grade\n{rows}")),
    ]
}

pub(crate) fn long_sheet(rows: usize) -> Files {
    let rows = lines(rows, |n| format!("\"Test, {n}\",{},,7.00,8.00\n", 1000 + n));
    [class(1), vec![file("long.csv", format!("Student,ID,Grade,A,B\n{rows}"))]].concat()
}

/// A program that includes so many files, both loose and as one student's upload.
pub(crate) fn includes(count: usize) -> Files {
    let main = file("p.hmmm", lines(count, |n| format!(".include \"part-{n}.inc\"\n")) + ECHO);
    let included = (0..count).map(|n| file(format!("part-{n}.inc"), format!(".equ C{n}, {n}\n")));
    let files: Files = included.chain([main]).collect();
    let download = zipped([file("s_1001_50001_hw.zip", zipped(files.clone()))]);
    [files, vec![assignment(1), file("all.zip", download)]].concat()
}

pub(crate) fn cases(count: usize) -> Files {
    let tested = lines(count, |n| format!("# test: {n} -> {n}\n")) + ECHO;
    vec![assignment(count), file("p.hmmm", ECHO), file("tested.hmmm", tested)]
}

pub(crate) fn table(rows: usize) -> Files {
    let table = file("t.txt", lines(rows, |n| format!("{0} -> {0}\n", n % 30_000)));
    vec![file("a.toml", "isa = 'hmmm'\n[[case]]\ntable = 't.txt'\n"), table, file("p.hmmm", ECHO)]
}

pub(crate) fn python(strings: usize) -> Files {
    vec![file("p.py", lines(strings, |n| format!("P{n} = '''\n{ECHO}'''\n")))]
}

pub(crate) fn notebook(cells: usize) -> Files {
    let cell = |n: usize| {
        let source = if n.is_multiple_of(2) { format!("%%hmmm\n{ECHO}") } else { format!("P{n} = '''\n{ECHO}'''") };
        json!({"cell_type": "code", "source": source})
    };
    vec![file("p.ipynb", json!({"cells": Vec::from_iter((0..cells).map(cell))}).to_string())]
}

pub(crate) fn markdown(blocks: usize) -> Files {
    vec![file("p.md", lines(blocks, |n| format!("# Part {n}\n\n```hmmm\n{ECHO}```\n\n")))]
}

/// A long program, and what an editor sends to have it checked and to run it.
pub(crate) fn long_program(count: usize) -> Files {
    let text = lines(count, |n| format!("L{n}: ADDI R1 ZERO {}\n", n % 100)) + "DIE\n";
    let framed = |messages: &[Value]| {
        lines(messages.len(), |n| format!("Content-Length: {}\r\n\r\n{}", messages[n].to_string().len(), messages[n]))
    };
    let document = json!({"uri": "untitled:p.uasm", "languageId": "umach", "version": 1, "text": text});
    let params = json!({"capabilities": {}, "textDocument": {"uri": "untitled:p.uasm"}});
    let ask = |id: u8, method: &str| json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
    let tell = |method: &str, params| json!({"jsonrpc": "2.0", "method": method, "params": params});
    let lsp = [
        ask(1, "initialize"),
        tell("initialized", json!({})),
        tell("textDocument/didOpen", json!({"textDocument": document})),
        ask(2, "textDocument/semanticTokens/full"),
        ask(3, "textDocument/documentSymbol"),
        json!({"jsonrpc": "2.0", "id": 4, "method": "shutdown"}),
        tell("exit", Value::Null),
    ];
    let breakpoints = Vec::from_iter((1..count).step_by(10).map(|line| json!({"line": line})));
    let source = json!({"path": "p.uasm"});
    let arguments = json!({"adapterID": "toyvm", "program": "p.uasm", "source": source, "breakpoints": breakpoints});
    let dap = ["initialize", "launch", "setBreakpoints", "disconnect"]
        .map(|command| json!({"seq": 1, "type": "request", "command": command, "arguments": arguments}));
    vec![file("p.uasm", text), file("lsp.in", framed(&lsp)), file("dap.in", framed(&dap))]
}
