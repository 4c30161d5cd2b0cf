//! The inputs of a sweep, in counting order.

use std::ops::{Range, RangeInclusive};
use toyvm_asm::quoted;
use toyvm_isa::parse_number;

const MOST_COMBINATIONS: u64 = 1 << 32;

/// Every combination of some ranges, the last range changing fastest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranges {
    ranges: Vec<RangeInclusive<i64>>,
    count: u64,
}

pub(crate) fn size(range: &RangeInclusive<i64>) -> u64 {
    range.end().abs_diff(*range.start()).saturating_add(1)
}

pub(crate) fn combinations(ranges: &[RangeInclusive<i64>]) -> u64 {
    ranges.iter().map(size).fold(1, u64::saturating_mul)
}

/// Numbers as a program's input.
pub(crate) fn spaced(numbers: &[i64]) -> String {
    numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
}

pub(crate) fn parse_ranges<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Vec<RangeInclusive<i64>>, String> {
    let range = |text: &str| {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        match [first, last].map(|end| parse_number(end.trim().replace(['\u{2212}', '\u{2013}'], "-").as_bytes())) {
            [Some(first), Some(last)] if first <= last => Ok(first..=last),
            [Some(first), Some(last)] => {
                Err(format!("the range {first}..{last} runs backwards; write {last}..{first}"))
            }
            _ => Err(format!("{} is no range; write two whole numbers, as in 0..255", quoted(text))),
        }
    };
    texts.into_iter().map(range).collect()
}

impl Ranges {
    /// Reads ranges such as `0..255`, which include both ends. A single number is a range too.
    pub fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Ranges, String> {
        Ranges::new(parse_ranges(texts)?)
    }

    pub(crate) fn new(ranges: Vec<RangeInclusive<i64>>) -> Result<Ranges, String> {
        match combinations(&ranges) {
            count @ ..=MOST_COMBINATIONS => Ok(Ranges { ranges, count }),
            _ => Err("the ranges have more than 2^32 (4,294,967,296) combinations, which is the limit; narrow them"
                .to_owned()),
        }
    }

    pub(crate) fn list(&self) -> &[RangeInclusive<i64>] {
        &self.ranges
    }

    fn combination(&self, mut index: u64) -> Vec<i64> {
        let mut values = vec![0; self.ranges.len()];
        for (value, range) in values.iter_mut().zip(&self.ranges).rev() {
            (*value, index) = (range.start() + (index % size(range)) as i64, index / size(range));
        }
        values
    }
}

/// What a sweep runs on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inputs {
    /// These texts.
    Listed(Vec<String>),
    /// Every combination.
    Every(Ranges),
}

impl Inputs {
    /// How many there are.
    pub fn count(&self) -> u64 {
        match self {
            Inputs::Listed(texts) => texts.len() as u64,
            Inputs::Every(ranges) => ranges.count,
        }
    }

    /// The input with this index.
    pub fn text(&self, index: u64) -> String {
        match self {
            Inputs::Listed(texts) => texts[index as usize].clone(),
            Inputs::Every(ranges) => spaced(&ranges.combination(index)),
        }
    }

    /// Calls `visit` with each index and input in turn, until it gives something.
    #[inline]
    pub(crate) fn find_map<T>(
        &self,
        mut indices: Range<u64>,
        mut visit: impl FnMut(u64, &[u8]) -> Option<T>,
    ) -> Option<T> {
        let Inputs::Every(ranges @ Ranges { ranges: list, .. }) = self else {
            return indices.find_map(|index| visit(index, self.text(index).as_bytes()));
        };
        let (mut values, mut text, mut digits) = (ranges.combination(indices.start), Vec::new(), itoa::Buffer::new());
        // Where each number starts in the text, so that only those that changed are written again.
        let (mut starts, mut changed) = (vec![0; list.len() + 1], 0);
        indices.find_map(|index| {
            text.truncate(starts[changed]);
            for place in changed..values.len() {
                text.extend_from_slice(digits.format(values[place]).as_bytes());
                text.push(b' ');
                starts[place + 1] = text.len();
            }
            for (place, (value, range)) in values.iter_mut().zip(list).enumerate().rev() {
                changed = place;
                if *value < *range.end() {
                    *value += 1;
                    break;
                }
                *value = *range.start();
            }
            visit(index, &text[..text.len().saturating_sub(1)])
        })
    }
}

/// Splits indices into pieces for the threads: many of them, but each worth booting a machine for.
pub(crate) fn pieces(indices: Range<u64>) -> Vec<Range<u64>> {
    let length = ((indices.end - indices.start) / 64).clamp(16, 1 << 16);
    indices.clone().step_by(length as usize).map(|start| start..(start + length).min(indices.end)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_range_counts_fastest_from_any_start() {
        let inputs = Inputs::Every(Ranges::parse(["-1..0", "7", "9..0xB"]).unwrap());
        let mut seen = Vec::new();
        inputs.find_map(1..6, |_, text| {
            seen.push(String::from_utf8_lossy(text).into_owned());
            None::<()>
        });
        assert_eq!(seen, ["-1 7 10", "-1 7 11", "0 7 9", "0 7 10", "0 7 11"]);
    }

    #[test]
    fn the_limit_is_two_to_the_32() {
        assert!(Ranges::parse(["0..65535", "0..65535"]).is_ok());
        assert!(Ranges::parse(["0..65535", "0..65536"]).is_err());
        assert!(Ranges::parse(["-9223372036854775808..9223372036854775807"]).is_err());
    }
}
