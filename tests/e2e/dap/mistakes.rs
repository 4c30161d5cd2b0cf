//! What a client or a user gets wrong is answered, and the session goes on.

use super::client::Client;
use super::{SUM, sum_of};
use crate::support::Folder;
use serde_json::{Value, json};

#[test]
fn requests_out_of_order_say_what_must_come_first() {
    let mut client = Client::spawn(Folder::with("sum.hmmm", SUM));
    let (launch, thread) = (json!({"program": "sum.hmmm", "input": "2"}), json!({"threadId": 1}));
    client.refuses("launch", launch.clone(), "`initialize` must come first");
    client.ask("initialize", json!({"adapterID": "toyvm"}));
    client.refuses("initialize", json!({"adapterID": "toyvm"}), "already");
    client.refuses("next", thread.clone(), "`launch` must come first");
    client.refuses("restart", json!({}), "`launch` must come first");
    client.ask("launch", launch.clone());
    client.refuses("launch", launch, "`restart`");
    client.refuses("continue", thread.clone(), "`configurationDone` must come first");
    client.ask("configurationDone", json!({}));
    client.finishes_with("3\n");
    client.refuses("stepBack", thread, "has ended");
}

#[test]
fn a_failed_launch_or_restart_names_the_cause_and_changes_nothing() {
    let mut client = Client::initialized(Folder::with("a.hmmm", "nop\nwrte r1\nhalt\n"));
    for (arguments, reason) in [
        (json!({}), "needs `program`"),
        (json!({"program": "a.hmmm", "input": 5}), "texts in quotes"),
        (json!({"program": "b.hmmm"}), "cannot read b.hmmm: no such file"),
        (json!({"program": "a.hmmm", "isa": "mips"}), "hmmm, hummus, umach"),
        (json!({"program": "a.hmmm"}), "a.hmmm cannot run yet. On line 2"),
    ] {
        client.refuses("launch", arguments, reason);
    }
    assert!(client.console.contains("2 │ wrte r1"), "{}", client.console);
    client.folder.write("a.hmmm", SUM);
    client.enter("a.hmmm", json!({"input": "2"}));
    client.folder.write("a.hmmm", "wrte r1");
    client.refuses("restart", json!({}), "line 1");
    client.resume("continue");
    client.finishes_with("3\n");
}

#[test]
fn a_breakpoint_that_cannot_be_set_says_why() {
    let mut client = sum_of("2");
    for (file, breakpoint, reason) in [
        ("sum.hmmm", json!({"line": 4, "condition": "r1"}), "is no condition"),
        ("sum.hmmm", json!({"line": 4, "hitCondition": "% 0"}), "is no hit count"),
        ("other.hmmm", json!({"line": 4}), "no part of sum.hmmm"),
    ] {
        let answer = client.break_in(file, json!([breakpoint]))[0].take();
        assert!(answer["verified"] == false && answer["message"].as_str().unwrap().contains(reason), "{answer}");
    }
    client.resume("continue");
    client.finishes_with("3\n");
}

#[test]
fn what_is_no_request_gets_an_error() {
    let mut client = sum_of("2");
    for body in ["", "{", "[]", "7", r#"{"seq": 1}"#, r#"{"seq": "1", "command": "threads"}"#, &"[".repeat(100_000)] {
        client.send(body);
        assert_eq!(client.response()["success"], false);
    }
    for bytes in
        [&b"Content-Length: 99999999999999\r\n\r\n"[..], b"\xFF\xFE\r\n\r\n", b"Content-Length: 2\r\n\r\n{\"a\": 1}"]
    {
        client.send_bytes(bytes);
        assert_eq!(client.response()["success"], false);
    }
    client.send(r#"{"seq": 1, "type": "response"}"#);
    client.refuses("fly", json!({}), "does not know the request `fly`");
    client.refuses("attach", json!({}), "does not know the request `attach`");
    client.refuses("next", json!({"threadId": "one"}), "the arguments of `next` are wrong");
    client.refuses("next", json!({"threadId": 2}), "there is no thread 2");
    client.refuses("variables", json!({"variablesReference": 999_999}), "no variables");
    client.goes("next", "step", 2);
}

#[test]
fn no_number_is_too_odd() {
    let numbers = [i64::MIN, -9, -1, 0, 1, 7, 15, 255, 1 << 20, (1 << 32) - 1, i64::MAX];
    for (name, text) in [("a.hmmm", SUM), ("a.hal", "HALT 0"), ("a.uasm", "DIE")] {
        let mut client = Client::at_entry(name, text, json!({}));
        for (a, b) in numbers.iter().flat_map(|&a| numbers.map(|b| (a, b))) {
            let at = a.to_string();
            let requests: [(&str, Value); 9] = [
                ("stackTrace", json!({"threadId": 1, "startFrame": a, "levels": b})),
                ("variables", json!({"variablesReference": a, "start": b, "count": b})),
                ("setVariable", json!({"variablesReference": b, "name": "mem[255]", "value": at})),
                ("readMemory", json!({"memoryReference": at, "offset": b, "count": b.min(300)})),
                ("writeMemory", json!({"memoryReference": at, "offset": b, "data": "AQID", "allowPartial": true})),
                ("disassemble", json!({"memoryReference": at, "instructionOffset": b, "instructionCount": b})),
                ("source", json!({"sourceReference": a})),
                ("setInstructionBreakpoints", json!({"breakpoints": [{"instructionReference": at, "offset": b}]})),
                (
                    "setBreakpoints",
                    json!({"source": {"path": name}, "breakpoints": [{"line": a, "hitCondition": format!("> {b}")}]}),
                ),
            ];
            for (command, arguments) in requests {
                let response = client.request(command, arguments);
                assert!(!response["message"].to_string().contains("bug"), "{name}, {a}, {b}: {response}");
            }
        }
    }
}

#[test]
fn a_turing_table_is_read_as_on_the_command_line() {
    let mut client = Client::initialized(Folder::with("a.hmmm", include_str!("../../../examples/turing/turing.hmmm")));
    client.refuses("launch", json!({"program": "a.hmmm", "input": "1RB1LB_1LA"}), "state B has 1");
    // The busy beaver of two states leaves four ones.
    client.enter("a.hmmm", json!({"input": "1RB1LB_1LA1RZ"}));
    client.resume("continue");
    client.finishes_with("4\n");
}
