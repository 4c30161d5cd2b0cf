//! The operands and instructions that a student may have meant, each with how far-fetched it is.

use crate::listing::Listing;
use crate::statement::{Class, Statement, Value, class};
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use toyvm_asm::SymbolKind;
use toyvm_isa::{Flow, Group, Instruction, Operand, OperandKind, RegisterKind, Role};

/// A value or a statement with its oddness. 0 is the likeliest.
pub(crate) type Choice<T = Value> = (T, u32);

// Whole instructions are made from only the first few of each list, because the lists multiply.
const FEW_REGISTERS: usize = 12;
const FEW_NUMBERS: usize = 14;
const FEW_PLACES: usize = 48;
const MOST_CHOICES: usize = 256;
/// Where one number is all that is unknown, each of these is tried.
pub(crate) const SMALL_NUMBERS: Range<i64> = -128..256;
/// The stack that students set aside begins at a round number.
const ROUND: u32 = 50;

pub(crate) struct Vocabulary<'a> {
    listing: &'a Listing<'a>,
    /// How often each register is named, by its number.
    mentions: BTreeMap<i64, u32>,
    registers: Vec<Choice>,
    numbers: Vec<Choice>,
    cells: Vec<Choice>,
    targets: Vec<Choice>,
}

/// Each value once, at its least oddness, the likeliest first.
fn likeliest(mut choices: Vec<Choice>) -> Vec<Choice> {
    let mut seen = HashSet::new();
    choices.sort_by_key(|&(_, oddness)| oddness);
    choices.into_iter().filter(|&(value, _)| seen.insert(value)).take(MOST_CHOICES).collect()
}

fn numbers(list: impl IntoIterator<Item = i64>, oddness: u32) -> impl Iterator<Item = Choice> {
    list.into_iter().map(move |number| (Value::Number(number), oddness))
}

impl<'a> Vocabulary<'a> {
    pub(crate) fn new(listing: &'a Listing<'a>, presets: &[i64]) -> Self {
        let Listing { description, program, .. } = listing;
        let named = |kind| program.symbols().filter(move |(_, it)| it.kind == kind).filter_map(|(_, it)| it.value());
        let is_data = |row: &usize| listing.rows[*row].is_placed && !listing.rows[*row].is_instruction();
        let data = || (0..listing.end()).filter(is_data).map(|row| (Value::Row(row), 1));

        let mut plain: Vec<Choice> = numbers([1, -1, 0], 0).chain(numbers([2], 2)).collect();
        if description.stack.is_some_and(|stack| stack.grows_up) && description.shared_memory {
            let free = program.image().length(description) + 1;
            plain.extend(numbers([free.next_multiple_of(2 * ROUND).into()], 1).chain(numbers([free.into()], 3)));
        }
        plain.extend(numbers(written(listing, Class::Number), 1).chain(numbers(named(SymbolKind::Constant), 1)));
        plain.extend(
            data().filter(|&(value, _)| matches!(value, Value::Row(row) if !listing.anchors_at[row].is_empty())),
        );
        plain.extend(numbers(presets.iter().copied(), 2));

        let mut cells: Vec<Choice> = numbers(written(listing, Class::Data), 0).collect();
        cells.extend(numbers(named(SymbolKind::Variable), 0).chain(data()).chain(numbers(presets.iter().copied(), 1)));
        let highest = written(listing, Class::Data).chain(named(SymbolKind::Variable)).max();
        cells.extend(numbers([highest.map_or(i64::from(description.memory_cells) - 1, |it| it.saturating_add(1))], 3));

        // A jump most often leads where another does, or to what nothing else leads to.
        let mut is_cut_off = false;
        let targets = listing.code.iter().map(|&row| {
            let flow = listing.rows[row].statement.map_or(Flow::Next, |statement| statement.instruction.flow);
            let was_cut_off =
                std::mem::replace(&mut is_cut_off, !matches!(flow, Flow::Next | Flow::Branch | Flow::Call));
            (Value::Row(row), if was_cut_off || !listing.anchors_at[row].is_empty() { 0 } else { 2 })
        });
        let targets = likeliest(targets.collect());
        let mut mentions = BTreeMap::new();
        written(listing, Class::Register).for_each(|number| *mentions.entry(number).or_default() += 1);
        Vocabulary {
            listing,
            registers: registers(listing, &mentions),
            mentions,
            numbers: likeliest(plain),
            cells: likeliest(cells),
            targets,
        }
    }

    /// What may stand as an operand, the likeliest first.
    pub(crate) fn choices(&self, operand: &Operand) -> Vec<Choice> {
        let all = match class(operand) {
            Class::Register => &self.registers,
            Class::Number => &self.numbers,
            Class::Data => &self.cells,
            Class::Target => &self.targets,
            Class::Phrase(_) => return numbers(operand.phrases().iter().map(|phrase| phrase.value), 0).collect(),
            Class::Nothing => return numbers([0], 0).collect(),
        };
        all.iter().copied().filter(|&(value, _)| self.allows(operand, value)).collect()
    }

    /// Whether a value is in range, and no register that it is futile to write.
    pub(crate) fn allows(&self, operand: &Operand, value: Value) -> bool {
        let (description, Value::Number(number)) = (self.listing.description, value) else { return true };
        match operand.kind {
            OperandKind::Register(role) => description.register_numbered(number).is_some_and(|index| {
                let register = &description.registers[index];
                !(role.writes() && (register.is_zero() || register.refuses_writes()))
            }),
            _ => (operand.min..=operand.max).contains(&number),
        }
    }

