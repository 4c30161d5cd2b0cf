//! The value of a Python expression, as far as the file's text decides it.

use super::literal::Literal;
use super::reader::{MOST_NESTED, Reader, TOO_DEEP};
use super::syntax::{Kind, Token, Tokens, around, group, items, outer, split};
use super::values::{Id, Value};
use std::rc::Rc;

/// From the loosest to the tightest. Those that mean nothing here still have to part their operands.
const OPERATORS: [&[&str]; 4] = [
    &["==", "!=", "<", ">", "<=", ">=", "is", "in"],
    &["|", "^", "&", "<<", ">>"],
    &["+", "-"],
    &["*", "%", "/", "//", "@"],
];

impl<'a> Reader<'a> {
    pub(super) fn evaluate(&mut self, mut tokens: Tokens<'a>) -> Id {
        while let Some((inside @ [_, ..], [])) = group(tokens, "(")
            && self.work(1)
        {
            tokens = inside;
        }
        let at = self.values.at;
        self.values.at = tokens.first().map_or(at, |first| first.at as usize);
        self.depth += 1;
        let id = if self.depth > MOST_NESTED || !self.work(1 + outer(tokens).count()) {
            self.values.add(Value::Beyond(TOO_DEEP), &[])
        } else {
            self.expression(tokens).unwrap_or_else(|| self.opaque(tokens))
        };
        (self.depth, self.values.at) = (self.depth - 1, at);
        id
    }

    /// A value that is not understood may be made of anything that it mentions, and may pass that to `main`.
    pub(super) fn opaque(&mut self, tokens: Tokens<'a>) -> Id {
        let mut parts = Vec::new();
        for token in if self.work(tokens.len()) { tokens } else { &[] } {
            match token.kind {
                Kind::Name => parts.extend(self.held_by(token.text)),
                Kind::String => parts.push(self.literal(token).0),
                Kind::Mark if token.text == ":=" => self.doubt_the_choice(),
                _ => {}
            }
        }
        parts.iter().for_each(|&part| self.values.forget(part));
        let id = self.values.unknown(&parts);
        if tokens.windows(2).any(|pair| pair[0].text == "main" && pair[1].text == "(") {
            self.note_run(id);
        }
        id
    }

    fn expression(&mut self, tokens: Tokens<'a>) -> Option<Id> {
        if outer(tokens).any(|(_, token)| matches!(token.text, "lambda" | "for" | "yield")) {
            return None;
        }
        if around(tokens, ",").is_some() {
            return self.list(tokens);
        }
        if let Some((target @ [_], value)) = around(tokens, ":=") {
            let value = self.evaluate(value);
            self.assign(target, value);
            return Some(value);
        }
        if let Some((then, rest)) = around(tokens, "if") {
            let (condition, otherwise) = around(rest, "else")?;
            let condition = self.evaluate(condition);
            return Some(match self.values.truth(condition) {
                Some(truth) => self.evaluate(if truth { then } else { otherwise }),
                None => {
                    let [then, otherwise] = [then, otherwise].map(|part| self.perhaps(|it| it.evaluate(part)));
                    self.values.either(then, otherwise)
                }
            });
        }
        if let Some((word, (left, right))) = ["or", "and"].iter().find_map(|word| Some((*word, around(tokens, word)?)))
        {
            let left = self.evaluate(left);
            return Some(match self.values.truth(left) {
                Some(truth) if truth == (word == "or") => left,
                Some(_) => self.evaluate(right),
                None => {
                    let right = self.perhaps(|it| it.evaluate(right));
                    self.values.either(left, right)
                }
            });
        }
        if let [Token { text: "not", .. }, rest @ ..] = tokens {
            let value = self.evaluate(rest);
            return Some(self.values.add(self.values.truth(value).map_or(Value::Unknown, |it| Value::Truth(!it)), &[]));
        }
        self.operation(tokens)
    }

    fn operation(&mut self, tokens: Tokens<'a>) -> Option<Id> {
        for (level, operators) in OPERATORS.iter().enumerate() {
            let operands = split(tokens, operators);
            let [(_, first), rest @ ..] = &operands[..] else { continue };
            if rest.is_empty() {
                continue;
            } else if rest.iter().any(|(_, operand)| operand.first().is_none_or(|first| first.text == "not"))
                || level == 0 && rest.len() > 1
            {
                return None;
            }
            let is_signed = first.is_empty() && matches!(rest[0].0, "+" | "-");
            let mut value = if is_signed { self.values.add(Value::Number(0), &[]) } else { self.evaluate(first) };
            for (operator, operand) in rest {
                let operand = self.evaluate(operand);
                value = self.values.operate(value, operator, operand);
            }
            return Some(value);
        }
        self.primary(tokens)
    }

