//! The requests about a run.

use super::Server;
use serde_json::{Value, json};

impl Server {
    fn begin_asking(&self, text: &str) -> Value {
        self.call("start", json!({"isa": "hmmm", "text": text, "input": "", "isAllInput": false})).unwrap()["id"].take()
    }
}

/// With what was typed in brackets.
fn shown(answer: &Value) -> String {
    let passages = answer["transcript"].as_array().unwrap().iter();
    let show = |it: &Value| match it["text"].as_str().unwrap() {
        typed if it["isTyped"] == true => format!("[{typed}]"),
        written => written.to_owned(),
    };
    passages.map(show).collect()
}

#[test]
fn a_breakpoint_on_the_first_instruction_stops_once() {
    let server = Server::start();
    let id = server.begin_asking("# first\nnop\nhalt");
    let act = |action| {
        let request = json!({"id": id, "action": action, "breakpoints": [2], "memoryAt": "", "wantsCounts": true});
        let view = server.call("move", request).unwrap();
        (view["steps"].as_u64().unwrap(), view["isAtBreakpoint"] == true)
    };
    for _ in 0..2 {
        let actions = [json!("look"), json!("run"), json!("look"), json!("run"), json!({"goto": 0})];
        assert_eq!(actions.map(act), [(0, false), (0, true), (0, false), (2, false), (0, false)]);
    }
}

#[test]
fn the_transcript_has_the_answers_in_their_places() {
    let server = Server::start();
    let id = server.begin_asking("write r0\nread r1\nwrite r1\nread r1\nwrite r1\nhalt");
    let act = |action| shown(&server.act(&id, action).unwrap());
    for answer in ["x\n", "5\n", "7\n"] {
        act(json!("run"));
        assert!(act(json!({"feed": answer})).ends_with(&format!("[{answer}]")));
    }
    assert_eq!(act(json!("run")), "0\n[x\n][5\n]5\n[7\n]7\n");
    assert_eq!([0, 1, 3].map(|step| act(json!({"goto": step}))), ["", "0\n", "0\n[x\n][5\n]5\n"]);
    assert_eq!(shown(&server.call("output", json!({"id": id})).unwrap()), "0\n[x\n][5\n]5\n");
    assert_eq!(server.call("output", json!({"id": "unknown"})), Err(410));
}

#[test]
fn all_of_a_long_output_can_be_reached() {
    let server = Server::start();
    let id = server.begin_asking("read r1\ntop: write r1\naddn r1 -1\njnezn r1 top\nhalt");
    assert_eq!(server.act(&id, json!({"feed": "3000\n"})).unwrap()["transcriptStart"], 0);
    let view =
        (0..1000).map(|_| server.act(&id, json!("run")).unwrap()).find(|view| !view["ending"].is_null()).unwrap();
    let written: String = (1..=3000).rev().map(|number| format!("{number}\n")).collect();
    let start = view["transcriptStart"].as_u64().unwrap() as usize;
    assert!(start > 0 && format!("3000\n{written}")[start..] == shown(&view));
    assert_eq!(shown(&server.call("output", json!({"id": id})).unwrap()), format!("[3000\n]{written}"));
}

#[test]
fn the_hints_of_an_ending_name_buttons() {
    let server = Server::start();
    let id = server.begin_asking("setn r1 127\nmul r2 r1 r1\nmul r3 r2 r1\nwrite r3\nhalt");
    let mut views = (0..10_000).map(|_| server.act(&id, json!("run")).unwrap());
    let hints = views.find(|view| !view["ending"].is_null()).unwrap()["ending"]["problem"]["hints"].to_string();
    assert!(hints.contains("click a value") && !hints.contains("debugger"), "{hints}");
}

#[test]
fn a_use_of_a_macro_has_one_breakpoint_and_its_errors_name_the_body() {
    let server = Server::start();
    let show = ".macro show n\nsetn r1 n\nwrite r1\n.endm\n";
    let id = server.begin_asking(&format!("{show}nop\nshow 1\nhalt"));
    let request = json!({"id": id, "action": "run", "breakpoints": [6], "memoryAt": "", "wantsCounts": true});
    assert_eq!([(); 2].map(|()| server.call("move", request.clone()).unwrap()["steps"].take()), [1, 4]);
    let problems =
        |text: String| server.call("analyse", json!({"isa": "hmmm", "text": text})).unwrap()["problems"].take();
    assert_eq!(problems(format!("{show}show 500"))[0]["hints"][0], "in the macro `show`, on line 2: `setn r1 n`");
    assert!(problems(".include \"secret.txt\"".into())[0]["message"].as_str().unwrap().contains("no other files here"));
}
