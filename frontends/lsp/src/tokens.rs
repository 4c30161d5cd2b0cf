//! Colours, as semantic tokens. Only the protocol's own types are used, since themes know no others.

use crate::file::File;
use lsp_types::{Position, Range};
use serde_json::{Value, json};
use toyvm_asm::{Assembly, Class, SymbolKind};

const TYPES: [&str; 8] = ["comment", "keyword", "macro", "variable", "enumMember", "number", "string", "function"];
const MODIFIERS: [&str; 2] = ["readonly", "defaultLibrary"];

pub(crate) fn legend() -> Value {
    json!({"tokenTypes": TYPES, "tokenModifiers": MODIFIERS})
}

/// The index of the type, and the modifiers as bits.
fn style(class: Class) -> Option<(u32, u32)> {
    let (name, modifier) = match class {
        Class::Comment => ("comment", None),
        Class::Mnemonic => ("keyword", None),
        Class::Directive | Class::Macro => ("macro", None),
        Class::Register => ("variable", Some("defaultLibrary")),
        Class::Phrase => ("enumMember", None),
        Class::Number | Class::LineNumber => ("number", None),
        Class::Text => ("string", None),
        Class::Symbol(SymbolKind::Label) => ("function", None),
        Class::Symbol(SymbolKind::Constant) => ("variable", Some("readonly")),
        Class::Symbol(_) | Class::Parameter => ("variable", None),
        _ => return None,
    };
    let bits = MODIFIERS.iter().position(|&known| Some(known) == modifier).map_or(0, |index| 1 << index);
    Some((TYPES.iter().position(|&known| known == name)? as u32, bits))
}

pub(crate) fn tokens(file: &File) -> Value {
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for word in file.analysis.programs.iter().flat_map(Assembly::highlights) {
        let Range { start, end } = file.text.range(word.span);
        // A backslash in a Python string can carry a word over a line end, which a token must not cross.
        let Some((kind, modifiers)) = style(word.class).filter(|_| start.line == end.line) else { continue };
        let column = start.character - if start.line == previous.line { previous.character } else { 0 };
        data.extend([start.line - previous.line, column, end.character - start.character, kind, modifiers]);
        previous = start;
    }
    json!({"data": data})
}
