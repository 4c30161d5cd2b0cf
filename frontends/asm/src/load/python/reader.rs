//! Follows the statements of a Python file, to learn what its names hold and what it passes to `main`.
//!
//! Code that may or may not run is read "in doubt": a name that it assigns then holds either value.

use super::calls::{Arguments, parameters};
use super::syntax::{Kind, Module, Token, Tokens, around, group, items, outer, split};
use super::values::{Id, Value, Values};
use crate::load::traced::Traced;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub(super) const MOST_NESTED: usize = 100;
pub(super) const TOO_DEEP: &str = "is nested deeper than the limit of 100 levels";
/// Tokens looked at, since functions and loops are read more than once.
pub(super) const MOST_WORK: usize = 2_000_000;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Flow {
    #[default]
    Onward,
    Returned,
    Exited,
}

/// A function or class whose body is being read.
#[derive(Default)]
pub(super) struct Frame<'a> {
    pub(super) definition: usize,
    pub(super) locals: IndexMap<&'a str, Id>,
    pub(super) result: Option<Id>,
    globals: HashSet<&'a str>,
    doubts_before: usize,
}

impl Frame<'_> {
    pub(super) fn new(definition: usize, doubts_before: usize) -> Self {
        Frame { definition, doubts_before, ..Frame::default() }
    }
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub(super) globals: IndexMap<&'a str, Id>,
    pub(super) frames: Vec<Frame<'a>>,
}

impl Names<'_> {
    pub(super) fn get(&self, name: &str) -> Option<Id> {
        self.frames.last().and_then(|frame| frame.locals.get(name)).or_else(|| self.globals.get(name)).copied()
    }
}

