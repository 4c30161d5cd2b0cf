//! Calls: of the file's own functions, which are followed, and of the simulator's `main`, which are noted.

use super::reader::{Flow, Frame, Reader};
use super::syntax::{Kind, Tokens, around, group, items};
use super::values::{Id, Value};

/// Functions that leave their arguments as they are.
const ONLY_LOOK: [&str; 4] = ["print", "len", "repr", "type"];
/// Functions through which any name may be given any value.
const REBIND: [&str; 4] = ["exec", "execfile", "globals", "vars"];

#[derive(Default)]
pub(super) struct Arguments<'a> {
    plain: Vec<Id>,
    named: Vec<(&'a str, Id)>,
    /// What `*` or `**` unpacks.
    spread: Option<Id>,
}

/// The parameters in the header of a function, each as its name and the tokens of its default.
pub(super) fn parameters<'a>(header: Tokens<'a>) -> Vec<(&'a str, Option<Tokens<'a>>)> {
    let start = header.iter().position(|token| token.text == "(").unwrap_or(0);
    let list = group(&header[start..], "(").map_or(&[][..], |(inside, _)| inside);
    let parameter = |item: Tokens<'a>| {
        let name = item.iter().find(|token| token.kind == Kind::Name)?.text;
        // Nothing is known of what `*rest` gathers.
        Some((
            name,
            if item[0].kind == Kind::Name { around(item, "=").map(|(_, default)| default) } else { Some(&item[..1]) },
        ))
    };
    items(list).filter_map(parameter).collect()
}

impl<'a> Reader<'a> {
    /// Calls a value, or a method of it.
    pub(super) fn call(&mut self, of: Id, method: Option<&'a str>, list: Tokens<'a>) -> Id {
        let mut arguments = Arguments::default();
        for item in items(list) {
            match item {
                [name, sign, value @ ..] if sign.text == "=" => arguments.named.push((name.text, self.evaluate(value))),
                [sign, ..] if matches!(sign.text, "*" | "**") => arguments.spread = Some(self.opaque(list)),
                _ => arguments.plain.push(self.evaluate(item)),
            }
        }
        let named = arguments.named.iter().map(|(_, id)| *id);
        let mut all: Vec<Id> = arguments.plain.iter().copied().chain(named).chain(arguments.spread).collect();
        let known = match (self.values.get(of).clone(), method) {
            (Value::Function(_), None) => Some(self.enter(of, &arguments)),
            // The simulator's own `main` takes options, and the assembler's the program.
            (Value::Imported(module) | Value::Unbound(module), Some("main")) if module.ends_with("Simulator") => None,
            (_, Some("main")) | (Value::Imported("main") | Value::Unbound("main"), None) => {
                all.first().into_iter().for_each(|&program| self.note_run(program));
                Some(self.values.unknown(&[]))
            }
            (Value::Imported(name) | Value::Unbound(name), _) => self.library(method.unwrap_or(name), &all),
            (Value::List, Some("append")) if self.doubts == 0 && arguments.plain.len() == 1 => {
                self.values.nodes[of].parts.extend(&all);
                Some(self.values.add(Value::Nothing, &[]))
            }
            (_, Some(name)) if arguments.spread.is_none() => {
                self.values.method(of, name, &arguments.plain, &arguments.named)
            }
            _ => None,
        };
        known.unwrap_or_else(|| {
            all.push(of);
            all.iter().for_each(|&id| self.values.forget(id));
            self.values.unknown(&all)
        })
    }

    fn library(&mut self, name: &str, arguments: &[Id]) -> Option<Id> {
        match (name, arguments) {
            _ if ONLY_LOOK.contains(&name) => return Some(self.values.unknown(&[])),
            ("exit" | "quit", _) => self.leave(Flow::Exited),
            _ if REBIND.contains(&name) => self.doubt_the_choice(),
            (_, &[only]) => return self.values.function(name, only),
            _ => {}
        }
        None
    }

    /// Reads the body of one of the file's functions, and gives its result.
    pub(super) fn enter(&mut self, function: Id, arguments: &Arguments<'a>) -> Id {
        let Value::Function(index) = *self.values.get(function) else { return function };
        let header = self.tokens_of(index);
        // A function that calls itself is read once, so what it is passed the second time goes unseen.
        if self.names.frames.iter().any(|frame| frame.definition == index) || !self.work(header.len()) {
            return self.values.unknown(&arguments.plain);
        }
        self.entered.insert(index);
        let mut frame = Frame::new(index, self.doubts);
        let given: std::collections::HashMap<_, _> = arguments.named.iter().copied().collect();
        let gathered = self.values.unknown(&[]);
        for (place, (name, default)) in parameters(header).into_iter().enumerate() {
            let passed = arguments.plain.get(place).or(given.get(name)).copied();
            let is_gathering = default.is_some_and(|tokens| tokens.first().is_some_and(|it| it.text.starts_with('*')));
            let value = match arguments.spread.or(passed) {
                _ if is_gathering => gathered,
                passed => passed.unwrap_or(self.values.nodes[function].parts[place]),
            };
            frame.locals.insert(name, value);
        }
        let result = self.within(frame, index).result;
        result.unwrap_or_else(|| self.values.add(Value::Nothing, &[]))
    }
}
