//! What the editor shows about a text, and what it can do to one.

use crate::catalog::document;
use crate::routes::{Answer, App, Refusal, refuse};
use serde::Deserialize;
use serde_json::{Value, json};
use toyvm_asm::{Assembly, Choice, Class, Diagnostic, Severity, Source, Span, Style, assemble, disassemble_word};
use toyvm_isa::{Description, Isa};

/// A page cannot show much more than this and stay quick.
const MOST_TEXT_BYTES: usize = 256 << 10;
const MOST_LINES: usize = 5000;

#[derive(Deserialize)]
pub(crate) struct Draft {
    isa: String,
    text: String,
}

fn machine(app: &App, name: &str) -> Result<&'static dyn Isa, Refusal> {
    app.library
        .machines()
        .iter()
        .copied()
        .find(|isa| isa.description().name == name)
        .ok_or_else(|| refuse("There is no such machine."))
}

fn check_size(text: &str) -> Result<(), Refusal> {
    match text.len() > MOST_TEXT_BYTES || toyvm_isa::text_lines(text).count() > MOST_LINES {
        true => {
            Err(refuse("The workbench takes programs of up to 256 KiB and 5,000 lines; `toyvm run` takes larger ones."))
        }
        false => Ok(()),
    }
}

impl Draft {
    pub(crate) fn assemble(&self, app: &App) -> Result<Assembly, Refusal> {
        check_size(&self.text)?;
        Ok(assemble(machine(app, &self.isa)?, "program", &self.text))
    }
}

/// A word with its meaning, split into named fields. Each field also has a short form, in hex where the word is long.
pub(crate) fn encoding(description: &Description, word: u32) -> Value {
    let Some(decoded) = description.decode(word) else { return Value::Null };
    let field = |field: toyvm_isa::Field| {
        let is_hex = description.word_bytes > 2 && field.bits.len().is_multiple_of(4);
        let hex = u32::from_str_radix(&field.bits, 2)
            .ok()
            .filter(|_| is_hex)
            .map(|value| format!("{value:00$X}", field.bits.len() / 4));
        json!({
            "name": field.name,
            "short": hex.as_ref().unwrap_or(&field.bits),
            "bits": field.bits,
            "isOperand": field.is_operand,
        })
    };
    let phrase = decoded.operands().find_map(|(operand, value)| operand.phrase(value));
    let meaning = phrase.map_or_else(
        || decoded.instruction.meaning.to_owned(),
        |phrase| format!("{}: {}", decoded.instruction.meaning, phrase.meaning),
    );
    let fields: Value = description.fields(decoded.instruction, word).into_iter().map(field).collect();
    json!({"text": disassemble_word(description, word), "meaning": meaning, "fields": fields})
}

pub(crate) fn problem(diagnostic: &Diagnostic, source: &Source) -> Value {
    let line = source.line_of(diagnostic.span.start());
    let mended_line = diagnostic.fix.as_ref().map(|fix| {
        let whole = source.line(line);
        format!(
            "{}{}{}",
            &source.text()[whole.start()..fix.span.start()],
            fix.text,
            &source.text()[fix.span.end()..whole.end()]
        )
    });
    json!({
        "severity": diagnostic.severity,
        "line": line,
        "message": diagnostic.message,
        "hints": diagnostic.hint.lines().collect::<Vec<_>>(),
        "mendedLine": mended_line,
        "isMendedByFormat": diagnostic.is_mended_by_formatting(),
    })
}

fn class_name(class: Class) -> &'static str {
    match class {
        Class::Comment => "comment",
        Class::LineNumber => "line-number",
        Class::Mnemonic | Class::Directive => "keyword",
        Class::Register | Class::Phrase => "register",
        Class::Symbol(_) => "name",
        _ => "literal",
    }
}

