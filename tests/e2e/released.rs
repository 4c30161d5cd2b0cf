//! What a release read, wrote and printed must still hold. `tests/released` has its files, and what it did with them.

use crate::support::{Folder, in_repository};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Fields that hold sentences for people, whose wording may change.
const PROSE: &[&str] = &["message", "hint", "hints", "summary"];

/// In Gradescope's results and in the answer to `why`, more fields do.
fn is_prose(place: &str, key: &str) -> bool {
    PROSE.contains(&key) || key == "output" && place.contains("gradescope") || key == "text" && place.contains("`why`")
}

/// The lines of one record of each release, with the release's folder.
pub(crate) fn recorded(name: &str) -> Vec<(PathBuf, Value)> {
    let mut lines = Vec::new();
    for entry in in_repository("tests/released").read_dir().unwrap() {
        let release = entry.unwrap().path();
        if release.is_dir() {
            let text = std::fs::read_to_string(release.join(name)).unwrap();
            lines.extend(text.lines().map(|line| (release.clone(), serde_json::from_str(line).unwrap())));
        }
    }
    assert!(!lines.is_empty());
    lines
}

/// The places where `now` lacks or changes what `then` has. Fields may be added.
pub(crate) fn breaks(place: &str, then: &Value, now: &Value, only_shape: bool) -> Vec<String> {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            let field = |(key, value): (&String, _)| match now.get(key) {
                Some(now) => breaks(&format!("{place}.{key}"), value, now, only_shape || is_prose(place, key)),
                None => vec![format!("{place}.{key} is gone")],
            };
            then.iter().flat_map(field).collect()
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() || only_shape && then.len() < now.len() => {
            let item = |(index, (then, now))| breaks(&format!("{place}[{index}]"), then, now, only_shape);
            then.iter().zip(now).enumerate().flat_map(item).collect()
        }
        (Value::String(_), Value::String(_)) | (Value::Number(_), Value::Number(_)) if only_shape => Vec::new(),
        _ if then == now => Vec::new(),
        _ => vec![format!("{place} was {then}, and is {now}")],
    }
}

fn copy_of(release: &Path) -> Folder {
    let folder = Folder::new();
    for file in walkdir::WalkDir::new(release).into_iter().map(Result::unwrap).filter(|it| it.file_type().is_file()) {
        let name = file.path().strip_prefix(release).unwrap();
        folder.write(name.to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder
}

#[test]
fn released_files_give_the_same_results() {
    let mut broken = Vec::new();
    for (release, then) in recorded("results.jsonl") {
        let command = then["command"].as_str().unwrap();
        let words = shlex::split(command).unwrap();
        let folder = copy_of(&release);
        let written = command.split_once(" -o ").map(|(_, name)| name);
        written.inspect(|name| std::fs::remove_file(folder.path(name)).unwrap());
        let ran = folder.toyvm(&words.iter().map(String::as_str).collect::<Vec<_>>());
        let mut json = serde_json::from_str(&ran.stdout).unwrap_or(Value::Null);
        // A new lint is no break.
        if let Some(Value::Array(diagnostics)) = json.get_mut("diagnostics") {
            let is_old = |it: &Value| then["json"]["diagnostics"].to_string().contains(&it["code"].to_string());
            diagnostics.retain(|it| it["severity"] == "error" || is_old(it));
        }
        let now = serde_json::json!({"command": command, "exit": ran.code, "stdout": ran.stdout, "json": json});
        broken.extend(breaks(&format!("`{command}`"), &then, &now, false));
        if let Some(name) = written {
            assert_eq!(folder.bytes(name), std::fs::read(release.join(name)).unwrap(), "{command}");
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[cfg(all(feature = "lsp", feature = "workbench"))]
#[test]
fn released_commands_keep_their_flags_and_values() {
    for (_, then) in recorded("flags.jsonl") {
        let command = then["command"].as_str().unwrap();
        let help = Folder::new().toyvm(&[command, "-h"]).exits(0).stdout;
        let words: Vec<&str> = help.split([' ', '\n', ',', ']']).collect();
        for word in then["words"].as_array().unwrap() {
            assert!(words.contains(&word.as_str().unwrap()), "`toyvm {command}` has lost {word}");
        }
    }
}

#[test]
fn a_lost_or_changed_field_is_a_break_and_a_new_one_is_not() {
    let then = serde_json::json!({"steps": 2, "cases": [{"message": "old"}]});
    let count = |now: &str| breaks("", &then, &serde_json::from_str(now).unwrap(), false).len();
    assert_eq!(count(r#"{"steps": 2, "cases": [{"message": "new", "more": 1}], "more": 1}"#), 0);
    assert_eq!(count(r#"{"steps": 3, "cases": [{"message": null}]}"#), 2);
    assert_eq!(count(r#"{"cases": []}"#), 2);
}
