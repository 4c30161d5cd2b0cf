//! Macros, local labels, and names that several files share.

use super::assert_has;
use super::editor::{Editor, at, range};
use crate::support::Folder;
use serde_json::{Value, json};

const SHOW: &str =
    "# Writes n.\n.macro show n\n  setn r1 n\nup: write r1\n  jeqzn r1 up # allow: unchanging-test\n.endm\n";

fn uri(folder: &Folder, name: &str) -> String {
    let path = folder.path(name).display().to_string().replace('\\', "/").replace(':', "%3A").replace(' ', "%20");
    format!("file:///{}", path.trim_start_matches('/'))
}

fn open(editor: &mut Editor, folder: &Folder, name: &str) {
    (editor.uri, editor.text) = (uri(folder, name), folder.text(name));
    let file = json!({"uri": editor.uri, "languageId": "", "version": 0, "text": editor.text});
    editor.notify("textDocument/didOpen", json!({"textDocument": file}));
    editor.await_diagnostics();
}

fn ranges(edits: &Value) -> Vec<Value> {
    edits.as_array().unwrap().iter().map(|edit| edit["range"].clone()).collect()
}

fn course() -> Folder {
    let folder = Folder::with("my lib/a.hmmm", SHOW);
    folder.write("p.hmmm", ".include \"my lib/a.hmmm\"\nshow 1+2\nhalt\n");
    folder.write("q.hmmm", "SHOW 4\nhalt\n.include \"my lib/a.hmmm\"\n");
    folder.write("other.hmmm", format!(".include \"std\"\n{SHOW}show 1\nhalt\n"));
    folder
}

#[test]
fn a_macro_is_found_explained_and_renamed_across_files() {
    let (folder, mut editor) = (course(), Editor::able_to(json!({})));
    open(&mut editor, &folder, "p.hmmm");
    assert!(editor.diagnostics.is_empty());
    assert_eq!(
        editor.ask("definition", at(1, 1)),
        json!({"uri": uri(&folder, "my lib/a.hmmm"), "range": range(1, 7, 11)})
    );
    assert_has(&editor.hover(1, 1), "# Writes n.\n.macro show n");
    assert_has(&editor.hover(1, 1), "0  setn r1 1+2\n    1  write r1");
    assert!(editor.completions(1, 2).contains(&"show".to_owned()));
    let changes = editor.rename(1, 1, "tell")["result"]["changes"].take();
    let edited = ["my lib/a.hmmm", "p.hmmm", "q.hmmm"].map(|name| ranges(&changes[uri(&folder, name)]));
    assert_eq!(
        (edited, changes.as_object().unwrap().len()),
        ([[range(1, 7, 11)], [range(1, 0, 4)], [range(0, 0, 4)]].map(Vec::from), 3)
    );
    assert_has(editor.rename(1, 1, "write")["error"]["message"].as_str().unwrap(), "is an instruction");
}

#[test]
fn an_open_file_counts_as_it_is_being_edited() {
    let (folder, mut editor) = (course(), Editor::able_to(json!({})));
    open(&mut editor, &folder, "p.hmmm");
    open(&mut editor, &folder, "my lib/a.hmmm");
    assert!(editor.diagnostics.is_empty());
    assert_eq!(editor.receive()["params"]["diagnostics"], json!([]));
    assert_eq!(ranges(&editor.rename(1, 8, "tell")["result"]["changes"][uri(&folder, "p.hmmm")]), [range(1, 0, 4)]);
    editor.change(json!([{"text": SHOW.replace("r1 n", "r1 n*100")}]));
    let published = editor.receive()["params"].take();
    assert_eq!(
        [&published["uri"], &published["diagnostics"][0]["range"]],
        [&json!(uri(&folder, "p.hmmm")), &range(1, 0, 8)]
    );
    assert_has(published["diagnostics"][0]["message"].as_str().unwrap(), "a.hmmm: `setn r1 n*100`");
}

#[test]
fn parameters_and_scoped_labels_are_renamed_each_in_its_own_place() {
    let text =
        format!("{SHOW}.equ n, 1\nup: show n\n.x: jumpn .x\nb: jumpn up\n.x: jumpn .x\n.include \"std\"\npush r1");
    let mut editor = Editor::with("a.hmmm", &text);
    assert_eq!(editor.references(2, 10, true), [range(1, 12, 13), range(2, 10, 11)]);
    assert_eq!(editor.references(3, 0, true), [range(3, 0, 2), range(4, 11, 13)]);
    assert_eq!(editor.references(7, 0, true), [range(7, 0, 2), range(9, 9, 11)]);
    assert_eq!(editor.references(7, 9, true), [range(6, 5, 6), range(7, 9, 10)]);
    assert_eq!(editor.references(8, 0, true), [range(8, 0, 2), range(8, 10, 12)]);
    assert_eq!(editor.completions(8, 11).iter().filter(|word| *word == ".x").count(), 1);
    assert_eq!(editor.completions(2, 10)[..2], ["n", "up"]);
    for (line, column, name, objection) in [(8, 0, "y", "a dot"), (2, 10, "up", "already"), (12, 1, "shove", "library")]
    {
        assert_has(editor.rename(line, column, name)["error"]["message"].as_str().unwrap(), objection);
    }
}
