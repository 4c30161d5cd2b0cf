//! What a file's name tells about it.

/// Whether a file or folder of this name was left by a system or a tool, and not put there by a person.
pub fn is_clutter(name: &str) -> bool {
    let by_tools = ["__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"];
    name.starts_with('.') && name != ".." || by_tools.iter().any(|known| known.eq_ignore_ascii_case(name))
}

pub(crate) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The name before its last dot, and the extension in lower case.
pub(crate) fn stem_and_extension(name: &str) -> (&str, String) {
    name.rsplit_once('.').map_or((name, String::new()), |(stem, extension)| (stem, extension.to_ascii_lowercase()))
}

pub(crate) fn is_zip(name: &str) -> bool {
    stem_and_extension(name).1 == "zip"
}

pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..])
}

/// What a file that lies beside the students' files or folders is likely to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Likely {
    /// The teacher's own: a README, notes, a grade sheet.
    Paperwork,
    /// Either the teacher's, or what a student handed in for a program.
    Document,
    /// A program, or an archive of some.
    Program,
}

impl Likely {
    pub(crate) fn of(name: &str) -> Likely {
        let (stem, extension) = stem_and_extension(name);
        let is_paperwork = |word: &str| {
            let words =
                ["readme", "note", "notes", "license", "licence", "rubric", "roster", "grades", "todo", "index"];
            words.iter().any(|known| known.eq_ignore_ascii_case(word))
        };
        match &*extension {
            "csv" | "tsv" | "xls" | "xlsx" | "ods" | "toml" | "yml" | "yaml" | "json" | "xml" | "log" => {
                Likely::Paperwork
            }
            "" | "txt" | "md" | "pdf" | "doc" | "docx" | "odt" | "rtf" | "htm" | "html" | "png" | "jpg" | "jpeg" => {
                if stem.split(|c: char| !c.is_alphabetic()).any(is_paperwork) {
                    Likely::Paperwork
                } else {
                    Likely::Document
                }
            }
            _ => Likely::Program,
        }
    }
}

pub(crate) fn joined(folder: &str, path: &str) -> String {
    if folder.is_empty() { path.to_owned() } else { format!("{}/{path}", folder.trim_end_matches(['/', '\\'])) }
}
