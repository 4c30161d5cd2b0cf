//! A program in the forms that other tools and people read.

use crate::quoting::clipped;
use crate::{Program, printable};
use std::fmt::Write;
use toyvm_isa::{Description, Image};

/// The file formats for an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The machine's own, and the only one that holds preset data.
    Native,
    /// A word a line, as Verilog's `$readmemh` reads it.
    Hex,
    /// Logisim's `v2.0 raw` memory image, with cells the size of an instruction.
    Logisim,
    /// Intel HEX, with byte addresses and big-endian words.
    IntelHex,
    /// Intel HEX with one instruction word in each record, and addresses that count those words.
    IntelHexWords,
}

/// The content of a file that holds an image.
pub fn export(description: &Description, image: &Image, format: Format) -> Vec<u8> {
    let digits = description.word_bytes * 2;
    let words = || image.words(description.word_bytes).map(|word| format!("{word:0digits$x}"));
    match format {
        Format::Native => description.image_format.write(image),
        Format::Hex => words().flat_map(|word| (word + "\n").into_bytes()).collect(),
        Format::Logisim => {
            let rows: String = words().collect::<Vec<_>>().chunks(8).map(|row| row.join(" ") + "\n").collect();
            format!("v2.0 raw\n{rows}").into_bytes()
        }
        Format::IntelHex => intel_hex((0..).step_by(16).zip(image.code.chunks(16).map(<[u8]>::to_vec))),
        Format::IntelHexWords => {
            let bytes = |word: u32| word.to_be_bytes()[4 - description.word_bytes..].to_vec();
            intel_hex((0..).zip(image.words(description.word_bytes).map(bytes)))
        }
    }
}

fn intel_hex(rows: impl Iterator<Item = (u32, Vec<u8>)>) -> Vec<u8> {
    let mut records = Vec::new();
    for (address, value) in rows {
        if address > 0 && address as u16 == 0 {
            records.push(ihex::Record::ExtendedLinearAddress((address >> 16) as u16));
        }
        records.push(ihex::Record::Data { offset: address as u16, value });
    }
    records.push(ihex::Record::EndOfFile);
    ihex::create_object_file_representation(&records)
        .expect("the records are short, and one ends the file")
        .into_bytes()
}

/// Each source line of the program beside its address and machine code, then the values of its names.
pub fn listing(program: &Program) -> String {
    const MOST_ROWS: usize = 8;
    /// In a Python file, one very long line can hold every instruction.
    const LONGEST_LINE: usize = 1000;
    let (description, source) = (program.description(), program.source());
    let in_bits = description.word_bytes <= 2;
    let cell = |byte: &u8| if in_bits { format!("{:04b} {:04b}", byte >> 4, byte & 15) } else { format!("{byte:02x}") };
    let code_width = description.word_bytes * if in_bits { 10 } else { 3 };
    let address_width = program.image().length(description).to_string().len().max("address".len());
    let mut text = format!("{:>address_width$}  {:code_width$} line  source\n", "address", "code");
    let margin = " ".repeat(address_width + code_width + 3);
    let (mut last_use, mut last_file) = (None, source.name());
    for item in program.items() {
        let (file, span) = source.in_its_file(item.span);
        let line = file.line_of(span.start());
        let mut written = format!("{line:>4}  {}", clipped(file.slice(file.line(line)), LONGEST_LINE));
        if std::mem::replace(&mut last_file, file.name()) != file.name() {
            _ = writeln!(text, "{margin}      ({})", printable(file.name()));
        }
        let this_use = source.outermost_use(item.span);
        if this_use.is_some() {
            if last_use != this_use {
                _ = writeln!(text, "{margin}{written}");
            }
            written = format!("   +      {}", program.statement(item));
        }
        last_use = this_use;
        let rows = program.bytes_of(item).chunks(description.word_bytes);
        let row_count = rows.len();
        for (row, bytes) in rows.enumerate().take(MOST_ROWS) {
            let (address, code) = (
                item.address + row as u32 * description.stride(),
                bytes.iter().map(cell).collect::<Vec<_>>().join(" "),
            );
            let beside = if row == 0 { &written } else { "" };
            _ = writeln!(text, "{}", format!("{address:>address_width$}  {code:code_width$} {beside}").trim_end());
        }
        if row_count > MOST_ROWS {
            _ = writeln!(text, "{:address_width$}  ... {} bytes in all", "", program.bytes_of(item).len());
        }
    }
    for preset in &program.image().presets {
        _ = writeln!(
            text,
            "\ndata from {}: {}",
            preset.address,
            preset.bytes.iter().map(cell).collect::<Vec<_>>().join(" ")
        );
    }
    let symbols = program.symbols().filter(|(_, symbol)| !source.is_in_library(symbol.span));
    let name_width = symbols.clone().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(32);
    for (index, (name, symbol)) in symbols.enumerate() {
        let gap = if index == 0 { "\n" } else { "" };
        _ = writeln!(text, "{gap}{:8}  {name:name_width$} = {}", symbol.kind.name(), symbol.value().unwrap_or(0));
    }
    text
}
