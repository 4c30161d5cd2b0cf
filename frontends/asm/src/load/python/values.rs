//! What is known of the values in a Python file, and of what each was made from.

use crate::load::traced::Traced;
use crate::{MAX_FILE_BYTES, Span};
use std::rc::Rc;

/// The memory for all the strings that a file builds from others.
const MOST_BUILT: usize = 64 << 20;
const TOO_LONG: &str = "builds more text than the limit of 16 MiB for one string, or 64 MiB for all";

/// A value's index among the [`Values`].
pub(super) type Id = usize;

#[derive(Clone)]
pub(super) enum Value<'a> {
    Text(Rc<Traced>),
    Number(i64),
    Truth(bool),
    Nothing,
    /// A list or tuple of its parts.
    List,
    /// Its parts are keys and values in turn.
    Table,
    /// The statement that defines it. Its parts are the defaults of its parameters.
    Function(usize),
    /// Something from another module, by its last name.
    Imported(&'a str),
    /// A name that nothing in the file defines, or a parameter that nothing was passed for.
    Unbound(&'a str),
    /// One of its parts.
    Either,
    /// Only running the file would tell.
    Unknown,
    /// Finding out would pass a limit.
    Beyond(&'static str),
}

pub(super) struct Node<'a> {
    pub(super) value: Value<'a>,
    pub(super) parts: Vec<Id>,
    /// Where in the file it came to be.
    pub(super) at: usize,
    /// The literal that it is, but perhaps for blanks.
    pub(super) literal: Option<Span>,
    /// Whether its gaps were filled to make another string.
    pub(super) is_template: bool,
    /// Whether it is unknown only because one of the pieces is that it was joined from.
    pub(super) is_joined: bool,
    is_forgotten: bool,
}

#[derive(Default)]
pub(super) struct Values<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    /// The place of what is being worked out.
    pub(super) at: usize,
    built: usize,
}

impl<'a> Values<'a> {
    pub(super) fn add(&mut self, value: Value<'a>, parts: &[Id]) -> Id {
        self.nodes.push(Node {
            value,
            parts: parts.to_vec(),
            at: self.at,
            literal: None,
            is_template: false,
            is_joined: false,
            is_forgotten: false,
        });
        self.nodes.len() - 1
    }

    pub(super) fn get(&self, id: Id) -> &Value<'a> {
        &self.nodes[id].value
    }

    pub(super) fn unknown(&mut self, parts: &[Id]) -> Id {
        let beyond = parts.iter().map(|&part| self.get(part)).find(|value| matches!(value, Value::Beyond(_)));
        self.add(beyond.cloned().unwrap_or(Value::Unknown), parts)
    }

    pub(super) fn unfinished(&mut self, pieces: &[Id]) -> Id {
        let id = self.unknown(pieces);
        self.nodes[id].is_joined = true;
        id
    }

    pub(super) fn either(&mut self, one: Id, other: Id) -> Id {
        if one == other { one } else { self.add(Value::Either, &[one, other]) }
    }

    /// Takes some of the allowance for work on strings, if that much is left.
    pub(super) fn spend(&mut self, bytes: usize) -> bool {
        self.built = self.built.saturating_add(bytes);
        self.built <= MOST_BUILT
    }

    pub(super) fn too_long(&mut self, parts: &[Id]) -> Id {
        self.add(Value::Beyond(TOO_LONG), parts)
    }

    pub(super) fn built(&mut self, text: Traced, parts: &[Id]) -> Id {
        self.joined([&text], parts)
    }

    pub(super) fn joined<'t>(&mut self, pieces: impl IntoIterator<Item = &'t Traced>, parts: &[Id]) -> Id {
        let mut text = Traced::default();
        for piece in pieces {
            if text.size() + piece.size() > MAX_FILE_BYTES || !self.spend(piece.size() + 1) {
                return self.too_long(parts);
            }
            text.push_all(piece);
        }
        self.add(Value::Text(Rc::new(text)), parts)
    }

    pub(super) fn text(&self, id: Id) -> Option<Rc<Traced>> {
        if let Value::Text(text) = self.get(id) { Some(Rc::clone(text)) } else { None }
    }

    pub(super) fn number(&self, id: Id) -> Option<i64> {
        if let Value::Number(number) = self.get(id) { Some(*number) } else { None }
    }

    /// As `str` gives it.
    pub(super) fn shown(&self, id: Id) -> Option<Rc<Traced>> {
        self.text(id).or_else(|| Some(Rc::new(Traced::new(&self.number(id)?.to_string(), self.at))))
    }

    /// The parts of a list or table, each of which counts as work.
    pub(super) fn contents(&mut self, id: Id) -> Option<Vec<Id>> {
        let is_known = matches!(self.get(id), Value::List | Value::Table);
        (is_known && self.spend(size_of_val(&self.nodes[id].parts[..]))).then(|| self.nodes[id].parts.clone())
    }

    pub(super) fn truth(&self, id: Id) -> Option<bool> {
        match self.get(id) {
            Value::Text(text) => Some(!text.text.is_empty()),
            Value::Number(number) => Some(*number != 0),
            Value::Truth(truth) => Some(*truth),
            Value::Nothing => Some(false),
            Value::List | Value::Table => Some(!self.nodes[id].parts.is_empty()),
            _ => None,
        }
    }

    pub(super) fn are_equal(&mut self, one: Id, other: Id) -> Option<bool> {
        match (self.get(one).clone(), self.get(other).clone()) {
            (Value::Text(a), Value::Text(b)) => self.spend(a.text.len().min(b.text.len())).then(|| a.text == b.text),
            (Value::Number(a), Value::Number(b)) => Some(a == b),
            (Value::Truth(a), Value::Truth(b)) => Some(a == b),
            (Value::Nothing, Value::Nothing) => Some(true),
            (Value::Text(_), Value::Nothing | Value::Number(_))
            | (Value::Nothing | Value::Number(_), Value::Text(_)) => Some(false),
            _ => None,
        }
    }

    /// Gives up on a list or table that may have been changed, under all its names and with all that it holds.
    pub(super) fn forget(&mut self, id: Id) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let node = &mut self.nodes[id];
            match node.value {
                Value::List | Value::Table => node.value = Value::Unknown,
                Value::Either if !node.is_forgotten => node.is_forgotten = true,
                _ => continue,
            }
            pending.extend(&node.parts);
        }
    }
}
