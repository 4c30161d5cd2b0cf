//! A source as rows that can be moved: whatever points at a row does so through an anchor, and not by its address.

use crate::statement::{Class, Statement, Value, class};
use std::collections::{BTreeMap, HashMap};
use toyvm_asm::{Assembly, LineParts, Program, Span};
use toyvm_isa::{Description, Flow, Group, Operand, OperandKind, Reach, Role};

/// A line with an instruction or a directive.
pub(crate) struct Row<'a> {
    /// Its line in the file.
    pub(crate) line: usize,
    /// The comments and blank lines above it, and its indentation.
    pub(crate) lead: String,
    pub(crate) number: Option<&'a str>,
    pub(crate) mnemonic: &'a str,
    pub(crate) arguments: Vec<Argument<'a>>,
    /// The rest of the line.
    pub(crate) comment: &'a str,
    pub(crate) address: u32,
    pub(crate) length: u32,
    /// Whether labels can name it.
    pub(crate) is_placed: bool,
    /// What it takes, if it is an instruction or a pseudo-instruction. A macro's use counts as one with no operands.
    pub(crate) operands: Option<&'static [Operand]>,
    /// What it says, if it is a real instruction.
    pub(crate) statement: Option<Statement>,
}

pub(crate) struct Argument<'a> {
    /// What stands between it and the word before.
    pub(crate) separator: &'a str,
    pub(crate) text: &'a str,
    /// Its value, if that involves no label.
    pub(crate) number: Option<i64>,
    pub(crate) anchor: Option<usize>,
    /// If it is one name, the place that defines that.
    definition: Option<Span>,
    pub(crate) operand: &'static Operand,
}

/// These stand for the operands of directives and macros.
static ANY_NUMBER: Operand = Operand::number("N", i32::MIN as i64, u32::MAX as i64);
static ANY_REGISTER: Operand = Operand::register("X", Role::Read);
static ANY_TARGET: Operand = Operand::new("N", OperandKind::Target(Reach::Absolute), 0, i64::MAX);

/// A label, or one number that means a row.
pub(crate) struct Anchor<'a> {
    pub(crate) name: Option<&'a str>,
    /// The row that it means.
    pub(crate) home: usize,
    /// The file's line where it is defined.
    pub(crate) line: usize,
    /// The rows that use it.
    pub(crate) users: Vec<usize>,
}

pub(crate) struct Listing<'a> {
    pub(crate) assembly: &'a Assembly,
    pub(crate) program: &'a Program,
    pub(crate) description: &'static Description,
    pub(crate) rows: Vec<Row<'a>>,
    pub(crate) anchors: Vec<Anchor<'a>>,
    /// For each row and for the end, the anchors at home there.
    pub(crate) anchors_at: Vec<Vec<usize>>,
    /// The rows that are instructions.
    pub(crate) code: Vec<usize>,
    /// Whether the student writes labels as `{NAME}`.
    pub(crate) uses_braces: bool,
    /// What follows the last row.
    pub(crate) tail: String,
}

