//! What each line of a program is good for, as seen in its runs. A change that works by accident leaves lines idle.

use crate::bench::{Bench, Check};
use crate::listing::Listing;
use std::collections::BTreeMap;
use toyvm_asm::{Item, Program};
use toyvm_isa::{Description, Flow, Group, Observer, OperandKind, Place, RegisterKind, Role};

/// Only the start of a long run is watched.
const WATCHED_STEPS: u64 = 5_000;

#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// The checks in which it ran, a bit each.
    pub(crate) runs: u32,
    /// It jumped somewhere, wrote output, stopped the machine, or made a value that another line used.
    is_useful: bool,
    reads_unset_register: bool,
}

#[derive(Clone)]
pub(crate) struct Purposes {
    /// For each row, the end and the added line.
    pub(crate) rows: Vec<Usage>,
    /// The checks that were watched to their end, a bit each.
    pub(crate) complete: u32,
    code: Vec<usize>,
}

/// How much a change smells of accident. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Accident {
    /// The lines that the change adds or leaves good for nothing, or makes read a register that was never set.
    pub(crate) spoilt: usize,
    /// All idle lines, and those that read a register that was never set.
    blemishes: usize,
}

impl Purposes {
    /// Watches a program, whose rows are in this order, on at most 32 checks.
    pub(crate) fn watch(
        listing: &Listing,
        order: &[usize],
        program: &Program,
        bench: &Bench,
        checks: &[Check],
    ) -> Self {
        let is_code = |&&row: &&usize| listing.rows.get(row).is_none_or(|row| row.is_instruction());
        let code: Vec<usize> = order.iter().filter(is_code).copied().collect();
        let source = program.source();
        let is_one_row =
            |a: &Item, b: &Item| source.is_inserted(a.span) && source.place(a.span) == source.place(b.span);
        let rows = program.items().chunk_by(is_one_row).filter(|items| items.iter().any(|item| item.is_instruction));
        let end = |items: &[Item]| items.last().map_or(0, |last| last.address + last.length);
        let places: Vec<_> = rows.zip(&code).map(|(items, &row)| (items[0].address, end(items), row)).collect();
        let mut purposes = Purposes { rows: vec![Usage::default(); listing.added() + 1], complete: 0, code };
        let mut stage = bench.stage(program.image());
        for (check, index) in checks.iter().zip(0..u32::BITS) {
            let mut watcher = Watcher {
                description: listing.description,
                places: &places,
                rows: &mut purposes.rows,
                bit: 1 << index,
                row: listing.end(),
                elsewhere: listing.end(),
                next: 0,
                writes_output: false,
                saves: false,
                registers: [None; 64],
                cells: BTreeMap::new(),
            };
            let written = bench.observe(&mut stage, check, WATCHED_STEPS, &mut watcher);
            // A program that writes nothing is judged by what it leaves behind.
            if written == Some(0) {
                let writers = watcher.registers.into_iter().flatten().chain(watcher.cells.into_values());
                writers.for_each(|row| purposes.rows[row].is_useful = true);
            }
            purposes.complete |= u32::from(written.is_some()) << index;
        }
        purposes
    }

    pub(crate) fn accident(&self, original: &Purposes, listing: &Listing) -> Accident {
        let mut accident = Accident { spoilt: 0, blemishes: 0 };
        for &row in &self.code {
            let (now, before, is_new) = (self.rows[row], original.rows[row], row == listing.added());
            let was_sound = before.runs != 0 && !before.reads_unset_register;
            accident.spoilt += usize::from(!now.is_useful && (is_new || before.is_useful));
            accident.spoilt += usize::from(now.reads_unset_register && (is_new || was_sound));
            accident.blemishes += usize::from(!now.is_useful) + usize::from(now.reads_unset_register);
        }
        accident
    }
}

struct Watcher<'a> {
    description: &'static Description,
    /// Each instruction's first address, the one past its last, and its row.
    places: &'a [(u32, u32, usize)],
    rows: &'a mut [Usage],
    bit: u32,
    row: usize,
    /// Stands for what runs outside the program's instructions.
    elsewhere: usize,
    next: u32,
    writes_output: bool,
    /// Saving a register is right whatever it holds.
    saves: bool,
    /// The rows that last changed each register and cell.
    registers: [Option<usize>; 64],
    cells: BTreeMap<u32, usize>,
}

impl Observer for Watcher<'_> {
    fn begin(&mut self, address: u32, _: u32, row: Option<usize>) {
        let place = self.places.get(self.places.partition_point(|&(_, end, _)| end <= address));
        self.row = place.filter(|(start, ..)| *start <= address).map_or(self.elsewhere, |&(.., row)| row);
        self.next = address + self.description.stride();
        self.rows[self.row].runs |= self.bit;
        let Some(instruction) = row.and_then(|row| self.description.instructions.get(row)) else { return };
        self.writes_output = instruction.group == Group::System;
        self.saves = instruction.operands.iter().any(|operand| operand.kind == OperandKind::Register(Role::Saved));
        self.rows[self.row].is_useful |= !matches!(instruction.flow, Flow::Next | Flow::Jump | Flow::Branch);
    }

    fn read(&mut self, place: Place, _: i64) {
        self.rows[self.row].is_useful |= self.writes_output;
        let writer = match place {
            Place::Memory { address, .. } => self.cells.get(&address).copied(),
            Place::Register(index) => {
                let is_general = self.description.registers[index].kind == RegisterKind::General;
                self.rows[self.row].reads_unset_register |=
                    is_general && !self.saves && self.registers[index].is_none();
                self.registers[index]
            }
        };
        if let Some(writer) = writer.filter(|&writer| writer != self.row) {
            self.rows[writer].is_useful = true;
        }
    }

    fn pointer(&mut self, place: Place, value: i64) {
        self.read(place, value);
    }

    fn write(&mut self, place: Place, old: i64, new: i64) {
        match place {
            Place::Register(index) if self.description.registers[index].is_zero() => {}
            Place::Register(index) if old == new && self.registers[index].is_some() => {}
            Place::Register(index) => self.registers[index] = Some(self.row),
            Place::Memory { address, cells } => {
                self.cells.extend((address..address + cells).map(|cell| (cell, self.row)))
            }
        }
    }

    fn jump(&mut self, target: u32) {
        self.rows[self.row].is_useful |= target != self.next;
    }
}