    fn list(&mut self, tokens: Tokens<'a>) -> Option<Id> {
        if around(tokens, "for").is_some() || items(tokens).any(|item| item[0].text == "*") {
            return None;
        }
        let parts: Vec<Id> = items(tokens).map(|item| self.evaluate(item)).collect();
        Some(self.values.add(Value::List, &parts))
    }

    fn table(&mut self, tokens: Tokens<'a>) -> Option<Id> {
        let pairs: Vec<_> = items(tokens).map(|item| around(item, ":")).collect::<Option<_>>()?;
        let parts: Vec<Id> = pairs.into_iter().flat_map(<[_; 2]>::from).map(|part| self.evaluate(part)).collect();
        Some(self.values.add(Value::Table, &parts))
    }

    /// A literal is read once, however often its statement is.
    fn literal(&mut self, token: &Token) -> (Id, bool) {
        *self.literals.entry(token.at).or_insert_with(|| {
            let Literal { content, value, has_fields } = Literal::read(token);
            let id = self.values.add(Value::Text(Rc::new(value)), &[]);
            (self.values.nodes[id].literal, self.values.nodes[id].at) = (Some(content), token.at as usize);
            (id, has_fields)
        })
    }

    fn string(&mut self, token: &Token) -> Id {
        let (id, has_fields) = self.literal(token);
        if !has_fields {
            return id;
        }
        let (names, mut mentioned) = (&self.names, vec![id]);
        let filled = self.values.fill(id, |field| names.get(field.trim()).inspect(|&id| mentioned.push(id)));
        filled.unwrap_or_else(|| self.values.unknown(&mentioned))
    }

    fn atom(&mut self, tokens: Tokens<'a>) -> Option<(Id, Tokens<'a>)> {
        let (first, rest) = tokens.split_first()?;
        let value = match (first.kind, first.text) {
            (Kind::String, _) => {
                let (strings, rest) = tokens.split_at(tokens.iter().take_while(|it| it.kind == Kind::String).count());
                let parts: Vec<Id> = strings.iter().map(|string| self.string(string)).collect();
                let texts: Option<Vec<_>> = parts.iter().map(|&part| self.values.text(part)).collect();
                let id = match (&parts[..], texts) {
                    (&[only], _) => only,
                    (_, Some(texts)) => self.values.joined(texts.iter().map(|text| &**text), &parts),
                    (_, None) => self.values.unfinished(&parts),
                };
                return Some((id, rest));
            }
            (Kind::Open, bracket) => {
                let (inside, rest) = group(tokens, bracket)?;
                let id = match bracket {
                    "(" if !inside.is_empty() => self.evaluate(inside),
                    "{" => self.table(inside)?,
                    _ => self.list(inside)?,
                };
                return Some((id, rest));
            }
            // Python 2 reads a number with a leading zero as octal, and Python 3 not at all.
            (Kind::Number, digits) if digits == "0" || !digits.starts_with('0') => Value::Number(digits.parse().ok()?),
            (Kind::Name, "True" | "False") => Value::Truth(first.text == "True"),
            (Kind::Name, "None") => Value::Nothing,
            (Kind::Name, name) => match self.held_by(name) {
                Some(id) => return Some((id, rest)),
                None if self.held_by("*").is_some() => Value::Imported(name),
                None => Value::Unbound(name),
            },
            _ => return None,
        };
        Some((self.values.add(value, &[]), rest))
    }

    /// An atom with the calls, subscripts and attributes that follow it.
    fn primary(&mut self, tokens: Tokens<'a>) -> Option<Id> {
        let (mut value, mut rest) = self.atom(tokens)?;
        while !rest.is_empty() {
            (value, rest) = if let [Token { text: ".", .. }, name, after @ ..] = rest {
                match (group(after, "("), self.values.get(value)) {
                    (Some((arguments, after)), _) => (self.call(value, Some(name.text), arguments), after),
                    (None, _) if name.kind != Kind::Name => return None,
                    (None, Value::Imported(_)) => (self.values.add(Value::Imported(name.text), &[]), after),
                    (None, _) => (self.values.unknown(&[value]), after),
                }
            } else if let Some((arguments, after)) = group(rest, "(") {
                (self.call(value, None, arguments), after)
            } else {
                let (inside, after) = group(rest, "[")?;
                (self.subscript(value, inside).unwrap_or_else(|| self.values.unknown(&[value])), after)
            };
        }
        Some(value)
    }

    fn subscript(&mut self, of: Id, inside: Tokens<'a>) -> Option<Id> {
        let Some((start, end)) = around(inside, ":") else {
            let key = self.evaluate(inside);
            return self.values.item(of, key);
        };
        let [start, end] = [start, end].map(|bound| {
            let id = (!bound.is_empty()).then(|| self.evaluate(bound));
            id.map_or(Some(None), |id| self.values.number(id).map(Some))
        });
        self.values.slice(of, start?, end?)
    }
}
