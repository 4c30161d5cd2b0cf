//! Operands as other assemblers spell them: `#5`, `$r1`, `[r2]`, `0FFh`.

use super::Explainer;
use super::habits::Rewrite;
use crate::Span;
use crate::parse::habit::{as_name, span_of};
use crate::parse::lexer::{Token, Tokens, is_blank};
use crate::parse::literal;
use crate::parse::syntax::Line;
use crate::parse::vocabulary::Meaning;
use crate::quoting::quoted;
use toyvm_isa::{DirectiveKind, Flow, OperandKind};

pub(super) fn fields(tokens: Tokens) -> Vec<Span> {
    crate::parse::lexer::fields(tokens).filter_map(span_of).collect()
}

/// A number in another notation, in ours.
fn number(text: &str) -> Option<String> {
    let is_all = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    let (sign, text) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '%') || literal::number(text).is_ok() {
        return None;
    }
    let text = text.replace('_', "");
    let after = |prefix: &str, radix| text.strip_prefix(prefix).filter(|digits| is_all(digits, radix));
    let before = |suffix: [char; 2], radix| text.strip_suffix(suffix).filter(|digits| is_all(digits, radix));
    let plain = (before(['h', 'H'], 16).map(|digits| format!("0x{digits}")))
        .or_else(|| literal::number(&text).is_ok().then(|| text.clone()))
        // `1b` is a label to some assemblers.
        .or_else(|| {
            before(['b', 'B'], 2).or(after("%", 2)).filter(|it| it.len() > 1).map(|digits| format!("0b{digits}"))
        })
        .or_else(|| Some(i64::from_str_radix(after("0o", 8)?, 8).ok()?.to_string()))
        .or_else(|| after("0d", 10).map(str::to_owned))?;
    Some(format!("{sign}{plain}"))
}

