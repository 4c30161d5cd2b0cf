//! Words of a command that `sh`, `cmd` and PowerShell all read alike, since a report may be read on any system.

use toyvm_asm::printable;

/// Whether a character means something between double quotes to one of the shells.
fn is_special(c: char) -> bool {
    "\"$`\\!%“”„".contains(c) || c.is_control() || !printable(c.encode_utf8(&mut [0; 4])).contains(c)
}

/// The option that gives a run this input.
pub(crate) fn input_option(input: &str) -> String {
    let escape = |c: char| match c {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if is_special(c) => c.to_string().bytes().map(|byte| format!("\\x{byte:02x}")).collect(),
        _ => c.to_string(),
    };
    match () {
        // Windows PowerShell drops an empty word.
        () if input.is_empty() => "--input=".to_owned(),
        () if input.contains(is_special) => {
            format!("--escaped-input \"{}\"", input.chars().map(escape).collect::<String>())
        }
        () => format!("--input {}", word(input)),
    }
}

/// A name that no quoting gets through every shell is quoted for this system's usual one.
pub(crate) fn word(text: &str) -> String {
    // PowerShell reads a comma as a list, and cuts a word like `-a.b` in two.
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_./:+=".contains(c))
        && !(text.is_empty() || text.starts_with('-') && text.contains(['.', ':']));
    match () {
        () if is_plain => text.to_owned(),
        () if !text.contains(is_special) => format!("\"{text}\""),
        () if cfg!(windows) && !text.contains(['$', '`', '"', '“', '”', '„']) => {
            format!("\"{}\"", printable(text))
        }
        () if cfg!(windows) => {
            let doubled = |c: char| c.to_string().repeat(1 + usize::from("'‘’‚‛".contains(c)));
            format!("'{}'", printable(text).chars().map(doubled).collect::<String>())
        }
        () if printable(text) == text => format!("'{}'", text.replace('\'', "'\\''")),
        () => format!("$'{}'", text.as_bytes().escape_ascii()),
    }
}
