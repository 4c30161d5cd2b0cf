//! Includes, the limits of expansion, and what each tool makes of macros. The language itself is in `tests/programs`.

mod grading;
mod library;

use crate::support::Folder;
use serde_json::{Value, json};

const SHOW: &str = ".macro show n\nsetn r1 n\nwrite r1\n.endm\n";

fn with_files(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

fn diagnostics(folder: &Folder, name: &str) -> Vec<Value> {
    folder.toyvm(&["check", name, "--json"]).json()[0]["diagnostics"].as_array().unwrap().clone()
}

/// The code and the line of each diagnostic.
fn problems(text: &str) -> Value {
    diagnostics(&Folder::with("p.hmmm", text), "p.hmmm").iter().map(|it| json!([it["code"], it["line"]])).collect()
}

#[test]
fn a_file_is_taken_once_and_placed_where_it_is_first_named() {
    let folder = with_files(&[
        ("src/p.hmmm", "show 1\n.include \"lib/a.hmmm\"\n.include \"./lib/../lib/b.hmmm\"\nshow FOUR\nhalt\n"),
        ("src/lib/a.hmmm", "show 2\n.include \"b.hmmm\"\n.include \"../p.hmmm\"\n"),
        ("src/lib/b.hmmm", &format!("\u{FEFF}{SHOW}show 3\r\n.equ FOUR, 4")),
    ]);
    folder.toyvm(&["run", "src/p.hmmm"]).exits(0).prints("1\n2\n3\n4\n");
    folder.toyvm(&["asm", "src/p.hmmm", "-o", "src/lib/a.hmmm"]).exits(2).says("the source itself");
}

#[test]
fn an_error_names_the_outermost_use_and_the_body() {
    let folder = with_files(&[
        ("p.hmmm", ".include \"a.hmmm\"\n.macro big\n  show 500\n.endm\nbig\nhalt\n"),
        ("a.hmmm", &format!("{SHOW}  wrte r1\n")),
    ]);
    let places: Vec<_> = diagnostics(&folder, "p.hmmm")
        .iter()
        .map(|it| json!([it["file"], it["line"], it["column"], it["body"]]))
        .collect();
    assert_eq!(
        places,
        [json!(["a.hmmm", 5, 3, null]), json!([null, 5, 1, {"file": "a.hmmm", "line": 2, "column": 9}])]
    );
    let ran = folder.toyvm(&["run", "p.hmmm"]).exits(1).says("a.hmmm:5:3").says("5 │ big").says("3 │   show 500");
    ran.says("2 │ setn r1 n").says("in the macro `show`");
}

#[test]
fn one_mistake_gives_one_error() {
    assert_eq!(problems(".macro m\nwrte r1\n.endm\nm\nm\nhalt"), json!([["unknown-mnemonic", 4]]));
    assert_eq!(problems(&format!("{SHOW}0 show\n2 show 1\n4 halt")), json!([["operand-count", 5]]));
    assert_eq!(problems(".include \"gone.hmmm\"\n0 show 1\n2 jumpn there"), json!([["missing-file", 1]]));
    assert_eq!(problems("m\njumpn end\n.macro m\nnop\nend: halt"), json!([["missing-endm", 3]]));
    assert_eq!(problems(".macro a\nnop\n.macro b\nnop\n.endm\na\nb\nhalt"), json!([["missing-endm", 1]]));
    assert_eq!(problems(".macro m\n0 nop\n.endm\n0 m\n1 m\n2 halt"), json!([["syntax", 2]]));
    assert_eq!(problems(".macro m\nm\n.endm\nhalt"), json!([["recursive-macro", 2]]));
    assert_eq!(problems(".macro push a\n.endm\n.include \"std\"\nhalt"), json!([["duplicate-name", 1]]));
}

#[test]
fn a_missing_file_gets_the_way_out() {
    let folder = with_files(&[("lib/maths.hmmm", SHOW)]);
    for (path, hint) in [
        ("\"lib/math.hmmm\"", "did you mean `maths.hmmm`?"),
        ("\"std.hmmm\"", "the machine's library is \"std\""),
        ("\"lib\\table.hmmm\"", "write `/` between folders"),
        ("std", "write `.include \"std\"`"),
        ("\"lib\"", "counts from the folder"),
    ] {
        folder.write("p.hmmm", format!(".include {path}\nhalt"));
        folder.toyvm(&["run", "p.hmmm"]).exits(1).says(hint);
    }
}

#[test]
fn a_file_of_macros_is_checked_and_formatted_but_not_run() {
    let folder = Folder::with("a.hmmm", SHOW);
    folder.toyvm(&["check", "a.hmmm"]).exits(0).shows("0 errors, 0 warnings");
    folder.toyvm(&["fmt", "--stdout", "a.hmmm"]).prints(".macro show n\n    setn  r1 n\n    write r1\n.endm\n");
    folder.write("p.hmmm", "# test: -> 3\n.include \"a.hmmm\"\nshow 3\nhalt");
    folder.toyvm(&["test", "a.hmmm", "p.hmmm"]).exits(0).shows("1 passed");
    folder.toyvm(&["run", "a.hmmm"]).exits(1).says("empty-program");
}

#[test]
fn uses_and_includes_nest_64_deep() {
    let chain = |depth: usize| {
        let links: String = (1..depth).map(|n| format!(".macro m{n}\nm{}\n.endm\n", n + 1)).collect();
        format!("m1\n{links}.macro m{depth}\nhalt\n.endm\n")
    };
    assert_eq!(problems(&chain(64)), json!([]));
    assert_eq!(problems(&chain(65)), json!([["too-deep", 1]]));
    assert_eq!(problems(&chain(30_000)), json!([["too-deep", 1]]));
    let folder = Folder::with("65.hmmm", "halt");
    (0..65).for_each(|n| folder.write(&format!("{n}.hmmm"), format!(".include \"{}.hmmm\"", n + 1)));
    folder.toyvm(&["run", "1.hmmm"]).exits(0);
    folder.toyvm(&["run", "0.hmmm"]).exits(1).says("more than 64 deep");
}

#[test]
fn what_doubles_is_refused() {
    let chain = |body: &str, last: &str| {
        let link = |n: usize| format!(".macro m{n} a\n{}\n.endm\n", body.replace('m', &format!("m{}", n + 1)));
        format!("m0 1\nhalt\n{}.macro m60 a\n{last}\n.endm\n", (0..60).map(link).collect::<String>())
    };
    for text in [chain("m a\nm a", "nop"), chain("m a\nm a", ""), chain("m a+a", "setn r1 a")] {
        assert_eq!(problems(&text), json!([["expansion-too-large", 1]]));
    }
}

#[test]
fn renumbering_counts_what_a_use_becomes_and_follows_its_arguments() {
    let go = ".macro go to\n  jumpn to\n.endm\n";
    let folder = Folder::with("p.hmmm", format!("{SHOW}{go}0 go 2\n1 show 1\n2 show 2\n3 halt\n"));
    folder.toyvm(&["fmt", "p.hmmm"]).exits(0);
    assert!(folder.text("p.hmmm").ends_with(".endm\n0 go    3\n1 show  1\n3 show  2\n5 halt\n"));
    folder.toyvm(&["run", "p.hmmm"]).prints("2\n");
}

#[test]
fn portable_style_writes_everything_out() {
    let program = ".include \"a.hmmm\"\nmain: show 2*2 # four\n.end: halt\n";
    let in_python = format!("P = \"\"\"\n    {}\"\"\"\n", program.replace('\n', "\r\n    "));
    let folder = with_files(&[("p.hmmm", program), ("p.py", &in_python), ("a.hmmm", &format!("{SHOW}show 3\n"))]);
    folder.toyvm(&["check", "--portable", "p.hmmm"]).says("refuses includes").says("refuses macros");
    folder.toyvm(&["fmt", "--portable", "p.hmmm", "p.py"]).exits(0);
    let written = "# .include \"a.hmmm\"\n0 setn  r1 3\n1 write r1\n# main: show 2*2 # four\n2 setn  r1 4\n3 write r1\n4 halt        # .end:\n";
    assert_eq!(folder.text("p.hmmm"), written);
    std::fs::remove_file(folder.path("a.hmmm")).unwrap();
    folder.hmmm(&["p.hmmm"], "").shows("3\n4\n");
    folder.toyvm(&["run", "p.py"]).prints("3\n4\n");
}

#[test]
fn steps_and_counts_belong_to_the_use() {
    let folder = Folder::with("p.hmmm", format!("{SHOW}show 5\nshow 6\nhalt\n"));
    assert_eq!(
        folder.toyvm(&["run", "p.hmmm", "--stats", "--json"]).json()["stats"]["lines"],
        json!({"5": 2, "6": 2, "7": 1})
    );
    folder.toyvm(&["run", "p.hmmm", "--trace"]).says("line 6      2: setn r1 6");
    folder
        .toyvm(&["asm", "p.hmmm", "--listing"])
        .shows("6  show 6\n      2  0001 0001 0000 0110     +      setn r1 6\n");
}

#[test]
fn a_fault_in_an_included_file_names_that_file() {
    let folder = with_files(&[("p.hmmm", "setn r1 1\n.include \"a.hmmm\"\n"), ("a.hmmm", "\n\ndiv r1 r1 r2\nhalt")]);
    let report = folder.toyvm(&["run", "p.hmmm", "--json"]).json();
    for field in ["fault", "cause"] {
        assert_eq!([&report[field]["file"], &report[field]["line"]], [&json!("a.hmmm"), &json!(3)]);
    }
    folder.toyvm(&["run", "p.hmmm"]).says("a.hmmm:3:1").says("likely cause: line 3 of a.hmmm");
}

#[test]
fn the_debugger_passes_a_use_and_stops_in_other_files() {
    let thrice = ".macro thrice\nsetn r2 3\ntop: calln r14 f\naddn r2 -1\njnezn r2 top\n.endm\n";
    let main = format!("main: thrice\nthrice\n.end: halt\n.include \"a.hmmm\"\n{thrice}");
    let folder = with_files(&[("p.hmmm", &main), ("a.hmmm", "f: addn r1 1\njumpr r14\n")]);
    let debug = |commands: &str| folder.toyvm_fed(&["debug", "p.hmmm", "--input", ""], commands);
    debug("over\nprint r1\n").shows("line 2      4: setn r2 3   in `thrice`").shows("r1 = 3");
    debug("step 2\nfinish\nover\nover\nprint r1\n").shows("r1 = 6");
    debug("break line 2 of a.hmmm\nrun\nlist\n").shows("breakpoint at 10").shows("*=>    2 | jumpr r14");
    debug("break main.end\nbreak line 8\n").shows("breakpoint at 8").shows("line 8 is in a macro");
}

#[test]
fn a_comment_in_a_body_or_on_a_use_allows_a_warning() {
    let text = |body: &str, used: &str| format!(".macro m\nwrite r1 {body}\n.endm\n.macro n\nm\n.endm\nn {used}\nhalt");
    assert_eq!(problems(&text("", "")), json!([["unset-register", 7]]));
    assert_eq!(problems(&text("# allow: unset-register", "")), json!([]));
    assert_eq!(problems(&text("# allow: no-halt", "# allow: unset-register")), json!([]));
}

#[test]
fn no_more_files_are_sought_once_the_errors_are_only_counted() {
    struct Counting(std::cell::Cell<usize>);
    impl toyvm_asm::Includes for Counting {
        fn read(&self, _name: &str) -> Result<Vec<u8>, String> {
            self.0.set(self.0.get() + 1);
            Err("it is not there".into())
        }
    }
    let (files, text) = (Counting(0.into()), String::from_iter((0..5000).map(|n| format!(".include \"{n}\"\n"))));
    let assembly = toyvm_asm::assemble_with(&toyvm_hmmm::Hmmm, "p", &text, &files);
    assert_eq!((files.0.get(), assembly.diagnostics().list().len()), (100, 100));
}
