//! The workbench's requests.

use super::parts::Parts;
use super::script::{requests, with_settings};
use serde_json::{Value, json};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use toyvm_workbench::Workbench;

/// Time passes by being looked at, so that an input does the same on any computer.
fn clock() -> Duration {
    static READINGS: AtomicU64 = AtomicU64::new(0);
    Duration::from_millis(39 * READINGS.fetch_add(1, Ordering::Relaxed))
}

/// [`Parts`]: a script of [`requests`], and files. Unless a request says otherwise, it is about the first file and the
/// latest run. Tells whether any was granted.
pub fn workbench(data: &[u8]) -> bool {
    let (parts, workbench) = (Parts::of(data), Workbench::new(toyvm_builtin::library(), clock, 1));
    let (name, file) = parts.0.get(1).cloned().unwrap_or_default();
    let isa = [(".hal", "hummus"), (".uasm", "umach")].iter().find(|it| name.ends_with(it.0)).map_or("hmmm", |it| it.1);
    let mut usual = json!({
        "isa": isa, "name": name, "text": String::from_utf8_lossy(&file), "input": "5 3", "isAllInput": false,
        "id": "", "action": "look", "breakpoints": [], "memoryAt": "", "wantsCounts": false,
    });
    let mut is_any_granted = false;
    for (route, settings) in requests(&parts) {
        let request = with_settings(usual.clone(), &settings, &parts);
        let body = if route.starts_with("open/") { file.clone() } else { request.to_string().into() };
        let Some(answer) = ask(&workbench, &route, &body) else { continue };
        is_any_granted = true;
        if let Some(text) =
            request["text"].as_str().filter(|_| ["analyse", "complete", "hover", "renumber"].contains(&&*route))
        {
            check_offsets(&answer, text);
        }
        match &*route {
            "start" => usual["id"] = answer["id"].clone(),
            "move" => {
                assert!(answer["steps"].as_u64().unwrap() <= answer["furthest"].as_u64().unwrap());
                let look = with_settings(request, "action=look", &parts).to_string();
                let seen = ask(&workbench, "move", look.as_bytes()).expect("a run that moved can be looked at");
                for field in ["steps", "address", "output"] {
                    assert_eq!(seen[field], answer[field], "looking changes `{field}`");
                }
            }
            "check" => assert!(answer["score"].as_f64().unwrap() <= answer["maxScore"].as_f64().unwrap()),
            "sweep" => assert!(answer["mismatches"].as_u64().unwrap() <= answer["runs"].as_u64().unwrap()),
            _ => {}
        }
    }
    is_any_granted
}

/// An answer is JSON, and a refusal is in words and blames the request.
fn ask(workbench: &Workbench, route: &str, body: &[u8]) -> Option<Value> {
    let answer = workbench.answer(route, body).inspect_err(|refusal| {
        assert!((400..500).contains(&refusal.status) && !refusal.message.is_empty(), "{refusal:?}");
    });
    answer.ok().map(|text| serde_json::from_str(&text).expect("an answer is JSON"))
}

/// The editor throws on a range that is not in its text.
fn check_offsets(answer: &Value, text: &str) {
    if let Some(from) = answer["from"].as_u64() {
        let to = answer["to"].as_u64().unwrap_or(from);
        assert!(from <= to && to <= text.encode_utf16().count() as u64, "{answer}");
    }
    let items = answer.as_array().into_iter().flatten();
    items.chain(answer.as_object().into_iter().flat_map(|it| it.values())).for_each(|it| check_offsets(it, text));
}
