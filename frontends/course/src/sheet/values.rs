//! Numbers and feedback as the platforms write them.

use crate::file_name::is_number;
use toyvm_asm::printable;

/// The mark before the fraction, if this is a number that has one. In `1,000` it could as well group thousands.
pub(super) fn decimal_mark(value: &str) -> Option<char> {
    [',', '.'].into_iter().find(|&mark| {
        let parts = value.split_once(mark);
        parts.is_some_and(|(whole, fraction)| is_number(whole) && is_number(fraction) && fraction.len() != 3)
    })
}

pub(super) fn read_number(value: &str, decimal_mark: char) -> Option<f64> {
    let grouping = if decimal_mark == ',' { '.' } else { ',' };
    value.replace(grouping, "").replace(decimal_mark, ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// With at most four decimals, which hides the errors of adding fractions.
pub(super) fn write_number(number: f64, decimal_mark: char) -> String {
    let digits = format!("{:.4}", number + 0.0);
    digits.trim_end_matches('0').trim_end_matches('.').replace('.', &decimal_mark.to_string())
}

/// The maximum in a Blackboard title such as `Quiz 3 [Total Pts: 10 Score] |664617`.
pub(super) fn maximum_in_title(title: &str) -> Option<f64> {
    let (_, rest) = title.rsplit_once("[Total Pts:")?;
    let mut words = rest.split(']').next()?.split_whitespace();
    words.find_map(|word| read_number(word, decimal_mark(word).unwrap_or('.')))
}

/// Lines of text as HTML, which is how Moodle stores feedback, and which no spreadsheet takes for a formula.
pub(super) fn feedback_html(feedback: &str) -> String {
    let escape = |line: &str| html_escape::encode_text(&printable(line).replace('\t', " ")).into_owned();
    let html = feedback.trim().lines().map(escape).collect::<Vec<_>>().join("<br>");
    match html.chars().next() {
        Some(first @ ('=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')) => {
            format!("&#{};{}", u32::from(first), &html[first.len_utf8()..])
        }
        _ => html,
    }
}
