//! Assembling a source, with the official error texts and listing.

use super::Screen;
use super::classify::classify;
use std::io;
use toyvm_asm::{Program, printable};
use toyvm_hmmm::Hmmm;
use toyvm_isa::{Isa, text_lines};

const LINE_WIDTH: usize = 78;

/// Each word of a program as the official tool shows it, which is also a line of its image.
pub(super) fn words(program: &Program) -> Vec<String> {
    let image = program.description().image_format.write(program.image());
    String::from_utf8_lossy(&image).lines().map(str::to_owned).collect()
}

fn expand_tabs(line: &str) -> String {
    let mut column = 0;
    let pieces = line.chars().take(LINE_WIDTH).flat_map(|c| {
        let count = if c == '\t' { 8 - column % 8 } else { 1 };
        column += count;
        std::iter::repeat_n(if c == '\t' { ' ' } else { c }, count)
    });
    pieces.collect()
}

/// Gives the program if no line is refused.
pub(super) fn assemble(text: &str, screen: &mut Screen) -> io::Result<Option<Program>> {
    let text = text.replace(['\u{200B}', '\u{200C}', '\u{200D}', '\u{FEFF}', '\u{2060}'], " ");
    let lines =
        text_lines(&text).map(|line| text[line].trim()).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (lines, most) = (lines.collect::<Vec<_>>(), Hmmm.description().max_program);
    // Scripts get the lines as they are; a terminal must not be steered by them.
    let is_terminal = screen.0.is_terminal();
    let shown = |text: &str| {
        if is_terminal { text.split('\n').map(printable).collect::<Vec<_>>().join("\n") } else { text.to_owned() }
    };
    let (mut refusals, mut source) = (Vec::new(), String::new());
    for (address, line) in lines.iter().enumerate() {
        let verdict = classify(line, address);
        match &verdict {
            Err(refused) => screen.print(format_args!("\n{}", shown(&refused.message)))?,
            Ok(accepted) => accepted.alias.iter().for_each(|(alias, mnemonic)| {
                screen.0.remark(
                    false,
                    &format!("line {address}: the official tool refuses the alias `{alias}`; write `{mnemonic}`"),
                );
            }),
        }
        if address < most {
            source.extend([verdict.as_ref().map_or("nop", |accepted| &accepted.statement), "\n"]);
        }
        refusals.push(verdict.err().map(|refused| refused.kind).or((address >= most).then_some("PROGRAM TOO LONG")));
    }
    if lines.len() > most {
        screen.print(format_args!("\nPROGRAM TOO LONG:\nHMMM HOLDS AT MOST {most} INSTRUCTIONS."))?;
    }
    let has_failed = refusals.iter().any(Option::is_some);
    screen.print(match has_failed {
        true => "\n***** ASSEMBLY TERMINATED UNSUCCESSFULLY *****\n              ASSEMBLY RESULTS:\n",
        false => "\n----------------------\n| ASSEMBLY SUCCESSFUL |\n----------------------\n",
    })?;
    let Some(program) = toyvm_asm::assemble(&Hmmm, "", &source).program().cloned() else {
        screen.print("                <EMPTY PROGRAM>\n")?;
        return Ok(None);
    };
    let (words, width) = (words(&program), (lines.len() - 1).to_string().len());
    for (address, (line, refusal)) in lines.iter().zip(refusals).enumerate() {
        let code = refusal.map_or_else(|| words[address].clone(), |kind| format!("***{kind} HERE***"));
        let row = format!("{address:<width$}: {code:<31} {}", expand_tabs(line));
        screen.print(shown(&row.chars().take(LINE_WIDTH).collect::<String>()))?;
    }
    screen.print(if has_failed { "\n***** ASSEMBLY FAILED, SEE ABOVE FOR ERRORS *****" } else { "" })?;
    Ok(Some(program).filter(|_| !has_failed))
}
