//! Which of a breakpoint's hits stop the run.

use crate::protocol::Answer;
use std::ops::RangeInclusive;
use toyvm_asm::printable;
use toyvm_isa::parse_count;

pub(crate) enum Count {
    Within(RangeInclusive<u64>),
    Every(u64),
}

impl Count {
    pub(crate) fn parse(text: &str) -> Answer<Self> {
        let (sign, number) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        match (sign.trim(), parse_count(number.trim())) {
            ("" | "=" | "==", Some(number @ 1..)) => Ok(Count::Within(number..=number)),
            (">=", Some(number)) => Ok(Count::Within(number..=u64::MAX)),
            (">", Some(number)) => Ok(Count::Within(number + 1..=u64::MAX)),
            ("<=", Some(number @ 1..)) => Ok(Count::Within(1..=number)),
            ("<", Some(number @ 2..)) => Ok(Count::Within(1..=number - 1)),
            ("%", Some(number @ 1..)) => Ok(Count::Every(number)),
            _ => Err(format!(
                "`{}` is no hit count; write `3` for the third time, `>= 3` for then and later, or `% 3` for every third",
                printable(text)
            )),
        }
    }

    pub(crate) fn admits(&self, hit: u64) -> bool {
        match self {
            Count::Within(range) => range.contains(&hit),
            Count::Every(period) => hit.is_multiple_of(*period),
        }
    }
}
