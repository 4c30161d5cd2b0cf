//! Messages for mistakes in how a line is written.

use super::Explainer;
use super::habits::COMMENT_RULE;
use crate::parse::expression::MAX_DEPTH;
use crate::parse::lexer::{Token, is_blank, tokens};
use crate::parse::syntax::Line;
use crate::report::problem::{Problem, Slip};
use crate::{Diagnostic, Span};

impl Explainer<'_> {
    pub(super) fn slip(&self, line: &Line, slip: Slip, span: Span) -> Diagnostic {
        let error = |message: &str, hint: &str| Diagnostic::error("syntax", span, message, hint);
        let about = |complaint: &str, hint: &str| error(&format!("{} {complaint}", self.quote(span)), hint);
        let removing = |diagnostic: Diagnostic, span| match self.mends(line, span, "") {
            true => diagnostic.with_fix(span, ""),
            false => diagnostic,
        };
        let rest_of_line = Span::new(span.start(), line.span.end());
        let is_phrase =
            self.parsed.meaning(line).is_some_and(|meaning| meaning.operands().iter().any(|o| !o.phrases().is_empty()));
        match slip {
            Slip::Unexpected | Slip::Unfinished | Slip::LooseOperator | Slip::BadNumber if is_phrase => {
                let after = self.text(Span::new(line.mnemonic.end(), line.span.end()));
                let phrase = after.split('{').next().unwrap_or(after).trim_end_matches(is_blank);
                let end = line.mnemonic.end() + phrase.len();
                self.no_such_form(line, Span::new(end - phrase.trim_start_matches(is_blank).len(), end))
            }
            Slip::NumberWithoutBlank if matches!(self.text(span).get(..2), Some("0x" | "0X")) => {
                about("is no line number", "write it in decimal, or leave it out")
            }
            Slip::NumberWithoutBlank => {
                let text = self.text(line.span);
                let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
                let rest = rest.trim_start_matches(|c| is_blank(c) || matches!(c, ':' | '.' | ')' | ','));
                let diagnostic = error(
                    "a blank must follow the line number",
                    "a line starts with a number and a blank, or with a name",
                );
                let address =
                    self.layout.placements[self.index_of(line)].offset as usize / self.parsed.description.address_bytes;
                // `1st:` is a label that starts with a digit, unless this is line 1.
                let is_label =
                    self.text(span).len() > digits.len() && rest.contains(':') && digits.parse() != Ok(address);
                let offer =
                    self.offer(line, &diagnostic, "put a blank after it", line.span, &format!("{digits} {rest}"));
                offer.filter(|_| !is_label).unwrap_or(diagnostic)
            }
            Slip::UnwantedLineNumber => {
                let rest = self.text(Span::new(span.end(), line.span.end()));
                let rest = rest.trim_start_matches(|c| is_blank(c) || matches!(c, ':' | '.' | ')'));
                if !rest.starts_with(char::is_alphabetic) && !rest.is_empty() || self.text(line.span) == self.text(span)
                {
                    let hint = format!("a line starts with an instruction or a directive; {COMMENT_RULE}");
                    return Diagnostic::error(
                        "syntax",
                        line.span,
                        format!("{} is no instruction", self.quote(line.span)),
                        hint,
                    );
                }
                let message = format!("{} has no line numbers", self.parsed.description.title);
                let hint = "remove the number; to jump here, put a label such as `here:` in its place";
                // A word such as `10HALT` is more than a number.
                match self.text(span).bytes().all(|byte| byte.is_ascii_digit()) {
                    true => removing(error(&message, hint), Span::new(span.start(), line.span.end() - rest.len())),
                    false => error(&message, hint),
                }
            }
            Slip::Habit | Slip::HabitAlone => {
                about("is written as for another assembler", "a line is `label: mnemonic operands # comment`")
            }
            Slip::InBlockComment => self.in_block_comment(line),
            Slip::NumberAlone => {
                error("this line has a number and no instruction", "add one, such as `nop`, or remove the line")
            }
            Slip::NoMnemonic => {
                let hint = format!("a line starts with an instruction or a directive; {COMMENT_RULE}");
                Diagnostic::error(
                    "syntax",
                    rest_of_line,
                    format!("{} is no instruction", self.quote(rest_of_line)),
                    hint,
                )
            }
            Slip::MnemonicWithoutBlank if self.text(rest_of_line) == "," => {
                removing(error("there is a comma, and no operand", "remove it"), span)
            }
            Slip::MnemonicWithoutBlank if line.keyword.is_none() => self.plainly(line, Problem::UnknownMnemonic),
            Slip::MnemonicWithoutBlank => {
                let message = format!("a blank must follow {}", self.quote(line.mnemonic));
                let diagnostic = error(&message, &self.expected_form(line));
                let rest = self.text(rest_of_line).trim_start_matches(',');
                let inside = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
                let offer = |operands: &str| {
                    let statement = format!("{} {}", self.text(line.mnemonic), operands.trim());
                    let reason = "operands come after a blank";
                    self.offer(line, &diagnostic, reason, line.mnemonic.to(line.span), statement.trim())
                };
                inside.and_then(offer).or_else(|| offer(rest)).unwrap_or(diagnostic)
            }
            Slip::TrailingComma if self.mends(line, span, "") => {
                error("there is a comma after the last operand", "remove it").with_fix(span, "")
            }
            Slip::TrailingComma => error("there is a comma after the last operand", &self.expected_form(line)),
            Slip::LooseOperator => self.loose_operator(line, span),
            Slip::Unexpected => self.unexpected(line, span),
            Slip::Unfinished => error(
                "the line ends in the middle of an expression",
                "close every `(`, and end with a number or a name",
            ),
            Slip::BadBrace => {
                about("is no label", "a label is one name in braces, as in `{TOP}`, at the end of its line")
            }
            Slip::BadNumber => about("is no number", "numbers look like `42`, `0x2A`, `0b101010` or `'*'`"),
            Slip::HugeNumber => {
                Diagnostic { code: "overflow", ..about("is too large: the limit is 64 bits", "use a smaller number") }
            }
            Slip::BadCharacter => {
                about("is not one character", "single quotes hold one character, as in `'A'` or `'\\n'`")
            }
            Slip::BadEscape => {
                about("has an unknown escape", "use `\\n`, `\\t`, `\\0`, `\\x41` or, for a backslash, `\\\\`")
            }
            Slip::TooDeep => {
                let message = format!("this expression nests more than {MAX_DEPTH} deep");
                Diagnostic::error("too-deep", span, message, "name its parts with `.equ`")
            }
        }
    }

    fn loose_operator(&self, line: &Line, span: Span) -> Diagnostic {
        let before = self.text(Span::new(line.mnemonic.start(), span.start())).trim_end_matches(is_blank);
        let after = self.text(Span::new(span.end(), line.span.end())).trim_start_matches(is_blank);
        let previous = before.rsplit(|c| is_blank(c) || c == ',').next().unwrap_or(before);
        let follows_value = !previous.is_empty() && previous.len() < before.len();
        if self.text(span) == "/" {
            return self.unexpected(line, span);
        }
        let joined = match self.text(span) {
            operator if follows_value && self.parsed.description.register_named(previous).is_none() => {
                format!("{before}{operator}{after}")
            }
            "+" if !follows_value || !after.starts_with(char::is_alphabetic) => format!("{before} {after}"),
            operator => format!("{before} {operator}{after}"),
        };
        let diagnostic =
            Diagnostic::error("syntax", span, format!("{} stands alone", self.quote(span)), self.expected_form(line));
        if joined == self.text(line.mnemonic.to(line.span)) || line.keyword.is_none() {
            return diagnostic;
        }
        let reason = "a blank ends an operand";
        self.offer(line, &diagnostic, reason, line.mnemonic.to(line.span), &joined).unwrap_or_else(|| Diagnostic {
            hint: format!("{reason}: write an expression without blanks, or in parentheses"),
            ..diagnostic
        })
    }

    fn unexpected(&self, line: &Line, span: Span) -> Diagnostic {
        let rest = self.text(Span::new(span.start(), line.span.end()));
        let token = tokens(self.parsed.code, span).next().map(|(token, _)| token);
        let hint = match rest.chars().next() {
            _ if rest.starts_with(';') || rest.starts_with("//") => "a comment starts with `#`".to_owned(),
            Some('/') => "a comment starts with `#`, and a division has no blanks outside parentheses".to_owned(),
            Some('"' | '\'') if token != Some(Token::String) && token != Some(Token::Character) => {
                "close the quote".to_owned()
            }
            Some('[' | ']' | '$' | '=' | '@') => self.expected_form(line),
            Some('\u{2018}'..='\u{201F}') => "type plain quotes, `'` or `\"`".to_owned(),
            Some('\\') if self.source.outermost_use(span).is_some() => {
                "a parameter is used by its plain name".to_owned()
            }
            Some('.') if token == Some(Token::DotName) => {
                "a name has no dot inside; a local label is known only below its own plain label".to_owned()
            }
            Some('.') => "numbers are whole numbers".to_owned(),
            Some(c) if !c.is_ascii_graphic() && !is_blank(c) => format!("remove the character U+{:04X}", u32::from(c)),
            _ if line.keyword.is_none() => "if this is a comment, put `#` in front of it".to_owned(),
            _ => self.expected_form(line),
        };
        Diagnostic::error("syntax", span, format!("{} does not belong here", self.quote(span)), hint)
    }
}