impl Row<'_> {
    pub(crate) fn is_instruction(&self) -> bool {
        self.operands.is_some()
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn new(assembly: &'a Assembly, program: &'a Program) -> Self {
        let (description, (rows, anchors, anchors_at, code, tail)) = (program.description(), Default::default());
        let mut listing =
            Listing { assembly, program, description, rows, anchors, anchors_at, code, uses_braces: false, tail };
        let labels = listing.read(assembly);
        listing.code = (0..listing.end()).filter(|&row| listing.rows[row].is_instruction()).collect();
        listing.anchor_names(&labels);
        listing.anchor_numbers();
        listing.anchors_at = vec![Vec::new(); listing.end() + 1];
        for (index, anchor) in listing.anchors.iter().enumerate() {
            listing.anchors_at[anchor.home].push(index);
        }
        for row in &mut listing.rows {
            let Some(statement) = &mut row.statement else { continue };
            for (value, argument) in statement.values.iter_mut().zip(&row.arguments) {
                *value = argument.anchor.map_or(*value, |anchor| Value::Row(listing.anchors[anchor].home));
            }
        }
        listing
    }

    /// The index that stands for the end of the program.
    pub(crate) fn end(&self) -> usize {
        self.rows.len()
    }

    /// The index that stands for an added line.
    pub(crate) fn added(&self) -> usize {
        self.rows.len() + 1
    }

    /// The row that a label in front of this one would name.
    pub(crate) fn placed_from(&self, row: usize) -> usize {
        (row..self.end()).find(|&row| self.rows[row].is_placed).unwrap_or(self.end())
    }

    /// The file's line of a row, or the one after the last row.
    pub(crate) fn line(&self, row: usize) -> usize {
        self.rows.get(row).map_or_else(|| self.rows.last().map_or(1, |last| last.line + 1), |row| row.line)
    }

    /// Gives the anchor of each label, by its place.
    fn read(&mut self, assembly: &'a Assembly) -> BTreeMap<Span, usize> {
        let mut labels = BTreeMap::new();
        let (text, origin) = (assembly.text(), assembly.span().start());
        let between = |start: usize, end: usize| {
            text.get(start.wrapping_sub(origin)..end.wrapping_sub(origin)).unwrap_or_default()
        };
        let slice = |span: Span| between(span.start(), span.end());
        let (mut lead, mut read, mut homeless) = (String::new(), origin, 0);
        for parts in assembly.line_parts() {
            let line = assembly.source().line_of(parts.span.start());
            let rest = between(parts.span.end(), origin + text.len());
            let comment = rest.split(['\n', '\r']).next().unwrap_or_default();
            lead += between(read, parts.span.start());
            read = parts.span.end();
            let label = |&name| Anchor { name: Some(slice(name)), home: 0, line, users: Vec::new() };
            labels.extend(parts.labels.iter().copied().zip(self.anchors.len()..));
            self.anchors.extend(parts.labels.iter().map(label));
            self.uses_braces |= parts.labels.iter().any(|name| between(origin, name.start()).trim_end().ends_with('{'));
            if parts.mnemonic.range().is_empty() {
                continue;
            }
            read += comment.len();
            let mut previous = parts.mnemonic.end();
            let items = self.program.items();
            let items = &items[items.partition_point(|item| item.address < parts.address)..];
            let mut items = items.iter().take_while(|item| item.address < parts.address + parts.length).peekable();
            let is_placed = items.peek().is_some();
            let operands = parts.operands.or(items.any(|item| item.is_instruction).then_some(&[]));
            let arguments = parts.arguments.iter().zip(&parts.definitions).zip(0..);
            let arguments = arguments.map(|((&(span, number), &definition), place)| {
                let separator = between(std::mem::replace(&mut previous, span.end()), span.start());
                let register = self.description.register_named(slice(span));
                let register = register.map(|index| index as i64 + self.description.first_register);
                let operand = operands.and_then(|operands| operands.get(place)).unwrap_or(match register {
                    Some(_) => &ANY_REGISTER,
                    None => &ANY_NUMBER,
                });
                Argument {
                    separator,
                    text: slice(span),
                    number: number.or(register),
                    anchor: None,
                    definition,
                    operand,
                }
            });
            if is_placed {
                self.anchors[homeless..].iter_mut().for_each(|anchor| anchor.home = self.rows.len());
                homeless = self.anchors.len();
            }
            self.rows.push(Row {
                line,
                lead: std::mem::take(&mut lead),
                number: parts.number.map(slice),
                mnemonic: slice(parts.mnemonic),
                arguments: arguments.collect(),
                comment,
                address: parts.address,
                length: parts.length,
                is_placed,
                operands,
                statement: self.statement(&parts, slice(parts.mnemonic)),
            });
        }
        self.anchors[homeless..].iter_mut().for_each(|anchor| anchor.home = self.rows.len());
        self.tail = lead + between(read, origin + text.len());
        labels
    }

    fn statement(&self, parts: &LineParts, mnemonic: &str) -> Option<Statement> {
        let instruction = self.description.instruction(mnemonic)?;
        let values = instruction.extract(self.program.word_at(parts.address)?).map(Value::Number);
        Some(Statement { instruction, values })
    }

    fn anchor_names(&mut self, labels: &BTreeMap<Span, usize>) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            for argument in row.arguments.iter_mut().filter(|argument| argument.number.is_none()) {
                argument.anchor = argument.definition.and_then(|span| labels.get(&span)).copied();
                if argument.anchor.is_some() && row.operands.is_some_and(<[_]>::is_empty) {
                    argument.operand = &ANY_TARGET;
                }
                argument.anchor.into_iter().for_each(|anchor: usize| self.anchors[anchor].users.push(index));
            }
        }
    }

    /// Anchors the numbers that mean a row: targets, addresses of data rows, and what is set to be jumped through.
    fn anchor_numbers(&mut self) {
        let description = self.description;
        let placed = self.rows.iter().zip(0..).filter(|(row, _)| row.is_placed);
        let mut at: HashMap<i64, usize> = placed.map(|(row, index)| (row.address.into(), index)).collect();
        at.insert(self.program.image().length(description).into(), self.end());
        let statements = self.rows.iter().filter_map(|row| row.statement);
        let mut jumped_through: Vec<Value> =
            statements.filter(|it| it.instruction.flow == Flow::Indirect).map(|it| it.values[0]).collect();
        jumped_through.dedup();
        for index in 0..self.end() {
            let Row { statement: Some(statement), address, line, .. } = self.rows[index] else { continue };
            let sets_target =
                statement.instruction.group == Group::Move && jumped_through.contains(&statement.values[0]);
            for (place, operand) in statement.instruction.operands.iter().enumerate() {
                let Some(number) = self.rows[index].arguments.get(place).and_then(|it| it.number) else { continue };
                let row_at = |is_code: bool| {
                    at.get(&number)
                        .filter(|&&row| self.rows.get(row).is_some_and(|row| row.is_instruction() == is_code))
                };
                let home = match class(operand) {
                    Class::Target => self.target(address).and_then(|target| at.get(&target)),
                    Class::Data if description.shared_memory => row_at(false),
                    Class::Number if sets_target => row_at(true),
                    _ => None,
                };
                if let Some(&home) = home {
                    self.rows[index].arguments[place].anchor = Some(self.anchors.len());
                    self.anchors.push(Anchor { name: None, home, line, users: vec![index] });
                }
            }
        }
    }

    fn target(&self, address: u32) -> Option<i64> {
        self.description.target(&self.description.decode(self.program.word_at(address)?)?, address)
    }
}