/// A line cut wherever a marked span starts or ends, each piece with the names of the marks on it.
fn pieces(source: &Source, line: Span, marks: &[(Span, &str)]) -> Value {
    let mut cuts: Vec<usize> = marks
        .iter()
        .flat_map(|(span, _)| [span.start(), span.end().min(line.end())])
        .chain([line.start(), line.end()])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut names = vec![String::new(); cuts.len()];
    for (span, name) in marks {
        let [first, last] =
            [span.start(), span.end().min(line.end())].map(|offset| cuts.partition_point(|&cut| cut < offset));
        names[first..last.max(first)].iter_mut().for_each(|names| names.extend([" ", name]));
    }
    cuts.windows(2).zip(names).map(|(cut, names)| json!([&source.text()[cut[0]..cut[1]], names.trim()])).collect()
}

pub(crate) fn analyse(app: &App, draft: Draft) -> Answer {
    let assembly = draft.assemble(app)?;
    let (source, diagnostics, description) = (assembly.source(), assembly.check(false), assembly.isa().description());
    let mut marks = vec![Vec::new(); source.line_count()];
    let words = assembly.highlights().into_iter().map(|word| (word.span, class_name(word.class)));
    let problems =
        diagnostics.list().iter().map(|it| (it.span, if it.severity == Severity::Error { "error" } else { "warning" }));
    words.chain(problems).for_each(|mark| marks[source.line_of(mark.0.start()) - 1].push(mark));
    let mut lines: Vec<Value> =
        (1..).zip(&marks).map(|(line, marks)| json!({"pieces": pieces(source, source.line(line), marks)})).collect();
    for (item, words) in assembly.items() {
        let line = &mut lines[source.line_of(item.span.start()) - 1];
        line["address"] = json!(item.address);
        line["words"] = words.filter(|_| item.is_instruction).map(|word| encoding(description, word)).collect();
    }
    let problems: Value = diagnostics.distinct(source).iter().map(|diagnostic| problem(diagnostic, source)).collect();
    Ok(json!({"lines": lines, "problems": problems, "canRun": assembly.program().is_some()}))
}

pub(crate) fn format(app: &App, draft: Draft) -> Answer {
    let assembly = draft.assemble(app)?;
    let formatted = assembly.format(Style::Aligned);
    let problems: Value =
        formatted.diagnostics.list().iter().map(|diagnostic| problem(diagnostic, assembly.source())).collect();
    Ok(json!({"text": formatted.apply(&draft.text), "problems": problems}))
}

/// The programs in a file as someone saved it. `isa` is the machine to assume if the file does not tell.
pub(crate) fn open(app: &App, isa: &str, name: &str, bytes: &[u8]) -> Answer {
    let (assumed, attempt) =
        (machine(app, isa)?, |isa| toyvm_asm::open(app.library.machines(), name, bytes, Choice { isa, program: None }));
    let opened = match attempt(None) {
        Err(toyvm_asm::Refusal::Unclear(_) | toyvm_asm::Refusal::Unusable { isa: None, .. }) => attempt(Some(assumed)),
        opened => opened,
    };
    let file = opened.map_err(|refusal| match refusal {
        toyvm_asm::Refusal::Unclear(question) => refuse(question),
        toyvm_asm::Refusal::Unusable { diagnostics, .. } => refuse(
            diagnostics
                .first_error()
                .map_or_else(String::new, |error| format!("{name}: {}; {}.", error.message, error.hint)),
        ),
    })?;
    check_size(file.source().text())?;
    let program = |assembly: Assembly| {
        let extension = assembly.isa().description().source_extensions.first().unwrap_or(&"txt");
        // A string of a Python file, or an image's disassembly, must not be saved over the file it came from.
        let stem =
            assembly.name().or(file.text().is_none().then(|| name.rsplit_once('.').map_or(name, |(stem, _)| stem)));
        let name = stem.map_or_else(|| name.to_owned(), |stem| format!("{stem}.{extension}"));
        document(assembly.isa(), &name, &assembly.text().replace("\r\n", "\n").replace('\r', "\n"), None)
    };
    Ok(file
        .assemble()
        .map_or_else(|_| file.assemble_all().take(20).map(program).collect(), |chosen| json!([program(chosen)])))
}
