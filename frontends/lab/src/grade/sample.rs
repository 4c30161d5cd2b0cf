//! Samples of ranges that are too large to try whole, and making a failing input smaller.

use crate::inputs::spaced;
use std::collections::HashSet;
use std::ops::RangeInclusive;

pub(super) const MOST_SAMPLES: u64 = 1_000_000;

/// SplitMix64. It is written out here because grades must not change with the version of a library.
struct Dice(u64);

fn mixed(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}

impl Dice {
    fn up_to(&mut self, last: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        ((u128::from(mixed(self.0)) * (u128::from(last) + 1)) >> 64) as u64
    }
}

/// Different combinations, in the order in which they were first offered.
#[derive(Default)]
struct Drawn {
    texts: Vec<String>,
    digests: HashSet<u64>,
}

impl Drawn {
    fn offer(&mut self, values: &[i64]) {
        if self.digests.insert(values.iter().fold(1, |digest, &value| mixed(mixed(digest) ^ value as u64))) {
            self.texts.push(spaced(values));
        }
    }

    /// Adds combinations of one value from each list, until there are `most`: all of them if they fit.
    fn combine(&mut self, lists: &[Vec<i64>], most: usize, dice: &mut Dice) {
        let count = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
        for mut index in 0..if count <= most { count } else { 0 } {
            let next = |list: &Vec<i64>| {
                let value = list[index % list.len()];
                index /= list.len();
                value
            };
            self.offer(&lists.iter().map(next).collect::<Vec<_>>());
        }
        while count > most && self.texts.len() < most {
            let draw = |list: &Vec<i64>| list[dice.up_to(list.len() as u64 - 1) as usize];
            self.offer(&lists.iter().map(draw).collect::<Vec<_>>());
        }
    }
}

/// `count` different inputs, which is fewer than the ranges hold. Up to half are made of the ends and of 0, 1 and -1.
pub(super) fn draw(ranges: &[RangeInclusive<i64>], count: usize) -> Vec<String> {
    let (mut drawn, mut dice) = (Drawn::default(), Dice(0));
    // The ends go first, so that they are all there even if the other corners are too many.
    for small in [&[][..], &[0, 1, -1]] {
        let corners = |range: &RangeInclusive<i64>| {
            let mut values: Vec<i64> = [*range.start(), *range.end()].iter().chain(small).copied().collect();
            values.retain(|value| range.contains(value));
            values.sort_unstable();
            values.dedup();
            values
        };
        drawn.combine(&ranges.iter().map(corners).collect::<Vec<_>>(), count / 2, &mut dice);
    }
    while drawn.texts.len() < count {
        let draw = |range: &RangeInclusive<i64>| {
            range.start().wrapping_add_unsigned(dice.up_to(range.end().abs_diff(*range.start())))
        };
        drawn.offer(&ranges.iter().map(draw).collect::<Vec<_>>());
    }
    drawn.texts
}

/// Moves each number as near to 0 as its range allows while `fails` still holds. That gives `None` to end the search.
pub(super) fn shrink(
    ranges: &[RangeInclusive<i64>],
    values: &mut [i64],
    mut fails: impl FnMut(&[i64]) -> Option<bool>,
) {
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for (place, range) in ranges.iter().enumerate() {
            let goal = i128::from(0.clamp(*range.start(), *range.end()));
            let mut leap = goal - i128::from(values[place]);
            while leap != 0 {
                let before = values[place];
                values[place] = (i128::from(before) + leap) as i64;
                match fails(values) {
                    Some(true) => (has_moved, leap) = (true, if i128::from(values[place]) == goal { 0 } else { leap }),
                    Some(false) => values[place] = before,
                    None => return values[place] = before,
                }
                leap /= 2;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dice_are_splitmix64() {
        // The first number from seed 0, as Vigna's reference implementation gives it.
        assert_eq!(Dice(0).up_to(u64::MAX), 0xE220_A839_7B1D_CDAF);
    }

    #[test]
    fn a_sample_is_distinct_in_range_and_starts_with_all_corners_that_fit() {
        let texts = draw(&[-500..=500, 1..=900], 100);
        assert_eq!(texts.iter().collect::<HashSet<_>>().len(), 100);
        let corners = [-500, -1, 0, 1, 500].into_iter().flat_map(|a| [1, 900].map(|b| format!("{a} {b}")));
        assert_eq!(texts[..10].iter().cloned().collect::<HashSet<_>>(), corners.collect());
        for text in &texts {
            let numbers: Vec<i64> = text.split(' ').map(|word| word.parse().unwrap()).collect();
            assert!(numbers[0].abs() <= 500 && (1..=900).contains(&numbers[1]), "{text}");
        }
    }

    #[test]
    fn corners_take_no_more_than_half_and_the_widest_range_works() {
        let texts = draw(&vec![i64::MIN..=i64::MAX; 40], 20);
        let is_corner =
            |text: &&String| text.starts_with("-9223372036854775808") || text.starts_with("9223372036854775807");
        assert_eq!(texts.iter().filter(is_corner).count(), 10);
    }

    #[test]
    fn nearly_all_of_a_small_range_can_be_drawn() {
        assert_eq!(draw(&[0..=9, 0..=9], 99).iter().collect::<HashSet<_>>().len(), 99);
    }

    #[test]
    fn shrinking_finds_the_edge_and_stays_in_range() {
        let mut values = [31_000, -20_000, 77];
        shrink(&[-32768..=32767, -32768..=-5, 3..=99], &mut values, |values| Some(values[0] >= 1234));
        assert_eq!(values, [1234, -5, 3]);
    }
}
