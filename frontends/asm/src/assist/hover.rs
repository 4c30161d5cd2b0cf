//! What the word under the cursor means.

use super::cursor::{program_at, under_cursor};
use super::names::{Named, Names};
use crate::quoting::clipped;
use crate::{Assembly, Class, Item, Span, Symbol, SymbolKind, disassemble_word, reference};
use toyvm_isa::Description;

const LONGEST_LINE: usize = 200;
const MOST_EXPANDED: usize = 20;

/// A word and its meaning.
#[non_exhaustive]
pub struct Hover {
    /// The word.
    pub span: Span,
    /// Its meaning.
    pub blocks: Vec<Block>,
}

/// A paragraph of plain text.
pub enum Block {
    /// One line from a machine's table.
    Prose(String),
    /// Anything that holds the user's text, or that needs its columns kept.
    Code(String),
}

/// What the word means that stands at an offset of the file that holds these programs.
pub fn hover<'a>(programs: impl IntoIterator<Item = &'a Assembly>, offset: usize) -> Option<Hover> {
    let (program, offset) = program_at(programs, offset)?;
    let words = program.highlights();
    let word = under_cursor(&words, offset, |word| word.span)?;
    let (description, text) = (program.isa().description(), program.source().slice(word.span));
    let blocks = match word.class {
        Class::Register => {
            let register = &description.registers[description.register_named(text)?];
            vec![Block::Code(format!("register {}", register.name)), Block::Prose(register.role.to_owned())]
        }
        Class::Macro => expansion(program, word.span)?,
        Class::Symbol(_) | Class::Parameter => {
            let names = Names::of(program);
            let named = names.at(None, word.span)?;
            let summary = match named {
                Named::Symbol(symbol) => symbol_summary(symbol),
                Named::BodyLabel(_) => "label, which is new in each use".to_owned(),
                Named::Parameter(_) | Named::Macro(_) => "parameter".to_owned(),
            };
            vec![Block::Code(format!("{text}: {summary}")), line_at(program, names.definition(named))]
        }
        Class::Mnemonic | Class::Directive => statement(program, text, word.span)?,
        Class::Phrase => {
            let mnemonic = words.iter().rfind(|it| it.class == Class::Mnemonic && it.span < word.span)?;
            statement(program, program.source().slice(mnemonic.span), mnemonic.span)?
        }
        Class::Number => {
            let target = under_cursor(&program.occurrences(), word.span.start(), |it| it.span)?.definition;
            let line = program.source().line_of(target.start());
            vec![Block::Prose(format!("Leads to line {line} of the file:")), line_at(program, target)]
        }
        _ => return None,
    };
    Some(Hover { span: program.source().place(word.span), blocks })
}

/// What a name stands for, such as `label = 16 (0x10)`.
pub fn symbol_summary(symbol: &Symbol) -> String {
    let is = if symbol.kind == SymbolKind::Variable { "at address" } else { "=" };
    match (symbol.kind.name(), symbol.value()) {
        (kind, Some(value @ 10..)) => format!("{kind} {is} {value} (0x{value:X})"),
        (kind, Some(value)) => format!("{kind} {is} {value}"),
        (kind, None) => format!("{kind} whose value is in error"),
    }
}

fn line_at(program: &Assembly, span: Span) -> Block {
    let (source, span) = program.source().in_its_file(span);
    let line = source.slice(source.line(source.line_of(span.start())));
    Block::Code(clipped(line.trim(), LONGEST_LINE).replace('\t', " "))
}

/// A macro's form and comment, and what the use at `name` became.
fn expansion(program: &Assembly, name: Span) -> Option<Vec<Block>> {
    let source = program.source();
    let definition = program.macro_named(source.slice(name))?;
    let cut = |line: &str| clipped(line, LONGEST_LINE);
    let comment = definition.comment(source).into_iter().map(|line| cut(&format!("# {line}")));
    let header: Vec<String> = comment.chain([cut(&format!(".macro {}", definition.form(source.code())))]).collect();
    let mut blocks = vec![Block::Code(header.join("\n"))];
    let is_its = |item: &&Item| source.outermost_use(item.span).is_some_and(|it| it.start() == name.start());
    let items: Vec<&Item> = program.draft.items().iter().filter(is_its).collect();
    if !items.is_empty() {
        let row = |item: &&Item| format!("{:>5}  {}", item.address, program.draft.statement(item));
        let more = (items.len() > MOST_EXPANDED).then(|| format!("... and {} more", items.len() - MOST_EXPANDED));
        let rows: Vec<String> = items.iter().take(MOST_EXPANDED).map(row).chain(more).collect();
        blocks.extend([Block::Prose("Here it becomes:".to_owned()), Block::Code(rows.join("\n"))]);
    }
    Some(blocks)
}

/// The reference for a mnemonic, and what its line became if that is a good one.
fn statement(program: &Assembly, mnemonic: &str, place: Span) -> Option<Vec<Block>> {
    let description = program.isa().description();
    let entry = reference::find(description, mnemonic)?;
    let mut blocks = vec![Block::Code(entry.form), Block::Prose(entry.meaning)];
    if !entry.ranges.is_empty() {
        blocks.push(Block::Prose(entry.ranges.join(", ")));
    }
    if !entry.aliases.is_empty() {
        blocks.push(Block::Prose(format!("Also written {}", entry.aliases.join(", "))));
    }
    match program.items().find(|(item, _)| item.span.start() == place.start()) {
        Some((item, words)) if item.is_instruction => {
            let addresses = (item.address..).step_by(description.stride() as usize);
            blocks.extend(addresses.zip(words).flat_map(|(address, word)| encoding(description, address, word)));
        }
        Some((item, _)) => blocks.push(Block::Prose(format!("At address {}, length {}", item.address, item.length))),
        None if entry.encoding.is_empty() => {}
        None => blocks.push(Block::Code(entry.encoding)),
    }
    Some(blocks)
}

/// A word in hex, then its bits above the names of their fields.
fn encoding(description: &Description, address: u32, word: u32) -> Vec<Block> {
    let Some(decoded) = description.decode(word) else { return Vec::new() };
    let (mut bits, mut names) = (String::new(), String::new());
    for field in description.fields(decoded.instruction, word) {
        let width = field.bits.len().max(field.name.len()) + 1;
        bits += &format!("{:width$}", field.bits);
        names += &format!("{:width$}", field.name);
    }
    let (digits, text) = (description.word_bytes * 2, disassemble_word(description, word));
    let table = format!("address {address}: 0x{word:0digits$X}  {text}\n{}\n{}", bits.trim_end(), names.trim_end());
    let phrase = decoded.operands().find_map(|(operand, value)| operand.phrase(value));
    let meaning = phrase.filter(|it| !it.meaning.is_empty()).map(|it| format!("{} ({})", it.spellings[0], it.meaning));
    meaning.map(Block::Prose).into_iter().chain([Block::Code(table)]).collect()
}
