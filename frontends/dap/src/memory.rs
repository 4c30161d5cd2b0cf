//! Data memory as bytes, and program memory as instructions.
//!
//! A cell of several bytes has its high byte first. Instructions go by the machine's own addresses.

use crate::debuggee::Debuggee;
use crate::protocol::Answer;
use base64::prelude::{BASE64_STANDARD, Engine};
use emmy_dap_types::requests::{DisassembleArguments, ReadMemoryArguments, WriteMemoryArguments};
use emmy_dap_types::responses::{ReadMemoryResponse, WriteMemoryResponse};
use emmy_dap_types::types::DisassembledInstruction;
use toyvm_asm::{SymbolKind, disassemble_word, quoted};
use toyvm_isa::{Description, Place, parse_number};

const MOST_INSTRUCTIONS: i64 = 10_000;
/// Each cell that is written becomes a part of the run's history.
const MOST_WRITTEN: usize = 4096;

pub(crate) fn reference(address: u32) -> String {
    format!("0x{address:X}")
}

pub(crate) fn cell_reference(description: &Description, address: u32) -> String {
    format!("0x{:X}", i64::from(address) * cell_bytes(description))
}

pub(crate) fn address_of(reference: &str, offset: Option<i64>) -> Answer<i64> {
    let address = parse_number(reference.as_bytes()).and_then(|base| base.checked_add(offset.unwrap_or(0)));
    address.ok_or_else(|| format!("{} is no address", quoted(reference)))
}

fn cell_bytes(description: &Description) -> i64 {
    description.cell_bits.div_ceil(8).into()
}

/// The cell that holds a byte of memory, and how many of its bits lie below that byte.
fn cell_of(description: &Description, byte: i64) -> (u32, i64) {
    let size = cell_bytes(description);
    ((byte / size) as u32, 8 * (size - 1 - byte % size))
}

impl Debuggee {
    pub(crate) fn read_memory(&self, asked: ReadMemoryArguments) -> Answer<ReadMemoryResponse> {
        let description = self.session.program().description();
        let start = address_of(&asked.memory_reference, asked.offset)?;
        if asked.count < 0 {
            return Err("`count` cannot be negative".into());
        }
        if start < 0 {
            let unreadable_bytes = Some(start.saturating_neg().min(asked.count));
            return Ok(ReadMemoryResponse { address: start.to_string(), unreadable_bytes, data: None });
        }
        let end = start.saturating_add(asked.count).min(i64::from(description.memory_cells) * cell_bytes(description));
        let cells = (start..end).map(|byte| cell_of(description, byte));
        let bytes: Vec<u8> = cells.map(|(cell, shift)| (self.session.machine().cell(cell) >> shift) as u8).collect();
        let data = Some(BASE64_STANDARD.encode(bytes));
        Ok(ReadMemoryResponse { address: format!("0x{start:X}"), unreadable_bytes: None, data })
    }

    pub(crate) fn write_memory(&mut self, asked: WriteMemoryArguments) -> Answer<WriteMemoryResponse> {
        let (program, start) = (self.session.program(), address_of(&asked.memory_reference, asked.offset)?);
        let (description, data) = (program.description(), program.isa().data_addresses(program.image()));
        let bytes = BASE64_STANDARD.decode(&asked.data).map_err(|error| format!("`data` is no base64: {error}"))?;
        if bytes.len() > MOST_WRITTEN {
            return Err(format!("at most {MOST_WRITTEN} bytes can be written at once"));
        }
        let [first, end] = [data.start, data.end].map(|cell| i64::from(cell) * cell_bytes(description));
        let room = if (first..end).contains(&start) { (end - start) as usize } else { 0 };
        if bytes.len() > room && asked.allow_partial != Some(true) {
            return Err(format!("only data can be changed, which lives in the bytes {first}..{}", end - 1));
        }
        for (address, &byte) in (start..end).zip(&bytes).take(room) {
            let (cell, shift) = cell_of(description, address);
            let others = self.session.machine().cell(cell) & !(0xFF << shift);
            self.set(Place::cell(cell), others | i64::from(byte) << shift)?;
        }
        Ok(WriteMemoryResponse { offset: asked.offset, bytes_written: Some(bytes.len().min(room) as i64) })
    }

    pub(crate) fn disassemble(&self, asked: DisassembleArguments) -> Answer<Vec<DisassembledInstruction>> {
        if !(0..=MOST_INSTRUCTIONS).contains(&asked.instruction_count) {
            return Err(format!("`instructionCount` must be in 0..{MOST_INSTRUCTIONS}"));
        }
        let base = address_of(&asked.memory_reference, asked.offset)?;
        let stride = i64::from(self.session.program().description().stride());
        let instruction = |index: i64| {
            let distance = index.saturating_add(asked.instruction_offset.unwrap_or(0)).saturating_mul(stride);
            let found = u32::try_from(base.saturating_add(distance)).ok().and_then(|at| self.instruction_at(at));
            // The protocol wants a row for every place, and VS Code leaves out those with this address.
            found.unwrap_or_else(|| DisassembledInstruction {
                address: "-1".into(),
                instruction: "(outside the program)".into(),
                ..Default::default()
            })
        };
        Ok((0..asked.instruction_count).map(instruction).collect())
    }

    fn instruction_at(&self, address: u32) -> Option<DisassembledInstruction> {
        let (program, word) = (self.session.program(), self.session.machine().word(address)?);
        let location = program.item_at(address).map(|item| self.sources.locate(item.span));
        Some(DisassembledInstruction {
            address: reference(address),
            instruction_bytes: Some(format!("{word:0digits$X}", digits = program.description().word_bytes * 2)),
            instruction: disassemble_word(program.description(), word),
            symbol: program.name_of(SymbolKind::Label, address.into()).map(str::to_owned),
            line: location.as_ref().map(|location| location.line),
            location: location.map(|location| location.source),
            ..Default::default()
        })
    }
}
