//! Where two outputs part.

use crate::output::{numbers, shown};
use toyvm_debug::grouped;

/// Where what a run wrote leaves what was expected, unless the two side by side show that at a glance. `is_whole` says
/// that the run ended normally, so that a missing end is a difference too.
pub(crate) fn first_difference(written: &[u8], expected: &[u8], is_whole: bool) -> Option<String> {
    let texts = [written, expected].map(String::from_utf8_lossy);
    match texts.each_ref().map(|text| numbers(text)) {
        _ if written == expected || written.is_empty() => None,
        [Some(written), Some(expected)] if written != expected => in_numbers(&written, &expected, is_whole),
        _ if !is_whole && expected.starts_with(written) => None,
        _ if shown(written) != shown(expected) && written.len().max(expected.len()) <= 24 => None,
        _ => Some(in_text(&texts[0], &texts[1])),
    }
}

fn in_numbers(written: &[i64], expected: &[i64], is_whole: bool) -> Option<String> {
    let same = written.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let position = grouped(same as u64 + 1);
    match (written.get(same), expected.get(same)) {
        _ if written.len().max(expected.len()) < 2 => None,
        (Some(written), Some(expected)) => Some(format!("number {position} is {written} and should be {expected}")),
        (Some(written), None) => Some(format!("number {position} is {written} and should not be there")),
        (None, expected) => {
            Some(format!("number {position} is missing and should be {}", expected.filter(|_| is_whole)?))
        }
    }
}

fn in_text(written: &str, expected: &str) -> String {
    let same: Vec<char> = written.chars().zip(expected.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    let line = 1 + same.iter().filter(|&&c| c == '\n').count();
    let column = 1 + same.iter().rev().take_while(|&&c| c != '\n').count();
    let start = same.len().saturating_sub(12);
    let around = |text: &str| text.chars().skip(start).take(same.len() - start + 12).collect::<String>();
    format!(
        "at line {line}, column {column} of the output it has {:?} in place of {:?}",
        around(written),
        around(expected)
    )
}
