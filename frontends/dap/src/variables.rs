//! Registers, variables and cells, to see and to change.

use crate::debuggee::Debuggee;
use crate::frames::page;
use crate::memory::cell_reference;
use crate::protocol::Answer;
use emmy_dap_types::requests::{DataBreakpointInfoArguments, VariablesArguments};
use emmy_dap_types::responses::{DataBreakpointInfoResponse, EvaluateResponse};
use emmy_dap_types::types::{
    DataBreakpointAccessType, Scope, ScopePresentationhint, ValueFormat, Variable, VariablePresentationHint,
    VariablePresentationHintAttributes, VariablesArgumentsFilter,
};
use std::ops::Range;
use toyvm_asm::{Program, Symbol, SymbolKind, quoted};
use toyvm_debug::{Command, Notation, parse_place, place_name, value_at};
use toyvm_isa::{DirectiveKind, Place};

const REGISTERS: i64 = 1;
const VARIABLES: i64 = 2;
const STACK: i64 = 3;
const RUN: i64 = 4;

/// Memory is a tree. A leaf has so many cells, and each level above it so many branches.
const LEAF: u64 = 256;
const BRANCHES: u64 = 16;
const LEVELS: i64 = 8;
const STACK_SHOWN: usize = 64;

enum Content {
    Place(Place),
    Branch(i64),
    Fact(String),
}

/// A place as the debugger's commands read it.
pub(crate) fn spelling(program: &Program, place: Place) -> String {
    match place {
        Place::Memory { address, cells: 1 } => format!("mem[{address}]"),
        _ => place_name(program, place),
    }
}

/// The reference of the part of memory that holds an address. Those below [`LEVELS`] are left to the scopes.
fn branch(address: u64, level: u32) -> i64 {
    ((address / LEAF) as i64 + 1) * LEVELS + i64::from(level)
}

fn size_of_level(level: u32) -> u64 {
    LEAF * BRANCHES.pow(level)
}

fn notation(format: Option<ValueFormat>) -> Notation {
    if format.is_some_and(|format| format.hex == Some(true)) { Notation::Hex } else { Notation::Decimal }
}

/// What a name stands for, if it is a variable or the label of data.
fn place_of(program: &Program, symbol: &Symbol) -> Option<Place> {
    let (description, address) = (program.description(), u32::try_from(symbol.value()?).ok()?);
    let cells = match symbol.kind {
        SymbolKind::Variable => 1,
        SymbolKind::Label if description.shared_memory => {
            let item = program.item_at(address).filter(|item| !item.is_instruction)?;
            match description.directives.iter().find(|directive| directive.name == item.mnemonic)?.kind {
                DirectiveKind::Values(bytes) => (bytes / description.address_bytes).max(1) as u32,
                DirectiveKind::Word => description.stride(),
                _ => 1,
            }
        }
        _ => return None,
    };
    (address.checked_add(cells)? <= description.memory_cells).then_some(Place::Memory { address, cells })
}

impl Debuggee {
    pub(crate) fn scopes(&self) -> Vec<Scope> {
        let description = self.session.program().description();
        let top = (0..LEVELS as u32).find(|&level| size_of_level(level) >= description.memory_cells.into());
        let scope = |(name, variables_reference): (&str, i64)| Scope {
            name: name.to_owned(),
            variables_reference,
            presentation_hint: (variables_reference == REGISTERS).then_some(ScopePresentationhint::Registers),
            ..Default::default()
        };
        let scopes = [
            Some(("Registers", REGISTERS)),
            self.named_places().next().map(|_| ("Variables", VARIABLES)),
            description.stack.map(|_| ("Stack", STACK)),
            top.map(|level| ("Memory", branch(0, level))),
            Some(("Run", RUN)),
        ];
        scopes.into_iter().flatten().map(scope).collect()
    }

    fn named_places(&self) -> impl Iterator<Item = (String, Content)> {
        let program = self.session.program();
        program.symbols().filter_map(|(name, symbol)| Some((name.into(), Content::Place(place_of(program, symbol)?))))
    }

    fn data_addresses(&self) -> Range<u64> {
        let program = self.session.program();
        let Range { start, end } = program.isa().data_addresses(program.image());
        start.into()..end.into()
    }

    /// The cells that fill a register.
    fn word_size(&self) -> u64 {
        let description = self.session.program().description();
        (description.register_bits / description.cell_bits).max(1).into()
    }

    fn word(&self, address: u64) -> Option<(String, Content)> {
        let (data, cells) = (self.data_addresses(), self.word_size());
        let place = Place::Memory { address: u32::try_from(address).ok()?, cells: cells as u32 };
        let is_data = data.contains(&address) && address + cells <= data.end;
        is_data.then(|| (place_name(self.session.program(), place), Content::Place(place)))
    }

    /// From the top of the stack towards its bottom, which only the program knows.
    fn stack(&self) -> Option<Vec<(String, Content)>> {
        let (stack, size) = (self.session.program().description().stack?, self.word_size());
        let pointer = u64::try_from(self.session.machine().register(stack.register)).ok()?;
        let address =
            |slot| if stack.grows_up { pointer.checked_sub((slot + 1) * size) } else { Some(pointer + slot * size) };
        Some((0..).map_while(|slot| self.word(address(slot)?)).take(STACK_SHOWN).collect())
    }

