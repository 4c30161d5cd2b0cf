//! The `coding` line, with which a Python file names its encoding.

use encoding_rs::Encoding;

/// The text of a file that is no UTF-8 and says what it is. Valid UTF-8 is taken as that whatever the line says: an
/// editor that saves the file anew leaves the line behind, and only comments can differ.
pub(in crate::load) fn decode(bytes: &[u8]) -> Option<String> {
    if std::str::from_utf8(bytes).is_ok() {
        return None;
    }
    let lines = bytes.split(|&byte| byte == b'\n').take(2).map(String::from_utf8_lossy);
    let name = lines.take_while(|line| line.trim().is_empty() || line.trim().starts_with('#')).find_map(|line| {
        let (_, rest) = line.split_once("coding:").or_else(|| line.split_once("coding="))?;
        let name = rest.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c)).next()?;
        Some(name.to_lowercase().replace('_', "-"))
    })?;
    let label = match name.as_str() {
        "cp932" => "shift-jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "mac-roman" | "macroman" => "macintosh",
        other => other,
    };
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let encoding = find(label).or_else(|| find(&label.replace('-', ""))).filter(|it| it.is_ascii_compatible())?;
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(|text| text.into_owned())
}
