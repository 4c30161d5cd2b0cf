//! No text and no offset may cause a panic, which would end the static page's worker. For speed, no server is between.

use proptest::prelude::*;
use serde_json::{Value, json};
use std::time::UNIX_EPOCH;
use toyvm_lab::Library;
use toyvm_workbench::Workbench;

const TEXTS: &[(&str, &str, &str)] = &[
    ("hmmm", "a.hmmm", "\u{FEFF}.equ É, (1+'\\n')\r\n0 é: setn r1, –É # 😀\r\r65535 jumpn 0\n\n2 \n/*\n3 x */\x1A"),
    ("hmmm", "a.hmmm", "read r1\nwrite r1\nf:\ncalln r14 f\npushr r1 r15\n\njumpr r14\n"),
    ("hummus", "a.hal", "MEM B2 <- Mem[RS] {é}\n\nSHFB { é } {b}\n.data v, 1"),
    ("umach", "a.uasm", "é: .string \"a\\\"😀#\"\nBZ R1 é+4\n.align 4\nDIV R1 R2\x1A"),
    ("hmmm", "a.py", "A = \"\"\"\\\n0 é: jumpn é\\n1 ha\\\nlt # \\u00e9\\U0001F600\"\"\"\n"),
    ("hmmm", "a.py", "é='0 read r1\\n'\nRunThis = é + '1 wrte\\xe9 r%d\\n' % 1 + 2*é.upper() + f'5 {é}'\n"),
    ("hmmm", "pasted", "\u{FEFF}A = '''\r\n0 nop\r\n\r\n1 div r1 r1 r1 # é\r\n'''\nB = '''0 nop\n1 halt''' * 2\x1A"),
];

const SCRAPS: &[&str] =
    &["", "\n", "\r", "\\", "\\n", "'", "'''", "\"", "é", "😀", "\0", "#", "9", " ", ":", "+", "{", "nop"];

fn ask_everything(workbench: &Workbench, (isa, name, text): (&str, &str, &str), place: usize) {
    let ask = |route, request: &Value| {
        workbench.answer(route, request.to_string().as_bytes()).map(|it| serde_json::from_str::<Value>(&it).unwrap())
    };
    let line = text.chars().take(place).filter(|&c| c == '\n').count() + usize::from(place > 0);
    let request =
        json!({"isa": isa, "name": name, "text": text, "offset": place, "line": line, "input": "", "isAllInput": true});
    for route in ["format", "complete", "hover", "renumber"] {
        ask(route, &request).unwrap();
    }
    let analysis = ask("analyse", &request).unwrap();
    let pieces = analysis["lines"].as_array().unwrap().iter().flat_map(|line| line["pieces"].as_array().unwrap());
    assert_eq!(pieces.map(|piece| piece[0].as_str().unwrap()).collect::<String>(), text.replace(['\r', '\n'], ""));
    let run = ask("start", &request);
    assert_eq!(run.is_ok(), analysis["canRun"] == true);
    if let Ok(run) = run {
        let action = json!({"steps": 50});
        ask(
            "move",
            &json!({"id": run["id"], "action": action, "breakpoints": [0], "memoryAt": text, "wantsCounts": true}),
        )
        .unwrap();
    }
    let opened = workbench.answer(&format!("open/{isa}/{name}?whole"), text.as_bytes());
    assert!(opened.err().is_none_or(|refusal| refusal.status == 422 && refusal.message.len() > name.len() + 3));
}

fn workbench() -> Workbench {
    Workbench::new(Library::new(toyvm::MACHINES, Vec::new()), || UNIX_EPOCH.elapsed().unwrap(), 0)
}

#[test]
fn every_offset_of_a_text_and_of_its_beginnings_is_answered() {
    let workbench = workbench();
    for &(isa, name, text) in TEXTS {
        (0..text.len() + 2).chain([usize::MAX]).for_each(|place| ask_everything(&workbench, (isa, name, text), place));
        text.char_indices().for_each(|(cut, _)| ask_everything(&workbench, (isa, name, &text[..cut]), cut));
    }
}

proptest! {
    #[test]
    fn a_text_with_slips_is_answered(
        (isa, name, text) in prop::sample::select(TEXTS),
        slips in prop::collection::vec((0..100usize, 0..4usize, prop::sample::select(SCRAPS)), 1..5),
        place in 0..100usize,
    ) {
        let mut text = text.to_owned();
        for (at, length, scrap) in slips {
            text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + length), scrap);
        }
        ask_everything(&workbench(), (isa, name, &text), place);
    }
}