    fn memory(&self, reference: i64) -> Option<Vec<(String, Content)>> {
        let (data, level) = (self.data_addresses(), u32::try_from(reference % LEVELS).ok()?);
        let start = u64::try_from(reference / LEVELS - 1).ok()?.checked_mul(LEAF).filter(|&start| start < data.end)?;
        let addresses = start..(start + size_of_level(level)).min(data.end);
        let Some(below) = level.checked_sub(1) else {
            return Some(addresses.step_by(self.word_size() as usize).filter_map(|it| self.word(it)).collect());
        };
        let part = |first: u64| {
            let last = (first + size_of_level(below)).min(data.end) - 1;
            (format!("{first}..{last}"), Content::Branch(branch(first, below)))
        };
        Some(addresses.step_by(size_of_level(below) as usize).map(part).collect())
    }

    fn children(&self, reference: i64) -> Answer<Vec<(String, Content)>> {
        let (registers, machine) = (self.session.program().description().registers, self.session.machine());
        Ok(match reference {
            REGISTERS => {
                let places = (0..).map(|index| Content::Place(Place::Register(index)));
                registers.iter().map(|register| register.name.to_owned()).zip(places).collect()
            }
            VARIABLES => self.named_places().collect(),
            STACK => self.stack().unwrap_or_default(),
            RUN => {
                let numbers = [("step", self.session.steps().to_string()), ("pc", machine.pc().to_string())];
                let modes = machine.modes().into_iter().map(|(name, setting)| (name, setting.to_owned()));
                numbers.into_iter().chain(modes).map(|(name, text)| (name.to_owned(), Content::Fact(text))).collect()
            }
            _ => self
                .memory(reference)
                .ok_or_else(|| format!("there are no variables with the reference {reference}"))?,
        })
    }

    fn written(&self, place: Place, notation: Notation) -> String {
        let program = self.session.program();
        notation.write(program.description(), place, value_at(program, self.session.machine(), place))
    }

    fn memory_reference(&self, place: Place) -> Option<String> {
        let Place::Memory { address, .. } = place else { return None };
        Some(cell_reference(self.session.program().description(), address))
    }

    pub(crate) fn variables(&self, asked: VariablesArguments) -> Answer<Vec<Variable>> {
        let (mut children, notation) = (self.children(asked.variables_reference)?, notation(asked.format));
        if matches!(asked.filter, Some(VariablesArgumentsFilter::Indexed)) {
            children.clear();
        }
        let attributes = Some(vec![VariablePresentationHintAttributes::ReadOnly]);
        let presentation_hint = Some(VariablePresentationHint { attributes, ..Default::default() });
        let fixed = Variable { presentation_hint, ..Default::default() };
        let variable = |(name, content)| match content {
            Content::Branch(variables_reference) => Variable { name, variables_reference, ..fixed.clone() },
            Content::Fact(value) => Variable { name, value, ..fixed.clone() },
            Content::Place(place) => Variable {
                name,
                value: self.written(place, notation),
                evaluate_name: Some(spelling(self.session.program(), place)),
                memory_reference: self.memory_reference(place),
                ..Default::default()
            },
        };
        Ok(children.drain(page(asked.start, asked.count, children.len())).map(variable).collect())
    }

    pub(crate) fn place_called(&self, reference: Option<i64>, name: &str) -> Answer<Place> {
        let Some(reference) = reference.filter(|&reference| reference != 0) else {
            return parse_place(self.session.program(), self.session.machine(), name);
        };
        match self.children(reference)?.into_iter().find(|(other, _)| other == name) {
            Some((_, Content::Place(place))) => Ok(place),
            _ => Err(format!("{} is no register or cell", quoted(name))),
        }
    }

    /// Gives the value as it is shown afterwards.
    pub(crate) fn assign(&mut self, place: Place, value: &str, format: Option<ValueFormat>) -> Answer<String> {
        let line = format!("set {} = {value}", spelling(self.session.program(), place));
        if let Command::Set(place, value) = Command::parse(&self.session, &line)? {
            self.set(place, value)?;
        }
        Ok(self.written(place, notation(format)))
    }

    pub(crate) fn set(&mut self, place: Place, value: i64) -> Answer<()> {
        if !self.session.set(place, value) {
            return Err("the run is over; step back first, and set it there".into());
        }
        self.exception = None;
        Ok(())
    }

    /// What the debugger's `print` takes, or a label or a constant.
    pub(crate) fn evaluate(&self, text: &str, format: Option<ValueFormat>) -> Answer<EvaluateResponse> {
        let (program, text) = (self.session.program(), text.trim());
        let number = |number: i64| Ok(EvaluateResponse { result: number.to_string(), ..Default::default() });
        let (place, notation) = match Command::parse(&self.session, &format!("print {text}")) {
            Ok(Command::Print(Some(place))) => (place, notation(format)),
            Ok(Command::PrintAs(Some(place), notation)) => (place, notation),
            Ok(Command::Where) => return number(self.session.machine().pc().into()),
            Ok(_) => return Err("name a register, or a cell such as `mem[40]`".into()),
            Err(reason) => return number(program.symbol(text).and_then(Symbol::value).ok_or(reason)?),
        };
        let (result, memory_reference) = (self.written(place, notation), self.memory_reference(place));
        Ok(EvaluateResponse { result, memory_reference, ..Default::default() })
    }

    pub(crate) fn data_breakpoint_info(&self, asked: DataBreakpointInfoArguments) -> DataBreakpointInfoResponse {
        match self.place_called(asked.variables_reference, &asked.name) {
            Ok(place) => DataBreakpointInfoResponse {
                data_id: Some(spelling(self.session.program(), place)),
                description: place_name(self.session.program(), place),
                access_types: Some(vec![DataBreakpointAccessType::Write]),
                can_persist: Some(false),
            },
            Err(description) => DataBreakpointInfoResponse { description, ..Default::default() },
        }
    }
}
