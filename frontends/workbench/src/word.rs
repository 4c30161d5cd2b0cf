//! An instruction's encoding, field by field.

use serde::Serialize;
use toyvm_asm::disassemble_word;
use toyvm_isa::Description;

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Word {
    text: String,
    meaning: String,
    fields: Vec<Field>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Field {
    name: String,
    /// The bits, in hex where the word is long.
    short: String,
    bits: String,
    is_operand: bool,
}

impl Word {
    pub(crate) fn decode(description: &Description, word: u32) -> Option<Self> {
        let decoded = description.decode(word)?;
        let field = |field: toyvm_isa::Field| {
            let is_hex = description.word_bytes > 2 && field.bits.len().is_multiple_of(4);
            let hex = u32::from_str_radix(&field.bits, 2)
                .ok()
                .filter(|_| is_hex)
                .map(|value| format!("{value:00$X}", field.bits.len() / 4));
            let short = hex.unwrap_or_else(|| field.bits.clone());
            Field { name: field.name.to_owned(), short, bits: field.bits, is_operand: field.is_operand }
        };
        let phrase = decoded.operands().find_map(|(operand, value)| operand.phrase(value));
        let meaning = phrase.map_or_else(
            || decoded.instruction.meaning.to_owned(),
            |phrase| format!("{}: {}", decoded.instruction.meaning, phrase.meaning),
        );
        let fields = description.fields(decoded.instruction, word).into_iter().map(field).collect();
        Some(Word { text: disassemble_word(description, word), meaning, fields })
    }
}
