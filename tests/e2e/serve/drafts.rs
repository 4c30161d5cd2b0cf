//! The requests about a text: analysis, help with typing, and Python files.

use super::Server;
use serde_json::{Value, json};

const HOMEWORK: &str = "# é😀\nFirst = '''\n0 setn r1 1\n1 write r1\n2 halt\n'''\nSecond = '''\n0 setn r1 2\n1   write r1\n2 halt\n'''\nRunThis = Second\n";

fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

fn offset(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn edited(text: &str, edits: &[Value]) -> String {
    let mut text = units(text);
    for edit in edits.iter().rev() {
        text.splice(offset(&edit["from"])..offset(&edit["to"]), units(edit["insert"].as_str().unwrap()));
    }
    String::from_utf16(&text).unwrap()
}

impl Server {
    /// A request about the place that `|` marks.
    fn at_mark(&self, route: &str, isa: &str, name: &str, marked: &str) -> Value {
        let (before, text) = (marked.split('|').next().unwrap(), marked.replace('|', ""));
        let (offset, line) = (units(before).len(), before.matches('\n').count() + 1);
        self.call(route, json!({"isa": isa, "name": name, "text": text, "offset": offset, "line": line})).unwrap()
    }

    fn renumbered(&self, isa: &str, marked: &str) -> String {
        edited(&marked.replace('|', ""), self.at_mark("renumber", isa, "a", marked)["edits"].as_array().unwrap())
    }
}

#[test]
fn python_is_known_by_its_name_or_its_text_and_has_a_choice_of_programs() {
    let server = Server::start();
    let undecided = HOMEWORK.replace("RunThis = Second\n", "");
    for (text, name, asked, taken, first_line, output) in [
        (HOMEWORK, "hw.py", None, "Second", 8, "2\n"),
        (HOMEWORK, "pasted.hmmm", None, "Second", 8, "2\n"),
        (HOMEWORK, "hw.PY", Some("First"), "First", 3, "1\n"),
        (HOMEWORK, "hw.py", Some("Renamed"), "Second", 8, "2\n"),
        (&undecided, "hw.py", None, "First", 3, "1\n"),
    ] {
        let draft =
            json!({"isa": "hmmm", "text": text, "name": name, "program": asked, "input": "", "isAllInput": true});
        let analysis = server.call("analyse", draft.clone()).unwrap();
        assert_eq!((&analysis["programs"], &analysis["program"]), (&json!(["First", "Second"]), &json!(taken)));
        assert!(["isPython", "isNumbered", "canRun"].iter().all(|field| analysis[field] == true));
        assert_eq!(analysis["lines"][first_line - 1]["address"], 0);
        let id = &server.call("start", draft).unwrap()["id"];
        assert_eq!(server.act(id, json!("look")).unwrap()["line"], first_line);
        assert_eq!(server.act(id, json!("run")).unwrap()["output"], output);
    }
    let plain = server.call("analyse", json!({"isa": "hmmm", "text": "halt # ''' is no string"})).unwrap();
    assert!(plain["isPython"] == false && plain["isNumbered"] == false && plain["canRun"] == true);
    assert_eq!((&plain["programs"], &plain["program"]), (&json!([]), &Value::Null));
}

#[test]
fn python_without_a_program_says_so() {
    let draft = json!({"isa": "hmmm", "text": "print(1)\n", "name": "a.py", "input": "", "isAllInput": true});
    let server = Server::start();
    let analysis = server.call("analyse", draft.clone()).unwrap();
    assert_eq!(analysis["problems"][0]["message"], "no string in this Python file holds a Hmmm program");
    assert_eq!(analysis["lines"][0]["pieces"], json!([["print(1)", ""]]));
    assert_eq!(server.call("start", draft), Err(422));
}

#[test]
fn python_is_opened_and_formatted_whole() {
    let server = Server::start();
    let saved = HOMEWORK.replace('\n', "\r\n");
    let whole = json!([{"isa": "hmmm", "name": "hw 1.py", "text": HOMEWORK, "input": "", "program": "Second"}]);
    assert_eq!(server.post("open/umach/hw%201.py?whole", &saved), Ok(whole));
    assert_eq!(server.post("open/umach/hw%201.py", &saved).unwrap()[0]["name"], "Second.hmmm");
    assert_eq!(server.post("open/hmmm/a.uasm?whole", "DIE"), server.post("open/hmmm/a.uasm", "DIE"));
    let formatted = server.call("format", json!({"isa": "hmmm", "text": HOMEWORK, "name": "hw.py"})).unwrap();
    assert_eq!(formatted["text"], HOMEWORK.replace("setn r1 2\n1   write", "setn  r1 2\n1 write"));
}

#[test]
fn a_program_with_escapes_has_its_problems_and_fixes_in_the_file() {
    let text = "é = 1\nA = '0 read r1\\n1 wrte r1\\n2 halt'\n";
    let analysis = Server::start().call("analyse", json!({"isa": "hmmm", "text": text, "name": "a.py"})).unwrap();
    let problem = &analysis["problems"][0];
    assert_eq!(
        (&problem["line"], &problem["mendedLine"]),
        (&json!(2), &json!("A = '0 read r1\\n1 write r1\\n2 halt'"))
    );
    assert_eq!(edited(text, &[problem["fix"].clone()]), text.replace("wrte", "write"));
    assert!(analysis["lines"][1]["pieces"].as_array().unwrap().contains(&json!(["wrte", "error"])));
}

#[test]
fn only_the_lines_asked_for_are_described() {
    let (server, text) = (Server::start(), "ADD R1 R2 R3 # sum\n".repeat(4999) + "DIE");
    let all = server.call("analyse", json!({"isa": "umach", "text": text})).unwrap();
    let some =
        server.call("analyse", json!({"isa": "umach", "text": text, "firstLine": 101, "lastLine": 200})).unwrap();
    let [all_lines, lines] = [&all, &some].map(|analysis| analysis["lines"].as_array().unwrap());
    assert!(lines.len() == 5000 && lines[100..200] == all_lines[100..200]);
    assert_eq!((&lines[99], &lines[200]), (&json!({"address": 396}), &json!({"address": 800})));
    assert!(some.to_string().len() < 150_000, "{}", some.to_string().len());
}

#[test]
fn completion_offers_what_fits_in_the_case_begun() {
    let server = Server::start();
    for (isa, name, marked, from, label, kind) in [
        ("hmmm", "a", "# 😀\nWR|", 5, "WRITE", "keyword"),
        ("hmmm", "a", "top: nop\njumpn t|", 15, "top", "label"),
        ("umach", "a", "INC r|", 4, "r2", "register"),
        ("hummus", "a", "ADD |", 4, "B1+B2", "phrase"),
        ("hmmm", "a.py", "A = '0 read r1\\n1 write r|1\\n2 halt'", 24, "r2", "register"),
    ] {
        let answer = server.at_mark("complete", isa, name, marked);
        assert_eq!(answer["from"], from, "{marked}");
        let options = answer["options"].as_array().unwrap();
        assert!(options.iter().any(|it| it["label"] == label && it["kind"] == kind), "{marked}: {answer}");
    }
    assert_eq!(server.at_mark("complete", "hmmm", "a", "halt # w|"), json!({"from": 8, "options": []}));
}

#[test]
fn hover_explains_the_word_in_any_program() {
    let server = Server::start();
    for (name, marked, from) in [("a", "# 😀\nha|lt", 5), ("a.py", "A = '0 nop\\n1 ha|lt'", 14)] {
        let hover = server.at_mark("hover", "hmmm", name, marked);
        assert_eq!((offset(&hover["from"]), offset(&hover["to"])), (from, from + 4));
        assert_eq!(hover["blocks"][0], json!({"kind": "code", "text": "halt"}));
    }
    let unchosen = server.at_mark("hover", "hmmm", "a.py", &HOMEWORK.replacen("r1", "r|1", 1));
    assert_eq!(unchosen["blocks"][0]["text"], "register r1");
    assert_eq!(server.at_mark("hover", "hmmm", "a", "halt # no|thing"), Value::Null);
}

#[test]
fn a_new_line_gets_its_number_and_the_rest_make_room() {
    let server = Server::start();
    for (marked, expected) in [
        ("0 jeqzn r1 2 # é 2\n|\n1 setn r1 2\n2 jumpn 0", "0 jeqzn r1 3 # é 2\n1 \n2 setn r1 2\n3 jumpn 0"),
        ("0 halt\n|", "0 halt\n1 "),
        ("0 jumpn 2\n1 \n|\n2 \n3 calln r14 3", "0 jumpn 3\n1 \n2 \n3 \n4 calln r14 4"),
        ("0 wrte r1\n# why\n|\n1 add r1\n2 jumpn 1", "0 wrte r1\n# why\n1 \n2 add r1\n3 jumpn 2"),
        ("# heading\n|\n0 jumpn 0", "# heading\n0 \n1 jumpn 1"),
        ("  08  nop\n  |\n  09  jumpn 09", "  08  nop\n  09  \n  10  jumpn 10"),
        ("0\tnop\r\n|\r\n1\tjumpn 1\r\n", "0\tnop\r\n1\t\r\n2\tjumpn 2\r\n"),
        // A gap takes the new line up.
        ("0 jumpn 3\n|\n1 nop\n3 halt", "0 jumpn 3\n1 \n2 nop\n3 halt"),
        (
            "A = '''\n0 jumpn 1\n|\n1 halt\n'''\nB = '''\n0 jumpn 1\n1 halt\n'''",
            "A = '''\n0 jumpn 2\n1 \n2 halt\n'''\nB = '''\n0 jumpn 1\n1 halt\n'''",
        ),
    ] {
        assert_eq!(server.renumbered("hmmm", marked), expected);
    }
    for (isa, marked) in [
        ("hmmm", "nop\n|\nhalt"),
        ("hmmm", "# heading\n|\n# more\n0 halt"),
        ("hmmm", "0 nop\n|1 halt"),
        ("hmmm", "0 jumpn 1\n|\n1 nop\n1 halt"),
        ("hmmm", "A = '''\n0 nop\n1 halt\n'''\n|\n"),
        ("umach", "0 NOP\n|\n1 DIE"),
    ] {
        assert_eq!(server.renumbered(isa, marked), marked.replace('|', ""));
    }
}

#[test]
fn enter_can_be_pressed_again_and_again() {
    let server = Server::start();
    for (before, after) in [("", ""), ("A = '''\n", "\n'''\n")] {
        let (mut above, mut below) = (format!("{before}0 jumpn 1"), format!("\n1 halt{after}"));
        for number in 1..=20 {
            let text = server.renumbered("hmmm", &format!("{above}\n|{below}"));
            let opened: String = (1..=number).map(|number| format!("\n{number} ")).collect();
            (above, below) =
                (format!("{before}0 jumpn {}{opened}", number + 1), format!("\n{} halt{after}", number + 1));
            assert_eq!(text, format!("{above}{below}"));
        }
    }
}

#[test]
fn hints_name_buttons() {
    let server = Server::start();
    for (isa, text, hint) in [
        ("hmmm", "0 nop\n2 halt", "Format renumbers the lines, and makes the jumps follow them"),
        ("umach", "XYZZYQ", "Reference lists them all; a label ends with a colon"),
        (
            "hmmm",
            "loadn r1 99\nwrite r1\nhalt",
            "to put the number 99 itself into r1, write `setn r1 99`; or else store into it first",
        ),
    ] {
        assert_eq!(
            server.call("analyse", json!({"isa": isa, "text": text})).unwrap()["problems"][0]["hints"],
            json!([hint])
        );
    }
}
