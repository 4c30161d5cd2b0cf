//! Programs within Python files, notebooks and Markdown.

use super::parts::Parts;
use super::{MACHINES, check_file, choose, images};
use serde_json::{Value, json};
use toyvm_asm::{Choice, NoFiles, open};

/// The first byte chooses Python, Markdown, a notebook's JSON, or its cells as [`Parts`] that are named by their type.
pub fn embedded(data: &[u8]) -> bool {
    let (name, bytes) = choose(&[Some("f.py"), Some("f.md"), Some("f.ipynb"), None], data);
    if let Some(name) = name {
        check_choosing(name, bytes);
        return check_file(name, bytes, &NoFiles);
    }
    let cells = Parts::of(bytes);
    let joined = notebook(&cells, |text| text.into());
    let split = notebook(&cells, |text| text.split_inclusive('\n').collect());
    let programs = |bytes| open(MACHINES, "f.ipynb", bytes, Choice::default()).ok().map(|file| images(&file, &NoFiles));
    assert_eq!(programs(&joined), programs(&split), "a cell may be saved whole or by lines");
    check_choosing("f.ipynb", &split);
    check_file("f.ipynb", &split, &NoFiles)
}

fn notebook(cells: &Parts, source: fn(&str) -> Value) -> Vec<u8> {
    let cell =
        |(kind, text): &(_, Vec<u8>)| json!({"cell_type": kind, "source": source(&String::from_utf8_lossy(text))});
    json!({"cells": cells.0.iter().map(cell).collect::<Value>(), "nbformat": 4}).to_string().into()
}

/// A program that is listed under a name can be asked for by it.
fn check_choosing(file: &str, bytes: &[u8]) {
    let Ok(document) = open(MACHINES, file, bytes, Choice::default()) else { return };
    let Some(name) = document.assemble_all().last().and_then(|last| last.name().map(str::to_owned)) else { return };
    let asked = open(MACHINES, file, bytes, Choice { isa: None, program: Some(&name) });
    let assembly = asked.unwrap_or_else(|refusal| panic!("{name}: {refusal:?}")).assemble().expect("it is named");
    assert_eq!(assembly.name(), Some(&*name));
}
