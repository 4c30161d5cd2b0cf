//! Python's operators and methods on known values. `None` means that the result is not known.

use super::values::{Id, Value, Values};
use crate::load::traced::Traced;
use std::rc::Rc;

/// More than any program has use for.
const WIDEST_FIELD: usize = 100;

impl Values<'_> {
    pub(super) fn operate(&mut self, left: Id, operator: &str, right: Id) -> Id {
        match self.try_operate(left, operator, right) {
            Some(id) => id,
            None if matches!(operator, "+" | "*") => self.unfinished(&[left, right]),
            None => self.unknown(&[left, right]),
        }
    }

    fn try_operate(&mut self, left: Id, operator: &str, right: Id) -> Option<Id> {
        let parts = &[left, right];
        let value = match (self.get(left).clone(), operator, self.get(right).clone()) {
            (_, "==" | "!=", _) => Value::Truth(self.are_equal(left, right)? == (operator == "==")),
            (_, "is", Value::Nothing) => Value::Truth(self.are_equal(left, right)?),
            (Value::Text(a), "+", Value::Text(b)) => return Some(self.joined([&*a, &*b], parts)),
            (Value::Text(text), "*", Value::Number(times)) | (Value::Number(times), "*", Value::Text(text)) => {
                let times = if text.text.is_empty() { 0 } else { times };
                return Some(self.joined((0..times).map(|_| &*text), parts));
            }
            (Value::Text(_), "%", _) => return self.percent(left, right),
            (Value::List, "+", Value::List) => {
                let items = [self.contents(left)?, self.contents(right)?].concat();
                return Some(self.add(Value::List, &items));
            }
            (Value::Number(a), _, Value::Number(b)) => match operator {
                "+" => Value::Number(a.checked_add(b)?),
                "-" => Value::Number(a.checked_sub(b)?),
                "*" => Value::Number(a.checked_mul(b)?),
                "<" => Value::Truth(a < b),
                ">" => Value::Truth(a > b),
                "<=" => Value::Truth(a <= b),
                ">=" => Value::Truth(a >= b),
                _ => return None,
            },
            _ => return None,
        };
        Some(self.add(value, &[]))
    }

    pub(super) fn item(&mut self, of: Id, key: Id) -> Option<Id> {
        let items = self.contents(of)?;
        if let Value::List = self.get(of) {
            let index = self.number(key)?;
            return items
                .get(usize::try_from(if index < 0 { index + items.len() as i64 } else { index }).ok()?)
                .copied();
        }
        for pair in items.chunks_exact(2).rev() {
            if self.are_equal(pair[0], key)? {
                return Some(pair[1]);
            }
        }
        None
    }

    pub(super) fn slice(&mut self, of: Id, start: Option<i64>, end: Option<i64>) -> Option<Id> {
        let text = self.text(of).filter(|text| self.spend(text.text.len()))?;
        let length = text.text.chars().count() as i64;
        let offset = |index: i64| {
            let index = if index < 0 { index + length } else { index }.clamp(0, length);
            text.text.char_indices().nth(index as usize).map_or(text.text.len(), |(at, _)| at)
        };
        let (start, end) = (offset(start.unwrap_or(0)), offset(end.unwrap_or(length)));
        Some(self.trimmed(of, text.part(start..end.max(start))))
    }

    /// A string that is likely to read as the one that it was made from.
    fn trimmed(&mut self, of: Id, text: Traced) -> Id {
        let id = self.built(text, &[of]);
        self.nodes[id].literal = self.nodes[of].literal;
        id
    }

    pub(super) fn method(&mut self, of: Id, name: &str, arguments: &[Id], named: &[(&str, Id)]) -> Option<Id> {
        let text = self.text(of)?;
        if !self.spend(text.size()) {
            return Some(self.too_long(&[of]));
        }
        let parts = &[&[of], arguments].concat();
        match (name, arguments) {
            ("format", _) => {
                let mut next = arguments.iter();
                self.fill(of, |field| match field.parse::<usize>() {
                    _ if field.is_empty() => next.next().copied(),
                    Ok(index) => arguments.get(index).copied(),
                    Err(_) => named.iter().take(WIDEST_FIELD).find(|(name, _)| *name == field).map(|(_, id)| *id),
                })
            }
            _ if !named.is_empty() => None,
            ("strip" | "lstrip" | "rstrip", [] | [_]) => {
                let set = match arguments.first() {
                    Some(&set) => Some(self.text(set).filter(|set| set.text.len() <= WIDEST_FIELD)?),
                    None => None,
                };
                let is_cut = |c: char| set.as_ref().map_or_else(|| is_space(c), |set| set.text.contains(c));
                let kept = if name == "rstrip" { &text.text } else { text.text.trim_start_matches(is_cut) };
                let kept = if name == "lstrip" { kept } else { kept.trim_end_matches(is_cut) };
                Some(self.trimmed(of, text.part(text.range_of(kept))))
            }
            ("removeprefix" | "removesuffix", &[cut]) => {
                let cut = &self.text(cut)?.text;
                let kept =
                    if name == "removeprefix" { text.text.strip_prefix(cut) } else { text.text.strip_suffix(cut) };
                Some(self.trimmed(of, text.part(text.range_of(kept.unwrap_or(&text.text)))))
            }
            ("lower" | "upper", []) => {
                let mut changed = Traced::clone(&text);
                if name == "lower" {
                    changed.text.make_ascii_lowercase()
                } else {
                    changed.text.make_ascii_uppercase()
                }
                Some(self.trimmed(of, changed))
            }
            ("expandtabs", []) => Some(self.trimmed(of, expand_tabs(&text))),
            ("encode" | "decode", _) if text.text.is_ascii() => {
                let is_plain = |name: Rc<Traced>| ["utf-8", "utf8", "ascii"].contains(&&*name.text.to_lowercase());
                arguments.iter().all(|&name| self.text(name).is_some_and(is_plain)).then_some(of)
            }
            ("replace", &[old, new]) => {
                let (old, new) = (self.text(old).filter(|old| !old.text.is_empty())?, self.text(new)?);
                let between = self.cut(&text, text.text.split(&old.text))?;
                Some(self.joined(between.iter().flat_map(|piece| [&*new, piece]).skip(1), parts))
            }
            ("split", &[mark]) => {
                let mark = self.text(mark).filter(|mark| !mark.text.is_empty())?;
                let pieces = self.cut(&text, text.text.split(&mark.text))?;
                let pieces: Vec<Id> = pieces.into_iter().map(|piece| self.built(piece, &[of])).collect();
                Some(self.add(Value::List, &pieces))
            }
            ("join", &[list]) if matches!(self.get(list), Value::List) => {
                let items = self.contents(list)?;
                let pieces: Vec<_> = items.iter().map(|&item| self.text(item)).collect::<Option<_>>()?;
                Some(self.joined(pieces.iter().flat_map(|piece| [&*text, &**piece]).skip(1), &items))
            }
            _ => None,
        }
    }

    fn cut<'t>(&mut self, text: &Traced, slices: impl Iterator<Item = &'t str>) -> Option<Vec<Traced>> {
        const FOR_EACH: usize = 256;
        slices.map(|slice| self.spend(FOR_EACH).then(|| text.part(text.range_of(slice)))).collect()
    }

    /// The functions of Python's library that programs are passed through.
    pub(super) fn function(&mut self, name: &str, argument: Id) -> Option<Id> {
        let text = self.shown(argument).filter(|text| self.spend(text.size()))?;
        let changed = match name {
            "str" => Traced::clone(&text),
            "dedent" => dedent(&text),
            "cleandoc" => clean_doc(&expand_tabs(&text)),
            _ => return None,
        };
        Some(self.trimmed(argument, changed))
    }

    /// Fills the `{fields}` of a template.
    pub(super) fn fill(&mut self, template: Id, mut look_up: impl FnMut(&str) -> Option<Id>) -> Option<Id> {
        self.substitute(template, &['{', '}'], |rest| {
            let (field, _) = rest.strip_prefix('{')?.split_once('}')?;
            let (name, form) = field.split_once(':').unwrap_or((field, ""));
            Some((look_up(name)?, form, field.len() + 2))
        })
    }

    fn percent(&mut self, template: Id, given: Id) -> Option<Id> {
        let mut next = if let Value::List = self.get(given) { self.contents(given)? } else { vec![given] }.into_iter();
        let filled = self.substitute(template, &['%'], |rest| {
            let end = 1 + rest[1..].find(|c: char| !c.is_ascii_digit())?;
            let form = rest.get(1..=end).filter(|form| form.ends_with('d') || *form == "s")?;
            Some((next.next()?, form.trim_end_matches('s'), end + 1))
        });
        filled.filter(|_| next.next().is_none())
    }

    /// `field` gives the value, the form and the length of the field that a text begins with.
    fn substitute(
        &mut self,
        template: Id,
        marks: &[char],
        mut field: impl FnMut(&str) -> Option<(Id, &str, usize)>,
    ) -> Option<Id> {
        let text = self.text(template).filter(|text| self.spend(text.size()))?;
        let (mut filled, mut parts, mut at) = (Traced::default(), vec![template], 0);
        while let Some(found) = text.text[at..].find(marks) {
            self.nodes[template].is_template = true;
            let rest = &text.text[at + found..];
            let is_doubled = rest.as_bytes().get(1) == rest.as_bytes().first();
            filled.push_part(&text, at..at + found + usize::from(is_doubled));
            if is_doubled {
                at += found + 2;
                continue;
            }
            let (id, form, length) = field(rest)?;
            let place = text.part(at + found..at + found + 1).origins.first()?.of(0);
            match self.text(id).filter(|_| form.is_empty()) {
                Some(piece) if !self.spend(piece.size()) => return Some(self.too_long(&parts)),
                Some(piece) => filled.push_all(&piece),
                None => filled.push(&padded(self.number(id)?, form).filter(|it| self.spend(it.len()))?, place),
            }
            parts.push(id);
            at += found + length;
        }
        filled.push_part(&text, at..text.text.len());
        Some(if at == 0 { template } else { self.built(filled, &parts) })
    }
}

