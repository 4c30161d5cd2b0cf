//! A machine's reference, from its own table: for `toyvm isa`, hover texts, hints and the manual.

use crate::parse::vocabulary::{Keyword, Meaning, spellings};
use toyvm_isa::{Description, DirectiveKind, Group, Instruction, Operand, OperandKind, Phrase};

pub use crate::library::{LibraryEntry, find_in_library, library};

/// What a reference says about one instruction or directive.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The usual spelling.
    pub name: &'static str,
    /// How it is written, such as `addn rX N`.
    pub form: String,
    /// What it does.
    pub meaning: String,
    /// The kind of work, or `None` for a directive.
    pub group: Option<Group>,
    /// The bits, with each operand's shown by a letter. Empty unless it is a real instruction.
    pub encoding: String,
    /// The ranges of its numbers, such as `N is -128..127`.
    pub ranges: Vec<String>,
    /// Other spellings.
    pub aliases: &'static [&'static str],
    /// The choices of its operand, if that is a phrase.
    pub phrases: &'static [Phrase],
    /// Where the rule comes from, if not from the machine's original document.
    pub origin: &'static str,
}

/// Every instruction, pseudo-instruction and directive of a machine.
pub fn entries(description: &'static Description) -> Vec<Entry> {
    let usual = spellings(description).filter(|(name, keyword)| *name == keyword.name(description));
    usual.map(|(_, keyword)| entry(description, keyword)).collect()
}

/// The entry for a mnemonic, alias or directive, in any letter case.
pub fn find(description: &'static Description, name: &str) -> Option<Entry> {
    let found = spellings(description).find(|(spelling, _)| spelling.eq_ignore_ascii_case(name));
    found.map(|(_, keyword)| entry(description, keyword))
}

pub(crate) fn entry(description: &'static Description, keyword: Keyword) -> Entry {
    let (name, meaning) = (keyword.name(description), keyword.meaning(description));
    let shown = meaning.operands().iter().filter(|operand| operand.kind != OperandKind::OptionalZero);
    let operands = shown.map(|operand| operand.name).collect::<Vec<_>>().join(" ");
    let (operands, text, group) = match meaning {
        Meaning::Instruction(instruction) => {
            (operands.as_str(), instruction.meaning.to_owned(), Some(instruction.group))
        }
        Meaning::Pseudo(pseudo) => (operands.as_str(), pseudo.meaning.to_owned(), Some(Group::Move)),
        Meaning::Equ => ("NAME, VALUE", "Define a constant".to_owned(), None),
        Meaning::Expanded => {
            let (operands, text) = match keyword {
                Keyword::Macro => ("NAME A, B, ...", "Begin a macro with the parameters A, B, ..."),
                Keyword::Include => ("\"FILE\"", "Take in a file, or with \"std\" the machine's library"),
                _ => ("", "End a macro"),
            };
            (operands, text.to_owned(), None)
        }
        Meaning::Directive(kind) => {
            let (operands, text) = directive(kind);
            (operands, text, None)
        }
    };
    let instruction = if let Meaning::Instruction(instruction) = meaning { Some(instruction) } else { None };
    Entry {
        name,
        form: format!("{name} {operands}").trim_end().to_owned(),
        meaning: text,
        group,
        encoding: instruction.map_or_else(String::new, |instruction| encoding(description, instruction)),
        ranges: meaning.operands().iter().filter_map(range).collect(),
        aliases: instruction.map_or(&[], |instruction| instruction.aliases),
        phrases: meaning.operands().first().map_or(&[], Operand::phrases),
        origin: instruction.map_or("", |instruction| instruction.origin),
    }
}

fn directive(kind: DirectiveKind) -> (&'static str, String) {
    let (operands, meaning) = match kind {
        DirectiveKind::Values(1) => ("VALUE, ...", "Place bytes"),
        DirectiveKind::Values(width) => {
            return ("VALUE, ...", format!("Place values of {width} bytes each, big-endian"));
        }
        DirectiveKind::String => ("\"TEXT\"", "Place text as UTF-8, and a zero byte"),
        DirectiveKind::Space => ("N", "Place N zero bytes"),
        DirectiveKind::Align => ("N", "Place zero bytes up to the next multiple of N"),
        DirectiveKind::Preset => ("ADDRESS, BYTE, ...", "Preset data memory from ADDRESS on"),
        _ => ("VALUE", "Place one raw word in the program"),
    };
    (operands, meaning.to_owned())
}

fn range(operand: &Operand) -> Option<String> {
    use OperandKind::{Data, Number, Target, Truncated};
    matches!(operand.kind, Number | Truncated | Data(_) | Target(_))
        .then(|| format!("{} is {}..{}", operand.name, operand.min, operand.max))
}

/// A short word is shown bit by bit, a long one by hex digits.
fn encoding(description: &Description, instruction: &Instruction) -> String {
    let symbol = |field: &toyvm_isa::Field, bit: char| match field.name.chars().find(char::is_ascii_uppercase) {
        Some(letter) if field.is_operand => letter.to_ascii_lowercase(),
        _ if field.name == "unused" => '.',
        _ => bit,
    };
    let fields = description.fields(instruction, instruction.pattern);
    let bits: Vec<char> =
        fields.iter().flat_map(|field| field.bits.chars().map(move |bit| symbol(field, bit))).collect();
    let nibbles = bits.chunks(4).map(String::from_iter);
    if description.word_bytes <= 2 {
        return nibbles.collect::<Vec<_>>().join(" ");
    }
    let digit = |nibble: String| {
        u8::from_str_radix(&nibble, 2).map_or_else(|_| nibble[..1].to_owned(), |value| format!("{value:X}"))
    };
    nibbles.map(digit).collect::<Vec<_>>().chunks(2).map(<[String]>::concat).collect::<Vec<_>>().join(" ")
}

/// The registers' names with numbered runs shortened, such as `R1..R32, IP, SP`.
pub fn register_names(description: &Description) -> String {
    let stem = |name: &'static str| name.trim_end_matches(|c: char| c.is_ascii_digit());
    let runs = description.registers.chunk_by(|a, b| stem(a.name) == stem(b.name)).map(|run| match run {
        [first, _, .., last] => format!("{}..{}", first.name, last.name),
        _ => run.iter().map(|register| register.name).collect::<Vec<_>>().join(", "),
    });
    runs.collect::<Vec<_>>().join(", ")
}