    pub(crate) fn is_named_once(&self, register: Value) -> bool {
        matches!(register, Value::Number(number) if self.mentions.get(&number) == Some(&1))
    }

    /// Every statement over the likelier operands, the likeliest first.
    pub(crate) fn statements(&self) -> Vec<Choice<Statement>> {
        let own: Vec<Statement> = self.listing.rows.iter().filter_map(|row| row.statement).collect();
        let mut all = Vec::new();
        for instruction in self.listing.description.instructions {
            let uses: HashSet<[Value; 3]> =
                own.iter().filter(|it| std::ptr::eq(it.instruction, instruction)).map(|it| it.values).collect();
            let base = match instruction.group {
                _ if !uses.is_empty() => 0,
                Group::Move => 0,
                Group::Arithmetic | Group::Jump => 1,
                _ if instruction.flow == Flow::Halt => 0,
                _ => 2,
            };
            for (statement, oddness) in combinations(instruction, |operand| self.few_choices(instruction, operand)) {
                let is_repeat = uses.contains(&statement.values);
                all.push((statement, if is_repeat { 1 } else { base + oddness + intricacy(statement) }));
            }
        }
        all.sort_by_key(|&(_, oddness)| oddness);
        all
    }

    fn few_choices(&self, instruction: &Instruction, operand: &Operand) -> Vec<Choice> {
        let mut choices = self.choices(operand);
        match class(operand) {
            // A result may be wanted in a register that the program never names.
            Class::Register
                if instruction.group == Group::Move && operand.kind == OperandKind::Register(Role::Write) => {}
            Class::Register => {
                choices.retain(|&(_, oddness)| oddness < UNNAMED);
                choices.truncate(FEW_REGISTERS);
            }
            Class::Number if instruction.operands.len() <= 2 && instruction.group != Group::System => {
                let oddness = |number: i64| match number.unsigned_abs() {
                    size if size <= 10 || size.is_power_of_two() || size % 10 == 0 => 3 + u32::from(number < 0),
                    _ => 8,
                };
                let others = SMALL_NUMBERS.map(|number| (Value::Number(number), oddness(number)));
                choices.truncate(FEW_NUMBERS);
                choices.extend(others.filter(|&(value, _)| self.allows(operand, value)));
                choices = likeliest(choices);
            }
            Class::Number => choices.truncate(FEW_NUMBERS),
            _ => choices.truncate(FEW_PLACES),
        }
        choices
    }
}

/// The oddness of a register that a program neither names nor would take as its next.
pub(crate) const UNNAMED: u32 = 5;

/// An instruction with every combination of these operands.
pub(crate) fn combinations(
    instruction: &'static Instruction,
    choices: impl Fn(&Operand) -> Vec<Choice>,
) -> Vec<Choice<Statement>> {
    let mut partial = vec![(Statement::blank(instruction), 0)];
    for (index, operand) in instruction.operands.iter().enumerate() {
        let choices = choices(operand);
        let extend = |&(statement, sum): &Choice<Statement>| {
            choices.iter().map(move |&(value, oddness)| (statement.with(index, value), sum + oddness))
        };
        partial = partial.iter().flat_map(extend).collect();
    }
    partial
}

/// The number of different operands: `add r1 r1 r2` is likelier than `add r3 r1 r2`.
fn intricacy(statement: Statement) -> u32 {
    let operands = statement.operands().map(|(operand, value)| (class(operand), value)).enumerate();
    let is_new = |&(index, this): &(usize, _)| operands.clone().take(index).all(|(_, other)| other != this);
    operands.clone().filter(is_new).count() as u32
}

/// The plain values of the program's operands of one class.
fn written<'a>(listing: &'a Listing, wanted: Class) -> impl Iterator<Item = i64> + 'a {
    let operands = listing.rows.iter().flat_map(|row| row.operands.unwrap_or_default().iter().zip(&row.arguments));
    let plain = operands.filter(move |(operand, argument)| class(operand) == wanted && argument.anchor.is_none());
    plain.filter_map(|(_, argument)| argument.number)
}

/// Those that the program uses, the busiest first; then zero, one spare, and the rest.
fn registers(listing: &Listing, mentions: &BTreeMap<i64, u32>) -> Vec<Choice> {
    let Listing { description, program, .. } = listing;

    let words = program.instruction_addresses().filter_map(|address| description.decode(program.word_at(address)?));
    let implied = words.map(|word| program.isa().implicit_uses(&word)).fold(0, |set, uses| set | uses.reads);
    let mut has_spare = false;
    let mut choices: Vec<(i64, u32)> = Vec::new();
    for (index, register) in description.registers.iter().enumerate() {
        let number = index as i64 + description.first_register;
        let oddness = match register.kind {
            _ if register.is_zero() => 1,
            _ if mentions.contains_key(&number) || implied >> index & 1 == 1 => 0,
            RegisterKind::General if !std::mem::replace(&mut has_spare, true) => 3,
            _ => UNNAMED,
        };
        choices.push((number, oddness));
    }
    choices.sort_by_key(|(number, oddness)| (*oddness, std::cmp::Reverse(mentions.get(number))));
    choices.into_iter().map(|(number, oddness)| (Value::Number(number), oddness)).collect()
}
