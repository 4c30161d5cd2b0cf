//! Where the value in each place came from, and whether anything about that is doubtful.

use super::finding::{Finding, Words};
use super::record::{Record, Write};
use rustc_hash::FxHashMap;
use toyvm_asm::Program;
use toyvm_isa::{Flow, Group, OperandKind, Place, RegisterKind, Role};

/// Something that right programs do too, and that is the mistake if its value leads to a bad end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// An instruction used a register that had never been written.
    Unset { user: u32, register: usize },
    /// An instruction loaded a cell that had never been written.
    Empty { load: u32, cell: u32 },
    /// A pop took one register's value into another, whose own value is on the stack too.
    Crossed { pop: u32, push: u32, from: usize, into: usize },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Making {
    Constant,
    Input,
    Computed,
    /// It is the way back that a call left.
    Call,
}

#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// The instruction that last wrote the place.
    pub(super) writer: u32,
    /// The instruction that made the value, before it was copied, stored or loaded.
    pub(super) maker: u32,
    pub(super) making: Making,
    /// The store that it last went through, and the register that it was in before.
    pub(super) saved: Option<(u32, usize)>,
    pub(super) doubt: Option<Doubt>,
    /// A branch that has tested it.
    pub(super) test: Option<u32>,
}

pub(super) struct Values<'a> {
    program: &'a Program,
    registers: Vec<Option<Trace>>,
    cells: FxHashMap<u32, Trace>,
}

impl<'a> Values<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Values { program, registers: vec![None; program.description().registers.len()], cells: FxHashMap::default() }
    }

    /// `None` if the place has not been written.
    pub(super) fn trace(&self, place: Place) -> Option<Trace> {
        match place {
            Place::Register(index) => self.registers[index],
            Place::Memory { address, cells } => (address..address + cells).find_map(|it| self.cells.get(&it).copied()),
        }
    }

    /// What is doubtful about a value that the instruction at `user` uses. A place that was never written and holds
    /// something other than 0 was given that from outside.
    pub(super) fn doubt(&self, (place, value): (Place, i64), user: u32) -> Option<Doubt> {
        let description = self.program.description();
        match (self.trace(place), place) {
            (Some(trace), _) => trace.doubt,
            _ if value != 0 => None,
            (None, Place::Register(register)) => {
                let is_general = description.registers[register].kind == RegisterKind::General;
                is_general.then_some(Doubt::Unset { user, register })
            }
            (None, Place::Memory { address, .. }) => {
                // Where data has a memory of its own, a 0 there may be preset.
                let is_empty = description.shared_memory && self.program.item_at(address).is_none();
                is_empty.then_some(Doubt::Empty { load: user, cell: address })
            }
        }
    }

    pub(super) fn see(&mut self, record: &Record) {
        if let (Flow::Branch, [(Place::Register(index), _), ..]) = (record.flow(), &record.reads[..])
            && let Some(trace) = &mut self.registers[*index]
        {
            trace.test = Some(record.address);
        }
        for write in &record.writes {
            let mut trace = self.made_by(record, write);
            // A variable that is stored where it was loaded from starts at 0 on purpose.
            trace.doubt.take_if(
                |doubt| matches!(*doubt, Doubt::Empty { cell, .. } if Place::cell(cell).overlaps(write.place)),
            );
            match write.place {
                Place::Register(index) => self.registers[index] = Some(trace),
                Place::Memory { address, cells } => self.cells.extend((address..address + cells).map(|it| (it, trace))),
            }
        }
    }

    fn made_by(&self, record: &Record, write: &Write) -> Trace {
        let (writer, sources) = (record.address, record.sources(write));
        let making = match sources {
            [] if record.flow() == Flow::Call => Making::Call,
            [] if write.is_input => Making::Input,
            [] => Making::Constant,
            _ => Making::Computed,
        };
        let fresh = Trace { writer, maker: writer, making, saved: None, doubt: None, test: None };
        let &[(place, value)] = sources else {
            // A sum may well start from the 0 that its register has at first.
            let stays = |doubt: &Doubt| match *doubt {
                Doubt::Unset { register, .. } => Place::Register(register) != write.place,
                Doubt::Empty { .. } => write.new == 0 || doubt.is_load_for_constant(Words(self.program)),
                Doubt::Crossed { .. } => true,
            };
            return Trace {
                doubt: sources.iter().filter_map(|&source| self.doubt(source, writer)).find(stays),
                ..fresh
            };
        };
        let doubt = self.doubt((place, value), writer);
        let copied = self.trace(place).filter(|_| value == write.new).unwrap_or(fresh);
        let saved = match (place, write.place) {
            (Place::Register(from), Place::Memory { .. }) => Some((writer, from)),
            (Place::Memory { .. }, _) => copied.saved,
            _ => None,
        };
        Trace { writer, saved, doubt, ..copied }
    }

    pub(super) fn cast_doubt(&mut self, register: usize, doubt: Doubt) {
        if let Some(trace) = &mut self.registers[register] {
            trace.doubt.get_or_insert(doubt);
        }
    }
}

impl Doubt {
    /// Whether it is a load from a written address that could as well be meant as a number.
    pub(super) fn is_load_for_constant(self, words: Words) -> bool {
        matches!(self, Doubt::Empty { load, .. } if constant_instead(words, load).is_some())
    }

    /// `consequence` says what the value went on to do, as in "is used as an address".
    pub(super) fn finding(self, words: Words, consequence: &str) -> Option<Finding> {
        match self {
            Doubt::Unset { user, register } => {
                let name = words.register(register);
                words.blame(user, format!("uses {name}, but {name} was never given a value, and its 0 {consequence}"))
            }
            Doubt::Empty { load, cell } => {
                let instead = constant_instead(words, load).map(|it| format!("; for the number itself, write `{it}`"));
                let told =
                    format!("loads from address {cell}, where nothing was ever stored, and that 0 {consequence}");
                words.blame(load, told + &instead.unwrap_or_default())
            }
            Doubt::Crossed { pop, push, from, into } => words.blame(
                pop,
                format!(
                    "takes into {} what {} saved from {}; the last value pushed must be the first one popped",
                    words.register(into),
                    words.subject(push),
                    words.register(from)
                ),
            ),
        }
    }
}

/// For a load from a written address, the instruction that puts that number itself into the register.
fn constant_instead(words: Words, load: u32) -> Option<String> {
    let (description, decoded) = (words.0.description(), words.decoded(load)?);
    let [(target, register), (address, number)] = decoded.operands().collect::<Vec<_>>()[..] else { return None };
    (target.kind == OperandKind::Register(Role::Write) && address.kind == OperandKind::Data(Role::Read))
        .then_some(())?;
    let setter = description.instructions.iter().find(|row| {
        let fits = |it: &toyvm_isa::Operand| it.kind == OperandKind::Number && (it.min..=it.max).contains(&number);
        row.group == Group::Move && matches!(row.operands, [first, second] if first.kind == target.kind && fits(second))
    })?;
    Some(format!("{} {} {number}", setter.mnemonic, words.register(description.register_numbered(register)?)))
}