impl Explainer<'_> {
    pub(super) fn operands(&self, line: &Line, statement: Tokens, rewrite: &mut Rewrite) {
        let [(Token::Name | Token::DotName, _), (Token::Blank, _), rest @ ..] = statement else { return };
        let Some(all) = span_of(rest) else { return };
        let meaning = self.parsed.meaning(line);
        let operands = meaning.map_or(&[][..], Meaning::operands);
        let is_phrase = operands.iter().any(|operand| !operand.phrases().is_empty());
        let is_curly = |c: char| matches!(c, '\u{2018}'..='\u{201F}');
        if rest.iter().any(|(token, span)| *token == Token::Stray && self.text(*span).starts_with(is_curly)) {
            let plain = self.text(all).replace(['\u{2018}', '\u{2019}'], "'").replace(is_curly, "\"");
            // A third one may be an apostrophe of the text.
            if self.text(all).matches(is_curly).count() == 2 {
                rewrite.replace(all, plain, "these are typographic quotes".into(), "type plain quotes");
            }
            return;
        }
        let fields = fields(rest);
        let is_register = |text: &str| self.parsed.description.register_named(text).is_some();
        // In `ADD $1, $2, $3` they are registers, and in `ADD R1, R2, $3` it is a number.
        let numbers_registers = !fields.iter().any(|field| is_register(self.text(*field).trim_start_matches('%')));
        for (index, &span) in fields.iter().enumerate() {
            let text = self.text(span);
            let complaint = || format!("{} is not how an operand is written here", quoted(text));
            let wants_register = operands.get(index).is_some_and(|it| matches!(it.kind, OperandKind::Register(_)));
            if text.starts_with('%') && is_register(&text[1..]) && fields.len() > 1 {
                let hint = format!("a register has no `%`; mind the order, too: {}", self.form_or_order(line));
                rewrite.doubt(span, complaint(), hint);
            } else if let Some(digits) = text.strip_prefix('$').filter(|it| it.parse::<u32>().is_ok()) {
                let description = self.parsed.description;
                let register = digits.parse().ok().and_then(|number| description.register_numbered(number));
                match register.map(|index| description.registers[index].name).filter(|name| name.ends_with(digits)) {
                    // A jump may as well go to that address.
                    _ if wants_register
                        && matches!(meaning, Some(Meaning::Instruction(row)) if row.flow == Flow::Indirect) => {}
                    Some(name) if wants_register && numbers_registers => {
                        rewrite.replace(span, name, complaint(), "a register has no `$`");
                    }
                    _ if wants_register && numbers_registers => {}
                    _ if digits.trim_start_matches('0').len() > 1 => {
                        let [decimal, hex] = [digits, &format!("0x{digits}")].map(|number| {
                            quoted(self.edited(line, span, number).split('#').next().unwrap_or("").trim())
                        });
                        let hint = format!("a number has no `$`: write {decimal}, or {hex} if it is hexadecimal");
                        rewrite.doubt(span, complaint(), hint);
                    }
                    _ => rewrite.replace(span, digits, complaint(), "a number has no `$`"),
                }
            } else if let Some(address) = self.address(text).filter(|_| !is_phrase) {
                if index + 1 < fields.len() {
                    let hint = format!("an operand has no brackets; mind the order, too: {}", self.form_or_order(line));
                    rewrite.doubt(span, complaint(), hint);
                }
                rewrite.has_address |= !text.starts_with('(') || fields.len() > 1;
                rewrite.replace(span, address, complaint(), "an operand has no brackets");
            } else if let Some((plain, rule)) = self.respelled(text, meaning) {
                rewrite.has_value |= text.starts_with('#');
                let complaint = match text.starts_with('#') {
                    true => format!("`#` starts a comment, so {} is no operand", quoted(text)),
                    false => complaint(),
                };
                rewrite.replace(span, plain, complaint, rule);
            }
        }
    }

    fn form_or_order(&self, line: &Line) -> String {
        line.keyword.map_or_else(|| "the result's register comes first".into(), |_| self.expected_form(line))
    }

    fn respelled(&self, text: &str, meaning: Option<Meaning>) -> Option<(String, &'static str)> {
        let description = self.parsed.description;
        let is_all_hex = |digits: &&str| !digits.is_empty() && digits.chars().all(|digit| digit.is_ascii_hexdigit());
        let is_string = matches!(meaning, Some(Meaning::Directive(DirectiveKind::String)));
        let inside = |open: char, close: char| text.strip_prefix(open)?.strip_suffix(close);
        let (first, rest) = text.split_at(text.chars().next()?.len_utf8());
        Some(match first {
            "#" => {
                let hex = rest.strip_prefix('$').filter(is_all_hex).map(|digits| format!("0x{digits}"));
                (hex.or_else(|| number(rest)).unwrap_or_else(|| rest.into()), "a number has no `#`")
            }
            "$" | "%" if description.register_named(rest).is_some() => (rest.into(), "a register is its bare name"),
            "$" | "=" if self.symbols.get(rest).is_some() => (rest.into(), "a name has no mark in front"),
            "$" if is_all_hex(&rest) => (format!("0x{rest}"), "a hexadecimal number starts with `0x`"),
            "$" | "=" if literal::number(rest.trim_start_matches('-')).is_ok() => {
                (rest.into(), "a number has no mark in front")
            }
            "'" if is_string => (format!("\"{}\"", inside('\'', '\'')?), "a string is in double quotes"),
            "\"" if !is_string
                && inside('"', '"').is_some()
                && literal::character(text).is_ok()
                && meaning.is_some() =>
            {
                (format!("'{}'", inside('"', '"')?), "a character is in single quotes")
            }
            "{" if !description.brace_labels => (inside('{', '}')?.into(), "a name has no braces"),
            _ if number(text).is_some() => (number(text)?, "numbers look like `42`, `0x2A` or `0b101010`"),
            _ => {
                let name = as_name(text.trim_matches([':', '{', '}']));
                let is_defined = name != text.trim_matches(['{', '}']) && self.symbols.get(&name).is_some();
                // `a-b` is a difference if both are defined, and so is `-a`.
                let is_expression = text
                    .split(|c| "+-*/%&|^~()<>".contains(c))
                    .all(|part| part.is_empty() || self.symbols.get(part).is_some() || literal::number(part).is_ok());
                (is_defined && !is_expression).then_some((name, "that is not how the name is defined"))?
            }
        })
    }

    /// The parts of `[r2]`, `4(r2)` or `[r2+r3]`, as operands.
    fn address(&self, text: &str) -> Option<String> {
        let bare = |part: &'_ str| part.trim_matches(is_blank).trim_start_matches(['#', '$']).to_owned();
        let is_register = |part: &str| self.parsed.description.register_named(&bare(part)).is_some();
        let (base, offset) = match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(inside) => inside.split_once(['+', ',']).filter(|(base, _)| is_register(base)).unwrap_or((inside, "")),
            None => {
                let (offset, base) = text.strip_suffix(')')?.rsplit_once('(')?;
                Some((base, offset)).filter(|_| is_register(base) && !offset.ends_with(['+', '-', '*', '/']))?
            }
        };
        Some(match (bare(base), bare(offset)) {
            (base, offset) if offset.is_empty() || offset == "0" => base,
            (base, offset) => format!("{base} {offset}"),
        })
    }
}
