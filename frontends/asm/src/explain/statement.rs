//! Looks for the statement that was meant.

use super::Explainer;
use super::names::one_of;
use crate::encode::takes;
use crate::parse::find_phrase;
use crate::parse::syntax::{Argument, Form, Line};
use crate::parse::vocabulary::{Keyword, Meaning, spellings};
use crate::quoting::quoted;
use crate::report::problem::Problem;
use crate::report::suggest::{all_nearest, distance};
use crate::{Diagnostic, Span, reference};
use toyvm_isa::{Advice, Operand, OperandKind, Written};

/// The machine's advice repeats the operands, so it is not asked about a longer statement.
const LONGEST_ADVISED: usize = 200;

impl Explainer<'_> {
    /// Improves the hint with the machine's own advice, or with a keyword that takes the operands as they are.
    pub(super) fn with_better_statement(
        &self,
        line: &Line,
        problem: Problem,
        mut diagnostic: Diagnostic,
    ) -> Diagnostic {
        let (statement, mnemonic) = (self.parsed.tree.statement(line), self.text(line.mnemonic).to_lowercase());
        if let Problem::OutOfRange { span, value, min, max } = problem {
            diagnostic = self.with_signed_pattern(line, span, value, min..=max, diagnostic);
        }
        match self.advice(line, &mnemonic).filter(|_| diagnostic.fix.is_none()) {
            Some(advice @ Advice { rewrite: Some(_), .. }) => {
                if let Some(advised) = self.advised(line, &diagnostic, &advice, statement) {
                    return advised;
                }
                // The machine knows this word, so it is no slip for a similar one.
                if line.keyword.is_none() {
                    return diagnostic;
                }
            }
            Some(advice) if matches!(problem, Problem::OutOfRange { .. }) => {
                return Diagnostic { hint: format!("{}\n{}", diagnostic.hint, advice.reason), ..diagnostic };
            }
            Some(advice) => return Diagnostic { hint: advice.reason, ..diagnostic },
            None => {}
        }
        let operands = self.text(Span::new(line.mnemonic.end(), statement.end()));
        let likeliest = self.likeliest_keywords(line, &mnemonic);
        let respelled = likeliest.iter().map(|keyword| format!("{}{operands}", keyword.name(self.parsed.description)));
        let mending: Vec<String> = respelled.filter(|text| self.mends(line, statement, text)).collect();
        let question = one_of(mending.iter().map(String::as_str));
        let relabelled = line.keyword.is_none().then(|| self.unknown_word(line, &diagnostic));
        match (&mending[..], relabelled) {
            // A relative with another range may also differ in meaning, so the range comes first.
            ([_, ..], _) if matches!(problem, Problem::OutOfRange { .. }) => {
                Diagnostic { hint: format!("{}, or {question}", diagnostic.hint), ..diagnostic }
            }
            ([text], _) => Diagnostic { hint: question, ..diagnostic }.with_fix(statement, text),
            ([_, ..], _) => Diagnostic { hint: question, ..diagnostic },
            ([], Some(relabelled)) if relabelled.fix.is_some() || likeliest.is_empty() => relabelled,
            ([], Some(_)) => {
                let entries: Vec<_> =
                    likeliest.iter().map(|it| reference::entry(self.parsed.description, *it)).collect();
                Diagnostic { hint: one_of(entries.iter().map(|entry| &*entry.form)), ..diagnostic }
            }
            ([], None) => diagnostic,
        }
    }

    fn advice(&self, line: &Line, mnemonic: &str) -> Option<Advice> {
        let written =
            self.parsed.tree.arguments_of(line).iter().take(5).map(|argument| match self.parsed.register(argument) {
                Some(_) => Written::Register(self.text(argument.span)),
                None => Written::Value(self.text(argument.span), self.symbols.evaluate(self.parsed, argument).ok()),
            });
        let advice = self.isa.advise(mnemonic, &written.collect::<Vec<_>>());
        advice.filter(|_| self.parsed.tree.statement(line).range().len() < LONGEST_ADVISED)
    }

    fn advised(&self, line: &Line, diagnostic: &Diagnostic, advice: &Advice, statement: Span) -> Option<Diagnostic> {
        let mut advised = self.offer(line, diagnostic, &advice.reason, statement, advice.rewrite.as_ref()?)?;
        if let Some((mnemonic, remark)) = advice.caveat
            && self.parsed.tree.lines.iter().any(|line| self.text(line.mnemonic).eq_ignore_ascii_case(mnemonic))
        {
            advised.hint += &format!("\n{remark}");
        }
        Some(advised)
    }

    /// Names the negative number that a bit pattern such as `0xFF` stands for.
    fn with_signed_pattern(
        &self,
        line: &Line,
        span: Span,
        value: i64,
        range: std::ops::RangeInclusive<i64>,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        let is_pattern = matches!(self.text(span).get(..2), Some("0x" | "0X" | "0b" | "0B"));
        let statement = self.parsed.tree.statement(line);
        if !is_pattern || value < 0 || *range.start() >= 0 || !statement.touches(span.end()) {
            return diagnostic;
        }
        let (before, after) = (statement.start()..span.start(), span.end()..statement.end());
        let with =
            |signed: i64| format!("{}{signed}{}", self.text(before.clone().into()), self.text(after.clone().into()));
        let signed = |modulus: i64| Some(value - modulus).filter(|signed| *signed < 0 && range.contains(signed));
        // A pattern that fills a register is that number for certain; one that fills the operand may also be 255.
        let bits = self.parsed.description.register_bits;
        if let Some(signed) = signed(1 << bits) {
            let reason = format!("in {bits} bits that pattern is {signed}");
            return self.offer(line, &diagnostic, &reason, statement, &with(signed)).unwrap_or(diagnostic);
        }
        match signed(-2 * range.start()).filter(|signed| self.mends(line, statement, &with(*signed))) {
            Some(signed) => {
                let hint =
                    format!("{}; if the bits stand for {signed}, write {}", diagnostic.hint, quoted(&with(signed)));
                Diagnostic { hint, ..diagnostic }
            }
            None => diagnostic,
        }
    }

    /// The keywords that are all equally likely to be what was meant.
    fn likeliest_keywords(&self, line: &Line, written: &str) -> Vec<Keyword> {
        let rank = |name: &str, keyword: Keyword| {
            let name = name.to_lowercase();
            let shared_start = name.bytes().zip(written.bytes()).take_while(|(a, b)| a == b).count();
            let is_directive = !matches!(keyword, Keyword::Instruction(_) | Keyword::Pseudo(_));
            let fits =
                is_directive && line.keyword.is_none() || self.fits(keyword, self.parsed.tree.arguments_of(line));
            // A known mnemonic is replaced only by a relative that works: `add` by `addn`, never by `and`.
            let is_relative = shared_start >= written.len().saturating_sub(1).max(3).min(written.len());
            let distance = distance(written, &name).filter(|_| line.keyword.is_none() || fits && is_relative)?;
            // A changed letter more often gives another instruction than a letter too many or too few does.
            let is_changed =
                name.len() == written.len() && name.bytes().zip(written.bytes()).filter(|(a, b)| a != b).count() == 1;
            // Two slips in a short word make it another word, as `.org` is to `.word`.
            let is_near = distance < 2 || shared_start >= 3;
            is_near.then_some((distance + usize::from(!fits) * 2, is_changed))
        };
        let others = spellings(self.parsed.description).filter(|(_, keyword)| Some(*keyword) != line.keyword);
        // Few beginners mean a macro, so only a near slip suggests one of its directives.
        let others = others.filter(|(name, keyword)| {
            !keyword.is_for_expansion() || distance(written, name).is_some_and(|distance| distance <= 1)
        });
        let ranked: Vec<_> = others.filter_map(|(name, keyword)| Some((rank(name, keyword)?, keyword))).collect();
        let best = ranked.iter().map(|(rank, _)| *rank).min();
        let mut keywords: Vec<_> =
            ranked.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, it)| it).collect();
        keywords.dedup();
        keywords
    }

    fn fits(&self, keyword: Keyword, arguments: &[Argument]) -> bool {
        let meaning = keyword.meaning(self.parsed.description);
        let fits = |(operand, argument): (&Operand, &Argument)| match operand.kind {
            OperandKind::Register(_) => self.parsed.register(argument).is_some(),
            OperandKind::Phrase(phrases) | OperandKind::PhraseOrNumber(phrases) => {
                find_phrase(phrases, self.text(argument.span)).is_some()
            }
            OperandKind::Data(_) if self.parsed.description.variables && argument.form == Form::Name => {
                self.parsed.register(argument).is_none()
            }
            _ => self
                .symbols
                .evaluate(self.parsed, argument)
                .is_ok_and(|value| (operand.min..=operand.max).contains(&value)),
        };
        matches!(meaning, Meaning::Instruction(_) | Meaning::Pseudo(_))
            && takes(meaning.operands(), arguments.len())
            && meaning.operands().iter().zip(arguments).all(fits)
    }

    /// The hint for a first word that is like no keyword.
    fn unknown_word(&self, line: &Line, diagnostic: &Diagnostic) -> Diagnostic {
        let (description, word) = (self.parsed.description, self.text(line.mnemonic));
        let glued = spellings(description).map(|(name, _)| name.len()).find(|&length| {
            word.get(length..).is_some_and(|rest| description.register_named(rest).is_some())
                && description.instruction(&word[..length]).is_some()
        });
        let after = self.text(Span::new(line.mnemonic.end(), line.span.end())).split_whitespace().next();
        let is_keyword = |next: &str| spellings(description).any(|(name, _)| name.eq_ignore_ascii_case(next));
        let is_used = |argument: &Argument| self.text(argument.span) == word;
        let offer = if let Some(length) = glued {
            let apart = format!("{} {}", &word[..length], &word[length..]);
            self.offer(line, diagnostic, "a blank must follow the mnemonic", line.mnemonic, &apart)
        } else if after.map_or_else(|| self.parsed.tree.arguments.iter().any(is_used), is_keyword) {
            self.offer(line, diagnostic, "a label ends with a colon", line.mnemonic, &format!("{word}:"))
        } else {
            None
        };
        let also = if after.is_none() { "a label ends with a colon" } else { "a comment starts with `#`" };
        offer.unwrap_or_else(|| Diagnostic { hint: format!("{}; {also}", diagnostic.hint), ..diagnostic.clone() })
    }

    pub(super) fn no_such_form(&self, line: &Line, span: Span) -> Diagnostic {
        let phrases_of = |operands: &[Operand]| operands.first().map_or(&[][..], Operand::phrases);
        let phrases = self.parsed.meaning(line).map_or(&[][..], |meaning| phrases_of(meaning.operands()));
        let usual: Vec<String> = phrases.iter().map(|phrase| format!("`{}`", phrase.spellings[0])).collect();
        let forms = format!("the forms are {}", usual.join(", "));
        let message = format!("{} is no form of {}", self.quote(span), self.quote(line.mnemonic));
        let diagnostic = Diagnostic::error("unknown-form", span, message, &forms);
        let mut rows = self.parsed.description.instructions.iter();
        let (text, statement) = (self.text(span), line.mnemonic.to(span));
        if let Some(owner) = rows.find(|row| find_phrase(phrases_of(row.operands), text).is_some()) {
            let other = format!("{} {text}", owner.mnemonic);
            return self
                .offer(line, &diagnostic, "another instruction does that", statement, &other)
                .unwrap_or(diagnostic);
        }
        let advice = self.isa.advise(&self.text(line.mnemonic).to_lowercase(), &[Written::Value(text, None)]);
        let advised = advice.and_then(|advice| self.advised(line, &diagnostic, &advice, statement));
        // One sign or digit makes another form, as in `B1-B2` and `B1+B2`, so only words can be slips.
        let is_word = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphabetic());
        let words = phrases.iter().flat_map(|phrase| phrase.spellings.iter().copied()).filter(|it| is_word(it));
        let respelled = || match all_nearest(text, words)[..] {
            [spelling] if is_word(text) => self.offer(line, &diagnostic, "", span, spelling),
            _ => None,
        };
        match advised.or_else(respelled) {
            Some(offer) => Diagnostic { hint: format!("{}\n{forms}", offer.hint), ..offer },
            None => diagnostic,
        }
    }
}
