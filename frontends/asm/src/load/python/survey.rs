//! Which of a Python file's strings are programs, and which of those it runs.

use super::reader::{Reader, is_run_this};
use super::values::{Id, Node, Value};
use crate::load::likeness::Likeness;
use crate::load::programs::{Body, Findings, Found, Verdict};
use crate::source::Region;
use crate::{Source, Span};
use indexmap::{IndexMap, IndexSet};
use std::cell::OnceCell;
use std::collections::HashSet;
use toyvm_isa::Isa;

pub(super) struct Survey<'a> {
    isa: &'static dyn Isa,
    source: &'a Source,
    reader: &'a Reader<'a>,
    nodes: &'a [Node<'a>],
    likenesses: Vec<OnceCell<Likeness>>,
    /// For each string, the literal that reads the same in the file.
    literals: Vec<Option<Id>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(isa: &'static dyn Isa, source: &'a Source, reader: &'a Reader<'a>) -> Self {
        let nodes = &reader.values.nodes[..];
        let mut literals: Vec<Option<Id>> = Vec::with_capacity(nodes.len());
        for (id, node) in nodes.iter().enumerate() {
            literals.push(match (&node.value, node.literal, &node.parts[..]) {
                (Value::Text(text), Some(span), []) => text.reads_like(source.slice(span)).then_some(id),
                (Value::Text(text), Some(_), &[part]) => {
                    literals[part].filter(|_| reader.values.text(part).is_some_and(|it| text.reads_like(&it.text)))
                }
                _ => None,
            });
        }
        Survey { isa, source, reader, nodes, likenesses: vec![OnceCell::new(); nodes.len()], literals }
    }

    pub(super) fn findings(&self, wanted: Option<&str>) -> Findings {
        let globals = || self.reader.names.globals.iter().map(|(name, id)| (*name, *id));
        let inner = || self.reader.inner.iter().map(|(name, id)| (*name, *id));
        let run_this: Vec<Id> = globals().filter(|(name, _)| is_run_this(name)).map(|(_, id)| id).collect();
        let [runs, possible] = [&self.reader.runs, &self.reader.possible_runs].map(|passed| {
            self.options(passed.iter().copied()).into_iter().filter(|&id| self.may_be_run(id)).collect::<Vec<_>>()
        });
        let chosen: Vec<Id> = self.options(run_this).into_iter().filter(|&id| self.may_be_chosen(id)).collect();
        let named: IndexSet<Id> = [&runs, &possible, &chosen].into_iter().flatten().copied().collect();
        let mut listed = self.programs(globals(), &named);
        if listed.keys().all(|id| named.contains(id)) && globals().all(|(_, id)| !listed.contains_key(&id)) {
            listed = self.programs(globals().chain(inner()), &named);
        }
        let pieces = self.pieces();
        let verdict = |options: &[Id]| self.verdict(options, &listed, &pieces);

        let by_name = wanted.and_then(|wanted| {
            let all = || globals().chain(inner()).filter(|(_, id)| self.may_be_chosen(*id));
            let lower = wanted.to_lowercase();
            all().find(|(name, _)| *name == wanted).or_else(|| all().find(|(name, _)| name.to_lowercase() == lower))
        });
        let is_unfinished = |id: &Id| {
            let node = &self.nodes[*id];
            let is_string = node.is_joined || node.parts.iter().any(|&part| self.nodes[part].is_template);
            matches!(node.value, Value::Unknown | Value::Beyond(_)) && (is_string || listed.is_empty())
        };
        let verdict = match by_name {
            Some((_, id)) => verdict(&Vec::from_iter(self.options([id]))),
            None if !runs.is_empty() => verdict(&runs),
            None if possible.len() == 1 && self.is_text(possible[0]) => verdict(&possible),
            None if !chosen.is_empty() => verdict(&chosen),
            // A program that only Python could finish is still one of the file's programs.
            None => {
                let has_code = self.made_of_programs();
                let held = self.options(globals().map(|(_, id)| id));
                let unfinished = held.into_iter().filter(is_unfinished).find(|&id| has_code[id]);
                unfinished.map_or(Verdict::Silent, |id| verdict(&[id]))
            }
        };
        let names_a_text =
            || named.iter().any(|&id| self.is_text(id) || matches!(self.nodes[id].value, Value::Beyond(_)));
        if listed.is_empty() && by_name.is_none() && !names_a_text() && !self.made_of_programs().contains(&true) {
            return Findings::default();
        }
        let programs = listed.iter().map(|(&id, name)| self.found(id, name.clone(), &pieces)).collect();
        Findings { programs, verdict, is_asked_for: by_name.is_some() }
    }

    fn is_text(&self, id: Id) -> bool {
        matches!(self.nodes[id].value, Value::Text(_))
    }

    fn text(&self, id: Id) -> &str {
        if let Value::Text(text) = &self.nodes[id].value { &text.text } else { "" }
    }

    fn likeness(&self, id: Id) -> Likeness {
        *self.likenesses[id].get_or_init(|| match self.text(id) {
            "" => Likeness::default(),
            text => Likeness::of(self.isa.description(), text, &Region::whole(text)),
        })
    }

    /// The literal that can stand for a string.
    fn place(&self, id: Id) -> Option<Span> {
        self.literals[id].and_then(|literal| self.nodes[literal].literal)
    }

    /// The string that this one is but for blanks.
    fn original(&self, id: Id) -> Id {
        self.literals[id].unwrap_or(id)
    }

    /// All that these values may be.
    fn options(&self, values: impl IntoIterator<Item = Id>) -> IndexSet<Id> {
        let (mut options, mut seen, mut pending) = (IndexSet::new(), HashSet::new(), Vec::from_iter(values));
        pending.reverse();
        while let Some(id) = pending.pop() {
            let node = &self.nodes[id];
            match node.value {
                _ if !seen.insert(id) => {}
                Value::Either => pending.extend(node.parts.iter().rev()),
                _ => _ = options.insert(self.original(id)),
            }
        }
        options
    }

    fn may_be_chosen(&self, id: Id) -> bool {
        use Value::{Beyond, Either, Imported, Text, Unknown};
        matches!(self.nodes[id].value, Text(_) | Either | Unknown | Beyond(_) | Imported(_))
    }

    /// Other functions called `main` take options and the names of files.
    fn may_be_run(&self, id: Id) -> bool {
        self.may_be_chosen(id) && (!self.is_text(id) || self.text(id).contains('\n') || self.likeness(id).is_any())
    }

    /// The programs that these names hold, in the order of the file, each with the name to call it by.
    fn programs(&self, names: impl Iterator<Item = (&'a str, Id)>, named: &IndexSet<Id>) -> IndexMap<Id, String> {
        let names: Vec<(&str, Id)> = names.collect();
        let is_program = |id: &Id| {
            // Passing over a badly mistyped choice would hide its mistakes from `check`.
            let likeness = self.likeness(*id);
            if named.contains(id) {
                likeness.has_statements()
            } else {
                likeness.is_program() && !self.nodes[*id].is_template
            }
        };
        let mut held: Vec<Id> = self
            .options(names.iter().map(|(_, id)| *id).chain(named.iter().copied()))
            .into_iter()
            .filter(is_program)
            .collect();
        // The most instructions of any program that a value went into.
        let mut whole = vec![0; self.nodes.len()];
        held.iter().for_each(|&id| whole[id] = self.likeness(id).instructions());
        for (id, node) in self.nodes.iter().enumerate().rev().filter(|(id, _)| self.is_text(*id)) {
            node.parts.iter().for_each(|&part| whole[part] = whole[part].max(whole[id]));
        }
        held.retain(|id| named.contains(id) || whole[*id] == self.likeness(*id).instructions());
        held.sort_by_key(|&id| self.nodes[id].at);

        let mut holders = IndexMap::new();
        for is_choice in [false, true] {
            for (name, id) in names.iter().filter(|(name, _)| is_run_this(name) == is_choice) {
                holders.entry(self.original(*id)).or_insert(*name);
            }
        }
        let mut taken = HashSet::new();
        let name = |id: Id| match holders.get(&id).filter(|name| taken.insert(**name)) {
            Some(name) => (id, (*name).to_owned()),
            None => (id, self.name_by_place(id)),
        };
        held.into_iter().map(name).collect()
    }

    /// For a string that no name is sure to hold.
    fn name_by_place(&self, id: Id) -> String {
        let name = self.reader.first_names.get(&id).unwrap_or(&"line");
        format!("{name}@{}", self.source.line_of(self.nodes[id].at))
    }

    /// For each value, whether something else is made of it.
    fn pieces(&self) -> Vec<bool> {
        let mut is_piece = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let changes = match node.value {
                Value::Text(_) => self.place(id).is_none(),
                Value::Unknown | Value::Beyond(_) => true,
                _ => false,
            };
            if changes || is_piece[id] {
                node.parts.iter().for_each(|&part| is_piece[part] = true);
            }
        }
        is_piece
    }

    /// For each value, whether a literal that looks like a program went into it.
    fn made_of_programs(&self) -> Vec<bool> {
        let mut has_code = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            has_code[id] = match node.parts[..] {
                [] => self.likeness(id).is_program(),
                ref parts => parts.iter().any(|&part| has_code[part]),
            };
        }
        has_code
    }

    fn found(&self, id: Id, name: String, pieces: &[bool]) -> Found {
        let (body, frozen) = match (self.place(id), self.reader.values.text(id)) {
            (Some(span), _) if pieces[id] => (Body::InPlace(span), Some("Python makes something else of this string")),
            (Some(span), _) => (Body::InPlace(span), None),
            (None, text) => {
                let why = match self.nodes[id].parts[..] {
                    [] => "this Python string has escapes, so its lines are not the file's",
                    _ => "Python puts this program together from pieces",
                };
                (Body::Built(text.as_deref().cloned().unwrap_or_default()), Some(why))
            }
        };
        Found { isa: self.isa, name, aliases: Vec::new(), body, frozen }
    }

    fn verdict(&self, options: &[Id], listed: &IndexMap<Id, String>, pieces: &[bool]) -> Verdict {
        let place = |id: Id| self.source.describe_line(self.nodes[id].at);
        let Some(&first) = options.first() else { return Verdict::Silent };
        if let Some(&unknown) = options.iter().find(|&&id| !self.is_text(id)) {
            return Verdict::Doubt(match self.nodes[unknown].value {
                Value::Beyond(limit) => format!("the Python on {} {limit}", place(unknown)),
                _ => format!("only running Python would tell what program {} gives", place(unknown)),
            });
        }
        if options.iter().any(|&id| self.text(id) != self.text(first)) {
            return Verdict::Doubt("Python may run more than one of the programs".to_owned());
        }
        match listed.get_index_of(&first) {
            Some(index) => Verdict::Listed(index),
            None => {
                let name =
                    self.reader.first_names.get(&first).map_or_else(|| self.name_by_place(first), |it| it.to_string());
                Verdict::Unlisted(self.found(first, name, pieces))
            }
        }
    }
}