fn padded(number: i64, form: &str) -> Option<String> {
    let digits = form.strip_suffix('d').unwrap_or(form);
    let is_width = |width: &usize| *width <= WIDEST_FIELD && !digits.starts_with('+');
    let width = if digits.is_empty() { 0 } else { digits.parse().ok().filter(is_width)? };
    Some(if digits.starts_with('0') { format!("{number:0width$}") } else { format!("{number:width$}") })
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\x1C'..='\x1F').contains(&c)
}

fn margin(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn has_content(line: &&str) -> bool {
    !matches!(&line[margin(line).len()..], "" | "\n")
}

fn dedent(text: &Traced) -> Traced {
    let lines = || text.text.split_inclusive('\n');
    let common = |a, b: &str| str::get(a, ..str::bytes(a).zip(b.bytes()).take_while(|(a, b)| a == b).count());
    let shared = lines().filter(has_content).map(margin).reduce(|a, b| common(a, b).unwrap_or("")).map_or(0, str::len);
    let mut result = Traced::default();
    for line in lines() {
        result.push_part(text, text.range_of(&line[if has_content(&line) { shared } else { margin(line).len() }..]));
    }
    result
}

fn clean_doc(text: &Traced) -> Traced {
    let lines = || text.text.split_inclusive('\n');
    let shared = lines().skip(1).filter(has_content).map(|line| margin(line).len()).min().unwrap_or(0);
    let mut result = Traced::default();
    for (index, line) in lines().enumerate() {
        let cut = margin(line).len().min(if index == 0 { usize::MAX } else { shared });
        result.push_part(text, text.range_of(&line[cut..]));
    }
    result.part(result.range_of(result.text.trim_matches('\n')))
}

fn expand_tabs(text: &Traced) -> Traced {
    let (mut result, mut column) = (Traced::default(), 0);
    for piece in text.text.split_inclusive('\t') {
        let words = piece.trim_end_matches('\t');
        result.push_part(text, text.range_of(words));
        column = words.chars().fold(column, |column, c| if matches!(c, '\n' | '\r') { 0 } else { column + 1 });
        if words.len() < piece.len() {
            let place = text.part(text.range_of(&piece[words.len()..])).origins[0].of(0);
            result.push(&"        "[column % 8..], place);
            column = 0;
        }
    }
    result
}
