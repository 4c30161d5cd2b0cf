//! The libraries' words as a page shows them. Their hints name commands and flags, where a page has buttons.

const REWORDINGS: &[(&str, &str)] = &[
    ("`toyvm fmt`", "Format"),
    (" with `toyvm asm`", ", or open the source"),
    (", and name that with --program", ""),
    ("; name one with --program", ""),
    (", or write `# allow: unwritten-cell` if `--set` fills it", ""),
    ("ask the debugger `why` they are", "click a value to see why it holds"),
    ("step back from here in the debugger", "go through the steps before this one with Back"),
];

/// A page has nothing in the place of these, so a line that offers one is left out.
const FLAGS: &[&str] = &[" --isa", " --max-steps"];

pub(crate) fn for_page(hint: &str) -> String {
    let lines = hint.lines().filter(|line| !FLAGS.iter().any(|flag| line.contains(flag)));
    let hint = REWORDINGS.iter().fold(lines.collect::<Vec<_>>().join("\n"), |hint, (old, new)| hint.replace(old, new));
    match hint.split_once("`toyvm isa").and_then(|(before, rest)| Some((before, rest.split_once('`')?.1))) {
        Some((before, after)) => format!("{before}Reference{after}"),
        None => hint,
    }
}

/// A library's words with a full stop, unless they end in a question.
pub(crate) fn sentence(words: &str) -> String {
    [words, if words.ends_with('?') { "" } else { "." }].concat()
}