pub(super) struct Reader<'a> {
    module: &'a Module<'a>,
    pub(super) values: Values<'a>,
    pub(super) names: Names<'a>,
    /// What was assigned inside functions and classes.
    pub(super) inner: IndexMap<&'a str, Id>,
    /// The first name that each value was given.
    pub(super) first_names: HashMap<Id, &'a str>,
    /// What is passed to `main` when the file runs, and by the functions that are left to be called by hand.
    pub(super) runs: Vec<Id>,
    pub(super) possible_runs: Vec<Id>,
    pub(super) literals: HashMap<u32, (Id, bool)>,
    pub(super) entered: HashSet<usize>,
    /// The limit that kept a statement from being read.
    pub(super) passed_limit: Option<&'static str>,
    pub(super) depth: usize,
    pub(super) doubts: usize,
    functions: Vec<Id>,
    flow: Flow,
    in_loop: bool,
    has_ended: bool,
    work: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn read(module: &'a Module<'a>) -> Self {
        let mut reader = Reader {
            module,
            values: Values::default(),
            names: Names::default(),
            inner: IndexMap::new(),
            first_names: HashMap::new(),
            runs: Vec::new(),
            possible_runs: Vec::new(),
            literals: HashMap::new(),
            entered: HashSet::new(),
            passed_limit: None,
            depth: 0,
            doubts: 0,
            functions: Vec::new(),
            flow: Flow::Onward,
            in_loop: false,
            has_ended: false,
            work: 0,
        };
        let main = reader.values.built(Traced::new("__main__", 0), &[]);
        reader.names.globals.insert("__name__", main);
        reader.block(0..module.statements.len());
        reader.has_ended = true;
        reader.read_uncalled_functions();
        reader
    }

    fn read_uncalled_functions(&mut self) {
        let (mut globals, mut next) = (self.names.globals.clone(), 0);
        let choices: Vec<&str> = globals.keys().copied().filter(|name| is_run_this(name)).collect();
        while let Some(&function) = self.functions.get(next) {
            (next, self.flow) = (next + 1, Flow::Onward);
            let Value::Function(index) = *self.values.get(function) else { continue };
            if self.entered.contains(&index) || !self.work(choices.len()) {
                continue;
            }
            self.enter(function, &Arguments::default());
            for &choice in &choices {
                let changed = std::mem::replace(&mut self.names.globals[choice], globals[choice]);
                // A method or a callback may have been called in a way that was not followed.
                if changed != globals[choice] && self.is_mentioned(index) {
                    globals[choice] = self.values.either(globals[choice], changed);
                    self.runs.extend((!self.runs.is_empty()).then_some(changed));
                }
            }
        }
        self.names.globals = globals;
    }

    fn is_mentioned(&mut self, function: usize) -> bool {
        let name =
            self.tokens_of(function).iter().map(|token| token.text).find(|word| !["async", "def"].contains(word));
        let tokens = if self.work(self.module.tokens.len()) { &self.module.tokens[..] } else { &[] };
        name == Some("__init__") || tokens.iter().filter(|token| Some(token.text) == name).count() > 1
    }

    pub(super) fn work(&mut self, tokens: usize) -> bool {
        self.work += tokens;
        if self.work > MOST_WORK {
            self.passed_limit = Some("takes more than the limit of 2,000,000 steps to read");
        }
        self.work <= MOST_WORK
    }

    pub(super) fn tokens_of(&self, statement: usize) -> Tokens<'a> {
        &self.module.tokens[self.module.statements[statement].tokens.clone()]
    }

    pub(super) fn held_by(&self, name: &str) -> Option<Id> {
        self.names.get(name)
    }

    pub(super) fn note_run(&mut self, program: Id) {
        if self.has_ended || self.flow == Flow::Exited { &mut self.possible_runs } else { &mut self.runs }
            .push(program);
    }

    pub(super) fn perhaps<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.doubts += 1;
        let result = read(self);
        self.doubts -= 1;
        result
    }

    pub(super) fn leave(&mut self, flow: Flow) {
        match self.names.frames.last() {
            _ if flow == Flow::Exited && self.doubts == 0 => self.flow = flow,
            Some(frame) if flow == Flow::Returned && self.doubts == frame.doubts_before => self.flow = flow,
            // The rest of the function may be skipped.
            Some(_) if flow == Flow::Returned => self.doubts += 1,
            _ => {}
        }
    }

    pub(super) fn doubt_the_choice(&mut self) {
        for index in 0..if self.work(self.names.globals.len()) { self.names.globals.len() } else { 0 } {
            if is_run_this(self.names.globals.get_index(index).map_or("", |(name, _)| name)) {
                let unknown = self.values.unknown(&[]);
                self.names.globals[index] = self.values.either(self.names.globals[index], unknown);
            }
        }
    }

    pub(super) fn within(&mut self, frame: Frame<'a>, header: usize) -> Frame<'a> {
        let (doubts, in_loop) = (self.doubts, std::mem::take(&mut self.in_loop));
        self.names.frames.push(frame);
        self.block(header + 1..self.module.statements[header].end);
        (self.doubts, self.in_loop) = (doubts, in_loop);
        if self.flow == Flow::Returned {
            self.flow = Flow::Onward;
        }
        self.names.frames.pop().unwrap_or_default()
    }

    fn block(&mut self, statements: Range<usize>) {
        if self.depth >= MOST_NESTED {
            self.passed_limit = Some(TOO_DEEP);
            return;
        }
        self.depth += 1;
        // Whether an earlier branch of the same `if` was taken.
        let (mut index, mut was_taken) = (statements.start, None);
        while index < statements.end && self.flow != Flow::Returned && self.work(1) {
            let (statement, tokens) = (&self.module.statements[index], self.tokens_of(index));
            self.values.at = tokens[0].at as usize;
            if !self.work(outer(tokens).count()) {
                break;
            } else if statement.is_header {
                was_taken = self.compound(index, tokens, was_taken);
            } else {
                self.simple(tokens);
            }
            index = statement.end;
        }
        self.depth -= 1;
    }

    fn compound(&mut self, index: usize, tokens: Tokens<'a>, was_taken: Option<bool>) -> Option<bool> {
        let tokens = if tokens[0].text == "async" && tokens.len() > 1 { &tokens[1..] } else { tokens };
        let (word, rest, body) = (tokens[0].text, &tokens[1..], index + 1..self.module.statements[index].end);
        match word {
            "if" | "elif" | "else" => {
                let was_taken = if word == "if" { Some(false) } else { was_taken };
                if was_taken == Some(true) {
                    return was_taken;
                }
                let condition = (word != "else").then(|| self.evaluate(rest));
                match (was_taken, condition.map_or(Some(true), |id| self.values.truth(id))) {
                    (_, Some(false)) => return was_taken,
                    (Some(false), Some(true)) => self.block(body),
                    (_, truth) => {
                        self.perhaps(|it| it.block(body));
                        return truth;
                    }
                }
                return Some(true);
            }
            "def" if self.work(rest.len()) => {
                let default = |(name, default)| match default {
                    Some(tokens) => self.evaluate(tokens),
                    None => self.values.add(Value::Unbound(name), &[]),
                };
                let defaults: Vec<Id> = parameters(rest).into_iter().map(default).collect();
                let function = self.values.add(Value::Function(index), &defaults);
                self.functions.push(function);
                self.bind(rest.first()?.text, function);
            }
            "class" => {
                let members: Vec<Id> =
                    self.within(Frame::new(index, self.doubts), index).locals.into_values().collect();
                let class = self.values.add(Value::Unknown, &[]);
                members.into_iter().for_each(|member| self.values.forget(member));
                self.bind(rest.first()?.text, class);
            }
            "with" | "finally" => {
                for (_, target) in items(rest).filter_map(|item| around(item, "as")) {
                    let unknown = self.values.unknown(&[]);
                    self.assign(target, unknown);
                }
                self.block(body);
            }
            "for" | "while" => self.repeat(rest, word == "for", body),
            _ => self.perhaps(|it| it.block(body)),
        }
        None
    }

    fn repeat(&mut self, header: Tokens<'a>, is_for: bool, body: Range<usize>) {
        let (target, source) = around(header, "in").filter(|_| is_for).unwrap_or((&[], header));
        let source = self.evaluate(source);
        if self.values.truth(source) == Some(false) {
            return;
        }
        let item = match self.values.get(source) {
            Value::List => self.values.contents(source).map(|items| self.values.add(Value::Either, &items)),
            _ => None,
        };
        let item = item.unwrap_or_else(|| self.values.unknown(&[source]));
        let in_loop = std::mem::replace(&mut self.in_loop, true);
        // The second round sees what the first one changed.
        for _ in 0..if in_loop { 1 } else { 2 } {
            self.perhaps(|it| {
                it.assign(target, item);
                it.block(body.clone());
            });
        }
        self.in_loop = in_loop;
    }

    fn simple(&mut self, tokens: Tokens<'a>) {
        let rest = &tokens[1..];
        match tokens[0].text {
            "import" | "from" => {
                self.work(tokens.len());
                for item in
                    items(around(tokens, "import").map_or(&[], |(_, list)| group(list, "(").map_or(list, |it| it.0)))
                {
                    let (path, alias) = around(item, "as").unwrap_or((item, &item[..1]));
                    let imported = self.values.add(Value::Imported(path.last().map_or("", |last| last.text)), &[]);
                    alias.iter().for_each(|name| self.bind(name.text, imported));
                }
            }
            "global" | "nonlocal" => {
                self.work(tokens.len());
                self.names
                    .frames
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.globals.extend(rest.iter().map(|it| it.text)));
            }
            "return" => {
                let value = if rest.is_empty() { self.values.add(Value::Nothing, &[]) } else { self.evaluate(rest) };
                if let Some(frame) = self.names.frames.last_mut() {
                    frame.result = Some(frame.result.map_or(value, |earlier| self.values.either(earlier, value)));
                }
                self.leave(Flow::Returned);
            }
            "raise" => self.leave(Flow::Exited),
            "del" => {
                for target in items(rest) {
                    let nothing = self.values.add(Value::Unbound(target[0].text), &[]);
                    self.assign(target, nothing);
                }
            }
            "exec" => self.doubt_the_choice(),
            "print" | "assert" if !matches!(group(rest, "("), Some((_, []))) => _ = self.evaluate(rest),
            _ => self.assignment(tokens),
        }
    }

    fn assignment(&mut self, tokens: Tokens<'a>) {
        const AUGMENTED: [&str; 8] = ["+=", "-=", "*=", "%=", "/=", "//=", "|=", "&="];
        if let [(_, target), (operator, operand)] = split(tokens, &AUGMENTED)[..] {
            let (old, operand) = (self.evaluate(target), self.evaluate(operand));
            let new = match self.in_loop {
                true => self.values.unfinished(&[old, operand]),
                false => self.values.operate(old, operator.trim_end_matches('='), operand),
            };
            self.values.forget(old);
            return self.assign(target, new);
        }
        let parts = split(tokens, &["="]);
        let [targets @ .., (_, value)] = &parts[..] else { return };
        let first_new = self.values.nodes.len();
        let value = self.evaluate(value);
        if targets.is_empty() && value >= first_new && matches!(self.values.get(value), Value::Unknown) {
            // A result that is thrown away makes nothing of its arguments.
            self.values.nodes[value].parts.clear();
        }
        for (_, target) in targets.iter().rev() {
            self.assign(around(target, ":").map_or(target, |(name, _)| name), value);
        }
    }

    pub(super) fn assign(&mut self, target: Tokens<'a>, value: Id) {
        let is_name = |tokens: Tokens| matches!(tokens, [Token { kind: Kind::Name, .. }]);
        let inside = group(target, "(").or(group(target, "[")).filter(|(_, rest)| rest.is_empty());
        let list = inside.map_or(target, |(inside, _)| inside);
        if is_name(list) {
            return self.bind(list[0].text, value);
        }
        let targets: Vec<Tokens> = items(list).collect();
        let is_list = matches!(self.values.get(value), Value::List) && around(list, ",").is_some();
        let values = self.values.contents(value).filter(|values| is_list && values.len() == targets.len());
        let unknown = self.values.unknown(&[value]);
        self.work(target.len());
        for (index, target) in targets.into_iter().enumerate() {
            match target {
                _ if is_name(target) => self.bind(target[0].text, values.as_ref().map_or(unknown, |it| it[index])),
                // An attribute is kept by its last name, so that its program can be asked for.
                [_, .., Token { text: ".", .. }, name] => {
                    self.values.nodes[unknown].parts.clear();
                    self.first_names.entry(value).or_insert(name.text);
                    self.inner.insert(name.text, value);
                }
                [Token { kind: Kind::Name, .. }, Token { text: "[", .. }, ..] => {
                    let container = self.evaluate(&target[..1]);
                    self.values.forget(container);
                }
                [Token { text: "globals" | "vars", .. }, ..] => self.doubt_the_choice(),
                _ => target.iter().filter(|it| it.kind == Kind::Name).for_each(|name| self.bind(name.text, unknown)),
            }
        }
    }

    fn bind(&mut self, name: &'a str, mut value: Id) {
        // `RunThis = "Name"` can only mean `RunThis = Name`.
        let quoted = self.values.text(value).filter(|text| is_run_this(name) && text.text.len() < 256);
        value = quoted.and_then(|text| self.held_by(&text.text)).unwrap_or(value);
        self.first_names.entry(value).or_insert(name);
        let is_inner = !self.names.frames.is_empty();
        let (scope, doubts_before) = match self.names.frames.last_mut().filter(|frame| !frame.globals.contains(name)) {
            Some(frame) => (&mut frame.locals, frame.doubts_before),
            None => (&mut self.names.globals, 0),
        };
        match scope.get(name) {
            // What follows the file's end never happens, but its programs can still be asked for.
            Some(_) if self.flow == Flow::Exited => return,
            Some(&old) if self.doubts > doubts_before => value = self.values.either(old, value),
            _ => {}
        }
        scope.insert(name, value);
        if is_inner {
            self.inner.insert(name, value);
        }
    }
}

pub(super) fn is_run_this(name: &str) -> bool {
    name.eq_ignore_ascii_case("RunThis") || name.eq_ignore_ascii_case("run_this")
}
